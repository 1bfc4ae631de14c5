"""The opening of a sheet: the assumptions, and each layer's equation reduced from the general form."""

from __future__ import annotations

from collections.abc import Sequence

from derive.models.diffusion import SOURCE, K, for_proof, general_form, over
from derive.models.steady.slab import Slab
from derive.notation.tree import (
    ONE,
    ZERO,
    Derivative,
    Equation,
    Name,
    Node,
    equation,
    total,
)
from derive.problem.conditions import Contact, Radiation
from derive.steps.proof import Claim
from derive.steps.step import Detail, Prose, Rule, Step, listed, say

_T = Name("T")


def state_assumptions(slabs: Sequence[Slab]) -> None:
    sheet, body, shape = slabs[0].sheet, slabs[0].body, slabs[0].shape
    sheet.section = "Assumptions"
    constant = [slab for slab in slabs if not (slab.varies(slab.k) or slab.feels_temperature(slab.k))]
    idle = [slab for slab in slabs if slab.source == ZERO]
    conditions = [condition for surface in (*body.surfaces, body.side) for condition in surface]
    assumptions = [say("steady state"), say(shape.one_dimensional, shape.coordinate)]
    if constant:
        where = listed([slab.words for slab in constant]) if constant != list(slabs) else say("each layer")
        assumptions.append(
            say("constant conductivity in {}", where) if len(slabs) > 1 else say("constant conductivity")
        )
    if idle == list(slabs):
        assumptions.append(say("no heat generation"))
    elif idle:
        assumptions.append(say("heat is generated only in {}", listed([s.words for s in slabs if s not in idle])))
    if len(slabs) > 1 and not any(isinstance(condition, Contact) for condition in conditions):
        assumptions.append(say("perfect contact between layers"))
    if any(isinstance(condition, Radiation) for condition in conditions):
        assumptions.append(say("gray surface in large surroundings"))
    if shape.basis:
        assumptions.append(say("heat rates are per unit " + ("length" if body.geometry == "cylinder" else "area")))
    for assumption in assumptions:
        sheet.remark(assumption, Rule.ASSUME)


def state_equations(slabs: Sequence[Slab], heading: str = "Heat diffusion equation") -> list[Step]:
    """The step that holds each layer's own equation."""
    sheet, shape = slabs[0].sheet, slabs[0].shape
    sheet.section = heading
    if sheet.detail is Detail.BRIEF:
        prose = say("For steady conduction in {} alone:", shape.coordinate)
    elif shape.conduction(K, _T) is None:
        prose = _from_slice(slabs)
    else:
        prose = _from_general_form(slabs)
    return [
        sheet.add(Rule.REDUCE, () if index else prose, layer_equation(slab), label=slab.label, worlds=slab.worlds)
        for index, slab in enumerate(slabs)
    ]


def operator(slab: Slab, of: Node, k: Node = ONE) -> Node:
    """(1/A) d/ds(k A d·/ds), as it is written in this geometry."""
    weight, coordinate = slab.shape.weight, slab.body.coordinate
    if weight == k == ONE:
        return Derivative(of, coordinate, 2)
    return ONE / weight * Derivative(k * weight * Derivative(of, coordinate), coordinate)


def inner_k(slab: Slab) -> Node:
    """The conductivity, if it has to stay inside the derivative; else 1."""
    return slab.k if slab.varies(slab.k) or slab.feels_temperature(slab.k) else ONE


def layer_equation(slab: Slab) -> Equation:
    inside = inner_k(slab)
    outside = slab.k if inside == ONE else ONE
    right = -over(slab.source, outside)
    if slab.side_loss != ZERO:
        lost = slab.side_loss * slab.shape.perimeter / (outside * slab.shape.area)
        right = slab.tidy(slab.sheet.sympy(lost)) + right
    return equation(operator(slab, slab.field, inside), right)


def _from_general_form(slabs: Sequence[Slab]) -> Prose:
    sheet, shape = slabs[0].sheet, slabs[0].shape
    prose, general = general_form(shape, _T)
    claims = []
    for slab in slabs:
        own = {_T.name: slab.field, K.name: slab.k, SOURCE.name: slab.source}
        claims.append(
            Claim(for_proof(general, [shape.coordinate.name], own), (slab.inside,), tolerance=sheet.tolerance)
        )
    step = sheet.add(Rule.EQUATION, prose, general, claims=claims)
    constant = all(inner_k(slab) == ONE for slab in slabs)
    return say(
        "Nothing changes with time and {} depends on {} alone{}, so {} reduces{} to",
        _T,
        shape.coordinate,
        say("; {} is constant", K) if constant else "",
        step,
        " in each layer" * (len(slabs) > 1),
    )


def _from_slice(slabs: Sequence[Slab]) -> Prose:
    """The energy balance on a slice, in the limit of no thickness."""
    sheet, shape, coordinate = slabs[0].sheet, slabs[0].shape, slabs[0].body.coordinate
    generating = any(slab.source != ZERO for slab in slabs)
    steps: list[Step] = []
    for slab in slabs:
        conducted = Derivative(slab.k * shape.area * slab.gradient, coordinate)
        lost = shape.perimeter * slab.side_loss if shape.is_fin else ZERO
        prose = say(
            "Take a slice of thickness d{}, with the cross-section {}{}. The net heat conducted into it{} {}. "
            "Divide by d{}:",
            coordinate,
            shape.area,
            say(" and the perimeter {}", shape.perimeter) if shape.is_fin else "",
            " and the heat generated in it" * generating,
            "must leave through its side" if shape.is_fin else "must come to zero",
            coordinate,
        )
        balance = equation(total([conducted, slab.source * shape.area]), lost)
        steps.append(sheet.add(Rule.EQUATION, () if steps else prose, balance, label=slab.label, worlds=slab.worlds))
    constant = all(inner_k(slab) == ONE for slab in slabs)
    return say("Divide {} by {}the cross-section.", listed(steps), "the conductivity and " * constant)

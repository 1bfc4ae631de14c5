"""The opening of a sheet: the assumptions, and each layer's equation reduced from the general form."""

from __future__ import annotations

from collections.abc import Sequence

from derive.models.steady.slab import Slab
from derive.notation.tree import (
    ONE,
    ZERO,
    Call,
    Derivative,
    Equation,
    Name,
    Negative,
    Node,
    Power,
    Product,
    Ratio,
    Sum,
    equation,
    product,
    rewrite,
    substitute,
    total,
)
from derive.problem.conditions import Contact, Radiation
from derive.steps.proof import Claim
from derive.steps.step import Detail, Prose, Rule, Step, listed, say

_T, _K, _SOURCE = Name("T"), Name("k"), Name("q_dot")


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
    elif shape.conduction(_K, _T) is None:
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


def over(node: Node, divisor: Node) -> Node:
    """A quotient with the divisor under the leading factors, as in (g/k)(1 − r²/r₁²)."""
    match node:
        case _ if divisor == ONE:
            return node
        case Negative(of):
            return -over(of, divisor)
        case Ratio(top, bottom):
            return top / (bottom * divisor)
        case Product(factors):
            bulky = [isinstance(f.base if isinstance(f, Power) else f, Sum | Call | Ratio) for f in factors]
            split = bulky.index(True, 1) if True in bulky[1:] else len(factors)
            leading = product(factors[:split])
            return product([over(leading, divisor) if split == 1 else leading / divisor, *factors[split:]])
    return node / divisor


def _for_each_layer(statement: Equation, slabs: Sequence[Slab], others: dict[str, Node]) -> list[Claim]:
    """A line in the generic T, k and q̇ is proved with each layer's own."""
    claims = []
    for slab in slabs:
        own = {"T": slab.field, _K.name: slab.k, _SOURCE.name: slab.source, **others}
        sides = tuple(substitute(side, own) for side in statement.sides)
        claims.append(Claim(Equation(sides), (slab.inside,), tolerance=slab.sheet.tolerance))
    return claims


def _from_general_form(slabs: Sequence[Slab]) -> Prose:
    sheet, shape = slabs[0].sheet, slabs[0].shape
    conduction = shape.conduction(_K, _T)
    assert conduction is not None
    general = equation(conduction + _SOURCE, Name("rho") * Name("c") * Derivative(_T, "t", partial=True))
    # Time and the other coordinates are renamed for the proof: a problem may use t for a thickness.
    apart = Equation(tuple(_renamed(side, shape.coordinate.name) for side in general.sides))
    claims = _for_each_layer(apart, slabs, dict.fromkeys(("rho", "c", "theta"), ONE))
    prose = say("In {} coordinates, with {} the heat generated in unit volume:", shape.system, _SOURCE)
    step = sheet.add(Rule.EQUATION, prose, general, claims=claims)
    constant = all(inner_k(slab) == ONE for slab in slabs)
    return say(
        "Nothing changes with time and {} depends on {} alone{}, so {} reduces{} to",
        _T,
        shape.coordinate,
        say("; {} is constant", _K) if constant else "",
        step,
        " in each layer" * (len(slabs) > 1),
    )


def _renamed(node: Node, kept: str) -> Node:
    def change(part: Node) -> Node | None:
        if isinstance(part, Derivative) and part.variable != kept:
            return Derivative(_renamed(part.of, kept), f"other {part.variable}")
        return None

    return rewrite(node, change)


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

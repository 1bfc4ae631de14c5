"""Thermal resistances, each from its own definition: ∫ds/(kA) for a layer, 1/(hA) for a film, R″/A for a contact."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded, linear
from derive.models.steady.integration import axis_of
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import TEMPERATURE
from derive.notation.tree import ONE, ZERO, Integral, Name, Node, equation, size, total
from derive.problem.conditions import Condition, Contact, follows_temperature, losses
from derive.problem.values import is_infinite
from derive.steps.step import Detail, Prose, Rule, Step, say

Key = tuple[Literal["layer", "film", "contact"], int]
"""With the index of the layer or the surface."""


@dataclass(frozen=True)
class Resistor:
    key: Key
    label: str
    wishes: tuple[str, ...]
    formula: Node
    face: Face
    """Where the heat rate through it is taken."""
    definition: Node | None = None


def layer_resistance(slab: Slab, start: Node, end: Node) -> Expr | None:
    """Between two positions. None where the integral has no closed form or no bound."""
    axis = axis_of(slab)
    primitive = antiderivative(1 / axis.sympy(slab.k * slab.shape.area), axis.symbol)
    ends = [None if primitive is None else axis.at(primitive, position) for position in (start, end)]
    return None if ends[0] is None or ends[1] is None else expanded(ends[1] - ends[0])


def of_layer(slab: Slab) -> Resistor:
    integral = Integral(ONE / (slab.k * slab.shape.area), slab.body.coordinate, *slab.ends)
    closed = layer_resistance(slab, *slab.ends)
    wishes = (slab.subscripted("R") if slab.label else "R_cond", slab.subscripted("R_t") if slab.label else "R_t")
    formula = integral if closed is None else slab.tidy(closed)
    return Resistor(("layer", slab.index), slab.label or "conduction", wishes, formula, Face(slab, INNER), integral)


def film_coefficient(face: Face) -> Expr | None:
    """How much more flux leaves a surface for each degree that it is warmer. None where that is not constant."""
    sheet, temperature = face.slab.sheet, face.slab.field
    lost = sheet.sympy(losses(face.slab.body.surfaces[face.surface], temperature, face.area))
    line = linear(lost, sheet.sympy(temperature))
    return None if line is None else line[0]


def heat_put_in(face: Face, conditions: Sequence[Condition]) -> Node:
    """What these conditions give a face, whatever its temperature."""
    if is_infinite(face.position):
        return ZERO
    sheet, fixed = face.slab.sheet, [each for each in conditions if not follows_temperature(each)]
    return sheet.tidy(sheet.sympy(-losses(fixed, ZERO, face.area) * face.area))


def of_film(face: Face, coefficient: Expr, both_ends: bool) -> Resistor:
    sheet = face.slab.sheet
    wishes: tuple[str, ...] = (
        (("R_i", "R_o")[face.side], f"R_conv{face.number}") if both_ends else ("R_conv", f"R_conv{face.number}")
    )
    label = ("inner film", "outer film")[face.side] if both_ends else "film"
    if both_ends and face.slab.body.coordinate == "x":
        wishes, label = (f"R_conv{face.side + 1}",), ("left film", "right film")[face.side]
    return Resistor(("film", face.surface), label, wishes, sheet.tidy(1 / (coefficient * sheet.sympy(face.area))), face)


def of_contact(face: Face) -> Resistor | None:
    sheet = face.slab.sheet
    for condition in face.slab.body.surfaces[face.surface]:
        if isinstance(condition, Contact):
            formula = sheet.tidy(sheet.sympy(condition.values["value"] / face.area))
            beyond = Face(face.slab.neighbours[face.surface], INNER)
            return Resistor(("contact", face.surface), "contact", ("R_c", f"R_c{face.number}"), formula, beyond)
    return None


def in_series(slabs: Sequence[Slab], films: Sequence[Face]) -> list[Resistor]:
    """Those of some adjacent layers and of the contacts between them, with the films at the faces in `films`."""
    coefficients = {face: h for face in films if not is_infinite(face.position) and (h := film_coefficient(face))}
    outside = {face: of_film(face, h, len(coefficients) > 1) for face, h in coefficients.items()}
    chain = [outside.get(Face(slabs[0], INNER))]
    for slab in slabs:
        chain += [of_layer(slab), of_contact(Face(slab, OUTER)) if slab is not slabs[-1] else None]
    return [resistor for resistor in (*chain, outside.get(Face(slabs[-1], OUTER))) if resistor]


class Resistances:
    """Names them. Each is written on the sheet once, when something first needs it."""

    def __init__(self, slab: Slab) -> None:
        self._sheet = slab.sheet
        self.dimension = TEMPERATURE / slab.shape.heat_rate
        self.names: dict[Key, Name] = {}
        self._totals: dict[Node, Name] = {}

    def name(self, resistor: Resistor) -> Node:
        if isinstance(resistor.formula, Name):
            return resistor.formula
        if resistor.key not in self.names:
            self.names[resistor.key] = self._named(resistor.wishes, resistor.formula)
        return self.names[resistor.key]

    def total(self, chain: Sequence[Resistor], adopted: Name | None = None) -> Node:
        added = total(map(self.name, chain))
        if len(chain) == 1:
            return added
        if added not in self._totals:
            self._totals[added] = adopted or self._named(("R_tot", "R_sum"), added)
            self._sheet.mean(self._totals[added], added)
        return self._totals[added]

    def write(self, chain: Sequence[Resistor], prose: Prose) -> Step | None:
        """The step that gives the total, or the only resistance."""
        sheet = self._sheet
        for resistor in chain:
            name = self.name(resistor)
            if resistor.key in self.names and self.names[resistor.key].name not in sheet.sources:
                derived = sheet.detail is Detail.FULL or size(resistor.formula) > 9
                before = [resistor.definition] if resistor.definition and derived else []
                statement = equation(name, *before, resistor.formula)
                step = sheet.add(Rule.RESISTANCE, prose, statement, label=resistor.label)
                sheet.sources[self.names[resistor.key].name], prose = step, ()
        whole = self.total(chain)
        assert isinstance(whole, Name)
        if len(chain) > 1 and whole.name not in sheet.sources:
            added = equation(whole, total(map(self.name, chain)))
            sheet.sources[whole.name] = sheet.add(Rule.RESISTANCE, say("They are in series, so they add."), added)
        return sheet.sources.get(whole.name)

    def heat_rate(self, name: Name, chain: Sequence[Resistor], drive: Expr, heats: Sequence[Expr]) -> Node:
        """The formula drive/ΣR, given the heat rate through each resistance in terms of this one.

        Heat that joins on the way is shown against the resistances that it still has to cross.
        """
        sheet = self._sheet
        extras = [sheet.opened(heat, [name.name]).xreplace({sheet.sympy(name): sympy.S.Zero}) for heat in heats]
        names = [self.name(resistor) for resistor in chain]
        drive += sum(extra * sheet.sympy(resistor.formula) for extra, resistor in zip(extras, chain, strict=True))
        joining = [extra - before for before, extra in pairwise([0, *extras])]
        by_source = [-(sheet.tidy(heat) * total(names[index:])) for index, heat in enumerate(joining)]
        by_resistance = [-(sheet.tidy(extra) * each) for extra, each in zip(extras, names, strict=True)]
        return (sheet.tidy(drive) + min(total(by_source), total(by_resistance), key=size)) / self.total(chain)

    def _named(self, wishes: Sequence[str], formula: Node) -> Name:
        name = self._sheet.name(*wishes, dimension=self.dimension, role=Role.PROPERTY, positive=True)
        self._sheet.mean(name, formula)
        return name

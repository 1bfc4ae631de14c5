"""A layer once it is solved: its temperature, flux and heat rate at any position."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.isolate import isolate
from derive.algebra.symbols import Expr
from derive.algebra.terms import expanded
from derive.models.balances import starting_temperatures
from derive.models.steady.kirchhoff import Kirchhoff
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Axis, Slab
from derive.notation.tree import At, Node, equation, size
from derive.problem.conditions import Temperature
from derive.steps.step import Prose, Rule, Step, say


@dataclass(eq=False)
class Profile:
    """A layer that is known only through the value of its field, as one solved on a grid is."""

    slab: Slab
    step: Step = field(init=False)
    """The equation to cite for its temperature."""

    @property
    def formula(self) -> Node | None:
        return None

    def temperature(self, position: Node) -> Node:
        slab = self.slab
        surfaces = [slab.body.surfaces[slab.index + side] for side, end in enumerate(slab.ends) if end == position]
        held = (each.values["value"] for surface in surfaces for each in surface if isinstance(each, Temperature))
        return next(held, At(slab.field, slab.body.coordinate, position))

    def flux(self, position: Node) -> Node:
        return At(self.slab.flux, self.slab.body.coordinate, position)

    def heat_rate(self, position: Node) -> Node:
        return At(self.slab.heat_rate, self.slab.body.coordinate, position)

    def integral(self, of: Node) -> Expr | None:
        """Over the layer, of something that may depend on its temperature. None where there is no closed form."""
        return (
            None if self.slab.feels_temperature(of) else _across(self.slab, Axis(self.slab), Axis(self.slab).sympy(of))
        )

    def stationary_points(self) -> list[Node] | None:
        """Formulas for every position where no heat flows, inside the layer or not. None where there are none."""
        return None


@dataclass(eq=False)
class ClosedProfile(Profile):
    axis: Axis
    potential: Expr
    conducted: Expr
    """The flux."""
    temperatures: Mapping[Face, Node]
    heat_rates: Mapping[Face, Node]
    """Those that have names, or that a condition gives outright."""
    kirchhoff: Kirchhoff | None = None

    def __post_init__(self) -> None:
        sheet, slab, self._solution = self.slab.sheet, self.slab, self.slab.tidy(self.potential)
        sheet.mean(self.kirchhoff.field if self.kirchhoff else slab.field, self._solution)
        if self.kirchhoff:
            starts = starting_temperatures(sheet, [self._solution], [slab.field.name])
            self.kirchhoff.mean_temperature(slab.field, self.kirchhoff.field, starts)

    def write(self, prose: Prose) -> None:
        sheet, slab, kirchhoff = self.slab.sheet, self.slab, self.kirchhoff
        statement = equation(kirchhoff.field if kirchhoff else slab.field, self._solution)
        self.step = sheet.add(Rule.PROFILE, prose, statement, label=slab.label, worlds=slab.worlds)
        if kirchhoff and kirchhoff.has_inverse:
            inverse = equation(slab.field, kirchhoff.temperature(kirchhoff.field))
            prose = say("Solve {} for the temperature.", kirchhoff.step) + kirchhoff.branch()
            self.step = sheet.add(Rule.PROFILE, prose, inverse, label=slab.label, worlds=slab.worlds)
        elif kirchhoff:
            sheet.remark(
                say(
                    "{} has no inverse in closed form. The temperature is its root, on the branch where the "
                    "conductivity is positive.",
                    kirchhoff.step,
                )
            )

    @property
    def formula(self) -> Node | None:
        if self.kirchhoff:
            return self.kirchhoff.temperature(self._solution) if self.kirchhoff.has_inverse else None
        return self._solution

    def temperature(self, position: Node) -> Node:
        if named := self._named(self.temperatures, position):
            return named
        potential = self._at(self.potential, position)
        if potential is None or (self.kirchhoff and not self.kirchhoff.has_inverse):
            return super().temperature(position)
        return self.kirchhoff.temperature(potential) if self.kirchhoff else potential

    def flux(self, position: Node) -> Node:
        found = self._at(self.conducted, position) or super().flux(position)
        if (named := self._named(self.heat_rates, position)) and not self._is_singular(position):
            sheet = self.slab.sheet
            return min(found, sheet.tidy(sheet.sympy(named / self.slab.shape.area_at(position))), key=size)
        return found

    def heat_rate(self, position: Node) -> Node:
        heat = expanded(self.conducted * self.axis.sympy(self.slab.shape.area))
        return self._named(self.heat_rates, position) or self._at(heat, position) or super().heat_rate(position)

    def integral(self, of: Node) -> Expr | None:
        integrand = self.axis.sympy(of)
        if self.slab.feels_temperature(of):
            if self.kirchhoff:
                return None
            integrand = integrand.xreplace({self.slab.sheet.sympy(self.slab.field): self.potential})
        return _across(self.slab, self.axis, integrand)

    def stationary_points(self) -> list[Node] | None:
        axis = self.axis
        heat = expanded(self.conducted * axis.sympy(self.slab.shape.area))
        if not heat.has(axis.symbol):
            return []
        if (found := isolate(heat, axis.symbol)) is None:
            return None
        try:  # `isolate` leaves out the root 0
            return [axis.position(self.slab.sheet.tidy(root)) for root in (*found.roots, sympy.S.Zero)]
        except ArithmeticError:
            return None

    def _is_singular(self, position: Node) -> bool:
        return any(position == self.slab.ends[side] and self.slab.is_singular(side) for side in (INNER, OUTER))

    def _named(self, names: Mapping[Face, Node], position: Node) -> Node | None:
        return next((names.get(Face(self.slab, s)) for s in (INNER, OUTER) if self.slab.ends[s] == position), None)

    def _at(self, expression: Expr, position: Node) -> Node | None:
        value = self.axis.at(expression, position)
        return None if value is None else self.slab.tidy(value)


def _across(slab: Slab, axis: Axis, integrand: Expr) -> Expr | None:
    primitive = antiderivative(integrand, axis.symbol)
    ends = [None if primitive is None else axis.at(primitive, end) for end in slab.ends]
    return None if ends[0] is None or ends[1] is None else expanded(axis.direction * (ends[1] - ends[0]))

"""The temperature as a sum of modes, or as the first of them, and the formulas that follow from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from derive.algebra.limits import limit
from derive.algebra.symbols import Expr
from derive.algebra.terms import expanded
from derive.errors import DeriveError
from derive.models.model import Field
from derive.models.transient.asking import TIME
from derive.models.transient.series.coefficients import Expansion, overlap
from derive.models.transient.series.decaying import Decaying
from derive.models.transient.series.ends import Kind
from derive.models.transient.series.frame import Frame
from derive.models.transient.series.lasting import Lasting, mean_of
from derive.models.wording import in_order
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    ONE,
    ZERO,
    At,
    Derivative,
    Equation,
    Name,
    Node,
    call,
    equation,
    graft,
    integer,
    total,
)
from derive.numeric.values import Computed, Values
from derive.steps.step import Rule, Step, listed, say

Summation = Callable[[Node, Node], Node]
"""From the factor of the nth mode and a Fourier number, to the sum or to its first term."""

_BESIDE_THE_CENTRE = 1e-20


@dataclass(frozen=True)
class _Everywhere(Computed):
    """A sum of modes that also has a value where its formula has none: at t = 0, and at the centre of a sphere."""

    formula: Node
    at_start: Node | None
    xi: Name
    fourier: Name
    is_spherical: bool
    is_odd: bool
    inputs: tuple[str, ...]
    is_exact = True

    def value(self, values: Values) -> Real:
        if self.is_spherical and abs(values.of(self.xi)) < _BESIDE_THE_CENTRE:
            if self.is_odd:
                return mp.zero
            values = values.where({self.xi.name: mp.mpf(_BESIDE_THE_CENTRE)})
        return values.of(self.at_start if self.at_start and not values.of(self.fourier) else self.formula)

    def slope(self, variable: str, values: Values) -> Node:
        return values.derivative(self.formula, variable)

    def over(self, values: Values, arrays: Mapping[str, Any]) -> Any:
        import numpy as np

        from derive.numeric.arrays import over_arrays

        def own(name: Name) -> Any:
            needed = {key: array for key, array in arrays.items() if key in values.needs(name)}
            return over_arrays(name, values, needed) if needed else np.float64(values.of(name))

        xi, fourier = own(self.xi), own(self.fourier)
        centre, start = (xi == 0) & self.is_spherical, (fourier == 0) & (self.at_start is not None)
        there = {name: array for name, array in arrays.items() if name in self.inputs}
        there |= {
            self.xi.name: np.where(centre, _BESIDE_THE_CENTRE, xi),
            self.fourier.name: np.where(start, 1, fourier),
        }
        found = over_arrays(self.formula, values, there)
        if self.at_start is not None and start.any():
            found = np.where(start, over_arrays(self.at_start, values, there), found)
        return np.where(centre & self.is_odd, 0, found)


class Solution:
    step: Step
    """The temperature that the answers are taken from."""

    def __init__(
        self, frame: Frame, lasting: Lasting, decaying: Decaying, expansion: Expansion, one_term: bool
    ) -> None:
        self.frame, self.lasting, self.decaying, self.expansion = frame, lasting, decaying, expansion
        self.one_term = one_term and (expansion.few is None or len(expansion.few) > 1)
        self.sum: Summation = expansion.first if self.one_term else expansion.summed
        self._sheet, self._modes, self._xi = frame.sheet, expansion.modes, frame.sheet.sympy(frame.xi)

    def write(self) -> Field:
        frame, sheet, theta, expansion = self.frame, self._sheet, self.decaying.theta, self.expansion
        expansion.name_first_terms()
        sheet.mean_all({"T()": call("T", frame.coordinate, TIME)})
        exact, start = frame.whole, frame.tidy(self.decaying.start)
        sheet.mean(exact, self._everywhere(expansion.summed(self._modes.shape, frame.fourier), start))
        kept = self.sum(self._modes.shape, frame.fourier)
        sheet.mean(theta, self._everywhere(kept, None) if self.one_term else exact)

        sheet.section = "Temperature distribution"
        cited = [self.decaying.definition, *([self.lasting.step] if self.lasting.step else []), expansion.step]
        prose = say("From {},", listed(in_order(cited)))
        whole = equation(frame.temperature, self.temperature(frame.xi, frame.fourier, expansion.summed))
        self.step = frame.add(Rule.PROFILE, prose, whole, worlds=frame.worlds[:1])
        if self.one_term:
            self._keep_one_term()

        slope = Name(f"slope of {theta.name}")
        at_start = None if self.one_term else Derivative(start, frame.xi.name)
        sheet.mean(slope, self._everywhere(self.sum(self._factor(1, frame.xi), frame.fourier), at_start, is_odd=True))
        gradient = self._lasting(1, frame.xi) + self.decaying.scale * slope
        return Field(frame.temperature, integer(-frame.far.outward) * frame.layer.k * gradient / frame.length)

    def temperature(self, xi: Node, fourier: Node, summation: Summation | None = None) -> Node:
        end = self.frame.near if xi == ZERO else self.frame.far if xi == ONE else None
        if end and end.kind is Kind.TEMPERATURE:
            return end.temperature
        return self.level(xi, fourier) + self.decaying.scale * (summation or self.sum)(self._factor(0, xi), fourier)

    def level(self, xi: Node, fourier: Node) -> Node:
        """What is left when the modes have died away."""
        return self._lasting(0, xi) + self._risen(fourier)

    def flow(self, area: Node, xi: Node, fourier: Node | None, summation: Summation | None = None) -> Node:
        """Through an area, toward increasing x or r. With no Fourier number, what is left of it in the end."""
        frame, sheet = self.frame, self._sheet
        end = frame.near if xi == ZERO else frame.far if xi == ONE else None
        if end and end.kind is Kind.GRADIENT:
            return area * (end.flux if end.outward < 0 else -end.flux)
        conductance = -frame.far.outward * sheet.sympy(area * frame.layer.k / frame.length)
        steady = frame.tidy(conductance * self._at(self.lasting.profile.diff(self._xi), xi))
        if fourier is None:
            return steady
        modes = (summation or self.sum)(self._factor(1, xi), fourier)
        return steady + frame.tidy(conductance) * self.decaying.scale * modes

    def mean(self, fourier: Node | None, summation: Summation | None = None) -> Node:
        level = self.frame.tidy(mean_of(self.frame, self.lasting.profile))
        if fourier is None:
            return level
        return level + self._risen(fourier) + self.decaying.scale * (summation or self.sum)(self.mean_mode, fourier)

    def energy(self, fourier: Node | None, summation: Summation | None = None) -> Node:
        frame, decaying = self.frame, self.decaying
        modes = ZERO if fourier is None else (summation or self.sum)(self.mean_mode, fourier)
        if decaying.scale != ONE:
            return self.capacity * (decaying.level - frame.initial) * (ONE - modes)
        rise = frame.tidy(-mean_of(frame, decaying.start)) + self._risen(fourier or ZERO) + modes
        return self.capacity * (frame.tidy(self._sheet.sympy(rise)) if self.expansion.few else rise)

    def at_start(self, function: str, position: Node) -> Node:
        """The answer to a question at t = 0, where a series would not converge."""
        frame = self.frame
        if function == "energy":
            return ZERO
        if function == "mean":
            return frame.tidy(mean_of(frame, frame.in_xi(frame.initial)))
        if function == "T":
            return graft(frame.initial, {frame.coordinate.name: position})
        end = next((end for end in frame.ends if end.position == position), None)
        if end and end.kind is Kind.TEMPERATURE and self._sheet.sign(self.at_start("T", position) - end.temperature):
            raise DeriveError(
                f"the flux at {end.words} is infinite at t = 0, when its temperature jumps", "Ask at a later time."
            )
        flux = -(frame.layer.k * At(Derivative(frame.initial, frame.coordinate.name), frame.coordinate.name, position))
        if end and end.kind is not Kind.TEMPERATURE:
            flux = integer(end.outward) * (end.h * (self.at_start("T", position) - end.temperature) - end.flux)
        elif not frame.varies(frame.initial):
            flux = ZERO
        return flux if function == "flux" else frame.shape.area_at(position) * flux

    @cached_property
    def capacity(self) -> Node:
        """Of the whole body."""
        frame = self.frame
        volume = self._sheet.sympy(frame.shape.area_at(frame.ends[1].position) * frame.thickness) / (frame.power + 1)
        return frame.tidy(self._sheet.sympy(frame.material.capacity) * volume)

    @cached_property
    def mean_mode(self) -> Node:
        integral = overlap(self._modes, sympy.S.One)
        assert integral is not None, "a constant has a closed form"
        return self._modes.factored((self.frame.power + 1) * integral)

    def _keep_one_term(self) -> None:
        frame, sheet, expansion = self.frame, self._sheet, self.expansion
        sheet.section = "One-term approximation"
        prose = say(
            "The later terms die away much faster than the first. Once {} is above about 0.2, keep only that.",
            frame.fourier,
        )
        kept = equation(frame.temperature, self.temperature(frame.xi, frame.fourier))
        self.step = frame.add(Rule.PROFILE, prose, kept, worlds=frame.worlds[1:])
        if expansion.few is None:
            self.state_first()

    def state_first(self) -> None:
        frame, sheet, expansion, family = self.frame, self._sheet, self.expansion, self._modes.family
        zeta, coefficient = expansion.zeta(1), expansion.named(expansion.coefficient, 1)
        is_tabled = frame.is_centred and self.decaying.scale != ONE and frame.far in frame.biots
        prose = say("From {} and {},", self._modes.step, expansion.step)
        if is_tabled:
            prose = say(
                "Tables give {} and {} against {}. They are the first root of {}, and its coefficient from {}:",
                zeta,
                coefficient,
                frame.biots[frame.far],
                self._modes.step,
                expansion.step,
            )
        if family.root:
            frame.define(zeta, expansion.for_first(self._modes.zeta), prose, pinned=True)
        else:
            fixed = Equation(tuple(graft(side, {self._modes.zeta.name: zeta}) for side in family.equation))
            sheet.implicit[zeta.name] = fixed
            sheet.sources[zeta.name] = frame.add(Rule.DEFINE, prose, fixed, worlds=({},))
        if formula := expansion.first_coefficient():
            frame.define(coefficient, formula, (), pinned=True)

    def _everywhere(self, formula: Node, at_start: Node | None, is_odd: bool = False) -> Computed:
        frame, values = self.frame, self._sheet.values
        needed = values.needs(total([formula, at_start or ZERO, frame.xi, frame.fourier]))
        inputs = sorted(name for name in needed if frame.index.name not in values.needs(Name(name)))
        return _Everywhere(formula, at_start, frame.xi, frame.fourier, frame.power == 2, is_odd, tuple(inputs))

    def _risen(self, fourier: Node) -> Node:
        return self.lasting.rate * fourier

    def _lasting(self, order: int, xi: Node) -> Node:
        return self.frame.tidy(self._at(self.lasting.profile.diff(self._xi, order), xi))

    def _factor(self, order: int, xi: Node) -> Node:
        """The nth eigenfunction, or its slope."""
        if isinstance(xi, Name) and xi != self.frame.xi:
            return graft(self._factor(order, self.frame.xi), {self.frame.xi.name: xi})
        if not order and xi == self.frame.xi:
            return self._modes.shape
        shape = expanded(self._sheet.sympy(self._modes.shape).diff(self._xi, order))
        return self.frame.tidy(self._modes.reduced(self._at(shape, xi)))

    def _at(self, expression: Expr, xi: Node) -> Expr:
        found = limit(expression, self._xi, self._sheet.sympy(xi), self._sheet.sign)
        assert found is not None, "the solution is finite throughout"
        return found

"""What an even grid would miss in a formula: its corners, steps, narrow peaks, waves and poles."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from derive.notation.calculus import differentiate
from derive.notation.functions import FUNCTIONS, Real, mp
from derive.notation.tree import Call, Negative, Node, Power, Product, Ratio, call, names_in, walk
from derive.numeric.roots import Function, all_roots, real_or_none

if TYPE_CHECKING:
    from derive.numeric.values import Values

_STEEP = ("exp", "cosh", "tanh", "erf", "erfc", "atan")
_WAVES = ("sin", "cos", "tan", "J0", "J1")
_WIDE_RANGE = 20
"""Of an argument. Over less than this, the function is gentle."""
_FLANKS = (-30, -4, 4, 30)
"""Values of an argument, at which a steep function has mostly and then wholly levelled out."""
_MOST_INTERVALS = 2000


@dataclass(frozen=True)
class Stretch:
    """A formula between two values of one of its names."""

    formula: Node
    variable: str
    values: Values
    lower: Real
    upper: Real

    def along(self, node: Node) -> Function:
        return lambda position: real_or_none(lambda: self.values.at(node, self.variable, position))

    def grid(self, intervals: int) -> list[Real]:
        """So many even intervals, and one more for each radian of its fastest wave."""
        radians = mp.zero
        for part in self._parts():
            if isinstance(part, Call) and part.function in _WAVES:
                phases = map(self.along(part.arguments[0]), mp.linspace(self.lower, self.upper, 3))
                found = [phase for phase in phases if phase is not None]
                radians = max(radians, max(found, default=0) - min(found, default=0))
        return list(mp.linspace(self.lower, self.upper, int(min(intervals + radians, _MOST_INTERVALS)) + 1))

    def breaks(self) -> list[Real]:
        """In order from `lower` to `upper`. A step is where an argument is zero, and a peak where its slope is."""
        found: set[Real] = set()
        for part in self._parts():
            match part:
                case Call("abs", (argument,)) | Call("sqrt", (Power(argument, _),)):
                    found.update(all_roots(self.along(argument), self.grid(23)))
        for argument in self._steep_arguments():
            for node in (argument, differentiate(argument, self.variable)):
                found.update(all_roots(self.along(node), self.grid(7), edges=False))
        return sorted(found, reverse=bool(self.lower > self.upper))

    def breaks_and_flanks(self) -> list[Real]:
        """The breaks, and where each peak or steep rise begins and ends. In increasing order."""
        breaks = self.breaks()
        grid = [*self.grid(7), *breaks]
        offsets = (argument - level for argument in self._steep_arguments() for level in _FLANKS)
        return sorted({*breaks, *(x for each in offsets for x in all_roots(self.along(each), grid, edges=False))})

    def pole(self) -> Real | None:
        """The first point between the ends at which it grows too fast to be integrated."""
        divisors = (factor for part in self._parts() for factor in _divisors(part) if self.variable in names_in(factor))
        zeros = {zero for each in set(divisors) for zero in all_roots(self.along(each), self.grid(23), edges=False)}
        width, value = self.upper - self.lower, self.along(self.formula)
        for zero in sorted(zeros):
            if min(abs(zero - self.lower), abs(zero - self.upper)) > 1e-12 * abs(width):
                near, nearer = (value(zero - width * mp.mpf(10) ** -power) for power in (13, 16))
                if near and nearer and abs(nearer) > 900 * abs(near):
                    return zero
        return None

    def _steep_arguments(self) -> Iterator[Node]:
        for part in self._parts():
            if isinstance(part, Call) and part.function in _STEEP and _is_arithmetic(argument := part.arguments[0]):
                ends = map(self.along(argument), (self.lower, self.upper))
                if any(abs(end or 0) > _WIDE_RANGE for end in ends):
                    yield argument

    def _parts(self) -> Iterator[Node]:
        if self.lower != self.upper and mp.isfinite(self.upper - self.lower):
            parts = (part for part in walk(self.formula) if isinstance(part, Call | Ratio | Power))
            yield from (part for part in dict.fromkeys(parts) if self.variable in names_in(part))


def _is_arithmetic(node: Node) -> bool:
    return all(part.function in FUNCTIONS for part in walk(node) if isinstance(part, Call))


def _divisors(node: Node) -> list[Node]:
    match node:
        case Ratio(_, divisor) | Power(divisor, Negative()):
            return _factors(divisor)
        case Call("tan", (angle,)):
            return [call("cos", angle)]
    return []


def _factors(node: Node) -> list[Node]:
    """Without the powers and bars that would hide a change of sign."""
    match node:
        case Product(factors):
            return [each for factor in factors for each in _factors(factor)]
        case Power(base, _) | Call("abs" | "sqrt", (base,)):
            return _factors(base)
    return [node]

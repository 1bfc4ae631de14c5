"""Values for the names that have none, drawn so that the body makes sense.

They are never printed. They show whether a name cancels, decide which way round a bracket is written, and are the
points at which a symbolic solution is proved.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from random import Random

from derive.notation.dimension import DENSITY, DIMENSIONLESS, LENGTH, MASS, SPECIFIC_HEAT, Dimension
from derive.notation.evaluate import real
from derive.notation.functions import Real, mp
from derive.notation.tree import Comparison, Name, Node, Quantity, walk
from derive.numeric.values import Values
from derive.problem.model import Body, Problem
from derive.steps.proof import satisfied

_TRIES = 60
_OF_REAL_MATERIALS: dict[Dimension | None, int] = {DENSITY: 2000, SPECIFIC_HEAT: 1000, MASS: 1}
"""Only their product is a thermal quantity, so the sizes of a problem say nothing about each."""


class Sampler:
    def __init__(self, problem: Problem, values: Values, free: Collection[str], places: Sequence[Node]) -> None:
        """`places` are the positions that the questions ask about, which should lie inside the body."""
        self._problem, self._values, self._free = problem, values, sorted(free)
        self._positions = problem.system.positions if isinstance(problem.system, Body) else ()
        self._places = places if self._positions else ()
        rules = [requirement.holds for requirement in problem.requirements]
        for place in self._places:
            rules += [Comparison(place, ">=", self._positions[0]), Comparison(place, "<=", self._positions[-1])]
        self._rules = [
            rule for rule in rules if not (values.needs(rule.left) | values.needs(rule.right)).isdisjoint(free)
        ]
        written = (real(part.si) for place in places for part in walk(place) if isinstance(part, Quantity))
        lengths = [abs(x) for x in (*map(values.real, self._positions), *written) if x]
        self._length = mp.fprod(lengths) ** (mp.one / len(lengths)) if lengths else mp.mpf("0.1")

    def typical(self, dimension: Dimension | None) -> Real:
        """A size at which the dimensionless groups come near 1: with 100 W, 100 K, 100 s and the body's own size."""
        if dimension in _OF_REAL_MATERIALS:
            return mp.mpf(_OF_REAL_MATERIALS[dimension])
        mass = 100 * mp.mpf(100) ** 3 / self._length**2
        sizes = (mass, self._length, 100, 100, 10, 1)
        exponents = (dimension or DIMENSIONLESS).exponents
        return mp.fprod(mp.mpf(size) ** real(exponent) for size, exponent in zip(sizes, exponents, strict=True))

    def draw(self, index: int) -> dict[str, Real]:
        """The first few stay near typical sizes; later ones range over decades."""
        random, best, fewest = Random(index), {}, len(self._rules) + 1
        for attempt in range(_TRIES):
            decades = min(0.3 + attempt / 40, 1.5) if index < 2 else 0.4 * min(index, 8)
            drawn = {name: self._value(name, random, decades) for name in self._free}
            self._put_in_order(drawn, random)
            there = self._values.where(drawn)
            if (broken := sum(not _holds(rule, there) for rule in self._rules)) < fewest:
                best, fewest = drawn, broken
            if not broken:
                break
        return best

    def _value(self, name: str, random: Random, decades: float) -> Real:
        dimension = self._problem.dimensions.get(name)
        if name in self._problem.temperatures:
            return mp.mpf(
                random.uniform(280, 320)
                if name.startswith(("T_inf", "T_sur")) and decades < 1
                else random.uniform(250 if decades > 1 else 330, 600)
            )
        if dimension in (None, DIMENSIONLESS) and decades < 1:
            return mp.mpf(random.uniform(0.2, 0.9))
        return self.typical(dimension) * mp.mpf(10) ** random.uniform(-decades, decades)

    def _put_in_order(self, drawn: dict[str, Real], random: Random) -> None:
        """Radii that rise from the inside out, and places between the first and the last."""

        def value(node: Node) -> Real | None:
            return self._values.where(dict(drawn)).real(node)

        for index, position in enumerate(self._positions):
            if isinstance(position, Name) and position.name in drawn and position not in self._positions[:index]:
                below = (value(self._positions[index - 1]) if index else None) or mp.zero
                ahead = [(self._values.real(each), n) for n, each in enumerate(self._positions[index + 1 :], 1)]
                above, steps = next((each for each in ahead if each[0] is not None), (None, 0))
                room = drawn[position.name] if above is None else (above - below) * random.uniform(0.2, 0.9) / steps
                drawn[position.name] = max(below, 0) + room if above is None else below + room
        for place in self._places:
            if isinstance(place, Name) and place.name in drawn and place not in self._positions:
                start, end = value(self._positions[0]), value(self._positions[-1])
                reach = self.typical(LENGTH) if start is None or end is None else end - start
                drawn[place.name] = (start if start is not None else (end or 0) - reach) + reach * random.uniform(
                    0.1, 0.9
                )


def _holds(rule: Comparison, values: Values) -> bool:
    try:
        return satisfied(rule, values)
    except ArithmeticError:
        return True  # it needs an answer that is not known yet

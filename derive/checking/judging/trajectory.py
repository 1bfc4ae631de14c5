"""Integrating an ordinary differential equation that may be the writer's own, to about five digits."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence

from derive.checking.judging.arithmetic import Budget, NoValueError, Spot, Value
from derive.checking.judging.stage import Sample
from derive.checking.judging.terms import jets, temperature
from derive.checking.judging.world import KELVIN, REGION, Book, Gauge, World
from derive.notation.tree import ZERO, Node

ACCURACY = 3e-5
State = list[float]
_STEPS, _MOST_STEPS = 16, 400


class Trajectory:
    """The temperature, and for a second-order equation its slope, marched both ways from the middle of a region."""

    def __init__(self, world: World, region: int, residual: Node, state: Sequence[float]) -> None:
        stage, scale = world.stage, world.scales[world.stage.variable]
        self._world, self._region, self._residual = world, region, residual
        self._names = [temperature(region, stage.variable * order).name for order in range(len(state) + 1)]
        start, end = world.sample.span(region)
        self._width = (end - start) / scale
        self.origin = world.spots(region)[0][stage.variable]
        poles = [each.position for each in stage.constraints if each.bounded]
        self._poles = [world.of(pole, {})[0] for pole in (*poles, *[ZERO] * (stage.variable == "r"))]
        self._step = self._width / _STEPS
        nudged = [state[0] + 1e-3, *state[1:]]
        if stiffness := abs(self.highest(self.origin, nudged) - self.highest(self.origin, state)) * 1e3:
            self._step = max(min(self._step, 0.15 / stiffness ** (1 / len(state))), self._step / 10)
        self._nodes = {way: ([0.0], [list(state)]) for way in (-1, 1)}

    def highest(self, position: float, state: Sequence[float]) -> float:
        """The equation is taken to be linear in it."""
        spot = dict(zip(self._names, [*state, 0.0], strict=True))
        spot |= {self._world.stage.variable: position, REGION: self._region}
        without, step = self._world.of(self._residual, spot)[0], 1e6
        return -without * step / (self._world.of(self._residual, spot | {self._names[-1]: step})[0] - without)

    def at(self, position: float) -> State:
        way = 1 if position >= self.origin else -1
        (distances, states), distance = self._nodes[way], abs(position - self.origin)
        while distances[-1] + (step := self._step_size(distances[-1], way)) < distance:
            if len(states) > _MOST_STEPS:
                raise NoValueError
            states.append(self._advanced(self.origin + way * distances[-1], states[-1], way * step))
            distances.append(distances[-1] + step)
        index = bisect_right(distances, distance) - 1
        return self._advanced(self.origin + way * distances[index], states[index], way * (distance - distances[index]))

    def _step_size(self, distance: float, way: int) -> float:
        step = max(self._step, (distance - self._width) / 8)
        return min([step, *(0.2 * abs(self.origin + way * distance - pole) for pole in self._poles)])

    def _advanced(self, position: float, state: State, step: float) -> State:
        def rates(offset: float, by: State) -> State:
            there = [value + offset * rate for value, rate in zip(state, by, strict=True)]
            return [*there[1:], self.highest(position + offset, there)]

        if not step:
            return state
        first = rates(0, state)
        second = rates(step / 2, first)
        third = rates(step / 2, second)
        stages = zip(state, first, second, third, rates(step, third), strict=True)
        return [value + step * (a + 2 * b + 2 * c + d) / 6 for value, a, b, c, d in stages]

    def jet(self, position: float, order: int) -> float:
        state = self.at(position)
        if order > len(state):
            raise NoValueError
        return state[order] if order < len(state) else self.highest(position, state)


def order_of(residual: Node) -> int:
    return max((len(jet.by) for jet in jets(residual)), default=0)


def within_reach(sample: Sample, region: int, position: float) -> float:
    """Far enough, in place of infinity."""
    if math.isfinite(position):
        return position
    start, end = sample.span(region)
    decays = sample.stage.kind != "steady" or bool(jets(sample.stage.regions[region].source))
    return (start if position > 0 else end) + math.copysign((8 if decays else 1e5) * (end - start), position)


def departures(sample: Sample, region: int) -> list[Callable[[float, int], float]]:
    """The ways in which a solution of the true equation can differ from the true one, each of a size near 1 K."""
    if (key := ("departures", region)) not in sample.kept:
        world, equation = Book(Budget()).world(sample), sample.stage.regions[region].equation
        assert equation is not None
        variable, spot = sample.stage.variable, sample.spots(region)[0]
        state = [world.field(region, variable * order, spot)[0] for order in range(order_of(equation))]
        start, end = sample.span(region)
        true = Trajectory(world, region, equation, state)

        def departure(index: int) -> Callable[[float, int], float]:
            nudged = [value + (order == index) * 1e-2 / (end - start) ** order for order, value in enumerate(state)]
            other, kept = Trajectory(world, region, equation, nudged), {}

            def at(position: float, order: int) -> float:
                if (position, order) not in kept:
                    kept[position, order] = (other.jet(position, order) - true.jet(position, order)) * 1e2
                return kept[position, order]

            return at

        sample.kept[key] = list(map(departure, range(len(state))))
    return list(sample.kept[key])


class Departed(World):
    """The true equations hold, but the conditions need not."""

    def __init__(self, book: Book, sample: Sample, amounts: dict[int, list[float]], gauge: Gauge = KELVIN) -> None:
        super().__init__(book, sample, gauge)
        self.amounts = amounts
        """Of each region's departures."""
        self.home = sample

    def field(self, region: int, by: str, where: Spot) -> Value:
        value, noise, slack = super().field(region, by, where)
        if not any(amounts := self.amounts.get(region, ())):
            return value, noise, slack
        position = within_reach(self.sample, region, where[self.stage.variable])
        scale = math.prod(self.scales[name] for name in by) / (5 / 9 if self.gauge.english else 1)
        ways = zip(amounts, departures(self.home, region), strict=True)
        changes = [amount * departure(position, len(by)) * scale for amount, departure in ways]
        size = sum(map(abs, changes))
        return value + sum(changes), noise + size * 1e-14, slack + size * ACCURACY

"""A world gives every leaf of a closed formula its value. This one is the truth."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from derive.checking.judging.arithmetic import EPSILON, Budget, Evaluator, NoValueError, Spot, Value
from derive.checking.judging.physics import TIME
from derive.checking.judging.solving import solve
from derive.checking.judging.stage import Sample
from derive.checking.judging.terms import ANY_REGION, INDEX, Asked, Jet, Rounded, jet_of
from derive.errors import DeriveError
from derive.notation.dimension import LENGTH, TEMPERATURE, Dimension
from derive.notation.dimension import TIME as DURATION
from derive.notation.tree import Name, Node, Number, Power
from derive.notation.units import coherent_unit
from derive.problem.measuring import dimension_of

REGION = " region"
"""In a spot: the region that a plain T belongs to, where a position lies in two."""
_NOTHING = 1e-30
"""What the worked solution's arithmetic may leave of a zero."""
_STARTS = (1.0, 1e-6, -1.0, 1e3, 1e-10, -1e-6)


@dataclass(frozen=True, slots=True)
class Gauge:
    """The units that bare numbers are in."""

    english: bool = False
    zero: float = 0.0
    """Of the temperature scale, in kelvin."""

    def scale(self, dimension: Dimension | None) -> float:
        return _english_scale(dimension) if self.english and dimension else 1.0


@cache
def _english_scale(dimension: Dimension) -> float:
    return float(coherent_unit(dimension, True).scale)


KELVIN, CELSIUS, RANKINE, FAHRENHEIT = Gauge(), Gauge(False, 273.15), Gauge(True), Gauge(True, 459.67 / 1.8)


@dataclass(frozen=True)
class Fit:
    """Constants that are whatever makes one line true throughout a region."""

    cells: tuple[str, ...]
    residual: Node
    region: int
    gauge: Gauge | None = None
    """The only one in which the line holds, if it has bare temperatures."""
    everywhere: bool = True
    kept: bool = True
    """False while it is only being tried."""


@dataclass
class Book:
    """What the worlds of one script share. A cell never changes its meaning, so its value can be kept."""

    budget: Budget
    cells: dict[str, Node | Fit] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    """How far out the writer's own rounded value of each leaf is."""
    starts: dict[str, float] = field(default_factory=dict)
    """The size of each constant that has no true value, from which a fork looks for it."""
    visited: set[tuple[object, ...]] = field(default_factory=set)
    """The points at which the solution has been asked for. Each is charged once, whether or not it was known."""
    _worlds: dict[tuple[Sample, Gauge], World] = field(default_factory=dict)

    def world(self, sample: Sample, gauge: Gauge = KELVIN) -> World:
        if (sample, gauge) not in self._worlds:
            self._worlds[sample, gauge] = World(self, sample, gauge)
        return self._worlds[sample, gauge]

    def define(self, fit: Fit) -> None:
        for name in fit.cells:
            self.cells[name] = fit
            for world in self._worlds.values():
                world.known.pop(name, None)


class World(Evaluator):
    def __init__(self, book: Book, sample: Sample, gauge: Gauge = KELVIN) -> None:
        self.book, self.sample, self.gauge, self.budget, self.stage = book, sample, gauge, book.budget, sample.stage
        self.known: dict[str, Value] = {"pi": (math.pi, EPSILON, 0.0), "inf": (math.inf, 0.0, 0.0)}
        self.known[INDEX] = (3.0 if sample is self.stage.base else 2.0, 0.0, 0.0)  # one odd, and one even
        self.scales = {name: gauge.scale(DURATION if name == TIME else LENGTH) for name in sorted(self.stage.variables)}

    def spots(self, region: int) -> list[Spot]:
        return [
            {name: value / self.scales[name] for name, value in spot.items()} | {REGION: region}
            for spot in self.sample.spots(region)
        ]

    def leaf(self, node: Name | Rounded | Asked, spot: Spot) -> Value:
        if isinstance(node, Name):
            name = node.name
            if (value := self.known.get(name)) is None:
                if name[0] == "@":
                    return self._jet(jet_of(name), spot)
                value = self.known[name] = self.cell(name) if name[0] == "$" else self._given(node)
            return (value[0], value[1], value[2] + error) if (error := self.book.errors.get(name)) else value
        if isinstance(node, Asked):
            if isinstance(node.query, Name) and node.query.name.endswith("_n"):  # an eigenvalue or a coefficient
                term = self.sample.value(node.query, (("n", spot.get(INDEX, self.known[INDEX][0])),))
                return term, abs(term) * self.stage.noise, 0.0
            return self._given(node.query)
        if (unit := node.unit) is None:
            return node.value, abs(node.value) * EPSILON, node.slack
        scale = float(unit.scale) / self.gauge.scale(unit.dimension)
        shift = (float(unit.offset) - self.gauge.zero) / self.gauge.scale(TEMPERATURE) if unit.offset else 0.0
        return node.value * scale + shift, (abs(node.value * scale) + abs(shift)) * EPSILON, node.slack * scale

    def power(self, node: Power, spot: Spot) -> Value:
        if self.gauge.zero and isinstance(node.exponent, Number) and node.exponent.value > 2:
            base = node.base
            is_point = isinstance(base, Name) and (base.name[0] == "@" or self._is_point(base))
            if is_point or (isinstance(base, Rounded) and base.unit and base.unit.offset):
                raise NoValueError  # radiation needs an absolute scale
        return super().power(node, spot)

    def _is_point(self, node: Node) -> bool:
        if isinstance(node, Name):
            problem, name = self.stage.problem, node.name.lstrip("$").partition("#")[0]
            return name in problem.temperatures or (name[0] == "T" and name not in problem.dimensions)
        return getattr(node, "function", "") in ("T", "max", "min", "mean")

    def _given(self, node: Node) -> Value:
        value = self.sample.value(node)
        is_data = isinstance(node, Name) and node.name in self.stage.problem.givens
        noise = abs(value) * (EPSILON if is_data else self.stage.noise) + _NOTHING if math.isfinite(value) else 0.0
        if self.gauge is KELVIN:
            return value, noise, 0.0
        is_point = self._is_point(node)
        scale = self.gauge.scale(TEMPERATURE if is_point else self._dimension(node)) if self.gauge.english else 1.0
        return (value - self.gauge.zero * is_point) / scale, noise / scale, 0.0

    def in_si(self, name: str, value: float) -> float:
        is_point = self._is_point(Name(name))
        return value * self.gauge.scale(self.stage.problem.dimensions.get(name)) + self.gauge.zero * is_point

    def _dimension(self, node: Node) -> Dimension | None:
        meaning = self.sample.values.meaning(node.name) if isinstance(node, Name) else None
        try:
            found = dimension_of(node, self.stage.problem)
            return found or (dimension_of(meaning, self.stage.problem) if isinstance(meaning, Node) else None)
        except DeriveError:  # a constant that holds ln r has no dimension of its own
            return None

    def cell(self, name: str) -> Value:
        meaning = self.book.cells.get(name)
        if meaning is None:
            raise NoValueError
        if isinstance(meaning, Node):
            return self.of(meaning, {})
        if meaning.gauge not in (None, self.gauge):
            return self.book.world(self.sample, meaning.gauge or KELVIN).of(Name(name), {})
        solved = dict(zip(meaning.cells, self.fitted(meaning), strict=True))
        self.known |= solved
        return solved[name]

    def fitted(self, fit: Fit, starts: int = len(_STARTS)) -> list[Value]:
        spots = self.spots(fit.region)[: len(fit.cells)] if fit.everywhere else [{}]

        def residuals(point: list[float], indices: Sequence[int]) -> list[Value | None]:
            trial = dict(zip(fit.cells, point, strict=True))
            return [self.tried(fit.residual, spots[index] | trial) for index in indices]

        for start in _STARTS[:starts]:
            try:
                values, chosen = solve(residuals, len(spots), [start] * len(fit.cells))
            except ArithmeticError:
                continue
            if chosen:
                return values
        raise NoValueError

    def tried(self, node: Node, spot: Spot) -> Value | None:
        try:
            return self.of(node, spot)
        except ArithmeticError:
            return None

    def _jet(self, jet: Jet, spot: Spot) -> Value:
        try:
            where = {name: spot[name] * scale for name, scale in self.scales.items()}
        except KeyError:
            raise NoValueError from None
        if jet.field == ANY_REGION:
            region = self._region_at(where, int(spot.get(REGION, 0)))
        elif (region := jet.region) is None:  # type: ignore[assignment]
            where |= {name: value for name, value in spot.items() if name.isalpha() and name not in where}
            value, noise = self._looked_up(Name(jet.field), 0, jet.by, where)
            return value, noise, 0.0
        return self.field(region, jet.by, where)

    def _region_at(self, where: Mapping[str, float], preferred: int) -> int:
        if self.stage.lumped or self.stage.body is None:
            return preferred
        position = where[self.stage.coordinate]
        for region in (preferred, *range(len(self.stage.regions))):
            inner, outer = self.sample.ends(region)
            margin = 1e-9 * abs(position) if math.isfinite(position) else 0.0
            if inner - margin <= position <= outer + margin:
                return region
        return 0 if position < self.sample.ends(0)[0] else len(self.stage.regions) - 1

    def _looked_up(self, node: Node, region: int, by: str, where: Spot) -> tuple[float, float]:
        sample = self.sample
        if (point := (sample, node, by, *where.values())) not in self.book.visited:
            self.book.visited.add(point)
            self.budget.spend(1200 if self.stage.noise > 1e-12 else 100)
        value = sample.value(node, tuple(where.items()), by)
        # A value that should be zero is only as small as the solution is exact.
        typical = abs(sample.value(node, tuple((where | sample.spots(region)[0]).items()), by))
        return value, (abs(value) + typical) * self.stage.noise * 10 ** len(by) + _NOTHING

    def field(self, region: int, by: str, where: Spot) -> Value:
        """`where` is in SI units, and the value in this world's."""
        each = self.stage.regions[region]
        if each.initial is not None and not by and where.get(TIME) == 0:
            return self.of(each.initial, {name: value / self.scales[name] for name, value in where.items()})
        value, noise = self._looked_up(each.field, region, by, where)
        scale = self.gauge.scale(TEMPERATURE) / math.prod(self.scales[name] for name in by)
        return (value - (0 if by else self.gauge.zero)) / scale, noise / scale, 0.0

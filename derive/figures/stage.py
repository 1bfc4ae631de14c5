"""One solved part, as a figure asks about it: values at places and times, in the problem's own units."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from derive.answers.solution import Scene, Worked
from derive.figures.data import Band, Curve, Point
from derive.figures.sampling import Function, reach, trace
from derive.models.model import Field
from derive.notation.dimension import LENGTH, TEMPERATURE, Dimension, Unit
from derive.notation.functions import Real, mp
from derive.notation.printing.symbols import unit_beside_number
from derive.notation.tree import ZERO, Name, Node, Quantity, total
from derive.numeric.values import Values
from derive.problem.model import Body, Problem
from derive.steps.step import Prose

NUDGE = 1.0137
"""A change in a symbol that is too small to upset the order of two positions."""


@dataclass(frozen=True)
class Axis:
    symbol: Node
    unit: Unit | None = None

    @property
    def label(self) -> Prose:
        return (self.symbol, f" ({unit_beside_number(self.unit)})") if self.unit else (self.symbol,)

    def __call__(self, si: float) -> float:
        return (si - float(self.unit.offset)) / float(self.unit.scale) if self.unit else si


def curve(points: Iterable[Point], across: Axis, up: Axis, label: Prose = ()) -> Curve:
    return Curve(tuple((across(place), up(height)) for place, height in points), label)


def as_decimal(value: float) -> Real:
    """Without the noise of binary, which would turn 25 °C into 25.00 °C."""
    return mp.mpf(f"{value:.14g}")


def value_at(values: Values, node: Node, variable: str, place: float) -> float:
    """Raises `ArithmeticError` where it is not a finite real number."""
    value = values.at(node, variable, mp.mpf(place))
    if abs(mp.im(value)) > 1e-12 * abs(value) or not math.isfinite(number := float(mp.re(value))):
        raise ArithmeticError(f"no value at {variable} = {place}")
    return number


@dataclass(frozen=True)
class Stage:
    problem: Problem
    scene: Scene

    @staticmethod
    def all_of(worked: Worked) -> list[Stage]:
        return [Stage(worked.problem, scene) for scene in worked.scenes if scene.model]

    @property
    def body(self) -> Body:
        assert isinstance(self.scene.system, Body)
        return self.scene.system

    @property
    def values(self) -> Values:
        return self.scene.values

    @property
    def label(self) -> Prose:
        name = self.scene.part.name
        return (name if name.startswith("(") else f"({name})",) if name else ("as given",)

    @cached_property
    def fields(self) -> list[Field]:
        assert self.scene.model
        return [self.scene.model.fields[layer.name] for layer in self.body.layers]

    @property
    def temperatures(self) -> list[Node]:
        return [field.temperature for field in self.fields]

    def symbols_in(self, *nodes: Node) -> list[str]:
        """The names with no value that the trees depend on, other than the coordinate and the time."""
        system = self.scene.system
        variables = {system.coordinate, "t" * self.problem.transient} if isinstance(system, Body) else set()
        return sorted({name for node in nodes for name in self.values.needs(node)} & (self.scene.symbolic - variables))

    def has_number(self, node: Node, where: Mapping[str, float] | None = None) -> bool:
        """Whether its value is the same whatever the symbols are, as it is where they cancel."""
        values = self.values.where({name: mp.mpf(value) for name, value in (where or {}).items()})
        if not (symbols := self.symbols_in(node)):
            return True
        value = values.real(node)
        others = (values.where({name: values[name] * NUDGE}).real(node) for name in symbols)
        return value is not None and all(x is not None and abs(x - value) <= 1e-9 * abs(value) for x in others)

    def has_numbers(self, nodes: Sequence[Node], where: Mapping[str, float] | None = None) -> bool:
        """For a tree in each layer."""
        if self.symbols_in(*self.body.positions):
            return False
        edges = [float(self.values.of(position)) for position in self.body.positions]
        return all(
            self.has_number(node, {self.body.coordinate: _inside(start, end, share), **(where or {})})
            for node, start, end in zip(nodes, edges, edges[1:], strict=False)
            for share in (0.37, 0.004)
        )

    def axis(self, symbol: Node, dimension: Dimension) -> Axis:
        display, is_point = self.scene.display, dimension == TEMPERATURE
        return Axis(symbol, display.asked.get(dimension) or display.unit(dimension, is_point))

    def shown(self, si: float, dimension: Dimension) -> Node:
        return self.scene.display.shown(as_decimal(si), dimension, dimension == TEMPERATURE)

    def along(self, node: Node, time: float | None = None) -> Function:
        values = self.values if time is None else self.values.where({"t": mp.mpf(time)})
        return partial(value_at, values, node, self.body.coordinate)

    def edges(self, times: Sequence[float | None] = (None,)) -> list[float]:
        """Of the layers. One with no end is cut off where nothing more happens, at any of these times."""
        edges = [float(self.values.of(position)) for position in self.body.positions]
        for end, neighbour in ((0, 1), (-1, -2)):
            if math.isinf(edges[end]):
                origin, sign = edges[neighbour] if math.isfinite(edges[neighbour]) else 0, math.copysign(1, edges[end])
                profiles = (self.along(self.temperatures[end], time) for time in times)
                depth = reach([_outward(each, origin, sign) for each in profiles])
                is_slow = self.body.geometry == "sphere" and origin  # 1/r has said all by ten radii
                edges[end] = origin + sign * (min(depth, 9 * origin) if is_slow else depth)
        return edges

    def across(self, nodes: Sequence[Node], edges: Sequence[float], time: float | None = None) -> list[list[Point]]:
        """A tree for each layer, traced through that layer."""
        spans = zip(nodes, edges, edges[1:], strict=False)
        return [trace(self.along(node, time), start, end) for node, start, end in spans]

    def bands(self, edges: Sequence[float], axis: Axis) -> tuple[Band, ...]:
        spans = zip(self.body.layers, edges, edges[1:], strict=False)
        bands = tuple(Band(axis(start), axis(end), layer.name, layer.source != ZERO) for layer, start, end in spans)
        return bands if len(bands) > 1 else ()

    @property
    def position_axis(self) -> Axis:
        """In the unit that the body's own size was given in."""
        names = sorted(self.values.needs(total(self.body.positions[1:])))
        given = (self.values.meaning(name) for name in names)
        units = (each.unit for each in given if isinstance(each, Quantity) and each.unit.dimension == LENGTH)
        return Axis(Name(self.body.coordinate), next(units, self.scene.display.unit(LENGTH)))

    @property
    def temperature_axis(self) -> Axis:
        return self.axis(Name("T"), TEMPERATURE)


def _outward(function: Function, origin: float, sign: float) -> Callable[[float], float]:
    return lambda distance: function(origin + sign * distance)


def _inside(start: float, end: float, share: float) -> float:
    if math.isinf(start):
        return (0 if math.isinf(end) else end) - share / 10
    return start + share * (0.1 if math.isinf(end) else end - start)

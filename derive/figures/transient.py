"""How a temperature changes with time, and the profiles on the way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from derive.answers.setup import asked_in
from derive.figures.data import Curve, Mark, Panel, Plot
from derive.figures.sampling import Function, reach, round_number, trace
from derive.figures.stage import Axis, Stage, as_decimal, curve, value_at
from derive.notation.dimension import LENGTH, TEMPERATURE, TIME
from derive.notation.tree import ZERO, Call, Equation, Name, Node, walk
from derive.notation.units import read_unit
from derive.problem.conditions import Periodic
from derive.problem.model import Layer
from derive.problem.signatures import kind_of, signature_of
from derive.problem.values import is_query
from derive.steps.step import Prose, say

_MOST_CURVES = 4
_EARLIEST = 1 / 400
"""A history starts at this share of its length, since a series converges ever more slowly before it."""


@dataclass(frozen=True)
class _Asked:
    """A moment that a question is about."""

    time: float
    place: float | None
    is_temperature: bool


def diffusivity(layer: Layer) -> Node:
    return layer.alpha or layer.k / ((layer.rho or Name("rho")) * (layer.c or Name("c")))


def lumped_plot(stages: Sequence[Stage]) -> Plot:
    first, ends = stages[0], []
    histories = [partial(value_at, stage.values, stage.temperatures[0], "t") for stage in stages]
    for stage, history in zip(stages, histories, strict=True):
        ends.append(1.5 * max((each.time for each in _asked(stage)), default=0) or reach([history]))
    across, up = _time_axis(first, max(ends)), first.temperature_axis
    traced: dict[Curve, Prose] = {}
    marks: list[Mark] = []
    for stage, history in zip(stages, histories, strict=True):
        traced.setdefault(curve(trace(history, 0, max(ends)), across, up), stage.label)
        marks += [_mark(stage, each.time, history, across) for each in _asked(stage) if each.is_temperature]
    curves = tuple(Curve(each.points, label if len(traced) > 1 else ()) for each, label in traced.items())
    panel = Panel(across.label, up.label, curves[:6], tuple(dict.fromkeys(marks)) if len(curves) <= 6 else ())
    return Plot("history", say("The temperature of the body as time passes."), (panel,))


def transient_plot(stage: Stage, *, named: bool, brief: bool = False) -> Plot:
    """`brief` asks for the last profile alone."""
    asked, period = list(_asked(stage)), _period(stage)
    assert stage.scene.model
    start = float(stage.values.of(stage.scene.model.holds_from))
    latest = max((each.time for each in asked), default=0) or _natural_time(stage)
    if period:
        end, times = period * max(2, math.ceil(latest / period)), [period * step / 4 for step in range(4)]
        start = end - 2 * period
    else:
        latest = max(latest, 2 * start)
        end, tick = 1.25 * latest, 1 / _time_axis(stage, 1.25 * latest)(1)
        earlier = (round_number(latest * share / tick) * tick for share in (0.03, 0.12, 0.4))
        times = [*(time for time in earlier if time > 1.5 * start), latest]
        times = [start, *times] if start else times
    edges = stage.edges(times if period else times[-1:])
    clock, across, up = _time_axis(stage, end), stage.position_axis, stage.temperature_axis
    if LENGTH not in stage.scene.display.preferred and not stage.scene.display.english and edges[-1] - edges[0] < 0.1:
        across = Axis(across.symbol, read_unit("mm"))
    places = _places(stage, asked, edges, 1 / across(1))
    edges[0], edges[-1] = min(edges[0], *places), max(edges[-1], *places)
    profiles = [
        curve(chain(*stage.across(stage.temperatures, edges, time)), across, up, _equals(stage, clock, time))
        for time in (times[-1:] if brief else times)
    ]
    histories, marks = [], []
    for place in () if brief else places:
        index = sum(place > edge for edge in edges[1:-1])
        history = partial(_temperature, stage, index, place)
        points = trace(history, start if period or start else end * _EARLIEST, end)
        is_level = abs(points[0][1] - points[-1][1]) < 1e-9 * points[0][1]  # it jumped at t = 0
        if not (start or period or is_level) and (initial := stage.body.layers[index].initial):
            points.insert(0, (0, stage.along(initial)(place)))
        histories.append(curve(points, clock, up, _equals(stage, across, place)))
        here = [each.time for each in asked if each.is_temperature and each.place == place]
        marks += [_mark(stage, time, history, clock) for time in dict.fromkeys(here) if time >= start]
    panels = (
        Panel(across.label, up.label, tuple(profiles), (), stage.bands(edges, across)),
        Panel(clock.label, up.label, tuple(histories), tuple(marks)),
    )
    caption = say("Temperature profiles at several times, and the history at fixed places")
    caption += say(", from Fo = 0.2, before which one term is not enough") if start and not period else ()
    return Plot("history", (*caption, *((", in part ", *stage.label) if named else ()), "."), panels[: 2 - brief])


def _temperature(stage: Stage, layer: int, place: float, time: float) -> float:
    return stage.along(stage.temperatures[layer], time)(place)


def _mark(stage: Stage, time: float, history: Function, clock: Axis) -> Mark:
    temperature = history(time)
    return Mark((clock(time), stage.temperature_axis(temperature)), (stage.shown(temperature, TEMPERATURE),))


def _equals(stage: Stage, axis: Axis, si: float) -> Prose:
    assert axis.unit
    return (Equation((axis.symbol, stage.scene.display.quantity(as_decimal(si), axis.unit) if si else ZERO)),)


def _asked(stage: Stage) -> Iterator[_Asked]:
    kind = kind_of(stage.problem)
    for query in (node for tree in asked_in(stage.scene.part) for node in walk(tree) if isinstance(node, Call)):
        if signature := signature_of(query, kind):
            roles = dict(zip(signature.arguments, query.arguments, strict=True))
            if (time := _number(stage, roles.get("time"))) and time > 0:
                yield _Asked(time, _number(stage, roles.get("position")), query.function == "T")


def _number(stage: Stage, node: Node | None) -> float | None:
    body = stage.body
    ends = {f"{layer.name}.{side}": getattr(layer, side) for layer in body.layers for side in ("inner", "outer")}
    if isinstance(node, Name):
        node = (ends | {"inner": body.positions[0], "outer": body.positions[-1]}).get(node.name, node)
    if node is None or any(map(is_query, walk(node))) or stage.values.needs(node) & stage.scene.symbolic:
        return None
    value = stage.values.real(node)
    return None if value is None else float(value)


def _places(stage: Stage, asked: Sequence[_Asked], edges: Sequence[float], unit: float) -> list[float]:
    """Those that are asked about, the surfaces, and then others to make up three."""
    surfaces = [_number(stage, position) for position in stage.body.positions]
    places = [place for place in dict.fromkeys([*(each.place for each in asked), *surfaces]) if place is not None]
    if None in surfaces:
        origin = next((place for place in surfaces if place is not None), 0)
        depths = [edge - origin for edge, surface in zip(edges, surfaces, strict=True) if surface is None]
        spare = [
            origin + math.copysign(round_number(abs(depth) * share / unit) * unit, depth)
            for share in (0.15, 0.4)
            for depth in depths
        ]
    else:
        spare = [(edges[0] + edges[-1]) / 2]
    for place in spare:
        if len(places) < 3 and all(abs(place - other) > 0.06 * (edges[-1] - edges[0]) for other in places):
            places.append(place)
    return sorted(places[:_MOST_CURVES])


def _period(stage: Stage) -> float | None:
    waves = (each for surface in stage.body.surfaces for each in surface if isinstance(each, Periodic))
    return next((_number(stage, wave.values["period"]) for wave in waves), None)


def _diffusion_time(stage: Stage) -> float:
    layer = stage.body.layers[0]
    return float(stage.values.of((layer.outer - layer.inner) ** 2 / diffusivity(layer)))


def _natural_time(stage: Stage) -> float:
    """For a problem that names none. A body with no end has no time of its own, so it gets about an hour."""
    time = _diffusion_time(stage) if None not in (_number(stage, each) for each in stage.body.positions) else 7200
    tick = 1 / _time_axis(stage, time / 2)(1)
    return _period(stage) or round_number(time / 2 / tick) * tick


def _time_axis(stage: Stage, end: float) -> Axis:
    """In the unit that is asked for, or else one that keeps the numbers small."""
    natural = read_unit("h" if end > 3 * 3600 else "min" if end > 600 else "s")
    return Axis(Name("t"), stage.scene.display.asked.get(TIME) or natural)

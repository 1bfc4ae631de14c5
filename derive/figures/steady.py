"""The temperature across a steady body, and the heat that it conducts."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from derive.figures.data import Mark, Panel, Plot, Point
from derive.figures.sampling import summit
from derive.figures.stage import Stage, curve
from derive.models.steady.shape import SHAPES
from derive.notation.dimension import FLUX, POWER, TEMPERATURE
from derive.notation.tree import Equation, Name, Node
from derive.problem.signatures import FINS
from derive.steps.step import say

_MOST_PARTS = 6


def steady_plot(stages: Sequence[Stage], *, temperature_only: bool = False) -> Plot:
    """One curve for each part that differs from those before it."""
    first, is_fin = stages[0], stages[0].body.geometry in FINS
    across, up = first.position_axis, first.temperature_axis
    traced: list[tuple[Stage, list[float], list[list[Point]]]] = []
    for stage in stages:
        layers = stage.across(stage.temperatures, edges := stage.edges())
        if all(layers != other for _, _, other in traced) and len(traced) < _MOST_PARTS:
            traced.append((stage, edges, layers))
    alone = len(traced) == 1
    curves, marks = [], []
    for stage, _, layers in traced:
        curves.append(curve(chain(*layers), across, up, () if alone else stage.label))
        hottest = _hottest(stage, layers)
        words = (Equation((Name("T_max"), stage.shown(hottest[1], TEMPERATURE))),) if alone else ()
        marks.append(Mark((across(hottest[0]), up(hottest[1])), words))
    same_layers = all(edges == traced[0][1] for _, edges, _ in traced)
    bands = first.bands(traced[0][1], across) if same_layers else ()
    panels = [Panel(across.label, up.label, tuple(curves), tuple(marks), bands)]
    caption = say("Temperature along the fin" if is_fin else f"Temperature across the {first.body.geometry}")
    if not temperature_only and all(stage.has_numbers(_heats(stage)) for stage, _, _ in traced):
        up = first.axis(Name("q"), POWER) if is_fin else first.axis(Name("q''"), FLUX)
        heats = [
            curve(chain(*stage.across(_heats(stage), edges)), across, up, own.label)
            for (stage, edges, _), own in zip(traced, curves, strict=True)
        ]
        panels.append(Panel(across.label, up.label, tuple(heats), (), bands))
        caption += say(", and the heat {} toward increasing {}", "rate" if is_fin else "flux", across.symbol)
    return Plot("profile", (*caption, ". A dot marks the hottest point."), tuple(panels))


def _heats(stage: Stage) -> list[Node]:
    """In a fin the heat rate says more than the flux: its fall is what the side loses."""
    shape = SHAPES[stage.body.geometry](stage.body)
    return [field.flux * shape.area if shape.is_fin else field.flux for field in stage.fields if field.flux]


def _hottest(stage: Stage, layers: Sequence[Sequence[Point]]) -> Point:
    peaks = (summit(stage.along(node), points) for node, points in zip(stage.temperatures, layers, strict=True))
    return max(peaks, key=lambda point: point[1])

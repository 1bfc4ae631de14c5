"""The signs for what happens at a surface."""

from __future__ import annotations

import math
from collections.abc import Sequence

from derive.figures.data import Point
from derive.render.drawing.canvas import Canvas
from derive.render.drawing.style import COOL, FAINT, HOT

DEPTH = 26.0
"""How far they reach from the surface."""
_ARROWS = ("convection", "radiation", "flux", "heat_rate")


def depth_of(kinds: Sequence[str]) -> float:
    return DEPTH if any(kind in _ARROWS for kind in kinds) else 8


def draw_arrows(
    canvas: Canvas, kinds: Sequence[str], spots: Sequence[tuple[complex, complex]], depth: float = DEPTH
) -> None:
    """Each spot is a point of the surface and its outward normal. Several kinds take the spots in turn."""
    arrows = [kind for kind in kinds if kind in _ARROWS]
    for index, (point, normal) in enumerate(spots if arrows else ()):
        kind = arrows[index % len(arrows)]
        if kind == "convection":  # the fluid sweeps along the surface and turns away
            path = [complex(0.22 + 0.6 * (n / 8) ** 2.5, 0.7 * n / 8 - 0.35) for n in (*range(7), 8.6)]
        elif kind == "radiation":
            path = [*(complex(0.1 + n / 40, 0.08 * math.sin(n * math.pi / 6)) for n in range(25)), 0.95]
        else:
            path = [0.9, 0.06]
        canvas.arrow([as_point(point + normal * depth * step) for step in path], COOL if kind == "convection" else HOT)


def draw_skin(canvas: Canvas, kinds: Sequence[str], edge: Sequence[Point], beyond: Sequence[Point]) -> None:
    """What lies on the surface itself. `beyond` is the same line, a little way out."""
    if "insulated" in kinds:
        canvas.shape([*edge, *reversed(beyond)], "white", hatch="//////", edgecolor=FAINT)
    if "symmetry" in kinds:
        canvas.line(edge, "white", 1.4)
        canvas.line(edge, style="-.")
    if "temperature" in kinds or "periodic" in kinds:
        canvas.line(edge, HOT, 2.2)
    if "contact" in kinds:
        canvas.line(edge, width=2.2, style=":")


def as_point(place: complex) -> Point:
    return place.real, place.imag

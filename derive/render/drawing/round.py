"""The schematic of a cylinder, a sphere or a lump: radii on the left, and layers and conditions on the right."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate

from matplotlib.figure import Figure

from derive.figures.data import Label, Point
from derive.figures.sketch import Sketch, Surface
from derive.render.drawing.canvas import Canvas
from derive.render.drawing.glyphs import as_point, depth_of, draw_arrows, draw_skin
from derive.render.drawing.style import FAINT, FILLS, HOT, WARM

_RADIUS = 58.0
_GAP = 7.0
_TURN = [2 * math.pi * n / 96 for n in range(97)]


def draw_round(sketch: Sketch) -> Figure:
    canvas, surfaces = Canvas(), sketch.surfaces
    bore = 0.0 if surfaces[0].is_origin else 26.0
    radii = list(accumulate((max(9, (_RADIUS - bore) * each.share) for each in sketch.slices), initial=bore))
    for index in reversed(range(len(sketch.slices))):
        canvas.shape(_circle(radii[index + 1]), WARM if sketch.slices[index].generates else FILLS[index % len(FILLS)])
    canvas.shape(_circle(bore), "white")
    notes: list[tuple[float, Label]] = []
    for index, (radius, surface) in enumerate(zip(radii, surfaces, strict=True)):
        if radius:
            _surface(canvas, surface, radius, -1 if index == 0 else 1 if index == len(radii) - 1 else 0)
        if surface.label and surface.kinds != ("symmetry",):
            notes.append((radius, surface.label))
        if index < len(sketch.slices) and sketch.slices[index].label:
            notes.append(((radius + radii[index + 1]) / 2, sketch.slices[index].label))
    if sketch.geometry == "sphere":  # its equator
        canvas.line([(x, y / 4) for x, y in _circle(radii[-1])[48:]], FAINT, 0.5)
        canvas.line([(x, y / 4) for x, y in _circle(radii[-1])[:49]], FAINT, 0.5, ":")
    reach = radii[-1] + depth_of(surfaces[-1].kinds)
    _notes(canvas, notes[::-1], radii[-1] + 26)
    _radii(canvas, radii, surfaces)
    canvas.write(sketch.sizes, 0, -reach - 2, up=1)
    return canvas.finished()


def draw_lump(sketch: Sketch) -> Figure:
    canvas = Canvas()
    label = (*(line for each in sketch.slices for line in each.label), *sketch.sizes)
    width, height = canvas.size(label)
    wide, high = 0.72 * width + 14, max(0.72 * height + 8, 34)

    def rim(angle: float, beyond: float = 0) -> complex:
        swell = 1.04 + 0.04 * math.cos(3 * angle + 1)
        return complex((wide * swell + beyond) * math.cos(angle), (high * swell + beyond) * math.sin(angle))

    edge, side = [as_point(rim(angle)) for angle in _TURN], sketch.side
    canvas.shape(edge, WARM if any(each.generates for each in sketch.slices) else FILLS[0])
    canvas.line(edge)
    if side.kinds == ("insulated",):
        draw_skin(canvas, side.kinds, edge, [as_point(rim(angle, 7)) for angle in _TURN])
    tangents = [(rim(angle), rim(angle + 0.01) - rim(angle - 0.01)) for angle in _TURN[:-1:12]]
    draw_arrows(canvas, side.kinds, [(point, -1j * along / abs(along)) for point, along in tangents], 22)
    canvas.write(label, 0, 0)
    canvas.write(side.label, 1.08 * wide + depth_of(side.kinds) + 2, 0, across=0)
    return canvas.finished()


def _circle(radius: float) -> list[Point]:
    return [as_point(cmath.rect(radius, angle)) for angle in _TURN]


def _surface(canvas: Canvas, surface: Surface, radius: float, outward: int) -> None:
    """`outward` is 0 at an interface."""
    edge = _circle(radius)
    if surface.is_far:
        canvas.line(edge, FAINT, 0.6, "--")
        return
    canvas.line(edge)
    draw_skin(canvas, surface.kinds, edge, _circle(radius + (6 * outward or 3)))
    if outward:
        angles = (62, 81, 100, 119, 241, 260, 279, 298) if outward > 0 else (70, 115, 245, 290)
        rays = [cmath.rect(1, math.radians(angle)) for angle in angles]
        draw_arrows(canvas, surface.kinds, [(radius * ray, outward * ray) for ray in rays], 22 if outward > 0 else 15)
    elif "flux" in surface.kinds or "heat_rate" in surface.kinds:
        canvas.line(edge, HOT, 2.2)


def _notes(canvas: Canvas, notes: Sequence[tuple[float, Label]], x: float) -> None:
    """In a column, each joined to a point at its own radius, on the ray that points to it. So no two lines cross."""
    heights = [canvas.size(label)[1] for _, label in notes]
    top = (sum(heights) + _GAP * (len(notes) - 1)) / 2
    for (radius, label), height in zip(notes, heights, strict=True):
        end = complex(x - 5, top - height / 2)
        start = as_point(radius * end / abs(end))
        canvas.line([start, as_point(end)], FAINT, 0.6)
        canvas.line([(x - 5, top - 1), (x - 5, top - height + 1)], FAINT, 0.6)
        canvas.dot(start, 2)
        canvas.write(label, x, top, across=0, up=1)
        top -= height + _GAP


def _radii(canvas: Canvas, radii: Sequence[float], surfaces: Sequence[Surface]) -> None:
    shown = [(radius, each) for radius, each in zip(radii, surfaces, strict=True) if radius]
    pitch = max(canvas.size((each.position,))[1] for _, each in shown) + (14 if len(shown) < 4 else 2)
    for index, (radius, surface) in enumerate(shown):
        end = complex(-radii[-1] - 12, pitch * (index - (len(shown) - 1) / 2) + 12)
        tip = as_point(radius * end / abs(end))
        canvas.arrow([(0, 0), tip], width=0.5)
        canvas.line([tip, as_point(end)], FAINT, 0.5, ":")
        canvas.write((("to ∞",) if surface.is_far else surface.position,), end.real - 2, end.imag, across=1)
    canvas.dot((0, 0), 2)

"""The schematic of a wall or a fin: its layers from left to right."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise

from matplotlib.figure import Figure

from derive.figures.data import Label, Point
from derive.figures.sketch import Sketch, Surface, on_one_line
from derive.render.drawing.canvas import Canvas
from derive.render.drawing.glyphs import DEPTH, depth_of, draw_arrows, draw_skin
from derive.render.drawing.style import FAINT, FILLS, HOT, LINE, WARM

_PAD = 12.0
_WIDEST = 1.2 * LINE


def draw_straight(sketch: Sketch) -> Figure:
    return _Straight(sketch).figure()


class _Straight:
    def __init__(self, sketch: Sketch) -> None:
        self._sketch = sketch
        self._canvas = canvas = Canvas()
        slices, ends = sketch.slices, (sketch.surfaces[0], sketch.surfaces[-1])
        self._is_fin = sketch.geometry != "wall"
        self._is_slim = self._is_fin or min(sketch.outline) < 1
        self._by_thickness = all(each.thickness for each in slices)
        span = 210 if self._is_slim else 150 if len(slices) > 1 or any(end.is_far for end in ends) else 110
        room = _WIDEST - sum(canvas.size(end.label)[0] + depth_of(end.kinds) + 6 for end in ends)
        widths = []
        for each, faces in zip(slices, pairwise(sketch.surfaces), strict=True):
            measures = [each.thickness] if self._by_thickness else [face.position for face in faces]
            widths.append(max(canvas.size((*each.label, *measures))[0] + _PAD, span * each.share))
        self._has_key = sum(widths) > room and len(slices) > 1
        if self._has_key:
            widths = [max(18, span * each.share) for each in slices]
        self._xs = list(accumulate(widths, initial=0.0))
        tallest = max(canvas.size(each.label)[1] for each in slices)
        self._half = 15.0 if self._is_fin else max(45, 0 if self._has_key else tallest / 2 + 8)

    def figure(self) -> Figure:
        canvas, sketch = self._canvas, self._sketch
        self._layers()
        self._end(sketch.surfaces[0], 0, -1)
        self._end(sketch.surfaces[-1], self._xs[-1], 1)
        self._above()
        bottom = self._measures(-self._half - (22 if self._is_fin else 10))
        if self._has_key:
            bottom = self._key(bottom - 4)
        elif self._is_slim:
            for each, (start, end) in zip(sketch.slices, pairwise(self._xs), strict=True):
                canvas.write(each.label, (start + end) / 2, bottom - 2, up=1)
            bottom -= max(canvas.size(each.label)[1] for each in sketch.slices)
        canvas.write((on_one_line(sketch.sizes),), self._xs[-1] / 2, bottom - 2, up=1)
        return canvas.finished()

    def _height(self, x: float) -> float:
        outline = self._sketch.outline
        place = x / self._xs[-1] * (len(outline) - 1)
        index = min(int(place), len(outline) - 2)
        return self._half * (outline[index] + (place - index) * (outline[index + 1] - outline[index]))

    def _edge(self, x: float, surface: Surface) -> list[Point]:
        """From the bottom up. A body with no end is torn off."""
        wave = 3 * surface.is_far
        return [(x + wave * math.sin(n * math.pi / 6), self._height(x) * (n / 12 - 1)) for n in range(25)]

    def _layers(self) -> None:
        canvas, sketch = self._canvas, self._sketch
        edges = list(map(self._edge, self._xs, sketch.surfaces))
        for index, (each, (start, end)) in enumerate(zip(sketch.slices, pairwise(self._xs), strict=True)):
            top = [(x, self._height(x)) for x in (start + (end - start) * n / 24 for n in range(25))]
            under = [(x, -y) for x, y in top]
            outline = [*edges[index], *top, *reversed(edges[index + 1]), *reversed(under)]
            canvas.shape(outline, WARM if each.generates else FILLS[index % len(FILLS)])
            for side, sign in ((top, 1), (under, -1)) if self._is_slim else ():
                canvas.line(side)
                draw_skin(canvas, sketch.side.kinds, side, [(x, y + 6 * sign) for x, y in side])
            if self._has_key or not self._is_slim:
                canvas.write(((str(index + 1),),) if self._has_key else each.label, (start + end) / 2, 0)
        for edge, surface in zip(edges, sketch.surfaces, strict=True):
            canvas.line(edge, *((FAINT, 0.6) if surface.is_far else ()))

    def _end(self, surface: Surface, x: float, side: int) -> None:
        canvas, edge = self._canvas, self._edge(x, surface)
        depth = depth_of(surface.kinds)
        if self._is_fin and side < 0 and "temperature" in surface.kinds:
            depth = 14
            canvas.shape([(x, -32), (x, 32), (x - depth, 32), (x - depth, -32)], "#cfd3d8")
            canvas.line([(x, -32), (x, 32)])
        if not surface.is_far:
            draw_skin(canvas, surface.kinds, edge, [(x + 7 * side, y) for _, y in edge])
            count = 4 if self._height(x) > 30 else len(surface.kinds)
            heights = (self._height(x) * ((2 * n + 1) / count - 1) for n in range(count))
            draw_arrows(canvas, surface.kinds, [(complex(x, y), complex(side)) for y in heights])
        canvas.write(surface.label, x + side * (depth + 5), 0, across=(1 - side) / 2)

    def _above(self) -> None:
        """The side of a fin, and what happens at interfaces. A label that has no room goes above the one before."""
        canvas, sketch, length = self._canvas, self._sketch, self._xs[-1]
        floor = top = self._half + 10
        if sketch.side.label:
            spots = [(complex(x, self._height(x)), 1j) for x in (length * (n + 0.5) / 6 for n in range(6))]
            draw_arrows(canvas, sketch.side.kinds, spots, 0.8 * DEPTH)
            draw_arrows(canvas, sketch.side.kinds, [(point.conjugate(), -1j) for point, _ in spots], 0.7 * DEPTH)
            floor = self._half + 0.8 * depth_of(sketch.side.kinds) + 3
        reached = -math.inf
        for x, surface in zip(self._xs[1:-1], sketch.surfaces[1:-1], strict=True):
            if surface.label:
                edge = self._edge(x, surface)
                draw_skin(canvas, surface.kinds, edge, [(x + 3, y) for _, y in edge])
                if "flux" in surface.kinds or "heat_rate" in surface.kinds:
                    canvas.line(edge, HOT, 2.2)
                width, height = canvas.size(surface.label)
                centre = max(x, reached + width / 2 + 8)
                canvas.line([edge[-1], (centre, floor + 4)], FAINT, 0.6)
                canvas.write(surface.label, centre, floor + 5, up=0)
                reached, top = centre + width / 2, max(top, floor + 5 + height)
        canvas.write(sketch.side.label, length / 2, top + 4 if reached > -math.inf else floor, up=0)

    def _measures(self, y: float) -> float:
        """Returns the height at which they end."""
        canvas, sketch, xs = self._canvas, self._sketch, self._xs
        labels: list[tuple[float, Label]]
        if self._by_thickness:
            spans = list(pairwise(xs))
            for start, end in spans:
                canvas.arrow([(end, y), (start, y)], width=0.5)
                canvas.arrow([(start, y), (end, y)], width=0.5)
            labels = [(sum(span) / 2, (each.thickness,)) for span, each in zip(spans, sketch.slices, strict=True)]
        else:
            labels = [(x, (each.position,)) for x, each in zip(xs, sketch.surfaces, strict=True) if not each.is_far]
        canvas.arrow([(xs[-1] if self._by_thickness else 0, y), (xs[-1] + 20, y)], width=0.5)
        canvas.write(((sketch.coordinate, " → ∞" * sketch.surfaces[-1].is_far),), xs[-1] + 23, y, across=0)
        for x, surface in zip(xs, sketch.surfaces, strict=True):
            if not surface.is_far:
                canvas.line([(x, y - 3), (x, y + 5)], width=0.5)
        if self._has_key:
            return y - 4
        for x, label in labels:
            canvas.write(label, x, y - 5, up=1)
        return y - 5 - max((canvas.size(label)[1] for _, label in labels), default=0)

    def _key(self, top: float) -> float:
        """A table of the layers, where they are too many to hold their own labels."""
        canvas, sketch = self._canvas, self._sketch
        rows = [
            [(f"{n}:",), each.thickness or ("to ", *face.position), *each.label]
            for n, (each, face) in enumerate(zip(sketch.slices, sketch.surfaces[1:], strict=True), 1)
        ]
        widths = [max(canvas.size(tuple(row[n : n + 1]))[0] for row in rows) + 10 for n in range(max(map(len, rows)))]
        starts = list(accumulate(widths, initial=(self._xs[-1] - sum(widths)) / 2))
        for row in rows:
            height = max(canvas.size((cell,))[1] for cell in row)
            for cell, x in zip(row, starts, strict=False):
                canvas.write((cell,), x, top - height / 2, across=0)
            top -= height
        return top

"""A sheet of paper with no edges, measured in points. It is cut to what was drawn on it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Polygon
from matplotlib.text import Text

from derive.figures.data import Label, Point
from derive.render.drawing.style import DPI, INK, lettering, new_figure
from derive.steps.step import Prose

_LEADING = 2.6
_LEAST_LINE = 10.0
_MARGIN = 4.0


class Canvas:
    def __init__(self) -> None:
        self._figure = new_figure(72, 72)
        self.axes = self._figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self._corners: list[Point] = []
        self._sizes: dict[Prose, Point] = {}

    def size(self, label: Label) -> Point:
        lines = [self._line_size(line) for line in label if line]
        return max((width for width, _ in lines), default=0), sum(height + _LEADING for _, height in lines)

    def write(self, label: Label, x: float, y: float, across: float = 0.5, up: float = 0.5, colour: str = INK) -> None:
        """(x, y) is the point that lies these shares of the way across and up the label."""
        width, height = self.size(label)
        top = y + (1 - up) * height
        self._corners += [(x - across * width, top), (x + (1 - across) * width, top - height)]
        for line in filter(None, label):
            own_width, own_height = self._line_size(line)
            top -= own_height + _LEADING
            middle = (x + (0.5 - across) * own_width, top + (own_height + _LEADING) / 2)
            self.axes.add_artist(
                Text(*middle, ha="center", va="center", color=colour, clip_on=False, zorder=5, **lettering(line))
            )

    def line(self, points: Sequence[Point], colour: str = INK, width: float = 0.8, style: str = "-") -> None:
        self._corners += points
        self.axes.plot(
            *zip(*points, strict=True), color=colour, linewidth=width, linestyle=style, solid_capstyle="butt"
        )

    def shape(self, points: Sequence[Point], fill: str, **style: Any) -> None:
        self.patch(Polygon(points, facecolor=fill, **{"linewidth": 0, **style}), points)

    def patch(self, patch: Patch, corners: Sequence[Point]) -> None:
        self._corners += corners
        self.axes.add_patch(patch)

    def dot(self, point: Point, size: float = 2.5, colour: str = INK) -> None:
        self.axes.plot(*point, "o", markersize=size, color=colour, zorder=4)

    def arrow(self, points: Sequence[Point], colour: str = INK, width: float = 0.8) -> None:
        """Along a path, with its head at the last point."""
        tip, before = complex(*points[-1]), complex(*points[-2])
        back = (before - tip) / abs(before - tip)
        neck = tip + 4 * back
        self.line([*points[:-1], (neck.real, neck.imag)], colour, width)
        head = (tip, tip + back * (5 + 1.9j), tip + back * (5 - 1.9j))
        self.shape([(corner.real, corner.imag) for corner in head], colour, zorder=3)

    def finished(self) -> Figure:
        xs, ys = zip(*self._corners, strict=True)
        left, right, bottom, top = min(xs) - _MARGIN, max(xs) + _MARGIN, min(ys) - _MARGIN, max(ys) + _MARGIN
        self._figure.set_size_inches((right - left) / 72, (top - bottom) / 72)
        self.axes.set(xlim=(left, right), ylim=(bottom, top), aspect="auto")
        return self._figure

    def _line_size(self, line: Prose) -> Point:
        if line not in self._sizes:
            box = Text(figure=self._figure, **lettering(line)).get_window_extent()
            self._sizes[line] = box.width * 72 / DPI, max(box.height * 72 / DPI, _LEAST_LINE)
        return self._sizes[line]

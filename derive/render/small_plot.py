"""The temperature as a few lines of characters, for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from derive.answers.solution import Worked
from derive.figures.data import Panel, Point
from derive.figures.plots import plots_of
from derive.render.ascii import to_ascii
from derive.render.text import Line, Span
from derive.render.wrapping import prose_text

_ROWS, _MOST_COLUMNS = 8, 56
_BRAILLE = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
"""The bit of each dot of a character, by its row and its column."""


def profile_lines(worked: Worked, width: int, *, unicode: bool) -> list[Line]:
    plots = plots_of(worked, brief=True)
    return small_plot(plots[0].panels[0], width, unicode=unicode) if plots else []


def small_plot(panel: Panel, width: int, *, unicode: bool) -> list[Line]:
    """Of one curve, since characters cannot tell several apart."""
    curve = panel.curves[0]
    places, heights = zip(*curve.points, strict=True)
    start, end, low, high = min(places), max(places), min(heights), max(heights)
    top, bottom = _apart(high, low)
    if top == bottom or start == end:
        return []
    margin = max(len(top), len(bottom)) + 2
    columns = min(_MOST_COLUMNS, width - margin - 3)
    cells = [[0] * columns for _ in range(_ROWS)]
    scaled = [
        ((place - start) / (end - start) * (2 * columns - 1), (high - height) / (high - low) * (4 * _ROWS - 1))
        for place, height in curve.points
    ]
    for x, y in (dot for pair in pairwise(scaled) for dot in _dots(*pair)):
        cells[y // 4][x // 2] |= _BRAILLE[y % 4][x % 2]
    interfaces = {int((band.start - start) / (end - start) * (columns - 0.5)) for band in panel.bands[1:]}
    tick, upright, corner, level, dotted = "┤│└─┊" if unicode else "+|+-:"

    title = prose_text((*panel.up, " against ", *panel.across, *((", ", *curve.label) if curve.label else ())))
    lines: list[Line] = [[], [Span((title if unicode else to_ascii(title))[:width], "heading")]]
    for row, own in enumerate(cells):
        number = top if row == 0 else bottom if row == _ROWS - 1 else ""
        line = [Span(f"{number:>{margin}} {tick if number else upright}", "aside")]
        drawn = "".join(
            (chr(0x2800 + bits) if unicode else "*") if bits else dotted if column in interfaces else " "
            for column, bits in enumerate(own)
        )
        pieces = filter(None, re.split(f"({dotted})", drawn.rstrip()))
        lines.append(line + [Span(piece, "aside" if piece == dotted else "formula") for piece in pieces])
    first, last = _apart(start, end)
    lines.append([Span(" " * (margin + 1) + corner + level * columns, "aside")])
    lines.append([Span(" " * (margin + 2) + first + last.rjust(columns - len(first)), "aside")])
    return lines


def _apart(one: float, other: float) -> tuple[str, str]:
    """With enough digits to tell them apart, unless only rounding does."""
    for digits in range(4, 10):
        first, second = (f"{float(f'{value:.{digits}g}') + 0:.10g}" for value in (one, other))
        if first != second:
            break
    return first, second


def _dots(start: Point, end: Point) -> Iterator[tuple[int, int]]:
    steps = 1 + int(max(abs(end[0] - start[0]), abs(end[1] - start[1])))
    for share in (step / steps for step in range(steps + 1)):
        yield round(start[0] + share * (end[0] - start[0])), round(start[1] + share * (end[1] - start[1]))

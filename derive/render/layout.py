"""Decisions of layout that the writers share."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from derive.notation.printing import latex_lines, to_latex
from derive.notation.printing.characters import columns
from derive.notation.printing.latex_width import latex_width
from derive.notation.tree import Statement
from derive.render.document import Display, Formula

_MOST_ACROSS = 4
_GAP = 2.0


class Grid(NamedTuple):
    """Cells by their index."""

    rows: list[list[int]]
    widths: list[float]
    """Of each column."""
    alone: list[int]
    """The long ones, which follow on lines of their own."""


def side_by_side(widths: Sequence[float], room: float, gap: float) -> Grid:
    """Cells in reading order, in the fewest rows, and then in the fewest columns."""
    short = [index for index, width in enumerate(widths) if width <= (room - gap) * 0.55]
    alone = [index for index in range(len(widths)) if index not in short]
    grids = [
        Grid(
            [short[start : start + across] for start in range(0, len(short), across)],
            [max(widths[index] for index in short[column::across]) for column in range(min(across, len(short)))],
            alone,
        )
        for across in range(1, _MOST_ACROSS + 1)
    ]
    fitting = (grid for grid in grids if sum(grid.widths) + gap * (len(grid.widths) - 1) <= room)
    return min(fitting, key=lambda grid: len(grid.rows))


def data_table(values: Sequence[Statement], ems: float) -> tuple[list[list[str]], Display | None]:
    """Rows of LaTeX, and the values that are too long for them."""
    cells = [to_latex(value, inline=True) for value in values]
    grid = side_by_side(list(map(latex_width, cells)), ems, _GAP)
    alone = tuple(Formula((values[index],)) for index in grid.alone)
    return [[cells[index] for index in row] for row in grid.rows], Display(alone) if alone else None


def remembered_lines(statements: tuple[Statement, ...], width: float) -> tuple[str, ...]:
    """Variants of a problem share most of their lines. Equal trees may differ in digits shown, which `repr` tells."""
    return _lines(statements, width, repr(statements))


@lru_cache(maxsize=256)
def _lines(statements: tuple[Statement, ...], width: float, spelling: str) -> tuple[str, ...]:
    return tuple(latex_lines(statements, width))


def label_room(column: str) -> float:
    """Ems, with the gap after the label."""
    wide = sum(character.isupper() or character in "mw" for character in column)
    return round(0.55 * columns(column) + 0.3 * wide + 1.2, 1) if column else 0.0


def halves(line: str) -> tuple[str, str]:
    """One of several `latex_lines`, before and after the point where they align."""
    left, *right = re.split(r"(?<!\\)&", line, maxsplit=1)
    return left.strip(), "".join(right)


def continues(line: str) -> bool:
    """Whether a sign at the start of this line's right half stands between two terms."""
    left, right = halves(line)
    return bool(left) or right.startswith(("=", r"\quad", r"\le", r"\ge", "<", ">"))

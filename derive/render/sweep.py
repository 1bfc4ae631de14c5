"""A sweep as text and as CSV."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from derive.notation.dimension import Unit
from derive.notation.printing.characters import columns, printable
from derive.notation.units import unit_text
from derive.render.ascii import to_ascii
from derive.render.spreadsheet import csv_text, heading

_WIDTH = 80
Cell = float | str | None


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    unit: Unit | None
    cells: tuple[Cell, ...]
    """A number in that unit, a formula, or None where there is no solution."""

    @property
    def unit_text(self) -> str:
        return unit_text(self.unit) if self.unit else ""

    @property
    def varies(self) -> bool:
        numbers = [cell for cell in self.cells if isinstance(cell, float)]
        return bool(numbers) and not math.isclose(min(numbers), max(numbers), rel_tol=1e-9)


@dataclass(frozen=True, slots=True)
class Turn:
    """An extreme inside the range. It need not be at one of the points."""

    answer: str
    is_maximum: bool
    at: float
    value: float

    @property
    def kind(self) -> str:
        return "maximum" if self.is_maximum else "minimum"


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    given: Column
    answers: tuple[Column, ...]
    refusals: tuple[str | None, ...]
    warnings: tuple[tuple[str, ...], ...]
    turns: tuple[Turn, ...]
    cautions: tuple[str, ...]
    log: bool

    @property
    def places(self) -> list[float]:
        return [cell for cell in self.given.cells if isinstance(cell, float)]

    def marks(self) -> dict[tuple[int, str], Turn]:
        """Each extreme, by the nearest row and its answer."""
        places = self.places
        return {(min(range(len(places)), key=lambda n: abs(places[n] - t.at)), t.answer): t for t in self.turns}

    def sentence(self, turn: Turn, digits: int) -> str:
        unit = next(column.unit_text for column in self.answers if column.name == turn.answer)
        value, place = f"{rounded(turn.value, digits)} {unit}", f"{rounded(turn.at, digits)} {self.given.unit_text}"
        return f"{turn.answer} has a {turn.kind} of {value.strip()} at {self.given.name} = {place.strip()}"


def rounded(value: float, digits: int) -> str:
    short = float(f"{value:.{digits}g}") + 0
    if short and not 1e-4 <= abs(short) < 1e7:
        mantissa, exponent = f"{short:.{digits - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    return f"{short:.{max(0, digits - 1 - math.floor(math.log10(abs(short))))}f}" if short else "0"


def write_csv(table: Table) -> str:
    every, marks = (table.given, *table.answers), table.marks()
    rows: list[list[Cell]] = [[*(heading(each.name, each.unit) for each in every), "note"]]
    for index, refusal in enumerate(table.refusals):
        notes = [f"no solution: {refusal}"] if refusal else [f"warning: {code}" for code in table.warnings[index]]
        notes += [table.sentence(turn, 6) for (row, _), turn in marks.items() if row == index]
        rows.append([*(column.cells[index] for column in every), ". ".join(notes)])
    return csv_text(rows)


def write_text(table: Table, digits: int, *, unicode: bool) -> str:
    lines = [*([table.title, ""] if table.title else []), *_rows(table, digits, unicode), *_sketch(table, unicode)]
    remarks = [f"{'▲' if turn.is_maximum else '▼'} {table.sentence(turn, digits)}." for turn in table.turns]
    if failed := sum(map(bool, table.refusals)):
        remarks.append(f"{failed} of the {len(table.refusals)} points {'has' if failed == 1 else 'have'} no solution.")
    remarks += [f"Warning. {caution}" for caution in table.cautions]
    lines += ["", *(line for remark in remarks for line in textwrap.wrap(remark, _WIDTH))] if remarks else []
    return "".join(_fitted(line, unicode).rstrip() + "\n" for line in lines)


def _fitted(text: str, unicode: bool) -> str:
    return printable(text) if unicode else to_ascii(printable(text).replace("▲", "^").replace("▼", "v"))


def _rows(table: Table, digits: int, unicode: bool) -> Iterator[str]:
    marks, places = table.marks(), table.places
    enough = next(n for n in range(min(digits, 10), 11) if len({f"{x:.{n}g}" for x in places}) == len(places))

    def cells(column: Column) -> list[str]:
        own = enough if column is table.given else digits
        texts = [rounded(cell, own) if isinstance(cell, float) else cell or "" for cell in column.cells]
        signs = {row: " ▲" if t.is_maximum else " ▼" for (row, name), t in marks.items() if name == column.name}
        texts = [
            column.name + "  ",
            column.unit_text + "  ",
            *(text + signs.get(n, "  ") for n, text in enumerate(texts)),
        ]
        texts = [_fitted(text, unicode) for text in texts]
        width = max(map(columns, texts))
        return [" " * (width - columns(text)) + text for text in texts]

    names, units, *rows = zip(*map(cells, (table.given, *table.answers)), strict=True)
    yield from (" ".join(names), " ".join(units), ("─" if unicode else "-") * (columns(" ".join(names)) - 2))
    for row, refusal in zip(rows, table.refusals, strict=True):
        yield f"{row[0]} no solution: {refusal}" if refusal else " ".join(row)


def _sketch(table: Table, unicode: bool) -> list[str]:
    """Of the first answer that turns, or else that changes. Characters cannot show a gap, so it needs one stretch."""
    from derive.figures.data import Curve, Panel
    from derive.render.small_plot import small_plot

    turning = [column for column in table.answers if any(turn.answer == column.name for turn in table.turns)]
    if not (column := next((each for each in (*turning, *table.answers) if each.varies), None)):
        return []
    places = table.places
    rows = [(n, places[n], cell) for n, cell in enumerate(column.cells) if isinstance(cell, float)]
    if rows[-1][0] - rows[0][0] >= len(rows):
        return []
    across, up = (f"{each.name} ({each.unit_text})" if each.unit_text else each.name for each in (table.given, column))
    curve = Curve(tuple((math.log(place) if table.log else place, cell) for _, place, cell in rows))
    panel = Panel((across + ", on a log scale" * table.log,), (up,), (curve,))
    lines = ["".join(span.text for span in line) for line in small_plot(panel, _WIDTH, unicode=unicode)]
    if lines and table.log:
        first, last = (f"{place:g}" for place in sorted((rows[0][1], rows[-1][1])))
        margin = len(lines[-1]) - len(lines[-1].lstrip())
        lines[-1] = " " * margin + first + last.rjust(len(lines[-1]) - margin - len(first))
    return lines

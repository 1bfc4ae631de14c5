"""CSV in which text stays text and numbers stay numbers."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from derive.notation.dimension import Unit
from derive.notation.units import unit_plain

_NOT_TEXT = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r\n']|(0\d+|\d{12,}|\d+[eE][-+]?\d+|\d+([-/:]\d+)+)\Z")
"""What a spreadsheet would run as a formula, or change: 007, a long ID, 12E3, 3-4."""


def csv_text(rows: Iterable[Iterable[str | float | None]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return stream.getvalue()


def heading(name: str, unit: Unit | None) -> str:
    return f"{name} [{unit_plain(unit)}]" if unit and unit.factors else name


def for_file(text: str) -> str:
    """Without a byte-order mark, Excel would not read it as UTF-8."""
    return text if text.isascii() else f"\ufeff{text}"


def unguarded(cell: str) -> str:
    return cell.removeprefix("'")


def _cell(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value + 0:.10g}"
    # Where the separator is a semicolon or a tab, whatever follows one starts a cell.
    text = re.sub(r"([;\t\r\n][\s\"]*)(?=[-=+@])", r"\1'", value.replace("\r", " "))
    return f"'{text}" if _NOT_TEXT.match(text) else text

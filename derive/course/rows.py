"""The rows of a CSV file, as spreadsheets save it and as people type it."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from derive.errors import DeriveError, Origin

OPENING = 50
"""The header is among so many rows."""
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u00ad"))
_UNCLOSED = "a quotation mark is never closed", "Close it, or delete it."


class Row(NamedTuple):
    line: int
    cells: list[str]
    swallowing: frozenset[int]
    """The cells that look as if they held further rows, which is right only for a note or an address."""

    def cell(self, column: int) -> str:
        if column in self.swallowing:
            raise DeriveError(*_UNCLOSED, Origin("", self.line))
        return self.cells[column] if column < len(self.cells) else ""


def read_rows(text: str, count_headings: Callable[[Sequence[str]], int]) -> list[Row]:
    """Those that hold a word. The separator is the one that shows most headings, or gives most rows one length."""

    def merit(separator: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(DeriveError):
            rows.extend(islice(_rows(lines, separator, check_quotes=False), OPENING))
        lengths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        return max((count_headings(row.cells) for row in rows), default=0), max(lengths.values(), default=0)

    # With an empty line at the end, a quotation that is left open always runs over several lines.
    lines = [*io.StringIO(re.sub(r'\A"?sep=.*', "", text.translate(_INVISIBLE))), "\n"]
    return list(_rows(lines, max("\t;,|", key=merit), check_quotes=True))


def _rows(lines: Sequence[str], separator: str, *, check_quotes: bool) -> Iterator[Row]:
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    try:
        for cells in reader:
            if check_quotes and reader.line_num > start + 1:
                _check_quotes(lines[start : reader.line_num], separator, Origin("", start + 1))
            if re.search(r"\w", "".join(cells)):
                odd = (n for n, cell in enumerate(cells) if "\n" in cell and _holds_rows(cell, separator))
                yield Row(start + 1, [cell and _cleaned(cell) for cell in cells], frozenset(odd))
            start = reader.line_num
    except csv.Error:
        cause = f"a cell is over the limit of {csv.field_size_limit():,} characters"
        raise DeriveError(cause, "Look for a quotation mark that is never closed.", Origin("", start + 1)) from None


def _check_quotes(lines: Sequence[str], separator: str, origin: Origin) -> None:
    """Within a line, `"Ann" Lee` does no harm. Across lines, a stray mark would hide the rows that follow it."""
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise DeriveError(*_UNCLOSED, origin) from None


def _holds_rows(cell: str, separator: str) -> bool:
    return cell.strip().count("\n") > 1 or separator in cell.partition("\n")[2]


def _cleaned(cell: str) -> str:
    """Spreadsheets keep digits as text by writing ="007" or '007."""
    text = " ".join(unicodedata.normalize("NFC", cell).split())
    return re.sub(r"""\A(?:="([0-9]+)"|'([0-9]+))\Z""", r"\1\2", text)

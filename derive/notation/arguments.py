"""Cutting the inside of a call into arguments, where a comma may also be a decimal comma."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from derive.errors import DeriveError
from derive.notation.characters import quoted
from derive.notation.numbers import decimal_mark

_NUMERAL = re.compile(r"(?<![\w.])(?<![0-9][eE][-+])[0-9.]+(?:,[0-9][0-9.]*)+")
_MOST_DOUBTFUL_COMMAS = 8


def outside_brackets(text: str, start: int = 0) -> Iterator[int]:
    """The places from `start` on that no bracket encloses. A bracket that closes an earlier one is among them."""
    depth = 0
    for index in range(start, len(text)):
        if text[index] in "([{":
            depth += 1
        elif depth == 0:
            yield index
        elif text[index] in ")]}":
            depth -= 1


def split_arguments(function: str, inside: str, counts: Collection[int]) -> list[str]:
    """A comma between digits is part of a number, unless the function then has none of its `counts` of arguments."""
    if not inside.strip():
        return []
    marks = [index for index in outside_brackets(inside) if inside[index] in ",;"]
    numerals = [found.span() for found in _NUMERAL.finditer(inside) if any(m in range(*found.span()) for m in marks)]
    doubtful = [mark for mark in marks if any(start < mark < end for start, end in numerals)]
    certain = [mark for mark in marks if mark not in doubtful]

    def leaves_numbers(cuts: tuple[int, ...]) -> bool:
        return all(decimal_mark(piece) for start, end in numerals for piece in _cut(inside, cuts, start, end))

    sizes = range(len(doubtful) + 1) if len(doubtful) <= _MOST_DOUBTFUL_COMMAS else range(1)
    readings = [cuts for size in sizes for cuts in combinations(doubtful, size) if leaves_numbers(cuts)] or [()]
    fitting = [cuts for cuts in readings if len(certain) + len(cuts) + 1 in counts]
    best = fitting or [cuts for cuts in readings if len(cuts) == len(readings[0])]
    if len(best) > 1:
        raise DeriveError(
            f"the commas in {quoted(f'{function}({inside})')} could be decimal commas or could separate arguments",
            "Put a space after a comma that separates arguments, and use a decimal point here.",
        )
    return _cut(inside, [*certain, *best[0]], 0, len(inside))


def _cut(text: str, cuts: Collection[int], start: int, end: int) -> list[str]:
    edges = [start - 1, *sorted(cut for cut in cuts if start <= cut < end), end]
    return [text[left + 1 : right].strip() for left, right in pairwise(edges)]

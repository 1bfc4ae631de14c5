"""Breaking a long equation into lines.

A printer leaves marks, which are control characters, wherever a line may end and round whatever is in brackets.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

PLACE, RELATION, TERM, QUOTIENT, FACTOR = _BREAKS = ("\x01", "\x02", "\x03", "\x04", "\x05")
"""From the best place for a break to the worst. Any break outside a bracket is better than one inside it."""
OPEN, CLOSE = "\x06", "\x07"
_MARK = re.compile("([\x01-\x07])")


def unmarked(marked: str) -> str:
    return _MARK.sub("", marked)


def nesting(marked: str) -> int:
    """How deep its brackets go."""
    depth = deepest = 0
    for mark in _MARK.findall(marked):
        depth += (mark == OPEN) - (mark == CLOSE)
        deepest = max(deepest, depth)
    return deepest


@dataclass(frozen=True, slots=True)
class Row:
    """One line. The `left` of every row ends, and its `right` starts, in one column."""

    left: str
    right: str


@dataclass(frozen=True, slots=True)
class _Run:
    """What lies between two possible breaks, with the depth and the kind of the first."""

    depth: int
    mark: str
    text: str


@dataclass(frozen=True, slots=True)
class Breaker:
    measure: Callable[[str], float]
    implies: str
    times: str
    """What starts a line that goes on with a product."""
    indent: str

    def rows(self, statements: Sequence[str], width: float) -> list[Row]:
        """Marked statements, each following from the one before, in the fewest lines."""
        whole = unmarked(self.implies.join(statements))
        if self.measure(whole) <= width:
            return [Row("", whole)]
        led = [statements[0], *(self.implies.lstrip() + statement for statement in statements[1:])]
        hanging = [Row("", line) for statement in led for line in self._wrapped(statement, width, hang=True)]
        halves = [statement.partition(RELATION) for statement in led]
        column = max(self.measure(unmarked(left)) for left, _, _ in halves)
        if column > width / 2:
            return hanging
        aligned = [
            Row("" if index else unmarked(left), line)
            for left, _, right in halves
            for index, line in enumerate(self._wrapped(right, width - column - self.measure(" "), hang=False))
        ]
        return min(aligned, hanging, key=lambda rows: (len(rows), self._splits_bracket(rows, rows is hanging)))

    def _splits_bracket(self, rows: list[Row], hang: bool) -> bool:
        return any(row.right.startswith(self.indent * (2 + hang)) for row in rows)

    def lines(self, statements: Sequence[str], width: float) -> list[str]:
        """The rows, set out with spaces."""
        rows = self.rows(statements, width)
        column = max(self.measure(row.left) for row in rows)
        if not column:
            return [row.right for row in rows]
        return [f"{' ' * int(column - self.measure(row.left))}{row.left} {row.right}".rstrip() for row in rows]

    def _wrapped(self, marked: str, width: float, *, hang: bool) -> list[str]:
        def written(line: list[_Run]) -> str:
            first = line[0]
            steps = bool(first.mark) * (hang + (first.mark != RELATION) + min(first.depth, 3))
            text = "".join(run.text for run in line).strip()
            if first.mark == FACTOR and not text.startswith(self.times.strip()):
                text = self.times + text.removeprefix(r"\,")
            return self.indent * steps + text

        return list(map(written, _wrap(_runs(marked), lambda line: self.measure(written(line)) <= width)))


def _runs(marked: str) -> list[_Run]:
    first, *rest = _MARK.split(marked)
    runs, depth = [_Run(0, "", first)], 0
    for mark, text in zip(rest[::2], rest[1::2], strict=True):
        depth += (mark == OPEN) - (mark == CLOSE)
        if mark in _BREAKS:
            runs.append(_Run(depth, mark, text))
        else:
            runs[-1] = _Run(runs[-1].depth, runs[-1].mark, runs[-1].text + text)
    return runs


def _wrap(runs: list[_Run], fits: Callable[[list[_Run]], bool]) -> list[list[_Run]]:
    """Break at the best kind of place only, and go on to a worse kind inside each piece that is still too long."""
    if len(runs) == 1 or fits(runs):
        return [runs]
    best = min((run.depth, run.mark) for run in runs[1:])
    starts = [index for index, run in enumerate(runs) if index == 0 or (run.depth, run.mark) == best]
    lines: list[list[_Run]] = []
    broken = False
    for start, end in pairwise([*starts, len(runs)]):
        piece = _wrap(runs[start:end], fits)
        apart = best[1] == RELATION and (broken or (len(piece) > 1 and start != starts[1]))
        broken = len(piece) > 1
        if lines and not apart and fits(lines[-1] + piece[0]):
            lines[-1] += piece.pop(0)
        lines += piece
    return lines

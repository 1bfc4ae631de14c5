"""Laying a circuit out with no wire crossing another.

Each node is an upright wire in a column of its own, and each branch lies along a row. Series, parallel and bridge
circuits all take this form. Ordering the nodes by temperature finds it even where following the branches does not.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

Pair = tuple[int, int]
_MOST_ROWS = 6
_MOST_TRIALS = 4000


def wire(
    pairs: Sequence[Pair], preferred: Sequence[int], by_temperature: Sequence[int]
) -> tuple[list[int], list[int]] | None:
    """The nodes from left to right, and the row of each branch. Among equals, the first `preferred` node leads."""
    orders = [*(list(_followed(pairs, start, preferred)) for start in preferred), list(by_temperature)]
    spans = [[_span(pair, order) for pair in pairs] for order in orders]
    ranked = sorted(zip(orders, spans, strict=True), key=lambda each: sum(right - left for left, right in each[1]))
    for most in range(1, _MOST_ROWS + 1):
        for order, own in ranked:
            if rows := _rows(own, most):
                return order, rows
    return None


def _span(pair: Pair, order: list[int]) -> Pair:
    left, right = sorted(map(order.index, pair))
    return left, right


def _followed(pairs: Sequence[Pair], start: int, nodes: Sequence[int]) -> Iterator[int]:
    """Depth first, taking dead ends before the way on."""
    neighbours = {node: {a + b - node for a, b in pairs if node in (a, b)} for node in nodes}
    pending, seen = [*reversed(nodes), start], set()
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            yield node
            pending += sorted(neighbours[node], key=lambda other: (len(neighbours[other]), other), reverse=True)


def _rows(spans: Sequence[Pair], most: int) -> list[int] | None:
    order = sorted(range(len(spans)), key=lambda index: spans[index])
    rows: dict[int, int] = {}
    trials = iter(range(_MOST_TRIALS))

    def place(done: int) -> bool:
        if done == len(order):
            return True
        for row in range(most):
            if next(trials, None) is None:
                return False
            rows[order[done]] = row
            if _is_clear([(spans[index], rows[index]) for index in order[: done + 1]]) and place(done + 1):
                return True
        return False

    return [rows[index] for index in range(len(spans))] if place(0) else None


def _is_clear(placed: Sequence[tuple[Pair, int]]) -> bool:
    (left, right), row = placed[-1]
    if any(other == row and start < right and left < end for (start, end), other in placed[:-1]):
        return False
    for node in range(left, right + 1):
        own = [each for span, each in placed if node in span]
        if own and any(start < node < end and min(own) <= each <= max(own) for (start, end), each in placed):
            return False
    return True

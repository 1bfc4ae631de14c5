"""Smooth functions at many places, from their values at a few: Chebyshev interpolation that knows its own error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import mul

_WIDE = 30
"""Values of one sign that differ by this factor are interpolated in their logarithm."""


def nodes(start: float, end: float, degree: int) -> list[float]:
    """From start to end. Those of twice the degree include them."""
    shares = [(1 - math.cos(math.pi * n / degree)) / 2 for n in range(degree + 1)]
    if _is_wide([start, end], 2):
        return [start * (end / start) ** share for share in shares]
    return [start + (end - start) * share for share in shares]


def angles(start: float, end: float, places: Sequence[float]) -> list[float]:
    """Where places lie, on the scale on which the nodes are evenly spread from 0 to π."""
    if _is_wide([start, end], 2):
        shares = [math.log(place / start) / math.log(end / start) for place in places]
    else:
        shares = [(place - start) / (end - start) for place in places]
    return [math.acos(1 - 2 * share) for share in shares]


def cosines(angles: Sequence[float], degree: int) -> list[list[float]]:
    return [[math.cos(n * angle) for n in range(degree + 1)] for angle in angles]


def interpolated(values: Sequence[float], rows: Sequence[Sequence[float]]) -> list[tuple[float, float]]:
    """From the values at the nodes, the value and its likely error for each row of `cosines`."""
    if min(values) == max(values):
        return [(values[0], 0.0)] * len(rows)
    if _is_wide(values, _WIDE):
        logs = _summed([math.log(value / values[0]) for value in values], rows)
        return [(value := values[0] * math.exp(min(log, 700)), abs(value) * (error + 1e-15)) for log, error in logs]
    return _summed(values, rows)


def _summed(values: Sequence[float], rows: Sequence[Sequence[float]]) -> list[tuple[float, float]]:
    degree = len(values) - 1
    weighted = [value / (1 + (n in (0, degree))) for n, value in enumerate(values)]
    coefficients = [
        math.fsum(value * math.cos(math.pi * (n * k % (2 * degree)) / degree) for n, value in enumerate(weighted))
        * (2 - (k in (0, degree)))
        / degree
        for k in range(degree + 1)
    ]
    error = 2 * sum(map(abs, coefficients[-3:])) + 2e-15 * max(map(abs, values))
    return [(sum(map(mul, coefficients, row)), error) for row in rows]


def _is_wide(values: Sequence[float], factor: float) -> bool:
    sizes = [abs(value) for value in values]
    return (min(values) > 0 or max(values) < 0) and max(sizes) > factor * min(sizes)

"""Points on a curve, close together only where it bends."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from derive.figures.data import Point

Function = Callable[[float], float]
_FIRST_STEPS = 12
_HALVINGS = 7
_SAG = 1e-3
"""How far a chord may lie from the curve, as a share of the curve's height."""
_SETTLED = 0.04


def trace(function: Function, start: float, end: float) -> list[Point]:
    places = [start + (end - start) * step / _FIRST_STEPS for step in range(_FIRST_STEPS)]
    coarse = [(place, function(place)) for place in (*places, end)]
    heights = [height for _, height in coarse]
    allowed = max(_SAG * (max(heights) - min(heights)), 1e-9 * max(map(abs, heights)), 1e-12)

    def after(first: Point, last: Point, halvings: int) -> Iterator[Point]:
        place = (first[0] + last[0]) / 2
        middle = place, function(place)
        if halvings and abs(middle[1] - (first[1] + last[1]) / 2) > allowed:
            yield from (*after(first, middle, halvings - 1), *after(middle, last, halvings - 1))
        else:
            yield from (middle, last)

    return [coarse[0], *(point for pair in pairwise(coarse) for point in after(*pair, _HALVINGS))]


def summit(function: Function, points: Sequence[Point]) -> Point:
    """The highest point, found between the neighbours of the highest of these."""
    index = max(range(len(points)), key=lambda each: points[each][1])
    best, low, high = points[index], points[max(index - 1, 0)][0], points[min(index + 1, len(points) - 1)][0]
    for _ in range(14):
        sides = ((low + best[0]) / 2, (best[0] + high) / 2)
        best = max(best, *((place, function(place)) for place in sides if place != best[0]), key=lambda point: point[1])
        step = (high - low) / 4
        low, high = max(low, best[0] - step), min(high, best[0] + step)
    return best


def reach(functions: Sequence[Function]) -> float:
    """How far their argument must go, in metres or seconds, for all of them to have nearly settled."""
    distances = [10 ** (power / 2) for power in range(-16, 19)]
    ends = [function(distances[-1]) for function in functions]

    def unsettled(distance: float) -> float:
        return max(abs(function(distance) - end) for function, end in zip(functions, ends, strict=True))

    left = list(map(unsettled, distances))
    if not max(left) or left[-2] > _SETTLED * max(left):
        raise ArithmeticError("it never settles")
    last = max(distance for distance, gap in zip(distances, left, strict=True) if gap > _SETTLED * max(left))
    finer = (last * 10 ** (step / 12) for step in range(1, 7))
    return 1.2 * next((distance for distance in finer if unsettled(distance) <= _SETTLED * max(left)), last * 10**0.5)


def round_number(value: float) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(value))
    return min((decade * step for step in (1, 2, 5, 10)), key=lambda each: abs(math.log(each / value)))

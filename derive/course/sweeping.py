"""The answers over one given. The ends are solved in full, and a stretch that is in doubt is halved."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from functools import partial
from itertools import pairwise

from derive.answers.solution import ONE_AT_A_TIME
from derive.course.amounts import Amount, amount_of, to_digits
from derive.course.points import Job, Peak, Point, Span, fill_span, find_extreme, solve_point
from derive.course.results import columns_of
from derive.course.running import Runner
from derive.errors import DeriveError, Origin
from derive.problem.values import ValueReader

MOST_POINTS = 100_000
_SHORTEST_SPAN = 4
_SAMPLED = 12
_EXAMPLE = 'Write NAME=FROM..TO, in quotes if it has spaces: "L=10 mm..50 mm".'


@dataclass(frozen=True, slots=True)
class Extreme:
    answer: str
    is_maximum: bool
    point: Point


def read_range(text: str) -> tuple[str, Amount, Amount]:
    """One unit after the range serves both of its ends."""
    name, _, rest = (piece.strip() for piece in text.partition("="))
    ends, origin, reader = re.split(r"\.{2,3}|…", rest), Origin(text), ValueReader()
    if not name or len(ends) != 2 or not all(map(str.strip, ends)):
        raise DeriveError(f"{text!r} is not a range", _EXAMPLE)
    reader.name(name, origin)
    start, end = (amount_of(reader.node(each.strip(), origin)) for each in ends)
    if start is None or end is None:
        raise DeriveError("each end must be a finite number with its unit", _EXAMPLE, origin)
    if reader.comma_notices():
        raise DeriveError("a comma here could mark decimals or thousands", "Write a point, or no comma.", origin)
    start = start if start.unit.factors else Amount(start.number, end.unit)
    if start.unit.dimension != end.unit.dimension:
        raise DeriveError(f"{start.text} and {end.text} do not measure the same thing", _EXAMPLE, origin)
    if start.si == end.si:
        raise DeriveError("the range starts where it ends", "For one value, use derive solve --set.", origin)
    return name, start, Amount(end.in_unit(start.unit), start.unit)


def grid(start: Fraction, end: Fraction, count: int, log: bool) -> list[Fraction]:
    """Rounded to the ten digits that a table shows, so that each row can be solved again."""
    if type(count) is not int or not 2 <= count <= MOST_POINTS:
        raise DeriveError(f"a sweep cannot have {count!r} points", f"Choose from 2 to {MOST_POINTS:,}.")
    if not log:
        numbers = [start + (end - start) * n / (count - 1) for n in range(count)]
    elif min(start, end) <= 0:
        raise DeriveError("a log scale cannot reach zero or below", "Start above zero, or use a linear scale.")
    else:
        exact = Context(prec=25)
        step = exact.power(to_digits(end / start, 25), exact.divide(1, count - 1))
        numbers = [start * Fraction(exact.power(step, n)) for n in range(count)]
    if len(rounded := list(dict.fromkeys(Fraction(to_digits(number, 10)) for number in numbers))) < count:
        raise DeriveError(f"the range is too narrow for {count} points", "Widen it, or ask for fewer.")
    return rounded


def sweep(job: Job, numbers: Sequence[Fraction], runner: Runner) -> tuple[list[Point], list[Extreme]]:
    with ONE_AT_A_TIME:
        _check_readable(job, numbers)
    points = _points(job, numbers, runner)
    if all(point.refusal for point in points):
        first = f"At {Amount(numbers[0], job.unit).text}, {points[0].refusal}."
        raise DeriveError(f"no value of {job.name} in this range has a solution", first)
    if not any(point.entries for point in points):
        raise DeriveError("the problem has no answers to tabulate", "Ask for some in [find].")
    extremes = []
    for peak, point in runner.each(partial(find_extreme, job), _peaks(points)):
        if point.number not in peak.bracket and _is_turning_point(peak, point, points):
            extremes.append(Extreme(peak.answer, peak.sign > 0, point))
    return points, extremes


def _check_readable(job: Job, numbers: Sequence[Fraction]) -> None:
    """A wrong name or unit is wrong at every point. A layer of no thickness, say, is wrong only at its own."""
    refusals = []
    for number in numbers[:: -math.ceil(len(numbers) / _SAMPLED)]:
        try:
            job.problem(number)
        except DeriveError as error:
            refusals.append(error)
        else:
            return
    if refusals[0].origin and refusals[0].origin.key == f"--set {job.name}":
        refusals[0].origin = Origin(f"the range of {job.name}")
    raise refusals[0]


def _points(job: Job, numbers: Sequence[Fraction], runner: Runner) -> list[Point]:
    done: dict[Fraction, Point] = {}
    whole, stretches = [numbers[-1], numbers[0]], [numbers]
    while whole:
        for number, point in runner.each(partial(solve_point, job), whole):
            done[number] = point
            runner.progress(len(done), len(numbers))
        spans = {tuple(each[1:-1]): each for each in stretches}
        whole, stretches, hopeful = [], [], []
        for between, each in spans.items():
            if len(between) >= _SHORTEST_SPAN and done[each[0]].is_like(done[each[-1]]):
                hopeful.append(Span(done[each[0]], done[each[-1]], between))
        for span, found in runner.each(partial(fill_span, job), hopeful):
            if found is not None:
                del spans[span.between]
                for number, answers in zip(span.between, found, strict=True):
                    if answers is None:
                        whole.append(number)
                    else:
                        done[number] = span.first.moved(number, answers)
                runner.progress(len(done), len(numbers))
        for each in (each for between, each in spans.items() if between):
            whole.append(each[middle := len(each) // 2])
            stretches += [each[: middle + 1], each[middle:]]
    return [done[number] for number in numbers]


def _heights(points: Sequence[Point], answer: str, sign: int) -> dict[int, float]:
    entries = ((index, point.entries.get(answer)) for index, point in enumerate(points))
    return {index: sign * entry.si for index, entry in entries if entry and entry.si is not None}


def _peaks(points: Sequence[Point]) -> Iterator[Peak]:
    """The highest and the lowest point of each answer, unless it is on a level stretch or stands alone."""
    for answer in columns_of(point.entries for point in points):
        for sign in (1, -1):
            if heights := _heights(points, answer, sign):
                best = max(heights, key=heights.__getitem__)
                around = [index if index in heights else best for index in (best - 1, best + 1)]
                level = [n for n, height in heights.items() if heights[best] - height <= 1e-11 * abs(height)]
                if around[0] != around[1] and len(level) <= 2 and len(level) < len(heights):
                    yield Peak(answer, sign, points[best], (points[around[0]].number, points[around[1]].number))


def _is_turning_point(peak: Peak, found: Point, points: Sequence[Point]) -> bool:
    """Not a pole, near which the answer is far beyond anything in the table."""
    heights, own = _heights(points, peak.answer, peak.sign).values(), _heights([found], peak.answer, peak.sign)
    steepest = max(abs(after - before) for before, after in pairwise(heights))
    return bool(own) and -1e-9 * abs(own[0]) - 1e-4 * steepest <= own[0] - max(heights) <= 100 * steepest

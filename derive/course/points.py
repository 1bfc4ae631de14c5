"""The work on the points of a sweep, which any process can do from the problem's text alone."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache

from derive.answers.again import Derived, Numbers
from derive.answers.solution import ONE_AT_A_TIME
from derive.course import curves
from derive.course.amounts import Amount, to_digits
from derive.course.results import Entry, entries_of
from derive.errors import DeriveError
from derive.notation.dimension import Unit
from derive.notation.names import standard_name
from derive.notation.tree import Name
from derive.problem.model import Notice, Problem
from derive.problem.reader import read_problem

_DEGREES = (16, 32, 64)
_ACCURACY = 1e-12
_AGREEMENT = 1e-11
_FEW = 24
"""So many points cost no more one by one than by interpolation."""
_GOLDEN = (3 - math.sqrt(5)) / 2

Answers = dict[str, float]


@dataclass(frozen=True, slots=True)
class Job:
    text: str
    name: str
    unit: Unit
    settings: tuple[tuple[str, str], ...] = ()
    method: str | None = None

    def problem(self, number: Fraction) -> Problem:
        overrides = {**dict(self.settings), self.name: Amount(number, self.unit).text}
        return read_problem(self.text, overrides=overrides, method=self.method)


@dataclass(frozen=True, slots=True)
class Point:
    number: Fraction
    entries: Mapping[str, Entry] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    refusal: str | None = None

    def is_like(self, other: Point) -> bool:
        def kind(point: Point) -> object:
            entries = {name: (each.unit, each.formula, each.si is None) for name, each in point.entries.items()}
            return entries, [notice.code for notice in point.notices]

        return self.refusal is None and other.refusal is None and kind(self) == kind(other)

    def moved(self, number: Fraction, answers: Answers) -> Point:
        entries = {name: replace(each, si=answers.get(name)) for name, each in self.entries.items()}
        return Point(number, entries, self.notices)


@dataclass(frozen=True, slots=True)
class Span:
    """Two points that were solved in full and are alike, and the numbers between them."""

    first: Point
    last: Point
    between: tuple[Fraction, ...]


@dataclass(frozen=True, slots=True)
class Peak:
    """Where an answer may have an extreme: near `best`, and between two numbers."""

    answer: str
    sign: int
    best: Point
    bracket: tuple[Fraction, Fraction]


@lru_cache(maxsize=8)
def _derived(job: Job, number: Fraction) -> Derived:
    return Derived(job.problem(number))


def solve_point(job: Job, number: Fraction) -> Point:
    with ONE_AT_A_TIME:
        try:
            worked = _derived(job, number).worked
        except DeriveError as error:
            return Point(number, refusal=error.cause)
    return Point(number, entries_of(worked), worked.notices)


def fill_span(job: Job, span: Span) -> list[Answers | None] | None:
    """From the first point's derivation, provided that it also gives the last point's answers. None where in doubt."""
    with ONE_AT_A_TIME:
        derived = _derived(job, span.first.number)
        name = standard_name(job.name)
        if not derived.has_unknowns and not _agrees(_floats(derived.at({name: span.last.number})), span.last):
            return None
        # Only a smooth curve from end to end shows that an unknown has kept to one root.
        if len(span.between) > _FEW or derived.has_unknowns:
            found = _by_curves(derived, name, span)
        else:
            found = [_floats(derived.at({name: number})) for number in span.between]
        if found and derived.has_unknowns:  # another root may come first in the middle, and at neither end
            middle = solve_point(job, span.between[index := len(found) // 2])
            if not (middle.is_like(span.first) and _agrees(found[index], middle)):
                return None
        special = _special_numbers(derived, name)
        return found and [None if float(x) in special else each for x, each in zip(span.between, found, strict=True)]


def find_extreme(job: Job, peak: Peak) -> Point:
    """By golden sections. The point that they close in on is solved in full."""
    with ONE_AT_A_TIME:
        derived, name = _derived(job, peak.best.number), standard_name(job.name)

        def height(place: float) -> float:
            number = Fraction(to_digits(Fraction(place), 15))
            if numbers := derived.at({name: number}):
                return peak.sign * float(numbers.answers[peak.answer])
            entry = solve_point(job, number).entries.get(peak.answer)
            return -math.inf if entry is None or entry.si is None else peak.sign * entry.si

        low, high = sorted(map(float, peak.bracket))
        best, top = float(peak.best.number), peak.sign * (peak.best.entries[peak.answer].si or 0)
        if best in (low, high):  # an end is no extreme unless the answer still rises inward
            best += (low + high - 2 * best) * 1e-4
            if (inward := height(best)) <= top + _AGREEMENT * abs(top):
                return peak.best
            top = inward
        least = 1e-9 * (high - low)
        while high - low > max(least, 2e-7 * abs(best)):
            trial = best + _GOLDEN * ((high if high - best > best - low else low) - best)
            if (there := height(trial)) > top:
                (best, trial), top = (trial, best), there
            low, high = (trial, high) if trial < best else (low, trial)
        return solve_point(job, Fraction(to_digits(Fraction(best if abs(best) > 1e3 * least else 0), 6)))


def _special_numbers(derived: Derived, name: str) -> set[float]:
    """Zero, and where the given would equal another: there the derivation itself may change."""
    problem, values = derived.worked.problem, derived.worked.scenes[0].values
    given, dimension = problem.givens.get(name), problem.dimensions.get(name)
    unit = getattr(given and given.value, "unit", None)
    others = (values.real(Name(each)) for each in problem.givens if problem.dimensions.get(each) == dimension)
    numbers = (Entry(float(value), None).in_unit(unit) for value in others if value is not None)
    return {0.0, *(float(f"{number:.12g}") for number in numbers)}


def _floats(numbers: Numbers | None) -> Answers | None:
    return None if numbers is None else {name: float(value) for name, value in numbers.answers.items()}


def _agrees(found: Answers | None, point: Point) -> bool:
    wanted = {name: each.si for name, each in point.entries.items() if each.si is not None}
    return found is not None and all(math.isclose(found[n], si, rel_tol=_AGREEMENT) for n, si in wanted.items())


def _by_curves(derived: Derived, name: str, span: Span) -> list[Answers | None] | None:
    start, end = float(span.first.number), float(span.last.number)
    angles = curves.angles(start, end, [float(number) for number in span.between])
    known: list[Numbers] = []
    for degree in _DEGREES:
        places = [span.first.number, *map(Fraction, curves.nodes(start, end, degree)[1:-1]), span.last.number]
        before, known = known, []
        for index, place in enumerate(places):
            is_old = before and index % 2 == 0
            numbers = before[index // 2] if is_old else derived.at({name: place}, known[-1].answers if known else None)
            if numbers is None:
                return None
            known.append(numbers)
        if not _agrees(_floats(known[-1]), span.last):
            return None
        estimates = _estimates(known, curves.cosines(angles, degree), span.first)
        if sum(not is_sure for _, is_sure in estimates) <= min(degree, len(estimates) // 4):
            return [
                answers if is_sure else _floats(derived.at({name: number}, answers))
                for number, (answers, is_sure) in zip(span.between, estimates, strict=True)
            ]
    return None


def _estimates(known: Sequence[Numbers], rows: Sequence[Sequence[float]], like: Point) -> list[tuple[Answers, bool]]:
    """The answers for each row, and whether they are accurate, in their own units, and surely within every rule."""
    estimates: list[Answers] = [{} for _ in rows]
    sure = [True] * len(rows)
    for name in known[0].answers:
        unit = like.entries[name].unit
        zero = float(unit.offset) if unit else 0.0
        shown = [float(each.answers[name] - zero) for each in known]
        for index, (value, error) in enumerate(curves.interpolated(shown, rows)):
            estimates[index][name] = value + zero
            sure[index] &= error <= _ACCURACY * abs(value)
    for margins in dict.fromkeys(zip(*(map(float, each.margins) for each in known), strict=True)):
        for index, (value, error) in enumerate(curves.interpolated(margins, rows)):
            sure[index] &= value > 100 * error
    return list(zip(estimates, sure, strict=True))

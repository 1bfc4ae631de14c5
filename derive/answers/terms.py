"""An infinite series as a sheet works it: its first eigenvalues and coefficients, its terms, and how many it takes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, zip_longest

from derive.answers.arithmetic import is_arithmetic, with_numbers
from derive.notation.dimension import DIMENSIONLESS, Unit
from derive.notation.evaluate import real
from derive.notation.functions import Real, mp
from derive.notation.tree import ZERO, At, Name, Node, Series, equation, integer, names_in, rewrite, total
from derive.numeric.series import infinite_series_in
from derive.steps.derivation import Derivation
from derive.steps.display import in_unit, rounded
from derive.steps.proof import Claim
from derive.steps.step import Prose, Rule, listed, say

_NUDGE = Name("nudge of a sum")
_LISTED = 4
_SPARE_DIGITS = 9
_ROUNDING_DECADES = 13
_COUNTS = {1: "One term is", 2: "Two terms are", 3: "Three terms are", 4: "Four terms are"}


def is_summed(formula: Node) -> bool:
    """Whether it is arithmetic on infinite series."""
    series = infinite_series_in(formula)
    return bool(series) and is_arithmetic(rewrite(formula, lambda part: ZERO if part in series else None))


def parameters_of(sheet: Derivation, formula: Node) -> list[str]:
    """The names that a formula with a series needs numbers for. In place of an eigenvalue stands what fixes it."""
    indices, values = {series.variable for series in infinite_series_in(formula)}, sheet.values
    found = []
    for name in names_in(formula):
        needed = values.needs(Name(name))
        hidden = sorted(
            each for each in needed if each in sheet.sources and indices.isdisjoint(values.needs(Name(each)))
        )
        found += [name] if indices.isdisjoint(needed) else hidden
    return list(dict.fromkeys(found))


def list_first_values(sheet: Derivation, series: Series) -> None:
    """Of the names that change with the index, unless the reader has just these already."""
    values, index, display = sheet.values, series.variable, sheet.display
    rows, claims = [], []
    indexed = [name for name in names_in(series.of) if name != index and index in values.needs(Name(name))]
    for name in sorted(indexed, key=lambda name: sheet.symbols.order(sheet.sympy(Name(name)))):
        found = [values.term(Name(name), index, n) for n in range(1, _LISTED + 1)]
        if sheet.printed.get(name) == found:
            continue
        sheet.printed[name], largest = found, max(map(abs, found))
        unit = display.working_unit(sheet.symbols.dimensions.get(name, DIMENSIONLESS))
        shown = [display.quantity(value if abs(value) > 1e-13 * largest else mp.zero, unit) for value in found]
        stem = name.removesuffix(f"_{index}")
        rows.append(
            listed(
                [
                    (equation(Name(sheet.fields.get(f"{stem}{n}", f"{stem}{n}")), value),)
                    for n, value in enumerate(shown, 1)
                ]
            )
        )
        for n, value in enumerate(shown, 1):
            exact = equation(At(Name(name), index, integer(n)), value)
            claims.append(
                Claim(exact, pinned=True, tolerance=10.0 ** (1 - display.digits), scale=rounded(largest / 10**9, 1))
            )
    if rows:
        sheet.add(
            Rule.EVALUATE, say("The first terms have " + "; and ".join(["{}"] * len(rows)) + ".", *rows), claims=claims
        )


def terms_needed(sheet: Derivation, formula: Node, value: Real, unit: Unit) -> int:
    """The fewest with which the digits that are printed hold, and go on holding."""
    values, number = sheet.values, in_unit(value, unit)
    last_place = mp.mpf(10) ** (_decade(number) + 1 - sheet.display.digits)
    place = mp.frac(number / last_place + 0.5)
    # A value that lies on the very edge between two roundings would otherwise take every term.
    below, above = (float(max(room, 0.01) * last_place * real(unit.scale)) for room in (place, 1 - place))
    columns = []
    for series in infinite_series_in(formula):
        found = values.summed(series)
        nudge = mp.mpf(10) ** -12 * (abs(found.value) or 1)
        moved = rewrite(formula, dict[Node, Node]({series: series + _NUDGE}).get)
        weight = float((values.where({_NUDGE.name: nudge}).of(moved) - values.of(formula)) / nudge)
        columns.append([weight * float(term) for term in (*found.terms, *found.tail)])
    terms = [sum(row) for row in zip_longest(*columns, fillvalue=0.0)]
    rests = zip(range(len(terms), 0, -1), accumulate(reversed(terms)), strict=True)
    return next((n for n, rest in rests if not -above < rest < below), 1)


def how_many(count: int) -> Prose:
    return say("{} enough for the digits shown.", _COUNTS.get(count, f"{count} terms are"))


def with_terms(sheet: Derivation, formula: Node, value: Real, point: bool, count: int) -> Node | None:
    """The line of arithmetic, with each series as its terms; or as its sum, if they are many."""
    for digits in range(sheet.display.digits, sheet.display.digits + _SPARE_DIGITS):
        sums: Mapping[Node, Node] = {
            each: _written_out(sheet, each, count, digits) for each in infinite_series_in(formula)
        }
        if line := with_numbers(sheet, rewrite(formula, sums.get), value, point, sheet.display.digits):
            return line
    return None


def _written_out(sheet: Derivation, series: Series, count: int, digits: int) -> Node:
    found = sheet.values.summed(series)
    unit = replace(sheet.display.working_unit(sheet.dimension_of(series.of) or DIMENSIONLESS), difference=True)
    terms = (
        found.terms[:count] if count <= _LISTED else [found.value if abs(found.value) > 1000 * found.error else mp.zero]
    )
    largest = max(_decade(in_unit(term, unit)) for term in terms if term) if any(terms) else 0
    written = []
    for term in terms:  # each to the same decimal place
        if term and (fall := largest - _decade(in_unit(term, unit))) < _ROUNDING_DECADES:
            size = sheet.display.quantity(abs(term), unit, max(digits - fall, 1))
            written.append(size if term > 0 else -size)
    return total(written)


def _decade(number: Real) -> int:
    return int(mp.floor(mp.log10(abs(number)))) if number else 0

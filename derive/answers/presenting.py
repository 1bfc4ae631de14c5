"""An answer as the sheet gives it: formula, values with units, result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from derive.algebra.isolate import isolate
from derive.algebra.symbols import Role
from derive.answers.arithmetic import equation_with_numbers, in_kelvin_first, is_arithmetic, to_its_digits, with_numbers
from derive.answers.implicit import are_tied, opened_for, roots_that_follow
from derive.answers.resolving import without_zeros
from derive.answers.scenario import CLEAR_OF_ERROR, Scenario
from derive.answers.solution import Answer
from derive.answers.terms import how_many, is_summed, list_first_values, parameters_of, terms_needed, with_terms
from derive.answers.valuing import value_of, without_cancelled_names
from derive.notation.dimension import DIMENSIONLESS, TEMPERATURE, Unit
from derive.notation.functions import Real
from derive.notation.tree import (
    ZERO,
    Equation,
    Name,
    Node,
    equation,
    names_in,
    size,
    terms_of,
)
from derive.notation.units import as_difference
from derive.numeric.series import infinite_series_in
from derive.steps.display import in_unit, rounded
from derive.steps.proof import Claim
from derive.steps.step import Detail, Prose, Rule, say

_LONGEST_ARITHMETIC = 60
_LONGEST_BALANCE = 30


class Presenter:
    def __init__(self, scenario: Scenario, listed: set[str], answer_first: Callable[[str], bool]) -> None:
        """`listed` are the names whose values the reader has already been given.

        `answer_first` is offered each name that is needed on the way, and says whether it is a question now answered.
        """
        self._scenario, self._sheet = scenario, scenario.sheet
        self.shown, self._answer_first = listed, answer_first
        self.solved: set[str] = set()
        """The unknowns whose values the reader has been given."""

    def is_point(self, name: str) -> bool:
        return self._sheet.symbols.roles.get(name) is Role.TEMPERATURE

    def unit_of(self, name: str, asked: Unit | None) -> Unit | None:
        dimension = self._sheet.symbols.dimensions.get(name)
        if asked:
            is_difference = asked.offset and not self.is_point(name)
            return replace(as_difference(asked), written="") if is_difference else asked
        return self._sheet.display.unit(dimension, self.is_point(name)) if dimension else None

    def quantity(self, value: Real, unit: Unit | None) -> Node:
        return self._sheet.display.quantity(value, unit or Unit((), DIMENSIONLESS))

    def answer(
        self,
        name: str,
        formula: Node,
        prose: Prose,
        unit: Unit | None,
        symbol: Node | None = None,
        rule: Rule = Rule.ANSWER,
    ) -> Answer:
        """The name must already mean the formula, or have its value."""
        sheet, label = self._sheet, Name(name)
        self.shown.add(name)
        value = value_of(name, formula, self._scenario)
        if value is not None and not self._scenario.has_number(formula):
            formula = without_cancelled_names(formula, self._scenario)
        exact = [label, *([symbol] if symbol and sheet.detail is not Detail.BRIEF else []), formula]
        claims = [Claim(equation(*exact), pinned=True, tolerance=max(sheet.tolerance, 1e-14))]
        closed = sheet.values.is_closed(formula)
        if value is None or unit is None:
            if name not in sheet.sources or formula != sheet.meanings.get(name):  # else the sheet has this very line
                sheet.add(rule, prose, equation(*exact), claims=claims)
            return Answer(label, formula if closed else None, unit, None, None, None, sheet.part)

        unit = self._fitting(unit, value)
        shown, numbers, count = sheet.display.quantity(value, unit), [], 0
        if is_arithmetic(formula) and self._scenario.has_number(formula):
            for needed in names_in(formula):
                self.evaluate(needed)
            line = with_numbers(sheet, formula, value, self.is_point(name), sheet.display.digits)
            if line and 1 < size(formula) <= _LONGEST_ARITHMETIC and sheet.detail is not Detail.BRIEF:
                numbers = [line, *in_kelvin_first(sheet.display, line, value, unit)]
        elif is_summed(formula) and self._scenario.has_number(formula):
            self._prepare_series(formula)
            count = terms_needed(sheet, formula, value, unit)
            line = with_terms(sheet, formula, value, self.is_point(name), count)
            numbers = [line] if line and value and size(line) > 1 and sheet.detail is not Detail.BRIEF else []
        elif not is_arithmetic(formula) and formula != symbol and size(formula) > _LONGEST_ARITHMETIC:
            exact.pop()
        claims.append(to_its_digits(sheet.display, equation(label, *numbers, shown), value, unit))
        if not value and (error := sheet.values.uncertainty(formula)):  # it is zero only to within that
            claims = [replace(claim, tolerance=1, scale=rounded(CLEAR_OF_ERROR * 2 * error, 3)) for claim in claims]
        elif not value and is_arithmetic(formula):  # or to within the last digits of a root
            scale = rounded(sheet.values.magnitude(formula), 3)
            claims = [replace(claim, tolerance=max(sheet.tolerance, 1e-13), scale=scale) for claim in claims]
        exact = [side for side in exact if side != ZERO]
        sheet.add(rule, prose, equation(*exact, *numbers, shown), claims=claims)
        if count:
            sheet.remark(how_many(count) if value else say("It is zero to within the rounding of the sum."))
        return Answer(
            label, formula if closed else None, unit, float(value), float(in_unit(value, unit)), shown, sheet.part
        )

    def evaluate(self, name: str) -> None:
        """Give the value of a name that a line of arithmetic is about to use, unless the reader has it already."""
        sheet = self._sheet
        if name in self.shown or self._answer_first(name) or not self._scenario.has_number(Name(name)):
            return
        self.shown.add(name)
        meaning, dimension = sheet.values.meaning(name), sheet.symbols.dimensions.get(name)
        unit = sheet.display.working_unit(dimension, self.is_point(name)) if dimension else None
        if self._is_unchanged(name):
            return
        if name in sheet.implicit:
            self.root(name, unit)
        elif isinstance(meaning, Node) and names_in(meaning):
            self.answer(
                name, without_zeros(meaning, self._scenario), say("Put the numbers in."), unit, rule=Rule.EVALUATE
            )

    def _is_unchanged(self, name: str) -> bool:
        """Whether an earlier part has shown this very value."""
        value, printed = self._sheet.values.real(Name(name)), self._sheet.printed
        same, printed[name] = name in printed and printed[name] == value, value
        return same

    def root(self, name: str, unit: Unit | None, rule: Rule = Rule.EVALUATE, lead: Prose = ()) -> Answer:
        """A name that has no formula: its equation with the numbers in, and the root of that."""
        sheet, label = self._sheet, Name(name)
        self.shown.add(name)
        value = value_of(name, label, self._scenario)
        if value is None or unit is None:
            return Answer(label, None, unit, None, None, None, sheet.part)
        unit = self._fitting(unit, value)
        balance = opened_for(sheet, sheet.implicit[name], name)
        if answer := self._by_way_of_root(name, balance, unit, rule, lead):
            return answer
        summed = next((side for side in sheet.implicit[name].sides if is_summed(side)), None)
        if summed and self._scenario.has_number(summed):
            self._prepare_series(summed, apart_from=name)
        unknowns = {name, *(n for n in names_in(balance) if n in sheet.implicit and are_tied(sheet, n, name))}
        statements, claims = [], []
        following = [each for each in roots_that_follow(sheet, name, balance) if each not in unknowns]
        for each in following:
            lead += say("{} changes with it, by {}. ", Name(each), sheet.sources[each])
        if (
            not following
            and all(map(is_arithmetic, balance.sides))
            and sum(map(size, balance.sides)) <= _LONGEST_BALANCE
        ):
            for needed in names_in(balance):
                if needed not in unknowns:
                    self.evaluate(needed)
            if all(self._scenario.has_number(side) for side in balance.sides) and (
                line := equation_with_numbers(sheet, balance, unknowns)
            ):
                statements.append(line[0])
                claims.append(Claim(line[0], pinned=True, tolerance=10.0 ** (1 - sheet.display.digits), scale=line[1]))
        shown = sheet.display.quantity(value, unit)
        absolute = [sheet.display.quantity(value, sheet.display.absolute)] if unit.offset else []
        result = equation(label, *absolute, shown)
        prose = lead + say("With the numbers in, the root of {} is", sheet.sources[name])
        sheet.add(rule, prose, *statements, result, claims=[*claims, to_its_digits(sheet.display, result, value, unit)])
        if summed and self._scenario.has_number(summed):
            self._put_back(summed, name)
        return Answer(label, None, unit, float(value), float(in_unit(value, unit)), shown, sheet.part)

    def _by_way_of_root(self, name: str, balance: Equation, unit: Unit, rule: Rule, lead: Prose) -> Answer | None:
        """Where the unknown acts only through one root: find that first, and its own equation gives the unknown."""
        sheet = self._sheet
        following = roots_that_follow(sheet, name, balance)
        if len(following) != 1 or name in names_in(balance) or not all(map(is_arithmetic, balance.sides)):
            return None
        (between,), own = following, sheet.implicit[following[0]]
        opened = opened_for(sheet, own, name)
        found = isolate(sheet.sympy(opened.sides[0] - opened.sides[-1]), sheet.sympy(Name(name)))
        if found is None or len(found.roots) != 1:
            return None
        source = sheet.sources[between]
        sheet.implicit[between], sheet.sources[between] = balance, sheet.sources[name]
        dimension = sheet.symbols.dimensions.get(between, DIMENSIONLESS)
        lead = say("{} acts only through {}, so find that first. ", Name(name), Name(between))
        if Name(between) not in balance.sides:
            self.root(between, sheet.display.working_unit(dimension, self.is_point(between)), Rule.SOLVE, lead)
        self.shown.add(between)
        sheet.implicit[between], sheet.sources[between] = own, source
        answer = self.answer(name, sheet.tidy(found.roots[0]), say("Then {} gives", source), unit, rule=rule)
        return replace(answer, formula=None)

    def _prepare_series(self, formula: Node, apart_from: str = "") -> None:
        """Give the numbers that the terms need, but for those that wait on an unknown."""
        sheet = self._sheet
        waiting = (sheet.unknowns - self.solved) if apart_from else frozenset()
        for needed in parameters_of(sheet, formula):
            if sheet.values.needs(Name(needed)).isdisjoint(waiting):
                self.evaluate(needed)
        for series in infinite_series_in(formula) if sheet.detail is not Detail.BRIEF else ():
            indexed = (Name(n) for n in names_in(series.of) if series.variable in sheet.values.needs(Name(n)))
            if all(sheet.values.needs(each).isdisjoint(waiting) for each in indexed):
                list_first_values(sheet, series)

    def _put_back(self, side: Node, name: str) -> None:
        """Sum a series at the root that was found for it."""
        sheet, value = self._sheet, self._sheet.values.of(side)
        self.solved.add(name)
        dimension = sheet.dimension_of(side)
        if dimension is None or not sheet.unknowns <= self.solved:
            return
        self._prepare_series(side)
        point = dimension == TEMPERATURE and any(self.is_point(each) for each in names_in(terms_of(side)[0]))
        unit = sheet.display.working_unit(dimension, point)
        count = terms_needed(sheet, side, value, unit)
        if (
            sheet.detail is not Detail.BRIEF
            and in_unit(value, unit)
            and (line := with_terms(sheet, side, value, point, count))
        ):
            result = equation(line, sheet.display.quantity(value, unit))
            prose = say("Put it back into {}.", sheet.sources[name])
            sheet.add(Rule.EVALUATE, prose, result, claims=[to_its_digits(sheet.display, result, value, unit)])
        sheet.remark(how_many(count))

    def _fitting(self, unit: Unit, value: Real) -> Unit:
        """The givens' centimetres suit a thickness, but not the length of a pipe."""
        is_asked_for = bool(unit.written) or unit.dimension not in self._sheet.display.preferred
        fits = is_asked_for or abs(in_unit(value, unit)) < 1000
        return unit if fits else self._sheet.display.working_unit(unit.dimension)

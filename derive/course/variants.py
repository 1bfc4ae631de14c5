"""The work on one combination, which any process can do from the problem's text alone."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from derive.answers.again import Derived
from derive.answers.solution import ONE_AT_A_TIME, Worked
from derive.course.amounts import NO_UNIT
from derive.course.keep import Rule, read_rules, with_answers
from derive.course.results import Entry, entries_of
from derive.course.vary import Choice, Space
from derive.errors import DeriveError
from derive.notation.parser import parse_value
from derive.notation.tree import Name
from derive.numeric.values import Values
from derive.problem.reader import read_problem
from derive.render.formats import EXTENSIONS, Form, Recipe, render_files
from derive.steps.step import Detail

_CLEARLY = 1e-7
_NOWHERE = Path(os.devnull, "sheets")
"""A folder that holds nothing, so that the names of figures do not depend on what a worker's disk holds."""


@dataclass(frozen=True, slots=True)
class Job:
    """What all the variants have in common."""

    text: str
    forms: tuple[Form, ...] = ()
    tolerance: float | None = None
    """Of the answers in a Moodle quiz, as a fraction. None for no quiz."""
    detail: str = "normal"
    digits: int = 4


@dataclass(frozen=True, slots=True)
class Rejection:
    rule: str | None
    """None where it is not physical."""
    cause: str = ""


@dataclass(frozen=True, slots=True)
class Order:
    index: int
    stem: str
    """Of its files."""
    label: str
    """What its title ends with."""


@dataclass(frozen=True, slots=True)
class Variant:
    files: Mapping[str, str | bytes]
    entries: Mapping[str, Entry]
    """The givens that vary, and the answers."""
    warnings: tuple[str, ...]
    quiz: Mapping[str, str]
    """A Moodle question for each answer."""


def screen(job: Job, index: int, *, made_next: bool) -> Rejection | None:
    """`made_next`: if it passes, this very process makes it straight away, so a whole solve is not wasted."""
    with ONE_AT_A_TIME:
        return family_of(job).screen(index, made_next)


def make(job: Job, order: Order) -> Variant | Rejection:
    with ONE_AT_A_TIME:
        return family_of(job).make(order)


@lru_cache(maxsize=2)
def family_of(job: Job) -> Family:
    return Family(job)


class _UndecidedError(Exception):
    pass


class Family:
    def __init__(self, job: Job) -> None:
        self._job, self.space = job, Space(job.text)
        self.rules = sorted(read_rules(self.space), key=lambda rule: rule.needs_solution)
        self._solved = lru_cache(maxsize=1)(self._solve)
        self._units = {name: each.amount and each.amount.unit for name, each in self.space.choices(0).items()}

    def screen(self, index: int, made_next: bool) -> Rejection | None:
        """By the cheapest means that is sure: the givens alone, their numbers in one derivation, or a whole solve."""
        choices = self.space.choices(index)
        if plain := [rule for rule in self.rules if not rule.needs_solution]:
            values = self._givens(choices)
            if values and (broken := next((rule for rule in plain if not rule.holds(values, None)), None)):
                return Rejection(broken.text)
        if len(plain) < len(self.rules) or not made_next:
            with suppress(_UndecidedError):
                return self._by_numbers(choices, made_next)
        solved = self._solved(index)
        return solved if isinstance(solved, Rejection) else None

    def _by_numbers(self, choices: Mapping[str, Choice], made_next: bool) -> Rejection | None:
        """From one derivation. Where a whole solve follows, only a rejection is of use."""
        numbers = {
            n: each.amount.number for n, each in choices.items() if each.amount and each.amount.unit == self._units[n]
        }
        derived = self._derived if len(numbers) == len(choices) else None
        if derived is None or (found := derived.at(numbers, inspect=not made_next)) is None:
            raise _UndecidedError
        values = with_answers(found.values, found.answers, self.space.problem)
        for rule in self.rules:
            _require_numbers(rule, derived.worked, values)
            margin = rule.margin(values, derived.worked.scenes[0].model)
            if margin is None or abs(margin) < _CLEARLY:
                raise _UndecidedError
            if margin < 0:
                if made_next and derived.at(numbers) is None:  # it may be unphysical, which comes first
                    raise _UndecidedError
                return Rejection(rule.text)
        if made_next:
            raise _UndecidedError
        return None

    def make(self, order: Order) -> Variant | Rejection:
        worked, problem = self._solved(order.index), self.space.problem
        if isinstance(worked, Rejection):
            return worked
        title = f"{problem.title} ({order.label})" if problem.title else order.label[:1].upper() + order.label[1:]
        worked, text = (
            replace(worked, problem=replace(worked.problem, title=title)),
            self.space.file(order.index, title),
        )
        recipe = Recipe.of(text, self._job.detail, self._job.digits)
        files: dict[str, str | bytes] = {f"{order.stem}.toml": text}
        for form in self._job.forms:
            for folder, own in (("questions", replace(form, question=True)), ("solutions", form)):
                rendered = render_files(worked, own, recipe, _NOWHERE / (order.stem + EXTENSIONS[form.format][0]))
                files |= {f"{folder}/{path.name}": content for path, content in rendered.items()}
        quiz = {}
        if self._job.tolerance is not None:
            from derive.render.moodle import questions_of

            quiz = questions_of(worked, order.stem, self._job.tolerance)
        entries = self._varied(worked, order.index) | entries_of(worked)
        return Variant(files, entries, tuple(dict.fromkeys(notice.code for notice in worked.notices)), quiz)

    def _varied(self, worked: Worked, index: int) -> dict[str, Entry]:
        entries = {}
        for variable, choice in zip(self.space.variables, self.space.choices(index).values(), strict=True):
            # The reader has settled whether its °C is a temperature or a difference.
            given = worked.problem.givens.get(variable.name)
            unit = getattr(given and given.value, "unit", NO_UNIT)
            name = variable.written + " (given)" * (variable.written in worked.answers)
            number = choice.amount and float(choice.amount.number * unit.scale + unit.offset)
            entries[name] = Entry(number, unit if choice.amount else None, choice.text)
        return entries

    def _givens(self, choices: Mapping[str, Choice]) -> Values | None:
        """None where °C may have to be read as a difference, which only the reader can tell."""
        problem = self.space.problem
        if any(
            each.amount and each.amount.unit.offset and n not in problem.temperatures for n, each in choices.items()
        ):
            return None
        nodes = {name: given.value for name, given in problem.givens.items()}
        return Values(nodes | {name: parse_value(choice.text) for name, choice in choices.items()})

    @cached_property
    def _derived(self) -> Derived | None:
        """Only a search can tell which root an unknown takes, so a problem with one is solved in full each time."""
        if not any(part.unknowns for part in self.space.problem.parts):
            for index in dict.fromkeys((self.space.size - 1, self.space.size // 2, 0)):
                units = {name: each.amount and each.amount.unit for name, each in self.space.choices(index).items()}
                try:
                    if units == self._units:
                        return self._derive(index)
                except DeriveError:
                    continue
        return None

    def _derive(self, index: int) -> Derived:
        problem = read_problem(self.space.file(index, ""))
        return Derived(problem, Detail[self._job.detail.upper()], self._job.digits)

    def _solve(self, index: int) -> Worked | Rejection:
        try:
            worked = self._derive(index).worked
        except DeriveError as error:
            return Rejection(None, error.cause)
        scene = worked.scenes[0]
        answers = {name: answer.si for name, answer in worked.answers.items() if answer.si is not None}
        values = with_answers(scene.values, answers, worked.problem)
        for rule in self.rules:
            _require_numbers(rule, worked, values)
            if not rule.holds(values, scene.model):
                return Rejection(rule.text)
        return worked


def _require_numbers(rule: Rule, worked: Worked, values: Values) -> None:
    symbolic = {each.name for each in worked.answers.values() if each.si is None}
    symbolic |= set(map(Name, worked.scenes[0].symbolic))
    if missing := sorted(name for name in rule.needs(values, worked.scenes[0].model) if Name(name) in symbolic):
        cause = f"{rule.text} cannot be judged, because {missing[0]} has no value"
        raise DeriveError(cause, "Give every symbol in it a value, in [given] or [vary].", rule.origin)

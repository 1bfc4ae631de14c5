"""`keep`: what a variant must satisfy."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from derive.answers.resolving import resolve
from derive.course.toml_text import toml_text
from derive.course.vary import Space
from derive.errors import DeriveError, Origin
from derive.models.model import Model
from derive.notation.characters import plain_text
from derive.notation.functions import Real, mp
from derive.notation.parser import parse_value
from derive.notation.tree import ZERO, Node, Quantity, walk
from derive.notation.units import as_difference
from derive.numeric.values import Values
from derive.problem.hints import did_you_mean, measured_in
from derive.problem.model import Problem
from derive.problem.reader import read_problem
from derive.problem.scanning import fold
from derive.problem.scope import answers_of, is_place, symbols_in
from derive.problem.signatures import kind_of
from derive.problem.values import is_query, located

_EQUAL = 1e-12


@dataclass(frozen=True, slots=True)
class Rule:
    text: str
    smaller: Node
    larger: Node
    may_be_equal: bool
    needs_solution: bool
    origin: Origin

    def margin(self, values: Values, model: Model | None) -> Real | None:
        """By what fraction it holds: negative if it does not, and None if a side has no value."""
        try:
            low, high = (values.real(resolve(side, model, values).formula) for side in (self.smaller, self.larger))
        except (DeriveError, ArithmeticError):
            return None
        if low is None or high is None:
            return None
        return (high - low) / (max(abs(low), abs(high)) or mp.one)

    def needs(self, values: Values, model: Model | None) -> frozenset[str]:
        try:
            return values.needs(resolve(self.larger - self.smaller, model, values).formula)
        except (DeriveError, ArithmeticError):
            return frozenset()

    def holds(self, values: Values, model: Model | None) -> bool:
        margin = self.margin(values, model)
        return margin is not None and bool(margin > (-_EQUAL if self.may_be_equal else _EQUAL))


def read_rules(space: Space) -> list[Rule]:
    rules: list[Rule] = []
    for key, raw in space.table.entries.items():
        if fold(key) == "keep":
            with located(origin := space.table.origin(key)):
                for text in raw if isinstance(raw, list) else [raw]:
                    rules += _rules(text, space, origin)
    return rules


def with_answers(values: Values, answers: Mapping[str, Real], problem: Problem) -> Values:
    """The first part's values, and the answers of every part."""
    names = {each.written: each.name for part in problem.parts for each in answers_of(part)}
    return values.where({names[written]: mp.mpf(value) for written, value in answers.items() if written in names})


def _rules(text: object, space: Space, origin: Origin) -> Iterator[Rule]:
    """One for each comparison in a chain such as 50 °C < T_max < 300 °C."""
    pieces = re.split("([<>]=?)", plain_text(text)) if isinstance(text, str) else []
    if len(pieces) < 3 or any("=" in side for side in pieces[::2]):
        raise DeriveError(f"{text!r} is not a comparison", 'Use <, <=, > or >=, as in keep = ["T_max < 300 °C"].')
    problem = _asking(space, pieces[::2])
    answers = {each.name for part in problem.parts[:-1] for each in answers_of(part)}
    sides = problem.parts[-1].questions
    names = {name for side in sides for name in symbols_in(side.expression, kind_of(problem))}
    for name in sorted(names - answers - problem.givens.keys()):
        if not is_place(name, problem):
            fix = did_you_mean(name, [*sorted(answers), *problem.givens]) + " To use an answer, ask for it in [find]."
            raise DeriveError(f"{name} is neither a given nor an answer", fix)
    needs_solution = bool(names & answers) or any(is_query(n) for side in sides for n in walk(side.expression))
    for index, operator in enumerate(pieces[1::2]):
        pair = sides[index : index + 2]
        left, right = (problem.dimensions.get(side.name) for side in pair)
        if left and right and left != right and ZERO not in (side.expression for side in pair):
            cause = f"in {text}, one side is {measured_in(left)} and the other {measured_in(right)}"
            raise DeriveError(cause, "Give each number its unit.")
        nodes = []
        for side, other, written in zip(pair, pair[::-1], pieces[2 * index :: 2], strict=False):
            node = side.expression
            if isinstance(node, Quantity) and isinstance(node := parse_value(written), Quantity):
                # Beside a drop in temperature, 50 °C is a drop too.
                is_drop = node.unit.offset and other.name not in problem.temperatures
                node = replace(node, unit=as_difference(node.unit)) if is_drop else node
            nodes.append(node)
        smaller, larger = nodes if operator[0] == "<" else nodes[::-1]
        yield Rule(str(text), smaller, larger, operator.endswith("="), needs_solution, origin)


def _asking(space: Space, sides: list[str]) -> Problem:
    """The problem with one more part, which asks for each side. So the reader checks them like any question."""
    entries = space.entries(space.choices(0))
    part = {"name": "keep", "find": {f"keep_side{'ABCDEFGH'[n % 8] * (n // 8 + 1)}": s for n, s in enumerate(sides)}}
    before = entries.get("part", [])
    try:
        return read_problem(toml_text(entries | {"part": [*([before] if isinstance(before, dict) else before), part]}))
    except DeriveError as error:
        raise DeriveError(re.sub("keep_side[A-H]+", "a side of the rule", error.cause), error.fix) from None

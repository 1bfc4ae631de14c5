"""`[vary]`: the values that givens may take, and the problem file that each combination of them makes."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from derive.course.amounts import Amount, amount_of, to_digits
from derive.course.toml_text import toml_text
from derive.errors import DeriveError, Origin
from derive.notation.names import standard_name
from derive.notation.printing import to_plain
from derive.notation.tree import Node, names_in
from derive.problem.loading import load_table
from derive.problem.model import Problem
from derive.problem.reader import read_problem
from derive.problem.scanning import Path, fold
from derive.problem.setting import TOP_KEYS
from derive.problem.tables import Table
from derive.problem.values import ValueReader

_EXAMPLE = 'h = { from = "5 W/m^2-K", to = "50 W/m^2-K", step = "5 W/m^2-K" } or L = ["100 mm", "150 mm"]'


@dataclass(frozen=True, slots=True)
class Choice:
    text: str
    amount: Amount | None
    """None for a formula."""


@dataclass(frozen=True, slots=True)
class Variable:
    name: str
    written: str
    origin: Origin
    count: int
    listed: tuple[Choice, ...]
    """Of a range, only the first."""
    step: Fraction | None = None

    def choice(self, index: int) -> Choice:
        first = self.listed[0].amount
        if self.step is None or first is None:
            return self.listed[index]
        amount = Amount(first.number + index * self.step, first.unit)
        return Choice(amount.text, amount)


class Space:
    """Every combination has a number, in which the variables count as digits in the order of their names."""

    def __init__(self, text: str) -> None:
        self.problem, self._text = read_problem(text), text
        self.top = load_table(text).with_keys(TOP_KEYS)
        self.table, reader = self.top.table("vary"), ValueReader()
        self.variables = [_variable(self.table, key, reader) for key in self.table.entries if fold(key) != "keep"]
        reader.comma_notices()
        if not self.variables:
            raise DeriveError("nothing varies", f"Add a table [vary] with a line such as {_EXAMPLE}.")
        for index, variable in enumerate(self.variables):
            if any(variable.name == other.name for other in self.variables[:index]):
                raise DeriveError(f"{variable.name} is written twice", "Keep one of the two.", variable.origin)
        self.size = math.prod(variable.count for variable in self.variables)
        self._places = {variable.name: self._place(variable) for variable in self.variables}
        for variable in self.variables:
            self._check(variable)

    def choices(self, index: int) -> dict[str, Choice]:
        found = {}
        for variable in sorted(self.variables, key=lambda each: each.name):
            index, digit = divmod(index, variable.count)
            found[variable.name] = variable.choice(digit)
        return {variable.name: found[variable.name] for variable in self.variables}

    def entries(self, choices: dict[str, Choice]) -> dict[str, Any]:
        entries: dict[str, Any] = copy.deepcopy({k: v for k, v in self.top.entries.items() if k != "vary"})
        for name, choice in choices.items():
            *path, key = self._places[name]
            table: Any = entries
            for step in path:
                table = table[step] if isinstance(step, int) else table.setdefault(step, {})
            table[key] = choice.text
        return entries

    def file(self, index: int, title: str) -> str:
        """It has no `[vary]` and none of the comments, which may give an answer away."""
        entries = self.entries(self.choices(index))
        entries.pop("title", None)
        return toml_text({"title": title, **entries})

    def stale_names(self) -> list[str]:
        """The variables whose old values the statement spells out."""
        said = "".join("".join([self.problem.statement, *(part.text for part in self.problem.parts)]).split())
        olds = {
            v.written: amount_of(self.problem.givens[v.name].value)
            for v in self.variables
            if v.name in self.problem.givens
        }
        return [name for name, old in olds.items() if old and old.unit.factors and "".join(old.text.split()) in said]

    def _place(self, variable: Variable) -> Path:
        """Where the file has the value: in [given], or in place."""
        given = self.problem.givens.get(variable.name)
        for path, line in self.top.lines.items() if given and given.implied else ():
            if given and line == given.origin.line and fold(str(path[-1])) == fold(given.origin.key.split()[-1]):
                return path
        keys = self.top.table("given").entries
        return ("given", next((key for key in keys if standard_name(key) == variable.name), variable.written))

    def _check(self, variable: Variable) -> None:
        """Values that no variant could have are refused at once. A variant must also mean just what --set does."""
        for index in range(variable.count) if variable.step is None else {0, variable.count - 1}:
            choice = variable.choice(index)
            try:
                meant = read_problem(self._text, overrides={variable.written: choice.text})
            except DeriveError as error:
                raise DeriveError(error.cause, error.fix, variable.origin) from None
            try:
                is_same = _meaning(meant) == _meaning(read_problem(toml_text(self.entries({variable.name: choice}))))
            except DeriveError:
                is_same = False
            if not is_same:
                cause = f"{variable.written} cannot be varied, because its value is also written out somewhere else"
                fix = f'Put {variable.written} in [given], and write "{variable.written}" wherever it is meant.'
                raise DeriveError(cause, fix, variable.origin)


def _meaning(problem: Problem) -> object:
    return problem.system, {name: given.value for name, given in problem.givens.items()}, problem.parts


def _variable(table: Table, key: str, reader: ValueReader) -> Variable:
    origin, raw = table.origin(key), table.entries[key]
    name = reader.name(key, origin)
    if isinstance(raw, dict):
        return _range(name, key, table.table(key).with_keys(("from", "to", "step")), reader)
    if not isinstance(raw, list) or not raw:
        raise DeriveError(f"{key} needs a list of values or a range", f"Write {_EXAMPLE}.", origin)
    nodes = [reader.node(each, origin) for each in raw]
    if name in names_in(*nodes):
        raise DeriveError(f"{key} is given in terms of itself", "Write the values out.", origin)
    listed = _distinct(nodes)
    return Variable(name, key, origin, len(listed), listed)


def _distinct(nodes: Sequence[Node]) -> tuple[Choice, ...]:
    found: dict[Hashable, Choice] = {}
    for node in nodes:
        amount = amount_of(node)
        found.setdefault(amount.si if amount else node, Choice(amount.text if amount else to_plain(node), amount))
    return tuple(found.values())


def _range(name: str, written: str, table: Table, reader: ValueReader) -> Variable:
    def amount(key: str) -> Amount:
        table.need(key, f"A range is written {_EXAMPLE.partition(' or ')[0]}.")
        if (found := amount_of(reader.node(table.entries[key], table.origin(key)))) is None:
            raise table.refusal(key, f"{key} must be a number with its unit, not a formula", "Work it out.")
        return found

    start, end, step = map(amount, ("from", "to", "step"))
    if not start.number and not start.unit.factors and not step.unit.offset and not end.unit.offset:
        start = Amount(start.number, end.unit)
    for key, other in (("to", end), ("step", step)):
        if other.unit.dimension != start.unit.dimension:
            raise table.refusal(
                key, f"{other.text} and {start.text} do not measure the same thing", "Give both a unit."
            )
    size = step.number * step.unit.scale / start.unit.scale
    if size <= 0:
        raise table.refusal("step", "the step must be above zero")
    if end.si < start.si:
        raise table.refusal("to", f"{end.text} is below {start.text}", "Swap from and to.")
    if Fraction(to_digits(size, 15)) != size:
        raise table.refusal("step", f"steps of {step.text} from {start.text} give endless decimals", "Use one unit.")
    count = (end.in_unit(start.unit) - start.number) // size + 1
    return Variable(name, written, table.origin(), count, (Choice(start.text, start),), size)

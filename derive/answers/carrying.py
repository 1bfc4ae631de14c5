"""Answers that go forward to later parts, keeping the values that they had in their own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from derive.answers.opening import written_out
from derive.answers.scenario import Scenario
from derive.answers.setup import asked_in
from derive.errors import DeriveError
from derive.notation.functions import Real
from derive.notation.tree import Call, Name, Node, names_in
from derive.numeric.values import Computed, Meaning, Values
from derive.problem.model import Part, Problem, Question


def lent_questions(problem: Problem, part: Part) -> Sequence[Question] | None:
    """The questions whose names a derivation may use; None where there is only the model's own report.

    A name that is lent follows each part's values, but an answer keeps its own. So among several parts only a Biot
    number that nothing else refers to lends its name.
    """
    if len(problem.parts) == 1:
        return part.questions or None
    trees = (tree for each in problem.parts for tree in (*asked_in(each), *(g.value for g in each.givens.values())))
    used = names_in(*trees)
    return [q for each in problem.parts for q in each.questions if q.expression == Call("biot") and q.name not in used]


@dataclass(frozen=True)
class _Earlier(Computed):
    """A symbolic answer that is too long, or too far from a closed form, to be written out."""

    name: Name
    then: Values
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        return self.then.where({each: values[each] for each in self.inputs}).of(self.name)


def carried(name: Name, scenario: Scenario) -> Meaning:
    """Its number; or else its formula, with every given that a later part may change replaced by what it is now."""
    values, problem = scenario.typical, scenario.problem
    if (number := scenario.number(name)) is not None:
        return number.real
    changing = {each for part in problem.parts for each in (*part.givens, *(u.name for u in part.unknowns))}
    changing = (changing - scenario.free) | {name.name}

    def now(leaf: Name) -> Node | None:
        meaning = values.meaning(leaf.name)
        return meaning if isinstance(meaning, Node) else None

    formula = written_out(name, values, changing, now) if values.is_closed(name) else None
    if formula is not None and values.needs(formula).isdisjoint(changing):
        return formula
    return _Earlier(name, values, tuple(values.needs(name) & scenario.free))


def refuse_circles(part: Part, earlier: Mapping[str, Meaning]) -> None:
    """T_i = T_exit, where T_exit is a formula in a T_i that had no value."""
    for name, given in part.givens.items():
        others = Values({each: meaning for each, meaning in earlier.items() if each != name})
        if name in others.needs(given.value):
            cause = f"{name} would be defined in terms of itself, through an earlier answer that is a formula in {name}"
            raise DeriveError(
                cause, f"Give {name} a value under [given], or set it there to another name.", given.origin
            )

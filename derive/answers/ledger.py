"""The results of a sheet, gathered part by part: answers, profiles, the names that they use, and warnings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from derive.answers.opening import written_out
from derive.answers.scenario import Scenario
from derive.answers.solution import Answer
from derive.models.model import Model
from derive.notation.tree import ZERO, Name, Node, Quantity, graft, names_in, walk
from derive.numeric.values import Values
from derive.problem.model import Notice, Part


@dataclass
class Ledger:
    notices: list[Notice]
    answers: dict[str, Answer] = field(default_factory=dict)
    profiles: dict[str, Node | None] = field(default_factory=dict)
    """Those of the first part."""
    definitions: dict[str, Node] = field(default_factory=dict)

    def enter(self, part: Part, scenario: Scenario, model: Model | None, answers: Mapping[str, Answer]) -> None:
        values = scenario.typical
        entered = {
            name: replace(each, formula=_in_top_names(each.formula, part, values)) for name, each in answers.items()
        }
        self.answers |= entered
        formulas = [answer.formula for answer in entered.values()]
        if model and not self.profiles:
            self.profiles = {name: f if f and values.is_closed(f) else None for name, f in model.profiles.items()}
            formulas += self.profiles.values()
        self._define(names_in(*filter(None, formulas)), part, scenario)
        if model and not all(formula and values.is_exact(formula) for formula in model.profiles.values()):
            self.notices.append(Notice("numeric", "The temperature has no closed form, so it was found numerically."))
        for written, answer in answers.items():
            if answer.formula is None and answer.si is None and not _is_series(answer.name, values):
                missing = ", ".join(sorted(values.needs(answer.name) & scenario.free))
                text = f"{written} has no closed form. Its value needs numbers for {missing}."
                self.notices.append(Notice("numeric", text))

    def _define(self, pending: list[str], part: Part, scenario: Scenario) -> None:
        """Every name that a formula uses, down to the problem's own data."""
        own = {answer.name: answer.formula for answer in self.answers.values()}
        while pending:
            name = Name(pending.pop())
            meaning, given = (
                own.get(name) or scenario.typical.meaning(name.name),
                scenario.problem.givens.get(name.name),
            )
            is_data = name.name in part.givens or (
                given and not given.implied and not names_in(given.value) and name not in own
            )
            if isinstance(meaning, Node) and not is_data and name.name not in self.definitions and meaning != name:
                self.definitions[name.name] = meaning
                pending += names_in(meaning)


def _in_top_names(formula: Node | None, part: Part, values: Values) -> Node | None:
    """The results are flat across parts, so a part's `L = "2*L0"` or `q = 0` is written into its formulas."""
    replaced = {
        name: given.value
        for name, given in part.givens.items()
        if given.value == ZERO
        or (names_in(given.value) and not any(isinstance(n, Quantity) for n in walk(given.value)))
    }
    if formula is None or not replaced:
        return formula
    opened = written_out(formula, values, replaced, lambda name: replaced[name.name])
    return opened and graft(opened, {})


def _is_series(node: Node, values: Values) -> bool:
    return values.has_series(node) or (values.is_exact(node) and not values.is_closed(node))

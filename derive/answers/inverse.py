"""The steps of `[solve_for]`: the equation, its solution, and the roots that are rejected."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from derive.answers.presenting import Presenter
from derive.answers.resolving import simplest
from derive.answers.scenario import Scenario
from derive.answers.solution import Answer
from derive.answers.unknowns import MANY_ROOTS, Root, Solved
from derive.notation.printing import to_text
from derive.notation.tree import (
    Equation,
    Integral,
    Name,
    Node,
    Power,
    Quantity,
    equation,
    names_in,
    rewrite,
)
from derive.numeric.roots import real_or_none
from derive.problem.model import Notice
from derive.steps.display import rounded
from derive.steps.proof import Claim
from derive.steps.step import Cite, Prose, Rule, Step, listed, say

_VANISHED = 1e-6
"""Sides that differ by more than this share of their terms are no more than the error of the root."""


class InverseWriter:
    def __init__(self, scenario: Scenario, presenter: Presenter) -> None:
        self._scenario, self._sheet, self._presenter = scenario, scenario.sheet, presenter
        self.answers: dict[str, Answer] = {}
        self.notices: list[Notice] = []
        self._stated: set[str] = set()

    def write(self, solutions: Sequence[Solved]) -> None:
        self._sheet.section = "Solving for the unknown" + "s" * (len(solutions) > 1)
        self._presenter.shown.update(solved.unknown.name for solved in solutions)
        deferred: list[tuple[Solved, Prose]] = []
        for solved in solutions:
            prose = self._state(solved)
            if solved.together and solved.root.formula:
                expressed = equation(Name(solved.unknown.name), solved.root.formula)
                step = self._claimed(Rule.SOLVE, prose, expressed)
                self._sheet.sources[solved.unknown.name] = step
                deferred.insert(0, (solved, say("Go back to {}.", step)))
            elif solved.together:
                deferred.insert(len([each for each, _ in deferred if not each.root.formula]), (solved, ()))
            else:
                self._finish(solved, prose)
        for solved, prose in deferred:
            self._finish(solved, prose)
        self._scenario.fixed |= self._stated

    def _claimed(self, rule: Rule, prose: Prose, *statements: Equation) -> Step:
        """An equation that holds at the root, to a fraction of its largest term."""
        tolerance = max(self._sheet.tolerance, 1e-13)
        claims = [Claim(each, pinned=True, tolerance=tolerance, scale=self._scale(each)) for each in statements]
        return self._sheet.add(rule, prose, *statements, claims=claims)

    def _scale(self, statement: Equation) -> Node:
        """Every term of J₀(u) = 0 vanishes at the root, so there it is sized a little to one side."""
        values = self._sheet.values
        largest = max(map(values.magnitude, statement.sides))
        if abs(values.of(statement.sides[0] - statement.sides[-1])) > largest * _VANISHED:
            beside = values.where({name: values[name] * 1.001 for name in self._sheet.unknowns})
            largest = max(largest, *(real_or_none(partial(beside.magnitude, side)) or 0 for side in statement.sides))
        return rounded(largest, 3)

    def _state(self, solved: Solved) -> Prose:
        """Write the equation. Returns the words for the step that solves it."""
        sheet, name = self._sheet, Name(solved.unknown.name)
        cited = [each for side in solved.sides for words in side.words() for each in words if isinstance(each, Cite)]
        for each in names_in(*(side.formula for side in solved.sides)):
            meaning, is_new = sheet.meanings.get(each), each not in sheet.sources
            if is_new and isinstance(meaning, Node) and name.name in sheet.values.needs(meaning):
                sheet.sources[each] = self._claimed(Rule.DEFINE, say("For short, write"), equation(Name(each), meaning))
        asked = equation(*(side.symbol for side in solved.sides))
        working = Equation(tuple(self._absolute_in_powers(simplest(side, self._scenario)) for side in solved.sides))
        prose = say("One equation for {} is" if solved.together else "{} is fixed by", name)
        if self._is_explicit(solved, working):
            return say("{} {}. {}", prose, asked, _that_is(cited))
        if working.sides == asked.sides:
            step = self._claimed(Rule.CONDITION, prose, working)
        else:
            step = self._claimed(Rule.CONDITION, say("{} {}. {}", prose, asked, _that_is(cited)), working)
        sheet.sources[name.name], sheet.implicit[name.name] = step, working
        left, right = working.sides
        if isinstance(left, Name) and left != name and not names_in(right):
            self._presenter.shown.add(left.name)
            self._stated.add(left.name)
        hiding = [n for n in self._hiding(working, name.name) if n in sheet.sources]
        used = listed(sorted((sheet.sources[n] for n in hiding), key=lambda s: s.number or 0)) if hiding else ()
        lead = say("Put {} into {}, and ", used, step) if hiding else say("Take {} and ", step)
        if solved.gathered:
            gathered = self._claimed(Rule.REARRANGE, lead + say("gather the terms in {}.", name), solved.gathered)
            return say("{} is a quadratic. Its physical root is" if solved.quadratic else "From {},", gathered)
        return lead + say("solve for {}.", name) if hiding else say("Solve {} for {}.", step, name)

    def _is_explicit(self, solved: Solved, working: Equation) -> bool:
        """Whether the equation already reads t = f(T), so that the answer's own line says it all."""
        name = Name(solved.unknown.name)
        is_isolated = name in working.sides and not self._hiding(working, name.name)
        is_relation = any(reading.relation for side in solved.sides for reading in side.readings)
        return is_isolated and is_relation and bool(solved.root.formula) and not solved.together

    def _absolute_in_powers(self, formula: Node) -> Node:
        """(−110 °C)³ is the very slip that students make, so it is written (163.15 K)³."""
        display = self._sheet.display

        def absolute(node: Node) -> Node:
            on_scale = isinstance(node, Quantity) and node.unit.offset
            return display.quantity(self._sheet.values.of(node), display.absolute, 17) if on_scale else node

        def change(part: Node) -> Node | None:
            if isinstance(part, Power) and isinstance(part.base, Quantity):
                return replace(part, base=absolute(part.base))
            if isinstance(part, Integral):
                return replace(part, lower=absolute(part.lower), upper=absolute(part.upper))
            return None

        return rewrite(formula, change)

    def _hiding(self, statement: Equation, name: str) -> list[str]:
        """The abbreviations through which an equation depends on the unknown."""
        values = self._sheet.values
        needed = frozenset().union(*map(values.needs, statement.sides))
        return sorted(each for each in needed if each != name and name in values.needs(Name(each)))

    def _finish(self, solved: Solved, prose: Prose) -> None:
        sheet, unknown, presenter = self._sheet, solved.unknown, self._presenter
        unit = presenter.unit_of(unknown.name, unknown.unit)
        if solved.root.formula:
            sheet.implicit.pop(unknown.name, None)
            answer = presenter.answer(unknown.name, self._absolute_in_powers(solved.root.formula), prose, unit)
        else:
            if solved.together:
                lead = say(
                    "No closed form gives {}, so they are found together, numerically. ",
                    listed([Name(u.name) for u in solved.together]),
                )
            else:
                lead = say("{} cannot be isolated, so it is found numerically. ", Name(unknown.name))
            answer = presenter.root(unknown.name, unit, Rule.ANSWER, lead)
            del sheet.implicit[unknown.name]
            self.notices.append(
                Notice("numeric", f"No closed form was found for {unknown.written}, so it is numerical.")
            )
        self.answers[unknown.written] = answer
        presenter.solved.add(unknown.name)

        def shown(root: Root) -> Node:
            return root.formula if root.value is None and root.formula else presenter.quantity(root.value, unit)

        rivals, are_many = [root for root in solved.others if not root.objection], len(solved.others) >= MANY_ROOTS
        physical = rivals[:2] if are_many else rivals
        for root in physical if are_many else solved.others:
            reason = re.sub(rf"^{re.escape(unknown.name)} ", "it ", root.objection or "")
            verdict = f"is rejected, because {reason}" if root.objection else "is physical too; the smallest is used"
            sheet.remark(say("The root {} {}.", equation(Name(unknown.name), shown(root)), verdict), Rule.REJECT_ROOT)
        if physical:
            every = ", ".join(to_text(shown(root)) for root in (solved.root, *physical))
            count, ending = ("many", ", …") if len(physical) < len(rivals) else (str(len(rivals) + 1), ".")
            text = f"{unknown.written} has {count} physical values: {every}{ending}"
            self.notices.append(Notice("roots", f"{text} The first is used; `between` picks another."))
        if solved.proviso:
            self.notices.append(proviso_notice(unknown.written, solved.proviso))


def _that_is(cited: Sequence[Cite]) -> Prose:
    return say("With {}, that is", listed([(each,) for each in dict.fromkeys(cited)])) if cited else say("That is,")


def proviso_notice(name: str, proviso: str) -> Notice:
    return Notice("proviso", f"The formula for {name} holds only for values at which {proviso}.")

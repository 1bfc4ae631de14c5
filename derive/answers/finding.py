"""`[find]`: answering each question."""

from __future__ import annotations

from collections.abc import Sequence

from derive.answers.inverse import proviso_notice
from derive.answers.presenting import Presenter
from derive.answers.resolving import resolve_for_all, simplest
from derive.answers.scenario import Scenario
from derive.answers.solution import Answer
from derive.answers.valuing import check_divisors
from derive.errors import DeriveError
from derive.models.model import Model
from derive.notation.tree import Name, Node, size
from derive.problem.model import Notice, Question
from derive.steps.step import Cite, Prose, listed, say

_LONGEST_NOTATION = 24


class Finder:
    def __init__(self, scenario: Scenario, model: Model | None, shown: set[str], questions: Sequence[Question]) -> None:
        """`shown` are the names whose values the reader has already been given."""
        self._scenario, self._sheet, self._model = scenario, scenario.sheet, model
        self.presenter = Presenter(scenario, shown, self._answer_first)
        self.answers: dict[str, Answer] = {}
        self.notices: list[Notice] = []
        self._waiting = {question.name: question for question in questions}

    def answer_all(self, questions: Sequence[Question], optional: bool) -> None:
        """An `optional` question that cannot be answered is passed over."""
        self._sheet.section = "Results"
        self._waiting = {question.name: question for question in questions if question.written not in self.answers}
        for name in self._model.highlights if self._model else ():
            self.presenter.evaluate(name.name)
        while self._waiting:
            question = self._waiting.pop(next(iter(self._waiting)))
            try:
                self._answer(question)
            except DeriveError as error:
                if not optional:
                    raise error.locate(question.origin) from None
        self.answers = {each.written: self.answers[each.written] for each in questions if each.written in self.answers}

    def _answer_first(self, name: str) -> bool:
        """A question that lent its name to the derivation is answered when its value is first needed."""
        if name not in self._sheet.meanings or name not in self._waiting:
            return False
        self._answer(self._waiting.pop(name))
        return True

    def _answer(self, question: Question) -> None:
        sheet, scenario, name = self._sheet, self._scenario, question.name
        resolved, proviso = resolve_for_all(question.expression, self._model, scenario)
        check_divisors(name, question.expression, self._model, scenario)
        words = resolved.words()
        formula, unit = simplest(resolved, scenario), self.presenter.unit_of(name, question.unit)
        whole = len(words) == 1 and resolved.formula == resolved.readings[0].formula
        prose = words[0] if whole else _sources(words) or say("Then" if self._model else "From the data,")
        symbol = resolved.symbol if resolved.readings and size(resolved.symbol) <= _LONGEST_NOTATION else None
        if name in sheet.meanings:  # it lent its name, so the derivation has defined it
            meaning, source = sheet.meanings[name], sheet.sources.get(name)
            if name in sheet.implicit:
                self.answers[question.written] = self.presenter.root(name, unit, lead=(*prose, " "))
                return
            formula, symbol = meaning if isinstance(meaning, Node) else Name(name), None
            prose = prose + say(" From {},", source) if source and Cite(source.number or 0) not in prose else prose
        elif formula != Name(name):
            scenario.learn(name, formula)
        if proviso:
            self.notices.append(proviso_notice(question.written, proviso))
        self.answers[question.written] = self.presenter.answer(name, formula, prose, unit, symbol)


def _sources(words: Sequence[Prose]) -> Prose:
    cited = sorted({piece.number for prose in words for piece in prose if isinstance(piece, Cite)})
    return say("From {},", listed([(Cite(number),) for number in cited])) if cited else ()

"""One reading of a whole script: each entry in turn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from derive.checking.judging.arithmetic import Budget, TooMuchWorkError
from derive.checking.judging.closing import UnclearError, has_thin_slice, names_needed
from derive.checking.judging.definitions import Judge
from derive.checking.judging.edits import shown
from derive.checking.judging.findings import Outcome
from derive.checking.judging.ledger import Ledger, Pair, result_of
from derive.checking.judging.lemmas import Lemmas
from derive.checking.judging.literals import Rounding
from derive.checking.judging.mistakes import HINTS
from derive.checking.judging.naming import Pins, subject_of
from derive.checking.judging.setting import Setting
from derive.checking.judging.special import finite_verdict, unit_verdict
from derive.checking.judging.world import Book
from derive.checking.reading.script import Entry
from derive.checking.report import Mark
from derive.notation.tree import Derivative, Equation, Finite, Name, Node, names_in, walk

WORK_ON_A_LINE = 400_000
_THIN_SLICE = "a balance on a thin slice holds only in the limit; the equation that it leads to is judged"
_SEVERITY = ("correct", "follows", "unread", "wrong")


class Marking:
    """One reading of a script, from top to bottom."""

    def __init__(self, setting: Setting, entries: Sequence[Entry], pins: Pins, allowance: Budget) -> None:
        self.setting, self._entries, self.pins, self._allowance = setting, entries, pins, allowance
        self.ledger = Ledger(setting, Book(Budget()), Rounding(setting.data))
        self.judge = Judge(self.ledger, pins, self._look_ahead)
        self._lemmas = Lemmas(self.ledger)
        self._marks: dict[int, Mark] = {}
        self._chains: dict[int, tuple[Node, Node]] = {}
        """The first and the last side of each entry."""
        self._busy: list[int] = []
        self._name_the_coordinate()
        for name, meaning in pins.items():
            if isinstance(meaning, Node):
                self.ledger.bind(name, meaning, "convention")
        self.marks = [self._mark(index) for index in range(len(entries))]

    def count(self, *verdicts: str) -> int:
        return sum(mark.verdict in verdicts for mark in self.marks)

    def _name_the_coordinate(self) -> None:
        """The writer may call it y or z."""
        stage = self.setting.first
        sides = (side for entry in self._entries if isinstance(entry.first, Equation) for side in entry.first.sides)
        used = [part.variable for side in sides for part in walk(side) if isinstance(part, Derivative)]
        if stage.body and not stage.lumped and stage.coordinate not in used:
            for axis in ("x", "y", "z", "r"):
                if axis in used and not self.ledger.knows(axis):
                    self.ledger.bind(axis, Name(stage.coordinate), "problem")
                    return

    def _look_ahead(self, name: str) -> bool:
        for index in range(self._busy[-1] + 1, len(self._entries)):
            statement = self._entries[index].first
            if (isinstance(statement, Equation) and not self._entries[index].continues) and (
                subject_of(self.ledger.tidy(statement.sides[0])) == name
            ):
                if index in self._marks or index in self._busy or len(self._busy) > 8:
                    return False
                self._mark(index)
                return self.ledger.knows(name)
        return False

    def _mark(self, index: int) -> Mark:
        if index not in self._marks:
            entry, budget = self._entries[index], self.ledger.book.budget
            self._busy.append(index)
            outer, budget.left = budget.left, (granted := min(WORK_ON_A_LINE, self._allowance.left))
            try:
                outcome, read = self._judged(entry, index)
            except (TooMuchWorkError, RecursionError):
                outcome, read = (
                    Outcome("unread", "it is too much work to judge; split it into shorter lines"),
                    entry.first,
                )
            self._allowance.left -= max(granted - budget.left, 0)
            budget.left = outer
            self._marks[index] = self._as_mark(entry, outcome, read)
            self._busy.pop()
        return self._marks[index]

    def _as_mark(self, entry: Entry, outcome: Outcome, read: Equation | Finite | None) -> Mark:
        if outcome.verdict == "wrong" and entry.clause and entry.clause.doubtful:
            outcome = Outcome("unread", "the words beside it may be part of it, and without them it does not hold")
        mark = Mark(entry.row.line, outcome.verdict, entry.row.written, _shown(read), latex=entry.row.latex)
        if outcome.verdict == "unread":
            return replace(mark, why=f"This could not be judged: {outcome.why}.")
        if outcome.verdict == "follows":
            lines = [each.line for each in self._marks.values() if each.verdict == "wrong"]
            which = f"the mistake on line {lines[0]}" if len(set(lines)) == 1 else "the mistakes above"
            return replace(mark, why=f"Sound, but it carries {which}.")
        if not (diagnosis := outcome.diagnosis):
            return replace(mark, why=outcome.why)
        expected = None
        if (mended := diagnosis.mended) and isinstance(read, Equation):
            is_kept = outcome.pair and outcome.pair.left == mended.left
            left = read.sides[0] if is_kept and isinstance(read.sides[0], Name) else mended.left
            expected = _shown(Equation((left, mended.right), mended.places))
        return replace(
            mark, mistake=diagnosis.mistake, why=diagnosis.why, hint=HINTS[diagnosis.mistake], expected=expected
        )

    def _judged(self, entry: Entry, index: int) -> tuple[Outcome, Equation | Finite | None]:
        if (first := entry.first) is None:
            return Outcome("unread", entry.fault), None
        if entry.continues and index - 1 not in self._chains:
            return Outcome("unread", "it goes on from a line that could not be read"), None
        if lemma := self._lemmas.verdict(first):
            lemma = lemma if lemma.verdict == "correct" else self._of_first_mode(first) or lemma
            if lemma.verdict != "unread" or isinstance(first, Finite):
                return lemma, first
        if isinstance(first, Finite):
            return finite_verdict(first, self.ledger), first
        doubt = lemma.why if lemma else _THIN_SLICE * any(map(has_thin_slice, first.sides))
        before = self._chains[index - 1] if entry.continues else ()
        chains = [replace(first, sides=(*before, *first.sides))]
        self._chains[index] = (chains[0].sides[0], chains[0].sides[-1])
        outcomes = []
        for side in range(len(before) or 1, len(chains[0].sides)):
            try:
                outcome, chain = self._link(entry, before, chains[0], side, doubt)
            except UnclearError as error:
                outcome, chain = Outcome("unread", str(error)), chains[0]
            chains[0] = chain
            outcomes.append(outcome)
            is_unnamed = side > 1 and not isinstance(chain.sides[0], Name) and bool(names_needed(chain.sides[0]))
            if outcome.verdict != "correct" and (side + 1 < len(chain.sides) or is_unnamed):
                self._carry_result(chain, side, outcome)
        if before and self._marks[index - 1].verdict in ("wrong", "follows") and outcomes[0].verdict == "correct":
            pair = Pair(before[0], chains[0].sides[-1], first.at)
            outcomes += [] if self.judge.true(pair) else [Outcome("follows")]
        worst = max(
            outcomes, key=lambda each: (_SEVERITY.index(each.verdict), each.verdict == "correct" and bool(each.why))
        )
        sides = chains[0].sides
        self._note_workings(chains[0], outcomes[0].verdict if not before else "", worst.verdict)
        return worst, replace(chains[0], sides=(sides[0], *sides[2:]) if before else sides)

    def _note_workings(self, chain: Equation, first: str, worst: str) -> None:
        """`first` is the verdict on the first equals sign, and `worst` that on the whole chain."""
        workings, (subject, second, *_) = self.judge.verifier.workings, chain.sides
        if first in ("correct", "wrong", "follows") and names_needed(subject) and names_needed(second):
            workings.write(Pair(subject, second, chain.at), first != "correct")
        results = [side for side in chain.sides[1:] if result_of(side)]
        if worst == "unread":
            is_own = isinstance(subject, Name) and subject.name not in self.setting.firm
            workings.unjudged += [*results, *[subject] * is_own]
        if results and worst != "unread" and not chain.at:  # a slip in converting a unit shows in the last
            workings.state(subject, results[-(worst == "wrong")], worst != "correct")

    def _of_first_mode(self, statement: Equation | Finite) -> Outcome | None:
        """In a one-term solution, a plain ζ or λ is the first root."""
        if not isinstance(statement, Equation) or {"zeta", "lambda"}.isdisjoint(names := names_in(statement)):
            return None
        if len(statement.sides) == 2 and {"X", "R", "G"}.isdisjoint(names):
            with self.ledger.book.budget.at_most(50_000), suppress(UnclearError):
                return self.judge.true(Pair(statement.sides[0], statement.sides[1], statement.at))
        return None

    def _carry_result(self, chain: Equation, side: int, outcome: Outcome) -> None:
        """The writer goes on with the number at the end of a false chain, or with the balance that ends it."""
        first, last = chain.sides[0], chain.sides[-1]
        is_balance = side + 1 < len(chain.sides) and not set(names_needed(last)) <= set(names_needed(first))
        is_balance &= not isinstance(first, Name)
        if outcome.verdict != "unread" and (result_of(last) or is_balance):
            try:
                link = next(
                    self.ledger.links(Pair(first if result_of(last) else chain.sides[side], last, chain.at), {})
                )
            except UnclearError:
                return
            fact = self.judge.verifier.as_written(link, "follows")
            self.judge.verifier.carry(fact, link)
            self.judge.verifier.beliefs.add(fact)

    def _link(
        self, entry: Entry, before: tuple[Node, ...], chain: Equation, side: int, doubt: str
    ) -> tuple[Outcome, Equation]:
        """A side is right if it equals the side before it, or the first. With a `doubt`, it is never wrong."""
        assert entry.clause is not None
        obstacle = None
        for reading in self._readings(entry, before, chain):
            for pair in _pairs(reading, side, entry):
                self._follow_variable(pair)
                try:
                    if outcome := self.judge.true(pair) or self._true_in_the_coordinate(pair):
                        return unit_verdict(pair, self.ledger) or outcome, reading
                except UnclearError as error:
                    obstacle = obstacle or (error if reading is chain else None)
        if obstacle and side == 1:
            raise obstacle
        pairs = _pairs(chain, side, entry)
        if entry.approximates and (outcome := self.judge.nearly(pairs[0])):
            return outcome, chain
        for reading in self._readings(entry, before, chain) if self.judge.verifier.beliefs.has_mistake else ():
            for pair in _pairs(reading, side, entry):
                if outcome := self.judge.followed(pair):
                    return outcome, reading
        if unknown := self.judge.unknown_names(pairs[0]):  # kw is the k_w that has been met, sooner than k times w
            plain = (r for r in self._readings(entry, before, chain) if self._unknown_in(r, side, entry) < unknown)
            pairs = _pairs(chain := next(plain, chain), side, entry)
        # A formula at the end of a chain is what the writer now believes of its subject.
        is_rewritten = isinstance(chain.sides[0], Name) and bool(names_needed(chain.sides[side])) and not obstacle
        outcome = self.judge.otherwise(pairs[-is_rewritten], doubt)
        if outcome.verdict == "wrong" and entry.clause.approximate and not result_of(pairs[0].right):
            raise UnclearError("it is an approximation, and its sides differ by more than 3 %")
        return outcome, chain

    def _unknown_in(self, reading: Equation, side: int, entry: Entry) -> float:
        pair = _pairs(reading, side, entry)[0]
        own = set(self.ledger.names(pair)) - set(names_in(entry.first) if entry.first else ())
        return self.judge.unknown_names(pair) if own and own <= self.ledger.bindings.keys() else math.inf

    def _readings(self, entry: Entry, before: tuple[Node, ...], chain: Equation) -> Iterator[Equation]:
        yield chain
        for reading in entry.readings():
            if isinstance(reading, Equation) and (other := replace(reading, sides=(*before, *reading.sides))) != chain:
                yield other

    def _true_in_the_coordinate(self, pair: Pair) -> Outcome | None:
        """A writer who has gone over to ξ may still mean dT/dx by T′."""
        if not (own := self.ledger.own_variable):
            return None
        self.ledger.own_variable = None
        try:
            return self.judge.true(pair)
        finally:
            self.ledger.own_variable = own

    def _follow_variable(self, pair: Pair) -> None:
        for part in (*walk(pair.left), *walk(pair.right)):
            if isinstance(part, Derivative) and part.variable in ("xi", "eta", "X", "x_star", "r_star", "zeta"):
                self.ledger.own_variable = part.variable if self.ledger.knows(part.variable) else None


def _pairs(chain: Equation, side: int, entry: Entry) -> list[Pair]:
    sides, leeway = chain.sides, 0.03 * bool(entry.clause and entry.clause.approximate)
    leeway = leeway or 0.025 * (entry.is_looked_up and bool(result_of(sides[side])))
    unit = next((result[1] for each in sides[side:] if (result := result_of(each)) and result[1]), None)
    then = next(iter(sides[side + 1 :]), None)
    return [
        Pair(sides[left], sides[side], chain.at, leeway, unit, then, entry.has_words)
        for left in dict.fromkeys((side - 1, 0))
    ]


def _shown(statement: Equation | Finite | None) -> Equation | Finite | None:
    if isinstance(statement, Equation):
        return replace(statement, sides=tuple(map(shown, statement.sides)))
    return statement and replace(statement, of=shown(statement.of))

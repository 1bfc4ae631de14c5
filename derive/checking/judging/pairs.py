"""An equals sign that is true under some meaning of its new names, and what the ledger learns from it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from derive.checking.judging.closing import UnclearError, has_antiderivative, names_needed
from derive.checking.judging.edits import named
from derive.checking.judging.forks import Fact
from derive.checking.judging.ledger import Binding, Ledger, Pair, looks_constant, result_of
from derive.checking.judging.links import Held, loci
from derive.checking.judging.mistakes import Diagnosis
from derive.checking.judging.naming import Pins, defined_by, meanings_of, trials
from derive.checking.judging.terms import Rounded, jets
from derive.checking.judging.verifier import Attempt, Verifier
from derive.checking.judging.world import KELVIN, REGION, Fit
from derive.checking.report import Verdict
from derive.notation.printing import to_text
from derive.notation.tree import ZERO, Name, Node

_SURELY_CONSTANT = re.compile(r"[CcKAB]\d'*|[Cc]onst(?:ant)?\d?|C'*|C_\w+|B")


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    why: str = ""
    diagnosis: Diagnosis | None = None
    pair: Pair | None = None


@dataclass
class Suspect:
    """A definition that gives a usual name a meaning that is not usual. It may be the writer's own, or a slip."""

    name: str
    near: Node | None
    """The usual meaning that one small edit would give it."""
    nearest: Node
    is_number: bool


@dataclass
class Findings:
    """What a second reading of the script can use."""

    suspects: dict[str, Suspect] = field(default_factory=dict)
    vindicated: set[str] = field(default_factory=set)
    """Names on which some true claim rests."""
    alternatives: list[Pins] = field(default_factory=list)
    """Other meanings under which a line that was found false might be true."""


class PairJudge:
    def __init__(self, ledger: Ledger, pins: Pins, look_ahead: Callable[[str], bool]) -> None:
        """`look_ahead` judges a later line that defines a name, if there is one."""
        self.ledger, self.verifier, self.findings = ledger, Verifier(ledger), Findings()
        self._setting, self._pins, self._look_ahead = ledger.setting, pins, look_ahead
        self._orphans: set[str] = set()
        """Constants that came in on a false line, and so have no true value."""

    def true(self, pair: Pair) -> Outcome | None:
        """None unless it is true under some meaning of its new names, which they then keep."""
        for attempt, strictly in self._attempts(pair):
            try:
                held = self.verifier.true(attempt, strictly, widely=True)
            except UnclearError:
                if not attempt.guesses:
                    raise
                continue
            if held:
                return self._accepted(attempt, held)
        return None

    def _open(self, pair: Pair) -> list[str]:
        names = [name for name in self.ledger.names(pair) if not self.ledger.knows(name)]
        is_integrated = has_antiderivative(pair.left) or has_antiderivative(pair.right)
        return [name for name in names if not (is_integrated and _SURELY_CONSTANT.fullmatch(name))]

    def _meanings(self, name: str) -> list[Node]:
        return meanings_of(name, self._setting, self._pins)

    def _with_constants(self, pair: Pair, constants: Sequence[str], names: Sequence[str]) -> Iterator[Attempt]:
        cells = {name: self.ledger.new_cell(name) for name in constants}
        vanishing = {
            name: ZERO
            for name in self.ledger.names(pair)
            if not self.ledger.knows(name) and name not in names and name not in cells
        }
        self.verifier.only_region = next((p for name in constants if isinstance(p := self._pins.get(name), int)), None)
        try:
            for guesses in islice(
                trials({name: self._meanings(name) for name in names if name not in cells}), 12 if cells else None
            ):
                yield Attempt(pair, vanishing | guesses, cells)
        finally:
            self.verifier.only_region = None

    def _constant_sets(self, pair: Pair, names: list[str]) -> list[list[str]]:
        """Which of the new names are constants of integration."""
        if pair.places or not any(
            self.ledger.varies(n) or n.startswith(("theta", "eta")) for n in self.ledger.names(pair)
        ):
            return []
        is_partial = self.verifier.stage.kind == "transient"  # where a letter is as likely to be a function
        likely = [name for name in names if (_SURELY_CONSTANT.fullmatch(name) if is_partial else looks_constant(name))]
        likely = [
            n for n in likely if not (self._setting.is_plain(n) and self._setting.candidates(n)) or n in self._pins
        ]
        unusual = [
            n for n in likely if _SURELY_CONSTANT.fullmatch(n) or not self._setting.candidates(n) or n in self._pins
        ]
        shadowed = [n for n in self.ledger.names(pair) if n in "ABCD" and n in self._setting.givens and unusual]
        found = [unusual, likely, [*likely, *shadowed]]
        return [each for index, each in enumerate(found) if 0 < len(each) < 4 and each not in found[:index]]

    def _attempts(self, pair: Pair) -> Iterator[tuple[Attempt, bool]]:
        names = self._open(pair)
        definition = defined_by(pair, self.ledger)
        for constants in self._constant_sets(pair, names):
            if all(map(self._setting.candidates, constants)) and not any(map(_SURELY_CONSTANT.fullmatch, constants)):
                yield from ((attempt, True) for attempt in self._with_constants(pair, (), names))
            if not definition or definition[0] not in constants or _SURELY_CONSTANT.fullmatch(definition[0]):
                yield from ((attempt, True) for attempt in self._with_constants(pair, constants, names))
        if (not definition and any(map(_SURELY_CONSTANT.fullmatch, names)) and self._constant_sets(pair, names)) and (
            self._has_field(pair.left) or self._has_field(pair.right)
        ):
            return
        yield from ((attempt, True) for attempt in self._with_constants(pair, (), names) if names)
        if not definition or not names_needed(definition[2]):
            yield from ((attempt, False) for attempt in self._with_constants(pair, (), names))

    def _has_field(self, side: Node) -> bool:
        return any(
            jets(self.ledger.meaning(name)) and self.ledger.varies(name)
            for name in names_needed(side)
            if self.ledger.knows(name)
        )

    def _accepted(self, attempt: Attempt, held: Held) -> Outcome:
        ledger, verifier, locus = self.ledger, self.verifier, held.locus
        link, definition = locus.link, defined_by(attempt.pair, ledger)
        head = ledger.bindings.get(getattr(attempt.pair.left, "name", ""))
        is_claim = link.jets or (names_needed(attempt.pair.left) and names_needed(attempt.pair.right))
        if not definition and not (head and head.origin == "defined") and is_claim:
            self.findings.vindicated |= ledger.support(attempt.pair)
        notes = self._adopt(attempt)
        if definition and definition[0] in attempt.guesses and not link.numeric:  # no other meaning would fit
            ledger.bindings[definition[0]] = replace(ledger.bindings[definition[0]], origin="matched")
        if link.fresh:
            ledger.book.define(
                Fit(link.fresh, link.residual, locus.region, None if held.gauge is KELVIN else held.gauge)
            )
            ledger.numeric.update(link.fresh * link.numeric)
        if attempt.guesses:  # so that a later mistake can move the names that have just been given cells
            link = next(
                ledger.links(
                    attempt.pair, {n: m for n, m in attempt.guesses.items() if m == ZERO and not ledger.knows(n)}
                )
            )
            if link.numeric and definition:
                ledger.numeric.update(link.cells)
            locus = next((each for each in loci(link, held.stage, [locus.region]) if each.place == locus.place), locus)
        if held.stage in self._setting.stages:
            verifier.stage = held.stage
        verifier.region = locus.region if locus.link.jets else verifier.region
        if not locus.everywhere and not definition:
            verifier.settled.update(link.cells if len(link.cells) == 1 else ())
        verifier.carry_on(held)
        self._note_rounding(held, locus.link.left)
        verifier.beliefs.add(Fact(locus, "correct", held.stage, held.gauge))
        if locus.place and locus.link.jets and not result_of(attempt.pair.right):
            notes.append("Read as holding at " + ", ".join(f"{v} = {_position(p)}" for v, p in locus.place) + ".")
        return Outcome("correct", " ".join(notes))

    def _adopt(self, attempt: Attempt) -> list[str]:
        notes = []
        for name, meaning in attempt.guesses.items():
            if meaning != ZERO or not _SURELY_CONSTANT.fullmatch(name) or not has_antiderivative(attempt.pair.right):
                self.ledger.bind(name, meaning, "convention")
            if other := self._setting.respelling(name, meaning):
                notes.append(f"{named(Name(name))} was read as {named(Name(other))}.")
        for name, cell in attempt.constants.items():
            self.ledger.bindings[name] = Binding(Name(cell), "constant")
        return notes

    def _note_rounding(self, held: Held, subject: Node) -> None:
        """The writer may go on with a result as rounded."""
        link, world = held.locus.link, self.ledger.book.world(held.stage.base, held.gauge)
        if isinstance(link.right, Rounded) and not held.locus.everywhere:
            true, stated = (world.tried(side, {REGION: held.locus.region}) for side in (link.left, link.right))
            if true and stated and true[0]:
                error = abs(true[0] - stated[0])
                self.ledger.rounding.note(link.right.value, error / abs(true[0]))
                if isinstance(subject, Name) and not held.gauge.english:
                    self.ledger.book.errors[subject.name] = error


def _position(node: Node) -> str:
    if isinstance(node, Rounded):
        return f"{node.value:g} {node.unit.written if node.unit else ''}".strip()
    try:
        return to_text(node)
    except (TypeError, AssertionError):
        return "the place asked about"

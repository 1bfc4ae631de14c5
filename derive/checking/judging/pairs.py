"""An equals sign that is true under some meaning of its new names, and what the ledger learns from it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from derive.checking.judging.closing import UnclearError, has_antiderivative, names_needed
from derive.checking.judging.edits import named
from derive.checking.judging.findings import Findings, Outcome
from derive.checking.judging.forks import Fact
from derive.checking.judging.ledger import Binding, Ledger, Pair, looks_constant, result_of
from derive.checking.judging.links import Held, loci
from derive.checking.judging.naming import Pins, defined_by, meanings_of, trials
from derive.checking.judging.physics import TIME
from derive.checking.judging.terms import Rounded, free_variables, jets
from derive.checking.judging.verifier import Attempt, Verifier
from derive.checking.judging.world import KELVIN, REGION, Fit
from derive.notation.printing import to_text
from derive.notation.tree import ZERO, At, Derivative, Name, Negative, Node, Product, Ratio, terms_of, walk

_MODEL_ERROR = 0.01
_SURELY_CONSTANT = re.compile(r"[CcKAB]\d+'*|[Cc]onst(?:ant)?\d?|C'*|C_\w+|B")


class PairJudge:
    def __init__(self, ledger: Ledger, pins: Pins, look_ahead: Callable[[str], bool]) -> None:
        """`look_ahead` judges a later line that defines a name, if there is one."""
        self.ledger, self.verifier, self.findings = ledger, Verifier(ledger), Findings()
        self._setting, self._pins, self._look_ahead = ledger.setting, pins, look_ahead
        self._orphans: set[str] = set()
        """Constants that came in on a false line, and so have no true value."""

    def true(self, pair: Pair) -> Outcome | None:
        """None unless it is true under some meaning of its new names, which they then keep."""
        in_another_part: tuple[Attempt, Held] | None = None
        unconfirmed = None
        for attempt, strictly in self._attempts(pair):
            try:
                held = self.verifier.true(attempt, strictly, widely=True)
            except UnclearError:
                if not attempt.guesses:
                    raise
                continue
            if held and self._is_borne_out(attempt):
                if held.stage is self.verifier.stage or not attempt.guesses or held.locus.link.numeric:
                    return self._accepted(attempt, held)
                in_another_part = in_another_part or (attempt, held)
            elif held and not unconfirmed and self._is_likeliest(attempt):
                unconfirmed = attempt, held
        found = in_another_part or unconfirmed
        return self._accepted(*found) if found else None

    def _is_borne_out(self, attempt: Attempt) -> bool:
        """In R = 1/(h₂A) = 1/(18 × 0.2), the numbers say what h₂ is."""
        pair = attempt.pair
        if pair.then is None or attempt.fresh or attempt.guesses.keys().isdisjoint(names_needed(pair.right)):
            return True
        following = replace(pair, left=pair.right, right=pair.then)
        try:
            return bool(names_needed(pair.then) or self.verifier.true(replace(attempt, pair=following)))
        except UnclearError:
            return True

    def _is_likeliest(self, attempt: Attempt) -> bool:
        """Whether each new name on the right has a usual meaning, and not merely one of its kind."""
        guessed = attempt.guesses.keys() & names_needed(attempt.pair.right)
        return all(
            attempt.guesses[name] in (self._setting.candidates(name) or self._meanings(name)) for name in guessed
        )

    def _open(self, pair: Pair) -> list[str]:
        names = [name for name in self.ledger.names(pair) if not self.ledger.knows(name)]
        is_integrated = has_antiderivative(pair.left) or has_antiderivative(pair.right)
        return [name for name in names if not (is_integrated and _SURELY_CONSTANT.fullmatch(name))]

    def _meanings(self, name: str) -> list[Node]:
        return meanings_of(name, self._setting, self._pins)

    def _meanings_in(self, pair: Pair, name: str) -> list[Node]:
        """A name that is differentiated is most likely one that varies."""
        inside = (part.of for part in walk(pair.left - pair.right) if isinstance(part, Derivative))
        if not any(name in names_needed(each) for each in inside):
            return self._meanings(name)
        return sorted(self._meanings(name), key=lambda each: not free_variables(each, self._setting.variables))

    def nearly(self, pair: Pair) -> Outcome | None:
        """For work that says that it approximates, as a fin's corrected length does."""
        if not (names_needed(pair.left) and names_needed(pair.right)):
            return None
        names, pair = self._open(pair), replace(pair, leeway=_MODEL_ERROR)
        for guesses in islice(trials({name: self._setting.candidates(name) for name in names}), 3):
            with suppress(UnclearError):
                if held := self.verifier.true(attempt := Attempt(pair, guesses), strictly=True):
                    return replace(self._accepted(attempt, held), why="It holds as an approximation, to within 1 %.")
        return None

    def _with_constants(self, pair: Pair, constants: Sequence[str], names: Sequence[str]) -> Iterator[Attempt]:
        cells = {name: self.ledger.new_cell(name) for name in constants}
        vanishing = {
            name: ZERO
            for name in self.ledger.names(pair)
            if not self.ledger.knows(name) and name not in names and name not in cells
        }
        self.verifier.only_region = next((p for name in constants if isinstance(p := self._pins.get(name), int)), None)
        try:
            options = {name: self._meanings_in(pair, name) for name in names if name not in cells}
            is_renaming = isinstance(pair.left, Name) and isinstance(pair.right, Name)
            distinct = (each for each in trials(options) if is_renaming or _are_distinct(each))
            for guesses in islice(distinct, 12 if cells else None):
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
        shadowed = [name for name in shadowed if self._is_a_coefficient(name, pair)]
        found = [unusual, likely, [*likely, *shadowed]]
        return [each for index, each in enumerate(found) if 0 < len(each) < 4 and each not in found[:index]]

    def _is_a_coefficient(self, name: str, pair: Pair) -> bool:
        """The D of `C ln r + D` may be a constant though D is a diameter too. That of `6t/(ρcD) + C` may not."""
        givens = self._setting.givens
        for term in (*terms_of(pair.left), *terms_of(pair.right)):
            bare = term.of if isinstance(term, Negative) else term
            if isinstance(bare, Ratio) and givens.isdisjoint(names_needed(bare.bottom)):
                bare = bare.top
            factors = bare.factors if isinstance(bare, Product) else [bare]
            if givens.intersection(each.name for each in factors if isinstance(each, Name)) == {name}:
                return True
        return False

    def _attempts(self, pair: Pair) -> Iterator[tuple[Attempt, bool]]:
        names = self._open(pair)
        definition = defined_by(pair, self.ledger)
        for constants in self._constant_sets(pair, names):
            if all(map(self._setting.candidates, constants)) and not any(map(_SURELY_CONSTANT.fullmatch, constants)):
                yield from ((attempt, True) for attempt in self._with_constants(pair, (), names))
            is_integral = (
                definition
                and any(isinstance(part, Derivative) for part in walk(definition[2]))
                and definition[1] == pair.right
            )
            if (
                not definition
                or definition[0] not in constants
                or _SURELY_CONSTANT.fullmatch(definition[0])
                or is_integral
            ):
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
        attempt, held = self._at_its_place(attempt, held)
        ledger, verifier, locus = self.ledger, self.verifier, held.locus
        link, definition = locus.link, defined_by(attempt.pair, ledger)
        head = ledger.bindings.get(getattr(attempt.pair.left, "name", ""))
        is_claim = link.jets or (names_needed(attempt.pair.left) and names_needed(attempt.pair.right))
        if not definition and not (head and head.origin == "defined") and is_claim:
            self.findings.vindicate(ledger.support(attempt.pair))
        if definition and definition[0] in attempt.guesses:  # to arrive at a known quantity is a claim too
            self.findings.vindicate(ledger.support(Pair(definition[2], definition[2])))
            self.findings.defined.append(definition[0])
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
        verifier.has_started |= any(
            isinstance(part, At) and (part.variable, part.position) == (TIME, ZERO) for part in walk(locus.link.left)
        )
        verifier.carry_on(held)
        self._note_rounding(held, locus.link.left)
        verifier.beliefs.add(Fact(locus, "correct", held.stage, held.gauge))
        if locus.place and locus.link.jets and not result_of(attempt.pair.right):
            notes.append("Read as holding at " + ", ".join(f"{v} = {_position(p)}" for v, p in locus.place) + ".")
        return Outcome("correct", " ".join(notes))

    def _at_its_place(self, attempt: Attempt, held: Held) -> tuple[Attempt, Held]:
        """A θₐ that is θ at one place or moment names that value, and not the whole of θ."""
        name = getattr(attempt.pair.left, "name", "")
        if not held.locus.place or name not in attempt.guesses or self._setting.candidates(name):
            return attempt, held
        if any(map(self.ledger.varies, names_needed(attempt.pair.right))):
            return attempt, held
        meaning = attempt.guesses[name]
        for variable, position in held.locus.place:
            meaning = At(meaning, variable, position)
        placed = replace(attempt, guesses={**attempt.guesses, name: meaning})
        again = self.verifier.true(placed, strictly=True)
        return (placed, again) if again else (attempt, held)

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


def _are_distinct(guesses: Mapping[str, Node]) -> bool:
    """With x₁ and x₂ for one place, any integral between them would be 0."""
    alike = [(name[0], meaning) for name, meaning in guesses.items() if name[0] in "Txr"]
    return len(set(alike)) == len(alike)


def _position(node: Node) -> str:
    if isinstance(node, Rounded):
        return f"{node.value:g} {node.unit.written if node.unit else ''}".strip()
    try:
        return to_text(node)
    except (TypeError, AssertionError):
        return "the place asked about"

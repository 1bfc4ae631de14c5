"""An equals sign that is not true as it stands may define a name, or use an old name anew. If not, it is false."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import islice, permutations

from derive.checking.judging.closing import UnclearError, names_needed
from derive.checking.judging.edits import named
from derive.checking.judging.faults import FaultJudge
from derive.checking.judging.findings import Outcome, Suspect
from derive.checking.judging.forks import Fact
from derive.checking.judging.ledger import Pair, result_of
from derive.checking.judging.links import loci
from derive.checking.judging.naming import CHANGEABLE, defined_by, solved_for_subject, trials
from derive.checking.judging.terms import ANY_REGION, free_variables, jets
from derive.checking.judging.trajectory import order_of
from derive.checking.judging.verifier import Attempt
from derive.checking.judging.world import Fit
from derive.notation.names import GREEK
from derive.notation.tree import ZERO, Call, Derivative, Name, Node, Sum, children, size, total, walk


class Judge(FaultJudge):
    def otherwise(self, pair: Pair, doubt: str = "") -> Outcome:
        """For a pair that is not true as it stands: a definition, a use of later names, or a false line."""
        names, definition = self._open(pair), defined_by(pair, self.ledger)
        constants = next(iter(self._constant_sets(pair, names)), [])
        possible = {name for each in self._constant_sets(pair, names) for name in each}
        others = [name for name in names if name not in possible and not (definition and name == definition[0])]
        if remainder := self._as_remainder(pair, names):
            return self.otherwise(remainder, doubt)
        if [name for name in others if self._look_ahead(name)]:
            return self.true(pair) or self.otherwise(pair, doubt)
        if (
            definition
            and not (definition[0] in constants and self._has_field(definition[2]) and not _is_excess(definition[2]))
            and not set(constants) - {definition[0]}
        ):
            return self._defined(pair, *definition)
        if doubt:
            raise UnclearError(doubt)
        if not names and self._is_a_label_again(pair):
            del self.ledger.bindings[getattr(pair.left, "name", "")]
            return self.true(pair) or self.otherwise(pair)
        if not names:
            return self._reused(pair) or self._false(Attempt(pair))
        unknown = [name for name in names if name not in constants and not self._setting.candidates(name)]
        unknown += [name for name in names if self._pins.get(name, 0) is None and name not in (*unknown, *constants)]
        is_function = any(name.lower().startswith("theta") for name in unknown)  # as a constant, 0 would fit
        if unknown and not is_function and len(unknown) + len(constants) < 3:
            for attempt in self._with_constants(pair, [*constants, *unknown], names):
                if held := self.verifier.true(attempt, strictly=True):
                    return self._accepted(attempt, held)
        return self._false_with_guesses(pair, names, self._constant_sets(pair, names))

    def unknown_names(self, pair: Pair) -> int:
        return sum(not self._meanings(name) for name in self._open(pair))

    def _as_remainder(self, pair: Pair, names: list[str]) -> Pair | None:
        """T = T_ss + v(x, t) defines v."""
        if not (isinstance(pair.right, Sum) and self.ledger.tidy(pair.left) == Name("T")):
            return None
        for term in pair.right.terms:
            is_new = isinstance(term, Call) and term.function in names and not self._setting.candidates(term.function)
            if is_new and len(children(term)) == len(self._setting.variables) > 1:
                return replace(pair, left=term, right=pair.left - total(t for t in pair.right.terms if t is not term))
        return None

    def _as_givens(self, pair: Pair, names: list[str], lacking: list[str]) -> Outcome | None:
        """A letter that nothing explains may be the writer's own for a given, as δ for a thickness t."""
        unused = [Name(given) for given in sorted(self._setting.givens) if given not in self.ledger.names(pair)]
        if len(lacking) > 2 or any(len(name) > 1 and name not in GREEK for name in lacking):
            return None
        usual = next(trials({name: self._meanings(name) for name in names if name not in lacking}), None)
        if usual is None:
            return None
        with self.ledger.book.budget.at_most(60_000), suppress(UnclearError):
            for givens in permutations(unused, len(lacking)):
                self.ledger.book.budget.spend(250)
                attempt = Attempt(pair, usual | dict(zip(lacking, givens, strict=True)))
                if held := self.verifier.true(attempt, strictly=True):
                    notes = (f"{named(Name(a))} was read as {named(b)}." for a, b in zip(lacking, givens, strict=True))
                    return replace(self._accepted(attempt, held), why=" ".join(notes))
        return None

    def _is_a_label_again(self, pair: Pair) -> bool:
        """`gas film = …` and `air film = …` end in one word, and are two quantities."""
        name = getattr(pair.left, "name", "")
        is_word = len(name) > 3 and name.isalpha() and name.islower() and not self._setting.candidates(name)
        is_own = name in self.ledger.bindings and self.ledger.bindings[name].origin != "problem"
        return is_word and is_own and not result_of(pair.right) and not self.verifier.workings.has_formula(pair.left)

    def _false_with_guesses(self, pair: Pair, names: list[str], constant_sets: list[list[str]]) -> Outcome:
        constants = next((each for each in constant_sets if set(each) >= set(names)), None)
        if (
            constant_sets
            and self._setting.conventions.meanings("A")
            and "A" in names
            and len(names) == 2
            and "B" not in names
        ):
            constants = None
        constants = constants or next(iter(constant_sets), [])
        guessed = [name for name in names if name not in constants]
        if lacking := [name for name in guessed if not self._meanings(name)]:
            if outcome := self._as_givens(pair, names, lacking):
                return outcome
            raise UnclearError(f"nothing says what {' or '.join(named(Name(name)) for name in lacking)} is")
        attempts = list(islice(self._with_constants(pair, constants, names), 8))
        if not guessed:
            return self._false(attempts[0])
        for attempt in attempts:
            if fact := self.verifier.follows(attempt):
                return self._followed(attempt, fact)
        if self.verifier.stage.kind == "transient" and {"zeta", "lambda"}.intersection(guessed) and constants:
            raise UnclearError("it is about the modes of a series, and not in letters that can be followed")
        is_plain = all(len(name) > 1 or self._setting.is_plain(name) or name in ("m", "t") for name in guessed)
        for index, attempt in enumerate(attempts[:4]):
            if (any(self._setting.candidates(name) for name in guessed)) and (
                (diagnosis := self._examiner(attempt).diagnosis(thorough=not index and is_plain)).is_edit
            ):
                return self._wrong(attempt, diagnosis)
        if all(
            (len(self._setting.candidates(name)) == 1 and len(name) > 1) or self._setting.is_plain(name)
            for name in guessed
        ):
            return self._false(attempts[0])
        words = " and ".join(named(Name(name)) for name in guessed)
        raise UnclearError(
            f"it does not hold for any usual meaning of {words}; say what {'they are' if guessed[1:] else 'it is'}"
        )

    def _defined(self, pair: Pair, name: str, own: Node, other: Node) -> Outcome:
        ledger, meanings = self.ledger, self._meanings(name)
        assumed = [each for each in self._open(pair) if each != name]
        if lacking := [each for each in assumed if not self._meanings(each)]:
            if self._setting.candidates(name) and (outcome := self._as_givens(pair, [name, *assumed], lacking)):
                return outcome
            raise UnclearError(f"nothing says what {' or '.join(named(Name(each)) for each in lacking)} is")
        options = list(islice(trials({each: self._meanings(each) for each in assumed}), 24))
        guesses = next((each for each in options if self._is_borne_out(Attempt(pair, each))), options[0])
        for meaning in meanings[:6] if self.verifier.beliefs.has_mistake else ():
            attempt = Attempt(pair, guesses | {name: meaning})
            if fact := self.verifier.follows(attempt, quickly=True):
                return self._followed(attempt, fact)
        result = result_of(other)
        if (result or name[0] in "qQ") and name not in self._pins:
            for answer in self._setting.results() if result else map(self._setting.meaning, self._setting.answers):
                if held := self.verifier.true(attempt := Attempt(pair, guesses | {name: answer}), strictly=not result):
                    return self._accepted(attempt, held)
        usual = [each for each in self._setting.candidates(name) or meanings if each != ZERO]
        if name not in self._pins and usual:
            with ledger.book.budget.at_most(100_000):
                self._suspect(
                    pair,
                    name,
                    guesses,
                    usual,
                    not names_needed(other) or bool(pair.unit and self._setting.is_asked_for(pair.unit.dimension)),
                )
        suspect = self.findings.suspects.get(name)
        if pair.places and name[0] == "T" and suspect and suspect.near:  # a condition, which defines nothing
            return self._false(Attempt(pair, guesses | {name: suspect.near}))
        for each, meaning in guesses.items():
            ledger.bind(each, meaning, "assumed")
        meaning = solved_for_subject(own, ledger.closed(other, pair, {}))
        support = ledger.support(Pair(other, other))
        if jets(meaning) and free_variables(meaning, self._setting.variables):
            constant = Attempt(pair, {}, {name: ledger.new_cell(name)})
            if held := self.verifier.true(constant, strictly=True):
                return self._accepted(constant, held)
        ledger.bind(name, meaning, "defined", support)
        self.findings.defined.append(name)
        if not free_variables(meaning, self._setting.variables):
            self.verifier.beliefs.add(
                Fact(next(loci(next(ledger.links(pair, {})), self.verifier.stage, [0])), "correct", self.verifier.stage)
            )
        if result and result[1] and self._setting.is_asked_for(result[1].dimension) and name not in self._pins:
            return Outcome(
                "unread", f"nothing says what {named(Name(name))} is, and nothing in the solution has this value"
            )
        return Outcome("correct", f"Taken as the definition of {named(Name(name))}.")

    def _suspect(self, pair: Pair, name: str, guesses: dict[str, Node], usual: list[Node], is_number: bool) -> None:
        def distance(meaning: Node) -> float:
            fact = self.verifier.as_written(
                next(self.verifier.links(Attempt(pair, guesses | {name: meaning}))), "wrong"
            )
            return self.verifier.distance(fact)

        try:
            ranked = sorted(usual[:12], key=distance)
        except UnclearError:
            return
        examiners = (
            self._examiner(Attempt(pair, guesses | {name: each})) for each in dict.fromkeys([usual[0], *ranked[:2]])
        )
        near = next((e.trial[name] for e in examiners if e.diagnosis(thorough=False).is_edit), None)
        self.findings.suspects[name] = Suspect(name, near, ranked[0], is_number)
        self.findings.unexplained.append((pair, name))

    def _reused(self, pair: Pair) -> Outcome | None:
        """The same letters may serve again: for another layer's constants, or for another surface's area."""
        ledger, names = self.ledger, self.ledger.names(pair)
        fits = {name: fit for name in names if (fit := ledger.fit_of(name))}
        cells = {name: getattr(ledger.meaning(name), "name", "") for name in names}
        if (orphans := {name: cell for name, cell in cells.items() if cell in self._orphans}) and (
            held := self.verifier.true(attempt := Attempt(pair, {}, orphans), strictly=True)
        ):
            self._orphans -= set(attempt.fresh)
            return self._accepted(attempt, held)
        if fits and len(self.verifier.stage.regions) > 1 and self._is_along_a_layer(pair):
            attempt = Attempt(pair, {}, {name: ledger.new_cell(name) for name in fits})
            is_labelled = all(jet.field != ANY_REGION for jet in next(self.verifier.links(attempt)).jets)
            held = self.verifier.true(attempt, strictly=True)
            if (
                held
                and all(fit.region != held.locus.region for fit in fits.values())
                and (
                    is_labelled
                    or not self.verifier.settled.isdisjoint(cells.values())
                    or self._is_unique(attempt, fits)
                )
            ):
                return self._accepted(attempt, held)
        for name in (name for name in names if name in self._setting.answers and pair.has_words):
            is_answered = name in self.findings.vindicated or Name(name) in self.verifier.workings.results
            for meaning in self._setting.later_uses(name) if is_answered else ():
                if held := self.verifier.true(attempt := Attempt(pair, {name: meaning})):
                    return self._accepted(attempt, held)
        head = getattr(pair.left, "name", "")
        is_formula = bool(names_needed(pair.right)) or not result_of(pair.right)
        for name in names:
            origin = ledger.bindings[name].origin
            is_redefined = name == head and is_formula and origin != "problem"
            is_layered = origin in ("convention", "assumed") and name in (
                "k",
                "h",
                "q_dot",
                "A",
                "L",
                "rho",
                "c",
                "alpha",
            )
            has_two_uses = (
                origin == "defined" and name in self.findings.vindicated
            )  # the writer's own, and the usual one
            if (CHANGEABLE.fullmatch(name) and (is_redefined or is_layered)) or (has_two_uses and name == head):
                for meaning in self._meanings(name)[: 56 if name == "DeltaT" else 24]:
                    held = self.verifier.true(attempt := Attempt(pair, {name: meaning}), strictly=is_redefined)
                    if held and not self.verifier.true(Attempt(Pair(Name(name), -Name("%")), {"%": meaning})):
                        self.findings.dropped |= {name} & self.findings.suspects.keys()
                        return self._accepted(attempt, held)
        return None

    def _is_along_a_layer(self, pair: Pair) -> bool:
        """C₂ = 2Tₛ can only be about the C₂ that there is."""
        return self.verifier.stage.variable in self.ledger.names(pair) or any(
            isinstance(part, Derivative) or (isinstance(part, Name) and self._is_field(part.name))
            for part in walk(self.ledger.tidy(pair.left) - self.ledger.tidy(pair.right))
        )

    def _is_field(self, name: str) -> bool:
        meaning, variable = self.ledger.meaning(name) if self.ledger.knows(name) else ZERO, self.verifier.stage.variable
        is_along = variable in free_variables(meaning, self._setting.variables)
        return is_along and bool(jets(meaning)) and not order_of(meaning)

    def _is_unique(self, attempt: Attempt, fits: dict[str, Fit]) -> bool:
        """Whether the line could not be about the layer that its constants came from."""
        self.verifier.only_region = next(iter(fits.values())).region
        try:
            return not self.verifier.true(attempt, strictly=True)
        finally:
            self.verifier.only_region = None


def _is_excess(side: Node) -> bool:
    return isinstance(side, Sum) and size(side) < 6 and all(name[0] == "T" for name in names_needed(side))

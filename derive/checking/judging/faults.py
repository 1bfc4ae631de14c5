"""An equals sign that is not true as it stands: a definition, a mistake, or what follows from one."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from derive.checking.judging.closing import UnclearError, has_antiderivative, names_needed
from derive.checking.judging.edits import named
from derive.checking.judging.findings import Outcome, Suspect
from derive.checking.judging.forks import Fact
from derive.checking.judging.ledger import Pair, result_of
from derive.checking.judging.links import Held, Link, loci
from derive.checking.judging.mistakes import Diagnosis, Examiner
from derive.checking.judging.naming import CHANGEABLE, defined_by, solved_for_subject, trials
from derive.checking.judging.pairs import PairJudge
from derive.checking.judging.terms import ANY_REGION, Rounded, free_variables, jets
from derive.checking.judging.trajectory import order_of
from derive.checking.judging.verifier import Attempt
from derive.checking.judging.world import Fit
from derive.notation.tree import ZERO, Derivative, Name, Node, walk


class FaultJudge(PairJudge):
    def otherwise(self, pair: Pair) -> Outcome:
        """For a pair that is not true as it stands: a definition, a use of later names, or a false line."""
        names, definition = self._open(pair), defined_by(pair, self.ledger)
        constants = next(iter(self._constant_sets(pair, names)), [])
        others = [name for name in names if name not in constants and not (definition and name == definition[0])]
        if [name for name in others if self._look_ahead(name)]:
            return self.true(pair) or self.otherwise(pair)
        if (
            definition
            and not (definition[0] in constants and self._has_field(definition[2]))
            and not set(constants) - {definition[0]}
        ):
            return self._defined(pair, *definition)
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
            raise UnclearError(f"nothing says what {' or '.join(named(Name(each)) for each in lacking)} is")
        options = list(islice(trials({each: self._meanings(each) for each in assumed}), 24))
        guesses = next((each for each in options if self._is_borne_out(Attempt(pair, each))), options[0])
        for meaning in meanings[:6] if self.verifier.beliefs.has_mistake else ():
            attempt = Attempt(pair, guesses | {name: meaning})
            if fact := self.verifier.follows(attempt, quickly=True):
                return self._followed(attempt, fact)
        result = result_of(other)
        if result and name not in self._pins:
            for answer in self._setting.results():
                if held := self.verifier.true(attempt := Attempt(pair, {name: answer})):
                    return self._accepted(attempt, held)
        if name not in self._pins and (usual := self._setting.candidates(name) or meanings):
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
                for meaning in self._meanings(name)[:24]:
                    held = self.verifier.true(attempt := Attempt(pair, {name: meaning}), strictly=is_redefined)
                    if held and not self.verifier.true(Attempt(Pair(Name(name), -Name("%")), {"%": meaning})):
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

    def _false(self, attempt: Attempt) -> Outcome:
        verifier, tester = self.verifier, self.verifier.tester
        if fact := verifier.follows(attempt):
            return self._followed(attempt, fact)
        tester.evaluated, tester.obstacle = False, ""
        verifier.true(attempt)
        link = next(verifier.links(attempt))
        if not tester.evaluated and self._orphans.isdisjoint(link.cells):
            raise UnclearError(tester.obstacle or "it brings in constants that nothing ties to the solution")
        with self.ledger.book.budget.at_most(30_000):
            self._propose(attempt)
        diagnosis = self._examiner(attempt).diagnosis()
        support = self.ledger.support(attempt.pair) - self.findings.vindicated
        doubtful = sorted(
            name
            for name in support
            if self.ledger.knows(name)
            and name in self.ledger.bindings
            and self.ledger.bindings[name].origin == "assumed"
        )
        # Among rounded numbers, some edit is likely to fit by chance.
        if doubtful and (link.numeric or not diagnosis.is_edit) and not all(map(self._setting.is_plain, doubtful)):
            raise UnclearError(
                f"it does not hold for the usual meaning of {named(Name(doubtful[0]))}; say what that is"
            )
        if self._has_untraced_number(attempt.pair, link) and not self._examiner(attempt).diagnosis(False).is_edit:
            verifier.workings.write(attempt.pair, is_false=True)
            raise UnclearError("it may only carry the mistake above; show where its numbers come from")
        return self._wrong(attempt, diagnosis)

    def _has_untraced_number(self, pair: Pair, link: Link) -> bool:
        """After a mistake, a number that is neither given nor stated may be false through no new fault."""
        rounding, workings = self.ledger.rounding, self.verifier.workings
        if not self.verifier.beliefs.has_mistake or workings.has_formula(pair.left):
            return False
        if not names_needed(pair.left) or result_of(pair.right):
            return False
        numbers = (part for part in walk(link.right) if isinstance(part, Rounded) and part.slack)
        return any(not rounding.is_stated(each.value) and not workings.true_values(each) for each in numbers)

    def _propose(self, attempt: Attempt) -> None:
        ledger, pair, found = self.ledger, attempt.pair, self.findings.alternatives
        direct = ledger.names(pair)
        for name in sorted(ledger.support(pair) - self._pins.keys()):
            origin = ledger.bindings[name].origin if name in ledger.bindings else ""
            if origin in ("convention", "assumed"):
                options = self._meanings(name)[:30]
                if name in direct:
                    options = [
                        m for m in options if self.verifier.true(replace(attempt, guesses={**attempt.guesses, name: m}))
                    ]
                found += (
                    [{name: each} for each in (*options[:2], None) if options or name == getattr(pair.left, "name", "")]
                    if name in direct or origin == "assumed"
                    else []
                )
            elif (fit := ledger.fit_of(name)) and any(jet.field == ANY_REGION for jet in jets(fit.residual)):
                found += [{name: region} for region in range(len(self.verifier.stage.regions)) if region != fit.region]

    def _examiner(self, attempt: Attempt) -> Examiner:
        def holds(pair: Pair) -> bool:
            edited = replace(attempt, pair=pair)
            return bool(
                self.verifier.true(edited, strictly=not is_local) or self.verifier.follows(edited, quickly=True)
            )

        def holds_with(pair: Pair, constant: str) -> bool:
            constants = {**attempt.constants, constant: self.ledger.new_cell(constant)}
            return bool(self.verifier.true(replace(attempt, pair=pair, constants=constants), strictly=True))

        link = next(self.verifier.links(attempt))
        is_local = link.may_be_local
        return Examiner(
            self.ledger,
            attempt.pair,
            attempt.trial,
            attempt.fresh,
            self.verifier.stage,
            self.verifier.regions(link),
            holds,
            holds_with,
        )

    def followed(self, pair: Pair) -> Outcome | None:
        try:
            fact = None if self._open(pair) else self.verifier.follows(Attempt(pair))
        except UnclearError:
            return None
        return self._followed(Attempt(pair), fact) if fact else None

    def _followed(self, attempt: Attempt, fact: Fact) -> Outcome:
        self._believe(attempt, fact, None)
        return Outcome("follows")

    def _wrong(self, attempt: Attempt, diagnosis: Diagnosis) -> Outcome:
        pair = None if diagnosis.adds_constant else diagnosis.mended
        mended = self.verifier.true(replace(attempt, pair=pair)) if pair else None
        fact = self.verifier.as_written(next(self.verifier.links(attempt)), "wrong")
        if mended and diagnosis.mistake == "absolute-temperature":
            fact = replace(fact, gauge=mended.gauge)
        if mended and fact.locus.everywhere:
            fact = replace(fact, locus=replace(fact.locus, region=mended.locus.region))
        self._believe(attempt, fact, mended)
        self.findings.unexplained.append((attempt.pair, None))
        return Outcome("wrong", diagnosis.why, diagnosis, attempt.pair)

    def _believe(self, attempt: Attempt, fact: Fact, mended: Held | None) -> None:
        ledger, link = self.ledger, next(self.verifier.links(attempt))
        if attempt.fresh:
            same = mended or self.verifier.tester.test(fact.locus.link, [fact.stage], [fact.locus.region])
            if same:
                ledger.book.define(Fit(attempt.fresh, same.locus.link.residual, same.locus.region))
            for name, cell in attempt.constants.items() if not same else ():
                self._orphans.add(cell)
                ledger.book.cells.pop(cell, None)
                if usual := [each for each in self._setting.candidates(name) if each == Name(name)]:
                    ledger.book.cells[cell] = usual[0]
            ledger.numeric.update(attempt.fresh * link.numeric)
        self._adopt(attempt)
        if attempt.guesses and not has_antiderivative(attempt.pair.right):
            link = next(ledger.links(attempt.pair, {}))
            locus = next(
                (each for each in loci(link, fact.stage, [fact.locus.region]) if each.place == fact.locus.place),
                fact.locus,
            )
            fact = replace(fact, locus=locus)
        self.verifier.region = fact.locus.region if link.jets else self.verifier.region
        self.verifier.beliefs.add(replace(fact, locus=replace(fact.locus, link=replace(fact.locus.link, fresh=()))))
        self.verifier.carry(fact, link)

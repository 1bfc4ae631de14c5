"""A false equals sign: a new mistake, what follows from an earlier one, or too doubtful to call either."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from derive.checking.judging.closing import UnclearError, has_antiderivative, names_needed
from derive.checking.judging.edits import named
from derive.checking.judging.findings import Outcome
from derive.checking.judging.forks import Fact
from derive.checking.judging.ledger import Pair, result_of
from derive.checking.judging.links import Held, Link, loci
from derive.checking.judging.mistakes import Diagnosis, Examiner
from derive.checking.judging.pairs import PairJudge
from derive.checking.judging.terms import ANY_REGION, Asked, Rounded, extreme_of, jets
from derive.checking.judging.trajectory import order_of
from derive.checking.judging.verifier import Attempt
from derive.checking.judging.world import Fit
from derive.notation.tree import ZERO, Name, Negative, Node, Number, Product, Ratio, Sum, integer, walk


class FaultJudge(PairJudge):
    def _false(self, attempt: Attempt) -> Outcome:
        verifier, tester = self.verifier, self.verifier.tester
        if fact := verifier.follows(attempt):
            return self._followed(attempt, fact)
        if self._clears_a_constant(attempt):
            self._believe(attempt, verifier.as_written(next(verifier.links(attempt)), "follows"), None)
            return Outcome("correct")
        if self._is_for_these_numbers(attempt.pair):
            in_numbers = replace(attempt, pair=replace(attempt.pair, leeway=attempt.pair.leeway or 1e-9))
            if held := verifier.true(in_numbers):
                return self._accepted(in_numbers, held)
        verifier.move_to_its_part(attempt)
        tester.evaluated, tester.obstacle = False, ""
        if held := verifier.true(attempt):
            return self._accepted(attempt, held)
        link = next(verifier.links(attempt))
        if not tester.evaluated and self._orphans.isdisjoint(link.cells):
            raise UnclearError(tester.obstacle or "it brings in constants that nothing ties to the solution")
        if verifier.workings.rests_on_unjudged(attempt.pair):
            raise UnclearError("it does not hold, but the cause may lie in a line above that could not be judged")
        if verifier.beliefs.gave_up and not self._examiner(attempt).diagnosis(False).is_edit:
            raise UnclearError("it is too much work to tell whether it only carries the mistake above")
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
            if result_of(attempt.pair.right):
                verifier.workings.state(attempt.pair.left, attempt.pair.right, is_false=True)
                verifier.carry(verifier.as_written(link, "follows"), link)
            raise UnclearError("it may only carry the mistake above; show where its numbers come from")
        return self._wrong(attempt, diagnosis)

    def _clears_a_constant(self, attempt: Attempt) -> bool:
        """The constant of a first integral in the wrong geometry has no true value, but the centre still makes it 0."""
        link = next(self.verifier.links(attempt))
        if link.right != ZERO or getattr(link.left, "name", "") not in self._orphans:
            return False
        centres = {region for each in self.verifier.stage.constraints if each.bounded for region in each.regions}
        uses = [fact.locus for fact in self.verifier.beliefs.facts if link.cells[0] in fact.locus.link.cells]
        return any(order_of(first.link.residual) == 1 and first.region in centres for first in uses[:1])

    def _is_for_these_numbers(self, pair: Pair) -> bool:
        """It has a given put in, or adds h_r to h, as one may where the air is as warm as the walls."""
        terms = [part.terms for part in walk(Product((pair.left, pair.right))) if isinstance(part, Sum)]
        if any(len(each) == 2 and {ZERO, Negative(ZERO)} & set(each) for each in terms):  # T − 0, in °C
            return True
        if any(set(each) in ({Name("h"), Name("h_r")}, {Name("h"), Name("h_rad")}) for each in terms):
            return True
        tops = (part.top for part in walk(pair.left - pair.right) if isinstance(part, Ratio))
        names = {self._setting.unnamed.get(integer(int(top.value))) for top in tops if isinstance(top, Number)}
        return bool(names - {None, *self.ledger.names(pair)})

    def _has_untraced_number(self, pair: Pair, link: Link) -> bool:
        """After a mistake, a number that is neither given nor stated may be false through no new fault."""
        rounding, workings = self.ledger.rounding, self.verifier.workings
        if not self.verifier.beliefs.has_mistake or workings.has_formula(pair.left):
            return False
        if not names_needed(pair.left):
            return False
        if result_of(pair.right):
            return self._is_out_of_reach(link.left) or (self.verifier.stage.kind == "transient" and bool(link.jets))
        numbers = (part for part in walk(link.right) if isinstance(part, Rounded) and part.slack)
        return any(not rounding.is_stated(each.value) and not workings.true_values(each) for each in numbers)

    def _is_out_of_reach(self, closed: Node) -> bool:
        """Whether it is an answer that only the model can give, so that no fork shows where a mistake takes it."""
        meaning = self.ledger.book.cells.get(getattr(closed, "name", ""), closed)
        if isinstance(meaning, Name):
            return len(self._setting.stages) > 1 and meaning.name in self._setting.answers
        return isinstance(meaning, Asked) and not extreme_of(meaning)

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

    def _examiner(self, attempt: Attempt, may_follow: bool = True) -> Examiner:
        def holds(pair: Pair) -> bool:
            edited = replace(attempt, pair=pair)
            held: Held | Fact | None = self.verifier.true(edited, strictly=not is_local)
            held = held or (self.verifier.follows(edited, quickly=True) if may_follow else None)
            return held is not None and not self.verifier.is_rough(held.locus, held.stage, held.gauge)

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
        mended = None
        if attempt.fresh:  # the line as it should have been says what its constants truly are
            with self.ledger.book.budget.at_most(40_000), suppress(UnclearError):
                pair = self._examiner(attempt, may_follow=False).diagnosis(thorough=False).mended
                mended = self.verifier.true(replace(attempt, pair=pair)) if pair else None
        self._believe(attempt, fact, mended)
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
            else:
                with suppress(ArithmeticError):
                    fit = Fit(attempt.fresh, link.residual, fact.locus.region)
                    near = ledger.book.world(fact.stage.base, fact.gauge).fitted(fit)
                    ledger.book.starts |= {cell: value[0] for cell, value in zip(attempt.fresh, near, strict=True)}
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

"""Putting one equals sign to the test: against the truth, and against the writer's own working."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from derive.checking.judging.closing import UnclearError, names_needed
from derive.checking.judging.forks import Beliefs, Fact
from derive.checking.judging.ledger import Ledger, Pair, Trial
from derive.checking.judging.links import Held, Link, Locus, Tester, gap, is_known_in, loci, spots_of
from derive.checking.judging.physics import TIME
from derive.checking.judging.stage import Stage
from derive.checking.judging.tables import table_formulas
from derive.checking.judging.terms import ANY_REGION, Rounded, free_variables, jets, leaves
from derive.checking.judging.trajectory import order_of
from derive.checking.judging.workings import Workings
from derive.checking.judging.world import KELVIN, REGION, Fit, Gauge
from derive.notation.tree import ZERO, At, Name, walk


@dataclass(frozen=True)
class Attempt:
    """A pair, with a meaning for each name that it brings in."""

    pair: Pair
    guesses: Trial = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    """The cell of each name that is taken for a new constant."""

    @property
    def trial(self) -> Trial:
        return {**self.guesses, **{name: Name(cell) for name, cell in self.constants.items()}}

    @property
    def fresh(self) -> tuple[str, ...]:
        return tuple(self.constants.values())


class Verifier:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self._setting = ledger, ledger.setting
        setting = ledger.setting
        self.tester, self.beliefs = (
            Tester(ledger.book, setting.gauges, setting.scales),
            Beliefs(ledger.book, setting.targets),
        )
        self.stage, self.region = ledger.setting.first, 0
        """Those of the last line, and so most likely of the next."""
        self.settled: set[str] = set()
        """The constants that a condition has been applied to."""
        self.has_started = False
        """The initial condition has been stated."""
        self.workings = Workings()
        self.only_region: int | None = None

    @property
    def stages(self) -> list[Stage]:
        stages = self._setting.stages
        index = stages.index(self.stage) if self.stage in stages else 0
        return [*stages[index:], *stages[:index]]

    def move_to_its_part(self, attempt: Attempt) -> None:
        """A false line belongs to the part that asks for what it names, or in which it is nearest to the truth."""
        link = next(self.links(attempt))
        asking = [stage for stage in self.stages if not stage.asked.isdisjoint(link.names) and is_known_in(link, stage)]
        options = [stage for stage in self.stages if is_known_in(link, stage)][:1]
        if asking and getattr(attempt.pair.left, "name", "") in asking[0].asked:
            options += asking[:1]

        def distance(stage: Stage) -> float:
            self.stage = stage
            return self.distance(self.as_written(link, "wrong"))

        if options:
            self.stage = min(options, key=distance) if len(set(options)) > 1 else options[0]

    def regions(self, link: Link) -> list[int]:
        if self.only_region is not None:
            return [self.only_region]
        order = [self.region, *(index for index in range(len(self.stage.regions)) if index != self.region)]
        if link.fresh and len(order) > 1:  # new constants suggest a layer that has had none yet
            fits = [each for each in self.ledger.book.cells.values() if isinstance(each, Fit) and each.kept]
            done = {fit.region for fit in fits if order_of(fit.residual) <= order_of(link.residual)}
            order.sort(key=lambda region: region in done)
        return order

    def links(self, attempt: Attempt) -> Iterator[Link]:
        return self.ledger.links(attempt.pair, attempt.trial, attempt.fresh)

    def true(self, attempt: Attempt, strictly: bool = False, widely: bool = False) -> Held | None:
        """`strictly`: only where it says that it holds. `widely`: by other methods of solution too."""
        for link in self.links(attempt):
            # Once the constants are being found, T = T∞ is a profile that has lost a term, and no condition.
            is_profile = self.settled and not link.numeric and jets(link.left) and not order_of(link.residual)
            if self.has_started and not attempt.pair.has_words:  # and so is T = Tᵢ, once that has been said
                link = replace(link, never_zero=link.never_zero | {TIME})
            link = replace(link, may_be_local=False) if strictly or (is_profile and not jets(link.right)) else link
            if link.fresh and not next(loci(link, self.stage, [0])).everywhere:
                return None
            held = self.tester.test(link, self.stages, self.regions(link))
            if not held and widely and self.stage.kind == "transient":
                held = self.tester.test(link, self._setting.other_methods, [0])
            if not held and widely and not link.fresh:
                held = self.tester.test(link, self._setting.other_roots, self.regions(link))
            if held:
                return held if self._is_general(held) and not self._is_vacuous(attempt, held) else None
        return None

    def _is_vacuous(self, attempt: Attempt, held: Held) -> bool:
        """A name that is taken for something that happens to be zero would make many a false line true."""
        world, link = self.ledger.book.world(held.stage.base), held.locus.link
        if held.locus.place and self._both_vary(held.locus):  # so would a place where both sides vanish
            for each in (self.ledger.book.world(held.stage.base, gauge) for gauge in self._setting.scales):
                value = each.tried(link.left, spots_of(held.locus, each)[0])
                if value and abs(value[0]) <= 30 * value[1]:
                    return True
        if attempt.guesses and self._is_coincidence(attempt, held):
            return True
        if isinstance(attempt.pair.left, Name):
            return False
        usual, shared = self._setting.candidates, set(names_needed(attempt.pair.left))
        shared &= set(names_needed(attempt.pair.right))
        others = (m for name, m in attempt.guesses.items() if m != ZERO and (m not in usual(name) or name in shared))
        values = (world.tried(meaning, {}) for meaning in others)
        return any(value and abs(value[0]) <= 30 * value[1] for value in values)

    def _is_coincidence(self, attempt: Attempt, held: Held) -> bool:
        """Among many meanings, some will fit a rough number such as 3 cm, and some make both sides 0."""
        world, (subject, other) = (
            self.ledger.book.world(held.stage.base, held.gauge),
            (attempt.pair.left, attempt.pair.right),
        )
        if not isinstance(subject, Name) or subject.name not in attempt.guesses or attempt.fresh:
            return False
        if not (value := world.tried(held.locus.link.right, spots_of(held.locus, world)[0])):
            return False
        if abs(value[0]) <= 30 * value[1]:
            return not attempt.guesses.keys().isdisjoint(names_needed(other))
        is_first = [attempt.guesses[subject.name]] == self._setting.candidates(subject.name)[:1]
        return not is_first and abs(gap(held.locus.link, world, spots_of(held.locus, world)[0])[0]) > 0.04 * abs(
            value[0]
        )

    def is_rough(self, locus: Locus, stage: Stage, gauge: Gauge) -> bool:
        """Whether its rounding is so large beside its sides that it would hold by chance."""
        world = self.ledger.book.world(stage.base, gauge)
        sides = [world.tried(side, spots_of(locus, world)[0]) for side in (locus.link.left, locus.link.right)]
        values = [side for side in sides if side and locus.link.right != ZERO]
        return len(values) == 2 and sum(side[2] for side in values) > 0.2 * sum(abs(side[0]) for side in values) > 0

    def _both_vary(self, locus: Locus) -> bool:
        sides = [locus.link.left, locus.link.right]
        if all(map(jets, sides)):
            return True
        for _ in locus.place:
            sides = [side.of if isinstance(side, At) else side for side in sides]
        is_exact = not any(isinstance(part, Rounded) for side in sides for part in walk(side))
        return is_exact and all(free_variables(side, self._setting.variables) for side in sides)

    def _is_general(self, held: Held) -> bool:
        link, book = held.locus.link, self.ledger.book
        if link.fresh:
            book.define(Fit(link.fresh, link.residual, held.locus.region, kept=False))
        free = [
            name
            for name in link.cells
            if isinstance(fit := book.cells.get(name), Fit)
            and fit.region == held.locus.region
            and name not in self.settled
        ]
        trees = [link.residual, *(fit.residual for name in free if isinstance(fit := book.cells[name], Fit))]
        if any(jet.region is None and jet.field != ANY_REGION for jet in jets(*trees)):
            return True
        idle = self.tester.idle_constants(held, free)
        return not idle or self.tester.holds_for_family(held, idle)

    def follows(self, attempt: Attempt, quickly: bool = False) -> Fact | None:
        if not self.beliefs.has_mistake:
            return None
        written = next(self.links(attempt))
        if not quickly and self._holds_in_own_numbers(attempt):
            return self.as_written(written, "follows")
        for link in self.links(attempt):
            regions = self.regions(link)
            if any(self.tester.test(each, self.stages, regions) for each in self.workings.restored(link)):
                return self.as_written(link, "follows")
            if fact := self.beliefs.follows(link, regions, self.tester.gauges(link), quickly):
                return fact
        return self.as_written(written, "follows") if self._keeps_a_false_factor(written) else None

    def _holds_in_own_numbers(self, attempt: Attempt) -> bool:
        geometry = self.stage.body.geometry if self.stage.body and self.stage.kind == "transient" else ""
        tables = table_formulas(geometry, [*self.ledger.bindings, *attempt.guesses])
        for pair in self.workings.with_false_numbers(attempt.pair, tables) if not attempt.fresh else ():
            with suppress(UnclearError):
                if self.true(replace(attempt, pair=pair)):
                    return True
        return False

    def _keeps_a_false_factor(self, link: Link) -> bool:
        """No fork can move a false A(x) or V/A, but a line that puts its formula in is out by the same factor."""
        variables = self._setting.variables
        for fact in self.beliefs.facts if not link.fresh else ():
            false = fact.locus.link
            is_slope = self.stage.kind == "transient" and order_of(false.residual) == 1  # no fork integrates it
            if fact.verdict != "wrong" or (false.jets and not is_slope):
                continue
            varies = bool(fact.locus.everywhere or fact.locus.place)
            formula = false.right.of if fact.locus.place and isinstance(false.right, At) else false.right
            is_put_in = set(leaves(formula)) - {"pi", *variables} <= set(leaves(link.residual))
            is_law = bool(link.jets) and not false.numeric and set(leaves(false.left)).isdisjoint(link.cells)
            if (varies and (is_put_in or link.numeric)) or (is_law and is_put_in) or is_slope:
                factor, own = self._ratio(fact.locus), self._ratio(next(loci(link, self.stage, self.regions(link))))
                if factor and own and min(abs(own * factor - 1), abs(own / factor - 1)) < 0.01:
                    return True
        return False

    def _ratio(self, locus: Locus) -> float | None:
        world = self.ledger.book.world(self.stage.base)
        left, right = (world.tried(side, spots_of(locus, world)[0]) for side in (locus.link.left, locus.link.right))
        return left[0] / right[0] if left and right and right[0] else None

    def carry(self, fact: Fact, link: Link) -> None:
        """Note what a false result should have been. `link` is as written, before a place was chosen for it."""
        world = self.ledger.book.world(fact.stage.base, fact.gauge)
        asked = [each for each in loci(link, fact.stage, [fact.locus.region]) if not each.everywhere][:2]
        for locus in (each for each in (fact.locus, *asked[::-1]) if not each.everywhere):
            true, false = (world.tried(side, {REGION: locus.region}) for side in (locus.link.left, locus.link.right))
            if true and false:
                self.workings.carry(false[0], true[0])
                if isinstance(result := link.right, Rounded) and result.unit:
                    zero, one = (world.of(Rounded(each, 0.0, result.unit), {})[0] for each in (0.0, 1.0))
                    self.workings.carry(result.value, (true[0] - zero) / (one - zero))

    def carry_on(self, held: Held) -> None:
        """Sound arithmetic on a false number gives another false number."""
        link = held.locus.link
        if isinstance(link.right, Rounded) and not leaves(link.left)[1:] and not link.jets:
            world = self.ledger.book.world(held.stage.base, held.gauge)
            for restored in reversed([each for each in self.workings.restored(link) if each.left != link.left]):
                false, true = world.tried(link.left, {}), world.tried(restored.left, {})
                if false and true:
                    self.workings.carry(false[0], true[0])

    def as_written(self, link: Link, verdict: str) -> Fact:
        """A false link, at the place and on the scale at which it comes nearest to the truth."""
        found = list(loci(link, self.stage, self.regions(link)))
        is_result = isinstance(link.right, Rounded) or not link.jets
        places = [each for each in found if not each.everywhere] if is_result else []
        places = places or [each for each in found if not each.place]

        gauges = self.tester.gauges(link) if not link.fresh else [KELVIN]
        facts = [Fact(locus, verdict, self.stage, gauge) for locus in places for gauge in gauges]  # type: ignore[arg-type]
        return min(facts, key=self.distance)

    def distance(self, fact: Fact) -> float:
        world = self.ledger.book.world(self.stage.base, fact.gauge)
        try:
            spot = spots_of(fact.locus, world)[0]
            sides = [abs(world.of(side, spot)[0]) for side in (fact.locus.link.left, fact.locus.link.right)]
            return round(abs(gap(fact.locus.link, world, spot)[0]) / (sum(sides) or 1), 6)
        except ArithmeticError:
            return 2.0

"""Putting one equals sign to the test: against the truth, and against the writer's own working."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from derive.checking.judging.forks import Beliefs, Fact
from derive.checking.judging.ledger import Ledger, Pair, Trial
from derive.checking.judging.links import Held, Link, Locus, Tester, gap, loci, spots_of
from derive.checking.judging.stage import Stage
from derive.checking.judging.terms import ANY_REGION, Rounded, free_variables, jets, leaves
from derive.checking.judging.trajectory import order_of
from derive.checking.judging.world import KELVIN, Fit
from derive.notation.tree import ZERO, At, Name, Node, rewrite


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
        self.carried: list[tuple[float, float]] = []
        """Each false result that the writer has stated, and what it should have been."""
        self.only_region: int | None = None

    @property
    def stages(self) -> list[Stage]:
        stages = self._setting.stages
        index = stages.index(self.stage) if self.stage in stages else 0
        return [*stages[index:], *stages[:index]]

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
            link = replace(link, may_be_local=False) if strictly or (is_profile and not jets(link.right)) else link
            if link.fresh and not next(loci(link, self.stage, [0])).everywhere:
                return None
            held = self.tester.test(link, self.stages, self.regions(link))
            if not held and widely and self.stage.kind == "transient":
                held = self.tester.test(link, self._setting.other_methods, [0])
            if held:
                return held if self._is_general(held) and not self._is_vacuous(attempt, held) else None
        return None

    def _is_vacuous(self, attempt: Attempt, held: Held) -> bool:
        """A name that is taken for something that happens to be zero would make many a false line true."""
        world, link = self.ledger.book.world(held.stage.base), held.locus.link
        if held.locus.place and self._both_vary(held.locus):  # so would a place where both sides vanish
            value = world.tried(link.left, spots_of(held.locus, world)[0])
            if value and abs(value[0]) <= 30 * value[1]:
                return True
        if isinstance(attempt.pair.left, Name):
            return False
        usual = self._setting.candidates
        others = (
            meaning for name, meaning in attempt.guesses.items() if meaning != ZERO and meaning not in usual(name)
        )
        values = (world.tried(meaning, {}) for meaning in others)
        return any(value and abs(value[0]) <= 30 * value[1] for value in values)

    def _both_vary(self, locus: Locus) -> bool:
        sides = [locus.link.left, locus.link.right]
        if all(map(jets, sides)):
            return True
        for _ in locus.place:
            sides = [side.of if isinstance(side, At) else side for side in sides]
        is_exact = not self.ledger.is_numeric(locus.link.residual)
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
        for link in self.links(attempt):
            regions = self.regions(link)
            if link.numeric and (restored := self._restored(link)) and self.tester.test(restored, self.stages, regions):
                return self.as_written(link, "follows")
            if fact := self.beliefs.follows(link, regions, self.tester.gauges(link), quickly):
                return fact
        return None

    def carry_on(self, held: Held) -> None:
        """Sound arithmetic on a false number gives another false number."""
        link = held.locus.link
        if self.carried and isinstance(link.right, Rounded) and not leaves(link.left)[1:] and not link.jets:
            world, restored = self.ledger.book.world(held.stage.base, held.gauge), self._restored(link)
            if restored and restored.left != link.left and restored.right == link.right:
                false, true = world.tried(link.left, {}), world.tried(restored.left, {})
                self.carried += [(false[0], true[0])] if false and true and false[0] else []

    def _restored(self, link: Link) -> Link | None:
        """With the right value in place of each false one that was carried down from an earlier line."""

        def change(part: Node) -> Node | None:
            if isinstance(part, Rounded):
                for false, true in reversed(self.carried):
                    for scale in (1.0, float(part.unit.scale) if part.unit else 1.0):
                        if abs(abs(part.value) * scale - abs(false)) <= min(
                            part.slack * scale, 0.01 * abs(false)
                        ) + 1e-3 * abs(false):
                            return Rounded(
                                part.value * true / false, part.slack + 2e-3 * abs(part.value * true / false), part.unit
                            )
            return None

        left, right = rewrite(link.left, change), rewrite(link.right, change)
        return replace(link, left=left, right=right) if (left, right) != (link.left, link.right) else None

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

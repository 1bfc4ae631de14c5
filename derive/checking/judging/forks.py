"""The world in which the writer's mistakes are true, and in which a later line may follow from them.

Every constant becomes an unknown. The wrong lines fix what they can, then the other lines, then the problem's own
conditions; whatever would contradict those before it is left out.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from derive.checking.judging.arithmetic import Evaluator, Spot, Value
from derive.checking.judging.links import Link, Locus, holds_in, loci, within
from derive.checking.judging.solving import root, solve
from derive.checking.judging.stage import Sample, Stage
from derive.checking.judging.terms import Asked, Rounded, cells, extreme_of, is_cell, jets, leaves, slope, temperature
from derive.checking.judging.trajectory import ACCURACY, Departed, Trajectory, order_of, within_reach
from derive.checking.judging.world import KELVIN, REGION, Book, Gauge
from derive.checking.report import Verdict
from derive.notation.tree import At, Integral, Name, Node, Power, walk

Laws = dict[int, dict[int, Node]]
"""For each region, the line that gives the temperature, or its first or second derivative."""
_WORK_ON_A_FORK = 200_000
_POINTS = 12
_ORDERS = ("laws alone", "settled first", "earliest first", "latest first", "names kept")


@dataclass(frozen=True)
class Fact:
    """Something that the writer believes."""

    locus: Locus
    verdict: Verdict
    stage: Stage
    gauge: Gauge = KELVIN

    @cached_property
    def is_law(self) -> bool:
        """It says how the temperature varies through one region."""
        link, variables = self.locus.link, self.stage.variables
        placed = (part for part in walk(link.residual) if isinstance(part, At | Integral))
        if not self.locus.everywhere or self.locus.place or any(jets(part) for part in placed):
            return False
        own = {jet.region for jet in jets(within(link.residual, self.locus.region))}
        return own == {self.locus.region} and (len(variables) == 1 or not order_of(link.residual))


class Forked(Departed):
    def __init__(self, fork: Fork, sample: Sample, values: dict[str, Value], amounts: dict[int, list[float]]) -> None:
        super().__init__(fork.book, sample, {r: a for r, a in amounts.items() if r not in fork.laws}, fork.gauge)
        self.home, self._fork, self._states = fork.sample, fork, amounts
        self.known |= values
        self.is_solved = False
        self._jets: dict[tuple[object, ...], Value] = {}

    def field(self, region: int, by: str, where: Spot) -> Value:
        if region not in self._fork.laws:
            return super().field(region, by, where)
        if (key := (region, by, *where.values())) not in self._jets:
            self._jets[key] = self._by_law(region, by, where)
        return self._jets[key]

    def leaf(self, node: Name | Rounded | Asked, spot: Spot) -> Value:
        if isinstance(node, Asked) and (sign := extreme_of(node)) and not self.stage.transient:
            return max((self._extreme(r, sign) for r in range(len(self.stage.regions))), key=lambda v: sign * v[0])
        return super().leaf(node, spot)

    def _extreme(self, region: int, sign: int) -> Value:
        """By a parabola through the best of some evenly spaced points, which is near enough for a rounded result."""
        (start, end), variable = self.home.span(region), self.stage.variable
        shares = (min(max(index / _POINTS, 1e-6), 1 - 1e-6) for index in range(_POINTS + 1))
        values = [self.field(region, "", {variable: start + share * (end - start)}) for share in shares]
        best = max(range(_POINTS + 1), key=lambda index: sign * values[index][0])
        middle = min(max(best, 1), _POINTS - 1)
        before, here, after = (value[0] for value in values[middle - 1 : middle + 2])
        rise, bend = (after - before) / 2, after - 2 * here + before
        is_between = sign * bend < 0 and abs(rise) <= abs(bend)
        value = here - rise**2 / (2 * bend) if is_between else values[best][0]
        return value, values[best][1], values[best][2] + 0.01 * abs(bend)

    def power(self, node: Power, spot: Spot) -> Value:
        return Evaluator.power(self, node, spot)  # the writer may well raise °C to the fourth power

    def _by_law(self, region: int, by: str, where: Spot) -> Value:
        laws, variable = self._fork.laws[region], self.stage.variable
        where = where | {variable: within_reach(self.home, region, where[variable])}
        spot = {name: value / self.scales[name] for name, value in where.items()} | {REGION: region}
        if len(by) < min(laws):
            law, state = laws[min(laws)], self._states[region]
            key = (region, *state, *(self.of(Name(name), {})[0] for name in cells(law)), self.sample)
            if key not in self._fork.trajectories:
                self._fork.trajectories[key] = Trajectory(self, region, law, state)
            value = self._fork.trajectories[key].jet(spot[variable], len(by))
            change = abs(value - state[0]) if not by else abs(value) + abs(state[-1])
            return value, (abs(value) + change) * 1e-12, change * ACCURACY * 10
        law, name = self._fork.law(region, by), temperature(region, by).name
        start = super().field(region, by, self.home.spots(region)[0])[0]
        return root(lambda value: self.of(law, spot | {name: value}), start)


@dataclass
class Fork:
    book: Book
    sample: Sample
    gauge: Gauge
    laws: Laws
    trajectories: dict[tuple[object, ...], Trajectory] = field(default_factory=dict)
    _derived: dict[tuple[int, str], Node] = field(default_factory=dict)

    def law(self, region: int, by: str) -> Node:
        if len(by) in self.laws[region]:
            return self.laws[region][len(by)]
        if (region, by) not in self._derived:
            self._derived[region, by] = slope(self.law(region, by[:-1]), by[-1])
        return self._derived[region, by]

    def solved(self, equations: list[tuple[Node, Spot]], movable: Sequence[str]) -> Forked:
        """Raises `ArithmeticError` where no such world is found."""
        stage, truth = self.sample.stage, self.book.world(self.sample, self.gauge)
        trees = [*(node for node, _ in equations), *(law for laws in self.laws.values() for law in laws.values())]
        moved = [name for name in leaves(*trees) if name in movable]
        names = [*cells(*trees), *moved]
        start = [(truth.tried(Name(name), {}) or (self.book.starts.get(name, 1.0),))[0] for name in names]
        hidden: dict[int, slice] = {}
        for index, region in enumerate(stage.regions if jets(*trees) else ()):
            if index in self.laws:
                spot = self.sample.spots(index)[0]
                state = [truth.field(index, stage.variable * order, spot)[0] for order in range(min(self.laws[index]))]
            else:
                state = [0.0] * (order_of(region.equation) if region.equation else 0)
            hidden[index] = slice(len(start), len(start) + len(state))
            start += state
        samples = {tuple(start[names.index(name)] for name in moved): self.sample}

        def world(point: list[Value]) -> Forked:
            values = dict(zip(names, point, strict=False))
            if (key := tuple(values[name][0] for name in moved)) not in samples:
                self.book.budget.spend(500)
                samples[key] = self.sample.moved({name: truth.in_si(name, values[name][0]) for name in moved})
            return Forked(self, samples[key], values, {r: [v[0] for v in point[part]] for r, part in hidden.items()})

        def residuals(point: list[float], indices: Sequence[int]) -> list[Value | None]:
            there = world([(x, abs(x) * 1e-15, 0.0) for x in point])
            return [there.tried(*equations[index]) for index in indices]

        if not (start and equations):
            return world([(x, abs(x) * 1e-15, 0.0) for x in start])
        found, _ = solve(residuals, len(equations), start)
        settled = world([(value, noise, slack + 1e-7 * abs(value)) for value, noise, slack in found])
        settled.is_solved = True
        return settled


class Beliefs:
    """All that the writer has said so far."""

    def __init__(self, book: Book, targets: Mapping[Stage, list[Node]]) -> None:
        self._targets = targets
        self.facts: list[Fact] = []
        self.gave_up = False
        """Some world was too much work to find, so a line that fits no other may still follow."""
        self._book = book
        self._worlds: dict[tuple[object, ...], Forked | None] = {}
        self._found: dict[tuple[object, ...], Forked | None] = {}
        """The same worlds, by what was asked of the facts as they now stand."""

    @property
    def has_mistake(self) -> bool:
        return any(fact.verdict == "wrong" for fact in self.facts)

    def add(self, fact: Fact) -> None:
        self.facts.append(fact)
        self._found.clear()

    def follows(
        self, link: Link, regions: Sequence[int], gauges: Sequence[Gauge], quickly: bool = False
    ) -> Fact | None:
        stage = next(fact.stage for fact in reversed(self.facts) if fact.verdict == "wrong")
        for world in self._forks(stage, link, gauges):
            for locus in (each for each in loci(link, stage, regions) if world.is_solved or each.everywhere):
                try:
                    if holds_in(locus, world, loosely=True):
                        return Fact(locus, "follows", stage, world.gauge)
                except ArithmeticError:
                    continue
            if quickly and world.is_solved:
                break
        return None

    def _forks(self, stage: Stage, link: Link, gauges: Sequence[Gauge]) -> Iterator[Forked]:
        facts = [fact for fact in self.facts if fact.stage is stage or not fact.locus.link.numeric]
        needed = [fact.gauge for fact in facts if fact.verdict != "correct"]
        asked = frozenset(name for name in leaves(link.residual) if is_cell(name) or name in stage.unknowns)
        needs_only_laws, seen = bool(link.jets and not link.may_be_local), set()
        for way in product(_ORDERS, (False, True), dict.fromkeys([*needed, *gauges])):
            # The search for a mending edit comes back hundreds of times with the same constants.
            if (key := (stage, asked, needs_only_laws, *way)) not in self._found:
                self._found[key] = self._world(facts, stage, link, *way)
            if (world := self._found[key]) and world not in seen:
                seen.add(world)
                yield world

    def _world(
        self, facts: list[Fact], stage: Stage, link: Link, order: str, keeps_true_laws: bool, gauge: Gauge
    ) -> Forked | None:
        usable = [fact for fact in facts if self._serves(fact, gauge)]
        laws, rest = _laws(usable, keeps_true_laws)
        equations = self._equations(rest, order, stage, gauge, laws, link)
        is_enough = equations or (laws and link.jets and not link.may_be_local)
        if not is_enough or not any(fact.verdict == "wrong" for fact in usable):
            return None
        signature = (gauge, *(law for each in laws.values() for law in each.values()), *equations)
        if signature not in self._worlds:
            movable = [*stage.unknowns, *filter(None, (_given_in(fact) for fact in usable))]
            self._solve(signature, Fork(self._book, stage.base, gauge, laws), list(equations.values()), movable)
        return self._worlds[signature]

    def _solve(
        self, signature: tuple[object, ...], fork: Fork, equations: list[tuple[Node, Spot]], movable: list[str]
    ) -> None:
        self._worlds[signature], had_given_up, self.gave_up = None, self.gave_up, True
        with self._book.budget.at_most(_WORK_ON_A_FORK):
            with suppress(ArithmeticError):
                self._worlds[signature] = fork.solved(equations, movable)
            self.gave_up = had_given_up

    def _serves(self, fact: Fact, gauge: Gauge) -> bool:
        """A bare temperature means something else on another scale."""
        link = fact.locus.link
        if not link.numeric or fact.gauge == gauge:
            return True
        try:
            spot = self._book.world(fact.stage.base).spots(fact.locus.region)[0]
            a, b = (self._book.world(fact.stage.base, each).of(link.residual, spot) for each in (fact.gauge, gauge))
        except ArithmeticError:
            return False
        return abs(a[0] - b[0]) <= 1e-6 * abs(a[0]) + a[2] + 30 * a[1]

    def _equations(
        self, facts: list[Fact], order: str, stage: Stage, gauge: Gauge, laws: Laws, link: Link
    ) -> dict[tuple[Node, int], tuple[Node, Spot]]:
        if order == "laws alone":  # enough for the next step of an integration, and there is nothing to solve
            return {}
        false = sorted((fact for fact in facts[::-1] if fact.verdict != "correct"), key=lambda f: f.verdict != "wrong")
        true = [fact for fact in facts if fact.verdict == "correct"]
        if order == "settled first":
            true.sort(key=lambda fact: len(fact.locus.link.cells) != 1 or bool(fact.locus.link.jets))
        elif order == "latest first":
            true.reverse()
        world, equations = self._book.world(stage.base, gauge), {}
        for fact in (*false, *true):
            locus = fact.locus
            if locus.link.cells or locus.link.jets or fact.verdict != "correct" or stage.unknowns:
                spots = world.spots(locus.region)[:2] if locus.everywhere else [{REGION: float(locus.region)}]
                for index, spot in enumerate(spots):
                    equations[locus.link.residual, index] = (locus.link.residual, spot)
        trees = [*(node for node, _ in equations), *(law for each in laws.values() for law in each.values())]
        pending, defaults = cells(*trees, link.residual), {}
        while pending:
            name = pending.pop()
            if isinstance(meaning := self._book.cells.get(name), Node) and name not in defaults:
                is_peak = isinstance(meaning, Asked) and getattr(meaning.query, "function", "") in ("argmax", "argmin")
                level = At(temperature(by=stage.coordinate), stage.coordinate, Name(name))
                defaults[name] = level if is_peak else Name(name) - meaning
                pending += cells(meaning)
        conditions = []
        is_asked = not set(stage.unknowns).isdisjoint(leaves(*trees, link.residual))
        targets = self._targets.get(stage, []) if is_asked else []
        if jets(*trees, *targets, *defaults.values()) and len(stage.variables) == 1:
            places = [
                part.position for fact in false for part in walk(fact.locus.link.residual) if isinstance(part, At)
            ]
            ranked = stage.constraints[::-1] if order == "latest first" else stage.constraints
            conditions = [each.residual for each in sorted(ranked, key=lambda each: each.position in places)]
        if order == "names kept":  # the T_s of a false C₂ = T_s + … is still the true one
            named = (name for name in defaults if jets(defaults[name]))
            kept = [Name(name) - Rounded(value[0], 0.0) for name in named if (value := world.tried(Name(name), {}))]
            if not kept:
                return {}
            conditions = [*kept, *conditions]
        for node in (*conditions, *targets, *reversed(defaults.values())):
            equations[node, 0] = (node, {})
        return equations


def _given_in(fact: Fact) -> str | None:
    """The given that a line such as L = 0.2 m misquotes."""
    link = fact.locus.link
    is_quoted = fact.verdict == "wrong" and link.numeric
    if is_quoted and isinstance(link.left, Name) and link.left.name in fact.stage.problem.givens:
        return link.left.name
    return None


def _laws(facts: list[Fact], keeps_true_laws: bool) -> tuple[Laws, list[Fact]]:
    """The lines that give each region's temperature, and the rest."""
    chosen: dict[int, dict[int, Fact]] = {}
    tainted = {fact.locus.region for fact in facts if fact.verdict != "correct" and fact.is_law}
    rest = []
    for fact in facts:
        if not fact.is_law:
            rest.append(fact)
            continue
        region, link = fact.locus.region, fact.locus.link
        laws, order = chosen.setdefault(region, {}), order_of(link.residual)
        false = [each for each, law in laws.items() if law.verdict != "correct"]
        if fact.verdict == "wrong" or (fact.verdict == "follows" and order < min(false, default=3)):
            laws[order] = fact
        elif fact.verdict == "correct" and region in tainted:
            if keeps_true_laws and order not in laws and (not false or order > min(false)):
                laws[order] = fact
        elif fact.verdict == "correct" and not order and link.cells and not laws:
            laws[order] = fact
        elif link.cells:
            rest.append(fact)
    found = {
        region: {order: within(fact.locus.link.residual, region) for order, fact in laws.items()}
        for region, laws in chosen.items()
        if laws
    }
    return found, rest

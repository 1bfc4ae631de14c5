"""Whether two closed formulas are equal: where, in which part of the problem, and to what precision."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from derive.checking.judging.arithmetic import NoValueError, Spot, Value
from derive.checking.judging.physics import TIME, exact
from derive.checking.judging.stage import Sample, Stage
from derive.checking.judging.terms import ANY_REGION, Jet, cells, free_variables, jets, leaves
from derive.checking.judging.trajectory import Departed, order_of
from derive.checking.judging.world import REGION, Book, Fit, Gauge, World
from derive.notation.tree import ZERO, At, Name, Negative, Node, Sum, size, substitute
from derive.problem.values import is_infinite

_NOISE_MARGIN = 30
_LONGEST_CONDITION = 26


@dataclass(frozen=True)
class Link:
    """One equals sign."""

    left: Node
    right: Node
    numeric: bool = False
    """It has numbers put in, so it holds only for this problem's, and to the digits written."""
    absolute: bool = False
    """It is in kelvin, whatever the bare numbers of other lines are in."""
    may_be_local: bool = False
    """It may be meant at a surface or at the moment asked about, though it does not say so."""
    never_zero: frozenset[str] = frozenset()
    """The variables that it cannot mean to be 0, even so."""
    names: frozenset[str] = frozenset()
    """As the writer has them."""
    fresh: tuple[str, ...] = ()
    """Constants that it introduces."""
    drift: float = 0.0
    """An allowance beyond that of its numbers, relative to its sides."""

    @cached_property
    def residual(self) -> Node:
        return Sum((self.left, Negative(self.right)))

    @cached_property
    def jets(self) -> list[Jet]:
        return jets(self.residual)

    @cached_property
    def cells(self) -> list[str]:
        return cells(self.residual)


@dataclass(frozen=True)
class Locus:
    """A link with the place at which it is tested."""

    link: Link
    region: int
    everywhere: bool
    """It is tested throughout the region."""
    place: tuple[tuple[str, Node], ...] = ()
    """One that the writer left unsaid."""


@dataclass(frozen=True)
class Held:
    locus: Locus
    stage: Stage
    gauge: Gauge


def loci(link: Link, stage: Stage, regions: Sequence[int]) -> Iterator[Locus]:
    """The likeliest first. `regions` are those that a plain T may belong to."""
    free = free_variables(link.residual, stage.variables)
    is_plain = any(jet.field == ANY_REGION for jet in link.jets)
    named = [jet.region for jet in link.jets if jet.region is not None]
    own = list(dict.fromkeys(named)) if named and not is_plain else list(regions) if is_plain or free else [0]
    for region in own if free or is_plain else own[:1]:
        yield Locus(link, region, bool(free))
    if not free:
        yield from _across_interfaces(link, stage)
    elif link.may_be_local and not link.fresh:
        for place in _places(stage, free):
            if any(variable in link.never_zero and position == ZERO for variable, position in place):
                continue
            left, right = link.left, link.right
            for variable, position in place:
                left, right = At(left, variable, position), At(right, variable, position)
            placed = replace(link, left=left, right=right)
            rest = bool(free - {variable for variable, _ in place})
            yield from (Locus(placed, region, rest, place) for region in own)
            yield from (replace(each, place=place) for each in _across_interfaces(placed, stage) if not rest)


def _places(stage: Stage, free: frozenset[str]) -> list[tuple[tuple[str, Node], ...]]:
    events = [{name: exact(value) for name, value in event.items() if name in free} for event in stage.events]
    surfaces = stage.body.positions if stage.body and not stage.lumped and stage.coordinate in free else ()
    surfaces = tuple(position for position in surfaces if not is_infinite(position))
    found = [*events, *({stage.coordinate: exact(position)} for position in surfaces)]
    found += [event | {stage.coordinate: exact(position)} for event in events if TIME in event for position in surfaces]
    found += [{TIME: ZERO}] * (TIME in free)
    finite = (place for place in found if place and not any(map(is_infinite, place.values())))
    return list(dict.fromkeys(tuple(place.items()) for place in finite))


def _across_interfaces(link: Link, stage: Stage) -> Iterator[Locus]:
    """In k₁ dT/dr = k₂ dT/dr, each T is that of its own side."""
    if any(jet.field == ANY_REGION for jet in jets(link.left)) and jets(link.right) and stage.body:
        for inner in range(len(stage.regions) - 1):
            for first, second in ((inner, inner + 1), (inner + 1, inner)):
                yield Locus(
                    replace(link, left=within(link.left, first), right=within(link.right, second)), first, False
                )


def within(node: Node, region: int) -> Node:
    plain = (jet for jet in jets(node) if jet.field == ANY_REGION)
    return substitute(node, {jet.node.name: Jet(str(region), jet.by).node for jet in plain})


def spots_of(locus: Locus, world: World) -> list[Spot]:
    if not locus.everywhere:
        return [{REGION: locus.region}]
    return world.spots(locus.region)[: 3 + len(locus.link.fresh)]


def gap(link: Link, world: World, spot: Spot) -> Value:
    left, right = world.of(link.left, spot), world.of(link.right, spot)
    return left[0] - right[0], left[1] + right[1], left[2] + right[2] + link.drift * abs(right[0])


def holds_in(locus: Locus, world: World, loosely: bool) -> bool:
    """Raises `ArithmeticError` where it has no value."""
    link = locus.link
    if link.fresh:
        fit = Fit(link.fresh, link.residual, locus.region)
        world.known |= dict(zip(link.fresh, world.fitted(fit), strict=True))
    try:
        spots = spots_of(locus, world)
        if link.fresh and len(spots) <= len(link.fresh):
            raise NoValueError("it brings in too many new constants at once")
        gaps = (gap(link, world, spot) for spot in spots[len(link.fresh) :])
        return all(abs(value) <= _NOISE_MARGIN * noise + slack * loosely for value, noise, slack in gaps)
    finally:
        for name in link.fresh:
            del world.known[name]


def _names(link: Link) -> set[str]:
    """The writer's, and those that they stand for."""
    return {*link.names, *(name.lstrip("$").partition("#")[0] for name in leaves(link.residual))}


def is_known_in(link: Link, stage: Stage) -> bool:
    """What a later part finds has only a stand-in value in this one."""
    return stage.found_later.isdisjoint(_names(link))


def _other_samples(locus: Locus, stage: Stage, is_pinned: bool) -> list[Sample]:
    if is_pinned:
        return stage.particular[1:]
    residual = locus.link.residual
    zeros = [stage.zeros[name] for name in _names(locus.link) if name in stage.zeros]
    # Where the problem only says 0 °C, a long formula may well name it in one place and leave it out in another.
    is_named = any(zeros) or (zeros and size(residual) <= _LONGEST_CONDITION)
    return [*stage.general[1:], *(stage.off_zero if is_named else ())]


def _hides_a_term(link: Link, stage: Stage, stages: Sequence[Stage]) -> bool:
    """Whether a line in symbols names a given that only some parts set to 0, and nothing else ties it to this one."""
    if link.numeric or len(stages) < 2 or ZERO in (link.left, link.right):
        return False
    names = _names(link)
    if names.intersection(stage.unknowns) or any(each.name in names for each in stage.scene.part.questions):
        return False
    changed = names.intersection(name for each in stages for name in each.scene.part.givens)
    return any(
        stage.scene.values.real(Name(name)) == 0 and any(each.scene.values.real(Name(name)) for each in stages)
        for name in changed
    )


class Tester:
    def __init__(self, book: Book, gauges: Sequence[Gauge], in_symbols: Sequence[Gauge]) -> None:
        self._book, self._gauges, self._in_symbols = book, gauges, in_symbols
        self.evaluated = False
        """Whether the links tested since this was cleared had a value anywhere."""
        self.obstacle = ""

    def gauges(self, link: Link) -> list[Gauge]:
        return [
            each for each in (self._gauges if link.numeric else self._in_symbols) if not (link.absolute and each.zero)
        ]

    def test(self, link: Link, stages: Sequence[Stage], regions: Sequence[int]) -> Held | None:
        for stage in (each for each in stages if is_known_in(link, each) and not _hides_a_term(link, each, stages)):
            # What an earlier part found is a number by now, so a later part holds only for these numbers.
            is_pinned = link.numeric or (bool(stage.unknowns) and stage.scene.part is not stage.problem.parts[0])
            for locus in loci(link, stage, regions):
                for gauge in self.gauges(link):
                    if self._holds(locus, stage, gauge, is_pinned):
                        return Held(locus, stage, gauge)
        return None

    def _holds(self, locus: Locus, stage: Stage, gauge: Gauge, is_pinned: bool) -> bool:
        loosely = locus.link.numeric
        try:
            holds = holds_in(locus, self._book.world(stage.base, gauge), loosely)
        except ArithmeticError as error:
            is_told = isinstance(error, NoValueError) and error.args
            cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else "it has no finite real value"
            self.obstacle = self.obstacle or (str(error) if is_told else cause)
            return False
        self.evaluated |= not locus.place
        for sample in _other_samples(locus, stage, is_pinned) if holds else ():
            try:
                holds &= holds_in(locus, self._book.world(sample, gauge), loosely)
            except ArithmeticError:
                continue
        return holds

    def idle_constants(self, held: Held, candidates: Sequence[str]) -> list[str]:
        """Those that turn out to be zero, so that the true solution cannot show whether their terms are right."""
        locus, world = held.locus, self._book.world(held.stage.base, held.gauge)
        if not (locus.everywhere and locus.link.jets and not locus.place and held.stage.regions[locus.region].equation):
            return []
        values = {name: world.tried(Name(name), {}) for name in candidates}
        return [name for name, value in values.items() if value and abs(value[0]) <= 100 * value[1] + value[2]]

    def holds_for_family(self, held: Held, idle: Sequence[str]) -> bool:
        """Whether the line stays true along another solution of the equation, in which no idle constant is 0."""
        locus, stage = held.locus, held.stage
        equation = stage.regions[locus.region].equation
        assert equation is not None
        order = order_of(equation)

        def measured(amounts: list[float]) -> tuple[list[Value], list[float]]:
            world = Departed(self._book, stage.base, {locus.region: amounts}, held.gauge)
            gaps = [gap(locus.link, world, spot) for spot in world.spots(locus.region)]
            return gaps, [world.of(Name(name), {})[0] for name in idle]

        try:
            still, *moved = (measured([0.01 * (way == index) for way in range(order)]) for index in range(-1, order))
        except ArithmeticError:
            return True
        gaps = [[a[0] - b[0] for a, b in zip(each[0], still[0], strict=True)] for each in moved]
        changes = [[a - b for a, b in zip(each[1], still[1], strict=True)] for each in moved]
        floors = [
            sum(_NOISE_MARGIN * each[0][i][1] + 30 * abs(each[0][i][2] - rest[2]) for each in moved)
            for i, rest in enumerate(still[0])
        ]
        worst = max(range(len(floors)), key=lambda i: sum(abs(way[i]) for way in gaps) / (floors[i] or 1e-300))
        if all(abs(way[worst]) <= floors[worst] for way in gaps):
            return True
        if order == 1:
            return False
        # One condition may have been used already, so only one way of departing need be left.
        weights = [gaps[1][worst], -gaps[0][worst]]
        weights = [weight / max(map(abs, weights)) for weight in weights]

        def mixed(pair: Sequence[float]) -> float:
            return abs(weights[0] * pair[0] + weights[1] * pair[1])

        stays = all(mixed(pair) <= floor for pair, floor in zip(zip(*gaps, strict=True), floors, strict=True))
        return stays and all(mixed(pair) > 0.01 * max(map(abs, pair)) for pair in zip(*changes, strict=True))

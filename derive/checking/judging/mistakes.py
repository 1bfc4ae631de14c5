"""Naming the mistake in a wrong line, by finding a small edit that makes it true."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain

from derive.checking.judging import edits
from derive.checking.judging.closing import UnclearError, names_needed
from derive.checking.judging.edits import Edit, named
from derive.checking.judging.forks import Fact, Fork, Forked
from derive.checking.judging.idle_edits import is_idle
from derive.checking.judging.ledger import Ledger, Pair, Trial, result_of
from derive.checking.judging.links import Link, loci, within
from derive.checking.judging.stage import Stage
from derive.checking.judging.terms import Rounded, slope, temperature
from derive.checking.judging.trajectory import order_of
from derive.checking.judging.world import KELVIN, REGION, Fit, World
from derive.checking.report import Mistake
from derive.notation.functions import mp
from derive.notation.printing import to_text
from derive.notation.tree import (
    ONE,
    PI,
    ZERO,
    At,
    Call,
    Derivative,
    Name,
    Node,
    Number,
    Quantity,
    call,
    graft,
    integer,
    names_in,
    rewrite,
    terms_of,
    total,
    walk,
)
from derive.steps.display import rounded

MOST_EDITS = 700
_SMALL_PRIMES = 2**10 * 3**6 * 5**4 * 7**2
"""Integration and geometry bring in no larger ones, so a factor such as 162/77 fits only by chance."""
_SHAPES = ("plane wall", "cylinder", "sphere")
HINTS: dict[Mistake, str] = {
    "sign": "Check the signs.",
    "factor": "Check the factor in front of each term.",
    "term": "A term is missing, or one does not belong.",
    "power": "Check the powers.",
    "symbol": "One symbol or function is not the right one.",
    "constant": "Check the constants of integration and the terms that carry them.",
    "condition": "Check what the problem says happens at this surface.",
    "geometry": "Check how the area that the heat crosses varies in this body.",
    "units": "Check the units.",
    "absolute-temperature": "Check which temperature scale this formula needs.",
    "arithmetic": "Work the number out again.",
    "other": "The two sides are not equal. Derive this line again from the last one that is correct.",
}


@dataclass(frozen=True)
class Diagnosis:
    mistake: Mistake
    why: str
    mended: Pair | None = None
    is_edit: bool = False
    """One small edit makes the line true, so it is surely a slip and no other notation."""
    adds_constant: bool = False


@dataclass
class Examiner:
    """Of one wrong pair."""

    ledger: Ledger
    pair: Pair
    trial: Trial
    fresh: tuple[str, ...]
    stage: Stage
    regions: Sequence[int]
    holds: Callable[[Pair], bool]
    """Whether an edited pair is true, or follows."""
    holds_with: Callable[[Pair, str], bool]
    """Whether it is true with one more constant."""

    def diagnosis(self, thorough: bool = True) -> Diagnosis:
        link = next(self.ledger.links(self.pair, self.trial, self.fresh))
        found = None
        with self.ledger.book.budget.at_most(150_000):
            found = self._wrong_shape(link) or self._wrong_number(link, exactly=True) or self._by_edit(link, thorough)
        if not found and thorough:
            with self.ledger.book.budget.at_most(20_000):
                found = self._lost_constant(link)
        found = found or self._wrong_number(link, exactly=False)
        if found:
            return found
        is_stated = isinstance(self.pair.left, At | Call) and self.pair.right == ZERO  # θ(L) = 0
        if (self.pair.places or is_stated) and link.jets:
            return Diagnosis("condition", f"This does not hold there. {HINTS['condition']}")
        if not names_needed(self.pair.right) or not names_needed(self.pair.left):
            return Diagnosis("arithmetic" if link.numeric else "other", HINTS["other"])
        return Diagnosis("other", HINTS["other"])

    def _is_constant(self, name: str) -> bool:
        cell = getattr(self.trial.get(name), "name", None)
        return cell in self.fresh or (name in self.ledger.bindings and self.ledger.bindings[name].origin == "constant")

    def _lost_constant(self, link: Link) -> Diagnosis | None:
        """A profile or a first integral that is right but for a constant of integration."""
        is_law = link.jets and not self.pair.places and next(loci(link, self.stage, self.regions)).everywhere
        if not is_law or link.may_be_local or order_of(link.residual) > 1 or not names_needed(self.pair.right):
            return None
        used, s = self.ledger.names(self.pair), Name(self.stage.variable)
        free = (name for name in (f"C{n}" for n in range(1, 10)) if name not in used and not self.ledger.knows(name))
        if not (name := next(free, None)):
            return None
        constant = Name(name)
        for term in (constant, constant * s, constant / s, constant / s**2, constant * call("ln", s)):
            if self.holds_with(mended := replace(self.pair, right=self.pair.right + term), name):
                why = f"A constant of integration is missing, or has the wrong value: it needs the term {named(term)}."
                return Diagnosis("constant", why, mended, adds_constant=True)
        return None

    def _kind_of(self, edit: Edit, side: Node) -> Mistake:
        """A term or a symbol that is amiss may be a constant of integration."""
        before, after = (sorted(filter(self._is_constant, names_needed(each))) for each in (side, edit.side))
        return "constant" if edit.mistake in ("term", "symbol") and before != after else edit.mistake

    def _by_edit(self, link: Link, thorough: bool) -> Diagnosis | None:
        sides = {"right": self.pair.right, "left": self.pair.left}
        sides = {key: side for key, side in sides.items() if not (key == "left" and isinstance(side, Name))} or sides
        if result_of(self.pair.right):
            return (
                None
                if result_of(self.pair.left) or isinstance(self.pair.left, Name)
                else self._search(link, {"left": self.pair.left}, thorough)
            )
        return self._search(link, sides, thorough)

    def _search(self, link: Link, sides: dict[str, Node], thorough: bool) -> Diagnosis | None:
        kinds = self._kinds(link, thorough)
        found = ((key, edit) for kind in kinds for key, side in sides.items() for edit in kind(side, key))
        for (key, edit), _ in zip(found, range(MOST_EDITS), strict=False):
            mended = replace(self.pair, **{key: edit.side})  # type: ignore[arg-type]
            self.ledger.book.budget.spend(250)
            try:
                if not is_idle(edit, self.pair, mended, self.ledger) and self.holds(mended):
                    return Diagnosis(self._kind_of(edit, sides[key]), edit.why, mended, is_edit=True)
            except UnclearError:
                continue
        return None

    def _kinds(self, link: Link, thorough: bool) -> list[Callable[[Node, str], Iterator[Edit]]]:
        setting, used = self.ledger.setting, self.ledger.names(self.pair)
        known = [
            name
            for name in dict.fromkeys([*used, *self.ledger.bindings, *sorted(setting.firm)])
            if name not in setting.answers or name in self.ledger.bindings
        ]
        known = [
            name for name in known if name not in setting.fields and (name in self.trial or self.ledger.knows(name))
        ]
        givens = [
            Name(name) for name in known if name[0] != "T" and (name in setting.givens or name in setting.variables)
        ]
        givens = [each for each in givens if link.jets or each.name not in setting.variables]

        def others(name: str) -> list[str]:
            own = setting.dimension(name)
            return [
                each
                for each in known
                if each != name
                and each != "t"
                and (setting.dimension(each) == own if own else each[0] == name[0] != "t")
            ]

        def is_celsius(kelvin: float) -> bool:
            return any(abs(kelvin - each) < 0.01 for each in setting.data.temperatures)

        extras: list[Node] = [Name(name) for name in known if name[0] == "T" or self.ledger.fit_of(name)]
        kinds: list[Callable[[Node, str], Iterator[Edit]]] = [
            lambda side, _: edits.in_kelvin(side, is_celsius) if link.numeric else iter(()),
            lambda side, _: edits.signs(side),
            lambda side, _: edits.powers(side),
            lambda side, _: edits.functions(side),
            lambda side, key: self._coefficients(side, key) if not link.numeric else edits.decades(side),
            lambda side, _: edits.missing_factors(
                side, [integer(2), PI, *[integer(n) for n in (4, 3) if link.numeric]]
            ),
            lambda side, _: edits.symbols(side, others),
            lambda side, _: edits.unintegrated(side, self._is_constant, Name(self.stage.variable)),
        ]
        return kinds + thorough * [
            lambda side, _: edits.extra_terms(side),
            lambda side, _: edits.missing_factors(side, givens),
            lambda side, _: edits.missing_terms(side, extras),
            lambda side, key: self._coefficients(side, key) if link.numeric and names_in(side) else iter(()),
        ]

    def _coefficients(self, side: Node, key: str) -> Iterator[Edit]:
        """Each number, and then each term, with whatever simple factor makes the line true at one point."""
        numbers = [(path, part) for path, part in edits.parts(side) if isinstance(part, Number) and part.value]
        for path, part in chain(numbers, edits.terms(side)):
            if (scale := self._needed(edits.put(side, path, Name("%") * part), key)) is None:
                continue
            if isinstance(part, Number):
                new = part.value * scale
                mended = Number(new) if new.denominator == 1 else edits.fraction(new)
                if new.denominator == 1 or not path:
                    yield Edit(edits.put(side, path, mended), "factor", f"The {named(part)} should be {named(mended)}.")
            elif not _SMALL_PRIMES % (scale.numerator * scale.denominator):
                by = edits.fraction(scale)
                how = f"divided by {scale.denominator}" if scale.numerator == 1 else f"multiplied by {named(by)}"
                yield Edit(edits.put(side, path, edits.times(part, by)), "factor", f"{named(part)} should be {how}.")

    def _needed(self, side: Node, key: str) -> Fraction | None:
        pair = replace(self.pair, **{key: side})  # type: ignore[arg-type]
        try:
            link = next(self.ledger.links(pair, {**self.trial, "%": Name("$%")}, self.fresh))
            locus, world = next(loci(link, self.stage, self.regions)), self.ledger.book.world(self.stage.base)
            names = ("$%", *self.fresh)
            value = world.fitted(Fit(names, link.residual, locus.region, everywhere=locus.everywhere), 1)[0][0]
        except (ArithmeticError, UnclearError):
            return None
        simple = Fraction(value).limit_denominator(120)
        return simple if 0 < simple < 1000 and simple != 1 and abs(simple - value) < 1e-6 * value else None

    def _wrong_shape(self, link: Link) -> Diagnosis | None:
        """Whether the line belongs to the same problem in another geometry."""
        stage, locus = self.stage, next(loci(link, self.stage, self.regions))
        if stage.kind != "steady" or not stage.body or not Fact(locus, "wrong", stage).is_law:
            return None
        region, s, order = stage.regions[locus.region], stage.coordinate, order_of(link.residual)
        own = ("wall", "cylinder", "sphere").index(stage.body.geometry)
        fork = Fork(self.ledger.book, stage.base, KELVIN, {locus.region: {order: within(link.residual, locus.region)}})
        constants = [
            name for name in link.cells if name in self.fresh or isinstance(self.ledger.book.cells.get(name), Fit)
        ]
        state = [300.0, 7.0][:order]
        truth = self.ledger.book.world(stage.base)
        values = {name: truth.tried(Name(name), {}) or (1.0, 0.0, 0.0) for name in link.cells}
        values |= {name: (1.7 + index, 0.0, 0.0) for index, name in enumerate(constants)}
        world = Forked(fork, stage.base, values, {locus.region: state})
        for power, shape in enumerate(_SHAPES):
            weight = Name(s) ** power if power else ONE
            balance = slope(region.k * weight * temperature(locus.region, s), s) + region.source * weight
            gaps = (world.tried(balance, spot) for spot in world.spots(locus.region)[:2])
            if (power != own and all(value and abs(value[0]) <= 300 * value[1] for value in gaps)) and (
                order == 2 or (constants and len(constants) == 2 - order and self.fresh)
            ):
                mended = self._by_edit(link, thorough=False) if order < 2 else None
                how = ("is constant", f"grows as {s}", f"grows as {s}²")[own]
                why = f"This belongs to a {shape}. In a {_SHAPES[own]} the area that the heat crosses {how}."
                return Diagnosis("geometry", why, mended.mended if mended else self._reshaped(power, own), True)
        return None

    def _reshaped(self, written: int, right: int) -> Pair | None:
        """The left side with r or r² in place of the other."""
        s = Name(self.stage.coordinate)

        def change(node: Node) -> Node:
            return graft(rewrite(node, lambda part: (s**right if right else ONE) if part == s**written else None), {})

        left = total(
            change(term) if any(isinstance(part, Derivative) for part in walk(term)) else term
            for term in terms_of(self.pair.left)
        )
        mended = replace(self.pair, left=left)
        return mended if written and self.holds(mended) else None

    def value(self, link: Link, world: World) -> float | None:
        """Of the left side, at the place that the line is most likely about."""
        places = [each for each in loci(link, self.stage, self.regions) if not each.everywhere]
        values = [world.tried(each.link.left, {REGION: each.region}) for each in places[:1]]
        return values[0][0] if values and values[0] else None

    def _wrong_number(self, link: Link, exactly: bool) -> Diagnosis | None:
        """A result that is not the value of what it is said to equal. `exactly`: only if the cause is plain."""
        result = result_of(self.pair.right)
        if not result or not link.numeric:
            return None
        (number, unit), book = result, self.ledger.book
        guesses = []
        for gauge in self.ledger.setting.gauges:
            if (value := self.value(link, world := book.world(self.stage.base, gauge))) is not None:
                zero, one = (world.of(Rounded(each, 0.0, unit), {})[0] for each in (0.0, 1.0))
                if not (link.absolute and gauge.zero):
                    guesses.append((value - zero) / (one - zero))
        if not guesses:
            return None
        written = float(number.value)
        true = min(guesses, key=lambda each: abs(each - written))
        right = rounded(mp.mpf(true), max(number.digits or 3, 3))
        mended = replace(
            self.pair,
            right=Quantity(right, unit) if unit else right if true >= 0 else -replace(right, value=-right.value),
        )
        ratio = written / true if true else 0.0
        if abs(ratio + 1) < 0.02:
            return Diagnosis("sign", "The size is right, but the sign is wrong.", mended, True)
        if unit and abs(abs(written - true) - 273.15) < 1:
            return Diagnosis("units", "This mixes up °C and K.", mended, True)
        for scale in (10, 100, 1e3, 1e4, 1e6, 60, 3600, 12):
            if min(abs(ratio / scale - 1), abs(ratio * scale - 1)) < 0.012:
                return Diagnosis("units", f"This is out by a factor of {scale:.0f}: check the units.", mended, True)
        if exactly:
            return None
        return Diagnosis("arithmetic", f"This comes to {to_text(mended.right)}.", mended)

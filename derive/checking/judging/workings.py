"""The numbers and formulas that the writer has stated, and goes on with whether or not they are right."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product

from derive.checking.judging.closing import names_needed
from derive.checking.judging.ledger import Pair, result_of
from derive.checking.judging.links import Link
from derive.checking.judging.terms import Rounded
from derive.notation.tree import Call, Derivative, Integral, Name, Node, Number, Quantity, rewrite, walk

_MOST_RESTORATIONS, _MOST_FORMULAS = 6, 8


@dataclass
class Workings:
    results: dict[Node, Node] = field(default_factory=dict)
    """The latest number given to each name, or to a value at a place."""
    _false: dict[Node, Node] = field(default_factory=dict)
    """Those of them that are false."""
    _formulas: list[tuple[Pair, bool]] = field(default_factory=list)
    """Each line in symbols, and whether it is false."""
    _carried: list[tuple[float, float]] = field(default_factory=list)
    """Each false result, and what it should have been. The likeliest come last."""
    unjudged: list[Node] = field(default_factory=list)
    """The results of lines that could not be judged, and the writer's names that they were about."""

    def rests_on_unjudged(self, pair: Pair) -> bool:
        doubted = {abs(result[0].value) for each in self.unjudged if (result := result_of(each))}
        used = (part for part in walk(pair.right) if isinstance(part, Number) and (part.digits or 0) > 2)
        if any(Name(name) in self.unjudged for name in names_needed(pair.right)):
            return True
        return not result_of(pair.right) and any(number.value in doubted for number in used)

    def state(self, subject: Node, result: Node, is_false: bool) -> None:
        if names_needed(subject):
            self.results[subject] = result
            self._false.pop(subject, None)
            self._false |= {subject: result} if is_false else {}

    def write(self, formula: Pair, is_false: bool) -> None:
        self._formulas.append((formula, is_false))

    def has_formula(self, subject: Node) -> bool:
        return any(formula.left == subject for formula, _ in self._formulas)

    def carry(self, false: float, true: float) -> None:
        self._carried += [(false, true)] * bool(false)

    def true_values(self, number: Rounded) -> list[float]:
        """What a number should have been, if it is a false result that was carried down."""
        scales = (1.0, float(number.unit.scale) if number.unit else 1.0)
        found = (
            number.value * true / false
            for false, true in reversed(self._carried)
            for scale in scales
            if abs(abs(number.value) * scale - abs(false))
            <= min(number.slack * scale, 0.01 * abs(false)) + 1e-3 * abs(false)
        )
        return list(dict.fromkeys(found))

    def restored(self, link: Link) -> Iterator[Link]:
        """With a right value in place of each false one."""
        numbers = dict.fromkeys(part for part in walk(link.residual) if isinstance(part, Rounded))
        options = {number: values for number in numbers if (values := self.true_values(number))}
        for choice in islice(product(*options.values()), _MOST_RESTORATIONS if options else 0):
            changes: dict[Node, Node] = {
                old: Rounded(new, old.slack + 2e-3 * abs(new), old.unit)
                for old, new in zip(options, choice, strict=True)
            }
            yield replace(link, left=rewrite(link.left, changes.get), right=rewrite(link.right, changes.get))

    def with_false_numbers(self, pair: Pair, unwritten: Sequence[Pair]) -> Iterator[Pair]:
        """Pairs in the writer's own numbers. If one of them holds, this pair follows from the writer's mistakes.

        They are the pair itself, and each earlier formula that it may be an evaluation of. `unwritten` are
        formulas that the writer may have used without writing them down.
        """
        false = dict(self._false)
        if (own := _filled(pair, false)) != pair:
            yield own
        if any(isinstance(part, Name) and part.name != "pi" for part in walk(pair.right)):
            return
        false.pop(pair.left, None)
        used = (
            filled
            for formula, is_false in (*((each, False) for each in unwritten), *reversed(self._formulas))
            if (general := _filled(formula, false)) != formula or is_false
            if (filled := _filled(general, {pair.left: pair.right})) != general
        )
        yield from islice(used, _MOST_FORMULAS)
        yield from islice(self._on_a_profile(pair, false), _MOST_FORMULAS)

    def _on_a_profile(self, pair: Pair, false: Mapping[Node, Node]) -> Iterator[Pair]:
        """T(10), or T_peak where the place of the peak was false, as a value of the writer's own profile."""
        if _head(pair.left)[:1] != "T":
            return
        places = pair.left.arguments[-1:] if isinstance(pair.left, Call) else list(false.values())[-3:]
        for formula, is_false in reversed(self._formulas):
            general = _filled(formula, false)
            if _head(formula.left) == "T" and (is_false or general != formula):
                for place in places:
                    profile = _filled(general, {Name(variable): place for variable in "xrt"}).right
                    yield from [replace(pair, left=profile)] * (profile != general.right)

    def in_names(self, pair: Pair, name: str) -> Pair:
        """With a name put back wherever its number stands."""
        if not (stated := (result := self.results.get(Name(name))) and result_of(result)):
            return pair

        def change(part: Node) -> Node | None:
            number = part.number if isinstance(part, Quantity) else part
            return Name(name) if isinstance(number, Number) and number.value == stated[0].value else None

        return replace(pair, left=rewrite(pair.left, change), right=rewrite(pair.right, change))


def _head(side: Node) -> str:
    return side.name if isinstance(side, Name) else side.function if isinstance(side, Call) else ""


def _filled(pair: Pair, numbers: Mapping[Node, Node]) -> Pair:
    def change(part: Node) -> Node | None:
        return numbers.get(part) or (part if isinstance(part, Derivative | Integral) else None)

    return replace(pair, left=rewrite(pair.left, change), right=rewrite(pair.right, change))

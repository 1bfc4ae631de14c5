"""What each of the writer's names means so far, and how an equation in them becomes a link that can be tested."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from derive.checking.judging.closing import (
    Closer,
    UnclearError,
    has_antiderivative,
    is_builtin,
    names_needed,
    simplified,
)
from derive.checking.judging.links import Link
from derive.checking.judging.literals import Rounding
from derive.checking.judging.setting import Setting
from derive.checking.judging.terms import INDEX, Rounded, cells, free_variables, jets, leaves, slope
from derive.checking.judging.world import Book, Fit
from derive.checking.reading.calculus import IN_UNIT
from derive.notation.dimension import TEMPERATURE, Unit
from derive.notation.tree import (
    ONE,
    ZERO,
    At,
    Call,
    Derivative,
    Name,
    Negative,
    Node,
    Number,
    Place,
    Quantity,
    children,
    size,
    terms_of,
    walk,
)
from derive.notation.units import read_unit

Origin = Literal["problem", "defined", "constant", "convention", "matched", "assumed"]
"""A name by convention has been seen to fit a line, and a matched one its own definition.
One that is assumed has only its likeliest meaning."""
Trial = Mapping[str, Node]
"""Meanings that are being tried out."""

_CONSTANT = re.compile(r"(?:[A-GKMNa-f]|[Cc]onst(?:ant)?|C_\w+|[kD](?=\d))\d*'*")
_LARGEST_MEANING = 3000


@dataclass(frozen=True)
class Binding:
    meaning: Node
    origin: Origin
    rests_on: frozenset[str] = frozenset()
    """The names whose meanings went into it, at any depth."""


@dataclass(frozen=True)
class Pair:
    """One equals sign, as it was written."""

    left: Node
    right: Node
    places: tuple[Place, ...] = ()
    leeway: float = 0.0
    """How far out an approximation may be, relative to its sides."""
    unit: Unit | None = None
    """That of a later side, which bare numbers here may share."""
    then: Node | None = None
    """The side that comes next."""
    has_words: bool = True
    """Words stand near it, and they may say where or when it holds."""


def looks_constant(name: str) -> bool:
    return _CONSTANT.fullmatch(name) is not None


def result_of(side: Node) -> tuple[Number, Unit | None] | None:
    """The signed number and the unit of a side that is nothing else."""
    inner = side.of if isinstance(side, Negative) else side
    number, unit = (inner.number, inner.unit) if isinstance(inner, Quantity) else (inner, None)
    if not isinstance(number, Number):
        return None
    return (replace(number, value=-number.value) if inner is not side else number), unit


@dataclass
class Ledger:
    setting: Setting
    book: Book
    rounding: Rounding
    bindings: dict[str, Binding] = field(default_factory=dict)
    numeric: set[str] = field(default_factory=set)
    """The cells whose values rest on numbers that were put in."""
    own_variable: str | None = None
    _count: int = 0

    def knows(self, name: str) -> bool:
        return name in self.bindings or name in self.setting.firm

    def meaning(self, name: str) -> Node:
        if name not in self.bindings:
            if name not in self.setting.firm:
                raise UnclearError(f"nothing says what {name} is")
            meaning = self.setting.meaning(name)
            is_given = name in self.setting.givens or any(name in stage.unknowns for stage in self.setting.stages)
            self.bind(
                name,
                meaning,
                "problem",
                as_cell=not is_given and not (meaning != Name(name) and isinstance(meaning, Name)),
            )
        return self.bindings[name].meaning

    def varies(self, name: str) -> bool:
        return self.knows(name) and bool(free_variables(self.meaning(name), self.setting.variables))

    def new_cell(self, name: str) -> str:
        self._count += 1
        return f"${name}#{self._count}"

    def bind(
        self, name: str, meaning: Node, origin: Origin, rests_on: frozenset[str] = frozenset(), as_cell: bool = True
    ) -> None:
        if size(meaning) > _LARGEST_MEANING:
            raise UnclearError("its definitions are nested too deeply")
        is_given = isinstance(meaning, Name) and meaning.name in self.setting.givens and origin != "defined"
        is_indexed = name.endswith("_n") or INDEX in leaves(meaning)
        if as_cell and not (is_given or is_indexed) and not free_variables(meaning, self.setting.variables):
            cell = self.new_cell(name)
            self.book.cells[cell] = meaning
            if self.is_numeric(meaning):
                self.numeric.add(cell)
            meaning = Name(cell)
        self.bindings[name] = Binding(meaning, origin, rests_on)

    def fit_of(self, name: str) -> Fit | None:
        meaning = self.bindings[name].meaning if name in self.bindings else None
        found = self.book.cells.get(meaning.name) if isinstance(meaning, Name) else None
        return found if isinstance(found, Fit) else None

    def is_numeric(self, closed: Node) -> bool:
        numbers = (
            part for part in walk(closed) if isinstance(part, Rounded) and (part is closed or not _is_datum_zero(part))
        )
        return any(numbers) or not self.numeric.isdisjoint(cells(closed))

    def tidy(self, node: Node) -> Node:
        return simplified(node, self.setting.first, self._may_vary, self.knows)

    def _may_vary(self, name: str) -> bool:
        """T_A′ is a slope even where the temperature T_A of a layer has not been met yet."""
        if self.knows(name) or name[0] != "T":
            return self.varies(name)
        return any(isinstance(each, Name) and jets(each) for each in self.setting.candidates(name)[:1])

    def names(self, pair: Pair) -> list[str]:
        sides = [self.tidy(pair.left), self.tidy(pair.right), *(At(ZERO, p.variable, p.position) for p in pair.places)]
        found = dict.fromkeys(name for side in sides for name in names_needed(side))
        if self.setting.first.lumped:  # it has no coordinate, though r may be its radius
            return [
                name
                for name in found
                if name not in ("x", "r") or self.knows(name) or Name(name) in walk(sides[0] - sides[1])
            ]
        return list(found)

    def support(self, pair: Pair) -> frozenset[str]:
        names = self.names(pair)
        return frozenset(names).union(*(self.bindings[name].rests_on for name in names if name in self.bindings))

    def closed(self, side: Node, pair: Pair, trial: Trial, marked: bool = True) -> Node:
        closer = Closer(self.setting.first, lambda name: trial.get(name) or self.meaning(name), self.own_variable)
        side = self.tidy(side)
        closed = closer.closed(self.rounding.marked(side, self.setting.givens) if marked else side)
        for place in pair.places:
            closed = closer.placed(closed, place.variable, place.position)
        return closed

    def links(self, pair: Pair, trial: Trial, fresh: tuple[str, ...] = ()) -> Iterator[Link]:
        """The pair as it stands, and then with its bare numbers in each unit that they may be in."""
        yield (link := self._link(pair, trial, fresh))
        if not link.numeric and not fresh and pair.right == ZERO and self._is_one_value(pair):
            yield replace(link, numeric=True)  # θ(0) = 0 where T_i and T∞ happen to be equal
        if not link.numeric or fresh:
            return
        for index, side in enumerate((pair.left, pair.right)):
            if side != ZERO and not names_needed(side) and not any(isinstance(part, Quantity) for part in walk(side)):
                for unit in self._units(pair, (pair.right, pair.left)[index]):
                    result = result_of(side)
                    measured = Quantity(result[0], unit) if result else Call(IN_UNIT, (side, Quantity(ONE, unit)))
                    yield self._link(replace(pair, **{("left", "right")[index]: measured}), trial, fresh)  # type: ignore[arg-type]

    def _is_one_value(self, pair: Pair) -> bool:
        """The left side is a name or a value at a place, so that a 0 beside it may be a result in numbers."""
        left = self.tidy(pair.left)
        is_placed = isinstance(left, At) or (isinstance(left, Call) and not is_builtin(left))
        return is_placed or (isinstance(left, Name) and (bool(pair.places) or not self.varies(left.name)))

    def _units(self, pair: Pair, other: Node) -> list[Unit]:
        dimension = self.setting.problem.dimensions.get(other.name) if isinstance(other, Name) else None
        if isinstance(other, Name) and other.name.startswith("eta"):
            return [read_unit("%")]
        usual = [unit for unit in self.setting.units if unit.dimension == dimension and not unit.offset]
        return list(dict.fromkeys(unit for unit in (pair.unit, *usual) if unit and (unit.scale != 1 or unit.offset)))

    def _link(self, pair: Pair, trial: Trial, fresh: tuple[str, ...]) -> Link:
        written = (self.tidy(pair.left), self.tidy(pair.right))
        needed = [names_needed(side) for side in written]
        is_temperature = any(
            names[:1] and names[0].startswith("T") and size(side) < 4
            for names, side in zip(needed, written, strict=True)
        )
        sides: list[Node] = []
        absolute = False
        is_difference = any(isinstance(term, Negative) for side in written for term in terms_of(side)[1:])
        for side, other in zip(written, needed[::-1], strict=True):
            result = result_of(side)
            if result and side != ZERO and not self._is_datum(result, other):
                sides.append(self.rounding.result(*result, is_temperature))
                is_kelvin = bool(result[1] and result[1].dimension == TEMPERATURE and not result[1].offset)
                is_excess = any(name.startswith("theta") for name in other) or (is_difference and len(other) == 1)
                absolute |= is_kelvin and len(other) < 3 and not is_excess
            else:
                sides.append(self.closed(side, pair, trial))
        if any(map(has_antiderivative, written)):
            sides = [slope(side, self.setting.first.variable) for side in sides]
        numeric = bool(pair.leeway) or any(map(self.is_numeric, sides))
        numeric |= self.setting.givens.isdisjoint([*needed[0], *needed[1]]) and any(map(_has_number, written))
        is_sum = any(not names and not result_of(side) for names, side in zip(needed, written, strict=True)) and any(
            needed
        )
        drift = (pair.leeway + self.rounding.drift * is_sum) * (0.2 if is_temperature else 1)
        names = frozenset((*needed[0], *needed[1]))
        link = Link(sides[0], sides[1], numeric, absolute, names=names, fresh=fresh, drift=drift)
        link = link if pair.has_words else replace(link, never_zero=self._variables_in(written, trial))
        # A writer who names one place has not left another unsaid.
        is_placed = bool(pair.places) and not (pair.leeway or self.is_numeric(link.residual))
        return replace(link, may_be_local=not is_placed and self._may_be_local(link, written, trial))

    def _is_datum(self, result: tuple[Number, Unit | None], other: list[str]) -> bool:
        """The 1 of θ(0) = 1, or the target that a question sets, is not a rounded result."""
        number, unit = result
        is_target = unit is None or bool(unit.offset) or (number.digits or 3) > 2
        return len(other) > 1 and (
            (is_target and self.rounding.data.has(float(number.value))) or (not unit and number.value == 1)
        )

    def _variables_in(self, written: tuple[Node, Node], trial: Trial) -> frozenset[str]:
        """The coordinate and the time, where they stand in a formula themselves, or as a name such as ξ."""
        outside = [name for side in written for name in _outside_derivatives(side)]
        meanings = [trial.get(name) or self.meaning(name) for name in outside if name in trial or self.knows(name)]
        return frozenset().union(*(free_variables(each, self.setting.variables) for each in meanings if not jets(each)))

    def _may_be_local(self, link: Link, written: tuple[Node, Node], trial: Trial) -> bool:
        """A profile or an equation for one is never taken to hold at a surface only."""
        stage = self.setting.first
        outside = [name for side in written for name in _outside_derivatives(side)]
        has_variable = bool(self._variables_in(written, trial))
        orders = {len(jet.by) for jet in link.jets}
        if stage.lumped and 1 in orders and (0 in orders or not link.numeric):
            return False
        has_variable |= any(name.startswith(("eta", "xi")) for name in outside) and not link.numeric
        if not _has_free_jet(link.residual) or (not has_variable and max(orders) < 2):
            has_constants = any(isinstance(self.book.cells.get(cell), Fit) for cell in link.cells)
            return not (has_constants and link.jets)
        return orders == {0, 1} and not stage.lumped


def _is_datum_zero(number: Rounded) -> bool:
    """The 0 °C from which a formula measures its temperatures."""
    return not number.value and bool(number.unit and number.unit.offset)


def _has_free_jet(node: Node) -> bool:
    """A temperature, other than its value at some place."""
    if isinstance(node, Name):
        return bool(jets(node))
    return not isinstance(node, At) and any(map(_has_free_jet, children(node)))


def _has_number(side: Node) -> bool:
    return any(isinstance(part, Number) and part.value for part in walk(side))


def _outside_derivatives(node: Node) -> list[str]:
    if isinstance(node, Derivative | At) or (isinstance(node, Call) and not is_builtin(node)):
        return []
    return (
        [node.name] if isinstance(node, Name) else [n for child in children(node) for n in _outside_derivatives(child)]
    )

"""Deciding which names are points on a temperature scale, and refusing what mixes points up with differences."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice

from derive.errors import DeriveError, Origin
from derive.notation.dimension import COLDEST_LIKELY_POINT, TEMPERATURE
from derive.notation.printing import to_plain
from derive.notation.tree import ZERO, Equation, Name, Node, Number, Power, Quantity, Sum, integer, walk
from derive.notation.units import as_difference, unit_text
from derive.problem.doubts import Doubts, written_value
from derive.problem.model import Given, Notice, Part, Problem, Question, Unknown
from derive.problem.scope import answers_of, formulas_of, givens_of
from derive.problem.values import Value, is_zero
from derive.problem.weights import Weigher, is_absolute, is_on_scale, named_like_a_difference, named_like_a_point

_MOST_TRIALS = 64
_AS_DIFFERENCE = "°C and °F alone are points on a scale. Write a difference in Δ°C, Δ°F or K."


def settle_temperatures(problem: Problem, values: Sequence[Value]) -> Problem:
    """The problem with its `temperatures`, and with °C changed to Δ°C where it can only mean a difference."""
    problem = _with_amplitudes(problem, values)
    decided: dict[str, bool] = {}
    guessed: dict[str, bool] = {}
    parts, notices = [], list(problem.notices)
    for part in problem.parts:
        sorting = _Sorting(problem, part, values, decided)
        unknowns = tuple(map(sorting.balanced, part.unknowns))
        sorting.check()
        points = sorting.points()
        notices += sorting.notices(points)
        questions = tuple(sorting.doubts.in_safe_unit(q, points.get(q.name, False)) for q in part.questions)
        parts.append(replace(part, unknowns=unknowns, questions=questions))
        guessed = points | guessed
        decided = {name: points[name] for name in points.keys() - sorting.open} | decided
    temperatures = frozenset(name for name, point in (guessed | decided).items() if point)
    return replace(problem, parts=tuple(parts), temperatures=temperatures, notices=tuple(dict.fromkeys(notices)))


def _as_difference(node: Node) -> Node:
    return replace(node, unit=as_difference(node.unit)) if isinstance(node, Quantity) else node


def _with_amplitudes(problem: Problem, values: Sequence[Value]) -> Problem:
    def names(points: bool) -> set[str]:
        chosen = (value for value in values if value.slot.dimension == TEMPERATURE)
        return {v.node.name for v in chosen if isinstance(v.node, Name) and (v.slot.range == "temperature") == points}

    def mended(givens: Mapping[str, Given]) -> dict[str, Given]:
        return {
            name: replace(given, value=_as_difference(given.value)) if name in amplitudes else given
            for name, given in givens.items()
        }

    amplitudes = names(points=False) - names(points=True)
    parts = tuple(replace(part, givens=mended(part.givens)) for part in problem.parts)
    return replace(problem, givens=mended(problem.givens), parts=parts)


class _Sorting:
    """One part's temperatures. A name in kelvin or with no value starts from a guess, which its first use settles."""

    def __init__(self, problem: Problem, part: Part, values: Sequence[Value], decided: Mapping[str, bool]) -> None:
        self.part = part
        self.givens = givens_of(problem, part)
        self.names = [name for name, dimension in problem.dimensions.items() if dimension == TEMPERATURE]
        self.slots = [value for value in values if value.slot.dimension == TEMPERATURE]
        self.formulas = [(value.node, value.origin) for value in values]
        self.formulas += [(given.value, given.origin) for given in self.givens.values()]
        self.formulas += [(node, answer.origin) for answer in answers_of(part) for node in formulas_of(answer)]
        answers = {q.name: Given(q.name, q.expression, q.origin) for q in part.questions if q.name not in self.givens}
        self.definitions = self.givens | answers
        leaves = [name for name in self.names if self._is_leaf(name)]
        self.open = set(leaves) - decided.keys()
        start = {name: decided.get(name, named_like_a_point(name)) for name in leaves}
        self.weigher = Weigher(problem, self.definitions, problem.dimensions, start)
        self.doubts = Doubts(self.weigher, self.givens, {value.node for value in self.slots})
        self._learn()

    def _is_leaf(self, name: str) -> bool:
        given = self.definitions.get(name)
        return given is None or is_absolute(given.value) or is_zero(given.value)

    def _learn(self) -> None:
        for value in sorted(self.slots, key=lambda value: not isinstance(value.node, Name)):
            self._settle(value.node, int(value.slot.range == "temperature"))
        for left, right in (unknown.such_that.sides for unknown in self.part.unknowns):
            if not self.weigher.is_temperature(left):  # in P = ρ R T, a factor that is named like a point is one
                self.open -= {each.name for each in self.part.unknowns if named_like_a_point(each.name)}
            if not isinstance(left, Quantity | Number) and not isinstance(right, Quantity | Number):
                self._settle(left - right, 0)
        for node in (node for formula, _ in self.formulas for node in walk(formula)):
            if isinstance(node, Power) and node.exponent == integer(4):
                self._settle(node.base, 1)
            elif isinstance(node, Sum) and self.open and self.weigher.is_temperature(node):
                self._settle(node, 0, 1)

    def _settle(self, node: Node, *weights: int) -> None:
        """Change as few guesses as give a formula one of these weights, and fix them."""
        carried = [carrier.name for carrier in self.weigher.carriers(node) if isinstance(carrier, Name)]
        names = sorted((name for name in carried if name in self.open), key=self._kelvins)
        if not names:
            return
        guess = {name: named_like_a_point(name) or self._is_warm(name) for name in names}
        # In T_cold + dT with dT in °C, the slip is the unit of dT: T_cold must not turn into a difference to suit it.
        suspect = any(is_on_scale(written_value(Name(n), self.givens)) and not named_like_a_point(n) for n in carried)
        doubtful = [name for name in names if not (suspect and named_like_a_point(name))]
        changes = (changed for size in range(len(doubtful) + 1) for changed in combinations(doubtful, size))
        for changed in (*islice(changes, _MOST_TRIALS), ()):
            self.weigher.points.update({name: guess[name] != (name in changed) for name in names})
            self.weigher.refresh()
            if self.weigher.weight(node) in weights:
                self.open -= set(names)
                return

    def _kelvins(self, name: str) -> Fraction | int:
        value = self.givens[name].value if name in self.givens else None
        return value.si if isinstance(value, Quantity) else COLDEST_LIKELY_POINT - 1

    def _is_warm(self, name: str) -> bool:
        return self._kelvins(name) >= COLDEST_LIKELY_POINT and not named_like_a_difference(name)

    def points(self) -> dict[str, bool]:
        in_slots = {value.node for value in self.slots if value.slot.range == "temperature"}
        in_slots |= {Name(name) for name in self.names if self._is_absolute_formula(name)}
        weights = {name: self.weigher.weight(Name(name)) for name in self.names}
        return {name: weight is None or weight > 0 or Name(name) in in_slots for name, weight in weights.items()}

    def _is_absolute_formula(self, name: str) -> bool:
        """T = P/(ρR) has no temperature in it to say what it is. Its name and its size do."""
        given = self.definitions.get(name)
        if given is None or self._is_leaf(name) or not named_like_a_point(name):
            return False
        return self.weigher.has_no_temperature(given.value) and self.weigher.is_warm(given.value)

    def balanced(self, unknown: Unknown) -> Unknown:
        """In T(0) - T(L) = 10 °C the right side can only be a difference."""
        sides = list(unknown.such_that.sides)
        if not any(map(self.weigher.is_temperature, sides)):
            return unknown
        for index, (side, other) in enumerate(zip(sides, sides[::-1], strict=True)):
            if is_on_scale(side) and self.weigher.weight(other) == 0 and not self._is_open(other):
                sides[index] = _as_difference(side)
            elif is_on_scale(side):
                self._settle(other, 1)
            elif side == ZERO and self.weigher.weight(other) == 1:
                raise _bare_zero(unknown.origin)
        left, right = map(self.weigher.weight, sides)
        stated = any(self._is_stated(side) for side in sides)
        if stated and left != right and {left, right} <= {-1, 0, 1, 2, 3} and not any(map(is_absolute, sides)):
            cause = f"{to_plain(sides[0])} is {_words(left)}, but {to_plain(sides[1])} is {_words(right)}"
            raise DeriveError(cause, _AS_DIFFERENCE, unknown.origin)
        return replace(unknown, such_that=Equation(tuple(sides)))

    def _is_open(self, node: Node) -> bool:
        return isinstance(node, Name) and node.name in self.open

    def _is_stated(self, node: Node) -> bool:
        """Whether its weight rests on a unit that says which it is."""
        return any(
            isinstance(c, Quantity) and (c.unit.offset or c.unit.difference) for c in self.weigher.carriers(node)
        )

    def check(self) -> None:
        for value in self.slots:
            node, origin = value.node, value.origin
            while isinstance(node, Name) and node.name in self.givens:
                given = self.givens[node.name]
                node, origin = given.value, given.origin
            needed, weight = int(value.slot.range == "temperature"), self.weigher.weight(value.node)
            if needed and is_zero(node):
                raise _bare_zero(origin)
            scaled = weight != 0 and needed and not isinstance(node, Sum)
            if weight not in (needed, None) and weight in range(-9, 10) and not scaled and self._is_stated(node):
                cause = f"{to_plain(node)} is {_words(weight)}, but {value.slot.meaning} is {_words(needed)}"
                raise DeriveError(
                    cause,
                    "Write it in °C, °F or K." if weight == 0 and isinstance(node, Quantity) else _AS_DIFFERENCE,
                    origin,
                )
        for given in self.definitions.values():
            node = given.value
            if isinstance(node, Sum) and given.name in self.names and self._adds_points(node):
                raise DeriveError(f"{to_plain(node)} is {_words(2)}", _AS_DIFFERENCE, given.origin)
        for answer in answers_of(self.part):
            self._check_unit(answer)

    def _adds_points(self, node: Sum) -> bool:
        plain = all(self.weigher.weight(term) in (-1, 0, 1) for term in node.terms)
        return plain and (self.weigher.weight(node) or 0) > 1 and any(map(is_on_scale, self.weigher.carriers(node)))

    def _check_unit(self, answer: Question | Unknown) -> None:
        if answer.unit and answer.unit.difference and answer.name in self.names:
            name = Name(answer.name)
            self._settle(name, 0)
            if self.weigher.weight(name) == 1:
                cause = f"{answer.written} is {_words(1)}, so it cannot be shown in {unit_text(answer.unit)}"
                doubtful = self.doubts.either_way(name)
                fix = (
                    f"{to_plain(doubtful)} is taken for a difference: ask for K."
                    if doubtful
                    else "Ask for °C, °F or K."
                )
                raise DeriveError(cause, fix, answer.origin)

    def notices(self, points: Mapping[str, bool]) -> Iterator[Notice]:
        for formula, origin in self.formulas:
            yield from self.doubts.about_formula(formula, origin)
        for unknown in self.part.unknowns:
            yield from self.doubts.about_unknown(unknown, points.get(unknown.name, False))
        for question in self.part.questions:
            yield from self.doubts.about_answer(question, points.get(question.name, False))


def _words(weight: object) -> str:
    if weight in (0, 1):
        return "a point on a temperature scale" if weight else "a difference of temperatures"
    return "the negative of a temperature" if weight == -1 else "a sum of points on a temperature scale"


def _bare_zero(origin: Origin) -> DeriveError:
    return DeriveError("a temperature of 0 needs a unit", 'Write "0 °C" or "0 K".', origin)

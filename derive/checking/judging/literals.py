"""How much rounding each number in a line may carry."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from derive.checking.judging.terms import Rounded
from derive.notation.dimension import TEMPERATURE, Unit
from derive.notation.tree import Call, Name, Negative, Node, Number, Power, Product, Quantity, Ratio, names_in, rewrite

DRIFT = 0.005
"""What rounding in steps that are not shown may add up to."""
_MOST_DRIFT = 0.04
_LARGEST_COEFFICIENT = 144
_ZERO_POINT = 0.16  # 273 for 273.15


def _key(value: float) -> str:
    return f"{abs(value):.9e}"


@dataclass(frozen=True)
class Data:
    """The numbers of a problem."""

    exact: frozenset[str]
    temperatures: tuple[float, ...]
    """In kelvin."""

    @staticmethod
    def of(values: Collection[float], temperatures: Collection[float]) -> Data:
        return Data(frozenset(map(_key, values)), tuple(temperatures))

    def has(self, value: float) -> bool:
        return _key(value) in self.exact


@dataclass
class Rounding:
    data: Data
    drift: float = DRIFT
    stated: dict[str, float] = field(default_factory=dict)
    """The results that the writer has stated, which are rounded however short they are, and how far out each is."""

    def note(self, written: float, relative_error: float) -> None:
        self.stated[_key(written)] = max(relative_error, self.stated.get(_key(written), 0.0))
        self.drift = max(self.drift, min(1.5 * relative_error, _MOST_DRIFT))

    def is_stated(self, value: float) -> bool:
        return _key(value) in self.stated

    def result(self, number: Number, unit: Unit | None, is_temperature: bool) -> Rounded:
        """A number that is a whole side."""
        value = float(number.value)
        if not value and not (unit and unit.offset):
            return Rounded(0.0, 0.0, unit)
        last = 0.02 if value == 1 and unit is None else _half_unit(number, 1)
        return Rounded(value, last + self.drift_of(value, unit, is_temperature), unit)

    def drift_of(self, value: float, unit: Unit | None, is_temperature: bool) -> float:
        """A temperature is a given one plus a rise, and only the rise drifts."""
        if not (self.data.temperatures and (unit.dimension == TEMPERATURE if unit else is_temperature)):
            return self.drift * abs(value)
        scale = float(unit.scale) if unit else 1.0
        kelvins = [value * scale + float(unit.offset)] if unit else [value, value + 273.15]
        rise = min(max(abs(kelvin - given) for given in self.data.temperatures) for kelvin in kelvins) / scale
        is_absolute = value > 150 and not (unit and unit.offset)
        return self.drift * min(rise, abs(value) if not (unit and unit.offset) else rise) + _ZERO_POINT * is_absolute

    def marked(self, side: Node, givens: Collection[str]) -> Node:
        """With each number that was put in as `Rounded`. Exponents and the coefficients of a formula stay exact."""
        drifts = bool(names_in(side))

        def change(part: Node) -> Node | None:
            match part:
                case Quantity(number, unit):
                    return self._operand(number, unit, drifts)
                case Number():
                    return part if self._is_small(part) else self._operand(part, None, drifts)
                case Power(base, Number() | Negative(Number()) | Ratio(Number(), Number()) as exponent):
                    is_ten = isinstance(base, Number) and base.value == 10
                    return Power(base if is_ten else rewrite(base, change), exponent)
                case Call("ln", (Ratio(Number() as top, Number() as bottom),)):
                    return Call("ln", (Ratio(self._operand(top, None, drifts), self._operand(bottom, None, drifts)),))
                case Product() | Ratio():
                    above, below = _factors(part)
                    is_formula = any(_is_given(each, givens) for each in (*above, *below))
                    wholes = [
                        [int(each.value) for each in group if isinstance(each, Number)] for group in (above, below)
                    ]
                    is_lowest = math.gcd(*map(math.prod, wholes)) == 1
                    is_fraction = drifts and is_lowest and any(map(_is_whole, below))
                    if is_formula or is_fraction:
                        kept = [each for each in (*above, *below) if _is_whole(each) and not self._is_datum(each)]
                        return _within(
                            part, lambda each: each if any(each is k for k in kept) else rewrite(each, change)
                        )
            return None

        return rewrite(side, change)

    def _is_datum(self, number: Node) -> bool:
        return isinstance(number, Number) and number.value > 4 and self.data.has(float(number.value))

    def _is_small(self, number: Number) -> bool:
        return number.value.denominator == 1 and number.value <= 4 and (number.digits or 1) == 1

    def _operand(self, number: Number, unit: Unit | None, drifts: bool) -> Rounded:
        value = float(number.value)
        is_short = (number.digits or 1) == 1 and _key(value) not in self.stated
        if not value or is_short or self.data.has(value):
            return Rounded(value, 0.0, unit)
        slack = _half_unit(number, 2 if number.value.denominator == 1 else 1)
        is_exact = self.stated.get(_key(value), 1.0) < 1e-12 and number.value.denominator == 1
        if is_exact or (number.digits or 1) == 1:
            slack = 0.0
        slack = max(slack, 1.1 * self.stated.get(_key(value), 0.0) * abs(value))
        low, high = min(self.data.temperatures, default=0) - 60, max(self.data.temperatures, default=0) + 300
        is_kelvin = unit.dimension == TEMPERATURE and not unit.offset if unit else True
        if is_kelvin and max(low, 150) < value < high and number.value.denominator > 1:
            slack += _ZERO_POINT
        return Rounded(value, slack + drifts * self.drift_of(value, unit, is_temperature=low < value < high), unit)


def _half_unit(number: Number, fewest: int) -> float:
    """Of the last digit. The zeros that end 1200 may or may not count."""
    size = abs(float(number.value))
    if not size:
        return 0.5
    digits = number.digits or len(f"{size:.12e}".split("e")[0].rstrip("0")) - 1
    if number.value.denominator == 1 and digits == len(str(abs(number.value.numerator))) and size >= 100:
        digits = max(len(str(abs(number.value.numerator)).rstrip("0")), 2)
    return float(0.51 * 10.0 ** (math.floor(math.log10(size)) + 1 - max(digits, fewest)))


def _factors(node: Node) -> tuple[list[Node], list[Node]]:
    if isinstance(node, Ratio):
        (a, b), (c, d) = _factors(node.top), _factors(node.bottom)
        return a + d, b + c
    if isinstance(node, Product):
        parts = list(map(_factors, node.factors))
        return [each for above, _ in parts for each in above], [each for _, below in parts for each in below]
    return [node], []


def _within(node: Node, change: Callable[[Node], Node]) -> Node:
    return rewrite(node, lambda part: None if isinstance(part, Product | Ratio) else change(part))


def _is_given(node: Node, givens: Collection[str]) -> bool:
    node = node.base if isinstance(node, Power) else node
    return isinstance(node, Name) and node.name in givens


def _is_whole(node: Node) -> bool:
    return isinstance(node, Number) and node.value.denominator == 1 and node.value <= _LARGEST_COEFFICIENT

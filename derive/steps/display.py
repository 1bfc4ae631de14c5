"""Numbers as a sheet shows them: in which unit, and to how many digits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal
from fractions import Fraction

from derive.notation.dimension import TEMPERATURE, Dimension, Unit
from derive.notation.evaluate import real
from derive.notation.functions import Real, mp
from derive.notation.tree import Node, Number, Quantity
from derive.notation.units import coherent_unit, read_unit

_SMALLEST = mp.mpf(10) ** -300


@dataclass(frozen=True)
class Display:
    digits: int = 4
    english: bool = False
    scale: Unit | None = None
    """The temperature scale of the givens."""
    preferred: Mapping[Dimension, Unit] = field(default_factory=dict)
    """The units in which the problem itself speaks of some dimensions."""

    asked: Mapping[Dimension, Unit] = field(default_factory=dict)
    """The units that its questions ask for, which remarks then use too."""

    @property
    def absolute(self) -> Unit:
        return replace(read_unit("R" if self.english else "K"), written="")

    def working_unit(self, dimension: Dimension, point: bool = False) -> Unit:
        """One of a consistent set, in which a line of arithmetic can be checked on a calculator."""
        if point and dimension == TEMPERATURE:
            return self.scale or self.absolute
        return coherent_unit(dimension, self.english)

    def unit(self, dimension: Dimension, point: bool = False) -> Unit:
        return self.preferred.get(dimension) or self.working_unit(dimension, point)

    def quantity(self, si: Real, unit: Unit, digits: int | None = None) -> Node:
        number = rounded(in_unit(si, unit), digits or self.digits)
        if unit.factors:
            return Quantity(number, unit)
        return number if number.value >= 0 else -replace(number, value=-number.value)

    def shown(self, si: Real, dimension: Dimension, point: bool = False) -> Node:
        return self.quantity(si, self.asked.get(dimension) or self.unit(dimension, point))


def in_unit(si: Real, unit: Unit) -> Real:
    above_zero = si - real(unit.offset)
    return above_zero / real(unit.scale) if abs(above_zero) > 1e-13 * abs(si) else mp.zero


def rounded(value: Real, digits: int) -> Number:
    """To so many significant digits. An exact value keeps no trailing zeros: 45, but 45.00 for 45.001."""
    if abs(value) < _SMALLEST:
        return Number(Fraction(0))
    precise = Decimal(mp.nstr(value, 18))
    short = Context(prec=digits, rounding="ROUND_HALF_UP").create_decimal(precise)
    return Number(Fraction(short), None if short == precise else digits)

"""Exact numbers with a unit, as `[vary]` and a sweep's range give them."""

from __future__ import annotations

from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from derive.notation.dimension import DIMENSIONLESS, Unit
from derive.notation.tree import Negative, Node, Number, Quantity
from derive.notation.units import unit_plain

NO_UNIT = Unit((), DIMENSIONLESS)


class Amount(NamedTuple):
    number: Fraction
    unit: Unit

    @property
    def si(self) -> Fraction:
        return self.number * self.unit.scale + self.unit.offset

    def in_unit(self, unit: Unit) -> Fraction:
        return (self.si - unit.offset) / unit.scale

    @property
    def text(self) -> str:
        """As a problem file has it."""
        return f"{decimal_text(self.number)} {self.unit.written or unit_plain(self.unit)}".strip()


def amount_of(node: Node) -> Amount | None:
    """None for a formula."""
    match node:
        case Quantity(number, unit):
            return Amount(number.value, unit)
        case Number(value):
            return Amount(value, NO_UNIT)
        case Negative(Number(value)):
            return Amount(-value, NO_UNIT)
    return None


def to_digits(number: Fraction, digits: int) -> Decimal:
    context = Context(prec=digits)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator)).normalize(context)


def decimal_text(number: Fraction) -> str:
    decimal = to_digits(number, 40)
    return f"{decimal:f}" if -5 <= decimal.adjusted() < 6 else f"{decimal:e}".replace("e+", "e")

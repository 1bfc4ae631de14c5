"""The digits of a number."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from derive.notation.tree import Number


def terminates(value: Fraction) -> bool:
    return pow(10, value.denominator.bit_length(), value.denominator) == 0


def figures(number: Number) -> tuple[str, int]:
    """The size of a terminating decimal, exactly: its digits, and the power of ten after them (0 for none)."""
    value = abs(number.value)
    if not value:
        return "0", 0
    places = value.denominator.bit_length()
    scaled = "".join(map(str, Decimal(int(value * 10**places)).as_tuple().digits))  # str(int) has a limit on length
    power = len(scaled) - places - 1
    digits = scaled.rstrip("0").ljust(number.digits or 0, "0")
    if power < -3 or (power >= 5 and len(digits) <= power):
        return _with_point(digits, 1), power
    if power < 0:
        return "0." + "0" * (-power - 1) + digits, 0
    return _with_point(digits.ljust(power + 1, "0"), power + 1), 0


def _with_point(digits: str, after: int) -> str:
    return f"{digits[:after]}.{digits[after:]}".rstrip(".")

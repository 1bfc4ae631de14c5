"""Writing a unit, in a form that reads back as the same unit."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from derive.notation.characters import raised
from derive.notation.dimension import Unit


def unit_text(unit: Unit) -> str:
    """For display: `W/m²·K`."""
    return _write(unit, "·", _raised)


def unit_plain(unit: Unit) -> str:
    """As a problem file has it: `W/m^2-K`."""
    return _write(unit, "-", _typed)


def _write(unit: Unit, times: str, exponent: Callable[[Fraction], str]) -> str:
    def side(sign: int) -> str:
        powers = [(symbol, sign * power) for symbol, power in unit.factors if sign * power > 0]
        return times.join(symbol if power == 1 else symbol + exponent(power) for symbol, power in powers)

    above, below = side(1), side(-1)
    return f"{above or 1}/{below}" if below else above


def _raised(power: Fraction) -> str:
    return raised(str(power)) if power.denominator == 1 else _typed(power)


def _typed(power: Fraction) -> str:
    decimal = f"{float(power):g}"
    return f"^{decimal}" if Fraction(decimal) == power else f"^({power})"

"""Physical dimensions, and what a unit is."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

BASES = ("mass", "length", "time", "temperature", "current", "amount")


@dataclass(frozen=True, slots=True)
class Dimension:
    """The exponents of the SI base quantities, in the order of `BASES`."""

    exponents: tuple[Fraction, ...] = (Fraction(0),) * len(BASES)

    @staticmethod
    def base(name: str) -> Dimension:
        return Dimension(tuple(Fraction(name == base) for base in BASES))

    def __mul__(self, other: Dimension) -> Dimension:
        return Dimension(tuple(a + b for a, b in zip(self.exponents, other.exponents, strict=True)))

    def __truediv__(self, other: Dimension) -> Dimension:
        return self * other**-1

    def __pow__(self, power: Fraction | int) -> Dimension:
        return Dimension(tuple(exponent * power for exponent in self.exponents))


DIMENSIONLESS = Dimension()
MASS, LENGTH, TIME, TEMPERATURE, CURRENT, AMOUNT = map(Dimension.base, BASES)
AREA = LENGTH**2
VOLUME = LENGTH**3
ENERGY = MASS * AREA / TIME**2
POWER = ENERGY / TIME
FLUX = POWER / AREA
SOURCE = POWER / VOLUME
CONDUCTIVITY = POWER / LENGTH / TEMPERATURE
FILM_COEFFICIENT = FLUX / TEMPERATURE
RESISTANCE = TEMPERATURE / POWER
DENSITY = MASS / VOLUME
SPECIFIC_HEAT = ENERGY / MASS / TEMPERATURE
DIFFUSIVITY = AREA / TIME

COLDEST_LIKELY_POINT = 200
"""In kelvin. A smaller number of kelvins is more often a difference than a point on the scale."""


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit: a value v in it is v·scale + offset in coherent SI."""

    factors: tuple[tuple[str, Fraction], ...]
    """Standard symbols and their powers, in the order written: (("W", 1), ("m", -2), ("K", -1))."""
    dimension: Dimension
    scale: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)
    """Not zero only for a point on the Celsius or Fahrenheit scale."""
    difference: bool = False
    """True where the spelling itself says that it is a difference of temperatures (Δ°C)."""
    written: str = field(default="", compare=False)
    """The user's own spelling; empty for a unit that the program chose."""

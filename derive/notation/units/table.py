"""The common units, with their exact sizes, and how a unit is put together from them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from derive.notation.dimension import (
    AMOUNT,
    AREA,
    CURRENT,
    DIMENSIONLESS,
    ENERGY,
    LENGTH,
    MASS,
    POWER,
    TEMPERATURE,
    TIME,
    VOLUME,
    Dimension,
    Unit,
)


class Atom(NamedTuple):
    """A unit of one word."""

    symbol: str
    dimension: Dimension
    scale: Fraction


FORCE = ENERGY / LENGTH
PRESSURE = FORCE / AREA
VOLTAGE = POWER / CURRENT
ELECTRICAL_RESISTANCE = VOLTAGE / CURRENT

_INCH = Fraction("0.0254")
_POUND = Fraction("0.45359237")
_POUND_FORCE = _POUND * Fraction("9.80665")
_RANKINE = Fraction(5, 9)
_CALORIE = Fraction("4.1868")  # International Table, as is the Btu
_BTU = 1000 * _CALORIE * _POUND * _RANKINE

_PREFIXES = {
    "n": ("nano", -9),
    "µ": ("micro", -6),
    "m": ("milli", -3),
    "c": ("centi", -2),
    "d": ("deci", -1),
    "h": ("hecto", 2),
    "k": ("kilo", 3),
    "M": ("mega", 6),
    "G": ("giga", 9),
    "T": ("tera", 12),
}

# symbol, dimension, size in SI, the prefixes that it takes, its words
_ROWS: tuple[tuple[str, Dimension, Fraction | int, str, str], ...] = (
    ("m", LENGTH, 1, "nµmcdk", "meter metre"),
    ("in", LENGTH, _INCH, "", "inch inches"),
    ("mil", LENGTH, _INCH / 1000, "", "mil thou"),
    ("ft", LENGTH, 12 * _INCH, "", "foot feet"),
    ("yd", LENGTH, 36 * _INCH, "", "yard"),
    ("mi", LENGTH, 63360 * _INCH, "", "mile"),
    ("L", VOLUME, Fraction(1, 1000), "m", "liter litre"),
    ("g", MASS, Fraction(1, 1000), "mkM", "gram gramme"),
    ("lbm", MASS, _POUND, "", "lb pound"),
    ("s", TIME, 1, "nµm", "second sec"),
    ("min", TIME, 60, "", "minute min"),
    ("h", TIME, 3600, "", "hour hr"),
    ("day", TIME, 86400, "", "day"),
    ("week", TIME, 7 * 86400, "", "week"),
    ("yr", TIME, 31557600, "", "year yr"),
    ("Hz", TIME**-1, 1, "kM", "hertz"),
    ("K", TEMPERATURE, 1, "", "kelvin"),
    ("°C", TEMPERATURE, 1, "", "celsius centigrade"),
    ("°F", TEMPERATURE, _RANKINE, "", "fahrenheit"),
    ("R", TEMPERATURE, _RANKINE, "", "rankine"),
    ("J", ENERGY, 1, "µmkMGT", "joule"),
    ("Wh", ENERGY, 3600, "kMG", ""),
    ("cal", ENERGY, _CALORIE, "k", "calorie"),
    ("Btu", ENERGY, _BTU, "k", "btu"),
    ("MMBtu", ENERGY, _BTU * 10**6, "", ""),
    ("therm", ENERGY, _BTU * 10**5, "", "therm"),
    ("W", POWER, 1, "nµmkMGT", "watt"),
    ("hp", POWER, 550 * 12 * _INCH * _POUND_FORCE, "", "horsepower"),
    ("N", FORCE, 1, "mkM", "newton"),
    ("lbf", FORCE, _POUND_FORCE, "", ""),
    ("Pa", PRESSURE, 1, "mhkMG", "pascal"),
    ("bar", PRESSURE, 10**5, "m", "bar"),
    ("atm", PRESSURE, 101325, "", "atmosphere"),
    ("psi", PRESSURE, _POUND_FORCE / _INCH**2, "", ""),
    ("cP", PRESSURE * TIME, Fraction(1, 1000), "", "centipoise"),
    ("poise", PRESSURE * TIME, Fraction(1, 10), "", "poise"),
    ("cSt", AREA / TIME, Fraction(1, 10**6), "", "centistoke"),
    ("cfm", VOLUME / TIME, (12 * _INCH) ** 3 / 60, "", "cfm"),
    ("mph", LENGTH / TIME, 63360 * _INCH / 3600, "", "mph"),
    ("A", CURRENT, 1, "µmkM", "ampere amp"),
    ("V", VOLTAGE, 1, "µmkM", "volt"),
    ("Ω", ELECTRICAL_RESISTANCE, 1, "nµmkM", "ohm"),
    ("S", ELECTRICAL_RESISTANCE**-1, 1, "M", "siemens"),
    ("mol", AMOUNT, 1, "mk", "mole"),
    ("lbmol", AMOUNT, 1000 * _POUND, "", ""),
    ("rad", DIMENSIONLESS, 1, "", "radian"),
    ("%", DIMENSIONLESS, Fraction(1, 100), "", "percent"),
)
_ZEROS = {"°C": Fraction("273.15"), "°F": Fraction("459.67") * _RANKINE}

ATOMS: dict[str, Atom] = {}
"""By standard symbol."""
WORDS: dict[str, str] = {"micron": "µm", "microns": "µm"}
"""The symbol of each word, singular and plural, in small letters."""

for _symbol, _dimension, _scale, _prefixes, _words in _ROWS:
    for _prefix in ("", *_prefixes):
        _name, _power = _PREFIXES.get(_prefix, ("", 0))
        ATOMS[_prefix + _symbol] = Atom(_prefix + _symbol, _dimension, _scale * Fraction(10) ** _power)
        WORDS |= {_name + word + plural: _prefix + _symbol for word in _words.split() for plural in ("", "s")}
ATOMS |= {f"Δ{symbol}": ATOMS[symbol]._replace(symbol=f"Δ{symbol}") for symbol in ("K", "°C", "°F", "R")}


def compose(parts: Iterable[tuple[Atom, Fraction]], written: str = "") -> Unit:
    """The product of atoms to their powers. Only a temperature that stands alone has a zero point, or a Δ."""
    ordered = sorted(parts, key=lambda part: part[1] < 0)
    if len(ordered) == 1 and ordered[0][1] == 1:
        (symbol, dimension, scale), power = ordered[0]
        return Unit(((symbol, power),), dimension, scale, _ZEROS.get(symbol, Fraction(0)), symbol[0] == "Δ", written)
    dimension, scale = DIMENSIONLESS, Fraction(1)
    for atom, power in ordered:
        dimension *= atom.dimension**power
        scale *= Fraction(atom.scale**power)  # a fractional power of a size is irrational: a float is as good as any
    factors = tuple((atom.symbol.removeprefix("Δ"), power) for atom, power in ordered)
    return Unit(factors, dimension, scale, written=written)

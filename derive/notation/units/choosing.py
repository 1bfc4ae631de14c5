"""The unit that a textbook would print."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import cache

from derive.notation.dimension import TEMPERATURE, Dimension, Unit
from derive.notation.units.table import ATOMS, compose

_BASE_SYMBOLS = ("kg", "m", "s", "K", "A", "mol")
_ORDER = ("W", "J", "Btu", "Ω", "V", "A", "kg", "lbm", "mol", "h", "m", "ft", "s", "K", "°F", "R")
_IN_ENGLISH = {
    "W": {"Btu": 1, "h": -1},
    "J": {"Btu": 1},
    "kg": {"lbm": 1},
    "m": {"ft": 1},
    "s": {"h": 1},
    "K": {"°F": 1},
}
_ENGLISH = frozenset(
    ("Btu", "kBtu", "MMBtu", "therm", "ft", "in", "mil", "yd", "mi", "mph", "cfm", "lbm", "lbf", "°F", "R")
)


@cache
def coherent_unit(dimension: Dimension, english: bool = False) -> Unit:
    """The usual unit of any dimension: in SI, or built on Btu, h, ft, lbm and the Fahrenheit degree."""
    if english and dimension == TEMPERATURE:
        return compose([(ATOMS["Δ°F"], Fraction(1))])
    if not english and dimension == ATOMS["Pa"].dimension:
        return compose([(ATOMS["Pa"], Fraction(1))])
    powers = _si_powers(dimension)
    if english:
        powers = _english_powers(powers)
    return compose((ATOMS[symbol], powers[symbol]) for symbol in _ORDER if powers.get(symbol))


def is_english(unit: Unit) -> bool:
    return any(symbol.removeprefix("Δ") in _ENGLISH for symbol, _ in unit.factors)


def as_difference(unit: Unit) -> Unit:
    """Δ°C for °C and Δ°F for °F. Any other unit measures a difference as it is."""
    if not unit.offset:
        return unit
    [(symbol, power)] = unit.factors
    return replace(unit, factors=((f"Δ{symbol}", power),), offset=Fraction(0), difference=True, written="")


def _si_powers(dimension: Dimension) -> dict[str, Fraction]:
    """One derived unit takes up the mass where it can, and base units make up the rest."""
    mass, length, time, _, current, _ = dimension.exponents
    derived: dict[str, Fraction] = {}
    if mass and current / mass in (-1, -2):
        derived = {"V" if current == -mass else "Ω": mass}
    elif mass and time / mass <= -2:
        derived = {"J" if time == -2 * mass else "W": mass}
    elif not mass and length == 2 and time in (-2, -3):  # energy or power for each kilogram
        derived = {"J" if time == -2 else "W": Fraction(1)}
    for symbol, power in derived.items():
        dimension /= ATOMS[symbol].dimension ** power
    return derived | dict(zip(_BASE_SYMBOLS, dimension.exponents, strict=True))


def _english_powers(si: dict[str, Fraction]) -> dict[str, Fraction]:
    powers: dict[str, Fraction] = defaultdict(Fraction)
    for symbol, power in si.items():
        for english, times in _IN_ENGLISH.get(symbol, {symbol: 1}).items():
            powers[english] += power * times
    if abs(powers["°F"]) >= 3:  # only radiation has such powers, and its temperatures are absolute
        powers["R"] = powers.pop("°F")
    return powers

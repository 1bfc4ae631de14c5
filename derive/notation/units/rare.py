"""Uncommon units, from pint. It is only ever shown one word of small letters, and is believed only with care."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache
from typing import Any

from derive.errors import DeriveError
from derive.notation.characters import quoted
from derive.notation.dimension import AREA, CURRENT, ENERGY, LENGTH, MASS, POWER, TIME, VOLUME, Dimension
from derive.notation.names import GREEK
from derive.notation.units.table import ELECTRICAL_RESISTANCE, FORCE, PRESSURE, VOLTAGE, Atom

_BASES = ("[mass]", "[length]", "[time]", "[temperature]", "[current]", "[substance]")
_DIMENSIONS = (
    *(LENGTH, AREA, VOLUME, MASS, TIME, LENGTH / TIME, FORCE, PRESSURE, ENERGY, POWER),
    *(CURRENT, VOLTAGE, ELECTRICAL_RESISTANCE),
)
_SEVERAL_SIZES = re.compile(r"(ton|gallon|quart|pint|cup|gill|barrel|bushel|ounce|hundredweight|calorie)s?$")
"""Words whose size depends on the country or the trade."""
_ALIASES = {"tonne": "metric_ton", "electronvolt": "electron_volt"}


def rare_unit(word: str) -> Atom | None:
    """The unit whose full name this is. Pint's abbreviations are not taken: nearly any short word is one."""
    name = word.lower()
    if not re.fullmatch("[a-z]{3,30}", name) or name in GREEK or (len(name) == 3 and name not in ("erg", "ton")):
        return None
    if _SEVERAL_SIZES.search(name) and not name.endswith(("newton", "newtons")):
        raise DeriveError(f"the unit {quoted(word)} has more than one size", "Give the value in SI units.")
    return _look_up(name)


@cache
def _look_up(word: str) -> Atom | None:
    registry = _registry()
    for spelling in (word.removesuffix("s"), word):
        name = _ALIASES.get(spelling, spelling.replace("metre", "meter").replace("litre", "liter"))
        if any(prefix + unit == name for prefix, unit, _ in registry.parse_unit_name(name)):
            quantity = registry.Quantity(1, name).to_base_units()
            dimension = Dimension(tuple(Fraction(quantity.dimensionality.get(base, 0)) for base in _BASES))
            if dimension in _DIMENSIONS and set(quantity.dimensionality) <= set(_BASES):
                return Atom(spelling, dimension, Fraction(f"{quantity.magnitude:.15g}"))
    return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()

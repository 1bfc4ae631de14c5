"""Values in SI, from this repository's plainly spelt problems. Python evaluates them: not for a user's file."""

import re
from functools import cache

import numpy as np
from scipy import constants, special

# fmt: off
UNITS = {
    "1": 1, "m": 1, "cm": 1e-2, "mm": 1e-3, "in": 0.0254, "ft": 0.3048, "s": 1, "min": 60, "h": 3600, "kg": 1,
    "J": 1, "kJ": 1e3, "Btu": constants.Btu, "mW": 1e-3, "W": 1, "kW": 1e3, "MW": 1e6, "A": 1, "V": 1, "ohm": 1,
    "K": 1, "°C": 1, "Δ°C": 1, "R": 5 / 9, "°F": 5 / 9, "Δ°F": 5 / 9,
}
FUNCTIONS = {
    "pi": np.pi, "inf": np.inf, "sigma": constants.sigma, "exp": np.exp, "ln": np.log, "log": np.log, "sqrt": np.sqrt,
    "abs": np.abs, "sin": np.sin, "cos": np.cos, "tan": np.tan, "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "erf": special.erf, "J0": special.j0, "J1": special.j1, "I0": special.i0, "I1": special.i1,
    "K0": special.k0, "K1": special.k1,
}
# fmt: on
ABSOLUTE_ZERO = {"°C": -273.15, "°F": -459.67}
NUMBER = r"(?<![\w.])(-?\d+\.?\d*(?:e[-+]?\d+)?)"
QUANTITY = re.compile(NUMBER + r"(?:\[([^]]+)]| ((?:[A-Za-z°Δ]|1/)[^(),]*))")


def in_si(number, unit):
    size = 1.0
    for sign, side in zip((1, -1), unit.split("/"), strict=False):
        for factor in side.split("-"):
            name, _, power = factor.partition("^")
            size *= UNITS[name] ** (sign * float(power or 1))
    return (number - ABSOLUTE_ZERO.get(unit, 0)) * size


@cache
def compiled(text):
    plain = QUANTITY.sub(lambda found: f"+{in_si(float(found[1]), found[2] or found[3])!r}", text.strip())
    return compile(plain.replace("^", "**"), text, "eval")


def one_spelling(written):
    return re.sub(r"_(?=\d)", "", written) if isinstance(written, str) else written


class Scope(dict):
    """Names with their values; a given is worked out when it is first used."""

    def __init__(self, givens):
        super().__init__()
        self.givens = givens

    @classmethod
    def of_printed(cls, meanings):
        """For the formulas that derive prints, in which `r_0` and `r0` are one name."""
        return cls({one_spelling(name): one_spelling(meaning) for name, meaning in meanings.items()})

    def printed(self, formula, **names):
        return self.value(one_spelling(formula), **names)

    def __missing__(self, name):
        self[name] = self.value(self.givens[name]) if name in self.givens else FUNCTIONS[name]
        return self[name]

    def value(self, written, **names):
        return (
            eval(compiled(written), {"__builtins__": {}}, Overlay(names, self)) if isinstance(written, str) else written
        )


class Overlay(dict):
    def __init__(self, names, beneath):
        super().__init__(names)
        self.beneath = beneath

    def __missing__(self, name):
        return self.beneath[name]

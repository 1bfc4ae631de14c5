"""The functions of mathematics that a formula may call, and their values in mpmath."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from mpmath import MPContext

Real = Any
"""An mpmath number. It is complex where a formula has left its domain."""

DIGITS = 40
mp = MPContext()  # our own context, so that a notebook's `mpmath.mp.dps` neither affects us nor is affected
mp.dps = DIGITS

_LARGEST_ARGUMENT = mp.mpf(10) ** 30


def _bounded(function: Callable[[Real], Real]) -> Callable[[Real], Real]:
    """mpmath has no overflow: it would work for ever on exp(exp(1000))."""

    def bounded(x: Real) -> Real:
        if abs(x) > _LARGEST_ARGUMENT and not mp.isinf(x):
            raise OverflowError("the argument of a function is too large")
        return function(x)

    return bounded


@lru_cache(maxsize=512)
def _bessel_k(order: int, x: Real) -> Real:
    """K₀ or K₁ by the ascending series (DLMF 10.31.1). mpmath takes a limit there, which is 50 times slower."""
    if mp.im(x) or not 0 < x < 60:
        return mp.besselk(order, x)
    with mp.extradps(int(x) + 5):  # the terms reach exp(x) and cancel to exp(-x)
        term, quarter, log = (x / 2) ** order, x * x / 4, mp.ln(x / 2) + mp.euler
        harmonic, series, n = mp.mpf(order) / 2, mp.zero, 0
        while n <= x or abs(term) > mp.eps * abs(series):
            series += term * (log - harmonic)
            n += 1
            term *= quarter / (n * (n + order))
            harmonic += (mp.one / n + mp.one / (n + order)) / 2
        return 1 / x + series if order else -series


FUNCTIONS: dict[str, Callable[[Real], Real]] = {
    "ln": mp.ln,
    "log10": mp.log10,
    "sqrt": mp.sqrt,
    "abs": abs,
    "atan": mp.atan,
    "erfinv": mp.erfinv,
    "asinh": mp.asinh,
    "acosh": mp.acosh,
    "atanh": mp.atanh,
    **{name: _bounded(getattr(mp, name)) for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: _bounded(getattr(mp, name)) for name in ("erf", "erfc")},
    **{f"J{order}": _bounded(partial(mp.besselj, order)) for order in (0, 1)},
    **{f"Y{order}": _bounded(partial(mp.bessely, order)) for order in (0, 1)},
    **{f"I{order}": _bounded(partial(mp.besseli, order)) for order in (0, 1)},
    **{f"K{order}": _bounded(partial(_bessel_k, order)) for order in (0, 1)},
}
"""By their standard names; the parser reads `log` as `ln`."""


def power(base: Real, exponent: Real) -> Real:
    if abs(exponent) > 1000 and base and abs(exponent * mp.ln(abs(base))) > _LARGEST_ARGUMENT:
        raise OverflowError("a power is too large")
    return base**exponent

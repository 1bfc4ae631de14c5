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


def _bounded(
    function: Callable[[Real], Real],
    limits: tuple[int | None, int | None] = (None, None),
    largest: Real = _LARGEST_ARGUMENT,
) -> Callable[[Real], Real]:
    """mpmath has no overflow: it would work for ever on exp(exp(1000)). `limits` are the values at −∞ and ∞."""

    def bounded(x: Real) -> Real:
        if abs(x) > largest and not mp.isinf(x):
            if mp.im(x) or (limit := limits[bool(mp.re(x) > 0)]) is None:
                raise OverflowError("the argument of a function is too large")
            return mp.mpf(limit)
        return function(x)

    return bounded


def _erfcx(x: Real) -> Real:
    """exp(x²) erfc(x), of which neither factor need be formed for a large x (DLMF 7.12.1)."""
    if mp.im(x) or mp.re(x) ** 2 < mp.prec or mp.re(x) < 0:
        with mp.extradps(5):
            return FUNCTIONS["exp"](x * x) * FUNCTIONS["erfc"](x)
    term, series, n = mp.one, mp.one, 1
    while abs(term) > mp.eps:
        term *= -(2 * n - 1) / (2 * x * x)
        series, n = series + term, n + 1
    return series / (x * mp.sqrt(mp.pi))


def _erfinv(x: Real) -> Real:
    if mp.im(x) or not abs(x) <= 1:
        raise ArithmeticError("erf takes values between −1 and 1 only")
    return mp.erfinv(mp.re(x))


def _second_kind(letter: str, order: int, x: Real) -> Real:
    return _ascending_series(letter, order, x, mp.prec)


@lru_cache(maxsize=512)
def _ascending_series(letter: str, order: int, x: Real, precision: int) -> Real:
    """Y or K by the ascending series (DLMF 10.8.1, 10.31.1). mpmath takes a limit there, which is 50 times slower."""
    if mp.im(x) or not 0 < x < 60:
        return (mp.besselk if letter == "K" else mp.bessely)(order, x)
    with mp.workprec(precision), mp.extradps(int(x) + 5):  # the terms reach exp(x) and cancel to exp(-x)
        term, quarter, log = (x / 2) ** order, x * x / (4 if letter == "K" else -4), mp.ln(x / 2) + mp.euler
        harmonic, series, n = mp.mpf(order) / 2, mp.zero, 0
        while n <= x or abs(term) > mp.eps * abs(series):
            series += term * (log - harmonic)
            n += 1
            term *= quarter / (n * (n + order))
            harmonic += (mp.one / n + mp.one / (n + order)) / 2
        if letter == "Y":
            return 2 * (series - order / x) / mp.pi
        return 1 / x + series if order else -series


FUNCTIONS: dict[str, Callable[[Real], Real]] = {
    "ln": mp.ln,
    "log10": mp.log10,
    "sqrt": mp.sqrt,
    "abs": abs,
    "atan": mp.atan,
    "erfinv": _erfinv,
    "erfcx": _erfcx,
    "asinh": mp.asinh,
    "acosh": mp.acosh,
    "atanh": mp.atanh,
    "exp": _bounded(mp.exp, (0, None)),
    "erf": _bounded(mp.erf, (-1, 1), mp.sqrt(_LARGEST_ARGUMENT)),
    "erfc": _bounded(mp.erfc, (2, 0), mp.sqrt(_LARGEST_ARGUMENT)),
    **{name: _bounded(getattr(mp, name)) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"J{order}": _bounded(partial(mp.besselj, order)) for order in (0, 1)},
    **{f"I{order}": _bounded(partial(mp.besseli, order)) for order in (0, 1)},
    **{f"{letter}{order}": _bounded(partial(_second_kind, letter, order)) for letter in "YK" for order in (0, 1)},
}
"""By their standard names; the parser reads `log` as `ln`."""


def is_real(value: Real) -> bool:
    """But for rounding."""
    return bool(abs(mp.im(value)) <= 1e-18 * abs(value))


def power(base: Real, exponent: Real) -> Real:
    if abs(exponent) > 1000 and base and abs(exponent * mp.ln(abs(base))) > _LARGEST_ARGUMENT:
        raise OverflowError("a power is too large")
    return base**exponent

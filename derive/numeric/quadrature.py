"""Definite integrals, to about 17 digits."""

from __future__ import annotations

from collections.abc import Callable

from derive.notation.functions import Real, mp

_DIGITS = 19
_TOLERANCE = 1e-17
_ROUNDING = 1e-13
"""An integrand that was worked out in floating point lets the error fall no further."""
_HALVINGS = 5


def integrate(function: Callable[[Real], Real], lower: Real, upper: Real) -> Real:
    """Either limit may be infinite. Raises `ArithmeticError` where the integral does not settle."""
    if lower == upper:
        return mp.zero
    if mp.isinf(lower):
        if mp.isinf(upper):
            return integrate(function, lower, mp.zero) + integrate(function, mp.zero, upper)
        return -integrate(function, upper, lower)
    precision = mp.prec
    reach = mp.sign(upper) * (abs(lower) or mp.mpf("0.1")) if mp.isinf(upper) else upper - lower

    def on_unit_interval(u: Real) -> Real:
        with mp.workprec(precision):  # the sum needs few digits, but the integrand may cancel many
            if mp.isinf(upper):
                return function(lower + reach * u / (1 - u)) * reach / (1 - u) ** 2
            return function(lower + reach * u) * reach

    # mpmath's test of convergence is absolute, so the integrand is brought to a size near 1.
    scale = max(abs(on_unit_interval(mp.mpf(u))) for u in (1e-6, 1e-3, 0.17, 0.43, 0.79, 1 - 1e-6)) or mp.one
    with mp.workdps(_DIGITS):
        area = _settled(lambda u: on_unit_interval(u) / scale, mp.zero, mp.one, _HALVINGS)
    return scale * area if abs(area) > _TOLERANCE else mp.zero


def _settled(function: Callable[[Real], Real], lower: Real, upper: Real, halvings: int) -> Real:
    area, error = mp.quad(function, [lower, upper], error=True, maxdegree=7)
    if error <= _TOLERANCE * max(1, abs(area)):
        return area
    if error <= _ROUNDING * max(1, abs(area)) and halvings < _HALVINGS:
        return area
    if not halvings:
        raise ArithmeticError("an integral does not converge")
    middle = (lower + upper) / 2
    return _settled(function, lower, middle, halvings - 1) + _settled(function, middle, upper, halvings - 1)

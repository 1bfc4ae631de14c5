"""Definite integrals, to about 17 digits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from mpmath.calculus.quadrature import TanhSinh

from derive.errors import DeriveError
from derive.notation.functions import Real, mp

MOST_EVALUATIONS = 300_000
_NODE_BITS = 66
"""The sums keep the working precision, so that integrals which differ by a factor cancel to its last digit."""
_TOLERANCE = 1e-17
_ROUNDING = 1e-13
"""An integrand that was worked out in floating point lets the error fall no further."""
_ABOVE_NOISE = 1e24
"""So that the tolerance is still well above the rounding of the terms."""
_LOWEST_DEGREE, _HIGHEST_DEGREE = 3, 7
_HALVINGS = 5

# `mp.quad` judges by an absolute error, which it never puts above 1. So it takes a pole for a large area.
_RULE = TanhSinh(mp)


class DivergenceError(ArithmeticError):
    def __init__(self) -> None:
        super().__init__("an integral does not converge")


@dataclass
class _Budget:
    left: int

    def check(self) -> None:
        if self.left < 0:
            raise DeriveError(
                f"the integrals that have no closed form need more than the limit of {MOST_EVALUATIONS:,} evaluations",
                "Look for a source or a property that oscillates fast, and write a smoother one.",
            )


_budget: ContextVar[_Budget] = ContextVar("budget")


@contextmanager
def one_budget() -> Iterator[_Budget]:
    """For all the integrals inside. Once it is spent that is the error, even where a search has passed over it."""
    token = _budget.set(budget := _budget.get(_Budget(MOST_EVALUATIONS)))
    try:
        yield budget
    except (DeriveError, ArithmeticError):
        budget.check()
        raise
    finally:
        _budget.reset(token)
    budget.check()


def integrate(function: Callable[[Real], Real], lower: Real, upper: Real, terms: Real = 0) -> Real:
    """Either limit may be infinite. `terms` is the size of those of the integrand, which may cancel and leave noise.

    Raises `DivergenceError` where the integral does not settle, and `DeriveError` where it is too much work.
    """
    if lower == upper:
        return mp.zero
    if mp.isinf(lower):
        if mp.isinf(upper):
            return integrate(function, lower, mp.zero) + integrate(function, mp.zero, upper)
        return -integrate(function, upper, lower)
    reach = mp.sign(upper) * (abs(lower) or mp.mpf("0.1")) if mp.isinf(upper) else upper - lower

    def on_unit_interval(u: Real) -> Real:
        budget.left -= 1
        budget.check()
        if mp.isinf(upper):
            return function(lower + reach * u / (1 - u)) * reach / (1 - u) ** 2
        return function(lower + reach * u) * reach

    with one_budget() as budget:
        scale = max(abs(on_unit_interval(mp.mpf(u))) for u in (1e-6, 1e-3, 0.17, 0.43, 0.79, 1 - 1e-6))
        scale = max(scale, abs(terms * reach) * mp.eps * _ABOVE_NOISE)
        area = _settled(on_unit_interval, mp.zero, mp.one, scale, _HALVINGS)
    return area if abs(area) > _TOLERANCE * scale else mp.zero


def _settled(function: Callable[[Real], Real], lower: Real, upper: Real, scale: Real, halvings: int) -> Real:
    """The error is relative to `scale`, or to the area under the integrand's absolute value if that is larger."""
    areas, signed, unsigned = [], mp.zero, mp.zero
    for degree in range(1, _HIGHEST_DEGREE + 1):  # each halves the step, and brings only the nodes that are new
        terms = [weight * function(u) for u, weight in _RULE.get_nodes(lower, upper, degree, _NODE_BITS)]
        signed, unsigned = signed + mp.fsum(terms), unsigned + mp.fsum(terms, absolute=True)
        areas.append(signed / 2**degree)
        size = max(scale, unsigned / 2**degree) or mp.one
        if degree < _LOWEST_DEGREE:
            continue
        if not mp.isfinite(size) or max(map(abs, terms[-2:])) > size / 1000:  # the nodes nearest the two ends
            raise DivergenceError
        error = _RULE.estimate_error([area / size for area in areas], _NODE_BITS, _TOLERANCE)
        if error <= _TOLERANCE / 1000:
            break
    if error <= (_TOLERANCE if halvings == _HALVINGS else _ROUNDING):
        return areas[-1]
    if not halvings:
        raise DivergenceError
    middle = (lower + upper) / 2
    area = mp.fsum(_settled(function, *half, size, halvings - 1) for half in ((lower, middle), (middle, upper)))
    if abs(area - areas[-1]) > 100 * max(_ROUNDING * size, *(abs(areas[-1] - rough) for rough in areas[-3:])):
        raise DivergenceError  # the halves have missed what the whole had seen
    return area

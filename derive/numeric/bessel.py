"""J₀ and J₁ over arrays, to the last digits of a float. Loading scipy for them would double the time of a solution."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

_FAR = 25
_SINES = np.sin((np.arange(18) + 0.5) * np.pi / 36)


def bessel_j(order: int, x: Any) -> Any:
    size = np.abs(np.asarray(x, dtype=float))
    near, found = size < _FAR, np.empty(size.shape)
    found[near] = _by_integral(order, size[near])
    found[~near] = _by_expansion(order, size[~near])
    return found * np.sign(x) if order else found


def _by_integral(order: int, x: Any) -> Any:
    """Bessel's integral. The integrand is periodic, so the midpoint rule is exact to rounding."""
    phases = np.multiply.outer(x, _SINES)
    return (np.sin(phases) * _SINES if order else np.cos(phases)).mean(axis=-1)


def _by_expansion(order: int, x: Any) -> Any:
    """Hankel's expansion for a large argument."""
    coefficients, step, phase = _hankel(order), -1 / x**2, x - (2 * order + 1) * np.pi / 4
    even, odd = np.polyval(coefficients[::2][::-1], step), np.polyval(coefficients[1::2][::-1], step) / x
    return np.sqrt(2 / (np.pi * x)) * (even * np.cos(phase) - odd * np.sin(phase))


@cache
def _hankel(order: int) -> list[float]:
    coefficients = [1.0]
    for k in range(1, 18):
        coefficients.append(coefficients[-1] * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k))
    return coefficients

"""Second-order boundary value problems on adjoining intervals, by Chebyshev collocation and Newton's method.

Collocation is at interior points only, so an end where the equation is singular needs no condition: a polynomial is
finite there of itself.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from derive.numeric.arrays import Array

Terms = tuple[Array, Sequence[Array]]
"""A residual, and its derivatives with respect to each of the values that it was given."""

_DEGREES = (24, 48, 96, 192)
_TAIL = 1e-11
_NOISE = 1e-9


class NoConvergenceError(ArithmeticError):
    pass


@cache
def _derivatives(degree: int) -> list[Array]:
    return [np.asarray(chebyshev.chebder(np.eye(degree + 1), order, scl=2)) for order in range(3)]


@dataclass(frozen=True)
class Interval:
    """s = start + length·uᵖ for u from 0 to 1, or with no far end, start + length·u/(1 − u)."""

    start: float
    length: float
    power: int = 1
    endless: bool = False

    def position(self, u: Array) -> Array:
        return self.start + self.length * (u / (1 - u) if self.endless else u**self.power)

    def fraction(self, position: float) -> float:
        reach = max((position - self.start) / self.length, 0.0)
        return reach / (1 + reach) if self.endless else float(min(reach, 1.0) ** (1 / self.power))

    def rows(self, u: Array, degree: int) -> list[Array]:
        """The matrices that take coefficients to the value and its first two derivatives with respect to s."""
        basis = np.cos(np.outer(np.arccos(2 * u - 1), np.arange(degree + 1)))
        value, first, second = (basis[:, : len(matrix)] @ matrix for matrix in _derivatives(degree))
        if self.endless:
            slope, curve = (1 - u) ** 2 / self.length, -2 * (1 - u) ** 3 / self.length**2
        else:
            near = np.maximum(u, 1e-4) if self.power > 1 else np.ones_like(u)
            slope = near ** (1 - self.power) / (self.power * self.length)
            curve = (1 - self.power) * slope**2 / near
        return [value, first * slope[:, None], second * slope[:, None] ** 2 + first * curve[:, None]]


@dataclass(frozen=True)
class Piece:
    interval: Interval
    equation: Callable[[Array, Array, Array, Array], Terms]
    """Of the position, the value, and its first two derivatives."""
    singular_ends: int


@dataclass(frozen=True)
class Constraint:
    ends: Sequence[tuple[int, float]]
    """Each is the index of a piece, and a position in it."""
    equation: Callable[[Sequence[Array]], Terms]
    """Of the value and the slope at each end in turn."""


@dataclass(frozen=True)
class Curve:
    interval: Interval
    coefficients: Array

    def at(self, position: float, order: int) -> float:
        """The value or a derivative. One that is lost in the error of the method is zero."""
        u = np.array([self.interval.fraction(position), 0.1, 0.5, 0.9])
        here, *elsewhere = self.interval.rows(u, len(self.coefficients) - 1)[order] @ self.coefficients
        return float(here) if not order or abs(here) > _NOISE * max(map(abs, elsewhere)) else 0.0


def solve(pieces: Sequence[Piece], constraints: Sequence[Constraint], start: float) -> list[Curve]:
    """From a uniform value, with more and more terms until the last of them are negligible."""
    coefficients = np.full((len(pieces), 1), start)
    for degree in _DEGREES:
        padded = np.pad(coefficients, ((0, 0), (0, degree + 1 - coefficients.shape[1])))
        coefficients = _newton(_system(pieces, constraints, degree), padded)
        if np.abs(coefficients[:, -4:]).max() <= _TAIL * np.abs(coefficients[:, 1:]).max() + 1e-15 * abs(start):
            return [Curve(piece.interval, row) for piece, row in zip(pieces, coefficients, strict=True)]
    raise NoConvergenceError


def _system(
    pieces: Sequence[Piece], constraints: Sequence[Constraint], degree: int
) -> Callable[[Array], tuple[Array, Array]]:
    blocks: list[tuple[Callable[[Sequence[Array]], Terms], list[tuple[int, Array]]]] = []
    for index, piece in enumerate(pieces):
        u = (1 + chebyshev.chebpts1(degree - 1 + piece.singular_ends)) / 2
        s = piece.interval.position(u)
        rows = [(index, row) for row in piece.interval.rows(u, degree)]
        blocks.append((lambda values, piece=piece, s=s: piece.equation(s, *values), rows))  # type: ignore[misc]
    for constraint in constraints:
        places = [(index, np.array([pieces[index].interval.fraction(end)])) for index, end in constraint.ends]
        blocks.append(
            (constraint.equation, [(i, row) for i, u in places for row in pieces[i].interval.rows(u, degree)[:2]])
        )

    def linearised(coefficients: Array) -> tuple[Array, Array]:
        residuals, jacobians = [], []
        for equation, rows in blocks:
            residual, slopes = equation([row @ coefficients[index] for index, row in rows])
            jacobian = np.zeros((len(residual), *coefficients.shape))
            for (index, row), slope in zip(rows, slopes, strict=True):
                jacobian[:, index] += slope[:, None] * row
            residuals.append(residual)
            jacobians.append(jacobian.reshape(len(residual), -1))
        return np.concatenate(residuals), np.vstack(jacobians)

    return linearised


def _newton(linearised: Callable[[Array], tuple[Array, Array]], coefficients: Array) -> Array:
    residual, jacobian = linearised(coefficients)
    for _ in range(60):
        scale = np.abs(jacobian).max(axis=1)
        try:
            inverse = np.linalg.inv(jacobian / scale[:, None]) / scale
        except np.linalg.LinAlgError:
            break
        change = (inverse @ residual).reshape(coefficients.shape)
        length, size = np.abs(change).max(), np.abs(coefficients).max()
        if length <= 1e-11 * size:
            return np.asarray(coefficients - change)
        for halving in range(12):
            residual, jacobian = linearised(trial := coefficients - change / 2**halving)
            if np.abs(inverse @ residual).max() < length:  # false where there is a NaN
                coefficients = trial
                break
        else:
            break
    raise NoConvergenceError

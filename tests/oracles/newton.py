"""Newton's method, with a Jacobian that is exact to rounding."""

import numpy as np

COMPLEX_STEP = 1e-30


class NoSolutionError(Exception):
    pass


def newton(residual, start):
    """`residual` takes a matrix with one trial vector in each column, and must accept complex numbers."""
    point = np.asarray(start, dtype=float)
    for _ in range(60):
        trials = residual(point[:, None] + 1j * COMPLEX_STEP * np.eye(point.size))
        jacobian = trials.imag / COMPLEX_STEP
        row_size = np.abs(jacobian).max(axis=1)
        step = np.linalg.solve(jacobian / row_size[:, None], trials[:, 0].real / row_size)
        point = point - step
        if np.abs(step).max() <= 1e-9 * np.abs(point).max():
            return point
    raise NoSolutionError("Newton's method did not settle")

"""Roots of equations. Every search ends after a fixed number of steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from derive.notation.functions import Real, mp

Function = Callable[[Real], Real | None]
"""It gives None where it is not defined."""
Point = tuple[Real, Real]

_RESOLUTION = mp.mpf(10) ** -26
_HALVINGS = 24
_SHALLOWEST_DIP = 0.02


def real_or_none(compute: Callable[[], Real]) -> Real | None:
    """A finite real value, or None where a formula has left its domain."""
    try:
        value = compute()
    except ArithmeticError:
        return None
    if not mp.isfinite(value) or abs(mp.im(value)) > _RESOLUTION * abs(value):
        return None
    return mp.re(value)


def bracketed_root(function: Function, first: Point, second: Point) -> Real | None:
    """The root between two points of opposite sign, by Chandrupatla's method. None at a pole, a jump or a gap."""
    (a, fa), (b, fb) = first, second
    start, fraction = max(abs(fa), abs(fb)), mp.mpf(0.5)
    floor, ceiling = _RESOLUTION**1.2 * abs(a - b), min(abs(fa), abs(fb)) * 1e12
    for _ in range(150):
        x = a + fraction * (b - a)
        fx = function(x)
        if fx is None or abs(fx) > max(ceiling, start):
            return None
        if mp.sign(fx) == mp.sign(fa):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best, residual = (a, fa) if abs(fa) < abs(fb) else (b, fb)
        least = (_RESOLUTION * abs(best) + floor) / abs(b - a)
        if not residual or least > 0.5:
            return best if abs(residual) <= 1e-9 * start else None
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        fraction = mp.mpf(0.5)
        if phi**2 < xi and (1 - phi) ** 2 < 1 - xi:
            fraction = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        fraction = min(1 - least, max(least, fraction))
    return None


def all_roots(function: Function, grid: Iterable[Real], edges: bool = True, known: Sequence[Real] = ()) -> list[Real]:
    """The roots that a grid reveals: changes of sign, dips between its points, and those near an edge of the domain.

    Those that are `known` are not searched for again.
    """
    samples = [(x, function(x)) for x in sorted(set(grid))]
    for first, second in list(pairwise(samples)) if edges else ():
        if (first[1] is None) != (second[1] is None):
            samples += _toward_edge(function, *((first, second[0]) if second[1] is None else (second, first[0])))
    samples = _with_dips(function, samples, _SHALLOWEST_DIP)
    # A run of exact zeros is a function that has flattened out to the last digit, and no root.
    padded = [None, *(value for _, value in samples), None]
    roots = [x for i, (x, value) in enumerate(samples) if value == 0 and padded[i] != 0 and padded[i + 2] != 0]
    for first, second in pairwise(samples):
        if first[1] is not None and second[1] is not None and first[1] * second[1] < 0:
            inside = [root for root in known if first[0] <= root <= second[0]]
            roots += inside or [bracketed_root(function, first, second)]
    return sorted(root for root in roots if root is not None)


def with_low_points(function: Function, grid: Iterable[Real]) -> list[Point]:
    """The values on a grid, and at the bottom of each dip that is deep enough to pass zero between its points."""
    return _with_dips(function, [(x, function(x)) for x in set(grid)], 0.5)


def _with_dips(function: Function, samples: list[Point], shallowest: float) -> list[Point]:
    samples = sorted(samples, key=lambda sample: sample[0])
    triples = zip(samples, samples[1:], samples[2:], strict=False)
    bottoms = [_deepest(function, *each) for each in triples if _dips(shallowest, *(value for _, value in each))]
    return sorted({*samples, *bottoms}, key=lambda sample: sample[0])


def _toward_edge(function: Function, start: Point, outside: Real) -> list[Point]:
    """It stops once the value changes too slowly to reach zero, since each try near an edge may be slow."""
    found = [start]
    near = outside + (start[0] - outside) * mp.mpf(10) ** -12
    if (value := function(near)) is not None:  # the usual case: the grid point is itself the edge
        return [(near, value)]
    for _ in range(_HALVINGS):
        inside, before = found[-1]
        if (value := function(middle := (inside + outside) / 2)) is None:
            outside = middle
            continue
        found.append((middle, value))
        if len(found) > 2 and _HALVINGS * abs(value - before) < abs(value):
            break
    return found[1:]


def _dips(shallowest: float, *values: Real | None) -> bool:
    """`shallowest` is the least depth that counts, as a fraction of the value in the middle."""
    left, middle, right = values
    if left is None or middle is None or right is None or left * middle <= 0 or middle * right <= 0:
        return False
    depth = max(abs(left), abs(right)) - abs(middle)
    return bool(abs(middle) < min(abs(left), abs(right)) and depth > shallowest * abs(middle))


def _deepest(function: Function, left: Point, middle: Point, right: Point) -> Point:
    """Golden-section search for the bottom of a dip; it stops as soon as the sign changes."""
    (a, _), (b, fb), (c, _) = left, middle, right
    sign = mp.sign(fb)
    for _ in range(40):
        x = b + 0.382 * (c - b if c - b > b - a else a - b)
        if (fx := function(x)) is None:
            break
        if sign * fx < sign * fb:
            a, c = (b, c) if x > b else (a, b)
            b, fb = x, fx
            if sign * fb <= 0:
                break
        else:
            a, c = (a, x) if x > b else (x, c)
    return b, fb


def newton(
    residuals: Callable[[Sequence[Real]], Sequence[Real] | None], start: Sequence[Real], noise: float = 0
) -> list[Real] | None:
    """Damped Newton's method on a system; `residuals` gives None where a point is not allowed.

    `noise` is their relative error, where that is more than the rounding of the working precision.
    """
    point, values = list(start), residuals(start)
    grain = max(mp.eps, mp.mpf(noise))
    tolerance, nudge = grain**0.7, max(mp.mpf(10) ** -12, mp.sqrt(grain))
    for _ in range(80):
        if values is None:
            return None
        columns = []
        for index, x in enumerate(point):
            step = nudge * (abs(x) or 1)
            if (moved := residuals([*point[:index], x + step, *point[index + 1 :]])) is None:
                return None
            columns.append([(after - before) / step for after, before in zip(moved, values, strict=True)])
        if (change := _solved(columns, values)) is None:
            return None
        length = _relative(change, point)
        if length <= tolerance:
            return [x - dx for x, dx in zip(point, change, strict=True)]
        nudge = max(min(nudge, length), mp.sqrt(grain))
        for halving in range(40):
            trial = [x - dx / 2**halving for x, dx in zip(point, change, strict=True)]
            values = residuals(trial)
            # Progress is judged by the next correction, which does not depend on the units of the equations.
            if values is not None and _relative(_solved(columns, values) or change, point) < length:
                point = trial
                break
        else:
            return point if length < 1e-13 else None
    return None


def _solved(columns: list[list[Real]], values: Sequence[Real]) -> list[Real] | None:
    if len(values) == 1:
        return [values[0] / columns[0][0]] if columns[0][0] else None
    try:
        return list(mp.lu_solve(mp.matrix(columns).T, mp.matrix(values)))
    except (ZeroDivisionError, TypeError):  # mpmath finds no pivot in a column of zeros, and raises TypeError
        return None


def _relative(change: Sequence[Real], point: Sequence[Real]) -> Real:
    return max(abs(dx) / (abs(x) or 1) for dx, x in zip(change, point, strict=True))

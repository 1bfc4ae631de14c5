"""Telling a true value from rounding error, by working it out again with more digits."""

from __future__ import annotations

from collections.abc import Callable

from derive.notation.functions import DIGITS, Real, mp

_LADDER = tuple(DIGITS * 2**rung for rung in range(7))
_NOTHING = mp.mpf(10) ** -30


def settled(compute: Callable[[], Real]) -> Real:
    """The value to 20 digits or more. It is exactly 0 where only rounding error is left.

    Raises `ArithmeticError` where the digits never settle.
    """
    before = None
    for digits in _LADDER:
        with mp.workdps(digits):
            value = compute()
            if before is not None:
                if value == before or abs(value - before) <= 1e-20 * abs(value):
                    return value
                if abs(value) < _NOTHING and abs(value) <= abs(before) * mp.mpf(10) ** (-digits // 8):
                    return mp.zero
            before = value
    raise ArithmeticError("too many digits cancel")


def agree(first: Callable[[], Real], second: Callable[[], Real], tolerance: float, scale: Real = 0) -> bool:
    """Whether two values are equal, to a tolerance that is relative to themselves or to `scale`."""

    def close(a: Real, b: Real) -> bool:
        return bool(a == b or (mp.isfinite(a - b) and abs(a - b) <= tolerance * max(abs(a), abs(b), scale)))

    return close(first(), second()) or close(settled(first), settled(second))

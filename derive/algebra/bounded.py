"""A bound on a symbolic attempt that holds in any thread, where signals do not."""

from __future__ import annotations

import sys
from collections.abc import Callable
from inspect import CO_GENERATOR
from types import FrameType
from typing import TypeVar

Result = TypeVar("Result")

_CALLS = 250_000


class _OutOfBudget(BaseException):
    """Not an `Exception`, which sympy would catch and carry on from."""


def attempt(work: Callable[[], Result], calls: int = _CALLS) -> Result | None:
    """The result, or None if sympy gives up or makes more than so many function calls."""

    def count(frame: FrameType, event: str, argument: object) -> None:
        nonlocal calls
        calls -= 1
        # Never in a generator, where it may be closing and the exception would be lost, or in an import.
        if calls < 0 and not frame.f_code.co_flags & CO_GENERATOR and not _importing(frame):
            raise _OutOfBudget

    previous = sys.gettrace()
    sys.settrace(count)
    try:
        return work()
    except (_OutOfBudget, Exception):  # sympy has no one exception for "I cannot"
        return None
    finally:
        sys.settrace(previous)


def _importing(frame: FrameType | None) -> bool:
    while frame and frame.f_code is not attempt.__code__:
        if frame.f_code.co_name == "<module>":
            return True
        frame = frame.f_back
    return False

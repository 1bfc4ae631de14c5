"""Following a chain of definitions of any length, within Python's limit on recursion."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from derive.notation.functions import mp

_DEEPEST = 12


class _PutOff(Exception):
    def __init__(self, descent: Descent, key: Hashable, work: Callable[[], Any]) -> None:
        self.descent, self.key, self.work, self.precision = descent, key, work, mp.prec


class Descent:
    """Work that is nested too deeply is put off: the stack unwinds, it is done first, and the rest starts again."""

    __slots__ = ("_depth",)

    def __init__(self) -> None:
        self._depth = 0

    def run(self, key: Hashable, work: Callable[[], Any]) -> None:
        """`work` must keep its result where whoever needs it looks first."""
        if self._depth >= _DEEPEST:
            raise _PutOff(self, key, work)
        self._depth += 1
        try:
            work()
        except _PutOff as deep:
            if deep.descent is not self or self._depth > 1:
                raise
            self._catch_up([_PutOff(self, key, work), deep])
        finally:
            self._depth -= 1

    def _catch_up(self, waiting: list[_PutOff]) -> None:
        while waiting:
            try:
                with mp.workprec(waiting[-1].precision):
                    waiting[-1].work()
                waiting.pop()
            except _PutOff as deep:
                if deep.descent is not self:
                    raise
                if any(deep.key == each.key for each in waiting):
                    raise RecursionError(f"{deep.key} is defined in terms of itself") from None
                waiting.append(deep)

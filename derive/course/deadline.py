"""A limit on the time that some work may take. An alarm signal would not do: a Dask worker runs tasks in threads."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
_AGAIN = 0.2


class _TimeIsUp(BaseException):
    """No handler of ordinary errors catches it."""


def within(seconds: float, work: Callable[[], Result]) -> Result:
    """Raises `TimeoutError`. The work may be stopped anywhere, so whatever it was changing must be thrown away."""
    thread, finished, deciding = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with deciding:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_TimeIsUp))
            wait = _AGAIN  # one that lands in a finaliser is lost

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            with deciding:
                finished.set()
    except _TimeIsUp:
        finished.set()
        raise TimeoutError from None

"""Local worker processes. Ctrl-C reaches them all: each drops its work in silence, and the command answers for them."""

from __future__ import annotations

import contextlib
import gc
import multiprocessing
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

Result = TypeVar("Result")
_CAN_BLOCK = hasattr(signal, "pthread_sigmask")
_is_working = _is_interrupted = False


@contextlib.contextmanager
def processes(count: int) -> Iterator[Executor]:
    pool = _Pool(count, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    finally:
        with _undisturbed():
            pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def _undisturbed() -> Iterator[None]:
    """A second Ctrl-C in the middle of a shutdown would leave the workers waiting for ever, and us for them."""
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {each: signal.signal(each, signal.SIG_IGN) for each in signals}
    try:
        yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)


class _Pool(ProcessPoolExecutor):
    def submit(self, task: Callable[..., Result], /, *arguments: Any, **keywords: Any) -> Future[Result]:
        """A worker may be started here. It inherits the blocked signal, which waits until it is ready for it."""
        try:
            _block_interrupts(True)
            return super().submit(_unless_interrupted, partial(task, *arguments, **keywords))
        finally:
            _block_interrupts(False)


def _block_interrupts(blocked: bool) -> None:
    if _CAN_BLOCK:
        signal.pthread_sigmask(signal.SIG_BLOCK if blocked else signal.SIG_UNBLOCK, [signal.SIGINT])


def _start_worker() -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, _interrupt)
    _block_interrupts(False)
    gc.set_threshold(100_000)


def _interrupt(*_: object) -> None:
    """Between tasks, an exception would end the worker with a traceback."""
    global _is_interrupted
    was_interrupted, _is_interrupted = _is_interrupted, True
    if _is_working and not was_interrupted:
        raise KeyboardInterrupt


def _unless_interrupted(task: Callable[[], Result]) -> Result:
    global _is_working
    try:
        _is_working = True
        if _is_interrupted:
            raise KeyboardInterrupt
        return task()
    finally:
        _is_working = False

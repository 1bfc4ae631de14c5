"""What the long commands share: where the work runs, and a bar to show how far it is."""

from __future__ import annotations

import argparse
import contextlib
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from derive.cli.output import standard_error
from derive.errors import DeriveError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_JOBS = 61
"""What Windows allows."""
_SECONDS_BEFORE_A_BAR = 1.0


def add_options(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group().add_argument
    where("-j", "--jobs", metavar="N", type=int, help="work in so many processes (default: 1)")
    where("--scheduler", metavar="ADDRESS", help="work on the Dask cluster whose scheduler is there")


@contextlib.contextmanager
def working(options: argparse.Namespace, what: str) -> Iterator[dict[str, Any]]:
    """The keywords `executor` and `progress`."""
    with _ending_tidily(), _executor(options.jobs, options.scheduler) as executor, _bar(what) as progress:
        yield {"executor": executor, "progress": progress}


@contextlib.contextmanager
def _ending_tidily() -> Iterator[None]:
    """A request to terminate is met like Ctrl-C, so that unfinished files are cleared away."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _executor(jobs: int | None, scheduler: str | None) -> contextlib.AbstractContextManager[Executor | None]:
    if scheduler is not None:
        from derive.cli.cluster import cluster

        return cluster(scheduler)
    if jobs is None or jobs == 1:
        return contextlib.nullcontext()
    if not 1 <= jobs <= _MOST_JOBS:
        raise DeriveError(f"cannot work in {jobs} processes", f"Choose from 1 to {_MOST_JOBS}.")
    from derive.cli.processes import processes

    return processes(jobs)


@contextlib.contextmanager
def _bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """It appears only once the work has proved long. Where it cannot move, as in a log, it is written at the end."""
    start, bar = 0.0, None

    def progress(done: int, total: int) -> None:
        nonlocal start, bar
        start = start or time.monotonic()
        if bar is None and sys.stderr and done < total and time.monotonic() - start > _SECONDS_BEFORE_A_BAR:
            from rich import progress as rich
            from rich.console import Console

            columns = (rich.TextColumn(what), rich.BarColumn(), rich.MofNCompleteColumn(), rich.TimeRemainingColumn())
            console = Console(file=standard_error())
            bar = rich.Progress(*columns, console=console, transient=console.is_terminal, refresh_per_second=4)
            bar.add_task(what)
            bar.start()
        if bar:
            bar.update(bar.task_ids[0], completed=done, total=total)

    try:
        yield progress
    finally:
        if bar:
            bar.stop()

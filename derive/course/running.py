"""Many tasks, here or on any executor, with the same results in the same order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from dataclasses import dataclass
from typing import TypeVar

from derive.errors import DeriveError

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]
"""It is told how much is done, and of how much."""

_AHEAD = 64
"""The most tasks in flight, which bounds the memory that their results take."""


@dataclass(frozen=True, slots=True)
class Runner:
    executor: Executor | None = None
    on_progress: Progress | None = None

    def progress(self, done: int, total: int) -> None:
        if self.on_progress:
            self.on_progress(done, total)

    def each(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[tuple[Item, Result]]:
        """Each item with its result. Items are drawn only as they are needed. A task reads and writes no file."""
        if self.executor is None:
            yield from ((item, task(item)) for item in items)
            return
        waiting: deque[tuple[Item, Future[Result]]] = deque()
        try:
            for item in items:
                waiting.append((item, self.executor.submit(task, item)))
                while waiting and (len(waiting) >= _AHEAD or waiting[0][1].done()):
                    yield waiting[0][0], waiting.popleft()[1].result()
            while waiting:
                yield waiting[0][0], waiting.popleft()[1].result()
        except BrokenExecutor as error:
            raise DeriveError("a worker stopped before it had finished", "If memory ran out, use fewer.") from error
        except CancelledError as error:  # as Dask does when it loses its scheduler
            raise DeriveError("the work was cancelled where it ran", "Check that the cluster still runs.") from error
        finally:
            for _, future in waiting:
                future.cancel()

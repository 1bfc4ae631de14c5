"""Working on a Dask cluster."""

from __future__ import annotations

import contextlib
import importlib
import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from derive.errors import DeriveError

_DISTRIBUTION = "derive-conduction"
_SECONDS_TO_CONNECT = 10


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Executor]:
    if not address.strip():
        raise DeriveError("the address of the scheduler is empty", "Give the one that dask scheduler printed.")
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise DeriveError("--scheduler needs Dask", 'Install it: pip install "derive-conduction[cluster]".') from None
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise DeriveError(f"no Dask scheduler answers at {address}", "Check its address, and that it runs.") from error
    with _without_logs(), client:
        _check_workers(client, address)
        try:
            yield client.get_executor(pure=False)
        except distributed.KilledWorker as error:
            raise DeriveError("a worker stopped before it had finished", "See its log; memory may be short.") from error


@contextlib.contextmanager
def _without_logs() -> Iterator[None]:
    """The client logs a traceback when it loses its scheduler, which our own refusal already reports."""
    log = logging.getLogger("distributed.client")
    before, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = before


def _check_workers(client: Any, address: str) -> None:
    """Dask compares the versions of its own packages only, and another derive might write other sheets."""
    try:
        client.wait_for_workers(1, timeout=3 * _SECONDS_TO_CONNECT)
    except TimeoutError:
        raise DeriveError(f"the scheduler at {address} has no workers", "Start some: dask worker ADDRESS.") from None
    ours = version(_DISTRIBUTION)
    fix = f"Install derive {ours} on every worker."
    try:
        others = set(client.run(version, _DISTRIBUTION).values()) - {ours}
    except PackageNotFoundError:
        raise DeriveError(f"a worker at {address} has no derive", fix) from None
    if others:
        raise DeriveError(f"a worker at {address} has derive {min(others)}", fix)

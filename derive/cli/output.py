"""Standard output and standard error."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import TextIO

from derive.api.output import readable
from derive.errors import DeriveError


def has_unicode(stream: TextIO | None) -> bool:
    try:
        "−⇒∞₁✓".encode(getattr(stream, "encoding", None) or "utf-8")
    except UnicodeError:
        return False
    return True


@contextlib.contextmanager
def standard_output() -> Iterator[TextIO]:
    """It is flushed here, so that a closed pipe or a full disk is met while it can still be reported."""
    if sys.stdout is None:
        raise BrokenPipeError
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # or Python would flush again as it exits, and complain
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise DeriveError(f"the output cannot be written: {error.strerror or error}") from error


def emit(content: str | bytes) -> None:
    """The content of a file, which is UTF-8 whatever the output's own encoding is."""
    with standard_output() as stream:
        if isinstance(content, str) and (content.isascii() or not hasattr(stream, "buffer")):
            stream.write(content)
        else:
            stream.flush()
            stream.buffer.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)


def complain(message: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(readable(f"derive: {message}", unicode=has_unicode(sys.stderr)), file=sys.stderr, flush=True)

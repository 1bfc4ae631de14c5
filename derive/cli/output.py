"""Standard output and standard error."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO, cast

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
        _silence(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise DeriveError(f"the output cannot be written: {error.strerror or error}") from error


def emit(content: str | bytes) -> None:
    """The content of a file, which is UTF-8 whatever the output's own encoding is."""
    with standard_output() as stream:
        if isinstance(content, str) and not hasattr(stream, "buffer"):
            stream.write(content)
            return
        stream.flush()
        data = content.encode("utf-8", "replace") if isinstance(content, str) else content
        while data:  # with python -u, a write may take only a part, as when the disk fills
            data = data[stream.buffer.write(data) :]


def complain(message: str) -> None:
    if sys.stderr is not None:
        standard_error().write(readable(f"derive: {message}\n", unicode=has_unicode(sys.stderr)))


def standard_error() -> TextIO:
    """Writing to it cannot fail: no work is lost because nobody reads of its progress."""
    return cast(TextIO, _Unfailing(sys.stderr))


class _Unfailing:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            _silence(self._stream)
        return len(text)


def _silence(stream: TextIO) -> None:
    """Or Python would flush it again as it exits, and complain."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())

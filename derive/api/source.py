"""From the text of a problem to its worked solution."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from derive.errors import DeriveError
from derive.notation.decoding import LARGEST_FILE, decode, read_text

if TYPE_CHECKING:
    from derive.answers.solution import Worked

FilePath = str | os.PathLike[str]
DETAILS = ("brief", "normal", "full")
DIGITS = range(1, 16)


@dataclass(frozen=True, slots=True)
class Source:
    """The text of a problem file, and where it came from."""

    text: str
    file: str | None = None
    """As messages name it."""
    paths: tuple[Path, ...] = ()
    """What must not be overwritten, whatever the working folder is by then."""

    @staticmethod
    def read(path: FilePath) -> Source:
        return Source(read_text(path), os.fspath(path), (Path(path).absolute(),))

    @staticmethod
    def built(keys: Mapping[str, object]) -> Source:
        import tomli_w

        return Source(tomli_w.dumps({key: _plain(value, key) for key, value in keys.items() if value is not None}))

    @staticmethod
    def piped(stream: BinaryIO | None, what: str) -> Source:
        """`what` is expected there: "a problem file"."""
        name, data = "standard input", stream.read(LARGEST_FILE + 1) if stream else b""
        with about(name):
            if not data:
                raise DeriveError("there is nothing to read", f"Pipe {what} in, or give the name of its file.")
            if len(data) > LARGEST_FILE:
                raise DeriveError(f"this is over the limit of 1 MB for {what}", "Check what is being piped in.")
            return Source(decode(data), name)


@contextmanager
def about(file: str | None) -> Iterator[None]:
    """A refusal that names no file is about this one."""
    try:
        yield
    except DeriveError as error:
        error.locate(file=file)
        raise


def _plain(value: object, key: str) -> object:
    """With numpy's numbers as Python's own, and with no entry for a None."""
    match value:
        case bool() | str():
            return value
        case Integral():
            return int(value)
        case Real():
            return float(value)
        case Mapping():
            return {str(name): _plain(each, f"{key}.{name}") for name, each in value.items() if each is not None}
        case list() | tuple():
            return [_plain(each, key) for each in value]
    fix = 'Use strings such as "20 mm", numbers, lists and dicts.'
    raise DeriveError(f"{key} holds a {type(value).__name__}, which a problem file cannot", fix)


def check_style(detail: str, digits: int) -> None:
    if detail not in DETAILS:
        raise DeriveError(f"there is no level of detail {detail!r}", f"Choose one of {', '.join(DETAILS)}.")
    if type(digits) is not int or digits not in DIGITS:
        raise DeriveError(f"cannot print {digits!r} digits", f"Choose a whole number from 1 to {DIGITS[-1]}.")


def work_through(
    source: Source, *, overrides: Mapping[str, str | float], method: str | None, detail: str, digits: int
) -> Worked:
    """What `solve` and the command share. A file that the reader refuses never waits for sympy to load."""
    check_style(detail, digits)

    from derive.problem.reader import read_problem

    written = {name: str(value) for name, value in overrides.items()}
    problem = read_problem(source.text, file=source.file, overrides=written, method=method)

    from derive.answers.sheet import work_out
    from derive.steps.step import Detail

    with about(source.file):
        return work_out(problem, detail=Detail[detail.upper()], digits=digits)

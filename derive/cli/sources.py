"""Where a problem comes from: a file, standard input, or the bundled examples."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from derive.api.source import Source
from derive.errors import DeriveError

_PACKAGE = Path(__file__).resolve().parent.parent


def examples() -> dict[str, Path]:
    """The bundled problems: inside the package once it is installed, and beside it in a checkout."""
    for folder in (_PACKAGE / "problems", _PACKAGE.parent / "problems"):
        if found := {path.stem: path for path in folder.glob("*.toml")}:
            return dict(sorted(found.items()))
    return {}


def nearest_example(name: str) -> str:
    """A sentence for a name that is no example's."""
    from difflib import get_close_matches

    close = get_close_matches(name.lower(), examples(), n=1)
    return (f"Did you mean {close[0]}? " if close else "") + "derive new lists the bundled problems."


def standard_input(what: str) -> Source:
    return Source.piped(sys.stdin.buffer if sys.stdin else None, what)


def find_source(argument: str) -> Source:
    if argument == "-":
        return standard_input("a problem file")
    if not os.path.isfile(argument) and argument in examples():
        return Source.read(examples()[argument])
    if not os.path.lexists(argument) and not any(mark in argument for mark in "./\\"):
        meant = f"{argument}.toml"
        fix = f"Did you mean {meant}?" if os.path.isfile(meant) else nearest_example(argument)
        raise DeriveError("there is no such file, and no bundled problem of this name", fix, file=argument)
    return Source.read(argument)

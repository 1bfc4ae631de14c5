"""`derive new`: list the bundled problems, or print one."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from derive.api.output import readable
from derive.cli.options import add_command
from derive.cli.output import emit, has_unicode
from derive.cli.sources import examples, nearest_example
from derive.errors import DeriveError


def add_to(commands: Any) -> None:
    summary = "list the bundled problems, or print one to start from"
    parser = add_command(commands, "new", summary, run)
    parser.add_argument("example", metavar="EXAMPLE", nargs="?", help="the name of a bundled problem")


def run(options: argparse.Namespace) -> int:
    import tomllib

    bundled = examples()
    if options.example is None:
        column = max(map(len, bundled), default=0)
        titles = {name: tomllib.loads(path.read_text("utf-8")).get("title", "") for name, path in bundled.items()}
        listing = "".join(f"{name:{column}}  {title}".rstrip() + "\n" for name, title in titles.items())
        emit(readable(listing, unicode=has_unicode(sys.stdout)))
        return 0
    name = options.example.removesuffix(".toml")
    if name not in bundled:
        raise DeriveError(f"there is no bundled problem {name!r}", nearest_example(name))
    emit(bundled[name].read_text("utf-8"))
    return 0

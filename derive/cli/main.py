"""The `derive` command: its arguments, and how it ends."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from derive.cli import check, generate, new, solve, sweep
from derive.cli.output import complain, emit
from derive.errors import DeriveError

COMMANDS = (solve, check, generate, sweep, new)
"""Each has `add_to(commands)`, which sets `run` to a function from the arguments to the exit status."""

REFUSED = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise DeriveError(message, f"See {self.prog} --help.")

    def print_help(self, file: object = None) -> None:
        emit(self.format_help())


def run() -> NoReturn:
    """The program. Collecting the many objects that sympy makes as it loads would cost time and free nothing."""
    gc.set_threshold(1_000_000)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        return _dispatch(arguments)
    except DeriveError as error:
        complain(str(error))
        return REFUSED
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except Exception as error:
        if os.environ.get("DERIVE_DEBUG") == "1":
            raise
        summary = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        complain(
            f"a fault in the program, not in your input ({summary})\n"
            "  Please report it with the problem file; DERIVE_DEBUG=1 shows where it happened."
        )
        return REFUSED


def _dispatch(arguments: Sequence[str] | None) -> int:
    parser = _Parser(
        prog="derive",
        description="Worked solutions of heat conduction problems, derived step by step and verified.",
        epilog="To start: derive new lists the examples, and derive solve lead-jacket solves one.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for command in COMMANDS:
        command.add_to(commands)
    options = parser.parse_args(arguments)
    if options.version:
        from importlib.metadata import version

        emit(f"derive {version('derive-conduction')}\n")
        return 0
    if options.command is None:
        parser.print_help()
        return 0
    return int(options.run(options))

"""`derive generate`: variants of a problem, with their solutions and a key."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from derive.api.output import FORMATS, readable
from derive.cli import workers
from derive.cli.options import add_command, add_detail, add_digits
from derive.cli.output import complain, emit, has_unicode
from derive.cli.sources import find_source


def add_to(commands: Any) -> None:
    summary = "write variants of a problem, with question sheets, solutions and an answer key"
    parser = add_command(commands, "generate", summary, run)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file with a table [vary], or the name of a bundled problem")
    add("-o", "--output", metavar="DIR", required=True, help="the folder to fill")
    add("--count", metavar="N", type=int, help="how many variants")
    add("--seed", metavar="S", type=int, default=0, help="the same seed gives the same variants (default: 0)")
    add("--roster", metavar="FILE", help="a class list in CSV: each student gets a variant")
    add("--encoding", metavar="E", help="of the roster, if it is neither Unicode nor Windows-1252")
    add("--format", metavar="F", action="append", help=f"any of {', '.join(FORMATS)}, moodle (default: markdown)")
    add("--figures", action=argparse.BooleanOptionalAction, help="default: with, but for Markdown and LaTeX")
    add("--tolerance", metavar="PERCENT", type=float, default=1, help="of the answers in Moodle (default: 1)")
    add_detail(parser)
    add_digits(parser)
    add("--overwrite", action="store_true", help="replace files that are already in DIR")
    workers.add_options(parser)


def run(options: argparse.Namespace) -> int:
    from derive.api.public import as_problem
    from derive.api.variants import generate

    problem = as_problem(find_source(options.problem))
    names = ("count", "seed", "roster", "encoding", "figures", "tolerance", "detail", "digits", "overwrite")
    formats = [name.strip() for each in options.format or ["markdown"] for name in each.split(",")]
    with workers.working(options, "variants") as where:
        keywords = {name: getattr(options, name) for name in names}
        summary, *notes = generate(problem, options.output, formats=formats, **keywords, **where)
    for note in notes:
        complain(note)
    emit(readable(f"{summary}\n", unicode=has_unicode(sys.stdout)))
    return 0

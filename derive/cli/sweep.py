"""`derive sweep`: the answers over one given."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from derive.api.output import PlotFile
from derive.api.source import DIGITS, check_style
from derive.cli import workers
from derive.cli.output import complain, emit, has_unicode
from derive.cli.solve import read_setting
from derive.cli.sources import find_source
from derive.errors import DeriveError


def add_to(commands: Any) -> None:
    summary = "tabulate and plot the answers over one given"
    parser = commands.add_parser("sweep", help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file, the name of a bundled problem, or - for standard input")
    add("range", metavar="NAME=FROM..TO", nargs="+", help='the given and its range, as in "L=10 mm..50 mm"')
    add("--points", metavar="N", type=int, default=21, help="how many values, the ends included (default: 21)")
    add("--log", action="store_true", help="space them evenly on a log scale")
    add("--format", metavar="F", help="text or csv (default: by the extension of FILE, or text)")
    add("-o", "--output", metavar="FILE", help="write the table to this file")
    add("--plot", metavar="FILE", help="also save a plot, as .png, .svg or .pdf")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help="replace another given")
    add("--method", metavar="M", help="replace the file's method")
    add(
        "--digits", metavar="N", type=int, default=4, help=f"significant digits in text, 1 to {DIGITS[-1]} (default: 4)"
    )
    workers.add_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from derive.api.course import as_problem, save_table, sweep, table_format, table_text

    source = find_source(options.problem)
    destination = None if options.output in (None, "-") else Path(options.output)
    format = table_format(source, options.format, destination)
    check_style("normal", options.digits)
    plot = None if options.plot is None else PlotFile.choose(source, Path(options.plot)).path
    if plot and destination and os.path.realpath(plot) == os.path.realpath(destination):
        raise DeriveError("the table and the plot would go to the same file", "Give --plot another name.")
    with workers.working(options, "points") as where:
        result = sweep(
            as_problem(source),
            " ".join(options.range),
            points=options.points,
            log=options.log,
            set=dict(map(read_setting, options.set)),
            method=options.method,
            **where,
        )
    if plot:
        result.plot(plot)
    if destination:
        save_table(result, format, destination, options.digits)
    else:
        emit(table_text(result, format, options.digits, unicode=has_unicode(sys.stdout)))
    if (destination or format != "text") and (failed := sum(map(bool, result.refusals))):
        complain(f"no solution at {failed} of the {len(result.refusals)} points; the table says why")
    return 0

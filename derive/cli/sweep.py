"""`derive sweep`: the answers over one given."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from derive.api.output import PlotFile
from derive.api.source import check_style
from derive.cli import workers
from derive.cli.options import add_command, add_digits, destination_of, read_settings
from derive.cli.output import complain, emit, has_unicode
from derive.cli.sources import find_source


def add_to(commands: Any) -> None:
    summary = "tabulate and plot the answers over one given"
    parser = add_command(commands, "sweep", summary, run)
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
    add_digits(parser, "significant digits in text")
    workers.add_options(parser)


def run(options: argparse.Namespace) -> int:
    from derive.api.public import as_problem
    from derive.api.sweeps import save_table, sweep, table_format, table_text

    source = find_source(options.problem)
    destination = destination_of(options.output)
    format = table_format(source, options.format, destination)
    check_style("normal", options.digits)
    plot = None if options.plot is None else PlotFile.choose(source, Path(options.plot), apart_from=destination).path
    with workers.working(options, "points") as where:
        result = sweep(
            as_problem(source),
            " ".join(options.range),
            points=options.points,
            log=options.log,
            set=read_settings(options.set),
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

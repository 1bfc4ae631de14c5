"""`derive solve`: print the worked solution."""

from __future__ import annotations

import argparse
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from derive.api.output import FORMATS, Output, PlotFile
from derive.api.source import DETAILS, DIGITS, changed_options, work_through
from derive.cli.output import emit, has_unicode, standard_output
from derive.cli.sources import find_source
from derive.errors import DeriveError

_NARROWEST, _WIDEST = 50, 100


def add_to(commands: Any) -> None:
    summary = "print the worked solution of a problem"
    parser = commands.add_parser("solve", help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file, the name of a bundled problem, or - for standard input")
    add("--format", metavar="F", help=f"{', '.join(FORMATS)} (default: by the extension of FILE, or text)")
    add("-o", "--output", metavar="FILE", help="write to this file")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help='replace a given, as in --set "L=20 mm"')
    add("--method", metavar="M", help="replace the file's method")
    add("--detail", choices=DETAILS, default="normal", help="how much working to show (default: normal)")
    add("--digits", metavar="N", type=int, default=4, help=f"significant digits, 1 to {DIGITS[-1]} (default: 4)")
    add("--fragment", action="store_true", help="LaTeX or Markdown to paste into your own document")
    add("--question", action="store_true", help="the question alone, with no solution")
    add("--steps", metavar="A-B", help="only the steps from equation A to equation B")
    add("--plot", metavar="FILE", help="also save the figures, in one .png, .svg or .pdf file")
    add("--no-figures", dest="figures", action="store_false", help="leave the figures out of the sheet")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    destination = None if options.output in (None, "-") else Path(options.output)
    source = find_source(options.problem)
    steps = None if options.steps is None else _range(options.steps)
    output = Output.choose(
        source,
        options.format,
        destination,
        fragment=options.fragment,
        question=options.question,
        steps=steps,
        figures=options.figures,
    )
    plot = None if options.plot is None else PlotFile.choose(source, Path(options.plot))
    if plot and destination and os.path.realpath(plot.path) == os.path.realpath(destination):
        raise DeriveError("the sheet and the figures would go to the same file", "Give --plot another name.")
    to_terminal = not destination and sys.stdout and sys.stdout.isatty()
    if to_terminal and output.is_binary:
        format = output.form.format
        raise DeriveError(f"a terminal cannot show {format}", f"Write it to a file with -o sheet.{format}.")
    overrides = dict(map(read_setting, options.set))
    worked = work_through(
        source, overrides=overrides, method=options.method, detail=options.detail, digits=options.digits
    )
    changed = changed_options(overrides, options.method, options.detail, options.digits)
    if plot:
        plot.save(worked, question=options.question)
    if destination:
        output.save(worked, changed)
    elif to_terminal and output.form.format == "text":
        width = max(_NARROWEST, min(shutil.get_terminal_size().columns, _WIDEST))
        with standard_output() as terminal:
            output.show(worked, terminal, width, unicode=has_unicode(terminal))
    else:
        emit(output.content(worked, changed, unicode=has_unicode(sys.stdout)))
    return 0


def _range(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(?:[-–:]|\.\.)\s*([0-9]{1,9})\s*)?", text)
    if not match:
        raise DeriveError(f"--steps {text!r} is not a range", "Give the numbers of two equations, as in --steps 8-12.")
    return int(match[1]), int(match[2] or match[1])


def read_setting(text: str) -> tuple[str, str]:
    name, _, value = (piece.strip() for piece in text.partition("="))
    if not name or not value:
        raise DeriveError(f"--set {text!r} is not NAME=VALUE", 'Quote it if it has spaces: --set "h=50 W/m^2-K".')
    return name, value

"""`derive solve`: print the worked solution."""

from __future__ import annotations

import argparse
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from derive.api.output import FORMATS, Output, PlotFile, Recipe
from derive.api.source import work_through
from derive.cli.options import add_command, add_detail, add_digits, destination_of, read_settings
from derive.cli.output import emit, has_unicode, standard_output
from derive.cli.sources import find_source
from derive.errors import DeriveError

_NARROWEST, _WIDEST = 50, 100


def add_to(commands: Any) -> None:
    summary = "print the worked solution of a problem"
    parser = add_command(commands, "solve", summary, run)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file, the name of a bundled problem, or - for standard input")
    add("--format", metavar="F", help=f"{', '.join(FORMATS)} (default: by the extension of FILE, or text)")
    add("-o", "--output", metavar="FILE", help="write to this file")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help='replace a given, as in --set "L=20 mm"')
    add("--method", metavar="M", help="replace the file's method")
    add_detail(parser)
    add_digits(parser)
    add("--fragment", action="store_true", help="LaTeX or Markdown to paste into your own document")
    add("--question", action="store_true", help="the question alone, with no solution")
    add("--steps", metavar="A-B", help="only the steps from equation A to equation B")
    add("--plot", metavar="FILE", help="also save the figures, in one .png, .svg or .pdf file")
    add("--no-figures", dest="figures", action="store_false", help="leave the figures out of the sheet")


def run(options: argparse.Namespace) -> int:
    destination = destination_of(options.output)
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
    plot = None if options.plot is None else PlotFile.choose(source, Path(options.plot), apart_from=destination)
    to_terminal = not destination and sys.stdout and sys.stdout.isatty()
    if to_terminal and output.is_binary:
        format = output.form.format
        raise DeriveError(f"a terminal cannot show {format}", f"Write it to a file with -o sheet.{format}.")
    overrides = read_settings(options.set)
    worked = work_through(
        source, overrides=overrides, method=options.method, detail=options.detail, digits=options.digits
    )
    recipe = Recipe.of(source.text, options.detail, options.digits, overrides, options.method)
    if plot:
        plot.save(worked, question=options.question)
    if destination:
        output.save(worked, recipe)
    elif to_terminal and output.form.format == "text":
        width = max(_NARROWEST, min(shutil.get_terminal_size().columns, _WIDEST))
        with standard_output() as terminal:
            output.show(worked, terminal, width, unicode=has_unicode(terminal))
    else:
        emit(output.content(worked, recipe, unicode=has_unicode(sys.stdout)))
    return 0


def _range(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(?:[-–:]|\.\.)\s*([0-9]{1,9})\s*)?", text)
    if not match:
        raise DeriveError(f"--steps {text!r} is not a range", "Give the numbers of two equations, as in --steps 8-12.")
    return int(match[1]), int(match[2] or match[1])

"""`derive check`: judge hand derivations line by line."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from derive.api.checking import FORMATS, choose_format, report_on, save, show, written
from derive.api.source import Source
from derive.cli.output import emit, has_unicode, standard_output
from derive.cli.sources import find_source


def add_to(commands: Any) -> None:
    summary = "judge hand derivations line by line"
    parser = commands.add_parser("check", help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file, or the name of a bundled problem")
    add("work", metavar="WORK", nargs="+", help="hand work in plain text, Markdown or LaTeX; - for standard input")
    add("--format", metavar="F", help=f"{', '.join(FORMATS)} (default: by the extension of FILE, or text)")
    add("-o", "--output", metavar="FILE", help="write to this file")
    add("--hints", action="store_true", help="say where each mistake is and of what kind, but do not mend it")
    add("--show-reading", action="store_true", help="show how each line was read")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    destination = None if options.output in (None, "-") else Path(options.output)
    format = choose_format(options.format, destination)
    problem, works = find_source(options.problem), list(map(_work, options.work))
    report = report_on(problem, works, hints=options.hints)
    if destination:
        save(written(report, format, as_read=options.show_reading), destination, [problem, *works])
    elif format == "text" and sys.stdout and sys.stdout.isatty():
        with standard_output() as terminal:
            show(report, terminal, as_read=options.show_reading, unicode=has_unicode(terminal))
    else:
        emit(written(report, format, as_read=options.show_reading, unicode=has_unicode(sys.stdout)))
    return 0 if report.passed else 1


def _work(argument: str) -> Source:
    if argument == "-":
        return Source.piped(sys.stdin.buffer if sys.stdin else None, "standard input")
    return Source.read(argument)

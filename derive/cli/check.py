"""`derive check`: judge hand derivations line by line."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from derive.api.checking import FORMATS, TIMEOUT, choose_format, is_class, report_on, save, show, tally, written
from derive.api.source import Source
from derive.cli import workers
from derive.cli.options import add_command
from derive.cli.output import complain, emit, has_unicode, standard_output
from derive.cli.sources import find_source, standard_input


def add_to(commands: Any) -> None:
    summary = "judge hand derivations line by line"
    parser = add_command(commands, "check", summary, run)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file, or the name of a bundled problem")
    add(
        "work",
        metavar="WORK",
        nargs="+",
        help="hand work in plain text, Markdown or LaTeX; a folder; - for standard input",
    )
    add("--format", metavar="F", help=f"{', '.join(FORMATS)} (default: by the extension of FILE, or text)")
    add("-o", "--output", metavar="FILE", action="append", default=[], help="write to this file; may be repeated")
    add("--hints", action="store_true", help="say where each mistake is and of what kind, but do not mend it")
    add("--show-reading", action="store_true", help="show how each line was read")
    add("--variants", metavar="DIR", help="mark each student against their own variant, from derive generate")
    add("--timeout", metavar="SECONDS", type=float, default=TIMEOUT, help=f"for one script (default: {TIMEOUT:g})")
    workers.add_options(parser)


def run(options: argparse.Namespace) -> int:
    files = {Path(name): choose_format(options.format, Path(name)) for name in options.output if name != "-"}
    format = choose_format(options.format, None)
    problem, works = find_source(options.problem), list(map(_work, options.work))
    with workers.working(options, "scripts") as where:
        keywords = {name: getattr(options, name) for name in ("hints", "variants", "timeout")}
        report = report_on(problem, works, outputs=list(files), **keywords, **where)
    save(report, files, as_read=options.show_reading)
    if "-" in options.output or not files:
        if format == "text" and sys.stdout and sys.stdout.isatty():
            with standard_output() as terminal:
                show(report, terminal, as_read=options.show_reading, unicode=has_unicode(terminal))
        else:
            emit(written(report, format, as_read=options.show_reading, unicode=has_unicode(sys.stdout)))
    if is_class(report):
        complain(tally(report))
    return 0 if report.passed else 1


def _work(argument: str) -> Source | str:
    return standard_input("hand work") if argument == "-" else argument

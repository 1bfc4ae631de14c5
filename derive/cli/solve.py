"""`derive solve`: print the worked solution."""

from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from derive.api import DETAILS, DIGITS, work_through
from derive.cli.output import emit, has_unicode, standard_output
from derive.cli.sources import find_source
from derive.errors import DeriveError
from derive.render.files import check_destination, write_file
from derive.render.formats import EXTENSIONS, choose_format, render

if TYPE_CHECKING:
    from derive.answers.solution import Worked

_NARROWEST, _WIDEST = 50, 100


def add_to(commands: Any) -> None:
    summary = "print the worked solution of a problem"
    parser = commands.add_parser("solve", help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem file, the name of a bundled problem, or - for standard input")
    add("--format", metavar="|".join(EXTENSIONS), help="default: by the extension of FILE, or text")
    add("-o", "--output", metavar="FILE", help="write to this file")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help='replace a given, as in --set "L=20 mm"')
    add("--method", metavar="M", help="replace the file's method")
    add("--detail", choices=DETAILS, default="normal", help="how much working to show (default: normal)")
    add("--digits", metavar="N", type=int, default=4, help=f"significant digits, 1 to {DIGITS[-1]} (default: 4)")
    add("--fragment", action="store_true", help="LaTeX or Markdown to paste into your own document")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    destination = None if options.output in (None, "-") else Path(options.output)
    source = find_source(options.problem)
    if destination:
        check_destination(destination, source.paths)
    format = choose_format(options.format, destination, fragment=options.fragment)
    overrides = dict(map(_setting, options.set))
    worked = work_through(
        source, overrides=overrides, method=options.method, detail=options.detail, digits=options.digits
    )
    if destination:
        write_file(destination, render(worked, format, fragment=options.fragment), source.paths)
    elif format == "text" and sys.stdout and sys.stdout.isatty():
        _show(worked)
    else:
        emit(render(worked, format, fragment=options.fragment, unicode=bool(sys.stdout and has_unicode(sys.stdout))))
    return 0


def _setting(text: str) -> tuple[str, str]:
    name, _, value = (piece.strip() for piece in text.partition("="))
    if not name or not value:
        raise DeriveError(f"--set {text!r} is not NAME=VALUE", 'Quote it if it has spaces: --set "h=50 W/m^2-K".')
    return name, value


def _show(worked: Worked) -> None:
    from derive.render.compose import compose
    from derive.render.terminal import show
    from derive.render.text import lay_out

    width = max(_NARROWEST, min(shutil.get_terminal_size().columns, _WIDEST))
    with standard_output() as stream:
        show(lay_out(compose(worked), width, unicode=has_unicode(stream)), stream)

"""The arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from derive.api.source import DETAILS, DIGITS
from derive.errors import DeriveError


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary.capitalize() + ".", allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def add_detail(parser: argparse.ArgumentParser) -> None:
    words = "how much working to show (default: normal)"
    parser.add_argument("--detail", choices=DETAILS, default="normal", help=words)


def add_digits(parser: argparse.ArgumentParser, what: str = "significant digits") -> None:
    parser.add_argument("--digits", metavar="N", type=int, default=4, help=f"{what}, 1 to {DIGITS[-1]} (default: 4)")


def destination_of(output: str | None) -> Path | None:
    """None for standard output."""
    return None if output is None or output == "-" else Path(output)


def read_settings(texts: Iterable[str]) -> dict[str, str]:
    settings = {}
    for text in texts:
        name, _, value = (piece.strip() for piece in text.partition("="))
        if not name or not value:
            raise DeriveError(f"--set {text!r} is not NAME=VALUE", 'Quote it if it has spaces: --set "h=50 W/m^2-K".')
        settings[name] = value
    return settings

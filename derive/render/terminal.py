"""Text in colour."""

from __future__ import annotations

from typing import TextIO

from rich.console import Console
from rich.text import Text

from derive.render.text import Line, Role

_STYLES: dict[Role, str] = {
    "title": "bold",
    "heading": "bold",
    "prose": "",
    "formula": "cyan",
    "aside": "dim",
    "tick": "green",
    "caution": "yellow",
    "fault": "bold red",
}


def show(lines: list[Line], stream: TextIO) -> None:
    """A `Text` is never read as markup."""
    styled = (Text.assemble(*((span.text, _STYLES[span.role]) for span in line)) for line in lines)
    Console(file=stream, highlight=False).print(Text("\n").join(styled), soft_wrap=True)

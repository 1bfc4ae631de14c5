"""The formats, and which writer makes each. A writer is loaded only when it is asked for."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from derive.errors import DeriveError

if TYPE_CHECKING:
    from derive.answers.solution import Worked

EXTENSIONS = {
    "text": (".txt", ".text"),
    "json": (".json",),
    "latex": (".tex", ".latex"),
    "markdown": (".md", ".markdown"),
}


def choose_format(name: str | None, path: Path | None = None, *, fragment: bool = False) -> str:
    """The format that was named; or else the one that the file's extension stands for; or else text."""
    if name is None and path is not None and path.suffix:
        name = next((known for known, endings in EXTENSIONS.items() if path.suffix.lower() in endings), None)
        if name is None:
            endings = ", ".join(endings[0] for endings in EXTENSIONS.values())
            fix = f"End the name with one of {endings}, or name the format."
            raise DeriveError(f"there is no format with the extension {path.suffix}", fix, file=str(path))
    name = "text" if name is None else name
    if name not in EXTENSIONS:
        raise DeriveError(f"there is no format {name!r}", f"Choose one of {', '.join(EXTENSIONS)}.")
    if fragment and name not in ("latex", "markdown"):
        raise DeriveError(f"{name} has no fragment form", "Choose the format latex or markdown.")
    return name


def render(worked: Worked, format: str, *, fragment: bool = False, unicode: bool = True) -> str:
    """`format` comes from `choose_format`. Without `unicode`, text and JSON keep to ASCII."""
    if format == "json":
        from derive.render.record import write_json

        return write_json(worked, unicode=unicode)
    from derive.render.compose import compose

    if format == "latex":
        from derive.render.latex import write_latex

        return write_latex(compose(worked), fragment=fragment)
    if format == "markdown":
        from derive.render.markdown import write_markdown

        return write_markdown(compose(worked), fragment=fragment)
    from derive.render.text import write_text

    return write_text(compose(worked), unicode=unicode)

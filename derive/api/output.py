"""Where a sheet goes, and in what form."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from derive.api.source import Source
from derive.render.files import check_destination, write_file
from derive.render.formats import EXTENSIONS, choose_format, render

if TYPE_CHECKING:
    from derive.answers.solution import Worked

FORMATS = tuple(EXTENSIONS)


@dataclass(frozen=True, slots=True)
class Output:
    format: str
    fragment: bool
    path: Path | None
    inputs: tuple[Path, ...]

    @staticmethod
    def choose(source: Source, format: str | None, path: Path | None = None, *, fragment: bool = False) -> Output:
        """Refuse what cannot be done, before any time goes into solving."""
        if path:
            check_destination(path, source.paths)
        return Output(choose_format(format, path, fragment=fragment), fragment, path, source.paths)

    def content(self, worked: Worked, *, unicode: bool = True) -> str:
        return render(worked, self.format, fragment=self.fragment, unicode=unicode)

    def save(self, worked: Worked) -> None:
        assert self.path is not None, "this output is not a file"
        write_file(self.path, self.content(worked), self.inputs)

    def show(self, worked: Worked, terminal: TextIO, width: int, *, unicode: bool) -> None:
        """As text, in colour."""
        from derive.render.compose import compose
        from derive.render.terminal import show
        from derive.render.text import lay_out

        show(lay_out(compose(worked), width, unicode=unicode), terminal)


def readable(text: str, *, unicode: bool) -> str:
    """Lines that quote the user, made safe for a terminal and fit for its encoding."""
    from derive.notation.printing.characters import printable
    from derive.render.ascii import to_ascii

    safe = "\n".join(map(printable, text.split("\n")))
    return safe if unicode else to_ascii(safe)

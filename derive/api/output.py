"""Where a sheet goes, and in what form."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from derive.api.source import Source
from derive.errors import DeriveError
from derive.render.files import check_destination, write_files
from derive.render.formats import BINARY, EXTENSIONS, Form, Recipe, choose_format, document_of, render, render_files

if TYPE_CHECKING:
    from derive.answers.solution import Worked
    from derive.render.document import ImageKind

__all__ = ["FORMATS", "Output", "PlotFile", "Recipe", "readable"]

FORMATS = tuple(EXTENSIONS)
_IMAGE_KINDS: dict[str, ImageKind] = {".png": "png", ".svg": "svg", ".pdf": "pdf"}


@dataclass(frozen=True, slots=True)
class Output:
    form: Form
    path: Path | None
    source: Source

    @staticmethod
    def choose(
        source: Source,
        format: str | None,
        path: Path | None = None,
        *,
        fragment: bool = False,
        question: bool = False,
        steps: tuple[int, int] | None = None,
        figures: bool = True,
    ) -> Output:
        """Refuse what cannot be done, before any time goes into solving."""
        if path:
            check_destination(path, source.paths)
        return Output(Form(choose_format(format, path), fragment, question, steps, figures), path, source)

    @property
    def is_binary(self) -> bool:
        return self.form.format in BINARY

    def content(self, worked: Worked, recipe: Recipe, *, unicode: bool = True) -> str | bytes:
        return render(worked, self.form, recipe, unicode=unicode)

    def save(self, worked: Worked, recipe: Recipe) -> None:
        assert self.path is not None, "this output is not a file"
        write_files(render_files(worked, self.form, recipe, self.path), self.source.paths)

    def show(self, worked: Worked, terminal: TextIO, width: int, *, unicode: bool) -> None:
        """As text, in colour."""
        from derive.render.small_plot import profile_lines
        from derive.render.terminal import show
        from derive.render.text import lay_out

        lines = lay_out(document_of(worked, self.form), width, unicode=unicode)
        if self.form.figures and not self.form.question and not self.form.steps:
            lines += profile_lines(worked, width, unicode=unicode)
        show(lines, terminal)


@dataclass(frozen=True, slots=True)
class PlotFile:
    """One file that holds all the figures."""

    path: Path
    kind: ImageKind
    source: Source

    @staticmethod
    def choose(source: Source, path: Path, apart_from: Path | None = None) -> PlotFile:
        check_destination(path, source.paths)
        if apart_from and os.path.realpath(path) == os.path.realpath(apart_from):
            raise DeriveError("the output and the plot would go to the same file", "Give --plot another name.")
        kind = _IMAGE_KINDS.get(path.suffix.lower())
        if kind is None:
            fix = f"End the name with one of {', '.join(_IMAGE_KINDS)}."
            raise DeriveError("figures cannot be saved under this name", fix, file=str(path))
        return PlotFile(path, kind, source)

    def save(self, worked: Worked, *, question: bool = False) -> None:
        from derive.render.drawing.album import album

        write_files({self.path: album(worked, self.kind, question=question)}, self.source.paths)


def readable(text: str, *, unicode: bool) -> str:
    """Lines that quote the user, made safe for a terminal and fit for its encoding."""
    from derive.notation.printing.characters import printable
    from derive.render.ascii import to_ascii

    safe = "\n".join(map(printable, text.split("\n")))
    return safe if unicode else to_ascii(safe)

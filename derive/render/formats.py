"""The formats, and which writer makes each. A writer is loaded only when it is asked for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from derive.errors import DeriveError

if TYPE_CHECKING:
    from derive.answers.solution import Worked
    from derive.render.document import Document

EXTENSIONS = {
    "text": (".txt", ".text"),
    "json": (".json",),
    "latex": (".tex", ".latex"),
    "markdown": (".md", ".markdown"),
    "html": (".html", ".htm"),
    "pdf": (".pdf",),
    "docx": (".docx",),
    "ipynb": (".ipynb",),
}
BINARY = ("pdf", "docx")
_FIGURES_BESIDE = ("latex", "markdown")


@dataclass(frozen=True, slots=True)
class Form:
    """What is wanted of a sheet. One that cannot be had is refused as it is made."""

    format: str = "text"
    fragment: bool = False
    question: bool = False
    steps: tuple[int, int] | None = None
    figures: bool = True

    def __post_init__(self) -> None:
        if self.format not in EXTENSIONS:
            raise DeriveError(f"there is no format {self.format!r}", f"Choose one of {', '.join(EXTENSIONS)}.")
        if self.fragment and self.format not in ("latex", "markdown"):
            raise DeriveError(f"{self.format} has no fragment form", "Choose the format latex or markdown.")
        match self.steps:
            case None:
                pass
            case (int(first), int(last)) if 1 <= first <= last:
                if self.question:
                    raise DeriveError("the question alone has no steps", "Ask for the question or for steps.")
            case _:
                fix = "Give the numbers of two equations, counting from 1, with the smaller first."
                raise DeriveError(f"{self.steps!r} is not a range of steps", fix)
        if self.format in BINARY:
            from derive.render.extra import require

            require(self.format)


@dataclass(frozen=True, slots=True)
class Recipe:
    """What a notebook needs to solve the problem again: its text, and the keywords of `derive.solve`."""

    text: str = ""
    options: Mapping[str, object] = field(default_factory=dict)

    @staticmethod
    def of(
        text: str, detail: str, digits: int, overrides: Mapping[str, object] | None = None, method: str | None = None
    ) -> Recipe:
        """With only those keywords that are not at their defaults."""
        written = {name: str(value) for name, value in (overrides or {}).items()}
        options = {"set": written, "method": method, "detail": detail, "digits": digits}
        return Recipe(text, {name: value for name, value in options.items() if value not in ({}, None, "normal", 4)})


def choose_format(name: str | None, path: Path | None = None) -> str:
    """The format that was named; or else the one that the file's extension stands for; or else text."""
    if name is None and path is not None and path.suffix:
        name = next((known for known, endings in EXTENSIONS.items() if path.suffix.lower() in endings), None)
        if name is None:
            endings = ", ".join(endings[0] for endings in EXTENSIONS.values())
            fix = f"End the name with one of {endings}, or name the format."
            raise DeriveError(f"there is no format with the extension {path.suffix}", fix, file=str(path))
    return "text" if name is None else name


def document_of(worked: Worked, form: Form) -> Document:
    """The one place where a solution becomes a document, for every format: figures are handed to `compose` here."""
    from derive.render.compose import compose

    figures = []
    if form.figures and form.format != "text" and not form.steps and worked.problem.system:
        from derive.render.drawing.blocks import sketches, solved_figures

        figures = sketches(worked.problem) + ([] if form.question else solved_figures(worked))
    return compose(worked, question=form.question, steps=form.steps, figures=figures)


def render(worked: Worked, form: Form, recipe: Recipe, *, unicode: bool = True) -> str | bytes:
    """Without `unicode`, text and JSON keep to ASCII."""
    if form.format in _FIGURES_BESIDE:
        form = replace(form, figures=False)
    if form.format != "json":
        return write(document_of(worked, form), form, recipe, unicode=unicode)
    from derive.render.compose import steps_between
    from derive.render.record import question_record, record, write_json

    data = question_record(worked) if form.question else record(worked)
    if form.steps:
        kept = set(map(id, steps_between(worked.steps, *form.steps)))
        data["steps"] = [entry for entry, step in zip(data["steps"], worked.steps, strict=True) if id(step) in kept]
    return write_json(data, unicode=unicode)


def render_files(worked: Worked, form: Form, recipe: Recipe, path: Path) -> dict[Path, str | bytes]:
    """The sheet, and the files of its figures if the format cannot hold them."""
    if form.format not in _FIGURES_BESIDE:
        return {path: render(worked, form, recipe)}
    from derive.render.images import beside

    document = document_of(worked, form)
    images = beside(path, document.figures, "pdf" if form.format == "latex" else "svg")
    sheet = write(document, form, recipe, images={name: image.path.name for name, image in images.items()})
    return {path: sheet, **{image.path: image.data for image in images.values()}}


def write(
    document: Document, form: Form, recipe: Recipe, *, unicode: bool = True, images: Mapping[str, str] | None = None
) -> str | bytes:
    match form.format:
        case "latex":
            from derive.render.latex import write_latex

            return write_latex(document, fragment=form.fragment, images=images)
        case "markdown":
            from derive.render.markdown import write_markdown

            return write_markdown(document, fragment=form.fragment, images=images)
        case "html":
            from derive.render.html import write_html

            return write_html(document)
        case "pdf":
            from derive.render.pdf import write_pdf

            return write_pdf(document)
        case "docx":
            from derive.render.word import write_word

            return write_word(document)
        case "ipynb":
            from derive.render.notebook import write_notebook

            return write_notebook(document, None if form.question else recipe)
    from derive.render.text import write_text

    return write_text(document, unicode=unicode)

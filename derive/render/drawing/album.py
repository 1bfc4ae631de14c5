"""All the figures in one file: a page each in a PDF, and one below another in an image."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from PIL import Image

from derive.errors import DeriveError
from derive.render.document import ImageKind
from derive.render.drawing.blocks import legible, sketch_drafts, solved_drafts
from derive.render.drawing.style import DPI, NO_DATES, image, styled

if TYPE_CHECKING:
    from derive.answers.solution import Worked

_GAP = 14.0


def album(worked: Worked, kind: ImageKind, *, question: bool) -> bytes:
    drafts = [*sketch_drafts(worked.problem), *([] if question else solved_drafts(worked))]
    figures = [figure for _, _, draw in drafts if (figure := legible(draw))]
    if not figures:
        if not worked.problem.system:
            raise DeriveError("a sheet of formulas has no figure", "Give the problem a geometry, or ask for no plot.")
        cause = "the question has no figure" if question else "the circuit cannot be drawn without a tangle"
        raise DeriveError(cause, "Ask for no plot.")
    return {"pdf": _pages, "png": _pixels, "svg": _vectors}[kind](figures)


def _pages(figures: Sequence[Figure]) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    with styled(), PdfPages(stream := io.BytesIO(), metadata=NO_DATES["pdf"]) as pages:
        for figure in figures:
            pages.savefig(figure)
    return stream.getvalue()


def _stacked(figures: Sequence[Figure]) -> tuple[float, float, list[tuple[float, float]]]:
    """The whole width and height, and the top left corner of each figure, in points."""
    width, top, corners = 72 * max(figure.get_figwidth() for figure in figures), 0.0, []
    for figure in figures:
        corners.append(((width - 72 * figure.get_figwidth()) / 2, top))
        top += 72 * figure.get_figheight() + _GAP
    return width, top - _GAP, corners


def _pixels(figures: Sequence[Figure]) -> bytes:
    width, height, corners = _stacked(figures)
    scale = DPI / 72
    page = Image.new("RGB", (round(width * scale), round(height * scale)), "white")
    for figure, (left, top) in zip(figures, corners, strict=True):
        page.paste(Image.open(io.BytesIO(image(figure, "png"))), (round(left * scale), round(top * scale)))
    page.save(stream := io.BytesIO(), "png", dpi=(DPI, DPI))
    return stream.getvalue()


def _vectors(figures: Sequence[Figure]) -> bytes:
    width, height, corners = _stacked(figures)
    pieces = [
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
        f' width="{width:.2f}pt" height="{height:.2f}pt" viewBox="0 0 {width:.2f} {height:.2f}">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for index, (figure, (left, top)) in enumerate(zip(figures, corners, strict=True)):
        inside = image(figure, "svg").decode().partition("<svg ")[2].partition(">")[2].rpartition("</svg>")[0]
        unique = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>f{index}-", inside)
        pieces.append(f'<g transform="translate({left:.2f} {top:.2f})">{unique}</g>')
    return "\n".join([*pieces, "</svg>\n"]).encode()

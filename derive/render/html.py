"""A document as one HTML file, which loads nothing and runs nothing."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from importlib.resources import files

from derive.notation.printing import latex_lines, to_text
from derive.notation.printing.characters import printable
from derive.notation.printing.mathml import mathml
from derive.notation.tree import Node, Number, Quantity, Statement
from derive.render.document import Block, Caution, Data, Display, Document, Figure, Formula, Heading, Items, Paragraph
from derive.render.images import data_address
from derive.render.layout import continues, halves, label_room
from derive.steps.step import Cite, Prose

_WIDE, _NARROW = 38.0, 19.0
"""Ems left for a formula, on a page and on a phone. Browsers do not break MathML, so it is set once for each."""

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
{body}
</main>
</body>
</html>
"""


def write_html(document: Document) -> str:
    title = [Heading(document.title, level=0)] if document.title else []
    body = "\n".join(map(_Writer(document.numbers).block, (*title, *document.blocks)))
    style = files("derive.render").joinpath("sheet.css").read_text("utf-8")
    return _PAGE.format(title=_text(document.title or "Heat conduction"), style=style, body=body)


class _Writer:
    def __init__(self, numbers: Sequence[int]) -> None:
        self._numbers = numbers

    def block(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return f"<h{level + 1}>{_text(text)}</h{level + 1}>"
            case Paragraph(prose):
                return f"<p>{self._prose(prose)}</p>"
            case Display(formulas, column):
                return "\n".join(_formula(formula, column) for formula in formulas)
            case Items(items, True):
                return _list([self._prose(item) + '&#160;<span class="tick">✓</span>' for item in items], "checks")
            case Items(items):
                return _list([self._prose(item) for item in items], "items")
            case Data(values):
                return _list([_inline(value) for value in values], "data")
            case Caution(text):
                return f'<p class="caution"><strong>Warning.</strong> {_text(text)}</p>'
            case Figure(_, caption, alt):
                image = f'<img alt="{_text(alt)}" style="--width:{block.width:.0%}" src="{data_address(block, "svg")}">'
                return f"<figure>{image}<figcaption>{self._prose(caption)}</figcaption></figure>"
        raise TypeError(f"{block!r} is not a block")

    def _prose(self, prose: Prose) -> str:
        joined = "".join(map(self._piece, prose))
        return re.sub(r"(<math>(?:(?!</math>).)*</math>[,.;:)?]+)", r'<span class="whole">\1</span>', joined)

    def _piece(self, piece: str | Node | Statement | Cite) -> str:
        if isinstance(piece, Cite):
            number = piece.number
            return f'<a href="#eq-{number}">({number})</a>' if number in self._numbers else f"({number})"
        if isinstance(piece, Quantity | Number):  # in the face of the words round it
            return _text(to_text(piece).replace(" ", "\xa0"))
        return _text(piece) if isinstance(piece, str) else _inline(piece)


def _formula(formula: Formula, column: str) -> str:
    wide = latex_lines(formula.statements, _WIDE - label_room(column))
    narrow = latex_lines(formula.statements, _NARROW)
    body = _lines(wide, "lines") if wide == narrow else _lines(wide, "lines wide") + _lines(narrow, "lines narrow")
    if column:
        body = f'<span class="label" style="--column:{label_room(column):g}rem">{_text(formula.beside)}</span>{body}'
    above = f'<p class="label">{_text(formula.above)}</p>' if formula.above else ""
    if number := formula.number:
        return f'{above}<div class="formula" id="eq-{number}">{body}<span class="number">({number})</span></div>'
    return f'{above}<div class="formula">{body}</div>'


def _lines(lines: Sequence[str], classes: str) -> str:
    def cell(latex: str, continued: bool = False) -> str:
        return mathml(latex, display=True, continued=continued) if latex else "<span></span>"

    rows = (cell(halves(line)[0]) + cell(halves(line)[1], continues(line)) for line in lines)
    return f'<div class="{classes}">{"".join(rows)}</div>'


def _inline(item: Node | Statement) -> str:
    """A long formula comes in pieces, between which the line may break."""
    pieces = [" ".join(halves(line)) for line in latex_lines([item], _NARROW, inline=True)]
    return "<wbr>".join(
        mathml(piece.replace(r"\quad ", "") if index else piece, continued=index > 0)
        for index, piece in enumerate(pieces)
    )


def _list(items: Sequence[str], name: str) -> str:
    return f'<ul class="{name}">\n' + "".join(f"<li>{item}</li>\n" for item in items) + "</ul>"


def _text(text: str) -> str:
    return html.escape(printable(text))

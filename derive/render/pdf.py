"""A document as PDF, set by Typst. Users' text reaches it only inside strings."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from derive.notation.printing import latex_lines, to_latex
from derive.notation.printing.typst import typst_math, typst_string
from derive.notation.tree import Node, Statement
from derive.render.document import Block, Caution, Data, Display, Document, Figure, Formula, Heading, Items, Paragraph
from derive.render.layout import data_table, halves, label_room
from derive.steps.step import Cite, Prose

_WIDTH = 36.5
"""Ems: the line, less the indent and the number."""

_PREAMBLE = """#set document(date: none)
#set page(paper: "a4", margin: 25mm, numbering: "1")
#set text(font: ("New Computer Modern", "Libertinus Serif"), size: 11pt, lang: "en", hyphenate: false)
#set par(spacing: 1em)
#set block(spacing: 1em)
#show heading: set block(above: 1.5em, below: 0.9em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show figure: set block(above: 1.4em, below: 1.6em)
#show figure.caption: set text(size: 10pt)
#show math.equation.where(block: true): set align(left)
#let formula(room, name, body, number) = block(breakable: false, grid(
  columns: (1.5em, room, 1fr, auto), align: horizon, none, text(luma(30%), name), body, number,
))
#let tick = text(rgb("#238636"))[$checkmark$]
"""


def write_pdf(document: Document) -> bytes:
    import typst

    with TemporaryDirectory() as folder:
        for figure in document.figures:
            Path(folder, f"{figure.name}.svg").write_bytes(figure.draw("svg"))
        source = Path(folder, "sheet.typ")
        source.write_text(write_typst(document), "utf-8")
        return typst.compile(str(source), root=folder)


def write_typst(document: Document) -> str:
    writer = _Writer(document.numbers)
    pieces = [_PREAMBLE]
    if document.title:
        title = typst_string(document.title)
        pieces += [f"#set document(title: {title})", f'#align(center, text(17pt, weight: "bold", {title}))']
    for block, following in zip(document.blocks, (*document.blocks[1:], None), strict=False):
        leads = isinstance(block, Paragraph) and isinstance(following, Display)
        pieces.append(f"#block(sticky: true)[{writer.block(block)}]" if leads else writer.block(block))
    return "\n\n".join(pieces) + "\n"


class _Writer:
    def __init__(self, numbers: Sequence[int]) -> None:
        self._numbers = numbers

    def block(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return f"#heading(level: {level}, {typst_string(text)})"
            case Paragraph(prose):
                return self._prose(prose)
            case Display(formulas, column):
                return "\n".join(_formula(formula, column) for formula in formulas)
            case Items(items, True):
                return " #h(1.5em) ".join(f"#box[{self._prose(item)}~#tick]" for item in items)
            case Items(items):
                return f"#list(indent: 0.7em, {', '.join(f'[{self._prose(item)}]' for item in items)})"
            case Data(values):
                rows, alone = data_table(values, _WIDTH)
                cells = ", ".join(f"${typst_math(cell)}$" for row in rows for cell in row)
                grid = f"grid(columns: {len(rows[0])}, column-gutter: 2em, row-gutter: 0.9em, {cells})" if rows else ""
                return (grid and f"#pad(left: 1.5em, {grid})\n") + (self.block(alone) if alone else "")
            case Caution(text):
                return f"*Warning.* {self._prose((text,))}"
            case Figure(name, caption, alt):
                image = f'image("{name}.svg", width: {block.width:.0%}, alt: {typst_string(alt)})'
                return f"#figure({image}, caption: [{self._prose(caption)}])"
        raise TypeError(f"{block!r} is not a block")

    def _prose(self, prose: Prose) -> str:
        return "".join(map(self._piece, prose))

    def _piece(self, piece: str | Node | Statement | Cite) -> str:
        if isinstance(piece, Cite):
            number = piece.number
            return f"#link(<eq-{number}>)[({number})];" if number in self._numbers else f"({number})"
        if isinstance(piece, str):
            return f"#{typst_string(piece)};"
        return f"${typst_math(to_latex(piece, inline=True))}$"


def _formula(formula: Formula, column: str) -> str:
    lines = latex_lines(formula.statements, _WIDTH - label_room(column))
    body = " \\\n  ".join(map(_aligned, lines)) if len(lines) > 1 else typst_math(lines[0])
    above = f"#pad(left: 1.5em, text(luma(30%), {typst_string(formula.above)}))\n" if formula.above else ""
    number = f"[({formula.number})<eq-{formula.number}>]" if formula.number else "none"
    return f"{above}#formula({label_room(column):g}em, {typst_string(formula.beside)}, $ {body} $, {number})"


def _aligned(line: str) -> str:
    left, right = halves(line)
    return (left and typst_math(left)) + "&" + typst_math(right, continued=right.startswith(r"\quad"))

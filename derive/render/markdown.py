"""A document as Markdown, with its mathematics between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from derive.notation.printing import to_latex
from derive.notation.printing.characters import printable
from derive.render.document import Block, Caution, Data, Display, Document, Figure, Formula, Heading, Items, Paragraph
from derive.render.layout import remembered_lines
from derive.steps.step import Cite, Prose

_WIDTH = 34
"""Ems: a column of text on a course page, less the equation's number."""
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "[": "&#91;", "]": "&#93;"}  # \[ would open mathematics
_JUPYTER = {**_ENTITIES, "$": r"<span>\$</span>", "\\": r"<span>\\</span>"}
"""MathJax looks for its delimiters after the escapes are gone, but never across an element."""


def write_markdown(
    document: Document, *, fragment: bool = False, images: Mapping[str, str] | None = None, jupyter: bool = False
) -> str:
    """A fragment has no title. `images` gives the address of each figure, by its name; without it they are left out."""
    document = document if images else document.without_figures()
    writer = _Writer(images or {}, _JUPYTER if jupyter else _ENTITIES)
    title = [Heading(document.title, level=0)] if document.title and not fragment else []
    return "\n\n".join(map(writer.block, (*title, *document.blocks))) + "\n"


@dataclass(frozen=True, slots=True)
class _Writer:
    images: Mapping[str, str]
    spellings: Mapping[str, str]

    def block(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return f"{'#' * (level + 1)} {self._escaped(text).strip()}"
            case Paragraph(prose):
                return self._prose(prose)
            case Display(formulas):
                return "\n\n".join(map(self._formula, formulas))
            case Items(items, ticked):
                return "\n".join(f"- {self._prose(item)}{' ✓' * ticked}" for item in items)
            case Data(values):
                return "\n".join(f"- ${to_latex(value, inline=True)}$" for value in values)
            case Caution(text):
                return f"> **Warning:** {self._prose((text,))}"
            case Figure(name, caption, alt):
                return f"![{self._escaped(alt)}]({self.images[name]})\n\n{self._prose(caption)}"

    def _formula(self, formula: Formula) -> str:
        """Only a label of plain words goes inside the mathematics, where readers differ on what must be escaped."""
        inside = re.fullmatch(r"[A-Za-z0-9() ]+", formula.beside)
        lines = remembered_lines(formula.statements, _WIDTH - (len(formula.label) / 2 + 2 if inside else 0))
        body = lines[0] if len(lines) == 1 else "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
        lead = rf"\text{{{formula.label}}} \qquad " if inside else ""
        tag = rf" \tag{{{formula.number}}}" if formula.number else ""
        above = f"{self._prose((formula.label,))}:\n\n" if formula.label and not inside else ""
        return f"{above}$$\n{lead}{body}{tag}\n$$"

    def _prose(self, prose: Prose) -> str:
        pieces = (
            self._escaped(piece)
            if isinstance(piece, str)
            else f"({piece.number})"
            if isinstance(piece, Cite)
            else f"${to_latex(piece, inline=True)}$"
            for piece in prose
        )
        text = re.sub(" +", " ", "".join(pieces)).strip()
        # Not the start of a list, which for pandoc "(7)" also is.
        return re.sub(r"^(\(?\d+(?=[.)] )|(?=[-+=]))", lambda start: start[0] + "\\", text)

    def _escaped(self, text: str) -> str:
        return re.sub(r"[\\`*_{}#|~$^@<>&\[\]]", lambda m: self.spellings.get(m[0], "\\" + m[0]), printable(text))

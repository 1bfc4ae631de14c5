"""A document as Markdown, with its mathematics between dollar signs."""

from __future__ import annotations

import re

from derive.notation.printing import latex_lines, to_latex
from derive.notation.printing.characters import printable
from derive.render.document import Block, Caution, Data, Display, Document, Formula, Heading, Items, Paragraph
from derive.steps.step import Cite, Prose

_WIDTH = 34
"""Ems: a column of text on a course page, less the equation's number."""
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "[": "&#91;", "]": "&#93;"}  # \[ would open mathematics


def write_markdown(document: Document, *, fragment: bool = False) -> str:
    """A fragment has no title."""
    title = [f"# {_escaped(document.title).strip()}"] if document.title and not fragment else []
    return "\n\n".join([*title, *map(_block, document.blocks)]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 1)} {_escaped(text).strip()}"
        case Paragraph(prose):
            return _prose(prose)
        case Display(formulas):
            return "\n\n".join(map(_formula, formulas))
        case Items(items, ticked):
            return "\n".join(f"- {_prose(item)}{' ✓' * ticked}" for item in items)
        case Data(values):
            return "\n".join(f"- ${to_latex(value, inline=True)}$" for value in values)
        case Caution(text):
            return f"> **Warning:** {_prose((text,))}"


def _formula(formula: Formula) -> str:
    """Only a label of plain words goes inside the mathematics, where readers differ on what must be escaped."""
    inside = re.fullmatch(r"[A-Za-z0-9() ]{1,14}", formula.label)
    lines = latex_lines(formula.statements, _WIDTH - (len(formula.label) / 2 + 2 if inside else 0))
    body = lines[0] if len(lines) == 1 else "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
    lead = rf"\text{{{formula.label}}} \qquad " if inside else ""
    tag = rf" \tag{{{formula.number}}}" if formula.number else ""
    above = f"{_prose((formula.label,))}:\n\n" if formula.label and not inside else ""
    return f"{above}$$\n{lead}{body}{tag}\n$$"


def _prose(prose: Prose) -> str:
    pieces = (
        _escaped(piece)
        if isinstance(piece, str)
        else f"({piece.number})"
        if isinstance(piece, Cite)
        else f"${to_latex(piece, inline=True)}$"
        for piece in prose
    )
    text = re.sub(" +", " ", "".join(pieces)).strip()
    return re.sub(r"^(\d+(?=[.)] )|(?=[-+=]))", lambda start: start[0] + "\\", text)  # not the start of a list


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_{}#|~$^@<>&\[\]]", lambda match: _ENTITIES.get(match[0], "\\" + match[0]), printable(text))

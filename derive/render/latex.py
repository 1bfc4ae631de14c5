"""A document as LaTeX that needs nothing beyond a basic installation."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import count

from derive.notation.printing import latex_lines, to_latex
from derive.notation.printing.characters import latex_words
from derive.notation.printing.latex_width import latex_width
from derive.notation.tree import Statement
from derive.render.document import Block, Caution, Data, Display, Document, Formula, Heading, Items, Paragraph
from derive.steps.step import Cite, Prose

_PAGE_WIDTH, _FRAGMENT_WIDTH = 41.0, 33.0
"""Ems: of our own page, and of the standard article that a fragment may be pasted into."""
_NUMBER_WIDTH = 4.0
_LONGEST_LABEL = 14

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\setlength{\emergencystretch}{4em}"""
_FRAGMENT_PREAMBLE = r"""% Needs \usepackage{amsmath}
\providecommand{\checkmark}{\ensuremath{\surd}}"""


def write_latex(document: Document, *, fragment: bool = False) -> str:
    """A fragment has no preamble and no title, and its equations take their numbers from the document that it joins."""
    prefix = "-".join(re.findall("[a-z0-9]+", document.title.lower())[:5]) if fragment else ""
    writer = _Writer(_FRAGMENT_WIDTH if fragment else _PAGE_WIDTH, f"eq:{prefix}:" if prefix else "eq:")
    body = "".join(
        ("\n" if isinstance(block, Display | Data) else "\n\n") + writer.block(block) for block in document.blocks
    ).lstrip()
    if fragment:
        return "\n".join([_FRAGMENT_PREAMBLE, *_stand_ins(body, fragment), "", body, ""])
    if document.title:
        body = f"\\begin{{center}}\n\\Large\\bfseries {latex_words(document.title).strip()}\n\\end{{center}}\n\n{body}"
    return "\n".join(
        [_PREAMBLE, *_stand_ins(body, fragment), "", r"\begin{document}", "", body, "", r"\end{document}", ""]
    )


def _stand_ins(body: str, fragment: bool) -> Iterator[str]:
    """pdflatex stops at a letter that it has no font for. The source keeps the letter, for the engines that do."""
    foreign = sorted({character for character in body if not character.isascii()})
    if not foreign:
        return
    yield "% pdflatex has no font for these letters; xelatex and lualatex can set them, given one."
    if not fragment:
        yield r"\ifdefined\DeclareUnicodeCharacter"
    for letter in foreign:
        code = f"{ord(letter):04X}"
        shown = "" if unicodedata.combining(letter) else rf"[U+{code}]\hspace{{0pt plus 1em}}"
        if fragment:  # what \DeclareUnicodeCharacter does in a preamble, unless the document already has the letter
            yield rf"\expandafter\providecommand\csname u8:\detokenize{{{letter}}}\endcsname{{{shown}}}"
        else:
            yield rf"  \DeclareUnicodeCharacter{{{code}}}{{{shown}}}"
    if not fragment:
        yield r"\fi"


class _Writer:
    def __init__(self, width: float, prefix: str) -> None:
        self._width = width
        self._prefix = prefix
        self._counter = count(1)

    def block(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return rf"\{'sub' * level}section*{{{latex_words(text).strip()}}}"
            case Paragraph(prose):
                return self._prose(prose)
            case Display((formula,)):
                return _environment("equation" if formula.number else "equation*", self._formula(formula, ""))
            case Display(formulas):
                numbered = any(formula.number for formula in formulas)
                rows = (self._formula(formula, r" \notag" if numbered else "") for formula in formulas)
                return _environment("gather" if numbered else "gather*", " \\\\\n".join(rows))
            case Items(items, ticked):
                rows = (r"\item " + self._prose(item) + r"~\checkmark" * ticked for item in items)
                return _environment(
                    "itemize", "\n".join([r"\setlength{\itemsep}{0pt}\setlength{\parskip}{0pt}", *rows])
                )
            case Data(values):
                return self._data(values)
            case Caution(text):
                return r"\medskip\noindent\textbf{Warning.} " + self._prose((text,))
        raise TypeError(f"{block!r} is not a block")

    def _formula(self, formula: Formula, unnumbered: str) -> str:
        label = latex_words(formula.label).strip()
        beside = 0 < len(formula.label) <= _LONGEST_LABEL and label.isascii()
        room = self._width - _NUMBER_WIDTH - (0.6 * len(formula.label) + 2 if beside else 0)
        lines = latex_lines(formula.statements, room)
        body = lines[0] if len(lines) == 1 else _environment("aligned", " \\\\\n".join(lines))
        if beside:
            body = rf"\text{{{label}}} \qquad {body}"
        elif label:
            body = _environment("gathered", f"\\parbox{{{room:.0f}em}}{{\\centering {label}}} \\\\\n{body}")
        if formula.number is None:
            return body + unnumbered
        tag = "" if formula.number == next(self._counter) else rf" \tag{{{formula.number}}}"
        return rf"{body}{tag} \label{{{self._prefix}{formula.number}}}"

    def _data(self, values: Sequence[Statement]) -> str:
        cells = [to_latex(value, inline=True) for value in values]
        halves = [cell.partition(" = ") for cell in cells]
        pitch = max(latex_width(left) for left, _, _ in halves) + max(latex_width(right) for _, _, right in halves) + 3
        if pitch > self._width:
            return self.block(Display(tuple(Formula((value,)) for value in values)))
        across = min(3, int(self._width // pitch))
        cells = [cell.replace(" = ", " &= ", 1) for cell in cells]
        rows = (" & ".join(cells[start : start + across]) for start in range(0, len(cells), across))
        return _environment("align*", " \\\\\n".join(rows))

    def _prose(self, prose: Prose) -> str:
        pieces = (
            latex_words(piece)
            if isinstance(piece, str)
            else rf"\eqref{{{self._prefix}{piece.number}}}"
            if isinstance(piece, Cite)
            else f"${to_latex(piece, inline=True)}$"
            for piece in prose
        )
        text = re.sub(" +", " ", "".join(pieces)).strip()
        return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def _environment(name: str, body: str) -> str:
    guard = "{}" if body.startswith("[") else ""  # or it would be taken for an option
    return f"\\begin{{{name}}}\n{textwrap.indent(guard + body, '  ')}\n\\end{{{name}}}"

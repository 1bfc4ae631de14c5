"""A document as LaTeX that needs nothing beyond a basic installation."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from derive.notation.printing import latex_lines, to_latex
from derive.notation.printing.characters import latex_words
from derive.notation.tree import Statement
from derive.render.document import Block, Caution, Data, Display, Document, Figure, Formula, Heading, Items, Paragraph
from derive.render.layout import data_table, label_room
from derive.steps.step import Cite, Prose

_PAGE_WIDTH, _FRAGMENT_WIDTH = 39.5, 33.0
"""Ems: of our own page, and of the standard article that a fragment may be pasted into."""
_NUMBER_WIDTH = 4.0

_PREAMBLE = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb}
\allowdisplaybreaks
\raggedbottom
\clubpenalty=10000
\widowpenalty=10000
\setlength{\mathindent}{1.5em}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\setlength{\emergencystretch}{4em}"""
_FIGURE_PAGES = r"""% A page of figures starts at the top.
\makeatletter\setlength{\@fptop}{0pt}\setlength{\@fpsep}{2em}\makeatother"""
_FRAGMENT_PREAMBLE = r"\providecommand{\checkmark}{\ensuremath{\surd}}"


def write_latex(document: Document, *, fragment: bool = False, images: Mapping[str, str] | None = None) -> str:
    """A fragment has no preamble and no title, and its equations take their numbers from the document that it joins.

    `images` gives the file of each figure, by its name. Without it, figures are left out.
    """
    document = document if images else document.without_figures()
    writer = _Writer(document, fragment, images or {})
    body = "".join(
        ("\n" if isinstance(block, Display | Data) else "\n\n") + writer.block(block) for block in document.blocks
    ).lstrip()
    graphics = [r"\usepackage{graphicx}"] * bool(document.figures)
    if fragment:
        needs = " ".join([r"% Needs \usepackage{amsmath}", *graphics])
        loosely = [r"\begingroup\setlength{\emergencystretch}{4em}", "", body, "", r"\endgroup", ""]
        return "\n".join([needs, _FRAGMENT_PREAMBLE, *_stand_ins(body, fragment), *loosely])
    if writer.first > 1:
        body = f"\\setcounter{{equation}}{{{writer.first - 1}}}\n{body}"
    if document.title:
        body = f"\\begin{{center}}\n\\LARGE\\bfseries {latex_words(document.title).strip()}\n\\end{{center}}\n\n{body}"
    preamble = [_PREAMBLE, *graphics, *[_FIGURE_PAGES] * bool(graphics), *_stand_ins(body, fragment)]
    return "\n".join([*preamble, "", r"\begin{document}", "", body, "", r"\end{document}", ""])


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
    def __init__(self, document: Document, fragment: bool, images: Mapping[str, str]) -> None:
        words = "-".join(re.findall("[a-z0-9]+", document.title.lower())[:5]) if fragment else ""
        self._prefix = f"eq:{words}:" if words else "eq:"
        self._width = _FRAGMENT_WIDTH if fragment else _PAGE_WIDTH
        self._images = images
        self._numbers = document.numbers
        # A fragment that starts midway keeps the sheet's numbers, since it cites equations that it does not hold.
        self.first = 1 if fragment else min(self._numbers, default=1)
        self._counter = count(self.first)

    def block(self, block: Block) -> str:
        match block:
            case Heading(text, level):
                return rf"\{'sub' * level}section*{{{latex_words(text).strip()}}}"
            case Paragraph(prose):
                return self._prose(prose)
            case Display((formula,), column):
                return _environment("equation" if formula.number else "equation*", self._formula(formula, column, ""))
            case Display(formulas, column):
                numbered = any(formula.number for formula in formulas)
                rows = (self._formula(formula, column, r" \notag" if numbered else "") for formula in formulas)
                return _environment("gather" if numbered else "gather*", " \\\\\n".join(rows))
            case Items(items, True):
                return " \\qquad\n".join(self._prose(item) + r"~\checkmark" for item in items)
            case Items(items):
                rows = (r"\item " + self._prose(item) for item in items)
                return _environment("itemize", "\n".join([r"\setlength{\itemsep}{0pt}", *rows]))
            case Data(values):
                return self._data(values)
            case Caution(text):
                return r"\medskip\noindent\textbf{Warning.} " + self._prose((text,))
            case Figure(name, caption):
                size = rf"width={block.width:g}\linewidth,height=0.4\textheight,keepaspectratio"
                picture = rf"\includegraphics[{size}]{{{self._images[name]}}}"
                body = f"\\centering\n{picture}\n\\caption{{{self._prose(caption)}}}"
                return _environment("figure", body, "[!ht]")
        raise TypeError(f"{block!r} is not a block")

    def _formula(self, formula: Formula, column: str, unnumbered: str) -> str:
        label = latex_words(formula.label).strip()
        beside = formula.beside and label.isascii()  # the stand-in for a foreign letter is far wider than the letter
        room = self._width - _NUMBER_WIDTH - label_room(column)
        lines = latex_lines(formula.statements, room)
        body = lines[0] if len(lines) == 1 else _environment("aligned", " \\\\\n".join(lines))
        if label and not beside:
            body = _environment("aligned", f"&\\parbox{{{room:.0f}em}}{{{label}}} \\\\\n&{body}")
        elif column:
            body = rf"\makebox[{label_room(column):g}em][l]{{{label}}} {body}"
        if formula.number is None:
            return body + unnumbered
        tag = "" if formula.number == next(self._counter) else rf" \tag{{{formula.number}}}"
        return rf"{body}{tag} \label{{{self._prefix}{formula.number}}}"

    def _data(self, values: Sequence[Statement]) -> str:
        rows, alone = data_table(values, self._width - _NUMBER_WIDTH)
        table = " \\\\\n".join(" \\qquad & ".join(f"&{cell}" for cell in row) for row in rows)
        blocks = [_environment("alignat*", table, f"{{{len(rows[0])}}}")] if rows else []
        return "\n".join([*blocks, *([self.block(alone)] if alone else [])])

    def _cite(self, number: int) -> str:
        return rf"\eqref{{{self._prefix}{number}}}" if number in self._numbers else f"({number})"

    def _prose(self, prose: Prose) -> str:
        pieces = (
            latex_words(piece)
            if isinstance(piece, str)
            else self._cite(piece.number)
            if isinstance(piece, Cite)
            else f"${to_latex(piece, inline=True)}$"
            for piece in prose
        )
        text = re.sub(" +", " ", "".join(pieces)).strip()
        return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def _environment(name: str, body: str, arguments: str = "") -> str:
    guard = "{}" if body.startswith("[") else ""  # or it would be taken for an option
    return f"\\begin{{{name}}}{arguments}\n{textwrap.indent(guard + body, '  ')}\n\\end{{{name}}}"

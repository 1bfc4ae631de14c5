"""A document for Word, with native equations. pandoc is given its own syntax tree, so no text is read as markup."""

from __future__ import annotations

import io
import json
import re
import subprocess
import zipfile
from collections.abc import Iterator, Sequence
from itertools import accumulate
from tempfile import TemporaryDirectory
from typing import Any

from derive.errors import DeriveError
from derive.notation.printing import latex_lines, to_latex, to_text
from derive.notation.printing.characters import printable
from derive.notation.tree import Number, Quantity
from derive.render.document import Block, Caution, Data, Display, Document, Figure, Formula, Heading, Items, Paragraph
from derive.render.extra import missing
from derive.render.images import data_address
from derive.render.layout import data_table, halves, label_room
from derive.render.word_parts import EM, LINE, NUMBER, cell, number_field, reference_field, restyled, table
from derive.steps.step import Cite, Prose

Element = dict[str, Any]
_WIDTH = 32.0
"""Ems: the line, less the indent and the number, and less some more since Cambria Math is wide."""
_INDENT = 1.5
_BRACKET = re.compile(r"(?:(\\left|\\right)|\\bigg[lr])?([()\[\]]|\\[{}])")
_PLAIN: list[Any] = ["", [], []]


def write_word(document: Document) -> bytes:
    writer = _Writer(document.numbers)
    blocks: list[Element] = []
    for block, following in zip(document.blocks, (*document.blocks[1:], None), strict=False):
        leads = isinstance(block, Paragraph) and isinstance(following, Display)
        blocks += [_styled("Lead", *writer.block(block))] if leads else writer.block(block)
    title = {"title": _element("MetaInlines", _words(document.title))} if document.title else {}
    made = _pandoc({"pandoc-api-version": [1, 23], "meta": title, "blocks": blocks})
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(made)) as source, zipfile.ZipFile(result, "w") as target:
        for entry in source.infolist():
            undated = zipfile.ZipInfo(entry.filename)
            target.writestr(undated, restyled(entry.filename, source.read(entry)), zipfile.ZIP_DEFLATED)
    return result.getvalue()


def _pandoc(tree: Element) -> bytes:
    import pypandoc

    try:
        command = [pypandoc.get_pandoc_path(), "--from=json", "--to=docx", "--output=-"]
    except OSError:
        raise missing("Word") from None
    with TemporaryDirectory() as empty:  # or it would start from the user's own reference.docx
        command.append(f"--data-dir={empty}")
        done = subprocess.run(command, input=json.dumps(tree).encode(), capture_output=True, check=False)
    complaint = " ".join(done.stderr.decode("utf-8", "replace").split())
    if done.returncode or "Could not convert" in complaint:  # it would leave the equation as raw TeX, and go on
        raise DeriveError(f"pandoc could not write the Word file: {complaint[:300]}", "Try the format pdf or html.")
    return done.stdout


class _Writer:
    def __init__(self, numbers: Sequence[int]) -> None:
        self._numbers = numbers

    def block(self, block: Block) -> Iterator[Element]:
        match block:
            case Heading(text, level):
                yield _element("Header", [level, _PLAIN, _words(text)])
            case Paragraph(prose):
                yield _element("Para", self._prose(prose))
            case Display(formulas, column):
                for formula in formulas:
                    yield from self._formula(formula, column)
            case Items(items, True):
                yield _element("Para", [each for item in items for each in self._prose((*item, "\xa0✓\xa0\xa0\xa0 "))])
            case Items(items):
                yield _element("BulletList", [[_element("Plain", self._prose(item))] for item in items])
            case Data(values):
                rows, alone = data_table(values, _WIDTH + 2)
                if rows:
                    across = len(rows[0])
                    cells = [[[_math(each)] for each in row] + [[]] * (across - len(row)) for row in rows]
                    yield from _table([(LINE - _INDENT * EM) / across] * across, cells, ["Cell"] * across)
                yield from self.block(alone) if alone else ()
            case Caution(text):
                yield _element("Para", [_element("Strong", _words("Warning.")), *_words(" " + text)])
            case Figure(_, caption, alt):
                size = ["", [], [["width", f"{160 * block.width:.0f}mm"]]]
                image = _element("Image", [size, _words(alt), [data_address(block, "png"), ""]])
                yield _styled("Captioned Figure", _element("Para", [image]))
                yield _styled("Image Caption", _element("Para", self._prose(caption)))

    def _formula(self, formula: Formula, column: str) -> Iterator[Element]:
        """Word has no numbered equation: its own way is a table with no rules, and a field that counts."""
        lines = latex_lines(formula.statements, _WIDTH - label_room(column))
        if formula.above:
            yield _styled("Lead", _element("Para", _words(formula.above)))
        number = formula.number
        field = [_raw(number_field(number, restart=number - 1 not in self._numbers), "Inline")] if number else []
        room = label_room(column) * EM
        cells = [_words(formula.beside), [_math(line, "DisplayMath") for line in _stacked(lines)], field]
        widths, styles = [room, LINE - _INDENT * EM - room - NUMBER, NUMBER], ["Cell", "Cell", "Equation Number"]
        start = 0 if column else 1
        yield from _table(widths[start:], [cells[start:]], styles[start:])

    def _prose(self, prose: Prose) -> list[Element]:
        elements = []
        for piece in prose:
            if isinstance(piece, Cite) and piece.number in self._numbers:
                elements.append(_raw(reference_field(piece.number), "Inline"))
            elif isinstance(piece, str | Cite):
                elements += _words(piece if isinstance(piece, str) else f"({piece.number})")
            elif isinstance(piece, Quantity | Number):
                elements += _words(to_text(piece).replace(" ", "\xa0"))
            else:
                elements.append(_math(to_latex(piece, inline=True)))
        return elements


def _table(widths: Sequence[float], rows: list[list[list[Element]]], styles: Sequence[str]) -> Iterator[Element]:
    yield _raw(table(widths, _INDENT * EM))
    for row in rows:
        yield _raw("<w:tr><w:trPr><w:cantSplit/></w:trPr>")
        for content, width, style in zip(row, widths, styles, strict=True):
            lines = [[each] for each in content] if content and content[0]["t"] == "Math" else [content]
            paragraph = _styled(style, *(_element("Para", line) for line in lines)) if content else _raw("<w:p/>")
            yield from (_raw(cell(width)), paragraph, _raw("</w:tc>"))
        yield _raw("</w:tr>")
    yield _raw("</w:tbl>")


def _element(kind: str, content: object) -> Element:
    return {"t": kind, "c": content}


def _words(text: str) -> list[Element]:
    fit_for_xml = re.sub("[\ufffe\uffff]", "", printable(text))
    return [_element("Str", re.sub(" +", " ", fit_for_xml))] if text else []


def _stacked(lines: Sequence[str]) -> Iterator[str]:
    """An equation to a line: LibreOffice garbles Word's own arrays, and any bracket that has no partner."""
    for index, line in enumerate(lines):
        left, right = halves(line)
        latex = r"\quad " * (index > 0 and not left) + f"{left} {right}"
        if not _is_balanced(latex):
            latex = _BRACKET.sub(lambda match: match[0] if match[1] else rf"\text{{{match[2]}}}", latex)
        yield latex


def _is_balanced(latex: str) -> bool:
    steps = (1 if match[2][-1] in "([{" else -1 for match in _BRACKET.finditer(latex))
    depths = [0, *accumulate(steps)]
    return min(depths) == depths[-1] == 0


def _math(latex: str, kind: str = "InlineMath") -> Element:
    """Upright words and gaps go in as text, which is all that LibreOffice leaves as it is."""

    def upright(match: re.Match[str]) -> str:
        return "{" + re.sub(r"(?<![\\A-Za-z])[A-Za-z]+", r"\\text{\g<0>}", match[1]) + "}"

    latex = re.sub(r"\\mathrm\{((?:[^{}]|\{[^{}]*\})*)\}", upright, latex).replace(r"{}^\circ", r"\text{°}")
    latex = re.sub(r"(\\text\{a[st]) ", "\\1\xa0", latex).replace(r"\bar{", r"\overline{")
    return _element("Math", [{"t": kind}, latex.replace(r"\quad", "\\text{" + "\xa0" * 4 + "}")])


def _raw(xml: str, kind: str = "Block") -> Element:
    return _element(f"Raw{kind}", ["openxml", xml])


def _styled(style: str, *blocks: Element) -> Element:
    return _element("Div", [["", [], [["custom-style", style]]], list(blocks)])

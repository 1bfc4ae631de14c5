"""A document as text of a fixed width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from derive.notation.printing import plain_lines, text_lines, to_plain, to_text
from derive.notation.printing.characters import columns, printable
from derive.notation.tree import Node, Statement
from derive.render.ascii import to_ascii
from derive.render.document import Block, Caution, Data, Display, Document, Heading, Items, Paragraph
from derive.render.layout import side_by_side
from derive.render.wrapping import chop, fill, wrap_prose
from derive.steps.step import Prose

Role = Literal["title", "heading", "prose", "formula", "aside", "tick", "caution", "fault"]
WIDTH = 80
_MARGIN = "  "
_INDENT = "    "
_GAP = 4


class Span(NamedTuple):
    text: str
    role: Role = "prose"


Line = list[Span]


def write_text(document: Document, width: int = WIDTH, *, unicode: bool = True) -> str:
    return as_text(lay_out(document, width, unicode=unicode))


def as_text(lines: Sequence[Line]) -> str:
    return "".join("".join(span.text for span in line) + "\n" for line in lines)


def lay_out(document: Document, width: int = WIDTH, *, unicode: bool = True) -> list[Line]:
    """The lines, in spans that a terminal may colour."""
    page = _Page(width, unicode)
    lines = list(page.heading(document.title, "═", "title"))
    previous: Block | None = None
    margin = ""
    for block in document.without_figures().blocks:
        if lines and _starts_afresh(previous, block):
            lines.append([])
        margin = _MARGIN if isinstance(block, Heading) else margin
        lines += page.block(block, margin)
        previous = block
    return lines


def _starts_afresh(previous: Block | None, block: Block) -> bool:
    """A step's words and its equations stay together; a blank line stands between steps."""
    if isinstance(block, Heading) or previous is None:
        return True
    return not isinstance(previous, Heading) and not isinstance(block, Display | Data)


class _Page:
    def __init__(self, width: int, unicode: bool) -> None:
        self._width = width
        self._unicode = unicode

    def block(self, block: Block, margin: str) -> Iterator[Line]:
        match block:
            case Heading(text, level):
                yield from self.heading(text, "─" if level == 1 else "", "heading")
            case Paragraph(prose):
                yield from ([Span(margin + line)] for line in self._wrapped(prose, self._width - len(margin)))
            case Display():
                yield from self._display(block)
            case Items():
                yield from self._items(block)
            case Data(values):
                yield from self._data(values)
            case Caution(text):
                lines = self._wrapped((f"Warning: {text}",), self._width - len(_MARGIN))
                yield from ([Span(_MARGIN * bool(index) + line, "caution")] for index, line in enumerate(lines))

    def heading(self, text: str, rule: str, role: Role) -> Iterator[Line]:
        lines = self._wrapped((text,), self._width)
        yield from ([Span(line, role)] for line in lines)
        if lines and rule:
            yield [Span(self._spelt(rule) * max(map(columns, lines)), "aside")]

    def _display(self, display: Display) -> Iterator[Line]:
        labels = [self._label(formula.beside) for formula in display.formulas]
        column = max(map(columns, [self._label(display.column), *labels])) + 3 if any(labels) else 0
        for formula, label in zip(display.formulas, labels, strict=True):
            above = fill(self._label(formula.above).split(), self._width - len(_INDENT))
            yield from ([Span(_INDENT + line, "aside")] for line in above)
            number = f"({formula.number})" if formula.number else ""
            room = self._width - len(_INDENT) - column - (len(number) + 2 if number else 0)
            lines = self._formula_lines(formula.statements, room)
            for index, text in enumerate(lines, 1):
                lead = _INDENT + _padded(label if index == 1 else "", column)
                line = [Span(lead, "aside"), Span(text, "formula")]
                if number and index == len(lines):
                    line.append(Span(number.rjust(self._width - columns(lead + text)), "aside"))
                yield line

    def _label(self, label: str) -> str:
        return self._spelt(" ".join(printable(label).split()))

    def _items(self, block: Items) -> Iterator[Line]:
        bullet, tick = ("", self._spelt(" ✓")) if block.ticked else (self._spelt("• "), "")
        room = self._width - len(_MARGIN)
        items = [self._wrapped(item, room - len(_MARGIN) - len(tick)) or [""] for item in block.items]
        if block.ticked and all(len(item) == 1 and columns(item[0]) <= room // 2 - 2 for item in items):
            lines = fill((bullet + item[0] + tick for item in items), room, gap="   ")
        else:
            lines = [
                (_MARGIN if index > 1 else bullet) + text + tick * (index == len(item))
                for item in items
                for index, text in enumerate(item, 1)
            ]
        for text in lines:
            first, *rest = text.split(tick) if tick else [text]
            yield [Span(_MARGIN + first), *(span for words in rest for span in (Span(tick, "tick"), Span(words)))]

    def _data(self, values: Sequence[Statement]) -> Iterator[Line]:
        room = self._width - len(_INDENT)
        cells = [self._formula_lines([value], room) for value in values]
        table = side_by_side([columns(cell[0]) if len(cell) == 1 else room for cell in cells], room, _GAP)
        rows = (zip(row, table.widths, strict=False) for row in table.rows)
        lines = ["".join(_padded(cells[index][0], int(width) + _GAP) for index, width in row) for row in rows]
        for line in (*lines, *(line for index in table.alone for line in cells[index])):
            yield [Span(_INDENT + line.rstrip(), "formula")]

    def _formula_lines(self, statements: Sequence[Statement], room: int) -> list[str]:
        if self._unicode:
            lines = text_lines(statements, room)
        else:  # degC takes more room than °C
            lines = plain_lines(statements, room)
            lines = plain_lines(statements, room - max(len(to_ascii(line)) - len(line) for line in lines))
        return [piece.rstrip() for line in lines for piece in chop(self._spelt(line), room)]

    def _wrapped(self, prose: Prose, width: int) -> list[str]:
        return wrap_prose(prose, width, self._inline, self._spelt)

    def _inline(self, item: Node | Statement) -> str:
        return to_text(item) if self._unicode else to_ascii(to_plain(item))

    def _spelt(self, text: str) -> str:
        return text if self._unicode else to_ascii(text)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - columns(text))

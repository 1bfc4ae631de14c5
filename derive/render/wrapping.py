"""Prose as lines of text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from derive.notation.printing import to_text
from derive.notation.printing.characters import columns, printable
from derive.notation.tree import Node, Statement
from derive.steps.step import Cite, Prose

_GLUE = "\xa0"
_UNBROKEN = 44
"""Inline mathematics of up to this many columns is kept on one line."""


def prose_text(prose: Prose, formula: Callable[[Node | Statement], str] = to_text) -> str:
    return " ".join("".join(_piece(piece, formula) for piece in prose).split())


def wrap_prose(
    prose: Prose, width: int, formula: Callable[[Node | Statement], str], spell: Callable[[str], str]
) -> list[str]:
    """`formula` prints the mathematics, and `spell` the words."""

    def glued(item: Node | Statement) -> str:
        text = formula(item)
        if columns(text) <= min(_UNBROKEN, width - 2):
            return text.replace(" ", _GLUE)
        return re.sub(" (?![-=+−] )", _GLUE, text)

    text = "".join(_piece(spell(piece) if isinstance(piece, str) else piece, glued) for piece in prose)
    words = (
        part for word in text.split(" ") for part in (word.split(_GLUE) if columns(word) > width else [word]) if part
    )
    return [line.replace(_GLUE, " ") for line in fill(words, width)]


def fill(words: Iterable[str], width: int, gap: str = " ") -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and columns(lines[-1] + gap + word) <= width:
            lines[-1] += gap + word
        else:
            lines += chop(word, width)
    return lines


def chop(text: str, width: int) -> Iterator[str]:
    """The last resort for what has no place to break."""
    start = used = 0
    for index, character in enumerate(text):
        if used + columns(character) > width:
            yield text[start:index]
            start, used = index, 0
        used += columns(character)
    yield text[start:]


def _piece(piece: str | Node | Statement | Cite, formula: Callable[[Node | Statement], str]) -> str:
    if isinstance(piece, str):
        return printable(piece)
    return f"({piece.number})" if isinstance(piece, Cite) else formula(piece)

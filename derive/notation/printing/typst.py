"""Formulas in Typst's mathematics."""

from __future__ import annotations

from derive.notation.printing.boxes import Accent, Atom, Box, Fence, Root, Row, Scripts, Space, Stack, Tall, boxes
from derive.notation.printing.characters import printable

_ACCENTS = {"dot": "dot", "bar": "macron", "hat": "hat", "mathring": "circle"}
_PRIMES = {"′": 1, "″": 2, "‴": 3}


def typst_string(text: str) -> str:
    """Nothing in a string is markup."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def typst_math(latex: str, *, continued: bool = False) -> str:
    """From what `to_latex` or `latex_lines` wrote. A line that is `continued` starts with a sign between two terms."""
    row = boxes(latex)
    start = next((index for index, box in enumerate(row) if not isinstance(box, Space)), 0)
    return _row((*row[:start], Atom("text", "\u200b"), *row[start:]) if continued else row)


def _row(row: Row) -> str:
    # Typst would keep a space that stands beside a word, and ignores an empty comment.
    return "/**/".join(map(_box, row)) or '""'


def _box(box: Box) -> str:
    match box:
        case Atom("letter" | "number", text):
            return text
        case Atom("function", text):
            return f"op({typst_string(text)})"
        case Atom("sign", text):
            return f"primes(#{_PRIMES[text]})" if text in _PRIMES else _sign(text)
        case Atom("upright", "⋅" | "/" as text):
            return f'class("normal", {_sign(text)})'
        case Atom(_, text):
            return f"upright({typst_string(text)})"
        case Space(ems):
            return f"#h({ems:g}em);"
        case Stack(top, bottom):
            return f"frac({_row(top)}, {_row(bottom)})"
        case Root(of):
            return f"sqrt({_row(of)})"
        case Accent(of, name):
            return f"{_ACCENTS[name]}({_row(of)})"
        case Fence(left, of, right):
            return f"lr({_sign(left)}{_row(of)}{_sign(right)})"
        case Tall(text, opens):
            return f'class("{"opening" if opens else "closing"}", stretch({_sign(text)}, size: #2.4em))'
        case Scripts(base, below, above):
            scripts = "".join(f", {place}: {_row(each)}" for place, each in (("b", below), ("t", above)) if each)
            return f"attach({_row(base)}{scripts})"
    raise TypeError(f"{box!r} is not a box")


def _sign(text: str) -> str:
    return "".join(f"\\u{{{ord(character):x}}}" for character in text)

"""The many ways in which word processors and keyboards spell one sign."""

from __future__ import annotations

import re
import unicodedata

RAISED = dict(zip("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))

_SPELLINGS = {
    "-": "−–—‐‑‒﹣－",
    "*": "·⋅∙•∗",
    "×": "✕⨯",
    "/": "÷∕⁄",
    "°": "º˚",
    "'": "′’‘´",
    "''": '″”“"',
    "'''": "‴",
    "Δ": "\N{INCREMENT}",
    "μ": "\N{MICRO SIGN}",
    "°C": "℃",
    "°F": "℉",
    "<=": "≤⩽",
    ">=": "≥⩾",
    "->": "→⟶",
    "": "\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{SOFT HYPHEN}\N{ZERO WIDTH NO-BREAK SPACE}",
}
_PLAIN = {ord(variant): plain for plain, variants in _SPELLINGS.items() for variant in variants}
_LOWERED = {ord(high): plain for plain, high in RAISED.items()}
_STYLED = re.compile("[\U0001d400-\U0001d7ff\u210e\uff01-\uff5e]")  # an equation editor's italics; full-width forms
_POWER = re.compile(f"[{''.join(RAISED.values())}]+")


def plain_text(text: str) -> str:
    """One spelling for each sign, single spaces, and `^` for a power: `10⁻³` is `10^-3`."""
    text = _STYLED.sub(lambda styled: unicodedata.normalize("NFKC", styled[0]), text)
    text = unicodedata.normalize("NFC", text).translate(_PLAIN).replace("**", "^")
    text = re.sub("⁰(?=[CF])", "°", text)
    return " ".join(_POWER.sub(lambda power: "^" + power[0].translate(_LOWERED), text).split())


def raised(text: str) -> str:
    return "".join(RAISED[character] for character in text)


def original(piece: str, text: str) -> str:
    """How a piece of `plain_text(text)` was spelt in `text`; the piece itself if that cannot be found."""
    if piece in text:
        return piece
    for start in range(len(text)):
        for end in range(start + 1, min(start + 2 * len(piece), len(text)) + 1):
            plain = plain_text(text[start:end])
            if plain == piece:
                return text[start:end]
            if not plain or not piece.startswith(plain.removesuffix("*") or plain):  # a * may be half of a **
                break
    return piece


def quoted(text: str) -> str:
    """Text as a message cites it: on one line, not too long, and with nothing that would steer a terminal."""
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in " ".join(text.split()))
    return f'"{shown if len(shown) <= 80 else shown[:77] + "..."}"'

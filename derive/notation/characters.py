"""The many ways in which word processors and keyboards spell one sign."""

from __future__ import annotations

import re
import unicodedata

SUPERSCRIPTS = dict(zip("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", strict=True))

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
_LOWERED = {ord(raised): plain for plain, raised in SUPERSCRIPTS.items()}
_RAISED = re.compile(f"[{''.join(SUPERSCRIPTS.values())}]+")


def plain_text(text: str) -> str:
    """One spelling for each sign, single spaces, and `^` for a power: `10⁻³` is `10^-3`."""
    text = unicodedata.normalize("NFC", text).translate(_PLAIN).replace("**", "^")
    text = re.sub("⁰(?=[CF])", "°", text)
    return " ".join(_RAISED.sub(lambda raised: "^" + raised[0].translate(_LOWERED), text).split())


def quoted(text: str) -> str:
    """Text as a message cites it: on one line, not too long, and with nothing that would steer a terminal."""
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in " ".join(text.split()))
    return f'"{shown if len(shown) <= 80 else shown[:77] + "..."}"'

"""Text for an output that has no Unicode."""

from __future__ import annotations

import re
import unicodedata

from derive.notation.names import GREEK
from derive.notation.printing.characters import RAISED, level

_SPELLINGS = str.maketrans(
    {letter: name for name, letter in GREEK.items()}
    | {"°": "deg", "−": "-", "–": "-", "—": "--", "×": "x", "·": "-", "•": "*", "─": "-", "═": "=", "✓": "OK"}
    | {"∞": "inf", "→": "->", "⇒": "=>", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "±": "+/-", "√": "sqrt", "∂": "d"}
    | {"“": '"', "”": '"', "‘": "'", "’": "'", "′": "'", "″": "''", "µ": "u", "ß": "ss", "⁄": "/", "Δ": "delta_"}
)


def to_ascii(text: str) -> str:
    """The nearest spelling; a letter that has none becomes a question mark."""
    if text.isascii():
        return text
    powers = re.sub(f"[{''.join(RAISED.values())}]+", lambda match: "^" + level(match[0]), text)
    spelt = unicodedata.normalize("NFKD", powers.translate(_SPELLINGS)).translate(_SPELLINGS)
    return "".join(c for c in spelt if not unicodedata.combining(c)).encode("ascii", "replace").decode()

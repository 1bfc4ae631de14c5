"""Characters: raised and lowered ones, their width in a terminal, and any text made safe for LaTeX."""

from __future__ import annotations

import re
import unicodedata

from derive.notation.characters import RAISED as RAISED

LOWERED = dict(zip("0123456789n", "₀₁₂₃₄₅₆₇₈₉ₙ", strict=True))

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi "
    "πpi ρrho σsigma ςvarsigma τtau υupsilon φphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma "
    "ΥUpsilon ΦPhi ΨPsi ΩOmega \u2126Omega \u2206Delta"
)
_SIGNS = (
    "∞infty ×times ·cdot ⋅cdot ≈approx ≤le ≥ge ≠ne ±pm →to ←leftarrow ⇒Rightarrow ∂partial ∇nabla √surd ∝propto "
    "≪ll ≫gg ÷div ∫int ∑sum ≡equiv ∼sim •bullet ℓell"
)
LATEX_MATH = {
    **{entry[0]: "\\" + entry[1:] for entry in f"{_GREEK} {_SIGNS}".split()},
    **{greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)},
    **{"ο": "o", "−": "-", "°": r"{}^\circ", "′": "{}'", "″": "{}''", "‴": "{}'''"},
    **{"½": r"\frac12", "¼": r"\frac14", "¾": r"\frac34", "<": "<", ">": ">", "|": "|"},
}
"""The characters that LaTeX's standard fonts have only in mathematics."""

_LATEX_TEXT = {
    **{special: "\\" + special for special in "%&#$_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "`": r"\`{}"},
    **{"[": "{[}", "]": "{]}"},  # after \item or \\ they would start an option
    **{'"': "''", "“": "``", "”": "''", "‘": "`", "’": "'", "–": "--", "—": "---", "…": r"\dots{}", "\xa0": "~"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ø": r"\o{}", "Ø": r"\O{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
    **{"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "¿": "?`", "¡": "!`", "§": r"\S{}"},
    **{"£": r"\pounds{}", "€": r"\texteuro{}", "©": r"\copyright{}", "℃": r"${}^\circ$C", "℉": r"${}^\circ$F"},
    **{"«": "``", "»": "''", "„": "``", "‐": "-", "‑": "-", "\xad": "", "\u200b": "", "º": r"${}^\circ$"},
    **{"þ": "th", "Þ": "Th", "ð": "d", "Ð": "D", "đ": "d", "Đ": "D", "ﬁ": "fi", "ﬂ": "fl"},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_LATEX_PIECES = re.compile(
    f"([{''.join(RAISED.values())}]+)|([{''.join(LOWERED.values())}]+)|(.[\u0300-\u036f]*)", re.S
)


def lowered(text: str) -> str:
    return "".join(LOWERED[character] for character in text)


def level(text: str) -> str:
    """Raised or lowered characters, back on the line."""
    return unicodedata.normalize("NFKC", text).replace("−", "-")


def columns(text: str) -> int:
    """The width in a terminal: the dot of q̇ takes no room, and a Chinese character takes two."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def printable(text: str) -> str:
    """The text on one line, without the characters that would steer a terminal or reverse the writing."""
    spaced = re.sub(r"[^\S\xa0]", " ", text)
    return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff]", "", spaced)


def latex_words(text: str) -> str:
    """Text that LaTeX prints as it stands. Letters that its standard fonts lack are left as they are."""
    return _LATEX_PIECES.sub(_latex_piece, printable(text))


def _latex_piece(match: re.Match[str]) -> str:
    above, below, character = match.groups()
    if above or below:
        return f"${{}}{'^' if above else '_'}{{{level(above or below)}}}$"
    if character in _LATEX_TEXT:
        return _LATEX_TEXT[character]
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if accents and letter.isascii() and letter.isalpha():  # the fonts have no hooks, and only one accent to a letter
        return next((f"\\{_ACCENTS[accent]}{{{letter}}}" for accent in accents if accent in _ACCENTS), letter)
    if character in LATEX_MATH or letter in LATEX_MATH:
        return f"${LATEX_MATH.get(character) or LATEX_MATH[letter]}$"
    return _LATEX_TEXT.get(character[0], character[0]) + str(character[1:])


def words_of(latex: str) -> str:
    """The text that `latex_words` was given, as far as it can be told."""
    spelt = {f"${command}$": character for character, command in reversed(LATEX_MATH.items())}
    spelt |= {command: character for character, command in reversed(_LATEX_TEXT.items()) if not command.isalpha()}
    marks = {command: accent for accent, command in _ACCENTS.items()}
    known = "|".join(map(re.escape, sorted(filter(None, spelt.keys() - {"-", "'"}), key=len, reverse=True)))
    pattern = rf"\\([{re.escape(''.join(marks))}])\{{(\w)\}}|{known}"
    return unicodedata.normalize("NFC", re.sub(pattern, lambda m: m[2] + marks[m[1]] if m[1] else spelt[m[0]], latex))

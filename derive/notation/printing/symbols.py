"""A name as the symbol that it stands for: `q_dot_fuel` is q with a dot and the subscript "fuel"."""

from __future__ import annotations

import re
from dataclasses import dataclass

from derive.notation.characters import raised
from derive.notation.dimension import Unit
from derive.notation.names import GREEK
from derive.notation.printing.characters import LATEX_MATH, latex_words, lowered, printable
from derive.notation.units import unit_text

# The other capitals look like Latin ones, so nobody means them: Nu is the Nusselt number.
_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"
_LETTERS = {name: letter for name, letter in GREEK.items() if letter.islower() or letter in _CAPITALS}
_LETTERS |= {"pi": "π", "eps": "ε", "inf": "∞"}
_ACCENTS = {"dot": "\u0307", "bar": "\u0304", "hat": "\u0302"}


@dataclass(frozen=True, slots=True)
class _Symbol:
    change: bool
    """It has Δ in front."""
    stem: str
    accent: str
    primes: int
    subscripts: tuple[str, ...]


def _symbol(name: str) -> _Symbol:
    bare = printable(name).replace("'", "")
    words = [word for chunk in bare.split("_") for word in re.split(r"(?<=\D)(?=[0-9]+$)", chunk) if word]
    stem, *subscripts = words or [bare]
    accent = subscripts.pop(0) if subscripts and subscripts[0] in _ACCENTS else ""
    rest = stem.removeprefix("Delta")
    change = rest != stem and (len(rest) == 1 or rest in _LETTERS)
    stem = rest if change else stem
    letters = tuple(_LETTERS.get(word, word) for word in subscripts)
    return _Symbol(change, _LETTERS.get(stem, stem), accent, name.count("'"), letters)


def symbol_text(name: str) -> str:
    symbol = _symbol(name)
    primes = "′″‴"[symbol.primes - 1] if 0 < symbol.primes < 4 else "′" * symbol.primes
    text = "Δ" * symbol.change + symbol.stem + _ACCENTS.get(symbol.accent, "") + primes
    previous = ""
    for word in symbol.subscripts:
        if re.fullmatch("[0-9]+", word) or (word == "n" and not previous):
            text += "," * previous.isdigit() + lowered(word)
        elif word == "∞" and not previous:
            text += word
        else:
            text += ("," if previous == "∞" else "_") + word
        previous = word
    return text


def symbol_latex(name: str) -> str:
    symbol = _symbol(name)
    stem = _word_latex(symbol.stem)
    stem = rf"\{symbol.accent}{{{stem}}}" if symbol.accent else stem
    latex = "\\Delta " * symbol.change + stem + "'" * symbol.primes
    if not symbol.subscripts:
        return latex
    below = ",".join(map(_word_latex, symbol.subscripts)).replace(r"},\mathrm{", ",")
    return f"{latex}_{below}" if len(below) == 1 or below == r"\infty" else f"{latex}_{{{below}}}"


def _word_latex(word: str) -> str:
    if re.fullmatch("[A-Za-z]|[0-9]+", word):
        return word
    if re.fullmatch("[A-Za-z0-9]+", word):
        return rf"\mathrm{{{word}}}"
    return LATEX_MATH.get(word) or rf"\text{{{latex_words(word)}}}"


def unit_beside_number(unit: Unit) -> str:
    """39 m⁻¹, since 39 1/m would look like one number."""
    if any(power > 0 for _, power in unit.factors):
        return unit_text(unit)
    powers = ((symbol, raised(str(p)) if p.denominator == 1 else f"^({p})") for symbol, p in unit.factors)
    return "·".join(symbol + power for symbol, power in powers)

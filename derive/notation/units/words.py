"""The units that one run of letters stands for: `kg`, `inches`, `BTU`, or several run together as in `kgK`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from derive.errors import DeriveError
from derive.notation.characters import quoted
from derive.notation.units.rare import rare_unit
from derive.notation.units.table import ATOMS, WORDS, Atom


@dataclass(frozen=True, slots=True)
class Surroundings:
    """What surrounds a word, which can decide its meaning."""

    compound: bool
    """There are other words, or a line."""
    thermal: bool
    """There is a watt, so that `Km` is a kelvin-metre and no kilometre."""
    inverted: bool
    """A negative power follows, so that `KW-1` is K/W and no kilowatt."""


_SYMBOLS = (
    {symbol: symbol for symbol in ATOMS}
    | {"u" + symbol[1:]: symbol for symbol in ATOMS if symbol[0] == "µ"}
    | {symbol.replace("Ω", ohm): symbol for symbol in ATOMS if "Ω" in symbol for ohm in ("ohm", "Ohm")}
    | {"C": "°C", "F": "°F", "°K": "K", "°R": "R", "ΔC": "Δ°C", "ΔF": "Δ°F", "Δ°K": "ΔK", "Δ°R": "ΔR"}
    | {"msec": "ms", "µsec": "µs", "usec": "µs"}
    | {"l": "L", "ml": "mL", "d": "day", "lb": "lbm", "hr": "h", "sec": "s", "uohm": "µΩ", "''": "in", "'": "ft"}
)
_ALONE = {"cms": "cm", "mms": "mm", "kms": "km", "kgs": "kg", "MM": "mm"}
_AMBIGUOUS = {
    "mbtu": "Write kBtu for a thousand Btu, or MMBtu for a million.",
    "gpm": "A gallon has more than one size: write L/min.",
    "btuh": "Write Btu/h.",
    "°": "Write °C or °F for a temperature; give an angle in radians.",
    "deg": "Write °C or °F for a temperature; give an angle in radians.",
    "degree": "Write °C or °F for a temperature; give an angle in radians.",
    "degrees": "Write °C or °F for a temperature; give an angle in radians.",
}


def _by_small_letters() -> dict[str, list[str]]:
    # In the wrong case, a, g, l, n, r and the like are far more often a name than a unit.
    spellings = {text: symbol for text, symbol in _SYMBOLS.items() if len(text) > 1 or text in "WKCFJVmh"}
    found: dict[str, list[str]] = {}
    for text, symbol in spellings.items():
        if symbol not in found.setdefault(text.lower(), []):
            found[text.lower()].append(symbol)
    return found


_ANY_CASE = _by_small_letters()

# A milliwatt can only lead a run: further on, as in KmW-1, the m is a metre.
_FOLLOWERS = {
    text: _SYMBOLS[text]
    for text in "m cm mm ft in kg g lb lbm s sec min h hr K C F R °C °F °K °R W J mol kmol".split()  # noqa: SIM905
}
_LEADERS = _FOLLOWERS | {
    text: symbol
    for text, symbol in _SYMBOLS.items()
    if symbol.endswith(("W", "J", "Ω", "cal", "Btu")) or symbol in ("N", "kN", "Pa", "mPa", "A", "V", "µm", "ms")
}
_RUNS_ALONE = ("Ω", "N", "W", "Pa")
"""The first units of the only runs that are a whole unit by themselves: Ωm, Nm, Ws, Pas."""


def read_word(word: str, around: Surroundings) -> list[Atom]:
    """The units of a word, in order; a power that follows belongs to the last."""
    if word.lower() in _AMBIGUOUS and word not in _SYMBOLS:
        raise DeriveError(f"the unit {quoted(word)} can be read in more than one way", _AMBIGUOUS[word.lower()])
    if symbols := _known(word, around):
        return [ATOMS[symbol] for symbol in symbols]
    if atom := rare_unit(word):
        return [atom]
    raise DeriveError(f"{quoted(word)} is not a known unit", _advice(word))


def _known(word: str, around: Surroundings) -> list[str]:
    several = around.compound or around.inverted
    if symbol := _SYMBOLS.get(word) or WORDS.get(word.lower()) or (not several and _ALONE.get(word)):
        return [symbol]
    kilo = word[0] == "K" and not (word == "Km" and around.thermal) and not (word == "KW" and around.inverted)
    if kilo and "k" + word[1:] in _SYMBOLS:
        return [_SYMBOLS["k" + word[1:]]]
    run = _split(word, _LEADERS, _FOLLOWERS)
    if word.startswith(("Kg", "KJ")):
        run = []  # the K of KgK is a kilo, which the reading in any case finds
    if run and (several or (len(run) == 2 and run[0].endswith(_RUNS_ALONE))):
        return run
    if symbol := _in_another_case(word, several):
        return [symbol]
    if not several or word.lower() in _ANY_CASE:
        return []
    leaders = {text.lower(): symbol for text, symbol in _LEADERS.items() if _ANY_CASE.get(text.lower()) == [symbol]}
    followers = {text.lower(): symbol for text, symbol in _FOLLOWERS.items() if len(text) > 1 or text in "mshKCF"}
    return [] if word.lower().startswith(("mw", "mj")) else _split(word.lower(), leaders, followers)


def _in_another_case(word: str, compound: bool) -> str | None:
    """The one unit that a word can be if its case is wrong. A capital M is never taken for milli."""
    symbols = _ANY_CASE.get(word.lower(), [])
    if len(symbols) != 1 or (len(word) == 1 and not compound) or word in ("Cal", "NM", "cp", "Cp"):
        return None
    if word[0] == "M" and symbols[0][0] == "m" and symbols[0][1:] in ATOMS and word not in ("MM", "MIN", "Min"):
        return None
    return None if word[0] == "m" and symbols[0][0] == "M" else symbols[0]


def _split(word: str, leaders: Mapping[str, str], followers: Mapping[str, str]) -> list[str]:
    """The one shortest way to cut a word into at most four units; nothing where there are two such ways."""
    cuts: list[tuple[list[str], str]] = [([], word)]
    for _ in range(4):
        cuts = [
            ([*symbols, symbol], rest.removeprefix(text))
            for symbols, rest in cuts
            for text, symbol in (followers if symbols else leaders).items()
            if rest.startswith(text)
        ]
        if whole := {tuple(symbols) for symbols, rest in cuts if not rest}:
            return list(whole.pop()) if len(whole) == 1 else []
    return []


def _advice(word: str) -> str:
    from difflib import get_close_matches

    if word == "mK":
        return "Write m-K for metre-kelvin, or give millikelvins in K."
    if word == "Cal":
        return "Write cal or kcal."
    close = _ANY_CASE.get(word.lower()) or get_close_matches(word, [*WORDS, *ATOMS], n=1, cutoff=0.8)
    return f"Did you mean {' or '.join(close)}?" if close else "Write units such as mm, °C, W/m-K or Btu/h-ft^2-°F."

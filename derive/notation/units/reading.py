"""Reading a unit as engineers type it. Everything after the first `/` is below the line."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from derive.errors import DeriveError
from derive.notation.characters import plain_text, quoted
from derive.notation.dimension import LENGTH, TEMPERATURE, Unit
from derive.notation.units.table import Atom, compose
from derive.notation.units.words import Surroundings, read_word

LONGEST_UNIT = 100
LARGEST_POWER = 12
_LARGEST_SIZE = 10**100

_Parts = list[tuple[Atom, Fraction]]

_DEGREE = r"(?:°|(?i:deg(?:ree)?s?)[._]?) ?"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("μ", "µ"),
        (r"(?i)\bdelta[_ ]?|Δ ", "Δ"),
        (
            rf"{_DEGREE}(?i:(c)(?:elsius|entigrade)?|(f)(?:ahrenheit)?|(k)(?:elvin)?|(r)(?:ankine)?)(?![a-z])",
            r"°\1\2\3\4",
        ),
        (r"o([CF])\b|\b([CF])°(?!\w)", r"°\1\2"),
        (r"(?i)\blb_([mf])", r"lb\1"),
        (r"(?i)\bper cent\b", "%"),
        (r"(?i)\bper\b", "/"),
        (r"(?i)\b(?:square|sq\.?) ?([a-z]+)", r"\1^2"),
        (r"(?i)\b(?:cubic|cu\.?) ([a-z]+)", r"\1^3"),
        (r"(?i) squared\b", "^2"),
        (r"(?i) cubed\b", "^3"),
        (r"^cc$|(?<=/)cc\b", "cm^3"),
    )
]
_WORD = re.compile(r"Δ?°?[^\W\d_]+(?:°[A-Za-z])?|%|°|''?")
_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_POWER = re.compile(
    rf" ?\^ ?(?:[({{] ?(?P<top>[-+]?{_DECIMAL})(?:/(?P<bottom>[1-9][0-9]*))? ?[)}}]|(?P<raised>[-+]?{_DECIMAL}))"
    rf"|(?P<attached>-?{_DECIMAL})"
)
_BETWEEN = re.compile(r" ?[-*×.]? ?")
_EXAMPLES = "Write it like W/m-K, W/m^2-K, m^2/s or W/m^2-K^(5/4)."


@lru_cache(maxsize=512)
def read_unit(text: str) -> Unit:
    """The unit that a spelling such as `W/m2K` or `Btu/hr-ft-F` stands for. A doubtful spelling is refused."""
    if len(text) > LONGEST_UNIT:
        raise DeriveError(f"the unit {quoted(text)} is over the limit of {LONGEST_UNIT} characters", _EXAMPLES)
    spelling = plain_text(text)
    if spelling in ("", "1", "-"):
        return compose([], text.strip())
    for pattern, replacement in _REWRITES:
        spelling = pattern.sub(replacement, spelling)
    parts = _Reader(spelling, text).whole()
    _refuse_doubtful(parts, text)
    unit = compose(parts, text.strip())
    if not Fraction(1, _LARGEST_SIZE) < unit.scale < _LARGEST_SIZE:
        raise DeriveError(f"the size of the unit {quoted(text)} is outside the limits of 1e-100 and 1e100", _EXAMPLES)
    return unit


def _refuse_doubtful(parts: _Parts, text: str) -> None:
    for atom, power in parts:
        others = [other.dimension for other, _ in parts if other is not atom]
        if not Fraction(1, 1000) <= abs(power) <= LARGEST_POWER:
            raise DeriveError(
                f"a power in the unit {quoted(text)} is 0 or over the limit of {LARGEST_POWER}", _EXAMPLES
            )
        clearly_time = (power == 1 and not others) or (power == -1 and others == [TEMPERATURE])
        if atom.symbol == "ms" and not clearly_time:
            cause = f'"ms" in {quoted(text)} could be milliseconds or metre-seconds'
            raise DeriveError(cause, "Write m-s or m/s, or give the time in s.")
        if atom.symbol == "S" and (power != 1 or not others):
            raise DeriveError(f'"S" in {quoted(text)} could be seconds or siemens', "Write s, or 1/ohm.")


class _Reader:
    def __init__(self, spelling: str, written: str) -> None:
        self.text = spelling
        self.written = written
        self.at = 0

    def whole(self) -> _Parts:
        parts = self._fraction()
        if self.at < len(self.text) or not parts:
            raise self._unreadable()
        return parts

    def _fraction(self) -> _Parts:
        parts = [] if self._take(r" ?1? ?(?=/)") else self._product()
        while self._take(" ?/ ?"):
            start = self.at
            below = self._product()
            if any(power < 0 for _, power in below) and "/" not in self.text[start : self.at]:
                cause = f"the unit {quoted(self.written)} has a negative power below the line"
                raise DeriveError(cause, "Use either a / or negative powers: W/m^2-K or W m^-2 K^-1.")
            parts += [(atom, -power) for atom, power in below]
        return parts

    def _product(self) -> _Parts:
        parts = self._factor()
        while not self._take(r"\.? ?(?=[/)]|$)"):
            self._take(r"\.(?=[-*])")  # the full stop of "in.-lb"
            self._take(_BETWEEN)
            parts += self._factor()
        return parts

    def _factor(self) -> _Parts:
        if self._take(r"\( ?"):
            inside = self._fraction()
            if not self._take(r"\)"):
                raise self._unreadable()
            outer = self._power()
            return [(atom, power * outer) for atom, power in inside]
        if not (word := self._take(_WORD)):
            raise self._unreadable()
        numbered = self.text[self.at : self.at + 1].isdigit()
        power = self._power()
        compound = "/" in self.text or len(_WORD.findall(self.text)) > 1
        try:
            *leading, last = read_word(word[0], Surroundings(compound, "w" in self.text.lower(), power < 0))
        except DeriveError as error:
            within = "" if word[0] == self.written.strip() else f" (in {quoted(self.written)})"
            raise DeriveError(error.cause + within, error.fix) from None
        if numbered and (power == 1 or not (compound or last.dimension == LENGTH)):
            raise DeriveError(f"{quoted(self.written)} looks like a name, not a unit", "Write a power with ^: s^2.")
        return [*((atom, Fraction(1)) for atom in leading), (last, power)]

    def _power(self) -> Fraction:
        if not (found := self._take(_POWER)):
            return Fraction(1)
        top = found["top"] or found["raised"] or found["attached"]
        return Fraction(top.replace(",", ".")) / int(found["bottom"] or 1)

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        if found := re.compile(pattern).match(self.text, self.at):
            self.at = found.end()
        return found

    def _unreadable(self) -> DeriveError:
        rest = self.text[self.at :]
        where = f"from {quoted(rest)} on" if rest else "because it is unfinished"
        return DeriveError(f"the unit {quoted(self.written)} cannot be read {where}", _EXAMPLES)

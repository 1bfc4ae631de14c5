"""Numbers as people write them: 0,5 and 1,500,000 and 1.5 × 10⁶ and 1 1/2."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from fractions import Fraction

from derive.errors import DeriveError
from derive.notation.characters import quoted
from derive.notation.tree import Number

MOST_DIGITS = 50
LARGEST_DECADE = 300

_DIGITS = r"(?:[1-9][0-9]{0,2}(?: [0-9]{3}(?![0-9]))+|[0-9]+|(?=\.[0-9]))(?:[.,][0-9]+)*(?:\.(?![0-9.]))?"
_TEN_TO = r"10 ?\^ ?(?:[({] ?(?P<bracketed>[-+]?[0-9]+) ?[)}]|(?P<bare>[-+]?[0-9]+))(?![0-9]|[.,][0-9]| ?\^)"

DECIMAL = re.compile(rf"(?P<digits>{_DIGITS})(?:[eE](?P<decade>[-+]?[0-9]+))?")
"""These patterns match text that has been through `plain_text`, and `NumberStyle.read` takes what they match."""
SCIENTIFIC = re.compile(rf"(?P<digits>{_DIGITS}) ?(?P<times>[xX×*]) ?{_TEN_TO}")
POWER_OF_TEN = re.compile(_TEN_TO)
FRACTION = re.compile(
    r"(?:(?P<whole>[0-9]+)[ -])?(?P<top>[0-9]+)/(?P<bottom>[0-9]+)(?![0-9]|[.,][0-9]|[eE][-+]?[0-9])"
    r"|(?P<before>[0-9]*) ?(?P<vulgar>[¼-¾⅐-⅞])"
)

_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_FORMS = [  # a pattern, and its decimal mark; the first that fits is taken
    (re.compile(r"[0-9 ]*\.?[0-9]*"), "."),
    (re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"), "."),
    (re.compile(r"[0-9 ]+,[0-9]+"), ","),
    (re.compile(r"[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]+)?"), ","),
]


@dataclass(slots=True)
class NumberStyle:
    """Reads the numbers of one file, and remembers how it uses commas."""

    decimal_comma: bool = False
    """Whether some number had a decimal comma."""
    ambiguous: list[str] = field(default_factory=list)
    """Spellings such as `50,000`, which were read as thousands but could have a decimal comma."""

    def read(self, found: re.Match[str]) -> Number:
        parts = found.groupdict()
        if sum(map(str.isdigit, found[0])) > MOST_DIGITS:
            raise DeriveError(f"the number {quoted(found[0])} is over the limit of {MOST_DIGITS} digits", "Round it.")
        if found.re is FRACTION:
            return Number(_fraction(found))
        decade = int(parts.get("decade") or parts.get("bracketed") or parts.get("bare") or 0)
        if abs(decade) > LARGEST_DECADE:
            cause = f"the number {quoted(found[0])} is outside the limits of 1e-{LARGEST_DECADE} and 1e{LARGEST_DECADE}"
            raise DeriveError(cause, "Check its exponent; infinity is written inf.")
        whole, decimals = self._whole_and_decimals(parts.get("digits", "1"))
        value = int(whole + decimals) * Fraction(10) ** (decade - len(decimals))
        return Number(value, len((whole + decimals).lstrip("0")) or 1)

    def _whole_and_decimals(self, digits: str) -> tuple[str, str]:
        if not (mark := decimal_mark(digits)):
            raise DeriveError(
                f"{quoted(digits)} is not a number",
                "Use one decimal point or comma, and group thousands in threes: 1.5, 1,5 or 1,500,000.",
            )
        self.decimal_comma |= mark == ","
        if _EITHER_WAY.fullmatch(digits) and digits not in self.ambiguous:
            self.ambiguous.append(digits)
        whole, _, decimals = digits.partition(mark)
        return re.sub("[ .,]", "", whole), decimals


def decimal_mark(digits: str) -> str | None:
    """The decimal mark with which a run of digits, points and commas is one number, if there is one."""
    return next((mark for form, mark in _FORMS if form.fullmatch(digits)), None)


def _fraction(found: re.Match[str]) -> Fraction:
    if found["vulgar"]:
        return int(found["before"] or 0) + Fraction(unicodedata.numeric(found["vulgar"])).limit_denominator(10)
    top, bottom = int(found["top"]), int(found["bottom"])
    if not bottom:
        raise DeriveError(f"{quoted(found[0])} divides by zero", "Check the number below the line.")
    if found["whole"] and top >= bottom:
        raise DeriveError(f"{quoted(found[0])} is not a number", "Write a mixed number like 1 1/2, or use a decimal.")
    return int(found["whole"] or 0) + Fraction(top, bottom)

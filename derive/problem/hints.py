"""The wording that refusals share."""

from __future__ import annotations

from collections.abc import Iterable

from derive.notation.dimension import DIMENSIONLESS, Dimension
from derive.notation.units import coherent_unit, unit_plain, unit_text

_LONGEST_LIST = 24


def nearest(word: str, choices: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold()[:80], folded, n=1, cutoff=0.65)
    return folded[close[0]] if close else None


def listing(words: Iterable[str], last: str = "and") -> str:
    *rest, final = list(words) or ["none"]
    if len(rest) > _LONGEST_LIST:
        return ", ".join(rest[:_LONGEST_LIST]) + ", …"
    return f"{', '.join(rest)} {last} {final}" if rest else final


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The nearest choice, or all of them where none is near."""
    known = list(choices)
    if close := nearest(word, known):
        return f"Did you mean {close}?"
    return f"The choices are {listing(known)}." if known else ""


def measured_in(dimension: Dimension) -> str:
    """What completes "k is …"."""
    return "a pure number" if dimension == DIMENSIONLESS else f"in {unit_text(coherent_unit(dimension))}"


def typed_unit(dimension: Dimension) -> str:
    """The SI unit as one would type it in a problem file."""
    return unit_plain(coherent_unit(dimension))

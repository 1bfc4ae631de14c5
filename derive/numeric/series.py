"""Infinite series whose terms carry a factor exp(…) that dies away as the index grows.

The sum stops where that factor has died, not at a term that happens to be small. A short series is summed in full
precision. Of a long one only the first terms are, and the rest in floating point, with a bound on what that costs.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from derive.notation.functions import Real, mp
from derive.notation.tree import INFINITY, Call, Node, Series, walk

if TYPE_CHECKING:
    from derive.numeric.values import Values

SLACK = "slack of a series"
"""Where this name is 1, each infinite series is off by the bound on its error."""
MOST_TERMS = 8192
DEAD = 74
"""exp(−74) is 1e-32."""
_MOST_PRECISE_TERMS = 24
_HEAD = 4


class SlowSeriesError(ArithmeticError):
    """A series would need more terms than are ever summed."""


@dataclass(frozen=True)
class Summed:
    terms: tuple[Real, ...]
    """The first ones, in full precision."""
    tail: tuple[float, ...]
    value: Real
    error: Real


def infinite_series_in(node: Node) -> list[Series]:
    return list(dict.fromkeys(part for part in walk(node) if isinstance(part, Series) and part.upper == INFINITY))


def exponents_of(series: Series, values: Values) -> list[Node]:
    calls = (part for part in walk(series.of) if isinstance(part, Call) and part.function == "exp")
    found = [call.arguments[0] for call in dict.fromkeys(calls) if series.variable in values.needs(call)]
    if not found:
        raise SlowSeriesError("its terms do not die away")
    return found


def summed(series: Series, values: Values) -> Summed:
    """Raises `SlowSeriesError` where the terms die too slowly."""
    first, exponents = int(values.of(series.lower)), exponents_of(series, values)

    def exponent(n: int) -> Real:
        return max(mp.re(values.term(each, series.variable, n)) for each in exponents)

    top = exponent(first)
    if top > 0:
        raise SlowSeriesError("its terms grow")
    # The exponents go nearly as the square of the index, so the first few tell whether the series is short.
    fall = top - exponent(first + _HEAD - 1)
    if fall * (MOST_TERMS / _HEAD) ** 2 < DEAD / 4:
        raise SlowSeriesError(f"it needs more than {MOST_TERMS} terms")
    is_short = fall * (_MOST_PRECISE_TERMS / _HEAD) ** 2 > DEAD
    terms: list[Real] = []
    for n in range(first, first + (MOST_TERMS if is_short else _HEAD)):
        if top - exponent(n) > DEAD:
            break
        terms.append(values.term(series.of, series.variable, n))
    error = mp.mpf(10) ** -30 * max(mp.exp(top), mp.fsum(terms, absolute=True))
    if is_short:
        return Summed(tuple(terms), (), mp.fsum(terms), error)
    from derive.numeric.arrays import tail_of

    tail, rest, rounding = tail_of(series, values, first + _HEAD)
    return Summed(tuple(terms), tail, mp.fsum(terms) + rest, error + rounding)

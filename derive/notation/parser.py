"""Reading values and equations from text. Nothing is ever run as code."""

from __future__ import annotations

import re

from derive.errors import DeriveError
from derive.notation.characters import plain_text, quoted
from derive.notation.dimension import Unit
from derive.notation.expressions import Arity, Source, read_value
from derive.notation.limits import check_length, check_powers
from derive.notation.numbers import NumberStyle
from derive.notation.tree import Equation, Node
from derive.notation.units import read_unit

_RELATION = re.compile(r"([<>!]=|=[<>=]|[<>=≠])")


def parse_value(text: str, style: NumberStyle | None = None, *, arity: Arity | None = None) -> Node:
    """A number, a quantity or an expression.

    `arity` gives the numbers of arguments that a function takes, which tells `T(0,5 m)` from `T(0,30 s)`.
    Without it, a comma between digits is a decimal comma.
    """
    check_length(text)
    return _side(plain_text(text), Source(text, style or NumberStyle(), arity))


def parse_equation(text: str, style: NumberStyle | None = None, *, arity: Arity | None = None) -> Equation:
    check_length(text)
    pieces = _RELATION.split(plain_text(text))
    if len(pieces) != 3 or pieces[1] not in ("=", "=="):
        raise DeriveError(f"{quoted(text)} is not an equation", "Write two sides with one = between: T(0) = 50 °C.")
    source = Source(text, style or NumberStyle(), arity)
    return Equation((_side(pieces[0], source), _side(pieces[2], source)))


def split_unit(text: str) -> tuple[str, Unit | None]:
    """The text before a closing `-> unit`, and that unit."""
    formula, *units = (part.strip() for part in re.split("[-−–—]>|[→⟶]", text))
    if not units:
        return formula, None
    if len(units) > 1 or not units[0]:
        raise DeriveError(f"{quoted(text)} needs one unit, after one arrow", "Write it like heat_rate(r2) -> kW.")
    bracketed = re.fullmatch(r"\[(.+)\]", units[0])
    return formula, read_unit(bracketed[1] if bracketed else units[0])


def _side(text: str, source: Source) -> Node:
    node = read_value(text, source)
    check_powers(node, source.written)
    return node

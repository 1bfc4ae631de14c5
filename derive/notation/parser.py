"""Reading values, equations and comparisons from text. Nothing is ever run as code."""

from __future__ import annotations

import re
from typing import Literal

from derive.errors import DeriveError
from derive.notation.characters import plain_text, quoted
from derive.notation.dimension import Unit
from derive.notation.expressions import Arity, Source, read_value
from derive.notation.limits import check_length, check_powers
from derive.notation.numbers import NumberStyle
from derive.notation.tree import Comparison, Equation, Node
from derive.notation.units import read_unit

_RELATION = re.compile(r"([<>!]=|=[<>=]|[<>=≠])")
_OPERATORS: dict[str, Literal["<", "<=", ">", ">="]] = {"<": "<", "<=": "<=", ">": ">", ">=": ">="}


def parse_value(text: str, style: NumberStyle | None = None, *, arity: Arity | None = None) -> Node:
    """A number, a quantity or an expression.

    `arity` gives the numbers of arguments that a function takes, which tells `T(0,5 m)` from `T(0,30 s)`.
    Without it, a comma between digits is a decimal comma.
    """
    check_length(text)
    return _side(plain_text(text), Source(text, style or NumberStyle(), arity))


def parse_equation(text: str, style: NumberStyle | None = None, *, arity: Arity | None = None) -> Equation:
    left, relation, right = _sides(text)
    if relation not in ("=", "=="):
        raise DeriveError(f"{quoted(text)} is not an equation", "Write two sides with one = between: T(0) = 50 °C.")
    source = Source(text, style or NumberStyle(), arity)
    return Equation((_side(left, source), _side(right, source)))


def parse_comparison(text: str, style: NumberStyle | None = None, *, arity: Arity | None = None) -> Comparison:
    left, relation, right = _sides(text)
    if relation not in _OPERATORS:
        fix = "Write two sides with one of <, <=, > and >= between: T_max < 300 °C."
        raise DeriveError(f"{quoted(text)} is not a comparison", fix)
    source = Source(text, style or NumberStyle(), arity)
    return Comparison(_side(left, source), _OPERATORS[relation], _side(right, source))


def split_unit(text: str) -> tuple[str, Unit | None]:
    """The text before a closing `-> unit`, and that unit."""
    formula, *units = (part.strip() for part in re.split("[-−–—]>|[→⟶]", text))
    if not units:
        return formula, None
    if len(units) > 1 or not units[0]:
        raise DeriveError(f"{quoted(text)} needs one unit, after one arrow", "Write it like heat_rate(r2) -> kW.")
    bracketed = re.fullmatch(r"\[(.+)\]", units[0])
    return formula, read_unit(bracketed[1] if bracketed else units[0])


def _sides(text: str) -> tuple[str, str, str]:
    """The two sides and the sign between them; no sign unless there is just one."""
    check_length(text)
    pieces = _RELATION.split(plain_text(text))
    return (pieces[0], pieces[1], pieces[2]) if len(pieces) == 3 else ("", "", "")


def _side(text: str, source: Source) -> Node:
    node = read_value(text, source)
    check_powers(node, source.written)
    return node

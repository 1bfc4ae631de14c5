"""Where to cut an integral, so that each corner, step or narrow peak is at an end, where the nodes crowd."""

from __future__ import annotations

from collections.abc import Callable

from derive.notation.calculus import differentiate
from derive.notation.functions import FUNCTIONS, Real, mp
from derive.notation.tree import Call, Integral, Node, names_in, walk
from derive.numeric.roots import all_roots, real_or_none

_STEEP = ("exp", "cosh", "tanh", "erf", "erfc", "atan")
_WIDE_RANGE = 20
"""Of an argument. Over less than this, the function is gentle."""


def breaks_in(integral: Integral, value_at: Callable[[Node, Real], Real], lower: Real, upper: Real) -> list[Real]:
    """In order from `lower` to `upper`. A step is where an argument is zero, and a peak where its slope is."""
    if lower == upper or not mp.isfinite(upper - lower):
        return []

    def along(node: Node) -> Callable[[Real], Real | None]:
        return lambda position: real_or_none(lambda: value_at(node, position))

    found: set[Real] = set()
    for part in dict.fromkeys(walk(integral.of)):
        match part:
            case Call("abs", (argument,)):
                found.update(all_roots(along(argument), mp.linspace(lower, upper, 24)))
            case Call(function, (argument,)) if function in _STEEP and _is_formula_in(integral.variable, argument):
                if any(abs(along(argument)(end) or 0) > _WIDE_RANGE for end in (lower, upper)):
                    for node in (argument, differentiate(argument, integral.variable)):
                        found.update(all_roots(along(node), mp.linspace(lower, upper, 8), edges=False))
    return sorted(found, reverse=bool(lower > upper))


def _is_formula_in(variable: str, node: Node) -> bool:
    return variable in names_in(node) and all(p.function in FUNCTIONS for p in walk(node) if isinstance(p, Call))

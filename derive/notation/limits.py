"""Bounds on a formula, so that no input can keep the program busy for ever."""

from __future__ import annotations

from derive.errors import DeriveError
from derive.notation.characters import quoted
from derive.notation.evaluate import evaluate
from derive.notation.tree import Node, Power, children

LONGEST_FORMULA = 2000
DEEPEST_NESTING = 30
LARGEST_EXPONENT = 100


def check_length(text: str) -> None:
    if len(text) > LONGEST_FORMULA:
        cause = f"{quoted(text)} is over the limit of {LONGEST_FORMULA} characters"
        raise DeriveError(cause, "Give its parts names of their own.")


def check_nesting(depth: int, text: str) -> None:
    if depth > DEEPEST_NESTING:
        cause = f"{quoted(text)} is nested deeper than the limit of {DEEPEST_NESTING} levels"
        raise DeriveError(cause, "Give its parts names of their own.")


def check_powers(node: Node, text: str) -> float:
    """The highest power to which anything in a formula is raised. Powers of powers multiply."""
    degrees = [check_powers(child, text) for child in children(node)]
    degree = max(degrees, default=1.0)
    if isinstance(node, Power):
        degree = max(degrees[0] * max(1.0, _size(node.exponent)), degrees[1])
    if degree > LARGEST_EXPONENT:
        cause = f"a power in {quoted(text)} is too large: the limit for an exponent is {LARGEST_EXPONENT}"
        raise DeriveError(cause, "Check the exponent. A large number is written like 5e9.")
    return degree


def _size(exponent: Node) -> float:
    """The size of an exponent that is a plain number; 1 for any other, which is judged when it has a value."""

    def unknown(_: object) -> float:
        raise LookupError

    try:
        return float(abs(evaluate(exponent, unknown, unknown)))
    except OverflowError:
        return float("inf")
    except (LookupError, ArithmeticError, ValueError, TypeError):
        return 1.0

"""Names that an equation fixes, but no formula gives."""

from __future__ import annotations

from derive.answers.opening import written_out
from derive.notation.tree import Equation, Name, graft, names_in
from derive.steps.derivation import Derivation


def roots_that_follow(sheet: Derivation, name: str, balance: Equation) -> list[str]:
    """Names with no formula, such as an eigenvalue, through which an equation depends on the unknown."""
    return [n for n in names_in(balance) if n != name and n in sheet.implicit and name in sheet.values.needs(Name(n))]


def are_tied(sheet: Derivation, other: str, name: str) -> bool:
    """Whether two names are roots of one system."""
    return sheet.values.needs(Name(other)) - {other} == sheet.values.needs(Name(name)) - {name}


def opened_for(sheet: Derivation, balance: Equation, name: str) -> Equation:
    """With each abbreviation that hides the unknown written out."""
    sides = [written_out(side, sheet.values, [name]) for side in balance.sides]
    return Equation(tuple(graft(new, {}) for new in sides if new)) if all(sides) else balance

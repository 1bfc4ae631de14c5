"""Names that an equation fixes, but no formula gives."""

from __future__ import annotations

from derive.notation.tree import Equation, Name, Node, graft, names_in, rewrite
from derive.steps.derivation import Derivation


def roots_that_follow(sheet: Derivation, name: str, balance: Equation) -> list[str]:
    """Names with no formula, such as an eigenvalue, through which an equation depends on the unknown."""
    return [n for n in names_in(balance) if n != name and n in sheet.implicit and name in sheet.values.needs(Name(n))]


def are_tied(sheet: Derivation, other: str, name: str) -> bool:
    """Whether two names are roots of one system."""
    return sheet.values.needs(Name(other)) - {other} == sheet.values.needs(Name(name)) - {name}


def opened_for(sheet: Derivation, balance: Equation, name: str) -> Equation:
    """With each abbreviation that hides the unknown written out."""
    values = sheet.values

    def change(part: Node) -> Node | None:
        hides = isinstance(part, Name) and part.name != name and name in values.needs(part)
        meaning = values.meaning(part.name) if hides and isinstance(part, Name) else None
        return rewrite(meaning, change) if isinstance(meaning, Node) else None

    return Equation(tuple(graft(rewrite(side, change), {}) for side in balance.sides))

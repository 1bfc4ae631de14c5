"""The closed forms of an unknown: its equation goes to the algebra, and the roots come back as formulas."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy

from derive.algebra.bounded import attempt
from derive.algebra.isolate import Isolated, isolate
from derive.answers.resolving import Resolved, simplest
from derive.answers.scenario import Scenario
from derive.errors import DeriveError
from derive.notation.tree import Equation, Name, Node
from derive.numeric.series import infinite_series_in
from derive.steps.derivation import Derivation

_OPENING_CALLS = 1_000_000


@dataclass(frozen=True)
class ClosedForms:
    name: str
    formulas: list[Node]
    """Every real root is among them, but not each need be one."""
    isolated: Isolated

    def gathered(self, sheet: Derivation) -> Equation | None:
        """The equation collected in the unknown, where that is a step worth showing."""
        sides = self.isolated.collected
        return None if sides[0] == sheet.sympy(Name(self.name)) else Equation(tuple(map(sheet.tidy, sides)))


def closed_forms(name: str, sides: Sequence[Resolved], scenario: Scenario) -> ClosedForms | None:
    sheet = scenario.sheet
    if any(name in sheet.values.needs(series) for side in sides for series in infinite_series_in(side.formula)):
        return None
    try:
        residual = sheet.sympy(simplest(sides[0], scenario) - simplest(sides[1], scenario))
        if (opened := attempt(lambda: sheet.opened(residual, [name]), _OPENING_CALLS)) is None:
            return None
        others = (sheet.symbols.node(symbol) for symbol in opened.free_symbols if symbol.name != name)
        is_hidden = any(name in sheet.values.needs(other) for other in others)
        if is_hidden or (found := isolate(opened, sheet.sympy(Name(name)))) is None:
            return None
        if found.quadratic and (cancelled := attempt(lambda: sympy.cancel(opened))) is not None:
            # A factor that both parts of a fraction share would bring in a root of its own.
            simpler = isolate(sympy.numer(cancelled), sheet.sympy(Name(name)))
            found = simpler if simpler and not simpler.quadratic else found
        return ClosedForms(name, [sheet.shortened(root) for root in found.roots], found)
    except (ArithmeticError, DeriveError):
        return None

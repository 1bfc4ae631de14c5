"""The films of a transient in closed form, which needs every loss to be linear in the temperature."""

from __future__ import annotations

from collections.abc import Iterable

from derive.errors import DeriveError
from derive.notation.tree import ONE, ZERO, Name, Node, names_in
from derive.problem.conditions import Condition, Exchange, Radiation, follows_temperature, losses
from derive.steps.derivation import Derivation


def is_nonlinear(condition: Condition) -> bool:
    return isinstance(condition, Exchange) and "T" in names_in(condition.coefficient(Name("T"), ONE))


def how_to_linearise(condition: Condition) -> str:
    if isinstance(condition, Radiation):
        return "Use convection, with h = emissivity*sigma*(T_s + T_sur)*(T_s^2 + T_sur^2) at a mean T_s."
    return "Use convection, with the h that loses as much at a mean surface temperature."


def linear_films(sheet: Derivation, conditions: Iterable[Condition], area: Node) -> list[tuple[Node, Node]]:
    """The h and the fluid's temperature of each loss that follows the temperature, taken as convection."""
    films = []
    for each in conditions:
        if isinstance(each, Exchange) and follows_temperature(each):
            h, fluid = each.coefficient(ZERO, area), each.ambient
            if fluid is None:
                h = sheet.tidy(sheet.sympy(h))
                if sheet.sign(h) <= 0:
                    cause = f"with {each.words}, the surface does not lose more heat as it warms"
                    raise DeriveError(cause, "Check its values.", each.origin)
                fluid = sheet.tidy(sheet.sympy(-losses([each], ZERO, area) / h))
            films.append((h, fluid))
    return films

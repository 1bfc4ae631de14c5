"""What resistances in series say about a problem: the share of each, which one dominates, and the overall U."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from derive.algebra.symbols import Role
from derive.notation.dimension import FILM_COEFFICIENT
from derive.notation.tree import ONE, Node, equation, total
from derive.numeric.values import Values
from derive.steps.derivation import Derivation
from derive.steps.display import rounded
from derive.steps.proof import Claim
from derive.steps.step import Rule, listed, say

_MOST_LISTED = 10


def comment_on_shares(
    sheet: Derivation, series: Sequence[tuple[str, Node]], values: Values, known: Callable[[Node], bool]
) -> None:
    """`series` holds each resistance with its label. Nothing is said of one alone, or of any without a number."""
    added = total(resistance for _, resistance in series)
    if len(series) < 2 or not known(added) or not (whole := values.real(added)):
        return
    shares = [(label, 100 * values.of(resistance) / whole) for label, resistance in series]
    ranked = sorted(shares, key=lambda share: -share[1])
    lead = "Each resistance's share of the total, and so of the drop in temperature:"
    if len(shares) > _MOST_LISTED:
        shares, lead = ranked[: _MOST_LISTED // 2], "The largest shares of the total resistance:"
    each = listed([say("{} {}%", label, rounded(share, 3)) for label, share in shares])
    (label, largest), (_, second) = ranked[:2]
    verdict = say("None of them dominates.")
    if largest > 50 and largest > 1.2 * second:
        verdict = say("The resistance that dominates is {}, so a change there has the most effect.", label)
    sheet.remark(say("{} {}. {}", lead, each, verdict))


def comment_on_coefficient(
    sheet: Derivation, resistance: Node, area: Node, values: Values, known: Callable[[Node], bool]
) -> None:
    """U = 1/(R A)."""
    formula = ONE / (resistance * area)
    if not known(formula) or (value := values.real(formula)) is None:
        return
    if "U" not in sheet.shared:
        sheet.shared["U"] = sheet.name("U", "U_tot", dimension=FILM_COEFFICIENT, role=Role.PROPERTY, positive=True)
    name = sheet.shared["U"]
    statement = equation(name, formula, sheet.display.shown(value, FILM_COEFFICIENT))
    claim = Claim(statement, ({name.name: formula},), True, max(10.0 ** (1 - sheet.display.digits), 1e-13))
    sheet.add(Rule.EVALUATE, say("The overall heat transfer coefficient is"), statement, claims=[claim])

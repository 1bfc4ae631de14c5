"""The last checks of a network: that it is physical, and that every node and the whole conserve energy."""

from __future__ import annotations

from collections.abc import Callable

from derive.errors import DeriveError
from derive.models.network.flows import Flows
from derive.models.network.layout import Layout
from derive.notation.dimension import POWER
from derive.notation.printing import to_text
from derive.notation.tree import ZERO, Equation, Node, call, terms_of, total
from derive.numeric.values import Values
from derive.steps.derivation import Derivation, sign_of
from derive.steps.proof import Claim
from derive.steps.step import Rule, listed, say

_MOST_NAMED = 4


def check_physical(sheet: Derivation, layout: Layout, flows: Flows, values: Values) -> None:
    fix = "Check the signs and sizes of the heat inputs; heat put in is positive."
    for node, temperature in flows.temperatures.items():
        value, origin = values.real(temperature), layout.nodes[node].origin
        if value is None:
            cause = f"there is no steady state: no temperature above absolute zero satisfies the balance at {node}"
            raise DeriveError(cause, fix, origin)
        if value < -1e-9:
            lowest = to_text(sheet.display.quantity(value, sheet.display.absolute))
            raise DeriveError(
                f"the temperature at {node} would fall to {lowest}, which is below absolute zero", fix, origin
            )


def check_balances(
    sheet: Derivation, layout: Layout, flows: Flows, values: Values, known: Callable[[Node], bool]
) -> None:
    """On the network as it was written, so that a slip in the reduction cannot hide."""
    laws = []
    for each in layout.components:
        first, second = (flows.temperatures[end] for end in each.element.between)
        if each.is_short:
            laws.append(Claim(Equation((first, second))))
        else:
            law = ZERO if each.is_open else each.heat_rate(first, second)
            laws.append(Claim(Equation((flows.heat_rates[each.label], law)), tolerance=sheet.tolerance))
    sheet.add(Rule.CHECK, say("each element's heat rate, from its own temperatures"), claims=laws)
    if free := [node for node in layout.nodes if node not in layout.held]:
        where = listed(free) if len(free) <= _MOST_NAMED else say("all {} nodes", str(len(free)))
        sheet.add(
            Rule.CHECK, say("balance at {}", where), claims=[_vanishes(sheet, flows.inflow(node)) for node in free]
        )
    supplies = [*(node.heat for node in layout.nodes.values()), *(-flows.inflow(node) for node in layout.held)]
    entering = total(each for each in supplies if sign_of(each, values) > 0)
    amount = say(", {}", sheet.display.shown(values.of(entering), POWER)) if all(map(known, supplies)) else ()
    sheet.add(Rule.CHECK, say("heat entering = leaving{}", amount), claims=[_vanishes(sheet, total(supplies))])


def _vanishes(sheet: Derivation, net: Node) -> Claim:
    scale = total(call("abs", term) for term in terms_of(net))
    return Claim(Equation((net, ZERO)), tolerance=sheet.tolerance, scale=scale)

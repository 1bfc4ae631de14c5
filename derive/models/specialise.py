"""A body as one part's values leave it: what is zero or infinite changes the derivation, not just its numbers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from derive.notation.functions import mp
from derive.notation.tree import INFINITY, ONE, ZERO, Name, Node, graft, names_in
from derive.numeric.values import Values
from derive.problem.conditions import Condition, Contact, Convection, Exchange, Insulated, Temperature
from derive.problem.model import Body, Layer


def specialised(body: Body, values: Values) -> Body:
    variables = {body.coordinate, "T", "t"}

    def position(node: Node) -> Node:
        value = values.of(node)
        return ZERO if not value else node if mp.isfinite(value) else INFINITY if value > 0 else -INFINITY

    def formula(node: Node) -> Node:
        """exp(−a x) with a = 0 has another integral. A whole source that is zero needs no new derivation."""
        varies = [name for name in names_in(node) if name in variables and values.meaning(name) is None]
        if not varies and body.coordinate not in names_in(node):
            return node
        simpler = graft(node, _zeros([node], values))
        return node if simpler == ZERO and "T" not in varies else simpler

    def layer(old: Layer) -> Layer:
        return replace(
            old, inner=position(old.inner), outer=position(old.outer), k=formula(old.k), source=formula(old.source)
        )

    def surface(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        for condition in conditions:
            if isinstance(condition, Convection) and _is_endless(condition.values["h"], values):
                return (
                    Temperature({"value": condition.values["T_inf"]}, origin=condition.origin, layer=condition.layer),
                )
        kept = tuple(condition for condition in conditions if not _is_switched_off(condition, values))
        return (Insulated(origin=conditions[0].origin),) if conditions and not kept else kept

    last = len(body.layers)
    surfaces = [surface(conditions) for conditions in body.surfaces]
    for index in range(1, last):  # an interface with nothing left at it is a plain one
        surfaces[index] = tuple(each for each in surfaces[index] if not isinstance(each, Insulated))
    return replace(body, layers=tuple(map(layer, body.layers)), surfaces=tuple(surfaces), side=surface(body.side))


def _is_endless(node: Node, values: Values) -> bool:
    """An infinite h holds its surface at the fluid's temperature."""
    return all(values.meaning(name) is not None for name in names_in(node)) and bool(mp.isinf(values.of(node)))


def _zeros(nodes: Iterable[Node], values: Values) -> dict[str, Node]:
    return {name: ZERO for name in names_in(*nodes) if name not in ("T", "x", "r") and values.real(Name(name)) == 0}


def _is_switched_off(condition: Condition, values: Values) -> bool:
    """A film with h = 0, say, whose resistance would be infinite."""
    zeros = _zeros(condition.values.values(), values)
    if isinstance(condition, Contact):
        return condition.values["value"] == ZERO
    if not isinstance(condition, Exchange) or isinstance(condition, Insulated):
        return False
    loss = condition.loss(Name("T"), ONE)
    return loss == ZERO or ("T" in names_in(loss) and graft(loss, zeros) == ZERO)

"""The network as this part's values leave it: elements that are switched off are gone, and shorted nodes are one."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError
from derive.models.network.elements import Component
from derive.notation.tree import ZERO, Node, total
from derive.problem.hints import listing
from derive.problem.model import Network


class Layout:
    def __init__(self, network: Network, components: Sequence[Component]) -> None:
        self.nodes = {node.name: node for node in network.nodes}
        self.components = components
        self.held = {node.name: node.temperature for node in network.nodes if node.temperature is not None}
        self.leader = {name: name for name in self.nodes}
        """The node that stands for each, among those that no resistance parts."""
        for component in components:
            if component.is_short:
                self._join(component)
        self.heat: dict[str, Node] = {
            leader: total(node.heat for node in network.nodes if self.leader[node.name] == leader)
            for leader in self.leader.values()
        }
        self.heated = [name for name, heat in self.heat.items() if heat != ZERO]
        self._check_anchored()

    def ends(self, component: Component) -> tuple[str, str]:
        first, second = component.element.between
        return self.leader[first], self.leader[second]

    def _join(self, component: Component) -> None:
        kept, merged = sorted(
            self.ends(component), key=lambda name: (name not in self.held, list(self.nodes).index(name))
        )
        fix = "Give it a resistance above zero."
        if kept == merged:
            cause = f"{component.label} closes a loop that has no resistance, so the heat in it has no unique value"
            raise DeriveError(cause, fix, component.element.origin)
        if merged in self.held:
            cause = f"no resistance lies between {kept} and {merged}, whose temperatures are both set"
            raise DeriveError(
                f"{cause}, so nothing limits the heat through {component.label}", fix, component.element.origin
            )
        self.leader = {name: kept if leader == merged else leader for name, leader in self.leader.items()}

    def _check_anchored(self) -> None:
        links = [each.element.between for each in self.components if not each.is_open]
        anchored = set(self.held)
        while joined := {end for link in links if anchored.intersection(link) for end in link} - anchored:
            anchored |= joined
        if adrift := [name for name in self.nodes if name not in anchored]:
            off = [each for each in self.components if each.is_open and not anchored.issuperset(each.element.between)]
            heated = any(self.nodes[name].heat != ZERO for name in adrift)
            raise DeriveError(
                f"there is no {'steady state' if heated else 'unique solution'}: with no heat through "
                f"{listing(each.label for each in off)}, nothing connects {listing(adrift)} to a set temperature",
                f"Make the {off[0].opened_by} of {off[0].label} greater than zero, or add another path.",
                off[0].element.origin,
            )

"""Energy balances on the nodes that series and parallel cannot remove, and their solution."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations

from derive.models.balances import Balance, solve_for_temperatures
from derive.models.network.names import Names
from derive.models.network.reduction import Path, paths_at
from derive.models.network.together import Link, solved_together
from derive.notation.dimension import POWER, RESISTANCE
from derive.notation.tree import ONE, ZERO, Equation, Name, Node, Ratio, total
from derive.steps.derivation import Derivation
from derive.steps.step import Prose, Rule, Step, listed, say

_MOST_BY_HAND = 6
_CONDUCTANCE = RESISTANCE**-1


def solve_nodes(
    sheet: Derivation,
    names: Names,
    paths: Sequence[Path],
    unknown: Mapping[str, Name],
    temperatures: Mapping[str, Node],
    heat: Mapping[str, Node],
) -> None:
    """Give each of the `unknown` temperatures its meaning."""
    meeting = paths_at(paths)
    balances = {node: _balance(node, meeting[node], temperatures, heat[node]) for node in unknown}
    linear = all(path.is_linear for path in paths)
    if not linear and len(unknown) <= _MOST_BY_HAND:
        written = [
            Balance(each, sheet.sympy(each.sides[0] - each.sides[1]), say("At {}, heat in equals heat out.", node))
            for node, each in balances.items()
        ]
        solve_for_temperatures(sheet, list(unknown.values()), written)
        return
    prose = say("At {}, heat in equals heat out.", next(iter(unknown)))
    if len(unknown) > 1:
        prose = say("Series and parallel go no further. At each node that is left, heat in equals heat out.")
    steps = {}
    for node, balance in balances.items():
        steps[node], prose = sheet.add(Rule.BALANCE, prose, balance, label=node * (len(unknown) > 1)), ()
    needed = frozenset().union(*(sheet.values.needs(side) for each in balances.values() for side in each.sides))
    if linear and (len(unknown) <= _MOST_BY_HAND or not needed.isdisjoint(sheet.symbolic - sheet.unknowns)):
        _Elimination(sheet, names, paths, unknown, temperatures, heat, steps).run()
        return
    links = [Link.of(path) for path in paths]
    sheet.mean_all(solved_together(links, unknown, temperatures, heat, sheet.values))
    for node, name in unknown.items():
        sheet.implicit[name.name], sheet.sources[name.name] = balances[node], steps[node]
    first, *_, last = steps.values()
    how = "by Gaussian elimination" if linear else "in absolute temperature, by Newton's method"
    sheet.remark(say("The {} balances {}–{} are solved together, numerically, {}.", str(len(steps)), first, last, how))


def _balance(node: str, paths: Sequence[Path], temperatures: Mapping[str, Node], heat: Node) -> Equation:
    """Each path stands on the side that its own direction gives it, so long as neither side is left empty."""
    inward = [path for path in paths if path.ends[1] == node]
    outward = [path for path in paths if path.ends[0] == node]
    if heat != ZERO:
        inward, outward = [], list(paths)
    elif not outward:
        outward.append(inward.pop())
    elif not inward and len(outward) > 1:
        inward.append(outward.pop(0))
    here = temperatures[node]
    entering = total([heat, *(path.heat_rate(temperatures[path.beyond(node)], here) for path in inward)])
    return Equation((entering, total(path.heat_rate(here, temperatures[path.beyond(node)]) for path in outward)))


def _times(conductance: Node, factor: Node) -> Node:
    """ΔT/R rather than (1/R)ΔT."""
    return factor / conductance.bottom if isinstance(conductance, Ratio) else conductance * factor


class _Elimination:
    """One node at a time. What is left is again a network, so every coefficient is a conductance or a heat input."""

    def __init__(
        self,
        sheet: Derivation,
        names: Names,
        paths: Sequence[Path],
        unknown: Mapping[str, Name],
        temperatures: Mapping[str, Node],
        heat: Mapping[str, Node],
        steps: Mapping[str, Step],
    ) -> None:
        self._sheet, self._names, self._temperatures = sheet, names, temperatures
        self._unknown, self._heat, self._steps = dict(unknown), dict(heat), dict(steps)
        self._links: dict[str, dict[str, Node]] = {node: {} for node in unknown}
        for path in paths:
            assert path.resistance is not None
            self._link(*path.ends, ONE / path.resistance)

    def run(self) -> None:
        while self._links:
            # The node with the fewest neighbours brings in the fewest new coefficients.
            node = min(self._links, key=lambda each: len(self._links[each]))
            links = self._links.pop(node)
            if self._links.keys().isdisjoint(links):
                self._solve(
                    node, links, total(links.values()), say("Solve {} for {}.", self._steps[node], self._unknown[node])
                )
                continue
            whole = self._names.new("G", node, _CONDUCTANCE)
            prose = say(
                "Solve {} for {}, with {} the sum of the conductances at {}.",
                self._steps[node],
                self._unknown[node],
                whole,
                node,
            )
            self._sheet.define(whole, total(links.values()), Rule.DEFINE, prose)
            self._substitute(node, links, whole, self._solve(node, links, whole, ()))

    def _link(self, first: str, second: str, conductance: Node) -> None:
        for here, there in ((first, second), (second, first)):
            if here in self._links:
                self._links[here][there] = conductance

    def _solve(self, node: str, links: Mapping[str, Node], whole: Node, prose: Prose) -> Step:
        """As a rise above one neighbour, which is one with a set temperature if there is any."""
        reference = self._temperatures[max(reversed(list(links)), key=lambda other: other not in self._unknown)]
        others = {other: each for other, each in links.items() if self._temperatures[other] != reference}
        gained = total(
            [self._heat[node], *(_times(each, self._temperatures[o] - reference) for o, each in others.items())]
        )
        rise = gained * whole.bottom if isinstance(whole, Ratio) else gained / whole
        return self._sheet.define(self._unknown[node], reference + rise, Rule.SOLVE, prose)

    def _substitute(self, node: str, links: Mapping[str, Node], whole: Name, solved: Step) -> None:
        sheet, waiting = self._sheet, [other for other in links if other in self._links]
        prose = say(
            "Put {} into {}. That joins the neighbours of {} to each other{}, through the conductances{}",
            solved,
            listed([self._steps[other] for other in waiting]),
            node,
            "" if self._heat[node] == ZERO else " and shares out its heat",
            "" if self._heat[node] == ZERO else " and heat inputs",
        )

        def named(stem: str, label: str, formula: Node) -> Name:
            nonlocal prose
            name = self._names.new(stem, label, _CONDUCTANCE if stem == "G" else POWER, signed=stem != "G")
            sheet.define(name, formula, Rule.DEFINE, prose)
            prose = ()
            return name

        def share(factor: Node, *conductances: Node) -> Node:
            bottom: Node = ONE
            for each in conductances:
                factor, bottom = (factor, bottom * each.bottom) if isinstance(each, Ratio) else (factor * each, bottom)
            return factor / (bottom * whole)

        for other in waiting:
            del self._links[other][node]
        for first, second in combinations(links, 2):
            if first in self._links or second in self._links:
                direct = self._links[first].get(second) if first in self._links else self._links[second].get(first)
                added = (direct or ZERO) + share(ONE, links[first], links[second])
                self._link(first, second, named("G", (" " * (len(first + second) > 2)).join((first, second)), added))
        for other in waiting if self._heat[node] != ZERO else ():
            self._heat[other] = named("Q", other, self._heat[other] + share(self._heat[node], links[other]))
        prose = say("The balance{} then", "s that change are" if len(waiting) > 1 else " that changes is")
        for other in waiting:
            here = self._temperatures[other]
            flows = [_times(each, here - self._temperatures[there]) for there, each in self._links[other].items()]
            balance = Equation((total(flows), self._heat[other]))
            self._steps[other], prose = sheet.add(Rule.SUBSTITUTE, prose, balance, label=other), ()

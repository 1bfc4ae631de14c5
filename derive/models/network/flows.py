"""Every node's temperature and every element's heat rate, found by going back through the reduction."""

from __future__ import annotations

from derive.models.network.elements import Radiation
from derive.models.network.layout import Layout
from derive.models.network.names import Names, query
from derive.models.network.nodal import solve_nodes
from derive.models.network.reduction import Path, Reduction, paths_at
from derive.models.network.resistances import words_for
from derive.notation.dimension import POWER, TEMPERATURE
from derive.notation.tree import ZERO, Name, Node, size, total
from derive.steps.derivation import Derivation
from derive.steps.step import Prose, Rule, say


class Flows:
    def __init__(self, sheet: Derivation, names: Names, layout: Layout, reduction: Reduction) -> None:
        self._sheet, self._names, self._layout = sheet, names, layout
        self._free = {
            node: names.new("T", node, TEMPERATURE, [query("T", node)])
            for node, leader in layout.leader.items()
            if node == leader and node not in layout.held
        }
        known: dict[str, Node] = {**layout.held, **self._free}
        self.temperatures = {node: known[leader] for node, leader in layout.leader.items()}
        self.heat_rates: dict[str, Node] = {each.label: ZERO for each in layout.components}
        """Of each element, from its first node to its second."""
        self._last: Prose = ()

        sheet.section = "Energy balances"
        heat = dict(layout.heat)
        carried = [self._carry(leaf, path, heat) for leaf, path in reduction.spurs]
        if unknown := {node: name for node, name in self._free.items() if node in paths_at(reduction.core)}:
            solve_nodes(sheet, names, reduction.core, unknown, self.temperatures, heat)
        sheet.section = "Heat rates and temperatures"
        rates = [self._across(path) for path in reduction.core]
        for path, rate in zip(reduction.core, rates, strict=True):
            self._open_up(path, rate)
        for (leaf, path), rate in reversed(list(zip(reduction.spurs, carried, strict=True))):
            prose = say("All the heat from {} crosses {}, so", leaf, words_for(path))
            if rate == ZERO:
                prose = say("Nothing lies beyond {}, so no heat crosses {}, and", leaf, words_for(path))
            self._step(path, path.beyond(leaf), leaf, -rate, prose)
            self._open_up(path, rate if path.ends[0] == leaf else -rate)
        self._through_shorts()
        for each in layout.components:
            if isinstance(each, Radiation) and not each.is_open and each.resistance is None:
                first, second = each.element.between
                each.between = self.temperatures[first], self.temperatures[second]
                each.write(())

    def _carry(self, leaf: str, path: Path, heat: dict[str, Node]) -> Node:
        """What leaves a node that has one path, which its neighbour then gains."""
        rate = heat[leaf]
        if size(rate) > 1:
            sign = 1 if path.ends[0] == leaf else -1
            prose = say("All the heat that reaches {} leaves through {}.", leaf, words_for(path))
            rate = self._define_rate(path, rate * sign, prose) * sign
        heat[path.beyond(leaf)] += rate
        return rate

    def _across(self, path: Path) -> Node:
        first, second = (self.temperatures[end] for end in path.ends)
        if first == second:
            return ZERO
        prose = say("Each heat rate is a difference of temperature over the resistance that it spans.")
        if not path.is_linear:
            prose = say("Radiation goes as the fourth power of the absolute temperature.")
        elif not path.subscript:
            prose = say("The heat rate from {} to {} is the whole drop over the whole resistance.", *path.ends)
        return self._define_rate(path, path.heat_rate(first, second), prose)

    def _define_rate(self, path: Path, formula: Node, prose: Prose) -> Name:
        along = [m for m, stop in zip(path.members, path.stops, strict=False) if path.is_series and m.ends[0] == stop]
        answers = [query("heat_rate", each.component.label) for each in (path, *along) if each.component]
        name = self._names.new("q", path.subscript, POWER, answers, signed=True)
        self._define(
            name,
            formula,
            prose,
            path.component.label if path.component else "{} to {}".format(*path.ends) * bool(path.subscript),
        )
        return name

    def _define(self, name: Name, formula: Node, prose: Prose, label: str = "") -> None:
        """Lines with one reason stand under one sentence."""
        self._sheet.define(name, formula, Rule.SOLVE, () if prose == self._last else prose, label=label)
        self._last = prose

    def _step(self, path: Path, start: str, end: str, rate: Node, prose: Prose, label: str = "") -> None:
        """The temperature at one end of a path from that at the other, with `rate` flowing from `start` to `end`."""
        assert path.resistance is not None
        self._define(self._free[end], self.temperatures[start] - rate * path.resistance, prose, label)

    def _open_up(self, path: Path, rate: Node) -> None:
        """The temperatures at its ends are known."""
        rates = []
        if path.component:
            self.heat_rates[path.component.label] = rate
        elif path.is_series:
            prose = say(
                "From {} on, the temperature falls by the heat rate times each resistance in turn.", path.stops[0]
            )
            for member, start, end in zip(path.members, path.stops, path.stops[1:], strict=False):
                rates.append(rate if member.ends[0] == start else -rate)
                if end != path.stops[-1]:
                    self._step(member, start, end, rate, prose, end)
        elif rate == ZERO:
            rates = [ZERO] * len(path.members)
        else:
            prose = say("Between {} and {}, each branch has the same drop in temperature.", *path.ends)
            for member in path.members:
                formula = member.heat_rate(*(self.temperatures[end] for end in member.ends))
                rates.append(self._define_rate(member, formula, prose))
        for member, each in zip(path.members, rates, strict=True):
            self._open_up(member, each)

    def inflow(self, node: str) -> Node:
        """All that reaches a node, from outside and through its elements."""
        terms = [self._layout.nodes[node].heat]
        for each in self._layout.components:
            if node in each.element.between:
                terms.append(self.heat_rates[each.label] * (1 if each.element.between[1] == node else -1))
        return total(terms)

    def _through_shorts(self) -> None:
        """With no resistance there is no law, so the heat rate comes from the balance at one end."""
        shorts = [
            Path(each.element.between, (), each, ZERO, each.label) for each in self._layout.components if each.is_short
        ]
        while shorts:
            ends = paths_at(shorts).items()
            node, (path,) = next((node, met) for node, met in ends if len(met) == 1 and node not in self._layout.held)
            rate = self.inflow(node) * (1 if path.ends[0] == node else -1)
            if size(rate) > 1:
                rate = self._define_rate(
                    path, rate, say("The balance at {} gives the heat through {}.", node, path.subscript)
                )
            self.heat_rates[path.subscript] = rate
            shorts.remove(path)

"""A thermal network: its derivation from start to finish, and the model that answers questions about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from derive.errors import DeriveError
from derive.models.model import Branch, Circuit, Model, Reading, Terminal
from derive.models.network.checks import check_balances, check_physical
from derive.models.network.elements import Radiation
from derive.models.network.fins import FinArray
from derive.models.network.flows import Flows
from derive.models.network.layout import Layout
from derive.models.network.names import Names, query
from derive.models.network.reduction import Path, reduced
from derive.models.network.resistances import KINDS, describe, state_assumptions, write_groups, write_resistances
from derive.models.shares import comment_on_coefficient, comment_on_shares
from derive.notation.dimension import DIMENSIONLESS, POWER, TEMPERATURE
from derive.notation.tree import ZERO, Call, Name, Negative, Node
from derive.numeric.values import Values
from derive.problem.hints import listing
from derive.problem.model import Network, Notice, Question
from derive.steps.derivation import Derivation, sign_of
from derive.steps.step import Prose, say

_MOST_HIGHLIGHTS = 3


class NetworkModel(Model):
    def __init__(self, sheet: Derivation, network: Network, questions: Sequence[Question] | None) -> None:
        """`questions` may lend their names to what the derivation names."""
        self._sheet, self._names = sheet, Names(sheet, questions or ())
        self._components = {each.name: KINDS[each.type](each, sheet, self._names) for each in network.elements}
        self._layout = layout = Layout(network, list(self._components.values()))
        state_assumptions(sheet, layout.components)
        describe(sheet, layout)
        data = [*layout.held.values(), *layout.heat.values(), *(v for e in network.elements for v in e.values.values())]
        numeric = all(sheet.values.needs(each).isdisjoint(sheet.symbolic - sheet.unknowns) for each in data)
        reduction = reduced(write_resistances(layout), layout.held, layout.heated, numeric)
        self._whole = reduction.whole
        write_groups(sheet, self._names, reduction)
        self._flows = Flows(sheet, self._names, layout, reduction)
        self.profiles, self.fields = {}, {}
        films = [each.coefficient for each in layout.components if isinstance(each, Radiation) and each.coefficient]
        self.highlights = films if len(films) <= _MOST_HIGHLIGHTS else ()

    def circuit(self) -> Circuit:
        nodes, flows = self._layout.nodes, self._flows
        index, branches = {name: number for number, name in enumerate(nodes)}, []
        for label, each in self._components.items():
            if not each.is_open:
                first, second = each.element.between
                branches.append(Branch(label, (index[first], index[second]), each.resistance, flows.heat_rates[label]))
        terminals = (Terminal(name, flows.temperatures[name], node.heat) for name, node in nodes.items())
        return Circuit(tuple(terminals), tuple(branches))

    def report(self, suffix: str) -> Sequence[Question]:
        """The fins' efficiencies, each heat rate that differs from the others, and each temperature that is not set."""
        arrays = [label for label, each in self._components.items() if isinstance(each, FinArray) and not each.is_open]
        asked = [
            (function, stem, label, DIMENSIONLESS)
            for label in arrays
            for function, stem in (("efficiency", "eta_f"), ("overall_efficiency", "eta_o"))
        ]
        distinct: dict[Node, str] = {}
        for label, rate in self._flows.heat_rates.items():
            distinct.setdefault(rate.of if isinstance(rate, Negative) else rate, label)
        asked += [("heat_rate", "q", label, POWER) for label in distinct.values()]
        asked += [("T", "T", node, TEMPERATURE) for node in self._layout.nodes if node not in self._layout.held]
        questions: dict[str, Question] = {}
        for function, stem, label, dimension in asked:
            name, _ = self._quantity(query(function, label), self._sheet.values)
            if suffix or not isinstance(name, Name) or name.name not in self._sheet.sources or name.name in questions:
                name = self._names.new(stem, label + suffix, dimension, signed=True)
            else:
                self._names.lent.add(name)
            questions[name.name] = Question(name.name, name.name, query(function, label))
        return list(questions.values())

    def read(self, query: Call, values: Values) -> Reading:
        quantity, words = self._quantity(query, values)
        if isinstance(quantity, Name) and quantity not in self._names.lent and quantity.name in self._sheet.sources:
            source, meaning = self._sheet.sources[quantity.name], self._sheet.meanings.get(quantity.name)
            if isinstance(meaning, Node):
                return Reading(meaning, quantity, lambda: say("{} From {},", words, source))
        return Reading(quantity, None, lambda: words)

    def inspect(self, values: Values) -> None:
        check_physical(self._sheet, self._layout, self._flows, values)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        whole = self._whole
        if whole and whole.is_series and whole.resistance is not None:
            series = [(_label(member), member.resistance or ZERO) for member in whole.members]
            comment_on_shares(self._sheet, series, values, known)
            # U needs one area to be based on, which a wall has if the heat enters and leaves through the same.
            first, last = (
                member.component and member.component.area for member in (whole.members[0], whole.members[-1])
            )
            if first and first == last:
                comment_on_coefficient(self._sheet, whole.resistance, first, values, known)
        rooted = [
            node
            for node, each in self._flows.temperatures.items()
            if isinstance(each, Name) and each.name in self._sheet.implicit
        ]
        if not rooted:
            return ()
        where = listing(rooted) if len(rooted) < 5 else f"{len(rooted)} nodes"
        return [Notice("numeric", f"The energy balance at {where} was solved numerically.")]

    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        check_balances(self._sheet, self._layout, self._flows, values, known)

    def _quantity(self, query: Call, values: Values) -> tuple[Node, Prose]:
        """What a question asks for, and the words for it."""
        if not query.arguments:
            return self._resistance(values)
        (argument,) = query.arguments
        assert isinstance(argument, Name)
        label = argument.name
        if query.function == "T":
            return self._flows.temperatures[label], say("The temperature at {}.", label)
        component = self._components[label]
        if query.function == "heat_rate":
            words = say("The heat rate through {}, from {} to {}.", label, *component.element.between)
            return self._flows.heat_rates[label], words
        if query.function == "resistance":
            if component.resistance is None:
                cause = f"the resistance of {label} is infinite, because its {component.opened_by} is zero"
                raise DeriveError(cause, "Ask for it only where the element carries heat.")
            return component.resistance, say("The resistance of {}.", label)
        if not isinstance(component, FinArray):
            raise DeriveError(f"{label} has no fins, so it has no efficiency", 'Name an element with type = "fins".')
        if query.function == "efficiency":
            return component.efficiency, say("The efficiency of one fin of {}.", label)
        return component.overall_efficiency, say("The overall efficiency of {}.", label)

    def _resistance(self, values: Values) -> tuple[Node, Prose]:
        """Of the whole, between the one place where heat enters and the one temperature at which it leaves."""
        layout, flows = self._layout, self._flows
        if self._whole and self._whole.resistance is not None:
            return self._whole.resistance, say("The resistance from {} to {}.", *self._whole.ends)
        source, *sinks = dict.fromkeys([*layout.heated, *layout.held])
        levels = [flows.temperatures[sink] for sink in sinks]
        if len(layout.heated) > 1 or not levels or any(sign_of(each - levels[0], values) for each in levels[1:]):
            raise DeriveError(
                "this network has no one resistance, because heat does not simply pass between two temperatures",
                "Ask for resistance(element), or divide a difference of temperatures by a heat rate.",
            )
        rate = layout.heat[source] if layout.heated else -flows.inflow(source)
        words = say("The resistance from {} to {}: the whole drop over the whole heat rate.", source, sinks[0])
        return (flows.temperatures[source] - flows.temperatures[sinks[0]]) / rate, words


def _label(path: Path) -> str:
    labels = [each.label for each in path.components]
    return " with ".join(labels) if all(member.component for member in path.members) else f"the group with {labels[0]}"

"""The first half of the sheet: what is assumed, each element's resistance, and those of the groups that they make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from derive.models.network.elements import Component, Contact, Cylinder, Film, Radiation, Resistor, Sphere, Wall
from derive.models.network.fins import FinArray
from derive.models.network.layout import Layout
from derive.models.network.names import Names
from derive.models.network.reduction import Path, Reduction
from derive.notation.dimension import RESISTANCE
from derive.notation.tree import ONE, ZERO, Node, call, product, total
from derive.steps.derivation import Derivation
from derive.steps.step import Prose, Rule, listed, say

KINDS: Mapping[str, type[Component]] = {
    "wall": Wall,
    "cylinder": Cylinder,
    "sphere": Sphere,
    "convection": Film,
    "contact": Contact,
    "resistance": Resistor,
    "radiation": Radiation,
    "fins": FinArray,
}


def state_assumptions(sheet: Derivation, components: Sequence[Component]) -> None:
    sheet.section = "Assumptions"
    own = (each.assumption for each in components if each.assumption and not each.is_open)
    for assumption in dict.fromkeys(["steady state", "each node is at one temperature", *own]):
        sheet.remark(say(assumption), Rule.ASSUME)


def describe(sheet: Derivation, layout: Layout) -> None:
    """What joins what, since the rest of the sheet speaks of elements and nodes by name."""
    sheet.section = "Thermal circuit"
    joins = [say("{} ({} to {})", each.label, *each.element.between) for each in layout.components]
    held = [say("{} is held at {}", node, temperature) for node, temperature in layout.held.items()]
    heated = [
        say("{} is put in at {}", layout.nodes[node].heat, node)
        for node in layout.nodes
        if layout.nodes[node].heat != ZERO
    ]
    sheet.remark(
        say(
            "The element{} {}. Of the nodes, {}.",
            "s are" if len(joins) > 1 else " is",
            listed(joins),
            listed(held + heated),
        )
    )
    for each in layout.components:
        if each.is_open:
            sheet.remark(say("With its {} at zero, {} carries no heat, and is left out.", each.opened_by, each.label))
        elif each.is_short:
            sheet.remark(
                say("There is no resistance in {}, so {} and {} are one node.", each.label, *each.element.between)
            )


def write_resistances(layout: Layout) -> list[Path]:
    """Kind by kind. Returns a path for each element that heat can cross."""
    active = [each for each in layout.components if not each.is_open and not each.is_short]
    arrays = [each for each in active if isinstance(each, FinArray)]
    for index, array in enumerate(arrays):
        array.like = next((each for each in arrays[:index] if each.element.tip == array.element.tip), None)
    for kind in KINDS.values():
        alike = [each for each in active if type(each) is kind]
        for index, each in enumerate(alike):
            each.subscript = each.label * (len(alike) > 1)
            if isinstance(each, Radiation):
                each.name_area()
                first, second = layout.ends(each)
                if first not in layout.held or second not in layout.held:
                    continue
                each.between = layout.held[first], layout.held[second]
            each.write(() if index else say(kind.heading))
    return [
        Path(layout.ends(each), (), each, each.resistance, each.label)
        for each in active
        if len(set(layout.ends(each))) > 1
    ]


def write_groups(sheet: Derivation, names: Names, reduction: Reduction) -> None:
    sheet.section, whole = "Series and parallel", reduction.whole
    for series, stem in ((True, "ser"), (False, "par")):
        alike = [group for group in reduction.groups if group.is_series == series and group is not whole]
        for number, group in enumerate(alike, 1):
            group.subscript = f"{stem}{number}" if len(alike) > 1 else stem
    for group in reduction.groups:
        parts = [member.resistance for member in group.members if member.resistance is not None]
        name = names.new("R", group.subscript or "tot", RESISTANCE, [call("resistance")] * (group is whole))
        members = listed([words_for(member) for member in group.members])
        if group.is_series:
            prose = say("From {} to {}, {} carry the same heat in series, so they add.", *group.ends, members)
            sheet.define(name, total(parts), Rule.RESISTANCE, prose)
        else:
            prose = say("Between {} and {}, {} are in parallel, so their reciprocals add.", *group.ends, members)
            inverse: Node = total(ONE / part for part in parts) ** -1
            forms = [inverse, product(parts) / total(parts)] if len(parts) == 2 else [inverse]
            sheet.define(name, forms[-1], Rule.RESISTANCE, prose, *forms[:-1])
        group.resistance = name


def words_for(path: Path) -> Prose:
    """An element goes by its name, and a group by its resistance."""
    return say("{}", path.component.label if path.component else path.resistance or "")

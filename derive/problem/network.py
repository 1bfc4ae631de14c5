"""`[[node]]` and `[[element]]`: a thermal circuit, and whether it hangs together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from derive.errors import DeriveError
from derive.notation.dimension import AREA, DIMENSIONLESS, LENGTH, POWER, RESISTANCE, TEMPERATURE
from derive.notation.tree import ZERO, Node
from derive.problem.conditions import Contact, Convection, Radiation
from derive.problem.hints import listing, nearest
from derive.problem.labels import alias, check_label, read_labels
from derive.problem.layers import THICKNESS, K
from derive.problem.model import Element, Junction, Network
from derive.problem.naming import Namer, subscripted
from derive.problem.slots import Slot
from derive.problem.tables import Table
from derive.problem.values import Value, ValueReader

_AREA = Slot("an area", AREA, "A", "positive", optional=True)
_LENGTH = Slot("a length", LENGTH, "L", "positive")
_RADII = {"from": Slot("a radius", LENGTH, "r_i", "positive"), "to": Slot("a radius", LENGTH, "r_o", "positive")}

ELEMENTS: Mapping[str, Mapping[str, Slot]] = {
    "wall": {"thickness": THICKNESS, "k": K, "area": _AREA},
    "cylinder": {**_RADII, "k": K, "length": _LENGTH},
    "sphere": {**_RADII, "k": K},
    "convection": {"h": Convection.slots["h"], "area": _AREA},
    "radiation": {"emissivity": Radiation.slots["emissivity"], "area": _AREA},
    "contact": {"value": Contact.slots["value"], "area": _AREA},
    "resistance": {"value": Slot("a thermal resistance", RESISTANCE, "R", "not negative")},
    "fins": {
        "count": Slot("a number of fins", DIMENSIONLESS, "N", "positive"),
        "length": _LENGTH,
        "cross_section": Slot("a cross-section", AREA, "A_c", "positive"),
        "perimeter": Slot("a perimeter", LENGTH, "P", "positive"),
        "k": K,
        "h": Convection.slots["h"],
        "base_area": Slot("an area", AREA, "A_base", "positive"),
    },
}
TIPS = ("insulated", "convection", "corrected")
_NODE_SLOTS = {"T": Slot("a temperature", TEMPERATURE, "T", "temperature"), "heat": Slot("a heat rate", POWER, "Q")}
_VALUE_KEYS = tuple(dict.fromkeys(key for slots in ELEMENTS.values() for key in slots))


@dataclass(frozen=True, slots=True)
class WrittenNetwork:
    """The nodes and elements without their values, and each one's values as they were written."""

    nodes: Sequence[tuple[Junction, Mapping[str, Value]]]
    elements: Sequence[tuple[Element, Mapping[str, Value]]]


def read_network(top: Table, reader: ValueReader, valued: Collection[str]) -> WrittenNetwork:
    """`valued` holds the names that are given or solved for."""
    tables = [table.with_keys(("name", *_NODE_SLOTS)) for table in top.tables("node")]
    nodes: dict[str, tuple[Junction, Mapping[str, Value]]] = {}
    for name, table in zip(read_labels(tables, "node"), tables, strict=True):
        table.need("name", "Add the name that the elements know it by.")
        if "T" in table:
            table.forbid(["heat"], "a node whose T is set", "Keep one. To find a heat input, ask for a heat_rate.")
        values = {key: reader.value(table, key, slot) for key, slot in _NODE_SLOTS.items() if key in table}
        nodes[alias(name)] = Junction(name, origin=table.origin("name")), values
    tables = [table.with_keys(("name", "between", "type", *_VALUE_KEYS, "tip")) for table in top.tables("element")]
    if not tables:
        raise top.refusal("geometry", "a network needs an [[element]]", "Add one, with its name, between and type.")
    area_implied = "A" in valued or not any("area" in table for table in tables)
    elements = []
    for name, table in zip(read_labels(tables, "element"), tables, strict=True):
        first, second = (
            nodes.setdefault(alias(end), (Junction(end, origin=table.origin("between")), {}))[0].name
            for end in _ends(table)
        )
        table.need("type", f'Add type = "…": {listing(ELEMENTS, "or")}.')
        kind = table.choice("type", ELEMENTS)
        keys = [*ELEMENTS[kind], *["tip"] * (kind == "fins")]
        table.forbid(
            (key for key in (*_VALUE_KEYS, "tip") if key not in keys), f'type = "{kind}"', f"It takes {listing(keys)}."
        )
        if "area" in keys and not area_implied:
            table.need("area", "Other elements have their own area, so this one needs its own too.")
        tip = table.choice("tip", TIPS) if "tip" in table else TIPS[0]
        elements.append(
            (Element(name, kind, (first, second), {}, tip, table.origin()), reader.values(table, ELEMENTS[kind]))
        )
    network = WrittenNetwork(list(nodes.values()), elements)
    _check_connections(network)
    return network


def _ends(table: Table) -> list[str]:
    fix = 'Write between = ["a", "b"], with the names of two nodes.'
    table.need("between", fix)
    ends = table.entries["between"]
    if not isinstance(ends, list) or len(ends) != 2 or not all(type(end) in (str, int) for end in ends):
        raise table.refusal("between", "an element lies between two nodes", fix)
    labels = [check_label(str(end), table, "between") for end in ends]
    if alias(labels[0]) == alias(labels[1]):
        raise table.refusal("between", f"this element joins {labels[0]} to itself", fix)
    return labels


def _check_connections(network: WrittenNetwork) -> None:
    links = [element.between for element, _ in network.elements]
    degree = Counter(end for link in links for end in link)
    anchored = {node.name for node, values in network.nodes if "T" in values}
    anchor = "Give a [[node]] a T: heat inputs alone fix only differences of temperature."
    if not anchored:
        raise DeriveError("no node of the network has a set temperature", anchor, network.nodes[0][0].origin)
    while joined := {end for link in links if anchored.intersection(link) for end in link} - anchored:
        anchored |= joined
    names = [node.name for node, _ in network.nodes]
    for node, values in network.nodes:
        declared = node.origin.key.startswith("[[node]]")
        # A loose end with no entry is most likely a misspelt name.
        if not degree[node.name] or (degree[node.name] == 1 and not values and not declared):
            close = nearest(node.name, (name for name in names if name != node.name))
            fix = "Join it up, or give it a [[node]] with a temperature T."
            if declared:
                fix = "Name it in the `between` of an element."
            cause = f"the node {node.name} is connected to nothing{'' if declared else ' beyond this element'}"
            raise DeriveError(cause, f"Is it the same node as {close}? {fix}" if close else fix, node.origin)
    if adrift := [node for node, _ in network.nodes if node.name not in anchored]:
        cause = f"{listing(node.name for node in adrift)} are not connected to any node with a set temperature"
        raise DeriveError(cause, anchor, adrift[0].origin)


def name_network(written: WrittenNetwork, namer: Namer) -> Network:
    namer.reserve_temperatures(node.name for node, values in written.nodes if "T" not in values)
    nodes = []
    for node, values in written.nodes:
        named = {key: namer.place(value, _symbols(value, node.name)) for key, value in values.items()}
        nodes.append(replace(node, temperature=named.get("T"), heat=named.get("heat", ZERO)))
    roles: dict[str, list[tuple[Element, str, Value]]] = {}
    for element, values in written.elements:
        for key, value in values.items():
            roles.setdefault(value.slot.symbol, []).append((element, key, value))
    placed: dict[tuple[str, str], Node] = {}
    for symbol, holders in roles.items():
        choices = [(value, _symbols(value, element.name)) for element, _, value in holders]
        for (element, key, _), name in zip(holders, namer.place_all(choices, share=symbol == "A"), strict=True):
            placed[element.name, key] = name
    elements = (
        replace(element, values={key: placed[element.name, key] for key in values})
        for element, values in written.elements
    )
    return Network(tuple(nodes), tuple(elements))


def _symbols(value: Value, label: str) -> list[str]:
    return [subscripted(value.slot.symbol, label)]

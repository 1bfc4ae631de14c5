"""`[[layer]]` and the sizes of a body: first as they were written, then in names."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from derive.errors import DeriveError, Origin
from derive.notation.dimension import (
    AREA,
    CONDUCTIVITY,
    DENSITY,
    DIFFUSIVITY,
    LENGTH,
    SOURCE,
    SPECIFIC_HEAT,
    TEMPERATURE,
    VOLUME,
)
from derive.notation.tree import INFINITY, ZERO, Name, Node
from derive.problem.model import Layer
from derive.problem.naming import Namer, subscripted
from derive.problem.setting import Setting
from derive.problem.slots import Slot
from derive.problem.tables import SIZE_KEYS, Table
from derive.problem.values import Value, ValueReader, is_infinite, is_zero

LAYER_KEYS = ("name", "from", "to", "thickness", "k", "source", "initial", "rho", "c", "alpha")
K = Slot("a conductivity", CONDUCTIVITY, "k", "positive", optional=True)
THICKNESS = Slot("a thickness", LENGTH, "L", "positive", endless=True)
POSITION = Slot("a position", LENGTH, "x", endless=True)
RADIUS = Slot("a radius", LENGTH, "r", "not negative", endless=True)
PROPERTIES = {
    "k": K,
    "source": Slot("a heat source", SOURCE, "q_dot"),
    "initial": Slot("an initial temperature", TEMPERATURE, "T_i", "temperature"),
    "rho": Slot("a density", DENSITY, "rho", "positive", optional=True),
    "c": Slot("a specific heat", SPECIFIC_HEAT, "c", "positive", optional=True),
    "alpha": Slot("a diffusivity", DIFFUSIVITY, "alpha", "positive", optional=True),
}
SIZES: Mapping[str, Mapping[str, Slot]] = {
    "wall": {"area": Slot("an area", AREA, "A", "positive")},
    "cylinder": {"length": Slot("a length", LENGTH, "L", "positive")},
    "fin": {
        "area": Slot("a cross-section", AREA, "A_c", "positive", optional=True),
        "perimeter": Slot("a perimeter", LENGTH, "P", "positive", optional=True),
    },
    "annular fin": {"thickness": Slot("a thickness", LENGTH, "t", "positive", optional=True)},
    "body": {
        "volume": Slot("a volume", VOLUME, "V", "positive", optional=True),
        "area": Slot("a surface area", AREA, "A_s", "positive", optional=True),
    },
}
"""An absent size stands for its symbol, except that a wall is then per unit area and a cylinder per unit length."""


@dataclass(frozen=True, slots=True)
class WrittenLayer:
    name: str
    values: Mapping[str, Value]
    origin: Origin
    defaults: tuple[str, ...]


def read_sizes(top: Table, setting: Setting, reader: ValueReader) -> dict[str, Value]:
    slots = dict(SIZES.get(setting.geometry or "", {}))
    takes = f"It takes {' and '.join(slots)}." if slots else "Delete it, or make it a given."
    fix = takes + (" A layer's own size goes in its [[layer]]." if setting.has_layers else "")
    top.forbid((key for key in SIZE_KEYS if key not in slots), setting.words, fix)
    if setting.transient and "thickness" in slots:
        slots["thickness"] = replace(slots["thickness"], symbol="delta")
    return {key: reader.value(top, key, slot) for key, slot in slots.items() if key in top or slot.optional}


def layer_tables(top: Table) -> list[Table]:
    return [table.with_keys(LAYER_KEYS) for table in top.tables("layer")]


def read_layers(top: Table, setting: Setting, reader: ValueReader, valued: Collection[str]) -> list[WrittenLayer]:
    """`valued` holds the names that are given or solved for."""
    tables = layer_tables(top)
    if not tables:
        raise top.refusal("geometry", f"{setting.words} needs a [[layer]]", "Add one, with its size and properties.")
    if setting.geometry == "body" and len(tables) > 1:
        raise tables[1].refusal("", "a lumped body has one [[layer]]", "Use its mean density and specific heat.")
    layers = []
    for label, table in zip(reader.layers.names, tables, strict=True):
        slots = _extent_slots(table, setting, first=table is tables[0]) | _property_slots(table, setting, valued)
        values = {key: reader.value(table, key, slot) for key, slot in slots.items()}
        layers.append(WrittenLayer(label, values, table.origin(), tuple(key for key in slots if key not in table)))
    return layers


def _extent_slots(table: Table, setting: Setting, first: bool) -> dict[str, Slot]:
    if setting.geometry == "body":
        table.forbid(("from", "to", "thickness"), "a body", "Its size is the top-level volume and area.")
        return {}
    if not first:
        table.forbid(["from"], "any layer but the first", "Delete it: a layer starts where the one before it ends.")
    if "to" in table:
        table.forbid(["thickness"], "a layer that has `to`", "Keep one of the two.")
    elif "thickness" not in table:
        raise table.refusal("", "this layer has no end", 'Add to = "…" or thickness = "…".')
    position = RADIUS if setting.radial else POSITION
    return {key: slot for key, slot in (("from", position), ("to", position), ("thickness", THICKNESS)) if key in table}


def _property_slots(table: Table, setting: Setting, valued: Collection[str]) -> dict[str, Slot]:
    keys = ["k", *(key for key in ("source", "initial") if key in table)]
    start = 'Add initial = "…", the temperature at t = 0'
    if not setting.transient:
        table.forbid(("rho", "c", "alpha"), "a steady problem", f"{start}, to make it transient; or delete it.")
        return {key: PROPERTIES[key] for key in keys}
    if not setting.periodic:
        table.need("initial", f"{start}: every layer of a transient problem needs it.")
    if "alpha" in table:
        table.forbid(("rho", "c"), "a layer that has alpha", "Give rho and c, or alpha: k = alpha*rho*c ties them.")
    capacity_known = "rho" in table or "c" in table or ("rho" in valued and "c" in valued)
    keys += ["alpha"] if "alpha" in table or ("alpha" in valued and not capacity_known) else ["rho", "c"]
    return {key: PROPERTIES[key] for key in keys}


def name_layers(
    written: Sequence[WrittenLayer], setting: Setting, namer: Namer, limits: Mapping[str, Node]
) -> tuple[Layer, ...]:
    """`limits` holds the givens that are 0 or infinite throughout, which as positions change the kind of problem."""
    positions = _positions(written, setting, namer, limits)
    coordinate = [] if setting.geometry == "body" else [setting.coordinate]
    may_use = {"k": [*coordinate, "T"], "source": [*coordinate, "T", "t"], "initial": coordinate}
    properties: list[dict[str, Node]] = [{} for _ in written]
    for key, slot in PROPERTIES.items():
        holders = [index for index, layer in enumerate(written) if key in layer.values]
        values = [(written[index].values[key], [subscripted(slot.symbol, written[index].name)]) for index in holders]
        nodes = namer.place_all(values, may_use.get(key, ()), share=key == "initial")
        for index, node in zip(holders, nodes, strict=True):
            properties[index][key] = node
    return tuple(
        Layer(
            layer.name,
            positions[index],
            positions[index + 1],
            origin=layer.origin,
            defaults=layer.defaults,
            **properties[index],
        )
        for index, layer in enumerate(written)
    )


def _positions(
    written: Sequence[WrittenLayer], setting: Setting, namer: Namer, limits: Mapping[str, Node]
) -> list[Node]:
    if setting.geometry == "body":
        return [ZERO, ZERO]

    def limit(value: Value) -> Node:
        return limits.get(value.node.name, value.node) if isinstance(value.node, Name) else value.node

    def position(value: Value, symbols: Sequence[str]) -> Node:
        node = namer.place(value, symbols)
        if is_zero(limit(value)) or is_infinite(limit(value)):
            return ZERO if is_zero(limit(value)) else limit(value)
        if setting.radial and not isinstance(node, Name):
            return namer.define(replace(value, node=node, slot=RADIUS), symbols)
        return node

    letter, single = setting.coordinate, len(written) == 1
    start = written[0].values.get("from")
    positions = [position(start, [f"{letter}1", f"{letter}_i"]) if start else ZERO]
    namer.inlined["inner"] = positions[0]
    for number, layer in enumerate(written, 1 if positions[0] == ZERO else 2):
        inner, end = positions[-1], layer.values.get("to") or layer.values["thickness"]
        symbols = [f"{letter}{number}", "r_o" if single and setting.radial else subscripted(letter, layer.name)]
        if single and inner == ZERO:
            symbols = ["r_o", "R", "r1"] if setting.radial else ["L", "L1"]
        namer.inlined[f"{layer.name}.inner"] = inner
        if "to" in layer.values or limit(end) == INFINITY or (setting.radial and inner == ZERO):
            outer = position(end, symbols)
        elif is_infinite(inner):
            raise DeriveError(
                "a thickness cannot be measured from infinity", "Say where it ends with `to`.", end.origin
            )
        else:
            symbol = "t" if setting.radial and not setting.transient else "L"
            several = sum("thickness" in other.values for other in written) > 1 or not (single or setting.radial)
            outer = inner + namer.place(end, [symbol] * (not several) + [subscripted(symbol, layer.name)])
            if setting.radial:
                outer = namer.define(Value(outer, RADIUS, end.origin), symbols)
        if inner == INFINITY or outer in (inner, -INFINITY):
            raise DeriveError(
                "this layer does not end beyond where it starts", "List layers from the inside out.", end.origin
            )
        namer.inlined[f"{layer.name}.outer"] = outer
        positions.append(outer)
    namer.inlined["outer"] = positions[-1]
    if start and setting.radial and is_infinite(positions[0]):
        raise DeriveError("a radius cannot start at infinity", "Start from 0 or from a finite radius.", start.origin)
    return positions

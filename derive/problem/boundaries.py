"""`[[boundary]]`: what each says, which surface it is at, and the names of its values."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from derive.errors import DeriveError, Origin
from derive.notation.dimension import AREA
from derive.notation.functions import mp
from derive.notation.printing import to_plain
from derive.notation.tree import ZERO, Node, Number, names_in
from derive.problem.conditions import CONDITIONS, Condition, Contact, Convection, Temperature
from derive.problem.givens import Samples
from derive.problem.hints import listing, nearest
from derive.problem.layers import POSITION
from derive.problem.model import Body
from derive.problem.naming import Namer, subscripted
from derive.problem.scanning import fold
from derive.problem.setting import Setting
from derive.problem.signatures import FINS
from derive.problem.slots import Slot
from derive.problem.tables import Table
from derive.problem.values import Value, ValueReader, is_infinite, is_zero, located

SIDE = -1
"""Stands for the index of a surface: a fin's lateral surface, or the whole surface of a `body`."""

_OWN_AREA = Slot("an area", AREA, "A", "positive")
_KEYS = ("at", "type", *dict.fromkeys(key for kind in CONDITIONS.values() for key in kind.slots), "area")
_SAME_POSITION = 1e-9


@dataclass(frozen=True, slots=True)
class WrittenBoundary:
    kind: type[Condition]
    values: Mapping[str, Value]
    origin: Origin
    at: Value | int
    """A position, or the index of a surface."""
    layer: int | None = None
    """The layer that `lead.outer` names."""


def read_boundaries(top: Table, setting: Setting, reader: ValueReader) -> list[WrittenBoundary]:
    boundaries = []
    for table in top.tables("boundary"):
        table = table.with_keys(_KEYS)
        table.need("type", f'Add type = "…": {listing(CONDITIONS, "or")}.')
        kind = CONDITIONS[table.choice("type", CONDITIONS)]
        takes = f"It takes {listing(kind.slots)}." if kind.slots else "It takes no values."
        table.forbid((key for key in _KEYS[2:-1] if key not in kind.slots), f'type = "{kind.type}"', takes)
        values = reader.values(table, kind.slots)
        if not setting.lumped:
            table.forbid(["area"], "a boundary unless the problem is lumped", "A top-level area goes above the tables.")
        elif "area" in table:
            values["area"] = reader.value(table, "area", _OWN_AREA)
        with located(table.origin("at")):
            boundaries.append(WrittenBoundary(kind, values, table.origin("type"), *_at(table, setting, reader)))
    return boundaries


def _at(table: Table, setting: Setting, reader: ValueReader) -> tuple[Value | int, int | None]:
    raw = table.entries.get("at")
    word = fold(raw) if isinstance(raw, str) else ""
    if setting.geometry == "body":
        if raw is not None and word not in ("outer", "side"):
            raise DeriveError("a body has one surface, and no positions", "Delete `at`.")
        return SIDE, None
    table.need("at", 'Add at = "inner", at = "outer", or the position of a surface.')
    if word == "side":
        if setting.geometry not in FINS:
            raise DeriveError(f"{setting.words} has no side", 'Use inner or outer, or geometry = "fin".')
        return SIDE, None
    if word in ("inner", "outer"):
        return (0 if word == "inner" else len(reader.layers.names)), None
    if isinstance(raw, str):
        raw = reader.layers.aliased(raw.strip())
        if re.fullmatch(r"\w+\.[^\W\d]\w+", raw):
            index, face = reader.layers.face(raw)
            return index + (face == "outer"), index
        raw = re.sub(rf"^{setting.coordinate}\s*=", "", raw)
    return Value(reader.node(raw, table.origin("at")), POSITION, table.origin("at")), None


def surface_of(boundary: WrittenBoundary, body: Body, namer: Namer, samples: Sequence[Samples]) -> int:
    """The index of its surface. `samples` are the sets of values under which two positions may prove to be one."""
    if isinstance(boundary.at, int):
        return boundary.at
    node = namer.expanded(boundary.at)
    namer.values.append(replace(boundary.at, node=node))
    node = ZERO if is_zero(node) else node
    if node in body.positions:
        return body.positions.index(node)
    if isinstance(node, Number) and node != ZERO:
        raise DeriveError(f"{to_plain(node)} needs a unit", f'Write "{to_plain(node)} m", say.', boundary.at.origin)
    for values in samples:
        here = values.of(node)
        for index, position in enumerate(body.positions):
            there = values.of(position)
            if here == there or (mp.isfinite(there) and abs(here - there) <= _SAME_POSITION * abs(there)):
                return index
    words = ["inner", "outer", *(["side"] if body.geometry in FINS else [])]
    surfaces = listing(map(to_plain, body.positions))
    fix = f"The surfaces are at {surfaces}. You can also write {listing(words, 'or')}, or LAYER.outer for an interface."
    if close := nearest(to_plain(node), [*words, *names_in(*body.positions)]):
        fix = f"Did you mean {close}? {fix}"
    raise DeriveError(f"{to_plain(node)} is neither an end of the body nor an interface", fix, boundary.at.origin)


def name_boundaries(
    written: Sequence[WrittenBoundary], surfaces: Sequence[int], body: Body, setting: Setting, namer: Namer
) -> Body:
    """The body with its conditions. `surfaces` holds the surface of each boundary."""
    named: list[dict[str, Node]] = [{} for _ in written]
    for kind, key in dict.fromkeys((boundary.kind, key) for boundary in written for key in boundary.values):
        holders = [index for index, boundary in enumerate(written) if boundary.kind is kind and key in boundary.values]
        values = []
        for number, index in enumerate(holders, 1):
            value, surface = written[index].values[key], surfaces[index]
            if kind is Temperature:
                values.append(_set_temperature(value, surface, body))
            else:
                values.append((value, _symbols(value.slot.symbol, number, surface, body)))
        may_use = ["t"] * (key in ("value", "T_inf", "T_sur", "h") and kind is not Contact)
        may_use += ["T"] * (setting.lumped and kind is Convection and key == "h")
        for index, node in zip(holders, namer.place_all(values, may_use, share=True), strict=True):
            named[index][key] = node
    jumps = {surface for surface, boundary in zip(surfaces, written, strict=True) if boundary.kind is Contact}
    conditions: dict[int, list[Condition]] = {surface: [] for surface in range(SIDE, len(body.positions))}
    for boundary, surface, nodes in zip(written, surfaces, named, strict=True):
        area = nodes.pop("area", None)
        layer = boundary.layer if surface in jumps and boundary.kind is not Contact else None
        conditions[surface].append(boundary.kind(nodes, area, boundary.origin, layer))
    side = tuple(conditions.pop(SIDE))
    return replace(body, surfaces=tuple(map(tuple, conditions.values())), side=side)


def _symbols(symbol: str, number: int, surface: int, body: Body) -> list[str]:
    numbered = [f"{symbol}{number}"]
    if body.geometry in FINS:
        return [symbol if surface == SIDE else subscripted(symbol, "tip" if surface else "b"), *numbered]
    if symbol == "h" and body.coordinate == "r" and surface in (0, len(body.layers)):
        return ["h_o" if surface else "h_i", *numbered]
    return numbered


def _set_temperature(value: Value, surface: int, body: Body) -> tuple[Value, list[str]]:
    """Set temperatures are numbered as their surfaces are: T2 is at r2, unless T2 is the profile in layer 2."""
    number = surface + (body.coordinate == "x" or body.positions[0] != ZERO)
    numbered_layers = len(body.layers) > 1 and any(layer.name.isdigit() for layer in body.layers)
    symbols = [f"T{number}"] * (not numbered_layers) + [f"T_s{number}"]
    if is_infinite(body.positions[surface]):
        symbols = ["T_inf", "T_far", *symbols]
    elif body.geometry in FINS and surface in (0, len(body.layers)):
        symbols = ["T_L" if surface else "T_b", *symbols]
    elif not any(map(is_infinite, body.positions)):
        return value, symbols
    else:
        symbols = ["T_s", *symbols]
    return replace(value, slot=replace(value.slot, symbol=symbols[0])), symbols

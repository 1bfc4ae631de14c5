"""Naming the compound constants of a body, as a lecturer does first: A = πD²/4, or q̇ = I²R/V."""

from __future__ import annotations

from dataclasses import replace

from derive.algebra.symbols import Role
from derive.notation.dimension import AREA, CONDUCTIVITY, LENGTH, SOURCE, VOLUME, Dimension
from derive.notation.tree import Name, Node, names_in, size
from derive.problem.conditions import Condition
from derive.problem.model import Body
from derive.problem.naming import subscripted
from derive.steps.derivation import Derivation
from derive.steps.step import Rule, say

_SHORT = 2
_SIZES = {"area": ("A", AREA), "perimeter": ("P", LENGTH), "volume": ("V", VOLUME)}


def abbreviated(sheet: Derivation, body: Body, heat_rate: Dimension) -> Body:
    """`heat_rate` is the dimension of one, in this body. The steps that define the names are written."""
    varying = {body.coordinate, "T", *(["t"] if any(layer.initial for layer in body.layers) else [])}
    names: dict[Node, Name] = {}

    def named(node: Node, dimension: Dimension, *wishes: str, short: int = _SHORT, point: bool = False) -> Node:
        if size(node) <= short or not varying.isdisjoint(names_in(node)):
            return node
        if node not in names:
            positive = (sheet.values.real(node) or 0) > 0
            names[node] = sheet.name(
                *wishes, dimension=dimension, role=Role.TEMPERATURE if point else None, positive=positive
            )
            sheet.section = "Notation"
            sheet.define(names[node], node, Rule.DEFINE, say("For short, write"))
        return names[node]

    def condition(old: Condition) -> Condition:
        values = {}
        for key, slot in old.slots.items():
            dimension = heat_rate if slot.extensive else slot.dimension
            values[key] = named(old.values[key], dimension, slot.symbol, point=slot.range == "temperature")
        return replace(old, values=values)

    sizes = dict(body.sizes)
    if all(varying.isdisjoint(names_in(node)) for node in sizes.values()):
        for key in (key for key in _SIZES if key in sizes):
            symbol, dimension = _SIZES[key]
            if key == "area" and body.geometry != "wall":
                symbol = "A_s" if body.geometry == "body" else "A_c"
            sizes[key] = named(sizes[key], dimension, symbol, short=1)
    layers = []
    for layer in body.layers:
        source, k = (subscripted(stem, layer.name) if len(body.layers) > 1 else stem for stem in ("q_dot", "k"))
        layers.append(
            replace(layer, source=named(layer.source, SOURCE, source), k=named(layer.k, CONDUCTIVITY, k, "k_eff"))
        )
    surfaces = tuple(tuple(map(condition, surface)) for surface in body.surfaces)
    return replace(body, layers=tuple(layers), surfaces=surfaces, side=tuple(map(condition, body.side)), sizes=sizes)

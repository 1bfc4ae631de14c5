"""A layer's k, ρc and α, from whichever of them the problem file has."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from derive.errors import DeriveError
from derive.notation.dimension import DIFFUSIVITY
from derive.notation.tree import Name, Node, names_in, product
from derive.problem.hints import listing
from derive.problem.layers import PROPERTIES
from derive.problem.model import Body, Layer
from derive.steps.derivation import Derivation
from derive.steps.step import Rule, Step, say


@dataclass(frozen=True)
class Material:
    k: Node
    capacity: Node
    """ρc, or k/α where the file has only the diffusivity."""
    alpha: Node
    step: Step | None = None
    """The one that defines α, unless the file gives it."""


def capacity_of(layer: Layer) -> Node:
    if layer.alpha is not None:
        return layer.k / layer.alpha
    return product(node for node in (layer.rho, layer.c) if node)


def material_of(sheet: Derivation, layer: Layer, symbol: str = "alpha", label: str = "") -> Material:
    """Where α is not given, it is defined in the current section, under `symbol` if that is free."""
    capacity = capacity_of(layer)
    if layer.alpha is not None:
        return Material(layer.k, capacity, layer.alpha)
    alpha = sheet.name(symbol, f"{symbol}_th", dimension=DIFFUSIVITY, positive=True)
    step = sheet.define(alpha, layer.k / capacity, Rule.DEFINE, say("The thermal diffusivity is"), label=label)
    return Material(layer.k, capacity, alpha, step)


def require_properties(body: Body, answer: str, wanting: Collection[str]) -> None:
    """Refuse an answer that would have a number but for properties which the file never mentions.

    `wanting` are the names with no value on which it depends. One that was written as a symbol is meant to stay one.
    """
    left_out = {
        node.name: (key, layer)
        for layer in body.layers
        for key in layer.defaults
        if isinstance(node := getattr(layer, key), Name)
    }
    if not wanting or not left_out.keys() >= set(wanting):
        return
    missing = [left_out[name] for name in left_out if name in wanting]
    keys, layer = [key for key, _ in missing], missing[0][1]
    what = listing(f"{key} ({PROPERTIES[key].meaning})" for key in keys)
    instead = ", or alpha in place of rho and c" * ({"rho", "c"} <= set(keys))
    raise DeriveError(
        f"{answer} needs {what}, which {'is' if len(keys) == 1 else 'are'} missing",
        f'Give {listing(keys)} in the [[layer]] or in [given]{instead}. For a formula, write {keys[0]} = "{keys[0]}".',
        layer.origin,
    )


def has_uniform_properties(body: Body) -> bool:
    return {body.coordinate, "T"}.isdisjoint(names_in(*(layer.k for layer in body.layers)))

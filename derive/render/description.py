"""The body and its conditions in words, for a question whose problem has no statement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from derive.notation.tree import INFINITY, ZERO, Equation, Name, Node, names_in
from derive.problem.conditions import Condition
from derive.problem.model import Body, Element, Layer, Network, Problem
from derive.render.document import Block, Items, Paragraph
from derive.steps.step import Prose, listed, say

_BODIES = {"wall": "a plane wall", "cylinder": "a long cylinder", "annular fin": "an annular fin"}
_CONDITIONS = {
    "finite": "a finite temperature",
    "symmetry": "symmetry",
    "insulated": "no heat flow",
    "temperature": "the temperature is held at {}",
    "flux": "a heat flux {} enters",
    "heat_rate": "heat enters at the rate {}",
    "convection": "convection, with coefficient {}, to a fluid at {}",
    "radiation": "radiation, with emissivity {}, to large surroundings at {}",
    "contact": "a contact resistance {}",
    "periodic": "the temperature follows a cosine of mean {}, amplitude {} and period {}",
}
_KEYS = {"k": "conductivity", "rho": "density", "c": "specific heat", "alpha": "diffusivity", "h": "coefficient"}
_KEYS |= {"from": "inner radius", "to": "outer radius", "cross_section": "cross-section", "base_area": "base area"}
_ELEMENTS = {"wall": "a plane wall", "cylinder": "a cylindrical shell", "sphere": "a spherical shell"}
_ELEMENTS |= {"contact": "a contact resistance", "resistance": "a resistance", "fins": "an array of fins"}
_TIPS = {"insulated": "insulated tips", "convection": "convection at the tips", "corrected": "a corrected length"}


def describe(problem: Problem) -> list[Block]:
    match problem.system:
        case Body() as body:
            return [Paragraph(_opening(body, problem)), Items(tuple(_parts(body, problem)))]
        case Network(nodes, elements):
            held = [say("“{}” is held at {}.", each.name, each.temperature) for each in nodes if each.temperature]
            heated = [
                say("“{}” receives heat at the rate {}.", each.name, each.heat) for each in nodes if each.heat != ZERO
            ]
            opening = Paragraph(("Heat flows steadily through a network of thermal resistances.",))
            return [opening, Items((*map(_element, elements), *held, *heated))]
    return []


def _opening(body: Body, problem: Problem) -> Prose:
    kind = "transient" if problem.transient else "steady"
    names = {"area": {"fin": "cross-section", "body": "surface area"}.get(body.geometry, "area")}
    sizes = [say("{} {}", names.get(key, key), size) for key, size in body.sizes.items()]
    shape = _BODIES.get(body.geometry, f"a {body.geometry}")
    lumped = " Its temperature may be taken as uniform." * (problem.method == "lumped")
    return say("Consider {} conduction in {}{}.{}", kind, shape, say(" of {}", listed(sizes)) if sizes else (), lumped)


def _parts(body: Body, problem: Problem) -> Iterator[Prose]:
    yield from (_layer(layer, body, problem) for layer in body.layers)
    for position, conditions in zip(body.positions, body.surfaces, strict=True):
        if conditions:
            is_far = position in (INFINITY, -INFINITY)
            place = say("As {} → {}", Name(body.coordinate), position) if is_far else say("At {}", _at(body, position))
            yield say("{}: {}.", place, _conditions(conditions))
    if body.side:
        yield say("{}: {}.", "At its surface" if body.geometry == "body" else "Along the side", _conditions(body.side))


def _at(body: Body, position: Node) -> Equation:
    return Equation((Name(body.coordinate), position))


def _layer(layer: Layer, body: Body, problem: Problem) -> Prose:
    name = f"Layer {layer.name}" if layer.name.isdigit() else f"Layer “{layer.name}”"
    given = {name for part in problem.parts for name in part.givens} | problem.givens.keys()
    needed = ("rho", "c") if problem.method == "lumped" else ("k", "rho", "c") if problem.transient else ("k",)
    facts = [
        say("{} {}", _KEYS[key], value)
        for key in ("k", "rho", "c", "alpha")
        if (value := getattr(layer, key))
        and (key not in layer.defaults or given.issuperset(names_in(value)) or (key in needed and not layer.alpha))
    ]
    ends = ("far away" if end in (INFINITY, -INFINITY) else _at(body, end) for end in (layer.inner, layer.outer))
    clauses = [] if body.geometry == "body" else [say("reaches from {} to {}", *ends)]
    clauses += [say("has {}", listed(facts))] if facts else []
    clauses += [say("generates heat at the rate {} in unit volume", layer.source)] if layer.source != ZERO else []
    clauses += [say("starts at the temperature {}", layer.initial)] if layer.initial else []
    return say("{} {}.", name if len(body.layers) > 1 or not layer.name.isdigit() else "It", _joined(clauses, "; it "))


def _conditions(conditions: Sequence[Condition]) -> Prose:
    clauses = [
        say(_CONDITIONS[each.type], *(each.values[key] for key in each.slots))
        + (say(", over the area {}", each.area) if each.area else ())
        for each in conditions
    ]
    return _joined(clauses, "; ")


def _element(element: Element) -> Prose:
    facts = [say("{} {}", _KEYS.get(key, key), value) for key, value in element.values.items()]
    facts += [(_TIPS[element.tip],)] if element.type == "fins" else []
    kind = _ELEMENTS.get(element.type, element.type)
    return say("“{}” joins “{}” to “{}”: {}, with {}.", element.name, *element.between, kind, listed(facts))


def _joined(clauses: Sequence[Prose], joint: str) -> Prose:
    return say(joint.join(["{}"] * len(clauses)), *clauses)

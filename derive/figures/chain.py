"""The circuit of a layered body that was solved without one."""

from __future__ import annotations

from derive.figures.stage import Stage
from derive.models.model import Branch, Circuit, Terminal
from derive.models.steady.shape import SHAPES
from derive.notation.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    At,
    Integral,
    Name,
    Node,
    call,
    graft,
    integer,
    names_in,
    terms_of,
    total,
)
from derive.problem.conditions import Contact, Convection, Exchange, Radiation, Temperature
from derive.problem.model import Body, Layer


def chain_of(stage: Stage) -> Circuit | None:
    """None unless at least two resistances stand in it."""
    body = stage.body
    shape, coordinate = SHAPES[body.geometry](body), body.coordinate
    endless = -INFINITY in body.positions or (INFINITY in body.positions and body.geometry != "sphere")
    if shape.is_fin or endless or any("T" in names_in(layer.k, layer.source) for layer in body.layers):
        return None
    terminals: list[Terminal] = []
    branches: list[Branch] = []

    def conducted(layer: int, position: Node) -> Node:
        return At((stage.fields[layer].flux or ZERO) * shape.area, coordinate, position)

    def face(surface: int, layer: int) -> int:
        """Add a face of a layer, with the films on it."""
        position, here = body.positions[surface], len(terminals)
        conditions = [each for each in body.surfaces[surface] if each.layer in (None, layer)]
        held = (each.values["value"] for each in conditions if isinstance(each, Temperature))
        temperature, area = next(held, At(stage.temperatures[layer], coordinate, position)), shape.area_at(position)
        exchanges = [each for each in conditions if isinstance(each, Exchange)]
        films = [each for each in exchanges if isinstance(each, Convection | Radiation)]
        put_in = total(_rate(each, area) for each in exchanges if each not in films)
        terminals.append(Terminal("", temperature, put_in))
        for film in films:
            beyond = film.values["T_inf" if isinstance(film, Convection) else "T_sur"]
            if all(each.temperature != beyond for each in terminals[here + 1 :]):
                terminals.append(Terminal("fluid" if isinstance(film, Convection) else "surroundings", beyond))
            there = max(index for index, each in enumerate(terminals) if each.temperature == beyond)
            h = graft(_coefficient(film), {"T": temperature, coordinate: position})
            resistance = ONE / (area * h if coordinate == "r" else h * area)
            branches.append(Branch(film.type, (here, there), resistance, (temperature - beyond) / resistance))
        return here

    start = face(0, 0)
    for index, layer in enumerate(body.layers):
        if layer.source == ZERO and not stage.values.of(shape.area_at(layer.inner)):
            return None  # a core that only conducts carries no heat, and has no finite resistance
        end = face(index + 1, index)
        name = f"layer {layer.name}" if layer.name.isdigit() else layer.name
        resistance = _resistance(body, layer) if layer.source == ZERO else None
        label = "conduction" if name == "layer 1" and len(body.layers) == 1 else name
        branches.append(Branch(label, (start, end), resistance, conducted(index, layer.inner)))
        start = end
        for contact in (each for each in body.surfaces[index + 1] if isinstance(each, Contact)):
            start, resistance = face(index + 1, index + 1), contact.values["value"] / shape.area_at(layer.outer)
            drop = terminals[end].temperature - terminals[start].temperature
            branches.append(Branch("contact", (end, start), resistance, drop / resistance))
    if sum(branch.resistance is not None for branch in branches) < 2:
        return None
    return Circuit(tuple(terminals), tuple(branches))


def thickness_of(layer: Layer) -> Node:
    """The L₂ of a layer from L₁ to L₁ + L₂."""
    *before, last = terms_of(layer.outer)
    return last if total(before) == layer.inner else layer.outer - layer.inner


def _rate(condition: Exchange, area: Node) -> Node:
    return condition.values["value"] if condition.type == "heat_rate" else -condition.loss(ZERO, area) * area


def _coefficient(film: Convection | Radiation) -> Node:
    if isinstance(film, Convection):
        return film.values["h"]
    surface, beyond = Name("T"), film.values["T_sur"]
    return film.values["emissivity"] * Name("sigma") * (surface + beyond) * (surface**2 + beyond**2)


def _resistance(body: Body, layer: Layer) -> Node:
    shape = SHAPES[body.geometry](body)
    if body.coordinate in names_in(layer.k, *body.sizes.values()):
        return Integral(ONE / (layer.k * shape.area), body.coordinate, layer.inner, layer.outer)
    if body.geometry == "cylinder":
        return call("ln", layer.outer / layer.inner) / (integer(2) * PI * layer.k * body.sizes.get("length", ONE))
    if body.geometry == "sphere" and layer.outer == INFINITY:
        return ONE / (integer(4) * PI * layer.k * layer.inner)
    if body.geometry == "sphere":
        return (ONE / layer.inner - ONE / layer.outer) / (integer(4) * PI * layer.k)
    return thickness_of(layer) / (layer.k * shape.area)

"""A problem's regions, equations and conditions as closed formulas, which is all that judging knows of physics."""

from __future__ import annotations

from dataclasses import dataclass

from derive.answers.solution import Scene
from derive.checking.judging.terms import Rounded, slope, temperature
from derive.models.steady.shape import SHAPES
from derive.notation.printing import to_text
from derive.notation.tree import (
    ONE,
    PI,
    ZERO,
    At,
    Call,
    Integral,
    Name,
    Node,
    Quantity,
    call,
    graft,
    integer,
    names_in,
    product,
    rewrite,
    total,
)
from derive.problem.conditions import Condition, Contact, Exchange, Temperature
from derive.problem.model import Body, Element, Layer, Network
from derive.problem.values import is_infinite

TIME = "t"


@dataclass(frozen=True)
class Region:
    """A layer, a lumped body, or one fin of a network."""

    name: str
    field: Node
    """Its temperature, in the names of the worked solution."""
    inner: Node
    outer: Node
    k: Node
    area: Node = ONE
    source: Node = ZERO
    equation: Node | None = None
    """It is zero where the temperature obeys its ordinary differential equation. None for a partial one."""
    initial: Node | None = None
    capacity: Node | None = None


@dataclass(frozen=True)
class Constraint:
    """A boundary or initial condition."""

    words: str
    residual: Node
    position: Node
    regions: tuple[int, ...]
    bounded: bool = False
    """It only says that the temperature stays finite."""


def exact(node: Node, region: int | None = None) -> Node:
    """A formula of the problem file, closed."""

    def change(part: Node) -> Node | None:
        if isinstance(part, Quantity):
            return Rounded(float(part.number.value), 0.0, part.unit)
        return temperature(region) if part == Name("T") and region is not None else None

    return rewrite(node, change)


def area_of(body: Body) -> Node:
    return SHAPES[body.geometry](body).area if body.geometry in SHAPES else body.sizes.get("area", ONE)


def volume_of(body: Body) -> Node:
    inner, outer = body.positions[0], body.positions[-1]
    if body.geometry == "body":
        return body.sizes.get("volume", ONE)
    if body.geometry == "sphere":
        return integer(4) * PI * (outer**3 - inner**3) / 3
    if body.geometry == "cylinder":
        return PI * (outer**2 - inner**2) * body.sizes.get("length", ONE)
    return Integral(area_of(body), body.coordinate, inner, outer)


def exposed(body: Body) -> list[tuple[Exchange, Node]]:
    """Each way in which a lumped body exchanges heat, and over what area."""
    areas = [graft(area_of(body), {body.coordinate: position}) for position in body.positions]
    groups = [*zip(body.surfaces, areas, strict=True), (body.side, body.sizes.get("area", ONE))]
    return [(each, each.area or area) for group, area in groups for each in group if isinstance(each, Exchange)]


def regions_of(scene: Scene, lumped: bool) -> list[Region]:
    if isinstance(scene.system, Network):
        return [_fin(each, scene) for each in scene.system.elements if each.type == "fins"]
    if scene.system is None or scene.model is None:
        return []
    body, fields = scene.system, scene.model.fields
    if lumped:
        return [_lump(body, fields[body.layers[0].name].temperature)]
    return [_layer(body, index, fields[layer.name].temperature) for index, layer in enumerate(body.layers)]


def _capacity(layer: Layer) -> Node | None:
    if layer.initial is None:
        return None
    return layer.k / layer.alpha if layer.alpha else product(node for node in (layer.rho, layer.c) if node)


def _losses(conditions: tuple[Condition, ...], region: int, area: Node) -> Node:
    ways = (each.loss(temperature(region), area) for each in conditions if isinstance(each, Exchange))
    return exact(total(ways), region)


def _layer(body: Body, index: int, field: Node) -> Region:
    layer, s, shape = body.layers[index], body.coordinate, SHAPES[body.geometry](body)
    k, source, area = exact(layer.k, index), exact(layer.source, index), exact(shape.area)
    balance = slope(k * area * temperature(index, s), s) + source * area
    if shape.is_fin:
        perimeter = exact(shape.perimeter)
        side = Integral(perimeter, s, body.positions[0], body.positions[-1])
        balance -= _losses(body.side, index, side) * perimeter
    varies = layer.initial is not None or any(each.type == "periodic" for group in body.surfaces for each in group)
    capacity = _capacity(layer) or (layer.k / layer.alpha if layer.alpha else None)
    if varies and capacity is None:
        capacity = product(node for node in (layer.rho, layer.c) if node)
    initial = layer.initial and exact(layer.initial)
    return Region(
        layer.name, field, layer.inner, layer.outer, k, area, source, None if varies else balance, initial, capacity
    )


def _lump(body: Body, field: Node) -> Region:
    layer, volume = body.layers[0], volume_of(body)
    volumes = [volume_of(Body(body.geometry, (each,), ((), ()), sizes=body.sizes)) for each in body.layers]
    stored = total((_capacity(each) or ONE) * size for each, size in zip(body.layers, volumes, strict=True))
    made = total(each.source * size for each, size in zip(body.layers, volumes, strict=True))
    lost = total(each.loss(Name("T"), area) * area for each, area in exposed(body))
    balance = exact(stored * temperature(0, TIME) + lost - made, 0)
    surface = exact(total(dict.fromkeys(area for each, area in exposed(body) if each.values)))
    initial = layer.initial and exact(layer.initial)
    ends = body.positions[0], body.positions[-1]
    return Region(layer.name, field, *ends, layer.k, surface, exact(layer.source, 0), balance, initial, stored / volume)


def fin_ends(element: Element, scene: Scene) -> tuple[Node, Node]:
    """The temperatures of the base and of the fluid."""
    assert scene.model is not None
    base, fluid = (scene.model.read(Call("T", (Name(node),)), scene.values).formula for node in element.between)
    return base, fluid


def _fin(element: Element, scene: Scene) -> Region:
    h, k, area, perimeter, length = (element.values[key] for key in ("h", "k", "cross_section", "perimeter", "length"))
    length += area / perimeter if element.tip == "corrected" else ZERO
    m, (base, fluid) = call("sqrt", h * perimeter / (k * area)), fin_ends(element, scene)
    tip = h / (m * k) if element.tip == "convection" else ZERO

    def shape(distance: Node) -> Node:
        return call("cosh", m * distance) + tip * call("sinh", m * distance)

    field = fluid + (base - fluid) * shape(length - Name("x")) / shape(length)
    return Region(element.name, field, ZERO, length, k, area)


def constraints_of(body: Body, regions: list[Region], lumped: bool) -> list[Constraint]:
    if lumped:
        start = At(temperature(0), TIME, ZERO) - (regions[0].initial or ZERO)
        return [Constraint("the initial condition", start, ZERO, (0,))]
    found: list[Constraint] = []
    for surface, position in enumerate(body.positions):
        touching = tuple(index for index in (surface - 1, surface) if 0 <= index < len(regions))
        where = f"at {body.coordinate} = {to_text(position)}"
        for words, residual in _at_surface(body, regions, surface, touching):
            is_bounded = words == _FINITE
            placed = residual if is_bounded else At(residual, body.coordinate, position)
            found.append(Constraint(f"{words} {where}", placed, position, touching, is_bounded))
    return found


_FINITE = "a finite temperature"


def _at_surface(body: Body, regions: list[Region], surface: int, touching: tuple[int, ...]) -> list[tuple[str, Node]]:
    conditions, s, first = body.surfaces[surface], body.coordinate, touching[0]
    held = [each for each in conditions if isinstance(each, Temperature)]
    if held:
        return [(held[0].words, temperature(index) - exact(held[0].values["value"])) for index in touching]
    arriving = total(
        regions[index].k * temperature(index, s) * (-ONE if index < surface else ONE) for index in touching
    )
    balance = arriving - _losses(conditions, first, regions[first].area)
    words = " and ".join(dict.fromkeys(each.words for each in conditions if isinstance(each, Exchange)))
    if len(touching) == 2:
        contact = total(exact(each.values["value"]) for each in conditions if isinstance(each, Contact))
        jump = temperature(first) - temperature(surface) + contact * regions[first].k * temperature(first, s)
        how = "continuous temperature" if contact == ZERO else "contact resistance"
        return [(how, jump), (words or "continuous heat flux", balance)]
    position = body.positions[surface]
    is_centre = position == ZERO and s in names_in(regions[first].area) and body.geometry in ("cylinder", "sphere")
    if is_infinite(position):
        return [("a bounded temperature", temperature(first, s))]
    if words and not is_centre:
        return [(words, balance)]
    near = position + (body.positions[-1] - body.positions[0]) * Rounded(-1e-5 if surface else 1e-5, 0.0)
    return [(_FINITE, At((Name(s) - position) * temperature(first, s), s, near))]

"""A problem, as the reader leaves it: every name in its standard spelling, every dimension checked.

A quantity written in place has been given its textbook symbol and moved among the givens, so the body is declared in
names alone. Only 0, `inf`, and a `2.5[1/m]` inside a larger expression stay as they were written.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from derive.errors import Origin
from derive.notation.dimension import Dimension, Unit
from derive.notation.tree import ZERO, Comparison, Equation, Node
from derive.problem.conditions import Condition

Geometry = Literal["wall", "cylinder", "sphere", "fin", "annular fin", "body", "network"]
RADIAL = ("cylinder", "sphere", "annular fin")


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning that comes with a solution."""

    code: str
    text: str


@dataclass(frozen=True, slots=True)
class Given:
    name: str
    value: Node
    origin: Origin = field(default=Origin(), compare=False)
    implied: bool = False
    """The reader made this name up: for a quantity written in place, or for a radius such as r2 = r1 + t."""


@dataclass(frozen=True, slots=True)
class Layer:
    name: str
    """The user's, or "1", "2", …"""
    inner: Node
    outer: Node
    """A name, 0 or ±inf. In a wall or a fin it may be a sum of thicknesses; the next layer's `inner` equals it."""
    k: Node
    source: Node = ZERO
    initial: Node | None = None
    rho: Node | None = None
    c: Node | None = None
    alpha: Node | None = None
    origin: Origin = field(default=Origin(), compare=False)
    defaults: tuple[str, ...] = field(default=(), compare=False)
    """The properties that its table leaves out, which stand for the symbols of the same names."""


@dataclass(frozen=True, slots=True)
class Body:
    """Layers, and what happens at their surfaces."""

    geometry: Geometry
    layers: tuple[Layer, ...]
    surfaces: tuple[tuple[Condition, ...], ...]
    """One more than the layers, from the inside out, with the conditions as written: no default has been added."""
    side: tuple[Condition, ...] = ()
    """A fin's lateral surface, or the whole surface of a lumped `body`."""
    sizes: Mapping[str, Node] = field(default_factory=dict)
    """Those of `area`, `length`, `perimeter`, `thickness` and `volume` that were given."""

    @property
    def coordinate(self) -> str:
        return "r" if self.geometry in RADIAL else "x"

    @property
    def positions(self) -> tuple[Node, ...]:
        return (self.layers[0].inner, *(layer.outer for layer in self.layers))


@dataclass(frozen=True, slots=True)
class Junction:
    """A node of a network."""

    name: str
    temperature: Node | None = None
    heat: Node = ZERO
    origin: Origin = field(default=Origin(), compare=False)


@dataclass(frozen=True, slots=True)
class Element:
    name: str
    type: str
    between: tuple[str, str]
    values: Mapping[str, Node]
    tip: str = "insulated"
    origin: Origin = field(default=Origin(), compare=False)


@dataclass(frozen=True, slots=True)
class Network:
    nodes: tuple[Junction, ...]
    """Every node that an element names, with or without an entry of its own."""
    elements: tuple[Element, ...]


@dataclass(frozen=True, slots=True)
class Question:
    """An entry of `[find]`.

    A position that was written in words stays a `Name`: `inner`, `outer`, `lead.inner`, `lead.outer`. So does the
    layer, node or element in `resistance(lead)` or `T(room)`, spelt exactly as its `name` is.
    """

    name: str
    written: str
    """The name as the user spelt it, which is its key among the results."""
    expression: Node
    unit: Unit | None = None
    origin: Origin = field(default=Origin(), compare=False)


@dataclass(frozen=True, slots=True)
class Unknown:
    """An entry of `[solve_for]`."""

    name: str
    written: str
    such_that: Equation
    unit: Unit | None = None
    between: tuple[Node, Node] | None = None
    origin: Origin = field(default=Origin(), compare=False)


@dataclass(frozen=True, slots=True)
class Part:
    """The top-level `[solve_for]` and `[find]` are a first part with no name."""

    name: str = ""
    text: str = ""
    givens: Mapping[str, Given] = field(default_factory=dict)
    """Only those that this part replaces or adds."""
    unknowns: tuple[Unknown, ...] = ()
    questions: tuple[Question, ...] = ()


@dataclass(frozen=True, slots=True)
class Requirement:
    """What physical values satisfy. A given that breaks it is refused, and a root that breaks it is rejected."""

    holds: Comparison
    reason: str
    """It stands alone: "k is a conductivity, which must be positive"."""
    origin: Origin = field(default=Origin(), compare=False)


@dataclass(frozen=True, slots=True)
class Problem:
    """One problem file. Its fields are internal; make one with `load` or `loads`."""

    title: str = ""
    statement: str = ""
    system: Body | Network | None = None
    """None for a sheet of formulas."""
    method: str | None = None
    transient: bool = False
    givens: Mapping[str, Given] = field(default_factory=dict)
    """In the order written. `sigma` is among them wherever it is used."""
    parts: tuple[Part, ...] = (Part(),)
    """At least one. The part with no name is there only if it asks something, or is alone."""
    dimensions: Mapping[str, Dimension] = field(default_factory=dict)
    """Of every name, answers included, whose dimension is known or follows from its use."""
    temperatures: frozenset[str] = frozenset()
    """The names, answers included, that are points on a temperature scale and not differences."""
    requirements: tuple[Requirement, ...] = ()
    notation: Mapping[str, Node] = field(default_factory=dict)
    vary: Mapping[str, object] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    file: str | None = None

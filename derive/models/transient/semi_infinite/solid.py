"""One semi-infinite solid, with the names and places that a sheet uses for it."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from derive.models.transient.asking import TIME, Names
from derive.models.transient.material import Material
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    Derivative,
    Equation,
    Name,
    Node,
    Number,
    Place,
    Statement,
    call,
    equation,
    integer,
)
from derive.problem.model import Layer
from derive.problem.naming import subscripted
from derive.steps.derivation import Derivation
from derive.steps.proof import World
from derive.steps.step import Prose, Rule, Step

X = Name("x")


def partial(of: Node, variable: Name, order: int = 1) -> Node:
    return Derivative(of, variable.name, order, partial=True)


@dataclass(frozen=True)
class Result:
    """A formula in x, t and the solid's groups, and the line that gives it."""

    formula: Node
    step: Step


@dataclass(frozen=True)
class Solution:
    temperature: Result
    flux: Result
    """Toward increasing x."""
    energy: Result
    """Gained through unit area since t = 0."""
    surface_flux: Result
    reach: Node
    """A depth beyond which nothing has happened, to the precision of a proof."""
    groups: dict[Name, Node] = field(default_factory=dict)
    """The dimensionless groups, in x and t."""
    steady: Node | None = None
    surface_temperature: Result | None = None
    """Where that has a line of its own."""
    mean: Node | None = None
    """Of a periodic surface."""
    scaled: dict[Node, Node] = field(default_factory=dict)
    """Products that overflow at large β, and what to write instead."""


@dataclass(eq=False)
class Solid:
    sheet: Derivation
    names: Names
    layer: Layer
    material: Material
    label: str
    """Empty where it is the only one."""
    equation: Step = field(init=False)
    """Its heat diffusion equation."""

    def __post_init__(self) -> None:
        self.field = self.names.field(self.subscripted("T"))
        self.direction = 1 if self.layer.outer == INFINITY else -1
        self.face, self.far = (self.layer.inner, self.layer.outer)[:: self.direction]
        self.initial = self.layer.initial or ZERO
        self.scale = self.sheet.name("time scale", dimension=None)
        """It is given its meaning by the solution, and says at which times the lines are proved."""
        self.worlds = (self._world(37, 83), self._world(141, 59))

    def subscripted(self, stem: str) -> str:
        return subscripted(stem, self.label) if self.label else stem

    @property
    def depth(self) -> Node:
        return X - self.face if self.direction > 0 else self.face - X

    @property
    def spread(self) -> Node:
        return call("sqrt", self.material.alpha * TIME)

    @property
    def flux(self) -> Node:
        return -(self.material.k * partial(self.field, X))

    @property
    def inflow(self) -> Node:
        """The flux away from the surface."""
        return self.signed(self.flux)

    def signed(self, node: Node) -> Node:
        return node if self.direction > 0 else -node

    def position(self, depth: Node) -> Node:
        return self.face + self.signed(depth)

    def add(self, rule: Rule, prose: Prose, *statements: Statement) -> Step:
        """Write a line that holds throughout the solid, at every time."""
        return self.sheet.add(rule, prose, *statements, worlds=self.worlds)

    def at_face(self, *sides: Node) -> Equation:
        return equation(*sides, at=Place(X.name, self.face))

    def far_away(self, *sides: Node) -> Equation:
        return equation(*sides, at=Place(X.name, self.far))

    def at_start(self, *sides: Node) -> Equation:
        return equation(*sides, at=Place(TIME.name, ZERO))

    def diffusion(self, of: Node) -> Equation:
        return equation(partial(of, X, 2), ONE / self.material.alpha * partial(of, TIME))

    def similarity(self) -> Node:
        return self.depth / (integer(2) * self.spread)

    def _world(self, depth: int, time: int) -> World:
        spread = call("sqrt", self.material.alpha * self.scale)
        return {
            X.name: self.position(Number(Fraction(depth, 100)) * spread),
            TIME.name: Number(Fraction(time, 100)) * self.scale,
        }

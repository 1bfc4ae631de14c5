"""One layer of a steady body, with the names and places that a sheet uses for it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from derive.algebra.limits import limit
from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded
from derive.models.steady.shape import SHAPES, Shape
from derive.notation.dimension import LENGTH, TEMPERATURE
from derive.notation.names import standard_name
from derive.notation.tree import (
    ONE,
    ZERO,
    Derivative,
    Integral,
    Name,
    Node,
    Number,
    Place,
    graft,
    names_in,
    total,
)
from derive.problem.conditions import losses
from derive.problem.model import Body, Layer
from derive.problem.values import is_infinite
from derive.steps.derivation import Derivation
from derive.steps.proof import World

INNER, OUTER = 0, 1


@dataclass(eq=False, repr=False)
class Slab:
    sheet: Derivation
    body: Body
    shape: Shape
    index: int
    neighbours: list[Slab]
    """Every layer of the body, this one included."""

    @property
    def layer(self) -> Layer:
        return self.body.layers[self.index]

    @property
    def label(self) -> str:
        if len(self.body.layers) == 1:
            return ""
        return f"layer {self.layer.name}" if self.layer.name.isdigit() else self.layer.name

    @property
    def words(self) -> str:
        """How a sentence names it."""
        if self.layer.name.isdigit():
            return self.label or ("the fin" if self.shape.is_fin else f"the {self.body.geometry}")
        return f"layer {self.layer.name}" if len(self.layer.name) < 3 else f"the {self.layer.name}"

    def subscripted(self, stem: str, among: Callable[[Slab], bool] = lambda _: True) -> str:
        """`k` becomes `k_lead` or `k2`, where several layers have one. `among` says which do."""
        tag = re.sub(r"\W+", "_", self.layer.name).strip("_") or str(self.index + 1)
        return standard_name(f"{stem}_{tag}") if sum(map(among, self.neighbours)) > 1 else stem

    @cached_property
    def field(self) -> Name:
        """The layer's temperature. T₁ and T₂ are kept for surfaces, so layers with no names are lettered."""
        stem = "T"
        if self.label:
            lettered = f"T_{chr(ord('A') + self.index)}" if len(self.body.layers) <= 26 else f"T_L{self.index + 1}"
            stem = lettered if self.layer.name.isdigit() else self.subscripted("T")
        if (name := self.sheet.fields.get(stem)) is None:
            name = self.sheet.fields[stem] = self.sheet.symbols.fresh(stem, f"{stem}_layer") if self.label else stem
        return self.sheet.symbols.declare(name, TEMPERATURE, Role.TEMPERATURE)

    @property
    def ends(self) -> tuple[Node, Node]:
        return self.layer.inner, self.layer.outer

    @property
    def k(self) -> Node:
        return graft(self.layer.k, {"T": self.field})

    @property
    def source(self) -> Node:
        return graft(self.layer.source, {"T": self.field})

    @property
    def side_loss(self) -> Node:
        """The flux from a fin's lateral surface."""
        return losses(self.body.side, self.field, self.side_area) if self.shape.is_fin else ZERO

    @property
    def side_area(self) -> Node:
        return Integral(self.shape.perimeter, self.body.coordinate, self.body.positions[0], self.body.positions[-1])

    @property
    def net_source(self) -> Node:
        """The heat put into unit length: by the source, less what the side loses."""
        made = self.source * self.shape.area
        return made - self.side_loss * self.shape.perimeter if self.shape.is_fin else made

    @property
    def gradient(self) -> Node:
        return Derivative(self.field, self.body.coordinate)

    @property
    def flux(self) -> Node:
        return -(self.k * self.gradient)

    @property
    def heat_rate(self) -> Node:
        area = self.shape.area
        return -((self.k * area if self.body.coordinate == "x" else area * self.k) * self.gradient)

    def varies(self, node: Node) -> bool:
        return self.body.coordinate in names_in(node)

    def feels_temperature(self, node: Node) -> bool:
        return self.field.name in names_in(node)

    def place(self, side: int) -> Place:
        return Place(self.body.coordinate, self.ends[side])

    def is_singular(self, side: int) -> bool:
        """Whether an end lies at infinity or has no area, so that finiteness takes the place of a surface."""
        return self._singular[side]

    @cached_property
    def _singular(self) -> list[bool]:
        may_vanish = [
            self.shape.weight != ONE and self.index + side in (0, len(self.body.layers)) for side in (INNER, OUTER)
        ]
        return [
            is_infinite(end) or (may and not self.sheet.sign(self.shape.area_at(end)))
            for end, may in zip(self.ends, may_vanish, strict=True)
        ]

    def point(self, fraction: Fraction) -> Node:
        """Somewhere inside."""
        (inner, outer), part = self.ends, Number(fraction)
        if is_infinite(inner) or is_infinite(outer):
            return total(
                [*(end for end in self.ends if not is_infinite(end)), (-part if is_infinite(inner) else part) / 50]
            )
        return inner + part * (outer - inner)

    @cached_property
    def middle(self) -> Node:
        """Off centre, where no symmetry can hide a mistake."""
        return self.point(Fraction(37, 100))

    @cached_property
    def inside(self) -> World:
        return {self.body.coordinate: self.middle}

    @cached_property
    def worlds(self) -> tuple[World, ...]:
        """Points to prove a line at. One is close to the inner face, since a long fin is all but uniform elsewhere."""
        return self.inside, *({self.body.coordinate: self.point(Fraction(n, 1000))} for n in (830, 1))

    def tidy(self, expression: Expr) -> Node:
        return self.sheet.tidy(expression, self.inside)


def slabs_of(sheet: Derivation, body: Body) -> list[Slab]:
    slabs: list[Slab] = []
    shape = SHAPES[body.geometry](body)
    slabs += [Slab(sheet, body, shape, index, slabs) for index in range(len(body.layers))]
    return slabs


class Axis:
    """The variable that a layer is integrated in: the coordinate, or the distance from some origin."""

    def __init__(self, slab: Slab, origin: Node = ZERO, direction: int = 1) -> None:
        self._slab, self._origin, self.direction = slab, origin, direction
        sheet, coordinate = slab.sheet, slab.shape.coordinate
        self.tree = coordinate - origin if direction > 0 else origin - coordinate
        self.symbol = sheet.symbols.symbol(self.tree, Role.COORDINATE, positive=self.tree != coordinate)
        self._coordinate = {coordinate.name: sheet.sympy(origin) + direction * self.symbol}

    def sympy(self, node: Node) -> Expr:
        return self._slab.sheet.sympy(node, self._coordinate)

    def slope(self, expression: Expr) -> Expr:
        """The derivative with respect to the coordinate."""
        return expanded(self.direction * expression.diff(self.symbol))

    def of(self, position: Node) -> Expr:
        """The variable's value at a position."""
        sheet = self._slab.sheet
        if position == self._slab.shape.coordinate:
            return self.symbol
        distance = self.direction * (sheet.sympy(position) - sheet.sympy(self._origin))
        if is_infinite(position):
            return self.direction * sheet.sympy(position)
        if self._origin != ZERO and (distance := expanded(distance)).is_Add:
            distance = sheet.symbols.symbol(sheet.tidy(distance), Role.SHAPE, positive=True)
            sheet.symbols.dimensions[distance.name] = LENGTH
        return distance

    def at(self, expression: Expr, position: Node) -> Expr | None:
        """None where it has no finite value."""
        return limit(expression, self.symbol, self.of(position), self._slab.sheet.sign)

    def position(self, value: Node) -> Node:
        """The position at which the variable has this value."""
        return self._origin + value if self.direction > 0 else self._origin - value

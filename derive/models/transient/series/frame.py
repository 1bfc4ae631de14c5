"""The body in dimensionless terms: where ξ = 0 and ξ = 1 lie, the sheet's names, and where its lines are proved."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded
from derive.models.steady.shape import SHAPES
from derive.models.transient.asking import TIME
from derive.models.transient.material import Material
from derive.models.transient.series.ends import End, Kind, are_alike, end_of
from derive.notation.dimension import DIMENSIONLESS, TEMPERATURE, Dimension
from derive.notation.tree import (
    ONE,
    ZERO,
    Call,
    Derivative,
    Name,
    Node,
    Number,
    Place,
    Statement,
    call,
    equation,
    graft,
    integer,
    names_in,
    walk,
)
from derive.problem.model import Body, Question
from derive.steps.derivation import Derivation
from derive.steps.proof import Claim, World
from derive.steps.step import Prose, Rule, Step

TOLERANCE = 1e-11
"""Of a line with a series in it, whose later terms may be summed in floating point."""


def decimal(text: str) -> Node:
    return Number(Fraction(text))


class Frame:
    material: Material
    """Known once the equation has been stated."""

    def __init__(self, sheet: Derivation, body: Body, questions: Sequence[Question]) -> None:
        self.sheet, self.body, self.layer = sheet, body, body.layers[0]
        self.shape, self.coordinate = SHAPES[body.geometry](body), Name(body.coordinate)
        self.power = ("wall", "cylinder", "sphere").index(body.geometry)
        self.questions = questions
        assert self.layer.initial is not None, "only a periodic surface does without one"
        self.initial: Node = self.layer.initial
        self.ends = left, right = tuple(end_of(sheet, body, self.shape, side) for side in (0, 1))
        self.thickness = sheet.tidy(sheet.sympy(right.position - left.position))
        self.is_halved = self._is_symmetric()
        self.near, self.far = sorted(self.ends, key=lambda end: (end.kind, not end.is_sealed))
        """The ends at ξ = 0 and at ξ = 1."""
        self.length = self.thickness
        if self.is_halved:
            middle = sheet.tidy(sheet.sympy(left.position + right.position) / 2)
            self.near, self.far = End(middle, -1, "the midplane", Kind.GRADIENT), right
            self.length = sheet.tidy(sheet.sympy(self.thickness) / 2)
        self.is_centred = self.near.is_sealed
        """Whether `length` is a half-thickness or a radius. An insulated face is the middle of a thicker wall."""
        self.temperature = self.name("T", dimension=TEMPERATURE, role=Role.TEMPERATURE)
        self.xi = self.name("xi", "eta", role=Role.COORDINATE, positive=True)
        self.fourier = self.name(*["Fo"] * self.is_centred, "tau", "tau_F", positive=True)
        self.index = self.name("n", "m", "j", "i", role=Role.NUMBER, positive=True)
        self.biots: dict[End, Name] = {}
        self.theta = self.name("theta", "Theta", role=Role.LOAD)
        self.whole = Name(f"{self.theta.name} in full")
        self.exactly: dict[str, Node] = {self.theta.name: self.whole}
        """What makes the temperature the whole series, on a sheet that goes on to keep one term."""

    def name(
        self,
        *wishes: str,
        dimension: Dimension | None = DIMENSIONLESS,
        role: Role | None = None,
        positive: bool = False,
        key: str = "",
    ) -> Name:
        """A name that the derivation of a later part takes over."""
        sheet, key = self.sheet, key or wishes[0]
        if key not in sheet.fields:
            sheet.fields[key] = "T" if key == "T" else sheet.symbols.fresh(*wishes)
        return sheet.symbols.declare(sheet.fields[key], dimension, role, positive)

    def indexed(
        self, *stems: str, dimension: Dimension = DIMENSIONLESS, role: Role | None = None, positive: bool = False
    ) -> Name:
        wishes = (f"{stem}_{self.index.name}" for stem in stems)
        return self.name(*wishes, dimension=dimension, role=role, positive=positive)

    def scaled(self, position: Node) -> Node:
        """The ξ of a position."""
        origin = self.near.position
        return graft((position - origin if self.far.outward > 0 else origin - position) / self.length, {})

    def position(self, xi: Node) -> Node:
        return self.near.position + xi * self.length if self.far.outward > 0 else self.near.position - xi * self.length

    def in_xi(self, node: Node) -> Expr:
        """A formula in the coordinate, as one in ξ."""
        position = expanded(self.sheet.sympy(self.position(self.xi)))
        return self.sheet.sympy(node, {self.coordinate.name: position})

    def varies(self, node: Node) -> bool:
        return self.coordinate.name in names_in(node)

    def weight(self, variable: Node) -> Node:
        return variable**self.power if self.power else ONE

    def laplacian(self, of: Node, variable: Name, partial: bool = True) -> Node:
        if not self.power:
            return Derivative(of, variable.name, 2, partial)
        inner = self.weight(variable) * Derivative(of, variable.name, partial=partial)
        return ONE / self.weight(variable) * Derivative(inner, variable.name, partial=partial)

    def place(self, end: End) -> Place:
        return Place(self.xi.name, ONE if end is self.far else ZERO)

    def tidy(self, expression: Expr) -> Node:
        return self.sheet.tidy(expression, {self.xi.name: decimal("0.37"), self.index.name: ONE})

    def moment(self, xi: str, fourier: str) -> dict[str, Node]:
        time = decimal(fourier) * self.length**2 / self.material.alpha
        return {self.coordinate.name: self.position(decimal(xi)), TIME.name: time}

    @cached_property
    def worlds(self) -> tuple[World, ...]:
        """Off centre, and early enough for several terms to matter."""
        return self.moment("0.37", "0.13") | self.exactly, self.moment("-0.83" if self.is_halved else "0.83", "0.6")

    @cached_property
    def modes(self) -> tuple[World, ...]:
        """The first has no like sign or parity with the second, and the third is beyond any special case."""
        return tuple(self.moment("0.37", "0.02") | {self.index.name: integer(n)} for n in (1, 2, 3))

    def add(
        self,
        rule: Rule,
        prose: Prose,
        *statements: Statement,
        worlds: tuple[World, ...],
        scale: Node = ONE,
        pinned: bool = False,
    ) -> Step:
        """`scale` is the size of the terms of a line whose sides may both be zero, for one kelvin."""
        claims = [Claim(each, worlds, pinned, TOLERANCE, scale) for each in statements]
        return self.sheet.add(rule, prose, *statements, claims=claims)

    def define(
        self,
        name: Name,
        formula: Node,
        prose: Prose,
        *before: Node,
        rule: Rule = Rule.DEFINE,
        worlds: tuple[World, ...] = ({},),
        pinned: bool = False,
    ) -> Step:
        self.sheet.mean(name, formula)
        self.sheet.sources[name.name] = self.add(
            rule, prose, equation(name, *before, formula), worlds=worlds, pinned=pinned
        )
        return self.sheet.sources[name.name]

    def adopted(self, function: str, wish: str) -> Question | None:
        """The question that asks for just this group, under its usual name."""
        asked = (q for q in self.questions if isinstance(q.expression, Call) and q.expression.function == function)
        return next((question for question in asked if question.name == wish), None)

    def _is_symmetric(self) -> bool:
        """Whether half of a wall will do. A profile that is written from one face is left as it is."""
        sheet, (left, right) = self.sheet, self.ends
        if self.power or (left.is_sealed and left.position == ZERO) or not are_alike(sheet, left, right):
            return False
        varying = [node for node in (self.layer.source, self.initial) if self.varies(node)]
        if not varying:
            return True
        if sheet.sympy(left.position + right.position) != 0 or call("abs", self.coordinate) in walk(self.layer.source):
            return False
        mirror = {self.coordinate.name: -sheet.sympy(self.coordinate)}
        return all(expanded(sheet.sympy(node) - sheet.sympy(node, mirror)) == 0 for node in varying)

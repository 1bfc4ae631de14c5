"""The kinds of element. Each writes its own resistance, from its definition."""

from __future__ import annotations

from abc import ABC, abstractmethod

from derive.algebra.antiderivative import antiderivative
from derive.algebra.symbols import Role
from derive.algebra.terms import expanded
from derive.errors import DeriveError
from derive.models.network.names import Names, query
from derive.notation.dimension import AREA, FILM_COEFFICIENT, LENGTH, RESISTANCE
from derive.notation.tree import ONE, PI, ZERO, Integral, Name, Node, equation, integer, size
from derive.problem.model import Element
from derive.steps.derivation import Derivation
from derive.steps.proof import Claim
from derive.steps.step import Detail, Prose, Rule, say


class Component(ABC):
    heading = ""
    """The words over the resistances of this kind."""
    assumption = ""
    opened_by = ""
    """The key that lets no heat through when it is zero."""
    shorted_by = ""
    """The key that leaves no resistance when it is zero."""
    subscript = ""
    """What tells its own symbols, such as m or h_r, from those of others of its kind."""

    def __init__(self, element: Element, sheet: Derivation, names: Names) -> None:
        self.element, self.label, self.values = element, element.name, element.values
        self.sheet, self.names = sheet, names
        self.is_open = bool(self.opened_by) and sheet.sign(self.values[self.opened_by]) == 0
        self.is_short = bool(self.shorted_by) and sheet.sign(self.values[self.shorted_by]) == 0
        self.resistance: Node | None = ZERO if self.is_short else None
        """None until it is written, and for one that is open."""

    @property
    def area(self) -> Node | None:
        return self.element.values.get("area")

    @abstractmethod
    def write(self, prose: Prose) -> None:
        """Give `resistance` its name and its formula."""

    def heat_rate(self, first: Node, second: Node) -> Node:
        """Its own law, between two temperatures."""
        assert self.resistance is not None
        return (first - second) / self.resistance

    def _define(self, formula: Node, prose: Prose, *before: Node, labelled: bool = True) -> None:
        name = self.names.new("R", self.label, RESISTANCE, [query("resistance", self.label)])
        self.sheet.define(name, formula, Rule.RESISTANCE, prose, *before, label=self.label * labelled)
        self.resistance = name


class Solid(Component):
    """Conduction along a coordinate s, through an area A(s)."""

    assumption = "one-dimensional conduction, with constant k and no generation"
    coordinates = ("r", "s")

    @abstractmethod
    def area_at(self, position: Node) -> Node: ...

    @property
    def ends(self) -> tuple[Node, Node]:
        return self.values["from"], self.values["to"]

    def write(self, prose: Prose) -> None:
        sheet = self.sheet
        position = self.names.local(*self.coordinates, dimension=LENGTH, role=Role.COORDINATE)
        integrand, symbol = ONE / (self.values["k"] * self.area_at(position)), sheet.sympy(position)
        integral = Integral(sheet.tidy(sheet.sympy(integrand)), position.name, *self.ends)
        # Sizes such as r + t stay whole, as they were written.
        held = {node: sheet.symbols.symbol(node, Role.SHAPE, positive=True) for node in self.ends if node != ZERO}
        primitive = antiderivative(sheet.sympy(integrand), symbol)
        assert primitive is not None
        lower, upper = (primitive.xreplace({symbol: held.get(end, sheet.sympy(ZERO))}) for end in self.ends)
        formula = sheet.tidy(expanded(upper - lower))
        if sheet.detail is Detail.FULL or (prose and sheet.detail is Detail.NORMAL):
            self._define(formula, prose, integral)
        else:
            self._define(formula, prose)


class Wall(Solid):
    heading = "Conduction through a plane wall, from Fourier's law:"
    coordinates = ("x", "xi")

    @property
    def ends(self) -> tuple[Node, Node]:
        return ZERO, self.values["thickness"]

    def area_at(self, position: Node) -> Node:
        return self.values["area"]


class Cylinder(Solid):
    heading = "Conduction through a cylindrical shell, from Fourier's law:"

    def area_at(self, position: Node) -> Node:
        return integer(2) * PI * position * self.values["length"]

    def write(self, prose: Prose) -> None:
        if not self.sheet.sign(ONE / self.values["to"]):
            cause = f"{self.label} is a cylinder with no end, whose resistance is infinite"
            raise DeriveError(cause, "Give it an outer radius. Only a sphere may reach inf.", self.element.origin)
        super().write(prose)


class Sphere(Solid):
    heading = "Conduction through a spherical shell, from Fourier's law:"

    def area_at(self, position: Node) -> Node:
        return integer(4) * PI * position**2


class Film(Component):
    heading = "Convection, from Newton's law of cooling:"
    assumption = "h is uniform over each surface"
    opened_by = "h"

    def write(self, prose: Prose) -> None:
        self._define(self.sheet.tidy(1 / self.sheet.sympy(self.values["h"] * self.values["area"])), prose)


class Contact(Component):
    heading = "A contact's resistance is that of unit area, over its area:"
    shorted_by = "value"

    def write(self, prose: Prose) -> None:
        self._define(self.values["value"] / self.values["area"], prose)


class Resistor(Component):
    heading = "As given:"
    shorted_by = "value"

    def write(self, prose: Prose) -> None:
        if isinstance(value := self.values["value"], Name):
            self.resistance = value
        else:
            self._define(value, prose or say(self.heading))


class Radiation(Component):
    """Its resistance depends on its two temperatures, so it is written once they are known."""

    assumption = "a radiating surface is gray, and sees only large surroundings"
    opened_by = "emissivity"
    between: tuple[Node, Node]
    """Its two temperatures."""

    coefficient: Name | None = None

    def name_area(self) -> None:
        """It stands in every balance, so a formula for it gets a name."""
        if size(self.values["area"]) > 2:
            name = self.names.new("A", self.label, AREA)
            self.sheet.define(name, self.values["area"], Rule.DEFINE, say("The area that radiates:"), label=self.label)
            self.values = {**self.values, "area": name}

    @property
    def strength(self) -> Node:
        return self.values["emissivity"] * Name("sigma") * self.values["area"]

    def heat_rate(self, first: Node, second: Node) -> Node:
        return self.strength * (first**4 - second**4)

    def write(self, prose: Prose) -> None:
        first, second = self.between
        name = self.names.new("h_r", self.subscript, FILM_COEFFICIENT)
        formula = self.values["emissivity"] * Name("sigma") * (first + second) * (first**2 + second**2)
        law = equation(self.heat_rate(first, second), name * self.values["area"] * (first - second))
        prose = say("Radiation acts as a film whose coefficient depends on the absolute temperatures: {}, with", law)
        if self.subscript and any(step.prose[:1] == prose[:1] for step in self.sheet.steps):
            prose = say("In the same way,")
        self.sheet.define(name, formula, Rule.DEFINE, prose, label=self.label)
        self.sheet.claims.append(Claim(law))
        self.coefficient = name
        self._define(ONE / (name * self.values["area"]), ())

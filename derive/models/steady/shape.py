"""The geometries. Each supplies its area A(s), and the general form of the heat equation in its coordinates."""

from __future__ import annotations

from derive.notation.dimension import AREA, LENGTH, POWER, Dimension
from derive.notation.tree import (
    ONE,
    PI,
    Derivative,
    Name,
    Node,
    Number,
    Power,
    Product,
    Ratio,
    call,
    graft,
    integer,
    names_in,
    product,
    total,
)
from derive.problem.model import Body


def _partial(of: Node, variable: str) -> Node:
    return Derivative(of, variable, partial=True)


def _varying_part(node: Node, variable: str) -> Node:
    """Without its constant factors: x² of π(ax)²/4."""
    match node:
        case _ if variable not in names_in(node):
            return ONE
        case Product(factors):
            return product(_varying_part(factor, variable) for factor in factors)
        case Ratio(top, bottom):
            return _varying_part(top, variable) / _varying_part(bottom, variable)
        case Power(base, Number(exponent)) if exponent.denominator == 1:
            return _varying_part(base, variable) ** int(exponent)
    return node


class Shape:
    """A plane wall, which the others vary."""

    system = "Cartesian"
    one_dimensional = "heat flows in the {} direction only"
    is_fin = False

    def __init__(self, body: Body) -> None:
        self.sizes = body.sizes
        self.coordinate = Name(body.coordinate)

    @property
    def area(self) -> Node:
        return self.sizes.get("area", ONE)

    @property
    def weight(self) -> Node:
        """As much of the area as has to stand inside the derivative."""
        return _varying_part(self.area, self.coordinate.name)

    @property
    def perimeter(self) -> Node:
        return self.sizes["perimeter"]

    @property
    def basis(self) -> Dimension | None:
        """The area or length that heat rates are per unit of."""
        return None if "area" in self.sizes else AREA

    @property
    def heat_rate(self) -> Dimension:
        return POWER / self.basis if self.basis else POWER

    def area_at(self, position: Node) -> Node:
        return graft(self.area, {self.coordinate.name: position})

    def conduction(self, k: Node, temperature: Node) -> Node | None:
        """∇·(k∇T) in three dimensions. None where the equation comes from a balance on a slice instead."""
        if self.weight != ONE:
            return None
        return total(_partial(k * _partial(temperature, axis), axis) for axis in "xyz")


class Cylinder(Shape):
    system = "cylindrical"
    one_dimensional = "heat flows only radially, along {}"

    @property
    def area(self) -> Node:
        return integer(2) * PI * self.coordinate * self.sizes.get("length", ONE)

    @property
    def basis(self) -> Dimension | None:
        return None if "length" in self.sizes else LENGTH

    def conduction(self, k: Node, temperature: Node) -> Node | None:
        r = self.coordinate
        radial = ONE / r * _partial(k * r * _partial(temperature, "r"), "r")
        around = ONE / r**2 * _partial(k * _partial(temperature, "phi"), "phi")
        return radial + around + _partial(k * _partial(temperature, "z"), "z")


class Sphere(Shape):
    system = "spherical"
    one_dimensional = Cylinder.one_dimensional

    @property
    def area(self) -> Node:
        return integer(4) * PI * self.weight

    @property
    def weight(self) -> Node:
        return self.coordinate**2

    @property
    def basis(self) -> Dimension | None:
        return None

    def conduction(self, k: Node, temperature: Node) -> Node | None:
        r, sine = self.coordinate, call("sin", Name("theta"))
        radial = ONE / r**2 * _partial(k * r**2 * _partial(temperature, "r"), "r")
        around = ONE / (r**2 * sine**2) * _partial(k * _partial(temperature, "phi"), "phi")
        return radial + around + ONE / (r**2 * sine) * _partial(k * sine * _partial(temperature, "theta"), "theta")


class Fin(Shape):
    one_dimensional = "the fin is thin, so its temperature varies only with {}"
    is_fin = True

    @property
    def basis(self) -> Dimension | None:
        return None

    def conduction(self, k: Node, temperature: Node) -> Node | None:
        return None


class AnnularFin(Fin):
    @property
    def area(self) -> Node:
        return integer(2) * PI * self.coordinate * self.sizes["thickness"]

    @property
    def perimeter(self) -> Node:
        return integer(4) * PI * self.coordinate  # both faces


SHAPES = {"wall": Shape, "cylinder": Cylinder, "sphere": Sphere, "fin": Fin, "annular fin": AnnularFin}

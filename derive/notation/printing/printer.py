"""What every printer shares: the walk over the tree, and where brackets are needed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from enum import IntEnum
from fractions import Fraction
from typing import ClassVar, NamedTuple

from derive.notation import tree
from derive.notation.printing.lines import FACTOR, PLACE, QUOTIENT, RELATION, TERM
from derive.notation.printing.numbers import figures, terminates
from derive.notation.tree import Name, Negative, Node, Number, Product, Quantity, Ratio, Statement, Sum


class Binding(IntEnum):
    """How tightly a printed expression holds together."""

    SUM = 0
    SIGNED = 1
    MEASURE = 2
    """5 W/m²"""
    QUOTIENT = 3
    OPERATOR = 4
    """dT/dr, or a series: it would take in whatever came after it."""
    PRODUCT = 5
    POWER = 6
    ATOM = 7


class Printer(ABC):
    """Its methods return strings that still hold the marks for breaking lines.

    `followed` says that a factor or a division comes next, so that `ln r` must close its argument: ln(r)/k.
    """

    minus: ClassVar[str] = "-"
    signs: ClassVar[Mapping[str, str]] = {}
    """The relations that are not written as in the tree."""

    def write(self, item: Node | Statement) -> str:
        match item:
            case tree.Equation(sides, places):
                return f"{RELATION} = ".join(map(self.side, sides)) + self._places(places)
            case tree.Comparison(left, operator, right):
                return f"{self.side(left)}{RELATION} {self.signs.get(operator, operator)} {self.side(right)}"
            case tree.Finite(of, places):
                return self.finite(self.expression(of)) + self._places(places)
        return self.side(item)

    def side(self, node: Node) -> str:
        return self.expression(node)

    def expression(self, node: Node, followed: bool = False) -> str:
        match node := as_printed(node):
            case Name(name):
                return self.name(name)
            case Number():
                return self.number(*figures(node))
            case Quantity(number):
                return self.quantity(self.expression(number), node)
            case Sum((first, *rest)):
                return self.operand(first, Binding.SIGNED) + "".join(map(self._term, rest))
            case Negative(of):  # −2 °C is a temperature, and −(2 °C) is its opposite
                return self.minus + (self.enclosed(of) if _starts_with_point(of) else self.operand(of, Binding.MEASURE))
            case Product():
                return self._product(list(_factors(node)), followed)
            case Ratio(top, bottom):
                return self.ratio(top, bottom)
            case tree.Power(base, exponent):
                return self.power(base, as_printed(exponent))
            case tree.Call():
                return self.call(node, followed)
            case tree.Derivative():
                return self.derivative(node)
            case tree.At(Name(name), _, position):
                return self.name(name) + self.bracket(self.side(position))
            case tree.At():
                return self.at(node)
            case tree.Integral() | tree.Series():
                return self.accumulation(node)
        raise TypeError(f"{node!r} cannot be printed")

    def binding(self, node: Node) -> Binding:
        """Of a node that has been through `as_printed`."""
        match node:
            case Sum():
                return Binding.SUM
            case Negative():
                return Binding.SIGNED
            case Quantity(number):
                return Binding.SIGNED if number.value < 0 else Binding.MEASURE
            case Number():
                return Binding.PRODUCT if figures(node)[1] else Binding.ATOM
            case Ratio():
                return Binding.QUOTIENT
            case Product(factors):
                open_ended = self.binding(as_printed(factors[-1])) == Binding.OPERATOR
                return Binding.OPERATOR if open_ended else Binding.PRODUCT
            case tree.Power():
                return Binding.POWER
            case tree.At(Name()):
                return Binding.ATOM
            case tree.At(Product() | Negative() as of) if _ends_in_derivative(of):
                return min(self.binding(of), Binding.QUOTIENT)
            case tree.Derivative() | tree.At() | tree.Integral() | tree.Series():
                return Binding.OPERATOR
        return Binding.ATOM

    def holds(self, node: Node, least: Binding) -> bool:
        return self.binding(as_printed(node)) >= least

    def operand(self, node: Node, least: Binding, followed: bool = False) -> str:
        return self.expression(node, followed) if self.holds(node, least) else self.enclosed(node)

    def enclosed(self, node: Node) -> str:
        return self.bracket(self.expression(node))

    def evaluated(self, node: tree.At) -> str:
        """What stands before the bar. One term that ends in a derivative needs no bracket: −k A dT/dx|L."""
        return self.expression(node.of) if _ends_in_derivative(node.of) else self.enclosed(node.of)

    def ratio(self, top: Node, bottom: Node) -> str:
        return f"{self.operand(top, Binding.PRODUCT, followed=True)}{QUOTIENT}/{self.divisor(bottom)}"

    def divisor(self, node: Node) -> str:
        return self.operand(node, Binding.POWER, followed=True)

    def opens(self, factor: Factor) -> bool:
        """Whether it starts with a bracket."""
        return factor.bracketed or (
            isinstance(factor.node, tree.Power) and not self.holds(factor.node.base, Binding.ATOM)
        )

    def least_for_factor(self, index: int, factors: list[Node]) -> Binding:
        return Binding.OPERATOR if index == len(factors) - 1 else Binding.PRODUCT

    def _product(self, factors: list[Node], followed: bool) -> str:
        written, previous = "", None
        for index, factor in enumerate(factors):
            least = self.least_for_factor(index, factors)
            current = Factor(factor, not self.holds(factor, least))
            text = self.operand(factor, least, followed or index < len(factors) - 1)
            written += FACTOR + self.times(previous, current) + text if previous else text
            previous = current
        return written

    def _term(self, term: Node) -> str:
        term = as_printed(term)
        sign, size = (self.minus, term.of) if isinstance(term, Negative) else ("+", term)
        return f"{TERM} {sign} {self.operand(size, Binding.MEASURE)}"

    def _places(self, places: tuple[tree.Place, ...]) -> str:
        if not places:
            return ""
        limits = [place.position in (tree.INFINITY, Negative(tree.INFINITY)) for place in places]
        written = (
            f"{self.name(place.variable)} {self.signs.get('->', '=') if limit else '='} {self.side(place.position)}"
            for place, limit in zip(places, limits, strict=True)
        )
        return PLACE + self.where(limits[0]) + ", ".join(written)

    @abstractmethod
    def name(self, name: str) -> str: ...

    @abstractmethod
    def number(self, digits: str, power: int) -> str: ...

    @abstractmethod
    def quantity(self, number: str, node: Quantity) -> str: ...

    @abstractmethod
    def bracket(self, inside: str) -> str: ...

    @abstractmethod
    def times(self, left: Factor, right: Factor) -> str: ...

    @abstractmethod
    def power(self, base: Node, exponent: Node) -> str: ...

    @abstractmethod
    def call(self, node: tree.Call, followed: bool) -> str: ...

    @abstractmethod
    def derivative(self, node: tree.Derivative) -> str: ...

    @abstractmethod
    def at(self, node: tree.At) -> str: ...

    @abstractmethod
    def accumulation(self, node: tree.Integral | tree.Series) -> str: ...

    @abstractmethod
    def finite(self, subject: str) -> str: ...

    @abstractmethod
    def where(self, limit: bool) -> str: ...


class Factor(NamedTuple):
    """A factor as its neighbour sees it."""

    node: Node
    bracketed: bool

    @property
    def bare(self) -> Node | None:
        return None if self.bracketed else self.node

    @property
    def start(self) -> Node | None:
        """What is written first: the base, if this is a power."""
        return as_printed(self.node.base) if isinstance(self.node, tree.Power) else self.bare

    @property
    def could_be_called(self) -> bool:
        """Whether a bracket after it would read as an argument: T(1 − x), I₀(1 − x)."""
        name = self.bare.name if isinstance(self.bare, Name) else ""
        return name in BESSEL or (name.partition("_")[0] in ("T", "theta") and not name.startswith("T_inf"))


BESSEL = tuple(kind + order for kind in "JYIK" for order in "01")


def as_printed(node: Node) -> Node:
    """A number as the shape that it is printed in: −2 has a sign, 1/3 is a ratio, and a unit of 1 is not written."""
    if isinstance(node, Quantity) and not node.unit.factors:
        node = node.number
    if isinstance(node, Number) and node.value < 0:
        return Negative(Number(-node.value, node.digits))
    if isinstance(node, Number) and not terminates(node.value):
        return Ratio(Number(Fraction(node.value.numerator)), Number(Fraction(node.value.denominator)))
    return node


def is_power_of_wave(base: Node, exponent: Node) -> bool:
    """Whether it is written as sin²(θ)."""
    waves = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    return isinstance(base, tree.Call) and base.function in waves and (whole_number(exponent) or 0) > 1


def whole_number(node: Node) -> int | None:
    """The value of a small integer, of either sign."""
    match node:
        case Number(value) if value.denominator == 1 and abs(value) < 1000:
            return int(value)
        case Negative(Number() as size) if whole := whole_number(size):
            return -whole
    return None


def _factors(node: Node) -> Iterator[Node]:
    if isinstance(node, Product):
        for factor in node.factors:
            yield from _factors(factor)
    else:
        yield as_printed(node)


def _ends_in_derivative(node: Node) -> bool:
    if isinstance(node, Product | Negative):
        return _ends_in_derivative(tree.children(node)[-1])
    return isinstance(node, tree.Derivative)


def _starts_with_point(node: Node) -> bool:
    """Whether it starts with a temperature on a scale that has its own zero."""
    if isinstance(node, Product | Ratio):
        return _starts_with_point(tree.children(node)[0])
    return isinstance(node, Quantity) and bool(node.unit.offset)

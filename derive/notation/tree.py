"""The formula tree. It keeps a formula as a person wrote it: nothing is reordered, expanded or cancelled.

The parser returns it, every printer walks it, and each printed equation is checked from it.
Brackets are not nodes: a printer puts them where the shape of the tree needs them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from derive.notation.dimension import COLDEST_LIKELY_POINT, TEMPERATURE, Unit


class Node:
    """An expression. Its operators build a larger tree, and drop only the zeros and ones that nobody writes."""

    __slots__ = ()

    def __add__(self, other: Node | int) -> Node:
        return total([self, _node(other)])

    def __sub__(self, other: Node | int) -> Node:
        return total([self, -_node(other)])

    def __neg__(self) -> Node:
        if isinstance(self, Negative):
            return self.of
        return self if self == ZERO else Negative(self)

    def __mul__(self, other: Node | int) -> Node:
        return product([self, _node(other)])

    def __truediv__(self, other: Node | int) -> Node:
        if isinstance(self, Negative):
            return -(self.of / other)
        return self if _node(other) == ONE or self == ZERO else Ratio(self, _node(other))

    def __pow__(self, other: Node | int) -> Node:
        return self if _node(other) == ONE else Power(self, _node(other))


@dataclass(frozen=True, slots=True)
class Number(Node):
    """An integer or a terminating decimal. It is negative only inside a `Quantity`; 1/3 is a `Ratio`."""

    value: Fraction
    digits: int | None = field(default=None, compare=False)
    """The significant digits that were written, or that it was rounded to. Printers keep its trailing zeros."""


@dataclass(frozen=True, slots=True)
class Name(Node):
    """A name in its one standard spelling: `r0`, `T_inf`, `k_lead`, `rho`. `pi` and `inf` are names too."""

    name: str


@dataclass(frozen=True, slots=True)
class Quantity(Node):
    """A number with its unit. The sign stays with the number, because −2 °C is not −(2 °C)."""

    number: Number
    unit: Unit

    @property
    def si(self) -> Fraction:
        return self.number.value * self.unit.scale + self.unit.offset

    @property
    def is_likely_point(self) -> bool:
        """On a temperature scale, judged by nothing but its unit and its size."""
        could_be = self.unit.dimension == TEMPERATURE and not self.unit.difference
        return could_be and bool(self.unit.offset or self.si >= COLDEST_LIKELY_POINT)


@dataclass(frozen=True, slots=True)
class Sum(Node):
    """Two or more terms; one that is subtracted is a `Negative`."""

    terms: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Negative(Node):
    of: Node


@dataclass(frozen=True, slots=True)
class Product(Node):
    factors: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Ratio(Node):
    top: Node
    bottom: Node


@dataclass(frozen=True, slots=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Call(Node):
    """A function of mathematics (`ln`, `I0`), or a question put to a solution (`T`, `heat_rate`)."""

    function: str
    arguments: tuple[Node, ...] = ()


@dataclass(frozen=True, slots=True)
class Derivative(Node):
    of: Node
    variable: str
    order: int = 1
    partial: bool = False


@dataclass(frozen=True, slots=True)
class At(Node):
    """A value at a place. It prints as T(r₁) where `of` is a name, and as dT/dr|_{r=r₁} otherwise."""

    of: Node
    variable: str
    position: Node


@dataclass(frozen=True, slots=True)
class Integral(Node):
    of: Node
    variable: str
    lower: Node
    upper: Node


@dataclass(frozen=True, slots=True)
class Series(Node):
    """The sum of `of` as `variable` runs from `lower` to `upper`."""

    of: Node
    variable: str
    lower: Node
    upper: Node


@dataclass(frozen=True, slots=True)
class Place:
    """The "at r = r₁" of a condition; "as r → ∞" where the position is infinite."""

    variable: str
    position: Node


@dataclass(frozen=True, slots=True)
class Equation:
    """Two or more sides that are equal: a = b = c."""

    sides: tuple[Node, ...]
    at: tuple[Place, ...] = ()


@dataclass(frozen=True, slots=True)
class Finite:
    """The statement that something stays finite at a place."""

    of: Node
    at: tuple[Place, ...]


@dataclass(frozen=True, slots=True)
class Comparison:
    left: Node
    operator: Literal["<", "<=", ">", ">="]
    right: Node


Statement = Equation | Finite | Comparison

ZERO = Number(Fraction(0))
ONE = Number(Fraction(1))
PI = Name("pi")
INFINITY = Name("inf")


def integer(value: int) -> Node:
    return Number(Fraction(value)) if value >= 0 else Negative(Number(Fraction(-value)))


def call(function: str, *arguments: Node) -> Call:
    return Call(function, arguments)


def equation(*sides: Node, at: Place | None = None) -> Equation:
    """An equation in which no side repeats the one before it."""
    distinct = [side for index, side in enumerate(sides) if index == 0 or side != sides[index - 1]]
    return Equation(tuple(distinct) if len(distinct) > 1 else sides[:2], (at,) if at else ())


def total(terms: Iterable[Node]) -> Node:
    flat = [term for node in terms for term in (node.terms if isinstance(node, Sum) else [node]) if term != ZERO]
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def product(factors: Iterable[Node]) -> Node:
    """A product with its sign in front."""
    flat: list[Node] = []
    negative = False
    for node in factors:
        if isinstance(node, Negative):
            node, negative = node.of, not negative
        flat += node.factors if isinstance(node, Product) else [] if node == ONE else [node]
    if ZERO in flat:
        return ZERO
    unsigned = Product(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ONE
    return -unsigned if negative else unsigned


def children(tree: Node | Statement) -> tuple[Node, ...]:
    match tree:
        case Sum(nodes) | Product(nodes) | Call(_, nodes):
            return nodes
        case Negative(of) | Derivative(of):
            return (of,)
        case Ratio(first, second) | Power(first, second) | At(first, _, second) | Comparison(first, _, second):
            return (first, second)
        case Integral(of, _, lower, upper) | Series(of, _, lower, upper):
            return (of, lower, upper)
        case Equation(sides, places):
            return (*sides, *(place.position for place in places))
        case Finite(of, places):
            return (of, *(place.position for place in places))
    return ()


def walk(tree: Node | Statement) -> Iterator[Node]:
    """Every expression in a tree, each before its children."""
    if isinstance(tree, Node):
        yield tree
    for child in children(tree):
        yield from walk(child)


def names_in(*trees: Node | Statement) -> list[str]:
    """The names that the trees use, once each, in the order written; `pi` and `inf` are left out."""
    found = (node.name for tree in trees for node in walk(tree) if isinstance(node, Name))
    return [name for name in dict.fromkeys(found) if name not in (PI.name, INFINITY.name)]


def rewrite(node: Node, change: Callable[[Node], Node | None]) -> Node:
    """Replace, from the top down, each node for which `change` gives a replacement. The shape is otherwise kept."""
    if (changed := change(node)) is not None:
        return changed
    parts = tuple(rewrite(child, change) for child in children(node))
    match node:
        case Sum() | Product():
            return type(node)(parts)
        case Negative() | Ratio() | Power():
            return type(node)(*parts)
        case Call(function):
            return Call(function, parts)
        case Derivative():
            return replace(node, of=parts[0])
        case At():
            return At(parts[0], node.variable, parts[1])
        case Integral() | Series():
            return type(node)(parts[0], node.variable, parts[1], parts[2])
    return node


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    return rewrite(node, lambda part: values.get(part.name) if isinstance(part, Name) else None)


def graft(node: Node, values: Mapping[str, Node]) -> Node:
    """Substitute as a person would: brackets that are not needed, zeros and ones all go."""

    def change(part: Node) -> Node | None:
        match part:
            case Name(name):
                return values.get(name)
            case Sum(terms):
                return total(graft(term, values) for term in terms)
            case Product(factors):
                return product(graft(factor, values) for factor in factors)
            case Negative(of):
                return -graft(of, values)
            case Ratio(top, bottom):
                return graft(top, values) / graft(bottom, values)
            case Power(base, Number(exponent)) if exponent > 0 and graft(base, values) == ZERO:
                return ZERO
        return None

    return rewrite(node, change)


def terms_of(node: Node) -> tuple[Node, ...]:
    return node.terms if isinstance(node, Sum) else (node,)


def negated(node: Node) -> Node:
    """The negative, with its sign taken into a bracket where there is one: b − a for a − b, h(b − a) for h(a − b)."""
    if isinstance(node, Sum):
        return total(sorted(map(negated, node.terms), key=lambda term: isinstance(term, Negative)))
    if isinstance(node, Product) and any(isinstance(term, Negative) for term in terms_of(node.factors[-1])):
        return product([*node.factors[:-1], negated(node.factors[-1])])
    return -node


def size(node: Node) -> int:
    """How much there is to read: the names, numbers and functions."""
    return sum(isinstance(part, Name | Number | Quantity | Call) for part in walk(node))


def _node(value: Node | int) -> Node:
    return value if isinstance(value, Node) else integer(value)

"""The names of a problem as sympy symbols, and formula trees as sympy expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from enum import IntEnum
from itertools import chain, count
from typing import Any

import sympy

from derive.notation import tree
from derive.notation.calculus import SLOPES
from derive.notation.dimension import Dimension
from derive.notation.tree import Name, Node

Expr = Any
"""A sympy expression."""


class Role(IntEnum):
    """What a factor is. A product is written in this order."""

    NUMBER = 0
    LOAD = 1
    PROPERTY = 2
    CONSTANT = 3
    SHAPE = 4
    COORDINATE = 5
    TEMPERATURE = 6
    DIFFERENCE = 7
    FUNCTION = 8
    BRACKET = 9


def _special(name: str, at_zero: int | None) -> Any:
    """A function of one argument. sympy's own Bessel functions differentiate into orders that no table has."""

    def evaluated(_: type, argument: Expr) -> Expr:
        return (sympy.zoo if at_zero is None else sympy.Integer(at_zero)) if argument == 0 else None

    def slope(self: Expr, argindex: int = 1) -> Expr:
        return Symbols().to_sympy(SLOPES[name](Name("u")), {"u": self.args[0]})

    return type(sympy.Function)(name, (sympy.Function,), {"eval": classmethod(evaluated), "fdiff": slope})


FUNCTIONS: dict[str, Callable[[Expr], Expr]] = {
    "ln": sympy.log,
    "abs": sympy.Abs,
    **{name: getattr(sympy, name) for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc")},
    **{name: getattr(sympy, name) for name in ("atan", "asinh", "acosh", "atanh", "erfinv")},
    **{name: _special(name, at_zero) for name, at_zero in {"I0": 1, "I1": 0, "J0": 1, "J1": 0, "erfcx": 1}.items()},
    **{name: _special(name, None) for name in ("K0", "K1", "Y0", "Y1")},
}
FUNCTION_NAMES = {function: name for name, function in FUNCTIONS.items()}


class Symbols:
    """Every name in use: its dimension, its role and its symbol. It also finds names that are still free."""

    def __init__(
        self,
        names: Iterable[str] = (),
        dimensions: Mapping[str, Dimension] | None = None,
        temperatures: Iterable[str] = (),
        signed: Iterable[str] = (),
    ) -> None:
        """`signed` are those of `names` that may be negative; sympy takes the rest as positive."""
        self._order = {name: index for index, name in enumerate(dict.fromkeys(names))}
        self._signed = set(signed)
        self.dimensions = dict(dimensions or {})
        self.roles = dict.fromkeys(temperatures, Role.TEMPERATURE)
        self._symbols: dict[Node, Expr] = {}
        self._nodes: dict[Expr, Node] = {}
        self._kept: set[Node] = set()

    def fresh(self, *wishes: str) -> str:
        """The first of the wishes that is free, or else the last with a letter or a number added."""
        stem = wishes[-1]
        spare = (f"{stem}_{letter}" for letter in "bcdefgh") if stem[-1].isdigit() else ()
        numbered = (f"{stem}{'_n' * stem[-1].isdigit()}{n}" for n in count(2))
        taken = {name.replace("_", "") for name in self._order}  # T_s beside the user's Ts would only mislead
        return next(name for name in chain(wishes, spare, numbered) if name.replace("_", "") not in taken)

    def numbered(self, stem: str) -> str:
        return next(name for n in count(1) if (name := f"{stem}{n}") not in self._order)

    def declare(self, name: str, dimension: Dimension | None, role: Role | None = None, positive: bool = False) -> Name:
        self._order.setdefault(name, len(self._order))
        if dimension is not None:
            self.dimensions[name] = dimension
        if role is not None:
            self.roles[name] = role
        if not positive:
            self._signed.add(name)
        return Name(name)

    def symbol(self, node: Node, role: Role | None = None, positive: bool = False) -> Expr:
        """The symbol of a name. Any other tree gets one that stands in for it, so that algebra leaves it whole."""
        if node not in self._symbols:
            name = node.name if isinstance(node, Name) else f"[{len(self._symbols)}]"
            signed = name in self._signed or (isinstance(node, tree.Quantity) and node.si <= 0)
            if isinstance(node, tree.Quantity):
                self.dimensions[name] = node.unit.dimension
                if node.is_likely_point:
                    role = Role.TEMPERATURE
            elif not isinstance(node, Name):
                signed = not positive
            if role is not None:
                self.roles[name] = role
            self._order.setdefault(name, len(self._order))
            self._symbols[node] = sympy.Symbol(name) if signed else sympy.Symbol(name, positive=True)
            self._nodes[self._symbols[node]] = node
        return self._symbols[node]

    def keep(self, node: Node) -> Node:
        """From now on algebra takes this tree as one factor, and so leaves it as it is written."""
        self.symbol(node, Role.BRACKET)
        self._kept.add(node)
        return node

    def node(self, symbol: Expr) -> Node:
        return self._nodes[symbol]

    def order(self, symbol: Expr) -> int:
        return self._order[symbol.name]

    def role(self, symbol: Expr) -> Role:
        if symbol.name in self.roles:
            return self.roles[symbol.name]
        dimension = self.dimensions.get(symbol.name)
        if dimension is None:
            return Role.LOAD
        mass, _, *others = dimension.exponents
        if not mass and not any(others):
            return Role.SHAPE
        return Role.PROPERTY if dimension.exponents[3] < 0 else Role.LOAD

    def to_sympy(self, node: Node, values: Mapping[str, Expr] | None = None) -> Expr:
        """The expression of a tree, with `values` put in for some of its names."""

        def convert(node: Node) -> Expr:
            match node:
                case _ if self._kept and not values and node in self._kept:
                    return self.symbol(node)
                case Name(name) if values and name in values:
                    return values[name]
                case tree.PI:
                    return sympy.pi
                case tree.INFINITY:
                    return sympy.oo
                case tree.Number(value):
                    return sympy.Rational(value.numerator, value.denominator)
                case tree.Quantity() if node.si == 0:
                    return sympy.S.Zero
                case tree.Sum(terms):
                    return sympy.Add(*map(convert, terms))
                case tree.Negative(of):
                    return -convert(of)
                case tree.Product(factors):
                    return sympy.Mul(*map(convert, factors))
                case tree.Ratio(top, bottom):
                    return convert(top) / convert(bottom)
                case tree.Power(base, exponent):
                    return convert(base) ** convert(exponent)
                case tree.Call("sqrt", (argument,)):
                    return sympy.sqrt(convert(argument))
                case tree.Call("log10", (argument,)):
                    return sympy.log(convert(argument)) / sympy.log(10)
                case tree.Call(function, (argument,)) if function in FUNCTIONS:
                    return FUNCTIONS[function](convert(argument))
                case tree.Integral(of, variable, lower, upper):
                    return definite(convert(of), self.symbol(Name(variable)), convert(lower), convert(upper))
            return self.symbol(node)

        return convert(node)


class definite(sympy.Function):  # type: ignore[misc]
    """An integral that has no closed form: definite(integrand, variable, lower, upper)."""

    @classmethod
    def eval(cls, integrand: Expr, variable: Expr, lower: Expr, upper: Expr) -> Expr:
        return sympy.S.Zero if lower == upper or integrand == 0 else None

"""The value of a formula tree, in SI units and high precision."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul

from derive.notation.functions import FUNCTIONS, Real, mp, power
from derive.notation.tree import Call, Name, Negative, Node, Number, Power, Product, Quantity, Ratio, Sum

_CONSTANTS = {"pi": mp.pi, "inf": mp.inf}
"""A unary plus gives mpmath's π the digits of the precision in force."""


def real(value: Fraction) -> Real:
    return _quotient(value.numerator, value.denominator, mp.prec)


@lru_cache(maxsize=4096)
def _quotient(top: int, bottom: int, precision: int) -> Real:
    return mp.fdiv(top, bottom, prec=precision)


def evaluate(node: Node, value_of: Callable[[str], Real], other: Callable[[Node], Real] | None = None) -> Real:
    """`value_of` supplies the names, and `other` whatever is not arithmetic, such as `T(r1)` or a derivative.

    Raises `ArithmeticError` on a division by zero or an overflow.
    """

    def value(node: Node) -> Real:
        match node:
            case Name(name):
                return +_CONSTANTS[name] if name in _CONSTANTS else value_of(name)
            case Sum(terms):
                return mp.fsum(map(value, terms))
            case Number(number):
                return real(number)
            case Negative(of):
                return -value(of)
            case Product(factors):
                return reduce(mul, map(value, factors))
            case Ratio(top, bottom):
                return value(top) / value(bottom)
            case Power(base, exponent):
                return power(value(base), value(exponent))
            case Quantity():
                return real(node.si)
            case Call(function, (argument,)) if function in FUNCTIONS:
                return FUNCTIONS[function](value(argument))
        if other is None:
            raise TypeError(f"{node} is not plain arithmetic")
        return other(node)

    return value(node)

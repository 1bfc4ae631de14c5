"""Derivatives of formula trees. The proofs use these, so that they owe nothing to the sympy that they check."""

from __future__ import annotations

from collections.abc import Callable

from derive.notation.tree import (
    ONE,
    PI,
    ZERO,
    At,
    Call,
    Derivative,
    Integral,
    Name,
    Negative,
    Node,
    Power,
    Product,
    Ratio,
    Series,
    Sum,
    call,
    integer,
    product,
    total,
)


def _gaussian(u: Node) -> Node:
    return integer(2) * call("exp", -(u**2)) / call("sqrt", PI)


SLOPES: dict[str, Callable[[Node], Node]] = {
    "exp": lambda u: call("exp", u),
    "ln": lambda u: ONE / u,
    "log10": lambda u: ONE / (u * call("ln", integer(10))),
    "sqrt": lambda u: ONE / (integer(2) * call("sqrt", u)),
    "abs": lambda u: u / call("abs", u),
    "sin": lambda u: call("cos", u),
    "cos": lambda u: -call("sin", u),
    "tan": lambda u: ONE / call("cos", u) ** 2,
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: ONE / call("cosh", u) ** 2,
    "atan": lambda u: ONE / (ONE + u**2),
    "asinh": lambda u: ONE / call("sqrt", u**2 + 1),
    "acosh": lambda u: ONE / call("sqrt", u**2 - 1),
    "atanh": lambda u: ONE / (ONE - u**2),
    "erf": _gaussian,
    "erfc": lambda u: -_gaussian(u),
    "erfcx": lambda u: integer(2) * (u * call("erfcx", u) - ONE / call("sqrt", PI)),
    "erfinv": lambda u: ONE / _gaussian(call("erfinv", u)),
    "J0": lambda u: -call("J1", u),
    "J1": lambda u: call("J0", u) - call("J1", u) / u,
    "Y0": lambda u: -call("Y1", u),
    "Y1": lambda u: call("Y0", u) - call("Y1", u) / u,
    "I0": lambda u: call("I1", u),
    "I1": lambda u: call("I0", u) - call("I1", u) / u,
    "K0": lambda u: -call("K1", u),
    "K1": lambda u: -call("K0", u) - call("K1", u) / u,
}


def differentiate(node: Node, variable: str, slope_of: Callable[[str, str], Node] = lambda *_: ZERO) -> Node:
    """The derivative, not simplified. `slope_of(name, variable)` is that of any other name.

    Raises `ArithmeticError` at a call such as T(x, t), so that nothing is proved by taking it for a constant.
    """

    def slope(node: Node) -> Node:
        match node:
            case Name(name):
                return ONE if name == variable else slope_of(name, variable)
            case Sum(terms):
                return total(map(slope, terms))
            case Negative(of):
                return -slope(of)
            case Product(factors):
                return total(product([*factors[:i], slope(f), *factors[i + 1 :]]) for i, f in enumerate(factors))
            case Ratio(top, bottom):
                return slope(top) / bottom - top * slope(bottom) / bottom**2
            case Power(base, exponent):
                return exponent * base ** (exponent - 1) * slope(base) + node * call("ln", base) * slope(exponent)
            case Call(function, (argument,)) if function in SLOPES:
                return SLOPES[function](argument) * slope(argument)
            case Call(function):
                raise ArithmeticError(f"the derivative of {function}() is not known")
            case Derivative(of, other, order):
                for _ in range(order):
                    of = differentiate(of, other, slope_of)
                return slope(of)
            case At(of, bound, position):
                moved = _at(Derivative(of, bound), bound, position) * slope(position)
                return moved if bound == variable else moved + _at(slope(of), bound, position)
            case Integral(of, bound, lower, upper):
                ends = _at(of, bound, upper) * slope(upper) - _at(of, bound, lower) * slope(lower)
                inside = ZERO if bound == variable else slope(of)
                return ends if inside == ZERO else ends + Integral(inside, bound, lower, upper)
            case Series(of, index, lower, upper):
                inside = slope(of)
                return ZERO if inside == ZERO else Series(inside, index, lower, upper)
        return ZERO

    return slope(node)


def _at(of: Node, variable: str, position: Node) -> Node:
    return ZERO if of == ZERO else At(of, variable, position)

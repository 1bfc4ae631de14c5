"""The value of an expression at a point where it may be singular, or at infinity."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from derive.algebra.symbols import Expr
from derive.algebra.terms import collected, expanded

Sign = Callable[[Expr], int]
"""The sign of an expression, for the values of this problem."""

_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)
_DECAYING = ("K0", "K1", "erfc")
_OSCILLATING = ("sin", "cos", "J0", "J1", "Y0", "Y1")


def limit(expression: Expr, x: Expr, point: Expr, sign: Sign) -> Expr | None:
    """None where there is no finite limit."""
    if point.is_infinite:
        return _at_infinity(expression, x, 1 if point > 0 else -1, sign)
    value = expression.xreplace({x: point})
    if not value.has(*_UNDEFINED) and not any(power.base == 0 for power in value.atoms(sympy.Pow)):
        return expanded(value)
    distance = sympy.Dummy("distance", positive=True)
    # Squaring the distance clears half powers; the side is the one on which they are real.
    near = [expression.xreplace({x: point + side * distance**2}) for side in (1, -1)]
    shifted = [side.replace(lambda part: part.is_Add, expanded) for side in near]
    return _at_zero(shifted[shifted[0].has(sympy.I)], distance, sign)


def _at_zero(expression: Expr, x: Expr, sign: Sign) -> Expr | None:
    """By Taylor's series of what is left when the pole has been taken out."""
    regular, order = [], 0
    for part, coefficient in collected(expression, x).items():
        power, rest = _power_and_rest(part, x)
        if power != 0 and sign(power) > 0:
            continue
        if not power.is_Integer or rest.xreplace({x: sympy.S.Zero}).has(*_UNDEFINED):
            return None
        regular.append(coefficient * part)
        order = max(order, -int(power))
    series = expanded(sympy.Add(*regular) * x**order).replace(
        lambda part: part.is_Function and part.has(x), lambda f: _taylor(f, x, order)
    )
    parts = collected(series, x)
    if any(x**power in parts for power in range(order)):
        return None
    if any(_power_and_rest(part, x)[1] != 1 for part in parts):
        return expanded(series.diff(x, order).xreplace({x: sympy.S.Zero}) / sympy.factorial(order))
    return parts.get(x**order, sympy.S.Zero)


def _taylor(function: Expr, x: Expr, order: int) -> Expr:
    argument = function.args[0]
    name = function.func.__name__
    if name in ("I0", "I1", "J0", "J1"):
        n, alternation = int(name[1]), -1 if name[0] == "J" else 1
        terms = range(order // 2 + 1)
        return sum(
            alternation**j * (argument / 2) ** (2 * j + n) / (sympy.factorial(j) * sympy.factorial(j + n))
            for j in terms
        )
    if len(function.args) > 1:
        return function.xreplace({x: sympy.S.Zero})
    u, start = sympy.Dummy("u"), argument.xreplace({x: sympy.S.Zero})
    slopes = (function.func(u).diff(u, n).xreplace({u: start}) for n in range(order + 1))
    return sum(slope * (argument - start) ** n / sympy.factorial(n) for n, slope in enumerate(slopes))


def _power_and_rest(term: Expr, x: Expr) -> tuple[Expr, Expr]:
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(term)]
    power = sympy.Add(*(exponent for base, exponent in powers if base == x))
    return power, sympy.Mul(*(base**exponent for base, exponent in powers if base != x))


def _at_infinity(expression: Expr, x: Expr, direction: int, sign: Sign) -> Expr | None:
    total = sympy.S.Zero
    for part, coefficient in collected(expression, x).items():
        growth, decays, value = sympy.S.Zero, False, coefficient
        for factor in sympy.Mul.make_args(part) if part != 1 else ():
            base, exponent = factor.as_base_exp()
            name = base.func.__name__
            if base is sympy.E:
                if _trend(exponent, x, direction, sign) > 0:
                    return None
                decays = True
            elif name in _DECAYING and exponent > 0 and _trend(base.args[0], x, direction, sign) > 0:
                decays = True
            elif name in ("erf", "tanh"):
                value *= _trend(base.args[0], x, direction, sign) ** exponent
            elif name == "atan":
                value *= (_trend(base.args[0], x, direction, sign) * sympy.pi / 2) ** exponent
            elif name == "definite" and not base.args[0].has(x):
                value *= factor.xreplace({x: direction * sympy.oo})
            elif name == "log" or name in _OSCILLATING:
                growth += sympy.Rational(1, 1000)  # no limit alone, but any falling power overcomes it
            elif base.is_polynomial(x):
                growth += sympy.degree(base, x) * exponent
                value *= sympy.LC(base, x) ** exponent
            else:
                return None
        if decays or (growth != 0 and sign(growth) < 0):
            continue
        if growth != 0:
            return None
        total += value
    return expanded(total)


def _trend(expression: Expr, x: Expr, direction: int, sign: Sign) -> int:
    """Whether a sum of powers goes to +∞ or to −∞."""
    parts = {_power_and_rest(part, x)[0]: coefficient for part, coefficient in collected(expression, x).items()}
    highest = max(parts, key=lambda power: power if power.is_Rational else sympy.oo)
    return sign(parts[highest] * direction**highest)

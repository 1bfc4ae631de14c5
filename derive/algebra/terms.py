"""An expression as a sum of terms: the one normal form that the rest of the algebra works on.

It multiplies out, which sympy's `expand` also does, but it is quicker, splits logarithms, and keeps denominators whole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce

import sympy

from derive.algebra.symbols import Expr
from derive.errors import DeriveError

Monomial = frozenset[tuple[Expr, Expr]]
"""Bases with their exponents; exp(u) is the base E with the exponent u."""
Terms = dict[Monomial, Expr]
"""Each monomial's rational coefficient."""

UNITY: Monomial = frozenset()
_HIGHEST_POWER = 12
_MOST_TERMS = 3000
_UNASKED_FOR: dict[Expr, Callable[[Expr], Expr]] = {
    sympy.cot: lambda u: 1 / sympy.tan(u),
    sympy.re: lambda u: u,
    sympy.im: lambda _: sympy.S.Zero,
}
"""sympy brings these in of itself: cot u for tan(π/2 − u), and exp(re u) for |exp u|. Every value here is real."""


def expanded(expression: Expr) -> Expr:
    return joined(split(expression))


def joined(terms: Terms) -> Expr:
    return sympy.Add(*(coefficient * monomial_of(monomial) for monomial, coefficient in terms.items()))


def monomial_of(factors: Iterable[tuple[Expr, Expr]]) -> Expr:
    return sympy.Mul(*(base**exponent for base, exponent in factors))


def collected(expression: Expr, symbol: Expr) -> dict[Expr, Expr]:
    """The coefficient of each distinct function of `symbol`; what is free of it is under 1."""
    parts: dict[Expr, list[Expr]] = {}
    for monomial, coefficient in split(expression).items():
        varying = {factor for factor in monomial if symbol in factor[0].free_symbols | factor[1].free_symbols}
        parts.setdefault(monomial_of(varying), []).append(coefficient * monomial_of(monomial - varying))
    return {part: sympy.Add(*terms) for part, terms in parts.items()}


def linear(expression: Expr, symbol: Expr) -> tuple[Expr, Expr] | None:
    """The a and b of a·symbol + b, or None if the expression is not of that form."""
    parts = collected(expression, symbol)
    slope, rest = parts.pop(symbol, sympy.S.Zero), parts.pop(sympy.S.One, sympy.S.Zero)
    return None if parts else (slope, rest)


def linear_root(residual: Expr, unknown: Expr) -> Expr | None:
    """The value that makes a residual zero. None unless the residual is linear in the unknown, and depends on it."""
    line = linear(residual, unknown)
    return None if line is None or line[0] == 0 else quotient(-line[1], line[0])


def quotient(top: Expr, bottom: Expr) -> Expr:
    return expanded(top / bottom)


@lru_cache(maxsize=4096)
def split(expression: Expr) -> Terms:
    """The result is shared: read it, never change it."""
    if expression.is_Rational:
        return {UNITY: expression} if expression else {}
    if expression.is_Add:
        return _added(map(split, expression.args))
    if expression.is_Mul or expression.is_Pow:
        return _product(
            [
                factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One)
                for factor in sympy.Mul.make_args(expression)
            ]
        )
    if expression.func in _UNASKED_FOR:
        return split(_UNASKED_FOR[expression.func](expression.args[0]))
    if expression.func is sympy.exp:
        return _factor(sympy.E, expanded(expression.args[0]))
    if expression.func is sympy.log:
        powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(expression.args[0])]
        if powers != [(expression.args[0], 1)] and all(base.is_positive for base, _ in powers):
            return _added(split(exponent * sympy.log(base)) for base, exponent in powers)
    is_logarithm_of_sum = expression.func is sympy.log and expression.args[0].is_Add
    if is_logarithm_of_sum or expression.func in (sympy.sinh, sympy.cosh, sympy.tanh, sympy.sin, sympy.cos):
        # One spelling of each argument, so that equal factors cancel.
        rebuilt = expression.func(expanded(expression.args[0]))
        if rebuilt != expression:
            return split(rebuilt)
    return _factor(expression, sympy.S.One)


def _product(powers: list[tuple[Expr, Expr]]) -> Terms:
    """Brackets are multiplied out last, once those above the line have had the chance to cancel those below."""
    sums = [
        (base, exponent) for base, exponent in powers if exponent.is_Integer and exponent > 0 and len(split(base)) > 1
    ]
    terms = reduce(_multiplied, (_whole(*power) for power in powers if power not in sums), {UNITY: sympy.S.One})
    for base, exponent in sums:
        below = {
            b
            for each in (terms, *(split(other) for other, _ in sums if other != base))
            for m in each
            for b, e in m
            if b.is_Add and e.is_negative
        }
        cancels = below and not below.isdisjoint(b for monomial in _whole(base, exponent) for b, _ in monomial)
        terms = _multiplied(terms, _whole(base, exponent) if cancels else _multiplied_out(base, exponent))
    return _added(_opened(monomial, coefficient) for monomial, coefficient in terms.items())


def _opened(monomial: Monomial, coefficient: Expr) -> Terms:
    brackets = {(base, exponent) for base, exponent in monomial if base.is_Add and exponent.is_Integer and exponent > 0}
    return reduce(_multiplied, (_multiplied_out(*bracket) for bracket in brackets), {monomial - brackets: coefficient})


def _multiplied_out(base: Expr, exponent: Expr) -> Terms:
    return reduce(_multiplied, [split(base)] * int(exponent)) if exponent <= _HIGHEST_POWER else _factor(base, exponent)


def _factor(base: Expr, exponent: Expr) -> Terms:
    return {frozenset([(base, exponent)]) if exponent != 0 else UNITY: sympy.S.One}


def _added(summands: Iterable[Terms]) -> Terms:
    total: Terms = {}
    for terms in summands:
        for monomial, coefficient in terms.items():
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def _multiplied(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > max(_MOST_TERMS, len(left), len(right)):  # a long sum times one term is no longer
        raise DeriveError(
            f"multiplying out an expression would give more than {_MOST_TERMS} terms", "Write it in a simpler form."
        )
    return _added(_term(a, b, p * q) for a, p in left.items() for b, q in right.items())


def _term(first: Monomial, second: Monomial, coefficient: Expr) -> Terms:
    powers = dict(first)
    for base, exponent in second:
        powers[base] = powers[base] + exponent if base in powers else exponent
        if powers[base] == 0 or (base.is_Rational and powers[base].is_Integer):
            coefficient *= base ** powers.pop(base)
    return {frozenset(powers.items()): coefficient}


def _whole(base: Expr, exponent: Expr) -> Terms:
    """A power as a single term, in which a sum stays in its bracket."""
    terms = split(base)
    if not terms:
        return split(sympy.S.Zero**exponent)
    if not exponent.is_Integer:
        powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(joined(terms))]
        if not exponent.is_Rational and all(b.is_positive and not b.is_Add and e.is_Rational for b, e in powers):
            return reduce(_multiplied, (_factor(b, e * exponent) for b, e in powers))  # (r/R)ⁿ is a power of r
        return _factor(joined(terms), exponent)
    if len(terms) == 1:
        ((monomial, coefficient),) = terms.items()
        return _term(UNITY, frozenset((b, e * exponent) for b, e in monomial), coefficient**exponent)
    content = _content(terms)
    primitive = expanded(sympy.Add(*(c * monomial_of(m) / content for m, c in terms.items())))
    if primitive.could_extract_minus_sign():
        content, primitive = -content, -primitive
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(content))
    bracket = _factor(primitive, exponent) if primitive.is_Add else _whole(primitive, exponent)
    return reduce(
        _multiplied, (_factor(b, e * exponent) if b.is_Add else split(b ** (e * exponent)) for b, e in factors), bracket
    )


def _content(terms: Terms) -> Expr:
    """What comes out of a denominator: common factors, and whatever would leave a fraction of brackets inside it."""
    powers = [dict(monomial) for monomial in terms]
    content = reduce(_common_fraction, terms.values())
    for base in set().union(*powers):
        exponents = [power.get(base, sympy.S.Zero) for power in powers]
        if base is not sympy.E and all(exponent.is_Rational for exponent in exponents):
            if min(exponents) > 0 or (min(exponents) < 0 and not base.is_Symbol):
                content *= base ** min(exponents)
            elif max(exponents) < 0:
                content *= base ** max(exponents)
    return content


def _common_fraction(first: Expr, second: Expr) -> Expr:
    return sympy.Rational(sympy.igcd(first.p, second.p), sympy.igcd(first.q, second.q))

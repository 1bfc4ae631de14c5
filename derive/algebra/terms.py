"""An expression as a sum of terms: the one normal form that the rest of the algebra works on.

It multiplies out, which sympy's `expand` also does, but it is quicker, splits logarithms, and keeps denominators whole.
"""

from __future__ import annotations

from collections.abc import Iterable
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


def quotient(top: Expr, bottom: Expr) -> Expr:
    """Top over bottom. Where they differ only by a factor, the bracket that they share cancels."""
    above, below = split(top), split(bottom)
    if len(above) == len(below) > 1:
        first, coefficient = next(iter(below.items()))
        for monomial in above:
            factor = above[monomial] * monomial_of(monomial) / (coefficient * monomial_of(first))
            if split(factor * bottom) == above:
                return expanded(factor)
    return expanded(top * expanded(1 / bottom))


@lru_cache(maxsize=4096)
def split(expression: Expr) -> Terms:
    """The result is shared: read it, never change it."""
    if expression.is_Rational:
        return {UNITY: expression} if expression else {}
    if expression.is_Add:
        return _added(map(split, expression.args))
    if expression.is_Mul:
        return reduce(_multiplied, map(split, expression.args))
    if expression.is_Pow:
        return _raised(*expression.args)
    if expression.func is sympy.exp:
        return _factor(sympy.E, expanded(expression.args[0]))
    if expression.func is sympy.log:
        powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(expression.args[0])]
        if powers != [(expression.args[0], 1)] and all(base.is_positive for base, _ in powers):
            return _added(split(exponent * sympy.log(base)) for base, exponent in powers)
    if expression.func in (sympy.sinh, sympy.cosh, sympy.tanh, sympy.sin, sympy.cos):
        # One spelling of each argument, so that equal factors cancel.
        rebuilt = expression.func(expanded(expression.args[0]))
        if rebuilt != expression:
            return split(rebuilt)
    return _factor(expression, sympy.S.One)


def _factor(base: Expr, exponent: Expr) -> Terms:
    return {frozenset([(base, exponent)]) if exponent != 0 else UNITY: sympy.S.One}


def _added(summands: Iterable[Terms]) -> Terms:
    total: Terms = {}
    for terms in summands:
        for monomial, coefficient in terms.items():
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def _multiplied(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > _MOST_TERMS:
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


def _raised(base: Expr, exponent: Expr) -> Terms:
    terms = split(base)
    if not terms:
        return split(sympy.S.Zero**exponent)
    if not exponent.is_Integer:
        return _factor(joined(terms), exponent)
    if len(terms) == 1:
        ((monomial, coefficient),) = terms.items()
        whole = [(b, e * exponent) for b, e in monomial]
        opened = (_raised(b, e) if b.is_Add and e.is_Integer and e > 0 else _factor(b, e) for b, e in whole)
        return reduce(_multiplied, opened, {UNITY: coefficient**exponent})
    if 0 < exponent <= _HIGHEST_POWER:
        return reduce(_multiplied, [terms] * int(exponent))
    content = _content(terms)
    rest = sympy.Add(*(c * monomial_of(m) / content for m, c in terms.items()))
    primitive = expanded(rest)
    if primitive.could_extract_minus_sign():
        content, primitive = -content, -primitive
    raised = _factor(primitive, exponent) if primitive.is_Add else split(primitive**exponent)
    return _multiplied(split(content**exponent), raised)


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

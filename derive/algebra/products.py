"""Writing one term as a textbook would: the order of its factors, what goes below the line, and its sign."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

import sympy

from derive.algebra.symbols import Expr, Role
from derive.notation.tree import (
    ONE,
    Call,
    Negative,
    Node,
    Number,
    Ratio,
    Sum,
    call,
    integer,
    negated,
    product,
    walk,
)

_ODD = ("sinh", "sin", "tanh", "erf")


@dataclass(frozen=True)
class Factor:
    node: Node
    role: Role = field(compare=False)
    order: int = field(compare=False)
    varies: bool = field(compare=False)
    """Whether it depends on the coordinate."""
    source: Expr = field(compare=False)


@dataclass(frozen=True)
class Term:
    coefficient: Expr
    powers: Mapping[Factor, Expr]

    @property
    def key(self) -> Hashable:
        return frozenset(self.powers.items())

    @property
    def source(self) -> Expr:
        return sympy.Mul(self.coefficient, *(factor.source**exponent for factor, exponent in self.powers.items()))

    @property
    def is_one(self) -> bool:
        return bool(self.coefficient == 1 and not self.powers)

    def having(self, test: Callable[[Factor], bool]) -> dict[Factor, Expr]:
        return {factor: exponent for factor, exponent in self.powers.items() if test(factor)}

    def without(self, factors: Mapping[Factor, Expr]) -> Term:
        return Term(self.coefficient, self.having(lambda factor: factor not in factors))

    def times(self, factor: Factor) -> Term:
        return self.over(Term(sympy.S.One, {factor: sympy.S.NegativeOne}))

    def over(self, other: Term) -> Term:
        powers = {
            factor: self.powers.get(factor, 0) - other.powers.get(factor, 0)
            for factor in {**self.powers, **other.powers}
        }
        return Term(self.coefficient / other.coefficient, {f: e for f, e in powers.items() if e != 0})

    def __neg__(self) -> Term:
        return Term(-self.coefficient, self.powers)


def number(value: Expr) -> Node:
    return integer(value.p) / integer(value.q)


def written(term: Term, is_negative: Callable[[Node], bool], tree: Callable[[Expr], Node]) -> Node:
    """`is_negative` says which brackets to turn round, and `tree` writes an exponent."""
    term = _turned(_with_tanh(term), is_negative)
    above: list[tuple[Factor, Node]] = []
    below: list[tuple[Factor, Node]] = []
    roots: dict[Expr, dict[Factor, Expr]] = {}
    ordered = sorted(
        term.powers.items(), key=lambda power: (power[0].role, power[0].varies, power[0].order, repr(power[0].node))
    )
    for factor, exponent in ordered:
        inverted = exponent.could_extract_minus_sign()
        size = -exponent if inverted else exponent
        if size.is_Integer:
            (below if inverted else above).append((factor, factor.node ** int(size)))
        else:
            roots.setdefault(size, {})[factor] = sympy.Integer(-1 if inverted else 1)
    for size, powers in roots.items():  # √(hP/(kA)) and (r/R)ⁿ each under one sign
        inverted = all(exponent < 0 for exponent in powers.values())
        inside = written(
            Term(sympy.S.One, {f: -e if inverted else e for f, e in powers.items()}), lambda _: False, tree
        )
        raised = call("sqrt", inside) if size == sympy.S.Half else inside ** _exponent(size, tree)
        last = list(powers)[-1]
        (below if inverted else above).append((replace(last, role=Role.FUNCTION) if len(powers) > 1 else last, raised))
    unsigned = _fraction(abs(term.coefficient), *(sorted(side, key=lambda f: f[0].role) for side in (above, below)))
    return -unsigned if term.coefficient < 0 else unsigned


def _exponent(size: Expr, tree: Callable[[Expr], Node]) -> Node:
    return Number(Fraction(size.p, size.q)) if size.is_Rational and 1000 % size.q == 0 and size.p > 1 else tree(size)


def _fraction(coefficient: Expr, above: list[tuple[Factor, Node]], below: list[tuple[Factor, Node]]) -> Node:
    """Functions and brackets follow the fraction, as in (q/(4k))(r₂² − r²), unless that would leave it bare."""
    bottom = product([integer(coefficient.q), *(node for _, node in below)])
    simple = sorted((each for each in above if each[0].role < Role.FUNCTION), key=lambda each: each[0].varies)
    leading = [integer(coefficient.p), *(node for _, node in simple)]
    trailing = [node for factor, node in above if factor.role >= Role.FUNCTION]
    stacked = any(isinstance(node, Sum) and any(isinstance(part, Ratio) for part in walk(node)) for node in trailing)
    heavy = any(factor.role >= Role.DIFFERENCE for factor, _ in below)
    if bottom != ONE and (heavy or (product(leading) == ONE and not stacked)):
        return product([*leading, *trailing]) / bottom
    return product([product(leading) / bottom, *trailing])


def _with_tanh(term: Term) -> Term:
    for factor, exponent in term.powers.items():
        if isinstance(factor.node, Call) and factor.node.function in ("sinh", "sin"):
            cosine = replace(factor, node=Call(factor.node.function.replace("sin", "cos"), factor.node.arguments))
            if term.powers.get(cosine) == -exponent:
                tangent = replace(factor, node=Call(factor.node.function.replace("sin", "tan"), factor.node.arguments))
                rest = term.without({factor: exponent, cosine: exponent})
                return Term(term.coefficient, {**rest.powers, tangent: exponent})
    return term


def _turned(term: Term, is_negative: Callable[[Node], bool]) -> Term:
    """Every bracket and logarithm made positive; then a difference of temperatures takes up any sign that is left."""
    coefficient = term.coefficient
    powers: dict[Factor, Expr] = {}
    for factor, exponent in term.powers.items():
        node = factor.node
        if factor.role >= Role.DIFFERENCE and exponent.is_Integer:
            if isinstance(node, Call) and node.function in (*_ODD, "cosh", "cos"):
                (argument,) = node.arguments
                if isinstance(argument, Negative) or is_negative(argument):
                    node = call(node.function, negated(argument))
                    coefficient *= (-1 if node.function in _ODD else 1) ** exponent
            elif isinstance(node, Negative) or ((reverse := _reversed(node)) and is_negative(node)):
                node, coefficient = (
                    node.of if isinstance(node, Negative) else reverse or node,
                    coefficient * (-1) ** exponent,
                )
        powers[replace(factor, node=node)] = powers.get(replace(factor, node=node), 0) + exponent
    for factor, exponent in sorted(powers.items(), key=lambda power: (power[1] != 1, power[0].order)):
        if (
            coefficient < 0
            and factor.role is Role.DIFFERENCE
            and abs(exponent) == 1
            and (reverse := _reversed(factor.node))
        ):
            del powers[factor]
            powers[replace(factor, node=reverse)], coefficient = exponent, -coefficient
    return Term(coefficient, {factor: exponent for factor, exponent in powers.items() if exponent != 0})


def _reversed(node: Node) -> Node | None:
    """The negative of a difference or of the logarithm of a ratio, written with no sign in front."""
    match node:
        case Sum(terms) if any(isinstance(term, Negative) for term in terms):
            return negated(node)
        case Call("ln", (Ratio(top, bottom),)):
            return call("ln", bottom / top)
    return None

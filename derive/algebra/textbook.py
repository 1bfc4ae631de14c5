"""Writing an expression as a textbook would.

The reference temperature comes first, and each further term is one physical rise. Temperatures pair into differences
and logarithms into those of ratios, a common factor stands outside its bracket, and a bracket is written the way round
that makes it positive.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import cache, reduce

import sympy

from derive.algebra.products import Factor, Term, number, written
from derive.algebra.symbols import FUNCTION_NAMES, Expr, Role, Symbols, definite
from derive.algebra.terms import split
from derive.notation.dimension import CONDUCTIVITY
from derive.notation.tree import (
    INFINITY,
    PI,
    Call,
    Integral,
    Name,
    Negative,
    Node,
    Number,
    Product,
    Ratio,
    Sum,
    call,
    names_in,
    negated,
    product,
    terms_of,
    total,
)

_LARGEST_TIDY_INTEGER = 12
_MATERIAL = (Role.CONSTANT, Role.LOAD, Role.PROPERTY, Role.TEMPERATURE)


class Textbook:
    def __init__(self, symbols: Symbols, is_negative: Callable[[Node], bool]) -> None:
        self._symbols = symbols
        self._is_negative = cache(is_negative)
        self._factor = cache(self._new_factor)  # one argument or denominator may recur in every term

    def tree(self, expression: Expr) -> Node:
        if expression in (sympy.oo, -sympy.oo):
            return INFINITY if expression > 0 else -INFINITY
        terms = [
            Term(coefficient, _gathered(self._factor(base, exponent) for base, exponent in monomial))
            for monomial, coefficient in split(self._with_squares_kept(expression)).items()
        ]
        return self._with_sign_in_logarithm(
            self._sum(self._with_logarithms_joined(self._with_temperatures_paired(terms)))
        )

    def _with_squares_kept(self, expression: Expr) -> Expr:
        """(T₁ − T₂)² is never multiplied out."""
        kept = {}
        for power in expression.atoms(sympy.Pow):
            base, exponent = power.args
            if base.is_Add and exponent.is_Integer and exponent > 1 and all(map(self._is_point, base.args)):
                kept[power] = self._symbols.symbol(self.tree(base), Role.DIFFERENCE) ** exponent
        return expression.xreplace(kept) if kept else expression

    def _is_point(self, term: Expr) -> bool:
        symbol = term.as_coeff_Mul()[1]
        return bool(symbol.is_Symbol and self._symbols.role(symbol) is Role.TEMPERATURE)

    def _with_sign_in_logarithm(self, node: Node) -> Node:
        """A time to cool is τ ln(θ_i/θ), never −τ ln(θ/θ_i), whatever the values at which it was tried."""
        match node:
            case Negative(Product((*others, Call("ln", (Ratio(Sum() as top, Sum() as bottom),))))):
                if all(self._symbols.roles.get(name) is Role.TEMPERATURE for name in names_in(top, bottom)):
                    return product([*others, call("ln", bottom / top)])
        return node

    def _new_factor(self, base: Expr, exponent: Expr) -> tuple[Factor, Expr]:
        if base is sympy.E:
            return self._compound(call("exp", self.tree(exponent)), Role.FUNCTION, sympy.exp(exponent)), sympy.S.One
        if base.is_Symbol:
            node, role = self._symbols.node(base), self._symbols.role(base)
            dimension = self._symbols.dimensions.get(base.name)
            # Reciprocal lengths go first, as in mL.
            early = role is Role.SHAPE and dimension is not None and dimension.exponents[1] < 0
            order = self._symbols.order(base) - 10_000 * early
            return Factor(node, role, order, role is Role.COORDINATE, base), exponent
        if base is sympy.pi or base.is_Rational:
            return Factor(PI if base is sympy.pi else number(base), Role.NUMBER, 0, False, base), exponent
        if base.func is definite:
            of, variable, lower, upper = base.args
            integral = Integral(self.tree(of), variable.name, self.tree(lower), self.tree(upper))
            return self._compound(integral, Role.FUNCTION, base), exponent
        if base.func in FUNCTION_NAMES:
            applied = call(FUNCTION_NAMES[base.func], self.tree(base.args[0]))
            return self._compound(applied, Role.FUNCTION, base), exponent
        if base.is_Atom or base.is_Function:
            raise ArithmeticError(f"an expression came to {base}")
        roles = {self._symbols.role(symbol) for symbol in base.free_symbols}
        role = Role.DIFFERENCE if roles == {Role.TEMPERATURE} else Role.BRACKET
        return self._compound(self.tree(base), role, base), exponent

    def _compound(self, node: Node, role: Role, source: Expr) -> Factor:
        symbols = source.free_symbols
        varies = any(self._symbols.role(symbol) is Role.COORDINATE for symbol in symbols)
        return Factor(node, role, max(map(self._symbols.order, symbols), default=0), varies, source)

    def _with_temperatures_paired(self, terms: list[Term]) -> list[Term]:
        def cofactor(term: Term) -> Hashable:
            points = term.having(lambda factor: factor.role is Role.TEMPERATURE)
            return (term.without(points).key, *points.values()) if len(points) == 1 else None

        paired = []
        for key, group in _partition(terms, cofactor).items():
            weights = [term.coefficient for term in group]
            alike = len(set(map(abs, weights))) == 1 or sum(weights) == 0
            if key is None or len(group) == 1 or not alike or (len(group[0].powers) == 1 and abs(weights[0]) == 1):
                paired += group
                continue
            points = [term.having(lambda factor: factor.role is Role.TEMPERATURE) for term in group]
            members = sorted(map(Term, weights, points), key=lambda member: next(iter(member.powers)).order)
            scale = min(map(abs, weights)) * sympy.sign(members[0].coefficient)
            members = [replace(member, coefficient=member.coefficient / scale) for member in members]
            bracket = total(self._product(member) for member in members)
            pair = self._compound(bracket, Role.DIFFERENCE, sympy.Add(*(member.source for member in members)))
            paired.append(Term(scale, group[0].without(points[0]).powers).times(pair))
        return paired

    def _with_logarithms_joined(self, terms: list[Term]) -> list[Term]:
        def cofactor(term: Term) -> Hashable:
            logarithms = term.having(_is_logarithm)
            return term.without(logarithms).key if list(logarithms.values()) == [1] else None

        joined = []
        for key, group in _partition(terms, cofactor).items():
            if key is None or len(group) == 1:
                joined += group
                continue
            arguments = [next(iter(term.having(_is_logarithm))).source.args[0] for term in group]
            weights = [term.coefficient for term in group]
            named = [abs(weight) for weight, each in zip(weights, arguments, strict=True) if not each.is_number]
            scale = min(named or map(abs, weights))
            powers = [self._factor(each, weight / scale) for each, weight in zip(arguments, weights, strict=True)]
            ratio = Term(sympy.S.One, _gathered(powers))
            whole = self._compound(call("ln", self._product(ratio)), Role.FUNCTION, sympy.log(ratio.source))
            joined.append(Term(scale, group[0].without(group[0].having(_is_logarithm)).powers).times(whole))
        return joined

    def _sum(self, terms: list[Term]) -> Node:
        groups = sorted(_rises(terms), key=self._place)
        nodes = [self._group(group) for group in groups]
        if any(factor.role is Role.CONSTANT for term in terms for factor in term.powers):
            return total(nodes)
        match whole := total(nodes):
            case Sum((Number(value) as number_first, Name() as name)) if value > 1:  # n + 2, but 1 + Bi
                return name + number_first
        return _positive_first(whole)

    def _group(self, terms: list[Term]) -> Node:
        common = _common_factor(terms)
        if len(terms) == 1:
            return self._product(terms[0])
        inner = sorted((term.over(common) for term in terms), key=lambda term: self._place([term]))
        if common.is_one:
            return total(map(self._product, inner))
        if inner[0].coefficient < 0:
            common, inner = -common, [-term for term in inner]
        bracket = self._compound(self._sum(inner), Role.BRACKET, sympy.Add(*(term.source for term in inner)))
        for factor, exponent in common.powers.items():
            if exponent == -1 and bracket.node in (factor.node, negated(factor.node)):
                rest = common.without({factor: exponent})
                return self._product(rest if bracket.node == factor.node else -rest)
        return self._product(common.times(bracket))

    def _product(self, term: Term) -> Node:
        return written(term, self._is_negative, self.tree)

    def _place(self, group: list[Term]) -> tuple[object, ...]:
        """Where a group stands in its sum: temperatures, films, layers, what varies, and last the constants."""
        powers = [(factor, exponent) for term in group for factor, exponent in term.powers.items()]
        constants = [factor.order for factor, _ in powers if factor.role is Role.CONSTANT]
        reference = bool(powers) and all(factor.role is Role.TEMPERATURE for factor, _ in powers)
        degree = max((e for f, e in powers if f.role is Role.COORDINATE and e.is_Rational), default=0)
        conducted = any(
            factor.source.is_Symbol and self._symbols.dimensions.get(factor.source.name) == CONDUCTIVITY
            for factor, _ in powers
        )
        return (
            min(constants, default=-1),
            not reference,
            any(factor.varies for factor, _ in powers),
            not any(factor.role is Role.DIFFERENCE for factor, _ in powers),
            conducted,
            degree,
            any(factor.role is Role.FUNCTION for factor, _ in powers),
            len(powers) / len(group),
            sorted(factor.order for factor, _ in powers),
            sorted(repr(factor.node) + str(exponent) for factor, exponent in powers),
        )


def _gathered(powers: Iterable[tuple[Factor, Expr]]) -> dict[Factor, Expr]:
    """Two expressions that sympy tells apart may be written as one factor, whose exponents then add."""
    gathered: dict[Factor, Expr] = {}
    for factor, exponent in powers:
        gathered[factor] = gathered.get(factor, 0) + exponent
    return {factor: exponent for factor, exponent in gathered.items() if exponent != 0}


def _partition(terms: Iterable[Term], key: Callable[[Term], Hashable]) -> dict[Hashable, list[Term]]:
    groups: dict[Hashable, list[Term]] = {}
    for term in terms:
        groups.setdefault(key(term), []).append(term)
    return groups


def _is_logarithm(factor: Factor) -> bool:
    return isinstance(factor.node, Call) and factor.node.function == "ln"


def _rises(terms: list[Term]) -> list[list[Term]]:
    """The terms that belong in one bracket: those over one denominator, of one difference, or of one material."""

    def bond(term: Term) -> Hashable:
        below = {f: e for f, e in term.powers.items() if f.role >= Role.DIFFERENCE and e.is_negative}
        return frozenset((below or term.having(lambda factor: factor.role is Role.DIFFERENCE)).items())

    def material(term: Term) -> Hashable:
        return frozenset(term.having(lambda factor: factor.role in _MATERIAL).items())

    bonded = _partition(terms, bond)
    loose = bonded.pop(frozenset(), [])
    return [*bonded.values(), *(group for alike in _partition(loose, material).values() for group in _by_shape(alike))]


def _by_shape(terms: list[Term]) -> list[list[Term]]:
    """Within one material: each logarithm apart, functions with a like coefficient together, and the powers."""

    def shape(term: Term) -> Hashable:
        functions = term.having(lambda factor: factor.role is Role.FUNCTION)
        logarithms = term.having(_is_logarithm)
        return (
            frozenset(logarithms.items())
            if logarithms
            else ("like", term.without(functions).key)
            if functions
            else None
        )

    groups = _partition(terms, shape)
    powers = groups.pop(None, [])
    for term in list(powers):  # the 1 of 1 − cos x
        like = groups.get(("like", term.key))
        if like and (len(powers) == 1 or abs(like[0].coefficient) == abs(term.coefficient)):
            like.append(term)
            powers.remove(term)
    # Of those that are left alone, the ones with the same function share it: (x − s) exp(s).
    alone = [group[0] for group in groups.values() if len(group) == 1]
    shared = _partition(alone, lambda term: frozenset(term.having(lambda factor: factor.role is Role.FUNCTION).items()))
    return [group for group in (*(g for g in groups.values() if len(g) > 1), *shared.values(), powers) if group]


def _common_factor(terms: list[Term]) -> Term:
    powers = {}
    for factor in terms[0].powers:
        exponents = [term.powers.get(factor, sympy.S.Zero) for term in terms]
        if factor.role is Role.COORDINATE:
            continue
        if len(set(exponents)) == 1:
            powers[factor] = exponents[0]
        elif all(exponent.is_Rational for exponent in exponents) and min(exponents) * max(exponents) > 0:
            powers[factor] = min(exponents, key=abs)
    sizes = [abs(term.coefficient) for term in terms]
    top = reduce(sympy.igcd, (size.p for size in sizes))
    content = sympy.Rational(top, reduce(sympy.ilcm, (size.q for size in sizes)))
    unit_fractions = all(size.p == 1 and size.q > 1 for size in sizes) and len(set(sizes)) > 1
    awkward = max(sizes) / content > _LARGEST_TIDY_INTEGER or content.q > max(size.q for size in sizes)
    if len(set(sizes)) > 1 and (not powers or unit_fractions or awkward):
        content = sympy.Integer(top if powers else 1)
    return Term(content, powers)


def _positive_first(node: Node) -> Node:
    terms = list(terms_of(node))
    first = next((index for index, term in enumerate(terms) if not isinstance(term, Negative)), 0)
    return total([terms.pop(first), *terms])

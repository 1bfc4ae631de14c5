"""Antiderivatives, term by term. A few rules cover a course; sympy gets a bounded try at the rest."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from derive.algebra.bounded import attempt
from derive.algebra.symbols import FUNCTION_NAMES, FUNCTIONS, Expr
from derive.algebra.terms import collected, expanded, linear

_HIGHEST_POWER = 12

# ∫ f(u) du = sign · g(u)
_PRIMITIVES = {
    "exp": (1, "exp"),
    "sin": (-1, "cos"),
    "cos": (1, "sin"),
    "sinh": (1, "cosh"),
    "cosh": (1, "sinh"),
    "I1": (1, "I0"),
    "J1": (-1, "J0"),
    "K1": (-1, "K0"),
    "Y1": (-1, "Y0"),
}
# ∫ u f(u) du = sign · u g(u)
_WEIGHTED = {"I0": (1, "I1"), "J0": (1, "J1"), "K0": (-1, "K1"), "Y0": (1, "Y1")}


def antiderivative(expression: Expr, x: Expr) -> Expr | None:
    """None where there is none in the functions that a sheet can print."""
    total = []
    for part, coefficient in collected(expression, x).items():
        found = _of_term(part, x)
        if found is None:
            return None
        total.append(coefficient * found)
    return expanded(sympy.Add(*total))


def _of_term(term: Expr, x: Expr) -> Expr | None:
    power, others = sympy.S.Zero, []
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if base == x and not exponent.has(x):
            power += exponent
        elif factor != 1:
            others.append(factor)
    if not others:
        return sympy.log(x) if power == -1 else x ** (power + 1) / (power + 1)
    rest = sympy.Mul(*others)
    rules: list[Callable[[Expr, Expr, Expr], Expr | None]] = [_tabled, _power_of_line, _logarithm, _gaussian, _waves]
    for rule in rules:
        if (found := rule(power, rest, x)) is not None:
            return found
    return _by_sympy(term, x)


def _by_parts(power: Expr, primitive: Expr, x: Expr) -> Expr | None:
    """∫ xⁿ f dx, given ∫ f dx."""
    if not (power.is_Integer and 0 <= power <= _HIGHEST_POWER):
        return None
    remainder = antiderivative(power * x ** (power - 1) * primitive, x)
    return None if remainder is None else x**power * primitive - remainder


def _tabled(power: Expr, rest: Expr, x: Expr) -> Expr | None:
    name = FUNCTION_NAMES.get(rest.func)
    if name is None or (line := linear(rest.args[0], x)) is None:
        return None
    (slope, intercept), argument = line, rest.args[0]
    if name in _PRIMITIVES:
        sign, primitive = _PRIMITIVES[name]
        return _by_parts(power, sign * FUNCTIONS[primitive](argument) / slope, x)
    if name in _WEIGHTED and intercept == 0:
        sign, primitive = _WEIGHTED[name]
        return _by_parts(power - 1, sign * x * FUNCTIONS[primitive](argument) / slope, x)
    if name in ("erf", "erfc"):
        bell = (1 if name == "erf" else -1) * sympy.exp(-(argument**2)) / sympy.sqrt(sympy.pi)
        return _by_parts(power, (argument * rest + bell) / slope, x)
    return None


def _power_of_line(power: Expr, rest: Expr, x: Expr) -> Expr | None:
    """∫ xⁿ (a x + b)ᵖ dx"""
    base, exponent = rest.as_base_exp()
    if exponent.has(x) or not base.is_Add or not power.is_Integer or (line := linear(base, x)) is None:
        return None
    slope, intercept = line
    if power < 0:  # one step of partial fractions: 1 = (base − slope·x)/intercept
        if not (exponent.is_Integer and -_HIGHEST_POWER <= power + exponent < power):
            return None
        return antiderivative((x**power * base ** (exponent + 1) - slope * x ** (power + 1) * rest) / intercept, x)
    if exponent != -1:
        return _by_parts(power, base ** (exponent + 1) / (slope * (exponent + 1)), x)
    if power == 0:
        # ln(1 + a x/b) is real from x = 0 up to the zero of the base, whichever way round the base was written.
        return sympy.log(expanded(base / intercept)) / slope
    return antiderivative(x ** (power - 1) * (1 - intercept * rest) / slope, x) if power <= _HIGHEST_POWER else None


def _logarithm(power: Expr, rest: Expr, x: Expr) -> Expr | None:
    """∫ xⁿ lnᵐ(u) dx"""
    base, exponent = rest.as_base_exp()
    if base.func is not sympy.log or not (exponent.is_Integer and 0 < exponent <= _HIGHEST_POWER):
        return None
    if power == -1:
        return base ** (exponent + 1) / (exponent + 1) if base.args[0] == x else None
    if base.args[0] != x and (exponent != 1 or linear(base.args[0], x) is None):
        return None
    primitive = x ** (power + 1) / (power + 1)
    remainder = antiderivative(primitive * rest.diff(x), x)
    return None if remainder is None else primitive * rest - remainder


def _gaussian(power: Expr, rest: Expr, x: Expr) -> Expr | None:
    """∫ xⁿ exp(−a x²) dx"""
    if rest.func is not sympy.exp or not (power.is_Integer and 0 <= power <= _HIGHEST_POWER):
        return None
    parts = collected(rest.args[0], x)
    if set(parts) != {x**2} or not (a := -parts[x**2]).is_positive:
        return None
    if power == 0:
        return sympy.sqrt(sympy.pi / a) * sympy.erf(sympy.sqrt(a) * x) / 2
    return _by_parts(power - 1, -rest / (2 * a), x)


def _waves(power: Expr, rest: Expr, x: Expr) -> Expr | None:
    """Products of sines and cosines, and a damped wave."""
    if not rest.has(sympy.sin, sympy.cos):
        return None
    if decay := [factor for factor in sympy.Mul.make_args(rest) if factor.func is sympy.exp]:
        wave = rest / decay[0]
        if wave.func not in (sympy.sin, sympy.cos):
            return None
        a, b = decay[0].args[0].diff(x), wave.args[0].diff(x)
        if a.has(x) or b.has(x):
            return None
        return _by_parts(power, decay[0] * (a * wave - wave.diff(x)) / (a**2 + b**2), x)
    from sympy.simplify.fu import TR8

    as_sum = attempt(lambda: expanded(TR8(rest)))
    return antiderivative(x**power * as_sum, x) if as_sum is not None and as_sum.is_Add else None


def _by_sympy(term: Expr, x: Expr) -> Expr | None:
    functions = [function for function in term.atoms(sympy.Function) if function.has(x)]
    if len(functions) == 1 and term.as_numer_denom()[1].has(x) and functions[0].func is not sympy.log:
        return None  # exp(x)/x and its kin lead to functions that no sheet prints
    if any(inner != outer and outer.has(inner) for outer in functions for inner in functions):
        return None
    from sympy.integrals.manualintegrate import manualintegrate

    found = attempt(lambda: manualintegrate(term, x))
    if found is None or found.has(sympy.Integral, sympy.I):
        return None
    return found if all(function.func in FUNCTION_NAMES for function in found.atoms(sympy.Function)) else None

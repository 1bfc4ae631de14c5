"""Solving one equation for one unknown, where a lecturer would: by undoing functions, or as a quadratic."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import sympy

from derive.algebra.symbols import FUNCTION_NAMES, Expr
from derive.algebra.terms import collected, expanded, monomial_of, quotient, split

_INVERSES: dict[str, Callable[[Expr], list[Expr]]] = {
    "exp": lambda y: [sympy.log(y)],
    "ln": lambda y: [sympy.exp(y)],
    "sinh": lambda y: [sympy.asinh(y)],
    "cosh": lambda y: [sympy.acosh(y), -sympy.acosh(y)],
    "tanh": lambda y: [sympy.atanh(y)],
    "erf": lambda y: [sympy.erfinv(y)],
    "erfc": lambda y: [sympy.erfinv(1 - y)],
    "abs": lambda y: [y, -y],
}
_MOST_DENOMINATORS = 4


@dataclass(frozen=True)
class Isolated:
    roots: list[Expr]
    """Every real root is among them. Some may be complex, or not satisfy the equation: try each."""
    collected: tuple[Expr, Expr]
    """The two sides of the equation, once it has been gathered: `f(u) = …` or `u² + p u = …`."""
    quadratic: bool = False


def isolate(residual: Expr, unknown: Expr) -> Isolated | None:
    """The roots of residual = 0, or None where they have no such closed form."""
    parts = _gathered(residual, unknown)
    if parts is None or len(parts) < 2:
        return None
    constant = parts.pop(sympy.S.One, None)
    if constant is not None and len(parts) == 1:
        ((kernel, coefficient),) = parts.items()
        value = quotient(-constant, coefficient)
        roots = _undone(kernel, value, unknown)
        return None if roots is None else Isolated(roots, (kernel, value))
    if constant is not None and len(parts) == 2:
        for kernel, square in (list(parts), list(parts)[::-1]):
            if kernel**2 == square:
                return _quadratic(kernel, parts[square], parts[kernel], constant, unknown)
    return None


def _gathered(residual: Expr, unknown: Expr) -> dict[Expr, Expr] | None:
    """The equation cleared of denominators and of common factors, collected in the unknown."""
    parts = collected(residual, unknown)
    if len(parts) == 2 and sympy.S.One in parts and any(map(_is_high_reciprocal, parts)):
        return parts  # (1 + u)⁻⁴ is undone as it stands; cleared, it would be a quartic
    for _ in range(_MOST_DENOMINATORS):
        terms = split(residual)
        below = [
            (b, e) for monomial in terms for b, e in monomial if b.is_Add and e.is_Integer and e < 0 and b.has(unknown)
        ]
        if not below:
            break
        base, exponent = min(below, key=lambda factor: (factor[1], sympy.default_sort_key(factor[0])))
        residual = sympy.Add(*(c * monomial_of(m) * base**-exponent for m, c in terms.items()))
    else:
        return None
    parts = collected(residual, unknown)
    if sympy.S.One in parts and len(parts) == 2 and unknown**-1 not in parts:
        return parts
    powers = [dict(next(iter(split(part)))) for part in parts]
    lowest = {}
    for base in set().union(*powers):
        exponents = [power.get(base, sympy.S.Zero) for power in powers]
        if all(exponent.is_Rational for exponent in exponents):
            lowest[base] = reduce(min, exponents)
    if any(exponent > 0 and base != unknown for base, exponent in lowest.items()):
        return None  # a common factor such as sin(u) has roots of its own
    # Dividing by a power of the unknown would lose the root 0, so the caller always tries that too.
    return {part / monomial_of(lowest.items()): coefficient for part, coefficient in parts.items()}


def _is_high_reciprocal(part: Expr) -> bool:
    return bool(part.is_Pow and part.base.is_Add and part.exp.is_Integer and part.exp < -1)


def _quadratic(kernel: Expr, a: Expr, b: Expr, c: Expr, unknown: Expr) -> Isolated | None:
    half, rest = quotient(-b, 2 * a), quotient(-c, a)
    root = sympy.sqrt(expanded(half**2 + rest))
    branches = [_undone(kernel, half + sign * root, unknown) for sign in (1, -1)]
    if branches[0] is None or branches[1] is None:
        return None
    return Isolated(branches[0] + branches[1], (kernel**2 - 2 * half * kernel, rest), quadratic=True)


def _undone(kernel: Expr, value: Expr, unknown: Expr) -> list[Expr] | None:
    """The roots of kernel = value, where the kernel is a single power or function."""
    if kernel == unknown:
        return [value]
    if kernel.is_Pow and not kernel.exp.has(unknown):
        if (1 / kernel.exp).is_Integer:  # a difference that is to be squared stays in its bracket
            value = sympy.factor_terms(value)
        inner, root = kernel.base, value ** (1 / kernel.exp)
        if kernel.exp.is_Integer and abs(kernel.exp) > 1:
            values = [root, -root if kernel.exp.is_even else -((-value) ** (1 / kernel.exp))]
        else:
            values = [root]
    elif kernel.is_Pow and not kernel.base.has(unknown):
        inner, values = kernel.exp, [sympy.log(value) / sympy.log(kernel.base)]
    elif (name := FUNCTION_NAMES.get(kernel.func)) in _INVERSES:
        inner, values = kernel.args[0], _INVERSES[name](value)
    else:
        return None
    roots = []
    for each in values:
        held = sympy.Dummy("held")
        found = isolate(inner - held, unknown)
        if found is None:
            return None
        roots += [root.xreplace({held: each}) for root in found.roots]
    return roots

"""Kirchhoff's transform, U = ∫ k dT, which makes the equation linear where k depends on T."""

from __future__ import annotations

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.isolate import isolate
from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded, linear, quotient
from derive.models.steady.slab import Slab
from derive.notation.dimension import LENGTH, POWER
from derive.notation.tree import (
    ONE,
    ZERO,
    Derivative,
    Name,
    Negative,
    Node,
    Sum,
    call,
    equation,
    graft,
    integer,
    names_in,
    rewrite,
    walk,
)
from derive.numeric.implicit import roots_of
from derive.steps.step import Prose, Rule, say

POTENTIAL = POWER / LENGTH


class Kirchhoff:
    def __init__(self, slab: Slab, excess: Node, k: Expr, integral: Expr) -> None:
        self._slab, self._excess, self._k, self._integral = slab, excess, k, integral
        sheet = slab.sheet
        self._variable = sheet.symbols.symbol(excess)
        wishes = (slab.subscripted(stem, lambda each: each.feels_temperature(each.k)) for stem in ("U", "Phi"))
        self.field = sheet.name(*wishes, dimension=POTENTIAL)
        self._forward = self._written()
        self._inverse = self._inverted()
        prose = say(
            "The conductivity depends on temperature, so use Kirchhoff's transform: let {} be its integral over {}.",
            self.field,
            slab.field,
        )
        self.step = sheet.add(Rule.DEFINE, prose, equation(self.field, self._forward), worlds=slab.worlds)
        coordinate = slab.body.coordinate
        slopes = equation(Derivative(self.field, coordinate), slab.k * slab.gradient)
        self.slope_step = sheet.add(Rule.DIFFERENTIATE, say("By the chain rule,"), slopes, worlds=slab.worlds)

    @staticmethod
    def of(slab: Slab) -> Kirchhoff | None:
        """None where k depends on position too, or has no integral."""
        if slab.varies(slab.k):
            return None
        excess = _excess_in(slab.k, slab.field)
        variable = slab.sheet.symbols.symbol(excess, None if excess == slab.field else Role.COORDINATE)
        k = slab.sheet.sympy(rewrite(slab.k, lambda part: Name("u") if part == excess else None), {"u": variable})
        integral = antiderivative(k, variable)
        return None if integral is None else Kirchhoff(slab, excess, k, integral)

    @property
    def has_inverse(self) -> bool:
        return self._inverse is not None

    def potential(self, temperature: Node) -> Node:
        return graft(self._forward, {self._slab.field.name: temperature})

    def temperature(self, potential: Node) -> Node:
        assert self._inverse is not None
        return graft(self._inverse, {self.field.name: potential})

    def mean_temperature(self, name: Name, potential: Node, starts: list[Node]) -> None:
        """Let a name be the temperature, on the branch with k > 0, at which U has this value."""
        sheet = self._slab.sheet
        if self.has_inverse:
            sheet.mean(name, self.temperature(potential))
        else:
            guards = [name, graft(self._slab.layer.k, {"T": name})]
            sheet.mean_all(roots_of([name.name], [self.potential(name) - potential], guards, starts, sheet.values))

    def branch(self) -> Prose:
        if linear(self._k, self._variable) is None:
            return ()
        return say(" It is a quadratic; at its other root the conductivity would be negative.")

    def _written(self) -> Node:
        """With the leading coefficient outside, as in k₀(θ + βθ²/2), where k itself is written so."""
        sheet = self._slab.sheet
        outside, _ = self._k.as_independent(self._variable, as_Add=False)
        if not expanded(self._integral).is_Add:
            return sheet.tidy(self._integral)
        terms = sorted(sympy.Add.make_args(expanded(self._integral / outside)), key=lambda term: len(term.free_symbols))
        terms.sort(key=lambda term: str(term.as_coeff_exponent(self._variable)[1]))
        return sheet.tidy(outside) * Sum(tuple(map(sheet.tidy, terms)))

    def _inverted(self) -> Node | None:
        sheet, potential = self._slab.sheet, self.field
        base = ZERO if self._excess == self._slab.field else -graft(self._excess, {self._slab.field.name: ZERO})
        if (line := linear(self._k, self._variable)) is not None and line[1] != 0:
            slope, level = line
            if sheet.sign(slope) and sheet.sign(level) > 0:
                beta = quotient(slope, level)
                root = call("sqrt", ONE + sheet.tidy(2 * beta / level * sheet.sympy(potential)))
                return base + (root - 1) / sheet.tidy(beta)
            root = call("sqrt", sheet.tidy(level) ** 2 + integer(2) * sheet.tidy(slope) * potential)
            return base + (root - sheet.tidy(level)) / sheet.tidy(slope)
        found = isolate(self._integral - sheet.sympy(potential), self._variable)
        if found is None or found.quadratic or (len(found.roots) > 1 and base != ZERO):
            return None
        return base + sheet.tidy(found.roots[0])


def _excess_in(k: Node, temperature: Name) -> Node:
    """The T − T₀ that k is written in, if T appears in no other way; else T itself."""
    for part in walk(k):
        match part:
            case Sum((first, Negative(base))) if first == temperature and temperature.name not in names_in(base):
                if temperature.name not in names_in(rewrite(k, lambda node, part=part: ONE if node == part else None)):  # type: ignore[misc]
                    return part
    return temperature

"""Solving energy balances for the temperatures in them: in symbols where that can be done, and else numerically."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy

from derive.algebra.isolate import isolate
from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import linear, quotient, split
from derive.notation.tree import Equation, Name, Node, Number, size, total
from derive.numeric.implicit import roots_of
from derive.steps.derivation import Derivation
from derive.steps.step import Prose, Rule, Step, listed, say

_LONGEST_ROOT = 34
_MOST_TERMS = 12


@dataclass(frozen=True)
class Balance:
    working: Equation
    """As the sheet is to print it."""
    residual: Expr
    """Its left side less its right."""
    prose: Prose


def solve_for_temperatures(
    sheet: Derivation, names: Sequence[Name], balances: Sequence[Balance], positive: Sequence[Node] = ()
) -> None:
    """Write the balances and give each name its meaning. At the physical root, all of `positive` are so."""
    steps = [sheet.add(Rule.BALANCE, balance.prose, balance.working) for balance in balances]
    unknowns = [name.name for name in names]
    residuals = [sheet.opened(balance.residual, unknowns) for balance in balances]
    if all(_is_linear(residual, [sheet.sympy(name) for name in names]) for residual in residuals):
        _eliminate(sheet, names, residuals, steps)
    elif len(names) > 1 or not _invert(sheet, names[0], residuals[0], steps[0], positive):
        differences = [balance.working.sides[0] - balance.working.sides[-1] for balance in balances]
        starts = starting_temperatures(sheet, differences, unknowns)
        sheet.mean_all(roots_of(unknowns, differences, [*names, *positive], starts, sheet.values))
        for name, balance, step in zip(unknowns, balances, steps, strict=True):
            sheet.implicit[name], sheet.sources[name] = balance.working, step
        sheet.remark(
            say(
                "{} not linear in {}, and no closed form solves {}. The physical root is found numerically, in "
                "absolute temperature.",
                say("{} are" if len(steps) > 1 else "{} is", listed(steps)),
                listed(list(names)),
                "them" if len(steps) > 1 else "it",
            )
        )


def starting_temperatures(sheet: Derivation, trees: Sequence[Node], unknowns: Sequence[str]) -> list[Node]:
    """Where to start Newton's method: amid the temperatures that are known, at each of them, and then far afield."""
    needed = sorted(frozenset().union(*map(sheet.values.needs, trees)))
    known: list[Node] = [
        Name(name)
        for name in needed
        if sheet.symbols.roles.get(name) is Role.TEMPERATURE
        and sheet.values.needs(Name(name)).isdisjoint([*unknowns, *sheet.meanings])
        and sheet.values.meaning(name) is not None
    ]
    kelvin = [Number(Fraction(value)) for value in (300, 1000, 3000, 30)]
    return [*([total(known) / len(known)] if known else []), *known, *kelvin]


def _is_linear(residual: Expr, symbols: Sequence[Expr]) -> bool:
    lines = [linear(residual, symbol) for symbol in symbols]
    return all(line is not None and not line[0].has(*symbols) for line in lines)


def _eliminate(sheet: Derivation, names: Sequence[Name], residuals: Sequence[Expr], steps: Sequence[Step]) -> None:
    """Each balance gives one temperature in terms of those that follow, and the last gives its own outright."""
    for index, (name, residual, step) in enumerate(zip(names, residuals, steps, strict=True)):
        earlier, later = names[:index], names[index + 1 :]
        used = [sheet.sources[each.name] for each in earlier if residual.has(sheet.sympy(each))]
        slope, rest = linear(sheet.opened(residual, [each.name for each in names[index:]]), sheet.sympy(name)) or (0, 0)
        prose = say("Solve {} for {}", step, name) + (say(", with {}.", listed(used)) if used else say("."))
        is_short = not later and len(split(rest)) + len(split(slope)) <= _MOST_TERMS
        if not is_short or size(formula := sheet.tidy(quotient(-rest, slope))) > _LONGEST_ROOT:
            formula = _in_named_parts(sheet, name, later, slope, rest, step)
        sheet.define(name, formula, Rule.SOLVE, prose)


def _in_named_parts(sheet: Derivation, name: Name, later: Sequence[Name], slope: Expr, rest: Expr, step: Step) -> Node:
    """T = T₀ + (b + Σ c (T′ − T₀))/a, with each coefficient under a name, and T₀ a temperature that is known."""
    if (sheet.values.real(sheet.tidy(slope)) or 0) < 0:
        slope, rest = -slope, -rest
    prose = say("{} is linear in {}. Name its coefficients.", step, name)

    def named(stem: str, value: Expr) -> Node:
        nonlocal prose
        formula = sheet.tidy(value)
        if size(formula) <= 3:
            return formula
        part = sheet.name(sheet.symbols.numbered(stem), dimension=sheet.dimension_of(formula))
        sheet.define(part, formula, Rule.DEFINE, prose)
        prose = ()
        return part

    known = rest.free_symbols - {sheet.sympy(other) for other in later}
    points = [symbol for symbol in known if sheet.symbols.role(symbol) is Role.TEMPERATURE]
    reference = min(points, key=sheet.symbols.order, default=sympy.S.Zero)
    bottom, terms = named("a", slope), []
    rest += slope * reference
    for other in later:
        coefficient, rest = linear(rest, sheet.sympy(other)) or (0, rest)
        terms.append(named("c", -coefficient) * (other - sheet.tidy(reference)))
        rest += coefficient * reference
    return sheet.tidy(reference) + total([named("b", -rest), *terms]) / bottom


def _invert(sheet: Derivation, name: Name, residual: Expr, step: Step, positive: Sequence[Node]) -> bool:
    found = isolate(residual, sheet.sympy(name))
    for root in found.roots if found else ():
        formula = sheet.tidy(root)
        there = sheet.values.where({name.name: formula})
        if size(formula) <= _LONGEST_ROOT and all((there.real(node) or 0) > 0 for node in (name, *positive)):
            sheet.assumed += [(node, 1) for node in (name, *positive)]
            why = "the conductivity is positive" if positive else "the absolute temperature is positive"
            sheet.define(
                name, formula, Rule.SOLVE, say("Solve {} for {}, and take the root at which {}.", step, name, why)
            )
            return True
    return False

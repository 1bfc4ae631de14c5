"""Separating the variables, and the modes that the conditions allow."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded, split
from derive.models.transient.series.decaying import Decaying, condition_on
from derive.models.transient.series.eigenvalues import Eigenvalue
from derive.models.transient.series.ends import Kind
from derive.models.transient.series.families import Family, family_of, solutions_of
from derive.models.transient.series.frame import Frame, decimal
from derive.notation.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Comparison,
    Derivative,
    Equation,
    Name,
    Negative,
    Node,
    Product,
    call,
    equation,
    graft,
    names_in,
    size,
)
from derive.numeric.values import Meaning
from derive.steps.proof import Claim
from derive.steps.step import Detail, Rule, Step, say


@dataclass(frozen=True)
class Modes:
    frame: Frame
    zeta: Name
    shape: Node
    """The nth eigenfunction."""
    family: Family
    step: Step

    @property
    def decay(self) -> Node:
        return call("exp", -(self.zeta**2 * self.frame.fourier))

    def eigenvalue(self, n: Node) -> Meaning:
        frame = self.frame
        if self.family.root:
            return graft(self.family.root, {frame.index.name: n})
        near, far = (frame.biots.get(end, INFINITY if end.kind else ZERO) for end in (frame.near, frame.far))
        return Eigenvalue(frame.power, (near, far), n + 1 if frame.far.kind is Kind.GRADIENT else n)

    def reduced(self, expression: Expr, trade: bool = False) -> Expr:
        """With what is known of the functions at an eigenvalue put in. (−1)ⁿ is left whole."""
        frame, sheet = self.frame, self.frame.sheet

        def known(node: Node) -> Expr:
            if frame.index.name not in names_in(node):
                return sheet.sympy(node)
            whole = sheet.symbols.symbol(node.of if isinstance(node, Negative) else node, Role.FUNCTION)
            return -whole if isinstance(node, Negative) else whole

        plain, traded = (
            expanded(expression.xreplace({sheet.sympy(function): known(value) for function, value in table.items()}))
            for table in (self.family.facts, self.family.trades)
        )
        is_shorter = trade and self.family.trades and size(frame.tidy(traded)) < size(frame.tidy(plain)) - 2
        return traded if is_shorter else plain

    def factored(self, expression: Expr) -> Node:
        """The textbook form, with what every term owes to the mode outside one bracket."""
        frame, sheet, terms = self.frame, self.frame.sheet, split(expression)
        if len(terms) < 2:
            return frame.tidy(expression)
        zeta, powers = sheet.sympy(self.zeta), [dict(monomial) for monomial in terms]
        shared = [
            base**exponent
            for base, exponent in frozenset.intersection(*terms)
            if base != zeta and (base.has(zeta) or (base.is_Symbol and sheet.symbols.role(base) is Role.FUNCTION))
        ]
        is_bare = expression.free_symbols == {zeta}
        if not shared and not is_bare:
            return frame.tidy(expression)
        degree = (min if is_bare else max)(power.get(zeta, 0) for power in powers)
        outside = sympy.Mul(*shared) * zeta**degree * sympy.gcd(list(terms.values()))
        bracket = frame.tidy(expression / outside)
        return (
            frame.tidy(outside * sheet.symbols.symbol(bracket, Role.BRACKET))
            if is_bare
            else frame.tidy(outside) * bracket
        )


def separate(frame: Frame, decaying: Decaying) -> Modes:
    sheet, theta = frame.sheet, decaying.theta
    sheet.section = "Separation of variables"
    zeta = frame.name("zeta", "lambda", role=Role.SHAPE, positive=True)
    nth = frame.indexed(zeta.name, role=Role.SHAPE, positive=True)
    space, time = frame.name(*["R"] * bool(frame.power), "X", "F"), frame.name("G", "Gamma")
    first, second = frame.name("A", "A1", role=Role.CONSTANT), frame.name("B", "B1", role=Role.CONSTANT)
    solutions = solutions_of(frame, zeta)
    general, decay = first * solutions[0] + second * solutions[1], call("exp", -(zeta**2 * frame.fourier))
    sheet.mean_all({zeta.name: nth, space.name: general, time.name: decay})

    arbitrary = {zeta.name: decimal("1.7"), first.name: decimal("1.37"), second.name: decimal("2.9")}
    free = ({**frame.modes[0], **arbitrary, theta.name: space * time},)
    prose = say("Try a function of {} times a function of {}.", frame.xi, frame.fourier)
    trial = frame.add(Rule.SUBSTITUTE, prose, equation(theta, space * time), worlds=free)
    prose = say(
        "Put {} into {} and divide by {}. One side depends on {} alone and the other on {} alone, so both are a "
        "constant, which must be negative for {} to die away.",
        trial,
        decaying.equation,
        space * time,
        frame.xi,
        frame.fourier,
        theta,
    )
    in_space = frame.laplacian(space, frame.xi, partial=False)
    rest = in_space.factors[-1] if isinstance(in_space, Product) else in_space
    sides = (
        ONE / (frame.weight(frame.xi) * space) * rest,
        ONE / time * Derivative(time, frame.fourier.name),
        -(zeta**2),
    )
    separated = frame.add(Rule.REARRANGE, prose, Equation(sides), worlds=free)
    frame.add(Rule.INTEGRATE, say("Integrate the part of {} in time.", separated), equation(time, decay), worlds=free)
    of = frame.xi * space if frame.power == 2 else space
    kind = say("Bessel's equation of order zero" if frame.power == 1 else "the harmonic equation")
    kind += say(" for {}", of) if frame.power == 2 else ()
    how = say("The part in space is {}, so", kind)
    if sheet.detail is Detail.FULL:
        bend = in_space if frame.power == 1 else Derivative(of, frame.xi.name, 2)
        prose, how = say("The part in space is {}:", kind), say("Its general solution is")
        frame.add(Rule.REARRANGE, prose, equation(bend + zeta**2 * of, ZERO), worlds=free)
    solved = frame.add(Rule.GENERAL_SOLUTION, how, equation(space, general), worlds=free)

    shape = _apply_near(frame, decaying, solved, space, (first, second), solutions, zeta)
    return _apply_far(frame, decaying, shape, space, zeta, nth)


def _apply_near(
    frame: Frame,
    decaying: Decaying,
    general: Step,
    space: Name,
    constants: tuple[Name, Name],
    solutions: tuple[Node, Node],
    zeta: Name,
) -> Node:
    """Returns the eigenfunction, with the constant that is left taken as 1."""
    (first, second), near, condition = constants, frame.near, decaying.conditions[0]
    values: dict[str, Node] = {first.name: ONE, second.name: ZERO}
    found, prose = equation(second, ZERO), say("Put {} into {}.", general, condition)
    if near.kind is Kind.TEMPERATURE:
        values, found = {first.name: ZERO, second.name: ONE}, equation(first, ZERO)
    elif near.kind is Kind.FILM:
        values[second.name] = frame.biots[near] / zeta
        found = equation(second, first * frame.biots[near] / zeta)
    frame.sheet.mean_all(values | ({second.name: found.sides[1]} if near.kind is Kind.FILM else {}))
    stated = [condition_on(frame, near, space, False)]
    if frame.power:
        stated, prose = (
            [],
            say("In {}, {} has no bound as {} → 0, so {} needs", general, solutions[1], frame.xi, condition),
        )
    frame.add(Rule.APPLY_CONDITION, prose, *stated, found, worlds=frame.modes[:2])
    return graft(first * solutions[0] + second * solutions[1], values)


def _apply_far(frame: Frame, decaying: Decaying, shape: Node, space: Name, zeta: Name, nth: Name) -> Modes:
    sheet, far, n = frame.sheet, frame.far, frame.index
    xi, mode = sheet.sympy(frame.xi), sheet.sympy(shape)
    value, slope = (frame.tidy(each.xreplace({xi: sympy.S.One})) for each in (mode, -mode.diff(xi)))
    sides = (slope, frame.biots[far] * value) if far.kind is Kind.FILM else (value if far.kind else slope, ZERO)
    family = family_of(frame, nth)
    tabled = Equation(family_of(frame, zeta).equation)
    prose = say(
        "That leaves a multiple of {}. Put it into {}; a solution other than zero needs", shape, decaying.conditions[1]
    )
    step = frame.add(Rule.APPLY_CONDITION, prose, Equation(sides), tabled, worlds=frame.modes)
    if family.root:
        prose = say("The roots of {} are the eigenvalues. For {} = 1, 2, 3, …", step, n)
        step = frame.add(Rule.SOLVE, prose, equation(nth, family.root), worlds=frame.modes)
    else:
        low, high = (n * PI, (n + 1) * PI) if far.kind is Kind.GRADIENT else ((n - 1) * PI, n * PI)
        prose = say(
            "The positive roots of {} are the eigenvalues {}. For {} = 1, 2, 3, … just one lies between {} and {}.",
            step,
            nth,
            n,
            low,
            high,
        )
        bounds = (Comparison(nth, ">=", low), Comparison(nth, "<=", high))
        sheet.add(Rule.REMARK, prose, claims=[Claim(each, frame.modes) for each in bounds])
    if far.kind is Kind.GRADIENT:
        sheet.remark(
            say(
                "The root {} gives a constant, which is left out: the mean of {} is zero.",
                equation(zeta, ZERO),
                decaying.theta,
            )
        )
    modes = Modes(frame, nth, graft(shape, {zeta.name: nth}), family, step)
    sheet.mean(nth, modes.eigenvalue(n))
    return modes

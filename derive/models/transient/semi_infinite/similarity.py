"""The similarity solution, for anything that obeys the heat equation and has one value at the surface and another at
the start. That may be the temperature, the flux, or a combination of the two.
"""

from __future__ import annotations

from dataclasses import dataclass

from derive.algebra.symbols import Role
from derive.models.transient.asking import TIME
from derive.models.transient.semi_infinite.solid import Solid, X, partial
from derive.notation.dimension import DIMENSIONLESS
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Derivative,
    Integral,
    Name,
    Node,
    Place,
    call,
    equation,
    integer,
    names_in,
)
from derive.numeric.values import Computed, Values
from derive.steps.step import Detail, Rule, Step, say

ROOT_PI = call("sqrt", PI)
_UNREACHED = mp.mpf(10) ** 40


@dataclass(frozen=True)
class Stepped:
    """What jumps at the surface, with the lines that pose its problem."""

    name: Name
    surface: Node
    initial: Node
    equation: Step
    at_surface: Step
    at_start: Step
    far_away: Step


@dataclass(frozen=True)
class _Variable(Computed):
    """η, which has a value at t = 0 too, when every depth is as good as infinite."""

    depth: Node
    spread: Node
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        depth, spread = values.of(self.depth), values.of(self.spread)
        return depth / spread if spread else _UNREACHED * mp.sign(depth)

    def slope(self, variable: str, values: Values) -> Node:
        return values.derivative(self.depth / self.spread, variable)


def similarity_variable(solid: Solid) -> Name:
    eta = solid.names.new(solid.subscripted("eta"), solid.subscripted("xi"), dimension=DIMENSIONLESS)
    solid.sheet.mean(eta, _Variable(solid.depth, integer(2) * solid.spread, tuple(names_in(solid.similarity()))))
    return eta


def solve_by_similarity(solid: Solid, eta: Name, of: Stepped) -> Step:
    """Gives `of.name` its meaning. Returns the line that says what that is."""
    sheet, u = solid.sheet, of.name
    sheet.section = "Similarity solution"
    prose = say(
        "The problem for {} has no length and no time of its own, so {} and {} can enter only together, as", u, X, TIME
    )
    solid.add(Rule.DEFINE, prose, equation(eta, solid.similarity()))
    slope, curvature = (Derivative(u, eta.name, order) for order in (1, 2))
    if sheet.detail is Detail.BRIEF:
        prose = say("By the chain rule, {} becomes an ordinary differential equation:", of.equation)
    else:
        in_time = equation(partial(u, TIME), -(eta / (integer(2) * TIME) * slope))
        in_space = equation(partial(u, X, 2), ONE / (integer(4) * solid.material.alpha * TIME) * curvature)
        chain = [solid.add(Rule.DIFFERENTIATE, say("By the chain rule,"), each) for each in (in_time, in_space)]
        prose = say(
            "Put {} and {} into {}. The time cancels, and leaves an ordinary differential equation:",
            *chain,
            of.equation,
        )
    ordinary = solid.add(Rule.SUBSTITUTE, prose, equation(curvature, -(integer(2) * eta * slope)))
    prose = say(
        "{} is a condition at {}, while {} and {} become one:",
        of.at_surface,
        equation(eta, ZERO),
        of.at_start,
        of.far_away,
    )
    near = solid.add(Rule.CONDITION, prose, equation(u, of.surface, at=Place(eta.name, ZERO)))
    far = solid.add(Rule.CONDITION, prose, equation(u, of.initial, at=Place(eta.name, INFINITY)))

    dimension = sheet.symbols.dimensions[u.name]
    first, second = (sheet.name(sheet.symbols.numbered("C"), dimension=dimension, role=Role.CONSTANT) for _ in range(2))
    bell = call("exp", -(eta**2))
    prose = say("{} is of the first order in {}. Separate the variables, and integrate.", ordinary, slope)
    logarithm = (
        [equation(call("ln", slope / first), -(eta**2))]
        if sheet.detail is Detail.FULL and sheet.values.real(of.initial - of.surface) != 0
        else []
    )
    once = solid.add(Rule.INTEGRATE, prose, *logarithm, equation(slope, first * bell))
    dummy = sheet.name("u", "v", dimension=DIMENSIONLESS)
    area = Integral(call("exp", -(dummy**2)), dummy.name, ZERO, eta)
    prose = say("Integrate {} again. The integral of the bell curve defines the error function.", once)
    general = solid.add(
        Rule.GENERAL_SOLUTION,
        prose,
        equation(u, first * area + second, first * (ROOT_PI / 2) * call("erf", eta) + second),
    )
    prose = say("Since {}, {} gives", equation(call("erf", ZERO), ZERO), near)
    constants = [sheet.define(second, of.surface, Rule.APPLY_CONDITION, prose)]
    sheet.mean(first, value := integer(2) * (of.initial - of.surface) / ROOT_PI)
    prose = say("Since {}, {} gives", equation(call("erf", INFINITY), ONE), far)
    constants += [
        solid.add(
            Rule.APPLY_CONDITION,
            prose,
            equation(first * (ROOT_PI / 2) + of.surface, of.initial),
            equation(first, value),
        )
    ]
    prose = say("Put {} and {} into {}.", *constants, general)
    rising = of.surface + (of.initial - of.surface) * call("erf", eta)
    falling = of.initial + (of.surface - of.initial) * call("erfc", eta)
    sheet.mean(u, falling)
    if u == solid.field:
        sheet.section = "Temperature distribution"
        return solid.add(Rule.PROFILE, prose, equation(u, rising))
    complement = equation(call("erfc", eta), ONE - call("erf", eta))
    return solid.add(Rule.SUBSTITUTE, prose + say(" Write {}.", complement), equation(u, falling))

"""The nonlinear balances that have a closed form: a loss that goes as a power of the excess, and radiation alone."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy

from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import collected, expanded, quotient
from derive.models.transient.asking import TIME, is_zero
from derive.models.transient.lumped.linear import write_temperature
from derive.models.transient.lumped.lump import Course, Lump
from derive.notation import dimension as dimensions
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    Integral,
    Name,
    Node,
    call,
    equation,
    graft,
    integer,
    names_in,
    size,
)
from derive.numeric.roots import bracketed_root
from derive.numeric.values import Computed, Values
from derive.problem.conditions import Radiation
from derive.steps.step import Rule, Step, listed, say

_E_FOLDINGS = 58
"""After so many, the excess is below the precision of a root."""


def solve_nonlinear(lump: Lump) -> Course | None:
    """None if the balance is of neither kind."""
    sheet = lump.sheet
    if TIME.name in names_in(lump.gain):
        return None
    surroundings = [path.fluid for path in lump.paths if path.fluid and isinstance(path.condition, Radiation)]
    cold = [each for each in surroundings if not sheet.sign(each)]
    gain = sheet.sympy(lump.gain).xreplace({sheet.sympy(each): sympy.S.Zero for each in cold})
    assumed = len(sheet.assumed)
    for reference in dict.fromkeys(ZERO if path.fluid in cold else path.fluid for path in lump.paths if path.fluid):
        if course := _power_law(lump, gain, reference):
            return course
        del sheet.assumed[assumed:]  # a later part need not agree with an attempt that failed
    return _radiating(lump, gain)


def _power_law(lump: Lump, gain: Expr, reference: Node) -> Course | None:
    """The loss is a θ + b θⁿ⁺¹, in the excess θ over the reference; a may be zero."""
    sheet = lump.sheet
    excess = lump.initial - reference
    if not (sign := sheet.sign(excess)):
        return None
    gap = sheet.symbols.symbol(excess if sign > 0 else reference - lump.initial, None, positive=True)
    if reference != ZERO:
        sheet.symbols.roles[gap.name] = Role.DIFFERENCE
    loss = -sign * gain.xreplace({sheet.sympy(lump.field): sheet.sympy(reference) + sign * gap})
    parts = collected(loss.replace(sympy.Abs, lambda inside: sympy.Abs(expanded(inside))), gap)
    film = parts.pop(gap, sympy.S.Zero)
    if len(parts) != 1:
        return None
    ((part, strength),) = parts.items()
    base, exponent = part.as_base_exp()
    if base != gap or exponent.has(gap) or sheet.sign(exponent) <= 0:
        return None
    n = exponent - 1
    if sheet.sign(film or strength) <= 0 or not sheet.sign(n) or (film != 0 and sheet.sign(n) < 0):
        return None
    if film != 0 and sheet.sign(strength) < 0 and sheet.sign(film + strength * gap**n) <= 0:
        return None  # a source outruns the film from the start, and the formula would pass through infinity

    theta = lump.names.new("theta", "Theta", dimension=dimensions.DIMENSIONLESS)
    sheet.mean(theta, ratio := (lump.field - reference) / excess)
    why = "The surroundings are at absolute zero. Scale the temperature" if reference == ZERO else "Scale the excess"
    cited = [lump.add(Rule.DEFINE, say("{} so that by {} it starts at 1.", why, lump.start), equation(theta, ratio))]
    tau = lump.names.new("tau", "tau_t", dimension=dimensions.TIME)
    constant = sheet.shortened(sheet.sympy(lump.capacity) / (film or strength * gap**n))
    which = "the constant part of the conductance" if film else "the conductance at the start"
    cited.append(sheet.define(tau, constant, Rule.DEFINE, say("The heat capacity over {} is a time:", which)))
    if film:
        solved, decay, share = _bernoulli(lump, cited, theta, tau, n, quotient(strength * gap**n, film))
    else:
        solved, decay = _separated(lump, cited, theta, tau, n)
    formula = reference + (excess / decay if sheet.sign(n) > 0 else excess * decay)
    step = write_temperature(lump, say("Solve {} for {}, with {}.", solved, lump.field, cited[0]), formula)
    slows, power = sheet.sign(n) > 0, sheet.tidy(sheet.sign(n) * n)
    lead = sheet.shortened(
        sheet.sympy(tau) / n if film else sheet.sympy(lump.capacity) / (sheet.sign(n) * n * strength)
    )

    def elapsed(to: Node) -> Node:
        now, first = (each - reference if sign > 0 else reference - each for each in (to, lump.initial))
        if film:
            return lead * sheet.symbols.keep(call("ln", ((first / now) ** power + share) / (ONE + share)))
        return lead * sheet.symbols.keep(ONE / now**power - ONE / first**power if slows else first**power - now**power)

    timed = lump.add(Rule.REARRANGE, say("Solved for the time instead, that is"), equation(TIME, elapsed(lump.field)))
    course = Course(step, tau, formula, reference, elapsed=elapsed, timed=timed)
    if slows:
        return replace(course, remaining=ONE / decay)
    ends = sheet.tidy(-sheet.sympy(tau) / n)
    sheet.remark(say("The body reaches {} at {}, and stays there.", reference, equation(TIME, ends)))
    left = (ONE - TIME / ends + call("abs", ONE - TIME / ends)) / 2
    sheet.mean(lump.field, reference + excess * left ** sheet.tidy(-1 / n))
    return replace(course, remaining=decay, ends=ends)


def _separated(lump: Lump, cited: list[Step], theta: Name, tau: Name, n: Expr) -> tuple[Step, Node]:
    """The last step, and 1/θ; or θ itself, where n is negative."""
    sheet, power = lump.sheet, lump.sheet.tidy(n + 1)
    prose = say("With {}, {} becomes", listed(cited), lump.balance)
    reduced = lump.add(Rule.SUBSTITUTE, prose, equation(lump.rate(theta), -(theta**power / tau)))
    dummy = sheet.name(f"{theta.name}'", dimension=dimensions.DIMENSIONLESS)
    bracket = ONE + sheet.tidy(n * sheet.sympy(TIME / tau))
    step = lump.add(
        Rule.INTEGRATE,
        say("Separate the variables in {}, and integrate from the start.", reduced),
        equation(Integral(ONE / dummy**power, dummy.name, ONE, theta), -(TIME / tau)),
        equation(theta ** sheet.tidy(-n), bracket),
    )
    return step, bracket ** sheet.tidy(sheet.sign(n) / n)


def _bernoulli(lump: Lump, cited: list[Step], theta: Name, tau: Name, n: Expr, share: Expr) -> tuple[Step, Node, Name]:
    """The last step, 1/θ, and the name of the share."""
    sheet = lump.sheet
    b = sheet.name("B", "B_h", dimension=dimensions.DIMENSIONLESS)
    prose = say("At the start, the rest of the conductance stands to that part in the ratio")
    cited = [*cited, sheet.define(b, sheet.tidy(share), Rule.DEFINE, prose)]
    slope = -((theta + b * theta ** sheet.tidy(n + 1)) / tau)
    prose = say("With {}, {} becomes", listed(cited), lump.balance)
    reduced = lump.add(Rule.SUBSTITUTE, prose, equation(lump.rate(theta), slope))
    u = lump.names.new("u", dimension=dimensions.DIMENSIONLESS)
    sheet.mean(u, inverse := theta ** sheet.tidy(-n))
    prose = say("{} is Bernoulli's equation. It is linear in {}:", reduced, equation(u, inverse))
    straight = lump.add(Rule.SUBSTITUTE, prose, equation(lump.rate(u), sheet.tidy(n) * (u + b) / tau))
    exponent = sheet.tidy(n * sheet.sympy(TIME / tau))
    grown = (ONE + b) * call("exp", exponent) - b
    step = lump.add(
        Rule.INTEGRATE,
        say("Separate the variables in {}, and integrate from {}.", straight, equation(u, ONE)),
        equation(call("ln", (u + b) / (ONE + b)), exponent),
        equation(u, grown),
    )
    return step, grown ** sheet.tidy(1 / n), b


def _radiating(lump: Lump, gain: Expr) -> Course | None:
    """The gain is b (T_e⁴ − T⁴)."""
    sheet, field, initial = lump.sheet, lump.field, lump.initial
    parts = collected(gain, sheet.sympy(field))
    if set(parts) != {sympy.S.One, sheet.sympy(field) ** 4}:
        return None
    strength = -parts[sheet.sympy(field) ** 4]
    fourth = quotient(parts[sympy.S.One], strength)
    if sheet.sign(strength) <= 0 or sheet.sign(fourth) <= 0 or is_zero(sheet, sheet.tidy(fourth) - initial**4):
        return None
    cited: list[Step] = []
    steady = next((p.fluid for p in lump.paths if p.fluid and sheet.sympy(p.fluid) ** 4 == fourth), None)
    if steady is None or size(steady) > 1:
        steady = lump.names.new("T_ss", dimension=dimensions.TEMPERATURE, answers=call("T", INFINITY))
        prose = say("The right side of {} is zero at the steady temperature", lump.balance)
        cited.append(sheet.define(steady, sheet.shortened(fourth) ** (ONE / 4), Rule.DEFINE, prose))
    tau = lump.names.new("tau_r", dimension=dimensions.TIME)
    constant = sheet.shortened(sheet.sympy(lump.capacity) / (4 * strength * sheet.sympy(steady) ** 3))
    prose = say("Close to {}, the body would have the time constant", steady)
    cited.append(sheet.define(tau, constant, Rule.DEFINE, prose))
    top = integer(4) * steady**3
    prose = say("With {}, {} becomes", listed(cited), lump.balance)
    reduced = lump.add(Rule.SUBSTITUTE, prose, equation(lump.rate(), (steady**4 - field**4) / (top * tau)))
    u = lump.names.dummy("T'", dimensions.TEMPERATURE)
    prose = say("Separate the variables in {}, and integrate from the start, {}.", reduced, lump.start)
    whole = top / (steady**4 - u**4)
    separated = lump.add(Rule.INTEGRATE, prose, equation(TIME / tau, Integral(whole, u.name, initial, field)))
    fractions = ONE / (steady + u) + ONE / (steady - u) + integer(2) * steady / (steady**2 + u**2)
    prose = say("In partial fractions,")
    split = sheet.add(Rule.REARRANGE, prose, equation(whole, fractions), worlds=({u.name: initial},))

    def elapsed(to: Node) -> Node:
        ratio = (steady + to) * (steady - initial) / ((steady - to) * (steady + initial))
        angle = call("atan", to / steady) - call("atan", initial / steady)
        return tau * sheet.symbols.keep(call("ln", ratio) + integer(2) * angle)

    inputs = (*names_in(tau, steady, initial), TIME.name)
    sheet.mean(field, _Implicit(elapsed(u), field, u, initial, steady, inputs))
    sheet.section = "Temperature history"
    step = lump.add(
        Rule.PROFILE, say("Put {} into {}, and integrate each term.", split, separated), equation(TIME, elapsed(field))
    )
    sheet.remark(say("This gives the time for a temperature, which is absolute. The reverse is found numerically."))
    return Course(step, elapsed(initial + (steady - initial) / 3), steady=steady, elapsed=elapsed)


@dataclass(frozen=True)
class _Implicit(Computed):
    """The temperature at which the elapsed time is t."""

    elapsed: Node
    """In terms of `dummy`."""
    field: Name
    dummy: Name
    initial: Node
    steady: Node
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        time, first, last = map(values.of, (TIME, self.initial, self.steady))
        if time <= 0:
            return first
        if mp.im(last) or values.where({self.dummy.name: (first + last) / 2}).of(self.elapsed).real <= 0:
            raise ArithmeticError("the body does not approach a steady temperature")

        def temperature(foldings: Real) -> Real:
            return last + (first - last) * mp.exp(-foldings)

        def lateness(foldings: Real) -> Real:
            with mp.extradps(30):  # in cold surroundings the logarithm and the arctangents all but cancel
                return (
                    mp.log1p(mp.re(values.where({self.dummy.name: temperature(foldings)}).of(self.elapsed)) / time)
                    - mp.ln2
                )

        low = (mp.zero, -mp.ln2)
        for foldings in map(mp.mpf, (0.1, 1, 8, _E_FOLDINGS)):
            if (high := (foldings, lateness(foldings)))[1] > 0:
                if (root := bracketed_root(lateness, low, high)) is None:
                    raise ArithmeticError("no temperature has this time")
                return temperature(root)
            low = high
        return last

    def slope(self, variable: str, values: Values) -> Node:
        if variable != TIME.name:
            raise NotImplementedError
        steepness = values.derivative(self.elapsed, self.dummy.name)
        return ONE / graft(steepness, {self.dummy.name: self.field})

"""A balance that is linear in the temperature: by separating the variables, or with an integrating factor."""

from __future__ import annotations

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.limits import limit
from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import collected, expanded, linear, quotient
from derive.models.transient.asking import TIME, is_zero
from derive.models.transient.lumped.lump import Course, Lump
from derive.notation import dimension as dimensions
from derive.notation.tree import INFINITY, ONE, ZERO, Integral, Name, Node, call, equation, graft, integer, size
from derive.steps.step import Detail, Prose, Rule, Step, listed, say

_A_MINUTE = integer(60)


def solve_linear(lump: Lump) -> Course | None:
    """None if the balance is not linear, or its integrals have no closed form."""
    sheet = lump.sheet
    gain, field, t = map(sheet.sympy, (lump.gain, lump.field, TIME))
    if (line := linear(gain, field)) is None:
        return None
    conductance = expanded(-line[0])
    if conductance == 0:
        return _directly(lump, gain)
    # Measured from a fluid's temperature, so that this comes first and the rest is a rise above it.
    reference = next((sheet.sympy(path.fluid) for path in lump.paths if path.fluid), sympy.S.Zero)
    level = reference + quotient(expanded(gain.xreplace({field: reference})), conductance)
    if conductance.has(t):
        return None if level.has(t) else _with_varying_film(lump, conductance, level)
    if not (sign := sheet.sign(conductance)):
        return None
    tau = lump.names.new("tau", "tau_t", dimension=dimensions.TIME, answers=call("time_constant"))
    sheet.mean(tau, lump.capacity / sheet.tidy(sign * conductance))
    if not level.has(t):
        return _by_separation(lump, _write_time_constant(lump, tau, sign * conductance), tau, level, sign)
    if sign < 0 or (followed := _response(lump, level, tau)) is None:
        return None
    return _by_integrating_factor(lump, _write_time_constant(lump, tau, conductance), tau, level, followed)


def _write_time_constant(lump: Lump, tau: Name, conductance: Expr) -> Step:
    sheet = lump.sheet
    ratio = quotient(sheet.sympy(lump.capacity), conductance)
    plain = lump.capacity / sheet.tidy(conductance) if conductance.is_Add else sheet.tidy(ratio)
    formula = min(sheet.shortened(ratio), plain, key=size)
    prose = say("The heat capacity over the conductance is a time, the time constant:")
    return sheet.define(tau, formula, Rule.DEFINE, prose, plain)


def _steady(lump: Lump, level: Expr, stable: bool = True) -> tuple[Node, list[Step]]:
    sheet = lump.sheet
    formula = sheet.shortened(level)
    if size(formula) == 1:
        return formula, []
    name = lump.names.new(
        "T_ss" if stable else "T_e", dimension=dimensions.TEMPERATURE, answers=call("T", INFINITY) if stable else None
    )
    prose = say("The right side of {} is zero at the {}temperature", lump.balance, "steady " * stable)
    return name, [sheet.define(name, formula, Rule.DEFINE, prose)]


def _by_separation(lump: Lump, defined: Step, tau: Name, level: Expr, sign: int) -> Course:
    sheet, field = lump.sheet, lump.field
    steady, cited = _steady(lump, level, sign > 0)
    theta = sheet.name("theta", "Theta", dimension=dimensions.TEMPERATURE)
    sheet.mean(theta, field - steady)
    cited += [lump.add(Rule.DEFINE, say("Measure the temperature from {}.", steady), equation(theta, field - steady))]
    exponent, slope = (-(each / tau) if sign > 0 else each / tau for each in (TIME, theta))
    prose = say("With {}, {} becomes", listed([defined, *cited]), lump.balance)
    reduced = lump.add(Rule.SUBSTITUTE, prose, equation(lump.rate(theta), slope))
    excess = lump.initial - steady
    formula = steady + excess * call("exp", exponent)
    if is_zero(sheet, excess):
        formula = steady if lump.initial == steady else formula
        prose = say("By {}, {} starts at zero, and by {} it stays there.", lump.start, theta, reduced)
    else:
        first = sheet.name("theta_i", "Theta_i", dimension=dimensions.TEMPERATURE)
        sheet.define(first, excess, Rule.APPLY_CONDITION, say("By {}, it starts at", lump.start))
        dummy = sheet.name(f"{theta.name}'", dimension=dimensions.TEMPERATURE)
        integrated = lump.add(
            Rule.INTEGRATE,
            say("Separate the variables in {}, and integrate from the start.", reduced),
            equation(Integral(ONE / dummy, dummy.name, first, theta), exponent),
            equation(call("ln", theta / first), exponent),
        )
        if sheet.detail is Detail.FULL:
            ratio = equation(theta / first, (field - steady) / excess, call("exp", exponent))
            integrated = lump.add(Rule.REARRANGE, say("Take the exponential of {}.", integrated), ratio)
        prose = say("Solve {} for {}.", integrated, field)
    step = write_temperature(lump, prose, formula)
    if sign < 0:
        sheet.remark(say("The source grows with temperature faster than the loss does, so the body runs away."))
    return Course(
        step, tau, formula, steady if sign > 0 else None, tau, remaining=call("exp", exponent) if sign > 0 else None
    )


def write_temperature(lump: Lump, prose: Prose, formula: Node) -> Step:
    lump.sheet.section = "Temperature history"
    lump.sheet.mean(lump.field, formula)
    return lump.add(Rule.PROFILE, prose, equation(lump.field, formula))


def _since_start(lump: Lump, rate: Expr) -> Expr | None:
    t = lump.sheet.sympy(TIME)
    primitive = antiderivative(rate, t)
    start = None if primitive is None else limit(primitive, t, sympy.S.Zero, lump.sheet.sign)
    return None if primitive is None or start is None else expanded(primitive - start)


def _integral_of(lump: Lump, rate: Node) -> Node:
    dummy = lump.names.dummy("t'", dimensions.TIME)
    return Integral(graft(rate, {TIME.name: dummy}), dummy.name, ZERO, TIME)


def _in_the_end(lump: Lump, temperature: Expr) -> Node | None:
    sheet = lump.sheet
    last = limit(temperature, sheet.sympy(TIME), sympy.oo, sheet.sign)
    return None if last is None or last.has(sympy.AccumBounds, sympy.nan) else sheet.tidy(last)


def _directly(lump: Lump, gain: Expr) -> Course | None:
    sheet = lump.sheet
    if (heat := _since_start(lump, gain)) is None:
        return None
    stored = lump.capacity * (lump.field - lump.initial)
    prose = say(
        "The right side of {} does not depend on {}. Integrate from the start, {}.",
        lump.balance,
        lump.field,
        lump.start,
    )
    step = lump.add(Rule.INTEGRATE, prose, equation(stored, _integral_of(lump, lump.gain), sheet.tidy(heat)))
    rise = quotient(heat, sheet.sympy(lump.capacity))
    formula = lump.initial + sheet.tidy(rise)
    step = write_temperature(lump, say("Solve {} for {}.", step, lump.field), formula)
    return Course(step, _time_scale(lump, gain), formula, _in_the_end(lump, sheet.sympy(lump.initial) + rise))


def _time_scale(lump: Lump, expression: Expr) -> Node:
    """The shortest time in which an exponential or a wave in it changes."""
    sheet = lump.sheet
    lines = (linear(f.args[0], sheet.sympy(TIME)) for f in expression.atoms(sympy.exp, sympy.sin, sympy.cos))
    rates = [call("abs", sheet.tidy(line[0])) for line in lines if line and line[0] != 0]
    return ONE / sum(rates, ONE / _A_MINUTE)


def _with_varying_film(lump: Lump, conductance: Expr, level: Expr) -> Course | None:
    sheet = lump.sheet
    if (decay := _since_start(lump, conductance)) is None or is_zero(sheet, lump.initial - sheet.tidy(level)):
        return None
    steady, _ = _steady(lump, level)
    excess, exponent = lump.initial - steady, -(sheet.tidy(decay) / lump.capacity)
    integral = ONE / lump.capacity * _integral_of(lump, sheet.tidy(conductance))
    integrated = equation(call("ln", (lump.field - steady) / excess), -integral, exponent)
    prose = say("Separate the variables in {}, and integrate from the start, {}.", lump.balance, lump.start)
    step = lump.add(Rule.INTEGRATE, prose, integrated)
    formula = steady + excess * call("exp", exponent)
    step = write_temperature(lump, say("Solve {} for {}.", step, lump.field), formula)
    whole = _in_the_end(lump, decay)
    last = steady if whole is None else steady + excess * call("exp", -(whole / lump.capacity))
    scale = _time_scale(lump, conductance)
    return Course(step, scale / (ONE + call("abs", graft(exponent, {TIME.name: scale}))), formula, last)


def _response(lump: Lump, level: Expr, tau: Name) -> Expr | None:
    """exp(−t/τ) ∫ exp(t/τ) level/τ dt, with each denominator a pure number such as 1 + ω²τ²."""
    sheet = lump.sheet
    t, time = sheet.sympy(TIME), sheet.sympy(tau)
    primitive = antiderivative(sympy.exp(t / time) * level / time, t)
    if primitive is None:
        return None
    response, cleared = expanded(primitive * sympy.exp(-t / time)), {}
    for power in response.atoms(sympy.Pow):
        if power.base.is_Add and power.exp.is_negative and power.base.has(time):
            if not sheet.sign(power.base):  # a source that decays at the body's own rate
                return None
            lowest = min(part.as_base_exp()[1] if part != 1 else 0 for part in collected(power.base, time))
            cleared[power] = expanded(power.base / time**lowest) ** power.exp * time ** (lowest * power.exp)
    return expanded(response.xreplace(cleared))


def _by_integrating_factor(lump: Lump, defined: Step, tau: Name, level: Expr, response: Expr) -> Course:
    sheet, field, t = lump.sheet, lump.field, lump.sheet.sympy(TIME)
    driving, factor, followed = sheet.shortened(level), call("exp", TIME / tau), sheet.shortened(response)
    prose = say("With {}, {} becomes", defined, lump.balance)
    reduced = lump.add(Rule.SUBSTITUTE, prose, equation(lump.rate() + field / tau, driving / tau))
    prose = say("The right side varies with time. Multiply {} by the integrating factor {}.", reduced, factor)
    exact = lump.add(Rule.REARRANGE, prose, equation(lump.rate(factor * field), driving / tau * factor))
    constant = sheet.name(sheet.symbols.numbered("C"), dimension=dimensions.TEMPERATURE, role=Role.CONSTANT)
    how = " by parts" * any(part.has(t) and part.func is not sympy.exp for part in collected(level, t))
    general = lump.add(
        Rule.GENERAL_SOLUTION,
        say("Integrate {}{}, and divide by the factor.", exact, how),
        equation(field, followed + constant * call("exp", -(TIME / tau))),
    )
    start = expanded(response.xreplace({t: sympy.S.Zero}))
    offset = sheet.sympy(lump.initial) - start
    sheet.mean(constant, value := sheet.shortened(offset))
    found = sheet.sources[constant.name] = sheet.add(
        Rule.APPLY_CONDITION,
        say("Put {} into the initial condition {}.", general, lump.start),
        equation(sheet.shortened(start) + constant, lump.initial),
        equation(constant, value),
    )
    apart = followed + value * call("exp", -(TIME / tau))
    formula = min(apart, sheet.shortened(response + offset * sympy.exp(-t / sheet.sympy(tau))), key=size)
    step = write_temperature(lump, say("Put {} into {}.", found, general), formula)
    if frequency := _frequency(lump, level):
        damping, lag = ONE / call("sqrt", ONE + (frequency * tau) ** 2), call("atan", frequency * tau)
        words = "Once the exponential has died away, the wave in the body is smaller by the factor {}, and lags by {}."
        sheet.remark(say(words, damping, lag))
    elif linear(level, t):
        sheet.remark(say("Once the exponential has died away, the body follows the ramp, a time {} behind it.", tau))
    scale = ONE / (ONE / tau + ONE / _time_scale(lump, level))
    return Course(step, scale, formula, _in_the_end(lump, response), tau)


def _frequency(lump: Lump, level: Expr) -> Node | None:
    """The angular frequency, where one undamped wave is all that drives the body."""
    t = lump.sheet.sympy(TIME)
    waves = [part for part in collected(level, t) if part != 1]
    lines = [linear(wave.args[0], t) if wave.func in (sympy.sin, sympy.cos) else None for wave in waves]
    slopes = {line[0] for line in lines if line}
    return lump.sheet.tidy(slopes.pop()) if len(slopes) == 1 and None not in lines else None

"""A surface whose temperature has been oscillating for so long that the start is forgotten."""

from __future__ import annotations

from derive.models.transient.asking import TIME
from derive.models.transient.semi_infinite.solid import Result, Solid, Solution
from derive.models.transient.semi_infinite.surfaces import write_energy, write_flux, write_surface_flux
from derive.notation import dimension as dimensions
from derive.notation.tree import ONE, PI, Name, call, equation, integer
from derive.problem.conditions import Periodic
from derive.steps.step import Rule, Step, say

_TWO = integer(2)


def oscillating(solid: Solid, surface: Periodic) -> tuple[Solution, list[Step], Name]:
    """The solution, the lines of its conditions, and the depth of the wave."""
    sheet, field, alpha = solid.sheet, solid.field, solid.material.alpha
    mean, amplitude, period = (surface.values[key] for key in ("mean", "amplitude", "period"))
    sheet.mean(solid.scale, period)
    sheet.section = "Conditions"
    omega = solid.names.new("omega", "Omega", dimension=dimensions.TIME**-1)
    sheet.define(omega, _TWO * PI / period, Rule.DEFINE, say("The surface oscillates with the angular frequency"))
    wave = solid.at_face(field, mean + amplitude * call("cos", omega * TIME))
    at_surface = solid.add(Rule.CONDITION, say("Its temperature is"), wave)
    far = solid.add(Rule.CONDITION, say("Far from it, the oscillation has died out:"), solid.far_away(field, mean))

    sheet.section = "Solution"
    m, n = (solid.names.new(*wishes, dimension=dimensions.LENGTH**-1) for wishes in (("m", "mu"), ("n", "nu")))
    phase = omega * TIME - n * solid.depth
    trial = mean + amplitude * call("exp", -(m * solid.depth)) * call("cos", phase)
    prose = say(
        "{} is linear, so every depth oscillates at the frequency of the surface. Try a wave that decays and lags as "
        "it goes in, which meets {} as it stands:",
        solid.equation,
        at_surface,
    )
    tried = solid.add(Rule.GENERAL_SOLUTION, prose, equation(field, trial))
    balance = equation(
        (m**2 - n**2) * call("cos", phase) - _TWO * m * n * call("sin", phase), -(omega / alpha * call("sin", phase))
    )
    prose = say("Put {} into {}, and cancel the amplitude and the exponential.", tried, solid.equation)
    put_in = solid.add(Rule.SUBSTITUTE, prose, balance)
    prose = say("{} holds at every time, so the cosines balance, and so do the sines.", put_in)
    pair = [
        solid.add(Rule.SOLVE, prose, each) for each in (equation(m**2, n**2), equation(_TWO * m * n, omega / alpha))
    ]
    delta = solid.names.new("delta", "delta_p", dimension=dimensions.LENGTH)
    prose = say(
        "By {}, {} is positive. So {} and {} give {}, with the penetration depth",
        far,
        m,
        *pair,
        equation(m, n, ONE / delta),
    )
    depth = sheet.define(delta, call("sqrt", _TWO * alpha / omega), Rule.SOLVE, prose)
    sheet.mean_all({m.name: ONE / delta, n.name: ONE / delta})

    sheet.section = "Temperature distribution"
    decay, phase = call("exp", -(solid.depth / delta)), omega * TIME - solid.depth / delta
    sheet.mean(field, formula := mean + amplitude * decay * call("cos", phase))
    step = solid.add(Rule.PROFILE, say("Put {} into {}.", depth, tried), equation(field, formula))
    words = "At a depth, the amplitude is {}, and the wave arrives later by the time {}."
    sheet.remark(say(words, amplitude * decay, solid.depth / (omega * delta)))

    peak, lead = call("sqrt", _TWO) * solid.material.k * amplitude / delta, PI / 4
    prose = say("Fourier's law and {} give the flux, which leads the temperature by an eighth of a period.", step)
    flux = write_flux(solid, solid.signed(peak * decay * call("cos", phase + lead)), prose)
    at_face = write_surface_flux(solid, solid.signed(peak * call("cos", omega * TIME + lead)), flux)
    gained = call("sqrt", _TWO) * solid.material.k * amplitude / (omega * delta)
    energy = write_energy(solid, gained * (call("sin", omega * TIME + lead) - call("sin", lead)), at_face)
    solution = Solution(Result(formula, step), flux, energy, at_face, integer(36) * delta, mean=mean)
    return solution, [at_surface, far], delta

"""A surface whose temperature, flux or fluid changes suddenly at t = 0."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from derive.models.transient.asking import TIME, is_zero, put
from derive.models.transient.semi_infinite.similarity import ROOT_PI, Stepped, similarity_variable, solve_by_similarity
from derive.models.transient.semi_infinite.solid import Result, Solid, Solution, X, partial
from derive.notation.dimension import AREA, DIMENSIONLESS, ENERGY, FLUX, LENGTH, TEMPERATURE
from derive.notation.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    At,
    Integral,
    Name,
    Node,
    Number,
    call,
    children,
    equation,
    graft,
    integer,
    negated,
)
from derive.steps.proof import Claim
from derive.steps.step import Prose, Rule, Step, say

_TWO = integer(2)
_ANY_TIME = integer(100)
_QUADRATURE = 1e-13


@dataclass(frozen=True)
class Posed:
    """The lines that state a solid's conditions."""

    at_surface: Step
    at_start: Step
    far_away: Step


def held(solid: Solid, surface: Node, posed: Posed, like: Step | None = None) -> Solution:
    """A set temperature. `like` is the same solution in another solid, if that has been derived."""
    sheet, field, material, initial = solid.sheet, solid.field, solid.material, solid.initial
    sheet.mean(solid.scale, _ANY_TIME)
    eta = similarity_variable(solid)
    formula = surface + (initial - surface) * call("erf", eta)
    if like:
        sheet.mean(field, initial + (surface - initial) * call("erfc", eta))
        prose = say(
            "The steps that led to {} hold in the other solid too, with the depth measured the other way.", like
        )
        solid.add(Rule.DEFINE, prose, equation(eta, solid.similarity()))
        step = solid.add(Rule.PROFILE, prose, equation(field, formula))
    else:
        stepped = Stepped(field, surface, initial, solid.equation, posed.at_surface, posed.at_start, posed.far_away)
        step = solve_by_similarity(solid, eta, stepped)
    jump = surface - initial
    peak = material.k * (jump if solid.direction > 0 else negated(jump)) / call("sqrt", PI * material.alpha * TIME)
    flux = write_flux(solid, peak * call("exp", -(eta**2)), say("Fourier's law and {} give the flux.", step))
    at_face = write_surface_flux(solid, peak, flux)
    energy = write_energy(solid, _TWO * material.k * jump * call("sqrt", TIME / (PI * material.alpha)), at_face)
    return Solution(Result(formula, step), flux, energy, at_face, _reach(solid), {eta: solid.similarity()}, surface)


def heated(solid: Solid, supply: Node, posed: Posed) -> Solution:
    """A set flux, into the solid."""
    sheet, field, material = solid.sheet, solid.field, solid.material
    sheet.mean(solid.scale, _ANY_TIME)
    sheet.section = "The problem for the flux"
    q = sheet.name("q''", "q_x", dimension=FLUX)
    prose = say("{} fixes the flux and not the temperature, so solve for the flux first:", posed.at_surface)
    solid.add(Rule.DEFINE, prose, equation(q, solid.flux))
    how = say("Differentiate {} by {}. The flux obeys the same equation,", solid.equation, X)
    eta, found = _solve_for(solid, q, solid.signed(supply), ZERO, how, posed)
    flux = Result(solid.signed(supply) * call("erfc", eta), found)

    sheet.section = "Temperature distribution"
    dummy = sheet.name(f"{eta.name}'", dimension=DIMENSIONLESS)
    rise = _TWO * supply * solid.spread / material.k
    prose = say("Integrate Fourier's law inward from far away, where {} holds, with {}.", posed.far_away, found)
    summed = _integral_to_infinity(solid, prose, field - solid.initial, rise, call("erfc", dummy), dummy, eta)
    formula = solid.initial + rise * (call("exp", -(eta**2)) / ROOT_PI - eta * call("erfc", eta))
    sheet.mean(field, formula)
    step = solid.add(Rule.PROFILE, say("Integrate {} by parts.", summed), equation(field, formula))
    surface = solid.initial + _TWO * supply / material.k * call("sqrt", material.alpha * TIME / PI)
    prose = say("At the surface, where {}, it changes as the square root of the time:", equation(eta, ZERO))
    skin = Result(surface, solid.add(Rule.SUBSTITUTE, prose, solid.at_face(field, surface)))
    at_face = Result(solid.signed(supply), posed.at_surface)
    energy = write_energy(solid, supply * TIME, at_face)
    return Solution(
        Result(formula, step), flux, energy, at_face, _reach(solid), {eta: solid.similarity()}, surface_temperature=skin
    )


def convected(solid: Solid, h: Node, fluid: Node, posed: Posed) -> Solution:
    sheet, field, initial, k, alpha = solid.sheet, solid.field, solid.initial, solid.material.k, solid.material.alpha
    sheet.mean(solid.scale, (k / h) ** 2 / alpha)
    sheet.section = "A variable that is fixed at the surface"
    phi = sheet.name("phi", "psi", dimension=TEMPERATURE)
    blend = field - solid.signed(k / h * partial(field, X))
    prose = say(
        "{} fixes neither the temperature nor the flux, but it does fix this combination of them:", posed.at_surface
    )
    defined = solid.add(Rule.DEFINE, prose, equation(phi, blend))
    how = say("{} and its gradient both obey {}, so {} does too,", field, solid.equation, phi)
    eta, found = _solve_for(solid, phi, fluid, initial, how, posed)

    sheet.section = "Temperature distribution"
    beta = solid.names.new("beta", "beta_h", dimension=DIMENSIONLESS)
    sheet.mean(beta, biot := h * solid.spread / k)
    prose = say("The film enters through a Biot number on the depth that heat has reached:")
    named = solid.add(Rule.DEFINE, prose, equation(beta, biot))
    theta = sheet.name("theta", "Theta", dimension=DIMENSIONLESS)
    growth = call("exp", _TWO * beta * eta + beta**2)
    sheet.mean(theta, call("erfc", eta) - call("exp", -(eta**2)) * call("erfcx", eta + beta))
    if not is_zero(sheet, fluid - initial):
        prose = say(
            "Put {} into {}, with {} and {}. At each time, that is a linear equation in {}:",
            found,
            defined,
            named,
            equation(theta, (field - initial) / (fluid - initial)),
            eta,
        )
        sheet.claims.append(Claim(equation(theta, (field - initial) / (fluid - initial)), solid.worlds))
    else:
        prose = say("With {}, the share of the change that has arrived obeys", named)
    slope = partial(theta, eta)
    linear = solid.add(
        Rule.SUBSTITUTE, prose, equation(slope - _TWO * beta * theta, -(_TWO * beta * call("erfc", eta)))
    )
    dummy, factor = sheet.name(f"{eta.name}'", dimension=DIMENSIONLESS), call("exp", -(_TWO * beta * eta))
    prose = say(
        "Multiply {} by the integrating factor {}, and integrate inward from far away, where {} holds.",
        linear,
        factor,
        posed.far_away,
    )
    integrand = graft(factor * call("erfc", eta), {eta.name: dummy})
    summed = _integral_to_infinity(solid, prose, factor * theta, _TWO * beta, integrand, dummy, eta)
    lag = growth * call("erfc", eta + beta)
    prose = say("Integrate {} by parts, and complete the square in the exponent.", summed)
    share = solid.add(Rule.INTEGRATE, prose, equation(theta, call("erfc", eta) - lag))
    formula = initial + (fluid - initial) * (call("erfc", eta) - lag)
    scaled = {lag: call("exp", -(eta**2)) * call("erfcx", eta + beta)}
    sheet.mean(field, initial + (fluid - initial) * (call("erfc", eta) - scaled[lag]))
    step = solid.add(Rule.PROFILE, say("By {}, the temperature is", share), equation(field, formula))
    z = Name("z")
    prose = say(
        "At large {} the exponential overflows a calculator, and the product is written {}, where {}.",
        beta,
        scaled[lag],
        equation(call("erfcx", z), call("exp", z**2) * call("erfc", z)),
    )
    sheet.add(Rule.REMARK, prose, claims=[Claim(equation(lag, scaled[lag]), solid.worlds)])

    drive = h * (fluid - initial if solid.direction > 0 else initial - fluid)
    flux = write_flux(solid, drive * lag, say("Fourier's law and {} give the flux.", step))
    surface_lag = put(lag, {eta.name: ZERO})
    scaled[surface_lag] = call("erfcx", beta)
    at_face = write_surface_flux(solid, drive * surface_lag, flux)
    gained = k**2 * (fluid - initial) / (h * alpha) * (surface_lag - ONE + _TWO * beta / ROOT_PI)
    energy = write_energy(solid, gained, at_face)
    groups = {eta: solid.similarity(), beta: biot}
    return Solution(Result(formula, step), flux, energy, at_face, _reach(solid), groups, fluid, scaled=scaled)


def _solve_for(solid: Solid, name: Name, surface: Node, initial: Node, how: Prose, posed: Posed) -> tuple[Name, Step]:
    """Pose the problem for something other than the temperature, and solve it."""
    diffusion = solid.add(Rule.EQUATION, how, solid.diffusion(name))
    prose = say("and by {}–{} its conditions are", posed.at_surface, posed.far_away)
    conditions = (solid.at_face(name, surface), solid.at_start(name, initial), solid.far_away(name, initial))
    at_surface, at_start, far_away = (solid.add(Rule.CONDITION, prose, each) for each in conditions)
    eta = similarity_variable(solid)
    return eta, solve_by_similarity(
        solid, eta, Stepped(name, surface, initial, diffusion, at_surface, at_start, far_away)
    )


def _integral_to_infinity(
    solid: Solid, prose: Prose, left: Node, factor: Node, of: Node, dummy: Name, eta: Name
) -> Step:
    """It is proved as far as η = 9, beyond which erfc η is below 10⁻³⁶."""
    line, cut = (equation(left, factor * Integral(of, dummy.name, eta, end)) for end in (INFINITY, integer(9)))
    return solid.sheet.add(Rule.INTEGRATE, prose, line, claims=[Claim(cut, solid.worlds[:1], tolerance=_QUADRATURE)])


def _reach(solid: Solid) -> Node:
    return integer(14) * solid.spread


def write_flux(solid: Solid, formula: Node, prose: Prose) -> Result:
    solid.sheet.section = "Flux and energy"
    q = solid.sheet.name(solid.subscripted("q''"), solid.subscripted("q_x"), dimension=FLUX)
    solid.sheet.mean(q, solid.flux)
    return Result(formula, solid.add(Rule.DIFFERENTIATE, prose, equation(q, solid.flux, formula)))


def write_surface_flux(solid: Solid, formula: Node, flux: Result) -> Result:
    name = children(flux.step.statements[-1])[0]
    return Result(formula, solid.add(Rule.SUBSTITUTE, say("At the surface,"), solid.at_face(name, formula)))


def write_energy(solid: Solid, formula: Node, at_face: Result) -> Result:
    """The integral is proved by its derivative and its value at the start; quadrature would stumble on 1/√t."""
    sheet = solid.sheet
    sheet.section = "Flux and energy"
    name = sheet.name(solid.subscripted("Q''"), solid.subscripted("E''"), dimension=ENERGY / AREA)
    sheet.mean(name, formula)
    claims = [
        Claim(equation(partial(formula, TIME), At(solid.inflow, X.name, solid.face)), solid.worlds),
        Claim(solid.at_start(formula, ZERO), scale=At(formula, TIME.name, solid.scale)),
    ]
    prose = say(
        "The energy gained through unit area is the flux into the surface, {}, integrated from {}.",
        at_face.step,
        equation(TIME, ZERO),
    )
    return Result(formula, sheet.add(Rule.INTEGRATE, prose, equation(name, formula), claims=claims))


def write_penetration(solid: Solid, exact: bool) -> None:
    """`exact` says that the change there is a tenth of that at the surface, and not just less."""
    sheet = solid.sheet
    name = solid.names.new(solid.subscripted("delta_p"), dimension=LENGTH)
    sheet.mean(name, formula := _TWO * call("erfinv", Number(Fraction(9, 10))) * solid.spread)
    line = equation(name, formula, Number(Fraction(2326, 1000)) * solid.spread)
    prose = say(
        "The temperature has changed by {}a tenth as much as at the surface, at the penetration depth",
        "" if exact else "less than ",
    )
    sheet.add(Rule.DEFINE, prose, line, claims=[Claim(line, solid.worlds[:1], tolerance=1e-3)])

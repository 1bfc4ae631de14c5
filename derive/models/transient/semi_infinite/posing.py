"""What a semi-infinite problem must be like, and its opening lines: assumptions, equation and conditions."""

from __future__ import annotations

from collections.abc import Sequence

from derive.algebra.terms import expanded, linear, quotient
from derive.errors import DeriveError
from derive.models.transient.asking import TIME, Names
from derive.models.transient.films import how_to_linearise, is_nonlinear, linear_films
from derive.models.transient.material import material_of
from derive.models.transient.semi_infinite.solid import Solid, Solution, X, partial
from derive.models.transient.semi_infinite.surfaces import Posed, convected, heated, held
from derive.notation.dimension import FILM_COEFFICIENT, FLUX, TEMPERATURE, Dimension
from derive.notation.tree import ONE, ZERO, Node, equation, names_in, negated, size, total
from derive.problem.conditions import Condition, Exchange, Insulated, Periodic, Temperature
from derive.problem.model import Body
from derive.problem.naming import subscripted
from derive.problem.values import is_infinite
from derive.steps.derivation import Derivation
from derive.steps.step import Detail, Prose, Rule, Step, listed, say

_THICK_WALL = "A wall thick enough that its far side stays undisturbed behaves in the same way"


def surface_of(body: Body) -> tuple[Condition, ...]:
    """The conditions at the one position that is finite. Refuses a body that has no solution here."""
    first, finite = body.layers[0], [index for index, end in enumerate(body.positions) if not is_infinite(end)]
    if body.geometry != "wall":
        fix = 'At early times the surface acts as a plane: use geometry = "wall". For late times, delete `initial`.'
        raise DeriveError(f"the transient outside a {body.geometry} is not supported", fix, first.origin)
    if len(finite) != 1:
        fix = 'Use one layer with to = "inf"; or two in contact, the first with from = "-inf".'
        raise DeriveError("a body with no end must have exactly one surface or interface", fix, first.origin)
    for layer in body.layers:
        if layer.source != ZERO:
            cause = "a source in a semi-infinite solid is not supported"
            raise DeriveError(cause, f"{_THICK_WALL}: give the layer an end, and insulate that.", layer.origin)
        if X.name in names_in(layer.initial or ZERO):
            cause = "a semi-infinite solid must start at one temperature"
            raise DeriveError(cause, f"{_THICK_WALL}: give the layer an end.", layer.origin)
    conditions = body.surfaces[finite[0]]
    for condition in conditions:
        if len(body.layers) > 1:
            cause = f"two semi-infinite solids are solved only in perfect contact, and not with {condition.words}"
            raise DeriveError(cause, "Delete this [[boundary]], or solve each solid by itself.", condition.origin)
        if is_nonlinear(condition):
            cause = f"{condition.words} at the surface of a semi-infinite solid is not supported"
            raise DeriveError(cause, how_to_linearise(condition), condition.origin)
        if TIME.name in names_in(*condition.values.values()):
            fix = 'For a wave in the surface temperature, use type = "periodic". Otherwise use a mean value.'
            raise DeriveError("at a semi-infinite solid, a condition cannot depend on t", fix, condition.origin)
        if isinstance(condition, Temperature) and len(conditions) > 1:
            cause = "the surface has a set temperature and an exchange of heat: a condition too many"
            raise DeriveError(cause, "Delete one. A further fact goes in [solve_for].", condition.origin)
    if len(body.layers) == 1 and all(isinstance(condition, Insulated) for condition in conditions):
        cause = "nothing happens at the surface of the semi-infinite solid, so its temperature never changes"
        raise DeriveError(cause, "Give the surface a temperature, a flux or convection.", first.origin)
    return conditions


def check_far_ends(sheet: Derivation, body: Body, surface: Sequence[Condition]) -> None:
    for index in (0, -1):
        waves = [each.values["mean"] for each in surface if isinstance(each, Periodic)]
        rest = waves[0] if waves else body.layers[index].initial or ZERO
        for condition in body.surfaces[index] if is_infinite(body.positions[index]) else ():
            if isinstance(condition, Temperature) and sheet.sign(condition.values["value"] - rest):
                cause = f"far from its surface, the solid stays at its {'mean' if waves else 'initial'} temperature"
                raise DeriveError(cause, "Delete this [[boundary]].", condition.origin)


def state_assumptions(sheet: Derivation, body: Body, periodic: bool) -> None:
    sheet.section = "Assumptions"
    two = len(body.layers) > 1
    assumptions = [
        "both solids are semi-infinite" if two else "the solid is semi-infinite",
        "heat flows in the x direction only",
        "constant properties",
        "no heat generation",
        *["perfect contact"] * two,
        *["the oscillation has gone on so long that its start is forgotten"] * periodic,
    ]
    for assumption in assumptions:
        sheet.remark(say(assumption), Rule.ASSUME)


def solids_of(sheet: Derivation, body: Body, names: Names) -> list[Solid]:
    """Writes each one's heat diffusion equation."""
    sheet.section = "Heat diffusion equation"
    labels = [layer.name if not layer.name.isdigit() else "AB"[n] for n, layer in enumerate(body.layers)]
    solids = []
    for layer, label in zip(body.layers, labels if len(labels) > 1 else [""], strict=True):
        material = material_of(sheet, layer, subscripted("alpha", label) if label else "alpha")
        solids.append(Solid(sheet, names, layer, material, label))
    for solid in solids:
        stored = equation(
            solid.material.k * partial(solid.field, X, 2), solid.material.capacity * partial(solid.field, TIME)
        )
        prose = say(
            "With constant conductivity and no source, and a temperature that depends on {} and {} alone,", X, TIME
        )
        lines = [stored] if solid.material.step and sheet.detail is Detail.FULL else []
        solid.equation = solid.add(Rule.REDUCE, prose, *lines, solid.diffusion(solid.field))
    return solids


def state_rest(solid: Solid) -> tuple[Step, Step]:
    """The initial condition, and the condition far away."""
    subject, place = ("Each", "interface") if solid.label else ("The", "surface")
    prose = say("{} solid starts at one temperature, and far from the {} it keeps that:", subject, place)
    return (
        solid.add(Rule.CONDITION, prose, solid.at_start(solid.field, solid.initial)),
        solid.add(Rule.CONDITION, prose, solid.far_away(solid.field, solid.initial)),
    )


def solve_surface(solid: Solid, conditions: Sequence[Condition], area: Node = ONE) -> tuple[Solution, Posed]:
    """State the conditions of a solid whose surface changes at t = 0, and solve it."""
    sheet, field = solid.sheet, solid.field
    sheet.section = "Conditions"
    if isinstance(conditions[0], Temperature):
        surface = conditions[0].values["value"]
        step = solid.add(
            Rule.CONDITION,
            say("From the start, the surface is held at a set temperature:"),
            solid.at_face(field, surface),
        )
        posed = Posed(step, *state_rest(solid))
        return held(solid, surface, posed), posed
    exchanges = [each for each in conditions if isinstance(each, Exchange) and not isinstance(each, Insulated)]
    gain = total(negated(each.loss(field, area)) for each in exchanges)
    prose = say(
        "From the start, the surface conducts inward what it gains by {}:",
        listed(list(dict.fromkeys(each.words for each in exchanges))),
    )
    if len(exchanges) == 1:
        prose = say("From the start, there is {} at the surface:", exchanges[0].words)
    posed = Posed(solid.add(Rule.CONDITION, prose, solid.at_face(solid.inflow, gain)), *state_rest(solid))
    fluids = [fluid for _, fluid in linear_films(sheet, exchanges, area)]
    if not fluids:
        return heated(solid, _named(solid, gain, "q_s", FLUX, say("In all, the flux is")), posed), posed
    slope, _ = linear(sheet.sympy(gain), sheet.sympy(field)) or (0, 0)
    there = expanded(sheet.sympy(gain).xreplace({sheet.sympy(field): sheet.sympy(fluids[0])}))
    prose = say("{} is the same as convection alone, with", posed.at_surface)
    h = _named(solid, sheet.tidy(-slope), "h_e", FILM_COEFFICIENT, prose)
    fluid = _named(solid, fluids[0] + sheet.tidy(quotient(there, -slope)), "T_e", TEMPERATURE, prose)
    return convected(solid, h, fluid, posed), posed


def _named(solid: Solid, formula: Node, wish: str, dimension: Dimension, prose: Prose) -> Node:
    if size(formula) == 1:
        return formula
    name = solid.names.new(wish, dimension=dimension)
    solid.sheet.define(name, formula, Rule.DEFINE, prose)
    return name

"""The opening of the sheet: the assumptions, the equation, its conditions, and the dimensionless variables."""

from __future__ import annotations

from dataclasses import dataclass, replace

from derive.algebra.symbols import Role
from derive.models.diffusion import SOURCE, K, for_proof, general_form, over
from derive.models.steady.shape import SHAPES
from derive.models.transient.asking import TIME
from derive.models.transient.material import capacity_of, material_of
from derive.models.transient.series.ends import End, Kind
from derive.models.transient.series.frame import TOLERANCE, Frame
from derive.models.wording import ways_of
from derive.notation.dimension import DIMENSIONLESS, LENGTH, TEMPERATURE
from derive.notation.tree import (
    ONE,
    ZERO,
    Derivative,
    Finite,
    Name,
    Node,
    Place,
    equation,
    negated,
    size,
)
from derive.problem.conditions import Convection, losses
from derive.problem.model import Body
from derive.steps.derivation import Derivation
from derive.steps.proof import Claim
from derive.steps.step import Detail, Prose, Rule, Step, say


@dataclass(frozen=True)
class Opening:
    equation: Step
    conditions: list[Step]
    initial: Step


def state_problem(frame: Frame) -> Opening:
    reduced = _state_equation(frame)
    frame.sheet.section = "Conditions"
    conditions = [_state_condition(frame, end) for end in frame.ends]
    start = equation(frame.temperature, frame.initial, at=Place(TIME.name, ZERO))
    initial = frame.add(Rule.CONDITION, say("At the start:"), start, worlds=frame.worlds[:1])
    return Opening(reduced, conditions, initial)


def state_assumptions(sheet: Derivation, body: Body) -> None:
    shape, sheet.section = SHAPES[body.geometry](body), "Assumptions"
    assumptions = [say(shape.one_dimensional, shape.coordinate), say("constant properties")]
    assumptions += [say("no heat generation")] * (body.layers[0].source == ZERO)
    if any(isinstance(condition, Convection) for surface in body.surfaces for condition in surface):
        assumptions.append(say("constant heat transfer coefficient"))
    if shape.basis:
        assumptions.append(say("heat is per unit {}", "length" if body.geometry == "cylinder" else "area"))
    for assumption in assumptions:
        sheet.remark(assumption, Rule.ASSUME)


def _state_equation(frame: Frame) -> Step:
    sheet, layer, temperature = frame.sheet, frame.layer, frame.temperature
    sheet.section = "Heat diffusion equation"
    rate = Derivative(temperature, TIME.name, partial=True)
    (prose, general), stated = general_form(frame.shape, temperature), None
    if sheet.detail is not Detail.BRIEF:
        stated = sheet.add(Rule.EQUATION, prose, general, claims=[])
    frame.material = material_of(sheet, layer)

    own = {K.name: layer.k, SOURCE.name: layer.source, "rho": capacity_of(layer)}
    proved = for_proof(general, (frame.coordinate.name, TIME.name), own)
    sheet.claims.append(Claim(proved, frame.worlds[:1], False, TOLERANCE, layer.k / frame.length**2))
    prose = say("For conduction in {} alone:", frame.coordinate)
    if stated:
        prose = say(
            "{} depends on {} and {} alone and {} is constant, so{} {} reduces to",
            temperature,
            frame.coordinate,
            TIME,
            K,
            say(", with {},", frame.material.step or equation(frame.material.alpha, K / (Name("rho") * Name("c")))),
            stated,
        )
    left = frame.laplacian(temperature, frame.coordinate) + over(layer.source, layer.k)
    reduced = equation(left, ONE / frame.material.alpha * rate)
    return frame.add(Rule.REDUCE, prose, reduced, worlds=frame.worlds, scale=ONE / frame.length**2)


def _state_condition(frame: Frame, end: End) -> Step:
    temperature, place, k = frame.temperature, Place(frame.coordinate.name, end.position), frame.layer.k
    gradient = Derivative(temperature, frame.coordinate.name, partial=True)
    scale: Node = ONE
    if not end.conditions:
        prose = say("By symmetry no heat crosses {}, which has no area:", end.words)
        return frame.add(Rule.CONDITION, prose, Finite(temperature, (place,)), worlds=frame.worlds[1:])
    if end.kind is Kind.TEMPERATURE:
        prose = say("The temperature is set at {}:", end.words)
        if isinstance(end.conditions[0], Convection):
            prose = say("The film has no resistance, so {} takes the fluid's temperature:", end.words)
        stated = equation(temperature, end.temperature, at=place)
    else:
        prose = say("{} at {}:", ways_of(end.conditions), end.words)
        lost, scale = losses(end.conditions, temperature, frame.shape.area_at(end.position)), k / frame.length
        if end.is_sealed:
            stated, scale = equation(gradient, ZERO, at=place), ONE / frame.length
        elif end.outward > 0 and end.kind is Kind.GRADIENT:
            stated = equation(k * gradient, end.flux, at=place)
        else:
            stated = equation(-(k * gradient), lost if end.outward > 0 else negated(lost), at=place)
    # The faces may be alike only by their numbers.
    return frame.add(Rule.CONDITION, prose, stated, worlds=frame.worlds, scale=scale, pinned=frame.is_halved)


def state_variables(frame: Frame) -> list[Step]:
    """Define ξ, the Fourier number and the Biot numbers. Returns the steps that define the first two."""
    sheet = frame.sheet
    sheet.section = "Dimensionless variables"
    prose = _why_this_origin(frame)
    if size(frame.length) > 1:
        name = frame.name("L", "L_c", dimension=LENGTH, positive=True, key="length")
        what = "half-thickness" if frame.is_halved else "thickness"
        frame.define(name, frame.length, prose + say("The {} is", what))
        frame.length, prose = name, ()
    prose += say("Scale distance by {}, and time by {}.", frame.length, frame.length**2 / frame.material.alpha)
    steps = [
        frame.define(frame.xi, frame.scaled(frame.coordinate), prose, worlds=frame.worlds[1:]),
        frame.define(frame.fourier, frame.material.alpha * TIME / frame.length**2, (), worlds=frame.worlds[1:]),
    ]
    frame.near, frame.far = _with_film_named(frame, frame.near), _with_film_named(frame, frame.far)
    return steps


def _why_this_origin(frame: Frame) -> Prose:
    if frame.is_halved:
        middle = equation(frame.coordinate, frame.near.position)
        return say("The faces are alike, so no heat crosses the midplane, {}, and half of the wall will do. ", middle)
    return say("Measure from {}, where the condition is simpler. ", frame.near.words) if frame.far.outward < 0 else ()


def _with_film_named(frame: Frame, end: End) -> End:
    if end.kind is not Kind.FILM:
        return end
    sheet, is_alone = frame.sheet, frame.near.kind is not Kind.FILM
    number = "" if is_alone else "2" if end.outward > 0 else "1"
    if frame.is_centred and frame.adopted("biot", "Bi"):
        sheet.fields["Bi"] = "Bi"
    # On the whole thickness it is not the Bi of the tables.
    wishes = [f"Bi{number}"] * (frame.is_centred or not is_alone) + ["Bi_R" if frame.power else "Bi_L"]
    biot = frame.name(*wishes, dimension=DIMENSIONLESS, role=Role.SHAPE, positive=True)
    prose = say("The Biot number compares conduction within the solid with the film at {}.", end.words)
    if not is_alone:
        prose = say("Each film has its Biot number.")
    frame.define(biot, end.h * frame.length / frame.layer.k, prose)
    if size(end.temperature) > 1:
        fluid = frame.name(f"T_e{number}", dimension=TEMPERATURE, role=Role.TEMPERATURE, positive=True)
        prose = say("All that acts at {} is the same as convection to one fluid at", end.words)
        frame.define(fluid, end.temperature, prose)
        end = replace(end, temperature=fluid)
    frame.biots[end] = biot
    return end

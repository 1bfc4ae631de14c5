"""The problem for the part of the temperature that dies away."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from derive.algebra.symbols import Expr
from derive.algebra.terms import expanded
from derive.models.transient.series.ends import End, Kind
from derive.models.transient.series.frame import Frame
from derive.models.transient.series.lasting import Lasting
from derive.models.transient.series.opening import Opening
from derive.notation.dimension import DIMENSIONLESS, TEMPERATURE
from derive.notation.tree import (
    ONE,
    ZERO,
    Derivative,
    Finite,
    Name,
    Node,
    Place,
    Statement,
    equation,
    terms_of,
    total,
)
from derive.steps.step import Rule, Step, listed, say


@dataclass(frozen=True)
class Decaying:
    """T = level + scale·θ, where θ obeys homogeneous conditions."""

    theta: Name
    level: Node
    scale: Node
    start: Expr
    """θ at t = 0, in ξ."""
    definition: Step
    equation: Step
    conditions: tuple[Step, Step]
    initial: Step


def state_decaying(frame: Frame, opening: Opening, lasting: Lasting, variables: list[Step]) -> Decaying:
    sheet = frame.sheet
    level = lasting.symbol + lasting.rate * frame.fourier
    start = expanded(frame.in_xi(frame.initial) - lasting.profile)
    excess = frame.initial - level
    is_scaled = not lasting.step and not frame.varies(frame.initial) and sheet.sign(excess**2)
    theta = sheet.symbols.declare(frame.theta.name, DIMENSIONLESS if is_scaled else TEMPERATURE)
    if lasting.step:
        sheet.section = "The part that dies away"
    if is_scaled:
        prose = say("Measure the temperature from {}, as a fraction of the difference at the start.", level)
        scale, start, meaning = excess, sympy.S.One, (frame.temperature - level) / excess
    else:
        prose = (
            say("What is left dies away. Call it") if lasting.step else say("Measure the temperature from {}.", level)
        )
        scale, meaning = ONE, total([frame.temperature, *(-term for term in terms_of(level))])
    sheet.mean(frame.temperature, level + scale * theta)
    definition = frame.add(Rule.DEFINE, prose, equation(theta, meaning), worlds=frame.worlds)

    cited = listed([*variables, definition])
    prose = say("With {}, the equation {} becomes", cited, opening.equation)
    if lasting.step:
        prose = say(
            "Put {} into {}. What drives the heat is all taken up by {}, so", cited, opening.equation, lasting.step
        )
    governing = equation(frame.laplacian(theta, frame.xi), Derivative(theta, frame.fourier.name, partial=True))
    stated = frame.add(Rule.SUBSTITUTE, prose, governing, worlds=frame.worlds)
    prose = say("Its conditions, from {}–{}, are", opening.conditions[0], opening.initial)
    near, far = (
        frame.add(Rule.CONDITION, prose, condition_on(frame, end, theta, True), worlds=frame.worlds[1:])
        for end in (frame.near, frame.far)
    )
    at_start = equation(theta, frame.tidy(start), at=Place(frame.fourier.name, ZERO))
    initial = frame.add(Rule.CONDITION, prose, at_start, worlds=frame.worlds[:1])
    return Decaying(theta, level, scale, start, definition, stated, (near, far), initial)


def condition_on(frame: Frame, end: End, of: Name, partial: bool) -> Statement:
    place, gradient = frame.place(end), Derivative(of, frame.xi.name, partial=partial)
    if frame.power and end is frame.near:
        return Finite(of, (place,))
    if end.kind is Kind.FILM:
        return equation(-gradient if end is frame.far else gradient, frame.biots[end] * of, at=place)
    return equation(of if end.kind is Kind.TEMPERATURE else gradient, ZERO, at=place)

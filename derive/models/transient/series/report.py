"""What a sheet answers when nothing is asked."""

from __future__ import annotations

from derive.algebra.symbols import Role
from derive.models.transient.series.ends import Kind
from derive.models.transient.series.solution import Solution
from derive.notation import dimension as dimensions
from derive.notation.dimension import TEMPERATURE, Dimension
from derive.notation.tree import Name, Node, call
from derive.problem.model import Question


def default_questions(solution: Solution, suffix: str) -> list[Question]:
    """The temperature at each end and the energy gained: at a time that is sought, or else after one time constant."""
    frame, sheet, questions = solution.frame, solution.frame.sheet, []

    def ask(wish: str, expression: Node, dimension: Dimension) -> Name:
        role = Role.TEMPERATURE if dimension == TEMPERATURE else None
        name = sheet.name(wish + suffix, dimension=dimension, role=role)
        questions.append(Question(name.name, name.name, expression))
        return name

    sought = sorted(name for name in sheet.unknowns if sheet.symbols.dimensions.get(name) == dimensions.TIME)
    time = Name(sought[0]) if sought else ask("t_c", call("time_constant"), dimensions.TIME)
    for end in (frame.near, frame.far):
        if end.kind is not Kind.TEMPERATURE:
            side = "left" if end.outward < 0 else "right"
            tag = ("center" if end is frame.near else "surface") if frame.is_centred else side
            ask(f"T_{tag}", call("T", end.position, time), TEMPERATURE)
    if frame.near.kind is Kind.TEMPERATURE:
        ask(
            "T_center",
            call("T", frame.tidy(sheet.sympy(frame.near.position + frame.far.position) / 2), time),
            TEMPERATURE,
        )
    ask("Q_gained", call("energy", time), frame.shape.heat_rate * dimensions.TIME)
    return questions

"""The names that a sheet gives to temperatures and heat rates at surfaces."""

from __future__ import annotations

from collections.abc import Sequence

from derive.algebra.symbols import Role
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import TEMPERATURE
from derive.notation.tree import ONE, ZERO, Call, Name, Node
from derive.problem.conditions import Bounded, Contact, Exchange, Insulated
from derive.problem.model import Question


def faces_named(position: Node, slabs: Sequence[Slab]) -> list[Face]:
    """The faces that a position is, by its words or its very spelling: two for a bare interface."""
    faces = [Face(slab, side) for slab in slabs for side in (INNER, OUTER)]
    if isinstance(position, Name):
        layer, _, word = position.name.rpartition(".")
        if word in ("inner", "outer"):
            own = [face for face in faces if not layer or face.slab.layer.name == layer]
            return [own[-1 if word == "outer" else 0]]
    return [face for face in faces if face.position == position]


def jumps(face: Face, function: str) -> bool:
    """Whether what `function` asks for differs on the two sides of an interface."""
    kind = Contact if function == "T" else Exchange
    return any(isinstance(condition, kind) for condition in face.slab.body.surfaces[face.surface])


def same_heat(face: Face) -> list[Face]:
    """The faces that the same heat rate crosses: no source, fin or heater lies between them and this one."""
    runs: list[list[Face]] = [[]]
    for slab in face.slab.neighbours:
        for each in (Face(slab, INNER), Face(slab, OUTER)):
            if slab.net_source != ZERO if each.side == OUTER else slab.index and jumps(each, "flux"):
                runs.append([])
            runs[-1].append(each)
    return next(run for run in runs if face in run)


def is_all_generated(face: Face) -> bool:
    """Whether the heat that crosses a face is all that the body generates, and nothing else."""
    slabs, surfaces = face.slab.neighbours, face.slab.body.surfaces
    sealed = all(isinstance(each, Insulated | Bounded) for each in surfaces[0]) and (
        surfaces[0] or slabs[0].is_singular(INNER)
    )
    heaters = any(jumps(Face(slab, INNER), "flux") for slab in slabs[1:])
    return bool(sealed) and not heaters and not face.slab.shape.is_fin and Face(slabs[-1], OUTER) in same_heat(face)


class Labels:
    """Where a question asks for just the thing that is being named, the question's own name is used."""

    def __init__(self, slabs: Sequence[Slab], questions: Sequence[Question]) -> None:
        self._slabs, self._sheet = slabs, slabs[0].sheet
        self._questions = list(questions)

    def adopted(self, query: Call) -> Name | None:
        question = next((each for each in self._questions if each.expression == query), None)
        if question:
            self._questions.remove(question)
        return Name(question.name) if question else None

    def temperature(self, face: Face) -> Name:
        outermost = face.surface == len(self._slabs)
        wishes = ["T_s"] * (outermost and face.position != ZERO) + [f"T{face.number}", f"T_s{face.number}"]
        if 0 < face.surface < len(self._slabs) and jumps(face, "T"):
            wishes = [f"T{face.number}_{'ba'[face.side]}"]
        return self._asked(face, "T") or self._sheet.name(
            *wishes, dimension=TEMPERATURE, role=Role.TEMPERATURE, positive=True
        )

    def heat_rate(self, face: Face) -> Name:
        shape, same = face.slab.shape, same_heat(face)
        functions = ["heat_rate", "flux"] if shape.area == ONE else ["heat_rate"]
        asked = next((name for each in same for function in functions if (name := self._asked(each, function))), None)
        if not asked and is_all_generated(face):
            asked = self.adopted(Call("generated"))
        wishes = [f"q_{shape.coordinate.name}"] * (len(same) == 2 * len(self._slabs))
        wishes += [f"q{face.number}", f"Q{face.number}"]
        return asked or self._sheet.name(*wishes, dimension=shape.heat_rate, role=Role.LOAD)

    def _asked(self, face: Face, function: str) -> Name | None:
        for question in self._questions:
            match question.expression:
                case Call(asked, (position,)) as query if asked == function:
                    named = faces_named(position, self._slabs)
                    if named == [face] or (named and named[0].surface == face.surface and not jumps(face, function)):
                        return self.adopted(query)
        return None

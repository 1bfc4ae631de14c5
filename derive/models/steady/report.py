"""What a steady sheet answers when nothing is asked."""

from __future__ import annotations

from collections.abc import Sequence

from derive.algebra.symbols import Role
from derive.models.steady.labels import jumps, same_heat
from derive.models.steady.relations import Face, base_of
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import DIMENSIONLESS, LENGTH, TEMPERATURE, Dimension
from derive.notation.tree import ZERO, Call, Name, call
from derive.problem.conditions import Temperature
from derive.problem.model import Question
from derive.problem.values import is_infinite


def default_questions(slabs: Sequence[Slab], suffix: str = "") -> list[Question]:
    """The temperature and heat rate at each surface, and the hottest point."""
    sheet, body, shape = slabs[0].sheet, slabs[0].body, slabs[0].shape
    questions = []

    def ask(wishes: Sequence[str], query: Call, dimension: Dimension) -> None:
        role = Role.TEMPERATURE if dimension == TEMPERATURE else None
        name = sheet.name(*(wish + suffix for wish in wishes), dimension=dimension, role=role).name
        questions.append(Question(name, name, query))

    ends = [face for face in (Face(slabs[0], INNER), Face(slabs[-1], OUTER)) if not is_infinite(face.position)]
    between = [Face(slab, side) for slab in slabs for side in (INNER, OUTER) if 0 < slab.index + side < len(slabs)]
    for function, stem, dimension in (("T", "T", TEMPERATURE), ("heat_rate", "q", shape.heat_rate)):
        if function == "T":
            faces = ends + [face for face in between if face.side == OUTER or jumps(face, "T")]
        else:
            faces = [face for face in ends if not face.slab.is_singular(face.side)]
            faces += [face for face in between if jumps(face, "flux") or (face.side == OUTER and _changes_twice(slabs))]
            if not any(slab.net_source != ZERO for slab in slabs) and len(faces) == len(ends) == 2:
                faces = faces[1:]  # one heat rate crosses them all
        for face in sorted(faces, key=lambda face: (face.slab.index, face.side)):
            position = Name(f"{face.slab.layer.name}.{('inner', 'outer')[face.side]}")
            is_only = function != "T" and len(same_heat(face)) == 2 * len(slabs)
            ask(
                [stem, f"q_{body.coordinate}"] if is_only else _wishes(face, function, stem),
                call(function, position),
                dimension,
            )
    ask(["T_max", "T_peak"], call("max", Name("T")), TEMPERATURE)
    ask([f"{body.coordinate}_max"], call("argmax", Name("T")), LENGTH)
    base = base_of(slabs) if shape.is_fin else None
    if base and not any(slab.source != ZERO for slab in slabs):
        far = body.surfaces[-1 if base.side == INNER else 0]
        if not any(map(is_infinite, body.positions)) and not any(isinstance(each, Temperature) for each in far):
            ask(["eta_f"], call("efficiency"), DIMENSIONLESS)
        ask(["epsilon_f"], call("effectiveness"), DIMENSIONLESS)
    return questions


def _changes_twice(slabs: Sequence[Slab]) -> bool:
    return sum(slab.net_source != ZERO for slab in slabs) > 1


def _wishes(face: Face, function: str, stem: str) -> list[str]:
    if 0 < face.surface < len(face.slab.neighbours):
        side = f"_{'ba'[face.side]}" if jumps(face, function) else ""
        return [f"{letter}{face.number}{side}" for letter in (stem, stem.upper(), f"{stem}_s")]
    if face.slab.shape.is_fin:
        return [f"{stem}_{face.words.split()[-1]}"]
    if face.slab.body.coordinate == "x":
        return [f"{stem}_{('left', 'right')[face.side]}"]
    return [f"{stem}_{'center' if face.position == ZERO else ('inner', 'outer')[face.side]}"]

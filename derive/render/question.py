"""The question, as a student is given it. It is made from the problem alone, so it cannot hold an answer."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from derive.notation.names import standard_name
from derive.notation.tree import Equation, Name, Node, Number, Quantity
from derive.problem.model import Given, Part, Problem
from derive.render.description import describe
from derive.render.document import Block, Data, Document, Figure, Heading, Items, Paragraph
from derive.render.requests import requests


def pose(problem: Problem, listed: Sequence[Equation] = (), sketches: Sequence[Figure] = ()) -> Document:
    """`listed` are the common givens with their values worked out, for the statement to quote."""
    blocks: list[Block] = [*(list(filled(problem.statement, problem, "", listed)) or describe(problem)), *sketches]
    if givens := common_givens(problem):
        blocks += [Heading("Given"), Data(givens)]
    for part in problem.parts:
        blocks += _part(part, problem, listed)
    return Document(problem.title, tuple(blocks))


def _part(part: Part, problem: Problem, listed: Sequence[Equation]) -> Iterator[Block]:
    wanted = requests(part, problem)
    if part.name:
        yield Heading(part_heading(part.name))
        yield from filled(part.text, problem, part.name, () if part.givens or part.unknowns else listed)
        if part.givens:
            yield Data(as_written(part.givens.values()))
    if wanted:
        yield Heading("Find", level=2 if part.name else 1)
        yield Items(wanted)


def common_givens(problem: Problem) -> tuple[Equation, ...]:
    sought = {unknown.name for part in problem.parts if not part.name for unknown in part.unknowns}
    return as_written(given for given in problem.givens.values() if given.name not in sought)


def as_written(givens: Iterable[Given]) -> tuple[Equation, ...]:
    return tuple(Equation((Name(given.name), given.value)) for given in givens)


def part_heading(name: str) -> str:
    return name if name.lower().startswith("part") else f"Part {part_label(name)}"


def part_label(name: str) -> str:
    return name if name.startswith("(") else f"({name})"


def filled(text: str, problem: Problem, part: str, listed: Sequence[Equation]) -> Iterator[Paragraph]:
    """The user's paragraphs, with each `{h}` that names a given replaced by its value."""
    for paragraph in re.split(r"\n\s*\n", text):
        pieces = re.split(r"(\{[^{}\s]+\})", paragraph.strip())
        if any(pieces):
            values = (
                (index % 2 and _value(standard_name(piece[1:-1]), problem, part, listed)) or piece
                for index, piece in enumerate(pieces)
            )
            yield Paragraph(tuple(piece for piece in values if piece))


def _value(name: str, problem: Problem, part: str, listed: Sequence[Equation]) -> Node | None:
    """The value as it was written; for a given such as `r0 = "D/2"`, the number that it comes to."""
    own = {key: given for each in problem.parts if each.name == part for key, given in each.givens.items()}
    given = own.get(name) or problem.givens.get(name)
    if given is None:
        return Name(name) if name in problem.dimensions else None
    sides = next((line.sides for line in listed if line.sides[0] == Name(name)), ())
    return next((side for side in (given.value, *sides) if isinstance(side, Quantity | Number)), given.value)

"""A solved problem as a document."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from derive.answers.solution import Answer, Worked
from derive.notation.names import standard_name
from derive.notation.printing import to_text
from derive.notation.tree import Equation, Name, Node, Number, Quantity
from derive.render.document import Block, Caution, Data, Display, Document, Formula, Heading, Items, Paragraph
from derive.steps.step import Cite, Prose, Rule, Step

_SHORT = 64
"""Characters: the longest formula that goes in a line of prose, or is repeated among the answers."""


def compose(worked: Worked) -> Document:
    blocks = [*_question(worked), *_working(worked), *_summary(worked)]
    blocks += [Caution(notice.text) for notice in worked.notices]
    return Document(worked.problem.title, tuple(_merged(blocks)))


def _question(worked: Worked) -> Iterator[Block]:
    yield from _filled(worked.problem.statement, worked, part="")
    if givens := worked.givens.get(""):
        yield Heading("Given")
        yield Data(givens)


def _working(worked: Worked) -> Iterator[Block]:
    texts = {part.name: part.text for part in worked.problem.parts}
    introduced = {""}
    for part, steps in groupby(worked.steps, lambda step: step.part):
        if part:
            yield Heading(_part_heading(part))
        if part not in introduced:
            introduced.add(part)
            yield from _filled(texts.get(part, ""), worked, part)
            if givens := worked.givens.get(part):
                yield Data(givens)
        for section, members in groupby(steps, lambda step: step.section):
            if section:
                yield Heading(section, level=2 if part else 1)
            for step in members:
                yield from _step(step)


def _part_heading(name: str) -> str:
    return name if name.lower().startswith("part") else f"Part {_part_label(name)}"


def _part_label(name: str) -> str:
    return name if name.startswith("(") else f"({name})"


def _step(step: Step) -> Iterator[Block]:
    prose, statements = step.prose, step.statements
    if step.rule in (Rule.ASSUME, Rule.CHECK):
        if step.number is None and len(statements) == 1 and len(to_text(statements[0])) <= _SHORT:
            prose, statements = (*_unstopped(prose), *([": "] if prose else []), *statements), ()
        if prose:
            ticked = step.rule is Rule.CHECK
            yield Items((_unstopped(prose) if ticked else prose,), ticked)
    elif prose:
        yield Paragraph(prose)
    if statements:
        yield Display((Formula(statements, step.number, step.label),))


def _unstopped(prose: Prose) -> Prose:
    return (*prose[:-1], prose[-1].rstrip(".: ")) if prose and isinstance(prose[-1], str) else prose


def _summary(worked: Worked) -> Iterator[Block]:
    blocks = [block for answer in worked.answers.values() if (block := _answer(answer, worked.steps))]
    if blocks:
        yield Heading("Answers")
        yield from blocks


def _answer(answer: Answer, steps: tuple[Step, ...]) -> Block | None:
    label = _part_label(answer.part) if answer.part else ""
    short = answer.formula is not None and len(to_text(answer.formula)) <= _SHORT
    value = answer.shown or (answer.formula if short else None)
    if value is not None:
        return Display((Formula((Equation((answer.name, value)),), label=label),))
    for step in reversed(steps):
        last = step.statements[-1] if step.statements else None
        if step.number and step.part == answer.part and isinstance(last, Equation) and last.sides[0] == answer.name:
            return Paragraph((f"{label} ".lstrip(), answer.name, " is given by ", Cite(step.number), "."))
    return Display((Formula((Equation((answer.name, answer.formula)),), label=label),)) if answer.formula else None


def _filled(text: str, worked: Worked, part: str) -> Iterator[Paragraph]:
    """The user's paragraphs, with each `{h}` that names a given replaced by its value."""
    for paragraph in re.split(r"\n\s*\n", text):
        pieces = re.split(r"(\{[^{}\s]+\})", paragraph.strip())
        if any(pieces):
            filled = (
                (index % 2 and _value(standard_name(piece[1:-1]), worked, part)) or piece
                for index, piece in enumerate(pieces)
            )
            yield Paragraph(tuple(piece for piece in filled if piece))


def _value(name: str, worked: Worked, part: str) -> Node | None:
    """The value as it was written; for a given such as `r0 = "D/2"`, the number that it comes to."""
    own = {key: given for each in worked.problem.parts if each.name == part for key, given in each.givens.items()}
    given = own.get(name) or worked.problem.givens.get(name)
    if given is None:
        return Name(name) if name in worked.problem.dimensions else None
    listed = worked.givens.get(part, ()) + (() if name in own else worked.givens.get("", ()))
    sides = [given.value, *(side for line in listed if line.sides[0] == Name(name) for side in line.sides)]
    return next((side for side in sides if isinstance(side, Quantity | Number)), given.value)


def _merged(blocks: Iterable[Block]) -> list[Block]:
    """Neighbouring displays become one, and so do neighbouring lists."""
    merged: list[Block] = []
    for block in blocks:
        last = merged[-1] if merged else None
        if isinstance(block, Display) and isinstance(last, Display):
            merged[-1] = Display(last.formulas + block.formulas)
        elif isinstance(block, Items) and isinstance(last, Items) and block.ticked == last.ticked:
            merged[-1] = Items(last.items + block.items, block.ticked)
        else:
            merged.append(block)
    return merged

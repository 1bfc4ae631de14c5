"""A solved problem as a document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from derive.answers.solution import Answer, Worked
from derive.errors import DeriveError
from derive.notation.printing import to_text
from derive.notation.printing.characters import columns
from derive.notation.tree import Equation
from derive.render.document import Block, Caution, Data, Display, Document, Figure, Formula, Heading, Items, Paragraph
from derive.render.question import filled, part_heading, part_label, pose
from derive.steps.step import Cite, Prose, Rule, Step

_SHORT = 64
"""Characters: the longest formula that goes in a line of prose, or is repeated among the answers."""


def compose(
    worked: Worked, *, question: bool = False, steps: tuple[int, int] | None = None, figures: Sequence[Figure] = ()
) -> Document:
    """The whole sheet, the question alone, or a range of steps. Every figure comes in through `figures`."""
    sketches = [figure for figure in figures if not figure.reveals]
    plots = [figure for figure in figures if figure.reveals]
    if question:
        return pose(worked.problem, worked.givens.get("", ()), sketches)
    if steps:
        blocks = list(_working(worked, steps_between(worked.steps, *steps)))
    else:
        blocks = [*_opening(worked, sketches), *_working(worked, worked.steps), *_summary(worked)]
        blocks += [Caution(notice.text) for notice in worked.notices]
        for plot in plots:
            blocks.insert(_place_of(plot, blocks), plot)
    return Document(worked.problem.title, tuple(_in_columns(_merged(blocks))))


def compose_step(step: Step) -> Document:
    return Document("", tuple(_in_columns(_step(step))))


def steps_between(steps: tuple[Step, ...], first: int, last: int) -> tuple[Step, ...]:
    """From one numbered equation to another, with the remarks among them."""
    places = {step.number: index for index, step in enumerate(steps) if step.number}
    if first not in places or last not in places:
        fix = f"Its equations run from 1 to {max(places)}." if places else "It has no numbered equations."
        raise DeriveError(f"the solution has no equation ({last if first in places else first})", fix)
    return steps[places[first] : places[last] + 1]


def _place_of(figure: Figure, blocks: Sequence[Block]) -> int:
    """A circuit opens the section that solves it, if there is one. Other figures close the sheet."""
    if figure.name == "circuit":
        for index, block in enumerate(blocks):
            if isinstance(block, Heading) and block.text == "Thermal circuit":
                return index + 1
    return len(blocks)


def _opening(worked: Worked, sketches: Sequence[Figure]) -> Iterator[Block]:
    givens = worked.givens.get("", ())
    yield from filled(worked.problem.statement, worked.problem, "", givens)
    yield from sketches
    if givens:
        yield Heading("Given")
        yield Data(givens)


def _working(worked: Worked, shown: tuple[Step, ...]) -> Iterator[Block]:
    texts = {part.name: part.text for part in worked.problem.parts}
    introduced = {""}
    for part, steps in groupby(shown, lambda step: step.part):
        if part:
            yield Heading(part_heading(part))
        if part not in introduced:
            introduced.add(part)
            givens = worked.givens.get(part, ())
            yield from filled(texts.get(part, ""), worked.problem, part, givens + worked.givens.get("", ()))
            if givens:
                yield Data(givens)
        for section, members in groupby(steps, lambda step: step.section):
            if section:
                yield Heading(section, level=2 if part else 1)
            for block in _merged(block for step in members for block in _step(step)):
                yield _run_on(block) if isinstance(block, Items) and not block.ticked else block


def _run_on(assumptions: Items) -> Paragraph:
    _, first, *rest = (piece for item in assumptions.items for piece in ("; ", *_unstopped(item)))
    return Paragraph((first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest, "."))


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
    label = part_label(answer.part) if answer.part else ""
    short = answer.formula is not None and len(to_text(answer.formula)) <= _SHORT
    value = answer.shown or (answer.formula if short else None)
    if value is not None:
        return Display((Formula((Equation((answer.name, value)),), label=label),))
    for step in reversed(steps):
        last = step.statements[-1] if step.statements else None
        if step.number and step.part == answer.part and isinstance(last, Equation) and last.sides[0] == answer.name:
            return Paragraph((f"{label} ".lstrip(), answer.name, " is given by ", Cite(step.number), "."))
    return Display((Formula((Equation((answer.name, answer.formula)),), label=label),)) if answer.formula else None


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


def _in_columns(blocks: Iterable[Block]) -> Iterator[Block]:
    """The labelled formulas under one heading all start in one column."""
    for _, run in groupby(blocks, lambda block: isinstance(block, Heading)):
        section = list(run)
        labels = (each.beside for block in section if isinstance(block, Display) for each in block.formulas)
        column = max(labels, key=columns, default="")
        for block in section:
            if isinstance(block, Display) and any(each.beside for each in block.formulas):
                block = replace(block, column=column)
            yield block

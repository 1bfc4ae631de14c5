"""Phrases that the sheets of several models share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from derive.problem.conditions import Condition, Insulated
from derive.steps.step import Prose, Step, listed, say


def cite_all(steps: Sequence[Step]) -> Prose:
    """Of steps that follow one another."""
    return say("{}–{}", steps[0], steps[-1]) if len(steps) > 2 else listed(list(steps))


def in_order(steps: Iterable[Step]) -> list[Step]:
    """Once each, as they stand on the sheet."""
    return sorted({step.number: step for step in steps}.values(), key=lambda step: step.number or 0)


def ways_of(conditions: Sequence[Condition]) -> Prose:
    """How heat crosses a surface, to open a sentence: "Convection and radiation"."""
    words = list(dict.fromkeys(each.words for each in conditions if not isinstance(each, Insulated)))
    first, *rest = words or [conditions[0].words]
    return listed([first.capitalize(), *rest])

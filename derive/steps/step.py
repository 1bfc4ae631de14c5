"""A step of a derivation, as plain data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum

from derive.notation.tree import Node, Statement


class Rule(StrEnum):
    """What a step does."""

    ASSUME = "assume"
    EQUATION = "equation"
    REDUCE = "reduce"
    CONDITION = "condition"
    DEFINE = "define"
    REARRANGE = "rearrange"
    INTEGRATE = "integrate"
    DIFFERENTIATE = "differentiate"
    GENERAL_SOLUTION = "general-solution"
    APPLY_CONDITION = "apply-condition"
    SUBSTITUTE = "substitute"
    BALANCE = "balance"
    RESISTANCE = "resistance"
    PROFILE = "profile"
    SOLVE = "solve"
    REJECT_ROOT = "reject-root"
    EVALUATE = "evaluate"
    ANSWER = "answer"
    REMARK = "remark"
    CHECK = "check"


class Detail(IntEnum):
    BRIEF = 0
    NORMAL = 1
    FULL = 2


@dataclass(frozen=True, slots=True)
class Cite:
    """A reference to a numbered equation."""

    number: int


Prose = tuple[str | Node | Statement | Cite, ...]
"""Words with mathematics and references among them. A `str` is always just text, whoever wrote it."""


@dataclass(frozen=True, slots=True)
class Step:
    rule: Rule
    section: str
    """The heading that it stands under."""
    prose: Prose = ()
    """Why. It is empty where the step is one more line under the words of the step before."""
    statements: tuple[Statement, ...] = ()
    """One equation, or several of which each follows from the one before: a = b ⇒ c = d."""
    number: int | None = None
    """None where there is no equation."""
    label: str = ""
    """The layer or element that the equation belongs to, to stand beside it."""
    part: str = ""
    """The name of the part that it belongs to."""

    @property
    def uses(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(piece.number for piece in self.prose if isinstance(piece, Cite)))


def say(template: str, *pieces: str | Node | Statement | Step | Prose) -> Prose:
    """Fill each `{}` of a template; a step becomes a reference to it. Users' text goes in as a piece."""
    words = template.split("{}")
    prose: list[str | Node | Statement | Cite] = [words[0]]
    for piece, following in zip(pieces, words[1:], strict=True):
        if isinstance(piece, Step):
            assert piece.number is not None, "only an equation can be cited"
            piece = (Cite(piece.number),)
        prose += [*(piece if isinstance(piece, tuple) else [piece]), following]
    return tuple(piece for piece in prose if piece != "")


def listed(pieces: Sequence[str | Node | Step | Prose]) -> Prose:
    """The pieces as "a, b and c"."""
    return say(", ".join(["{}"] * (len(pieces) - 1)) + " and {}" if len(pieces) > 1 else "{}", *pieces)

"""What checking one piece of hand work finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from derive.notation.tree import Statement

Verdict = Literal["correct", "wrong", "follows", "unread"]
Mistake = Literal[
    "sign",
    "factor",
    "term",
    "power",
    "symbol",
    "constant",
    "condition",
    "geometry",
    "units",
    "absolute-temperature",
    "arithmetic",
    "other",
]


@dataclass(frozen=True, slots=True)
class Mark:
    """The verdict on one equation."""

    line: int
    verdict: Verdict
    written: str
    """Its line, as the file has it."""
    read: Statement | None = None
    mistake: Mistake | None = None
    why: str = ""
    hint: str = ""
    """In place of `why`, where that would give the mended line away."""
    expected: Statement | None = None
    latex: bool = False
    """The writer wrote it in LaTeX."""


@dataclass(frozen=True, slots=True)
class Marked:
    marks: tuple[Mark, ...]
    missing: tuple[str, ...]
    """Sentences about what the work has yet to do."""

    @property
    def first_wrong(self) -> int | None:
        return next((mark.line for mark in self.marks if mark.verdict == "wrong"), None)

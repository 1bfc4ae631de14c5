"""What a sheet is made of, whatever its format. Every `str` in it is text, never markup."""

from __future__ import annotations

from dataclasses import dataclass

from derive.notation.tree import Statement
from derive.steps.step import Prose


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    level: int = 1
    """2 for a section inside a part."""


@dataclass(frozen=True, slots=True)
class Paragraph:
    prose: Prose


@dataclass(frozen=True, slots=True)
class Formula:
    """Statements on a line of their own, each following from the one before."""

    statements: tuple[Statement, ...]
    number: int | None = None
    label: str = ""


@dataclass(frozen=True, slots=True)
class Display:
    """Formulas with no words between them."""

    formulas: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Items:
    """A compact list: assumptions, or checks that have passed."""

    items: tuple[Prose, ...]
    ticked: bool = False


@dataclass(frozen=True, slots=True)
class Data:
    """Given values, which may stand side by side."""

    values: tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class Caution:
    text: str


Block = Heading | Paragraph | Display | Items | Data | Caution


@dataclass(frozen=True, slots=True)
class Document:
    title: str
    blocks: tuple[Block, ...]

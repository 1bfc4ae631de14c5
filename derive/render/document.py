"""What a sheet is made of, whatever its format. Every `str` in it is text, never markup."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from derive.notation.printing.characters import columns
from derive.notation.tree import Statement
from derive.steps.step import Prose

ImageKind = Literal["svg", "pdf", "png"]
_LONGEST_LABEL = 14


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

    @property
    def beside(self) -> str:
        """The label, if it is short enough to stand beside the formula."""
        return self.label if columns(self.label) <= _LONGEST_LABEL else ""

    @property
    def above(self) -> str:
        return "" if self.beside else self.label


@dataclass(frozen=True, slots=True)
class Display:
    """Formulas with no words between them."""

    formulas: tuple[Formula, ...]
    column: str = ""
    """The widest label that stands beside a formula in this section; all of them take as much room as it does."""


@dataclass(frozen=True, slots=True)
class Items:
    """A compact list: what to find, or checks that have passed."""

    items: tuple[Prose, ...]
    ticked: bool = False


@dataclass(frozen=True, slots=True)
class Data:
    """Given values, which may stand side by side."""

    values: tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class Caution:
    text: str


@dataclass(frozen=True, slots=True)
class Figure:
    name: str
    """Lower-case letters, digits and hyphens, unlike any other figure's in the document. It goes into a file's name."""
    caption: Prose
    alt: str
    """What it shows, for a reader who cannot see it."""
    draw: Callable[[ImageKind], bytes]
    """Called only by a writer that shows figures, for the one kind that it needs."""
    width: float = 0.7
    """Its share of a printed line of 160 mm."""
    reveals: bool = True
    """It gives some of the answer away, so it follows the working and is no part of the question."""


Block = Heading | Paragraph | Display | Items | Data | Caution | Figure


@dataclass(frozen=True, slots=True)
class Document:
    title: str
    blocks: tuple[Block, ...]

    @property
    def numbers(self) -> list[int]:
        """Of its equations. A range of steps may cite others."""
        displays = (block for block in self.blocks if isinstance(block, Display))
        return [formula.number for display in displays for formula in display.formulas if formula.number]

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]

    def without_figures(self) -> Document:
        return Document(self.title, tuple(block for block in self.blocks if not isinstance(block, Figure)))

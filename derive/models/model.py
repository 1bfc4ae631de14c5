"""What every model offers once it has written its derivation."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from derive.notation.tree import ZERO, Call, Equation, Name, Node
from derive.numeric.values import Values
from derive.problem.model import Notice, Question
from derive.steps.step import Prose


@dataclass(frozen=True)
class Reading:
    """The answer to one question such as `T(r1)`, in symbols."""

    formula: Node
    symbol: Node | None = None
    """The same thing in the sheet's own notation: T_lead(r₁)."""
    words: Callable[[], Prose] = field(default=lambda: (), compare=False)
    """What it is and where it comes from. The first call may write steps that lead up to it."""
    local: bool = False
    """Other values might have led to another formula: another layer, or another hottest point."""
    proviso: str = ""
    """When a local formula holds, for a problem whose symbols leave that open."""
    relation: Callable[[Node], Equation] | None = field(default=None, compare=False)
    """Where it has no explicit formula: the equation that says it has a given value, such as t = f(T)."""


@dataclass(frozen=True)
class Field:
    """A layer's temperature and flux, as trees that have a value once the coordinate and the time have."""

    temperature: Name
    flux: Node | None
    """None in a lumped body."""


@dataclass(frozen=True)
class Terminal:
    """A node of a thermal circuit."""

    label: str
    temperature: Node
    heat: Node = ZERO
    """What is put in there from outside the circuit."""


@dataclass(frozen=True)
class Branch:
    label: str
    between: tuple[int, int]
    """Indices of terminals."""
    resistance: Node | None
    """None for a layer that is no resistance: one that generates heat, or a core that carries none."""
    heat_rate: Node
    """From the first terminal to the second."""
    generates: bool = False


@dataclass(frozen=True)
class Circuit:
    terminals: tuple[Terminal, ...]
    branches: tuple[Branch, ...]


class Model(ABC):
    profiles: Mapping[str, Node | None]
    """Each layer's temperature as a formula; None where it has none."""
    fields: Mapping[str, Field]
    """By the name of the layer."""
    holds_from: Node = ZERO
    """The time before which its answers are no guide."""
    highlights: Sequence[Name] = ()
    """Names whose values the sheet should show, asked for or not."""

    @abstractmethod
    def report(self, suffix: str) -> Sequence[Question]:
        """What to answer when nothing is asked. The suffix keeps the names of one part apart from another's."""

    @abstractmethod
    def read(self, query: Call, values: Values) -> Reading:
        """It writes no step. A search for a root calls it often, so it should remember its formulas."""

    @abstractmethod
    def inspect(self, values: Values) -> None:
        """Raise `DeriveError` if the solution is not physical for these values."""

    def circuit(self) -> Circuit | None:
        """To draw. It writes no step."""
        return None

    def span(self, values: Values) -> str:
        """A sentence on what the temperature runs between, for the refusal of a target that is never reached."""
        return ""

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        """Write what the numbers mean, and return any warnings. `known` says whether a tree has a number."""
        return ()

    @abstractmethod
    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        """Write the checks, and add the claims that they rest on."""

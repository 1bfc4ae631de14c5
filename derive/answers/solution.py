"""A solved problem."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from threading import RLock

from derive.models.model import Model
from derive.notation.dimension import Unit
from derive.notation.functions import Real
from derive.notation.tree import Equation, Node
from derive.numeric.values import Values
from derive.problem.model import Body, Network, Notice, Part, Problem
from derive.steps.display import Display
from derive.steps.proof import Claim
from derive.steps.step import Step

ONE_AT_A_TIME = RLock()
"""To be held while any value is worked out: mpmath keeps its precision in one place, which threads would share."""


@dataclass(frozen=True, slots=True)
class Answer:
    name: Node
    formula: Node | None
    """None where there is no closed form."""
    unit: Unit | None
    """None where symbols leave even its dimension open."""
    si: float | None
    value: float | None
    """In `unit`. It and `si` are None while symbols remain."""
    shown: Node | None
    """The value, rounded, as the sheet prints it."""
    part: str = ""


@dataclass(frozen=True, slots=True)
class Scene:
    """One part once it is solved, for whatever needs more than the sheet: figures, arrays, the checker."""

    part: Part
    system: Body | Network | None
    """As this part's values leave it."""
    model: Model | None
    values: Values
    """Of every name. Those in `symbolic` have none, and stand at typical values."""
    symbolic: frozenset[str]
    display: Display
    assumed: tuple[tuple[Node, int], ...] = ()
    """The signs that the derivation rests on."""
    claims: tuple[Claim, ...] = ()
    """What was proved. Their worlds say what a name such as a constant of separation may stand for."""
    other_roots: tuple[Mapping[str, Real], ...] = ()
    """Values of an unknown that are as physical as the one that was taken."""


@dataclass(frozen=True, slots=True)
class Worked:
    """All that the writers need."""

    problem: Problem
    givens: Mapping[str, tuple[Equation, ...]]
    """The data to list, as `L = 20 mm = 0.02 m`: the problem's under "", and each part's own under its name."""
    steps: tuple[Step, ...]
    profiles: Mapping[str, Node | None]
    definitions: Mapping[str, Node]
    """The meaning of each name in a profile or a formula that is not one of the problem's plain givens."""
    answers: Mapping[str, Answer]
    notices: tuple[Notice, ...]
    verified: bool
    scenes: tuple[Scene, ...] = ()

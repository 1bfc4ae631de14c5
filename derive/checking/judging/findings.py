"""What judging one equals sign gives, and what one reading of a script leaves for the next."""

from __future__ import annotations

from dataclasses import dataclass, field

from derive.checking.judging.ledger import Pair
from derive.checking.judging.mistakes import Diagnosis
from derive.checking.judging.naming import Pins
from derive.checking.report import Verdict
from derive.notation.tree import Node


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    why: str = ""
    diagnosis: Diagnosis | None = None
    pair: Pair | None = None


@dataclass
class Suspect:
    """A definition that gives a usual name a meaning that is not usual. It may be the writer's own, or a slip."""

    name: str
    near: Node | None
    """The usual meaning that one small edit would give it."""
    nearest: Node
    is_number: bool


@dataclass
class Findings:
    defined: list[str] = field(default_factory=list)
    """The names that the writer has given a meaning, usual or not."""
    suspects: dict[str, Suspect] = field(default_factory=dict)
    vindicated: set[str] = field(default_factory=set)
    """Names on which some true claim rests."""
    unexplained: list[tuple[Pair, str | None]] = field(default_factory=list)
    """Each wrong line, and each suspect definition with its name."""
    alternatives: list[Pins] = field(default_factory=list)
    """Other meanings under which a line that was found false might be true."""
    dropped: set[str] = field(default_factory=set)
    """Names whose definitions a later line holds only without."""

    def vindicate(self, names: frozenset[str]) -> None:
        self.vindicated |= names - self.dropped

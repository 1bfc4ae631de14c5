"""A place among the tokens of one side, and the choices made where hand work can be read in two ways."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from derive.checking.reading.clauses import CLOSERS
from derive.checking.reading.tokens import Kind, Token
from derive.checking.reading.vocabulary import Vocabulary
from derive.notation.tree import (
    Node,
)

END = Token(Kind.GAP, "")


class UnreadableError(Exception):
    """Its message says what stopped the reading."""


@dataclass
class Choices:
    flipped: frozenset[Hashable] = frozenset()
    met: list[Hashable] = field(default_factory=list)

    def take(self, site: Hashable, usual: bool) -> bool:
        if site not in self.met:
            self.met.append(site)
        return usual != (site in self.flipped)


class Cursor:
    def __init__(self, tokens: Sequence[Token], vocabulary: Vocabulary, choices: Choices, side: int) -> None:
        """Each word among the tokens is one name or function."""
        self._tokens, self._vocabulary, self._choices, self._side = tokens, vocabulary, choices, side
        self._at = self._depth = self._bars = 0
        self._barred: Node | None = None

    def _peek(self, ahead: int = 0) -> Token:
        return self._tokens[self._at + ahead] if self._at + ahead < len(self._tokens) else END

    def _take(self, *signs: str) -> bool:
        self._at += (found := self._peek().is_sign(*signs))
        return found

    def _choose(self, what: str, usual: bool) -> bool:
        return self._choices.take((what, self._side, self._at), usual)

    def _close(self) -> None:
        if not self._take(*CLOSERS):
            raise UnreadableError("a bracket is not closed" if self._peek() is END else stray(self._peek()))


def stray(token: Token) -> str:
    return f'"{token.text}" stands where it cannot be understood'

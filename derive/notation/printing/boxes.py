"""Our own LaTeX as nested boxes, from which MathML and Typst are written.

All three then agree on every bracket and every break. Only what `printing.latex` writes is understood.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Literal

from derive.notation.printing.characters import LATEX_MATH, words_of


@dataclass(frozen=True, slots=True)
class Atom:
    kind: Literal["letter", "upright", "number", "sign", "function", "text"]
    text: str


@dataclass(frozen=True, slots=True)
class Space:
    ems: float


@dataclass(frozen=True, slots=True)
class Stack:
    top: Row
    bottom: Row


@dataclass(frozen=True, slots=True)
class Root:
    of: Row


@dataclass(frozen=True, slots=True)
class Accent:
    of: Row
    name: str
    """dot, bar, hat or mathring"""


@dataclass(frozen=True, slots=True)
class Fence:
    """Brackets that stretch round what they hold. Either may be empty."""

    left: str
    of: Row
    right: str


@dataclass(frozen=True, slots=True)
class Tall:
    """A large bracket whose partner may be on another line."""

    text: str
    opens: bool


@dataclass(frozen=True, slots=True)
class Scripts:
    base: Row
    below: Row = ()
    above: Row = ()


Box = Atom | Space | Stack | Root | Accent | Fence | Tall | Scripts
Row = tuple[Box, ...]

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|.", re.S)
_SPACES = {r"\,": 0.17, "\\ ": 0.33, r"\quad": 1.0, r"\qquad": 2.0}
_CHARACTERS = {command: character for character, command in reversed(LATEX_MATH.items())}
_CHARACTERS |= {r"\circ": "°", r"\cdot": "⋅", r"\phi": "ϕ"}
_PRIMES = "′″‴"


def boxes(latex: str) -> Row:
    return _Reader(latex).row(upright=False)


class _Reader:
    def __init__(self, latex: str) -> None:
        self._tokens: list[str] = _TOKEN.findall(latex)[::-1]

    def row(self, upright: bool) -> Row:
        """Up to the end of the group, the fence or the formula."""
        row: list[Box] = []
        group: Row = ()
        while (token := self._next()) not in ("", "}", r"\right"):
            if token in ("^", "_", "'"):
                del row[len(row) - len(group) :]
                group = self._scripted(group, token, upright)
            elif upright and token.isalpha() and row and _is_word(row[-1]):
                group = (Atom("upright", row.pop().text + token),)  # type: ignore[union-attr]
            else:
                group = self._item(token, upright)
            if row and group and isinstance(row[-1], Stack) and isinstance(group[0], Stack):
                row.append(Space(_SPACES[r"\,"]))  # or the two bars would run together
            row += group
        return tuple(row)

    def _next(self) -> str:
        while self._tokens:
            if (token := self._tokens.pop()) != " ":
                return token
        return ""

    def _argument(self, upright: bool) -> Row:
        token = self._next()
        if token[:1].isdigit() and len(token) > 1:  # x^23 is x² 3
            self._tokens.append(token[1:])
            token = token[0]
        return self._item(token, upright)

    def _scripted(self, base: Row, mark: str, upright: bool) -> Row:
        if mark == "'":
            count = 1
            while self._tokens[-1:] == ["'"]:
                count += len(self._tokens.pop())
            script: Row = (Atom("sign", _PRIMES[count - 1] if count <= len(_PRIMES) else "′" * count),)
        else:
            script = self._argument(upright)
        if not base and script == (Atom("upright", "°"),):
            return script
        last = base[0] if len(base) == 1 else None
        if mark == "_":
            return (replace(last, below=script) if isinstance(last, Scripts) else Scripts(base, below=script),)
        joins = isinstance(last, Scripts) and not last.above
        return (replace(last, above=script) if joins and isinstance(last, Scripts) else Scripts(base, above=script),)

    def _item(self, token: str, upright: bool) -> Row:
        match token:
            case "{":
                return self.row(upright)
            case r"\mathrm":
                return self._argument(upright=True)
            case r"\text":
                return (Atom("text", self._words()),)
            case r"\frac":
                return (Stack(self._argument(upright), self._argument(upright)),)
            case r"\sqrt":
                return (Root(self._argument(upright)),)
            case r"\dot" | r"\bar" | r"\hat" | r"\mathring":
                return (Accent(self._argument(upright), token[1:]),)
            case r"\left":
                return (Fence(self._bracket(), self.row(upright), self._bracket()),)
            case r"\biggl" | r"\biggr" | r"\bigg":
                return (Tall(self._bracket(), token == r"\biggl"),)
        return (Space(_SPACES[token]) if token in _SPACES else _atom(token, upright),)

    def _bracket(self) -> str:
        return self._next().strip("\\.")

    def _words(self) -> str:
        taken = [self._next()]
        while self._tokens and taken.count("{") > taken.count("}"):
            taken.append(self._tokens.pop())
        return words_of("".join(taken[1:-1]))


def _is_word(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind == "upright" and box.text.isalpha()


def _atom(token: str, upright: bool) -> Atom:
    if token[:1].isdigit():
        return Atom("number", token)
    if token not in _CHARACTERS and re.fullmatch(r"\\[a-z]+", token):
        return Atom("function", token[1:])
    character = _CHARACTERS.get(token, token[-1:])
    if character in "°∞/%" or (upright and character == "⋅"):
        return Atom("upright", character)
    if character == "∂" or character.isalpha():
        return Atom("upright" if upright or "Α" <= character <= "Ω" else "letter", character)
    return Atom("sign", character)

"""The names that a network's derivation introduces."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from derive.algebra.symbols import Role
from derive.notation.dimension import TEMPERATURE, Dimension
from derive.notation.names import is_name, standard_name
from derive.notation.tree import Call, Name, Node, call
from derive.problem.labels import alias
from derive.problem.model import Question
from derive.problem.naming import subscripted
from derive.steps.derivation import Derivation


def query(function: str, label: str) -> Call:
    return call(function, Name(label))


def symbol_for(stem: str, label: str) -> str:
    wish = subscripted(stem, label) if label else stem
    return standard_name(wish) if is_name(wish) else f"{stem}_{alias(label)}"


class Names:
    """A quantity that `[find]` asks for goes by the user's name throughout."""

    def __init__(self, sheet: Derivation, questions: Sequence[Question]) -> None:
        self._sheet = sheet
        self._asked: dict[Node, str] = {question.expression: question.name for question in reversed(questions)}
        self.lent: set[Name] = set()

    def new(
        self, stem: str, label: str, dimension: Dimension, answers: Iterable[Call] = (), *, signed: bool = False
    ) -> Name:
        """`answers` are the questions that it is the answer to."""
        for each in answers:
            if each in self._asked:
                self.lent.add(name := Name(self._asked.pop(each)))
                return name
        wish = symbol_for(stem, label)
        role = Role.TEMPERATURE if dimension == TEMPERATURE else None
        # An earlier part's derivation, or an answer, may have the plain name.
        spare = symbol_for(wish, self._sheet.part) if self._sheet.part else wish
        if stem == "T" and not self._sheet.part:
            spare = symbol_for("T_at", label)
        return self._sheet.name(wish, spare, dimension=dimension, role=role, positive=not signed)

    def local(self, *wishes: str, dimension: Dimension, role: Role | None = None) -> Name:
        """One that has a meaning only within a few lines, such as a coordinate, and so can be used again."""
        key = f"network {wishes[0]}"
        if key not in self._sheet.shared:
            self._sheet.shared[key] = self._sheet.name(*wishes, dimension=dimension, role=role, positive=True)
        return self._sheet.shared[key]

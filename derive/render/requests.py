"""What a problem asks for, in words."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from derive.notation.dimension import Unit
from derive.notation.printing.symbols import unit_beside_number
from derive.notation.tree import ZERO, Call, Equation, Name, Node, rewrite, walk
from derive.problem.model import Body, Part, Problem
from derive.problem.signatures import LABELS, kind_of, signature_of
from derive.steps.step import Prose, listed, say

_WORDS = {
    "T": "the temperature",
    "flux": "the heat flux",
    "heat_rate": "the heat rate",
    "max": "the highest temperature",
    "min": "the lowest temperature",
    "argmax": "the position of the highest temperature",
    "argmin": "the position of the lowest temperature",
    "mean": "the mean temperature",
    "generated": "the heat generated",
    "resistance": "the thermal resistance",
    "energy": "the energy transferred",
    "biot": "the Biot number",
    "fourier": "the Fourier number",
}
_PREPOSITIONS = {"heat_rate": "through", "T": "at"}


def requests(part: Part, problem: Problem) -> tuple[Prose, ...]:
    wording = _Wording(problem)
    unknowns = [
        say("{}{}, such that {}", Name(each.name), _in_unit(each.unit), wording.condition(each.such_that))
        for each in part.unknowns
    ]
    questions = [
        say("{}{}", wording.question(each.name, each.expression), _in_unit(each.unit)) for each in part.questions
    ]
    if problem.system and not any(each.questions or each.unknowns for each in problem.parts):
        if kind_of(problem) == "lumped":
            return (("the temperature as a function of time",),)
        is_body = isinstance(problem.system, Body)
        return (("the temperature distribution" if is_body else "the temperatures and the heat rates",),)
    return (*unknowns, *questions)


def _in_unit(unit: Unit | None) -> str:
    return f", in {unit_beside_number(unit)}" if unit and unit.factors else ""


class _Wording:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._kind = kind_of(problem)

    def question(self, name: str, expression: Node) -> Prose:
        if words := self._words(expression):
            return say("{}, {}", Name(name), words)
        # A formula of the givens is the working, so it is shown only where no statement says what is meant.
        if self._problem.statement and not any(map(self._words, walk(expression))):
            return (Name(name),)
        return self._explained(Equation((Name(name), expression)))

    def condition(self, equation: Equation) -> Prose:
        if not any(map(self._words, equation.sides)):
            return self._explained(equation)
        if any(any(map(self._words, walk(side))) and not self._words(side) for side in equation.sides):
            return self._explained(equation)
        return say("{} is {}", *(self._words(side) or side for side in (equation.sides[0], equation.sides[-1])))

    def _explained(self, equation: Equation) -> Prose:
        """With a letter for each quantity in it that only words can name."""
        meanings: dict[Node, tuple[Name, Prose]] = {}
        letters = (Name(letter) for letter in _letters() if letter not in self._problem.dimensions)

        def lettered(node: Node) -> Node | None:
            if node not in meanings and (words := self._words(node)):
                meanings[node] = next(letters), words
            return meanings[node][0] if node in meanings else None

        short = Equation(tuple(rewrite(side, lettered) for side in equation.sides))
        if not meanings:
            return (short,)
        return say("{}, where {}", short, listed([say("{} is {}", *pair) for pair in meanings.values()]))

    def _words(self, node: Node) -> Prose:
        """Empty for what is no question put to the solution."""
        if not isinstance(node, Call) or not (signature := signature_of(node, self._kind)):
            return ()
        words: Prose = (_WORDS.get(node.function) or "the " + node.function.replace("_", " "),)
        for role, argument in zip(signature.arguments, node.arguments, strict=False):
            if role in LABELS and isinstance(argument, Name):
                words += (f" {_PREPOSITIONS.get(node.function, 'of')} {role} “{argument.name}”",)
            elif role == "position":
                words += say(" at {}", self._place(argument))
            elif role == "time":
                words += say(" at {}", self._words(argument) or Equation((Name("t"), argument)))
        return words

    def _place(self, position: Node) -> Prose:
        body = self._problem.system
        assert isinstance(body, Body), "only a body has positions"
        layer, _, side = position.name.rpartition(".") if isinstance(position, Name) else ("", "", "")
        if side in ("inner", "outer"):
            ends = {"wall": ("left face", "right face"), "fin": ("base", "tip"), "annular fin": ("base", "rim")}
            inner = "centre" if body.layers[0].inner == ZERO else "inner surface"
            names = ends.get(body.geometry, ("inner surface" if layer else inner, "outer surface"))
            return (f"the {names[side == 'outer']}" + (f" of layer “{layer}”" if layer else ""),)
        return self._words(position) or (Equation((Name(body.coordinate), position)),)


def _letters() -> Iterator[str]:
    yield from "XYZ"
    yield from (f"X{index}" for index in count(1))

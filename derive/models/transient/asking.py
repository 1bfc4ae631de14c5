"""What the closed-form transients share in answering questions: names, places and times."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from derive.algebra.symbols import Role
from derive.errors import DeriveError
from derive.notation.dimension import LENGTH, TEMPERATURE, Dimension
from derive.notation.functions import Real, mp
from derive.notation.printing import to_text
from derive.notation.tree import ONE, ZERO, Call, Name, Node, call, graft, rewrite
from derive.numeric.values import Values
from derive.problem.model import Body, Question
from derive.steps.derivation import Derivation

TIME = Name("t")
_AT_ZERO = {"exp": ONE, "erf": ZERO, "erfc": ONE, "erfcx": ONE, "sin": ZERO, "cos": ONE, "sqrt": ZERO}
_SAME_POSITION = 1e-14


class Names:
    """Makes the names of a derivation. What a question asks for outright takes that question's name."""

    def __init__(self, sheet: Derivation, questions: Sequence[Question] | None) -> None:
        self._sheet = sheet
        self._lent = {question.expression: Name(question.name) for question in questions or ()}
        self._reports: dict[tuple[str, str], Question] = {}

    def new(self, *wishes: str, dimension: Dimension | None, answers: Node | None = None) -> Name:
        """Of something positive; a temperature is taken as a point on the scale."""
        if answers in self._lent:
            return self._lent.pop(answers)
        role = Role.TEMPERATURE if dimension == TEMPERATURE else None
        return self._sheet.name(*wishes, dimension=dimension, role=role, positive=True)

    def field(self, wish: str) -> Name:
        """A temperature field keeps its name when a later part derives it anew."""
        fields, symbols = self._sheet.fields, self._sheet.symbols
        if wish not in fields:
            fields[wish] = wish if wish == "T" else symbols.fresh(wish, f"{wish}_layer")
        return symbols.declare(fields[wish], TEMPERATURE, Role.TEMPERATURE, positive=True)

    def dummy(self, wish: str, dimension: Dimension) -> Name:
        """A variable of integration, which has no meaning and so may be used again."""
        if wish not in self._sheet.shared:
            self._sheet.shared[wish] = self._sheet.name(wish, dimension=dimension)
        return self._sheet.shared[wish]

    def reported(self, wish: str, suffix: str, query: Node, dimension: Dimension, own: Node | None = None) -> Question:
        """An entry of the default report. `own` is what the derivation calls it."""
        if (wish, suffix) not in self._reports:
            if suffix or not isinstance(own, Name) or own.name not in self._sheet.meanings:
                role = Role.TEMPERATURE if dimension == TEMPERATURE else None
                own = self._sheet.name(wish + suffix, dimension=dimension, role=role)
            self._reports[wish, suffix] = Question(own.name, own.name, query)
        return self._reports[wish, suffix]


def put(formula: Node, values: Mapping[str, Node]) -> Node:
    """Substitute, and write exp(0) as 1, erf(0) as 0, and so on."""

    def change(part: Node) -> Node | None:
        return _AT_ZERO.get(part.function) if isinstance(part, Call) and part.arguments == (ZERO,) else None

    formula = graft(formula, values)
    while (simpler := graft(rewrite(formula, change), {})) != formula:
        formula = simpler
    return formula


def time_of(time: Node, values: Values) -> Real:
    value = values.of(time)
    if mp.im(value) or mp.re(value) < 0:
        raise DeriveError(f"the time {to_text(time)} is negative", "Time is measured from the start, t = 0.")
    return mp.re(value)


def place_of(sheet: Derivation, body: Body, position: Node, values: Values) -> tuple[Node, int]:
    """A position in the body's own names, and the index of the layer that holds it."""
    words = {"inner": (body.positions[0], 0), "outer": (body.positions[-1], len(body.layers) - 1)}
    for index, layer in enumerate(body.layers):
        words |= {f"{layer.name}.inner": (layer.inner, index), f"{layer.name}.outer": (layer.outer, index)}
    if isinstance(position, Name) and position.name in words:
        return words[position.name]
    position = graft(position, {word: node for word, (node, _) in words.items()})
    here = values.of(position)
    for index, layer in reversed(list(enumerate(body.layers))):
        inner, outer = values.of(layer.inner), values.of(layer.outer)
        slack = _SAME_POSITION * abs(here) if mp.isfinite(here) else 0
        if not mp.im(here) and inner - slack <= mp.re(here) <= outer + slack:
            return position, index
    start, end = (_length(sheet, node, values) for node in (body.positions[0], body.positions[-1]))
    raise DeriveError(
        f"{_length(sheet, position, values)} is outside the body, which runs from {start} to {end}",
        f"{body.coordinate} is measured from " + ("the centre." if body.coordinate == "r" else "where x = 0."),
    )


def has_number(sheet: Derivation, node: Node) -> bool:
    return sheet.values.needs(node).isdisjoint(sheet.symbolic) and sheet.values.real(node) is not None


def is_zero(sheet: Derivation, node: Node) -> bool:
    """Unlike `sheet.sign`, this lets the derivation serve a later part in which the sign is the other one."""
    return not sheet.sign(call("abs", node))


def temperature_text(sheet: Derivation, node: Node, values: Values) -> str:
    value = values.real(node) if has_number(sheet, node) else None
    return to_text(node if value is None else sheet.display.shown(value, TEMPERATURE, point=True))


def _length(sheet: Derivation, node: Node, values: Values) -> str:
    value = values.real(node) if has_number(sheet, node) else None
    return to_text(sheet.display.shown(value, LENGTH) if value else node)

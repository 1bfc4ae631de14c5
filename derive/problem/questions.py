"""`[find]`, `[solve_for]`, `[[part]]` and `[notation]`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from derive.errors import DeriveError, Origin
from derive.notation.dimension import Unit
from derive.notation.parser import parse_equation, parse_value, split_unit
from derive.notation.printing import to_plain
from derive.notation.tree import Call, Equation, Name, Node, Number, rewrite
from derive.notation.units import read_unit
from derive.problem.givens import read_names
from derive.problem.hints import did_you_mean, listing
from derive.problem.labels import Labels
from derive.problem.model import Question, Unknown
from derive.problem.signatures import LABELS, QUERIES, SIGNATURES, Argument, Kind, signature_of
from derive.problem.tables import Table
from derive.problem.values import ValueReader, refuse_comparing

PART_KEYS = ("name", "text", "given", "solve_for", "find")
MOST_UNKNOWNS = 12
_EXAMPLE = '"T(0) = 50 °C"'


@dataclass(frozen=True, slots=True)
class QuestionReader:
    reader: ValueReader
    kind: Kind
    labels: Mapping[str, Labels]
    """Those of the layers, or of the nodes and the elements."""
    reserved: Mapping[str, str]

    def questions(self, table: Table) -> tuple[Question, ...]:
        questions = []
        for name, key in read_names(table, self.reader, self.reserved).items():
            raw, origin, unit = table.entries[key], table.origin(key), None
            if isinstance(raw, str):
                with self.reader.reading(origin):
                    raw, unit = split_unit(raw)
            questions.append(Question(name, key, self._value(raw, origin), unit, origin))
        return tuple(questions)

    def unknowns(self, table: Table) -> tuple[Unknown, ...]:
        names = read_names(table, self.reader, self.reserved)
        if len(names) > MOST_UNKNOWNS:
            cause = f"{len(names)} unknowns are more than the limit of {MOST_UNKNOWNS}"
            raise table.refusal("", cause, "Solve for some of them in an earlier [[part]], or use a network.")
        return tuple(self._unknown(name, key, table) for name, key in names.items())

    def notation(self, table: Table) -> dict[str, Node]:
        names = read_names(table, self.reader, {})
        before = set(self.reader.written)
        notation = {name: self._value(table.entries[key], table.origin(key)) for name, key in names.items()}
        self.reader.written &= before  # its values refer to the sheet's names, made-up ones included
        return notation

    def _unknown(self, name: str, key: str, table: Table) -> Unknown:
        origin = table.origin(key)
        if not isinstance(table.entries[key], dict):
            equation, unit = self._equation(table.entries[key], origin)
            return Unknown(name, key, equation, unit, None, origin)
        details = table.table(key).with_keys(("such_that", "between", "unit"))
        details.need("such_that", f"Add the equation that fixes it, such as such_that = {_EXAMPLE}.")
        equation, unit = self._equation(details.entries["such_that"], origin)
        if "unit" in details:
            if unit:
                raise details.refusal("unit", "the unit is given twice", "Keep `unit` or the arrow.")
            with self.reader.reading(details.origin("unit")):
                unit = read_unit(details.text("unit"))
        between = None
        if "between" in details:
            ends = details.entries["between"]
            if not isinstance(ends, list) or len(ends) != 2:
                raise details.refusal("between", "between takes two values", 'Write between = ["5 mm", "1 m"].')
            between = self._value(ends[0], details.origin("between")), self._value(ends[1], details.origin("between"))
        return Unknown(name, key, equation, unit, between, origin)

    def _equation(self, raw: object, origin: Origin) -> tuple[Equation, Unit | None]:
        if not isinstance(raw, str):
            raise DeriveError("an unknown needs the equation that fixes it", f"Write one such as {_EXAMPLE}.", origin)
        with self.reader.reading(origin):
            text, unit = split_unit(raw)
            equation = parse_equation(self._aliased(text), self.reader.style, arity=self._arity)
            return Equation(tuple(map(self._resolved, equation.sides))), unit

    def _value(self, raw: object, origin: Origin) -> Node:
        if not isinstance(raw, str):
            return self.reader.node(raw, origin)
        with self.reader.reading(origin):
            return self._resolved(parse_value(self._aliased(raw), self.reader.style, arity=self._arity))

    def _arity(self, function: str) -> list[int]:
        return [len(each.arguments) for each in SIGNATURES[self.kind] if each.function == function] or [1]

    def _aliased(self, text: str) -> str:
        for what, labels in self.labels.items():
            text = labels.aliased(text, [each.function for each in SIGNATURES[self.kind] if what in each.arguments])
        return text

    def _resolved(self, node: Node) -> Node:
        """With each call checked against its signature, and each layer, node and element spelt as its name is."""
        queries = dict.fromkeys(each.function for each in SIGNATURES[self.kind])
        return self.reader.admit(rewrite(node, self._resolve), queries)

    def _resolve(self, node: Node) -> Node | None:
        if not isinstance(node, Call) or node.function not in QUERIES:
            return None
        if signature := signature_of(node, self.kind):
            pairs = zip(node.arguments, signature.arguments, strict=True)
            return Call(node.function, tuple(self._argument(argument, role, node) for argument, role in pairs))
        refuse_comparing(node)
        if forms := [str(each) for each in SIGNATURES[self.kind] if each.function == node.function]:
            raise DeriveError(
                f"{to_plain(node)} has the wrong number of arguments",
                f"In a {self.kind} problem it is {listing(forms, 'or')}.",
            )
        if self.kind == "formulas":
            raise DeriveError(
                f"{node.function}(…) asks about a solution, but there is no geometry", 'Add geometry = "…".'
            )
        offered = listing(map(str, SIGNATURES[self.kind]))
        raise DeriveError(
            f"{node.function}(…) does not apply to a {self.kind} problem", f"There you can ask for {offered}."
        )

    def _argument(self, argument: Node, role: Argument, call: Call) -> Node:
        if role == "T":
            if argument != Name("T"):
                raise DeriveError(
                    f"{call.function} applies to the temperature only", f"Write T inside {call.function}(…)."
                )
            return argument
        if role not in LABELS:
            return rewrite(argument, self._resolve)
        labels = self.labels[role]
        if not isinstance(argument, Name | Number):
            raise DeriveError(f"{to_plain(call)} needs the {role}'s name", did_you_mean("", labels.names))
        return Name(labels.find(argument.name if isinstance(argument, Name) else to_plain(argument)))

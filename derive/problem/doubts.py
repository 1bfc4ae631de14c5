"""Temperatures that are read one way but may be meant another. The sheet then says so, or keeps to kelvin."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from derive.errors import Origin
from derive.notation.dimension import Unit
from derive.notation.printing import to_plain
from derive.notation.tree import Name, Node, Product, Quantity, walk
from derive.notation.units import as_difference, unit_text
from derive.problem.model import Given, Notice, Question, Unknown
from derive.problem.weights import Weigher, is_absolute, is_on_scale, named_like_a_difference, named_like_a_point


class Doubts:
    def __init__(self, weigher: Weigher, givens: Mapping[str, Given], certain: Collection[Node]) -> None:
        """`certain` are the names whose place in the body says what they are."""
        self._weigher, self._givens, self._certain = weigher, givens, certain

    def about_formula(self, formula: Node, origin: Origin) -> Iterator[Notice]:
        """A value in °C that is named like a difference, or is used as a factor."""
        weigher = self._weigher
        suspects: list[Node] = [n for n in walk(formula) if isinstance(n, Name) and named_like_a_difference(n.name)]
        factors = [factor for node in walk(formula) if isinstance(node, Product) for factor in node.factors]
        if any(is_on_scale(written_value(factor, self._givens)) for factor in factors):
            weight = weigher.weight(formula)
            if weight != 0 and not (weight == 1 and weigher.is_temperature(formula)):
                suspects += [node for node in weigher.carriers(formula) if node in factors]
        yield from self._celsius_fits(formula, origin)
        for node in suspects:
            if isinstance(quantity := written_value(node, self._givens), Quantity) and is_on_scale(quantity):
                used = f"{origin.key} uses it as {float(quantity.si):.6g} K"
                advice = (
                    f"If it is a difference, write {to_plain(replace(quantity, unit=as_difference(quantity.unit)))}."
                )
                yield Notice("celsius", f"{self._cited(node)} is a point on its scale, so {used}. {advice}")

    def about_unknown(self, unknown: Unknown, is_point: bool) -> Iterator[Notice]:
        """In T(0) - 77[K] = 50 °C, what the right side means rests on what 77 K does. The equation is as written."""
        (left, right), unit = unknown.such_that.sides, unknown.unit
        is_shown_otherwise = unit and unit.offset and not is_point and not named_like_a_difference(unknown.name)
        if unit and is_shown_otherwise and self._weigher.has_no_temperature(left - right, but=Name(unknown.name)):
            yield _shown_as_difference(unknown, unit, "there is no other temperature in its equation")
        for side, other in ((left, right), (right, left)):
            if is_on_scale(side) and (carrier := self.either_way(other)):
                yield self._notice(f"{to_plain(side)} in {unknown.origin.key} is read", other, carrier)

    def about_answer(self, question: Question, is_point: bool) -> Iterator[Notice]:
        """One that is asked for in °C or °F, where the reading changes the number."""
        unit, name = question.unit, question.name
        if unit is None or not unit.offset or _name_agrees(name, is_point):
            return
        if carrier := self.either_way(question.expression):
            yield self._notice(f"{question.written} is shown", question.expression, carrier)
        elif not is_point and self._could_be_absolute(question):
            yield _shown_as_difference(question, unit, "there is no temperature in its formula")

    def in_safe_unit(self, question: Question, is_point: bool) -> Question:
        """With no unit asked for, a doubtful point is shown in kelvin: that number is right on either reading."""
        if question.unit or not is_point or _name_agrees(question.name, is_point):
            return question
        value = (carrier := self.either_way(question.expression)) and written_value(carrier, self._givens)
        return replace(question, unit=replace(value.unit, written="")) if isinstance(value, Quantity) else question

    def _could_be_absolute(self, question: Question) -> bool:
        seems_so = named_like_a_point(question.name) or self._weigher.is_warm(question.expression)
        return seems_so and self._weigher.has_no_temperature(question.expression)

    def either_way(self, formula: Node) -> Node | None:
        """A number of kelvins, or its name, that makes a formula a point or a difference according to what it is."""
        weigher = self._weigher
        for carrier in filter(self._is_unsaid, weigher.carriers(formula)):
            if {weigher.weight_supposing(formula, carrier, point) for point in (True, False)} == {0, 1}:
                return carrier
        return None

    def _is_unsaid(self, carrier: Node) -> bool:
        """Whether nothing that the user wrote says which of the two it is."""
        if not isinstance(carrier, Name):
            return is_absolute(carrier)
        point = self._weigher.points.get(carrier.name)
        is_open = point is not None and carrier not in self._certain and not _name_agrees(carrier.name, point)
        return is_open and is_absolute(written_value(carrier, self._givens))

    def _notice(self, subject: str, formula: Node, carrier: Node) -> Notice:
        weight = self._weigher.weight(formula)
        was_point = self._weigher.weight_supposing(formula, carrier, True) == weight
        words = ("a difference", "a temperature")
        other = "ΔK or Δ°F" if was_point else "°C or °F"
        taken = f"{self._cited(carrier)} is taken for {words[was_point]}"
        advice = f"If that is {words[not was_point]}, write it in {other}."
        return Notice("celsius", f"{subject} as {words[weight == 1]}, because {taken}. {advice}")

    def _cited(self, node: Node) -> str:
        value = written_value(node, self._givens)
        return to_plain(node) + (f" = {to_plain(value)}" if node != value else "")

    def _celsius_fits(self, formula: Node, origin: Origin) -> Iterator[Notice]:
        """k0*(1 + beta*T), with beta per °C, is nearly always meant with T in °C."""
        products = (node for node in walk(formula) if isinstance(node, Product) and Name("T") in node.factors)
        for value in (written_value(factor, self._givens) for node in products for factor in node.factors):
            for scale in dict(value.unit.factors).keys() & {"°C", "°F"} if isinstance(value, Quantity) else ():
                advice = f"If the fit is in {scale}, write (T - 0[{scale}]) for T."
                yield Notice("celsius", f"In {origin.key}, T is the absolute temperature. {advice}")


def written_value(node: Node, givens: Mapping[str, Given]) -> Node:
    """What a name was given, through any chain of other names."""
    while isinstance(node, Name) and node.name in givens:
        node = givens[node.name].value
    return node


def _shown_as_difference(answer: Question | Unknown, unit: Unit, reason: str) -> Notice:
    shown = f"{answer.written} is shown as a difference, in {unit_text(as_difference(unit))}, because {reason}"
    other = "" if named_like_a_point(answer.name) else ", or start its name with T"
    return Notice("celsius", f"{shown}. If it is an absolute temperature, ask for K{other}.")


def _name_agrees(name: str, is_point: bool) -> bool:
    return named_like_a_point(name) if is_point else named_like_a_difference(name)

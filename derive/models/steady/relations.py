"""The conditions of a body, as equations between the temperatures and fluxes at the faces of its layers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from derive.errors import DeriveError
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.models.wording import ways_of
from derive.notation.printing import to_text
from derive.notation.tree import (
    ZERO,
    Equation,
    Finite,
    Name,
    Negative,
    Node,
    Place,
    equation,
    graft,
    names_in,
    negated,
    terms_of,
    total,
)
from derive.problem.conditions import (
    Bounded,
    Condition,
    Contact,
    Exchange,
    Insulated,
    Symmetry,
    Temperature,
    follows_temperature,
    losses,
)
from derive.problem.values import is_infinite
from derive.steps.step import Prose, Rule, Step, say

Quantity = Literal["temperature", "flux", "gradient"]


@dataclass(frozen=True)
class Face:
    slab: Slab
    side: int

    @property
    def surface(self) -> int:
        return self.slab.index + self.side

    @property
    def position(self) -> Node:
        return self.slab.ends[self.side]

    @property
    def area(self) -> Node:
        return self.slab.shape.area_at(self.position)

    @property
    def number(self) -> int:
        """The subscript of what belongs to this surface: that of its position, where that has one."""
        name = self.position.name if isinstance(self.position, Name) else ""
        if name[1:].isdigit():
            return int(name[1:])
        return self.surface + (self.slab.body.coordinate == "x" or self.slab.body.positions[0] != ZERO)

    @property
    def words(self) -> str:
        body = self.slab.body
        if is_infinite(self.position):
            return "infinity"
        if 0 < self.surface < len(body.layers):
            return "the interface"
        if self.slab.shape.is_fin:
            if self == base_of(self.slab.neighbours):
                return "the base"
            kinds = {type(condition) for condition in body.surfaces[self.surface]}
            return "the middle" if Symmetry in kinds else "the far end" if Temperature in kinds else "the tip"
        if body.coordinate == "x":
            return "the right face" if self.side else "the left face"
        if self.position == ZERO:
            return "the axis" if body.geometry == "cylinder" else "the centre"
        return (
            "the inner surface"
            if not self.side
            else "the surface"
            if body.positions[0] == ZERO
            else "the outer surface"
        )

    def slot(self, quantity: Quantity) -> Name:
        """A placeholder in the sides of a relation."""
        return Name(f"{quantity} {self.slab.index} {self.side}")

    def notation(self, quantity: Quantity) -> Node:
        return {"temperature": self.slab.field, "flux": self.slab.flux, "gradient": self.slab.gradient}[quantity]


def base_of(slabs: Sequence[Slab]) -> Face:
    """A fin's base is its inner end, unless that is plainly the tip, and the other end is not."""
    inner, outer = Face(slabs[0], INNER), Face(slabs[-1], OUTER)
    return outer if _likeness_to_tip(inner) > _likeness_to_tip(outer) else inner


def _likeness_to_tip(face: Face) -> int:
    """No heat crosses it; or else it only meets the surroundings of the side."""
    body = face.slab.body
    conditions, around = body.surfaces[face.surface], {each.ambient for each in body.side if isinstance(each, Exchange)}
    if face.slab.is_singular(face.side) or all(isinstance(each, Insulated) for each in conditions):
        return 2
    values = face.slab.sheet.values
    levels = {values.real(each) for each in around if each}
    return int(all(isinstance(c, Exchange) and c.ambient and values.real(c.ambient) in levels for c in conditions))


@dataclass(eq=False)
class Relation:
    """One condition. With no `sides`, it says that the temperature is finite."""

    faces: tuple[Face, ...]
    sides: tuple[Node, ...]
    kind: Literal["finite", "temperature", "balance", "continuity", "contact"]
    reason: Prose
    """How the step that uses it begins."""
    heading: Prose = ()
    """How the list of conditions introduces it."""
    step: Step = field(init=False)

    @property
    def slots(self) -> dict[str, tuple[Face, Quantity]]:
        quantities: tuple[Quantity, ...] = ("temperature", "flux", "gradient")
        every = {face.slot(quantity).name: (face, quantity) for face in self.faces for quantity in quantities}
        return {name: every[name] for name in names_in(*self.sides) if name in every}

    @property
    def place(self) -> Place:
        return self.faces[0].slab.place(self.faces[0].side)

    def filled(self, values: Mapping[str, Node]) -> tuple[Node, Node]:
        left, right = (graft(side, values) for side in self.sides)
        if isinstance(left, Negative) and all(isinstance(term, Negative) for term in terms_of(right)):
            return negated(left), negated(right)
        return left, right

    @property
    def statement(self) -> Equation | Finite:
        if not self.sides:
            return Finite(self.faces[0].slab.field, (self.place,))
        return equation(
            *self.filled({n: face.notation(quantity) for n, (face, quantity) in self.slots.items()}), at=self.place
        )

    def feels(self, face: Face) -> bool:
        return face.slot("temperature").name in self.slots


def relations_of(slabs: Sequence[Slab]) -> list[Relation]:
    """From the inside out."""
    relations = _at_end(Face(slabs[0], INNER))
    for before, after in pairwise(slabs):
        relations += _at_interface(Face(before, OUTER), Face(after, INNER))
    return relations + _at_end(Face(slabs[-1], OUTER))


def state_conditions(relations: Sequence[Relation]) -> None:
    sheet = relations[0].faces[0].slab.sheet
    sheet.section = "Conditions"
    for relation in relations:
        # A long fin ends at its fluid's temperature, which a condition there may repeat under another name.
        face = relation.faces[0]
        repeats = is_infinite(face.position) and face.slab.feels_temperature(face.slab.net_source)
        relation.step = sheet.add(Rule.CONDITION, relation.heading, relation.statement, pinned=repeats)


def _conditions(face: Face) -> tuple[Condition, ...]:
    return face.slab.body.surfaces[face.surface]


def _set_temperatures(face: Face, conditions: Sequence[Condition]) -> list[Relation]:
    reason = say("The temperature is set at {}", face.words)
    return [
        Relation((face,), (face.slot("temperature"), each.values["value"]), "temperature", reason, (*reason, ":"))
        for each in conditions
        if isinstance(each, Temperature)
    ]


def _at_end(face: Face) -> list[Relation]:
    conditions = _conditions(face)
    exchanges = [each for each in conditions if isinstance(each, Exchange)]
    held = _set_temperatures(face, conditions)
    if face.slab.is_singular(face.side):
        if flows := [each for each in exchanges if not isinstance(each, Insulated) and not follows_temperature(each)]:
            cause = f"heat cannot be put in at {to_text(face.position)}, where the body has no area"
            raise DeriveError(cause, "End the body just short of that point.", flows[0].origin)
        if is_infinite(face.position):
            if face.slab.body.geometry == "sphere" and not face.slab.feels_temperature(face.slab.net_source):
                return held  # far from a sphere, every solution that only conducts is finite
            heading = say("Far away, the temperature has a limit:")
        else:
            symmetric = "By symmetry no" if face.slab.body.coordinate == "r" else "No"
            heading = say("{} heat crosses {}, which has no area:", symmetric, face.words)
        return [Relation((face,), (), "finite", (), heading), *held]
    if misplaced := [each for each in conditions if isinstance(each, Bounded)]:
        cause = "that the temperature is finite says nothing at an end which has an area"
        raise DeriveError(cause, 'Give this end another condition, such as type = "insulated".', misplaced[0].origin)
    if not exchanges:
        return held
    lost = losses(conditions, face.slot("temperature"), face.area)
    sides = (face.slot("gradient" if lost == ZERO else "flux"), lost if face.side == OUTER else _gained(lost))
    reason = say("{} at {}", ways_of(exchanges), face.words)
    return [*held, Relation((face,), sides, "balance", reason, (*reason, ":"))]


def _gained(lost: Node) -> Node:
    return total(map(negated, terms_of(lost)))


def _at_interface(left: Face, right: Face) -> list[Relation]:
    conditions = _conditions(left)
    on_right = tuple(each for each in conditions if each.layer == right.slab.index)
    on_left = tuple(each for each in conditions if each not in on_right)
    arriving = left.slot("flux") + _gained(losses(on_left, left.slot("temperature"), left.area))
    leaving = arriving + _gained(losses(on_right, right.slot("temperature"), left.area))
    both, where = (left, right), equation(left.slab.shape.coordinate, left.position)
    between = say("Between {} and {}", left.slab.words, right.slab.words)
    if contact := next((each for each in conditions if isinstance(each, Contact)), None):
        drop = (left.slot("temperature") - right.slot("temperature"), contact.values["value"] * arriving)
        reason = say("The temperature drops across the contact at {}", where)
        first = Relation(both, drop, "contact", reason, between + say(", the temperature drops across the contact"))
    else:
        same = (left.slot("temperature"), right.slot("temperature"))
        reason = say("The temperature is continuous at {}", where)
        first = Relation(both, same, "continuity", reason, between + say(", the temperature is continuous"))
    if leaving == left.slot("flux"):
        reason = say("The flux is continuous at {}", where)
        first.heading += say(", and the flux is continuous:" if contact else ", and so is the flux:")
    else:
        reason = say("Energy is conserved at {}", where)
        first.heading += say(", and what is put in there adds to the flux:")
    second = Relation(both, (leaving, right.slot("flux")), "balance", reason)
    return [first, second, *_set_temperatures(left, on_left), *_set_temperatures(right, on_right)]

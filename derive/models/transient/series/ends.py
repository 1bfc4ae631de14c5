"""The two ends of the body, each with the one linear condition that it sets."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from derive.errors import DeriveError
from derive.models.steady.shape import Shape
from derive.models.transient.films import how_to_linearise, is_nonlinear, linear_films
from derive.notation.printing import to_text
from derive.notation.tree import ONE, ZERO, Node, names_in, total
from derive.problem.conditions import (
    Bounded,
    Condition,
    Insulated,
    Periodic,
    Symmetry,
    Temperature,
    follows_temperature,
    losses,
)
from derive.problem.model import Body
from derive.steps.derivation import Derivation

_LUMP_IT = 'If the Biot number is small, method = "lumped" can solve it.'


class Kind(IntEnum):
    """In the order in which an end is preferred as the origin, which makes the eigenfunctions simplest."""

    GRADIENT = 0
    TEMPERATURE = 1
    FILM = 2


@dataclass(frozen=True, eq=False)
class End:
    position: Node
    outward: int
    """The direction of the coordinate in which heat leaves."""
    words: str
    kind: Kind
    conditions: tuple[Condition, ...] = ()
    h: Node = ZERO
    temperature: Node = ZERO
    """The one that is set, or that of the fluid with any flux allowed for."""
    flux: Node = ZERO
    """Into the solid, at an end with no film."""

    @property
    def is_sealed(self) -> bool:
        return self.kind is Kind.GRADIENT and self.flux == ZERO


def refuse_unsupported(body: Body) -> None:
    layer = body.layers[0]
    if body.geometry != "wall" and layer.inner != ZERO:
        fix = f'If it is thin beside its radius, solve it with geometry = "wall". {_LUMP_IT}'
        raise DeriveError(f"the transient in a hollow {body.geometry} is not supported", fix, layer.origin)
    for variable, what in (("T", "temperature"), ("t", "time")):
        if variable in names_in(layer.source):
            cause = f"a transient with a source that depends on {what} is not supported"
            raise DeriveError(cause, f"Use a mean value of the source. {_LUMP_IT}", layer.origin)
        for condition in (each for surface in body.surfaces for each in surface):
            if variable in names_in(*condition.values.values()):
                cause = f"a transient with a surface condition that depends on {what} is not supported"
                raise DeriveError(cause, f"Use a mean value. {_LUMP_IT}", condition.origin)
    for condition in (each for surface in body.surfaces for each in surface):
        if is_nonlinear(condition):
            fix = f"{how_to_linearise(condition)} {_LUMP_IT}"
            raise DeriveError(f"no series solves a transient with {condition.words}", fix, condition.origin)
        if isinstance(condition, Periodic):
            fix = 'If the wave dies out within the body, treat it as a semi-infinite wall, with to = "inf".'
            raise DeriveError("a periodic surface on a finite body is not supported", fix, condition.origin)


def end_of(sheet: Derivation, body: Body, shape: Shape, side: int) -> End:
    position, conditions, outward = body.positions[side], body.surfaces[side], 2 * side - 1
    if body.geometry != "wall" and not side:
        words = "the axis" if body.geometry == "cylinder" else "the centre"
        if other := next((each for each in conditions if not isinstance(each, Insulated | Bounded)), None):
            cause = f"there is a condition too many: {words} has no area, so it cannot have {other.words}"
            raise DeriveError(cause, "Delete it: the temperature there is finite, which needs no entry.", other.origin)
        return End(position, outward, words, Kind.GRADIENT)
    words = ("the left face", "the right face")[side] if body.geometry == "wall" else "the surface"
    if any(isinstance(each, Symmetry) for each in conditions):
        words = "the midplane"
    elif any(isinstance(each, Symmetry) for each in body.surfaces[1 - side]):
        words = "the surface"
    conditions = tuple(each for each in conditions if not isinstance(each, Bounded))
    if not conditions:
        fix = f'Add a [[boundary]] at {to_text(position)}; type = "symmetry" if that is the middle of a wall.'
        cause = f"there is a condition too few: nothing is said about {words}"
        raise DeriveError(cause, fix if side == 0 else fix.partition(";")[0] + ".", body.layers[0].origin)
    if held := next((each for each in conditions if isinstance(each, Temperature)), None):
        if len(conditions) > 1:
            cause = f"there is a condition too many: {words} has a set temperature, which leaves nothing else to set"
            raise DeriveError(cause, "Keep one of them.", conditions[-1].origin)
        return End(position, outward, words, Kind.TEMPERATURE, conditions, temperature=held.values["value"])
    put_in = tuple(each for each in conditions if not follows_temperature(each))
    flux = total(-losses((each,), ZERO, shape.area_at(position)) for each in put_in)
    films = linear_films(sheet, conditions, shape.area_at(position))
    if not films:
        return End(position, outward, words, Kind.GRADIENT, conditions, flux=flux)
    for h, fluid in films:
        if not sheet.sign(ONE / h):
            return End(position, outward, words, Kind.TEMPERATURE, conditions, temperature=fluid)
    h = total(h for h, _ in films)
    fluid = films[0][1] if len({fluid for _, fluid in films}) == 1 else total(h * fluid for h, fluid in films) / h
    return End(position, outward, words, Kind.FILM, conditions, h, fluid + flux / h)


def are_alike(sheet: Derivation, left: End, right: End) -> bool:
    pairs = ((left.h, right.h), (left.temperature, right.temperature), (left.flux, right.flux))
    return left.kind is right.kind and all(a == b or not sheet.sign(a - b) for a, b in pairs)

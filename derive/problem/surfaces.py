"""Which conditions make sense at which surface, and together. Whether there are enough is for the models to say."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError
from derive.notation.tree import ZERO, names_in
from derive.problem.conditions import (
    Bounded,
    Condition,
    Contact,
    Exchange,
    Flux,
    HeatRate,
    Insulated,
    Periodic,
    Symmetry,
    Temperature,
)
from derive.problem.model import Body
from derive.problem.signatures import FINS
from derive.problem.values import is_infinite


def check_surfaces(body: Body) -> None:
    for condition in body.side:
        if not isinstance(condition, Exchange) or isinstance(condition, Symmetry):
            where = "the side of a fin" if body.geometry in FINS else "a lumped body"
            raise _misplaced(condition, f"to {where}", "Use convection, radiation, flux or heat_rate.")
    _check_together(body.side)
    for index, conditions in enumerate(body.surfaces):
        for condition in conditions:
            if 0 < index < len(body.layers):
                _check_interface(condition, conditions)
            else:
                _check_end(condition, body, index)
        _check_together(conditions)


def _check_interface(condition: Condition, conditions: Sequence[Condition]) -> None:
    if isinstance(condition, Insulated | Bounded | Periodic):
        raise _misplaced(condition, "at an interface", "Move it to an end of the body, or end the body here.")
    jumps = any(isinstance(other, Contact) for other in conditions)
    if jumps and not isinstance(condition, Contact) and condition.layer is None:
        cause = f"the contact resistance here makes it ambiguous which side has {condition.words}"
        raise DeriveError(cause, 'Name the side: at = "LAYER.outer" or at = "LAYER.inner".', condition.origin)


def _check_end(condition: Condition, body: Body, index: int) -> None:
    position = body.positions[index]
    centre = body.coordinate == "r" and position == ZERO
    tapers = body.coordinate in names_in(*body.sizes.values())
    if isinstance(condition, Contact):
        raise _misplaced(condition, "at an end of the body", "It belongs at an interface between two layers.")
    if isinstance(condition, Bounded) and not (centre or tapers or is_infinite(position)):
        fix = "It is a condition only at r = 0, at a tip of zero area or at infinity. Did you mean insulated?"
        raise _misplaced(condition, "here", fix)
    if not isinstance(condition, Bounded | Insulated | Temperature):
        if centre:
            raise _misplaced(condition, "at r = 0, where there is no surface", "Give the first layer a `from` radius.")
        if is_infinite(position):
            raise _misplaced(condition, "at infinity", 'Use type = "temperature" there.')
    if isinstance(condition, Periodic) and (body.geometry != "wall" or not any(map(is_infinite, body.positions))):
        raise _misplaced(condition, "to this body", 'It needs geometry = "wall" and a layer with to = "inf".')


def _check_together(conditions: Sequence[Condition]) -> None:
    for index, later in enumerate(conditions):
        for earlier in conditions[:index]:
            if _compatible(earlier, later) or _compatible(later, earlier):
                continue
            line = f" (line {earlier.origin.line})" if earlier.origin.line else ""
            if earlier.type == later.type:
                cause = f"this surface already has {earlier.words}{line}"
            else:
                cause = f"one surface cannot have both {earlier.words}{line} and {later.words}: a condition too many"
            fix = "Check `at`, or delete one. A further fact that fixes an unknown goes in [solve_for]."
            raise DeriveError(cause, fix, later.origin)


def _compatible(one: Condition, other: Condition) -> bool:
    if isinstance(one, Contact | Bounded):
        return type(other) is not type(one)
    if isinstance(one, Temperature) and isinstance(other, Exchange):
        return True  # both are known at one face and nothing at the other; the model counts the conditions
    if not (isinstance(one, Exchange) and isinstance(other, Exchange)):
        return False
    if type(one) is Insulated and not isinstance(other, Insulated):
        return isinstance(other, Flux | HeatRate) or one.area is not None  # a heater may have insulation behind it
    return not isinstance(one, Insulated) and not isinstance(other, Insulated)


def _misplaced(condition: Condition, where: str, fix: str) -> DeriveError:
    return DeriveError(f'type = "{condition.type}" does not apply {where}', fix, condition.origin)

"""Refusing a body whose conditions give no steady solution, or more than one."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError, Origin
from derive.models.steady.relations import Face, Relation
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.printing import to_text
from derive.notation.tree import ZERO, Integral, Name, total
from derive.numeric.precision import agree
from derive.problem.conditions import Temperature, follows_temperature, losses
from derive.problem.model import Notice
from derive.problem.values import is_infinite

_TYPES = "temperature, convection, flux, heat_rate, radiation, insulated or symmetry"


def check_posed(slabs: Sequence[Slab], relations: Sequence[Relation]) -> None:
    body = slabs[0].body
    if slabs[0].shape.is_fin and not body.side:
        fix = 'Add a [[boundary]] with at = "side" and type = "convection".'
        raise DeriveError("the fin has no condition on its side", fix, Origin("[[boundary]]"))
    if len(relations) < 2 * len(slabs):
        ends = (Face(slabs[0], INNER), Face(slabs[-1], OUTER))
        bare = next(face for face in ends if not any(relation.faces == (face,) for relation in relations))
        where = f"{body.coordinate} = {to_text(bare.position)}"
        types = "temperature" if is_infinite(bare.position) else _TYPES
        fix = f'Add a [[boundary]] with at = "{("inner", "outer")[bare.side]}" and type = {types}.'
        raise DeriveError(
            f"a condition is missing: nothing is said of {bare.words}, at {where}", fix, Origin("[[boundary]]")
        )
    if len(relations) > 2 * len(slabs) and not any(map(is_infinite, body.positions)):
        for relation in relations:
            if relation.kind == "temperature" and (face := relation.faces[0]).slab.is_singular(face.side):
                cause = f"the temperature cannot be set at {face.words}, where being finite is already a condition"
                fix = "Delete it. If it is there to fix an unknown, such as h or k, state it under [solve_for]."
                raise DeriveError(f"{cause}: one too many", fix, body.surfaces[face.surface][0].origin)
        origins = [condition.origin for surface in body.surfaces for condition in surface]
        raise DeriveError(
            f"there is a condition too many: {len(relations)} conditions for {2 * len(slabs)} constants",
            "Delete one. If it is there to fix an unknown, such as h or k, state it under [solve_for].",
            max(origins, key=lambda origin: origin.line or 0),
        )
    anchored = any(r.feels(face) for r in relations if r.kind in ("temperature", "balance") for face in r.faces)
    if not anchored and not any(slab.feels_temperature(slab.net_source) for slab in slabs):
        raise _no_level(slabs)


def _no_level(slabs: Sequence[Slab]) -> DeriveError:
    body, shape, values = slabs[0].body, slabs[0].shape, slabs[0].sheet.values
    made = total(Integral(slab.net_source, body.coordinate, *slab.ends) for slab in slabs if slab.net_source != ZERO)
    areas = map(shape.area_at, body.positions)
    lost = total(area * losses(surface, Name("T"), area) for surface, area in zip(body.surfaces, areas, strict=True))
    fix = "Give some surface a temperature, or convection or radiation to carry heat away."
    try:
        balanced = agree(lambda: values.of(made), lambda: values.of(lost), 1e-9)
    except ArithmeticError:
        balanced = False
    if balanced:
        cause = "there is no unique solution: every condition sets a heat flow, and none the level of the temperature"
    else:
        cause = "there is no steady state: every condition sets a heat flow, and the heat put in and taken out differ"
    return DeriveError(cause, fix, Origin("[[boundary]]"))


def doubts_about(slabs: Sequence[Slab]) -> list[Notice]:
    """Conditions that can be solved as they stand, but more often come from a slip in copying a table."""
    body, doubts = slabs[0].body, []
    for position, surface in zip(body.positions, body.surfaces, strict=True):
        where = f"{body.coordinate} = {to_text(position)}"
        if len({(each.type, *each.values.values()) for each in surface}) < len(surface):
            doubts.append(f"The same condition stands twice at {where}, and the two were added.")
        if any(isinstance(each, Temperature) for each in surface) and any(map(follows_temperature, surface)):
            doubts.append(f"Both a temperature and an exchange of heat are set at {where}. Check each `at`.")
    return [Notice("conditions", doubt) for doubt in doubts]

"""Thermal runaway: a source that grows with temperature may outrun conduction, and then there is no steady state.

The equations still have a formal solution there. It is a steady state only if every small disturbance decays, which is
so exactly when the linearised operator is positive definite. That is tested on a fine grid of finite volumes.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from derive.errors import DeriveError
from derive.models.steady.extremes import grid_over
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.calculus import differentiate
from derive.notation.tree import ZERO, Node
from derive.numeric.values import Values
from derive.problem.conditions import Contact, Temperature, losses
from derive.problem.values import is_infinite

_CELLS = 120
_HELD = 1e30
"""The conductance of a film that holds a surface at its temperature."""


def runaway_error(slab: Slab) -> DeriveError:
    return DeriveError(
        "there is no steady state: heating runs away, as the source grows with temperature faster than heat can leave",
        "Lessen the source or the size of the body, or cool it harder.",
        slab.layer.origin,
    )


def check_stable(slabs: Sequence[Slab], values: Values) -> None:
    heating = [slab for slab in slabs if _heats(slab, values)]
    if heating and (any(map(is_infinite, heating[0].ends)) or not _is_positive_definite(slabs, values)):
        raise runaway_error(heating[0])


def _feedback(slab: Slab) -> Node:
    return differentiate(slab.net_source, slab.field.name)


def _heats(slab: Slab, values: Values) -> bool:
    feedback, coordinate = _feedback(slab), slab.body.coordinate
    return feedback != ZERO and any(
        (values.where({coordinate: x}).real(feedback) or 0) > 0 for x in grid_over(slab, values, 6)
    )


def _is_positive_definite(slabs: Sequence[Slab], values: Values) -> bool:
    """Eliminate the nodes from the inside out; `behind` is the conductance to ground of all that has been passed."""
    behind = 0.0
    for slab in slabs:
        coordinate, conductance, feedback = slab.body.coordinate, slab.k * slab.shape.area, _feedback(slab)
        for condition in slab.body.surfaces[slab.index]:
            if isinstance(condition, Contact):
                behind /= 1 + behind * float(values.of(condition.values["value"] / Face(slab, INNER).area))
        behind += _film(Face(slab, INNER), values)
        points = sorted(grid_over(slab, values, _CELLS))
        for start, end in pairwise(points):
            middle = values.where({coordinate: (start + end) / 2})
            across, made = float(middle.of(conductance) / (end - start)), float(middle.of(feedback) * (end - start))
            if (pivot := behind - made / 2 + across) <= 0:
                return False
            behind = (behind - made / 2) * across / pivot - made / 2
    return behind + _film(Face(slabs[-1], OUTER), values) > 0


def _film(face: Face, values: Values) -> float:
    slab, conditions = face.slab, face.slab.body.surfaces[face.surface]
    if is_infinite(face.position) or any(isinstance(condition, Temperature) for condition in conditions):
        return _HELD
    slope = differentiate(face.area * losses(conditions, slab.field, face.area), slab.field.name)
    return float(values.at(slope, slab.body.coordinate, values.of(face.position)))

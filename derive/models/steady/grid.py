"""A steady body whose equation has no closed-form solution, solved on a grid."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from derive.errors import DeriveError
from derive.models.balances import starting_temperatures
from derive.models.steady.equations import layer_equation
from derive.models.steady.profiles import Profile
from derive.models.steady.relations import Relation
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.models.wording import cite_all
from derive.notation.calculus import differentiate
from derive.notation.functions import Real, mp
from derive.notation.tree import Name, Node, graft, total
from derive.numeric.arrays import Array, over_arrays
from derive.numeric.collocation import Constraint, Curve, Interval, NoConvergenceError, Piece, Terms, solve
from derive.numeric.values import Computed, Values
from derive.problem.values import is_infinite
from derive.steps.display import rounded
from derive.steps.step import Prose, Step, say

_VALUE, _SLOPE, _CURVE = (Name(f"grid {order}") for order in range(3))


class GridSolution:
    def __init__(self, slabs: Sequence[Slab], relations: Sequence[Relation], equations: Sequence[Step]) -> None:
        self._slabs, sheet = slabs, slabs[0].sheet
        trees = [total([*slab.ends, slab.k, slab.net_source, slab.shape.area]) for slab in slabs]
        trees += [side for relation in relations for side in relation.sides]
        own = {slabs[0].body.coordinate, *(slab.field.name for slab in slabs), *(n for r in relations for n in r.slots)}
        inputs = tuple(frozenset().union(*map(sheet.values.needs, trees)) - own)
        key = self._key = f"grid of step {len(sheet.steps)}"
        sheet.mean_all({key: _Curves(slabs, relations, starting_temperatures(sheet, trees, list(own)), inputs)})
        for slab in slabs:
            names = [slab.field.name, *(f"{key} {slab.index} {order}" for order in (1, 2))]
            inputs = (key, slab.body.coordinate)
            sheet.mean_all({name: _OnCurve(slab.index, order, names, inputs) for order, name in enumerate(names)})
        sheet.section = "Temperature distribution"
        prose = (
            "No closed form solves {}, so from here the work is numerical: the temperature is a Chebyshev series, "
            "fitted to the equation and to {}."
        )
        sheet.remark(say(prose, cite_all(equations), cite_all([relation.step for relation in relations])))
        self.profiles = [Profile(slab) for slab in slabs]
        for profile, step in zip(self.profiles, equations, strict=True):
            profile.step = step

    def require_solution(self, values: Values) -> None:
        try:
            values[self._key]
        except NoConvergenceError:
            raise _no_solution(self._slabs) from None

    def residual(self, values: Values) -> Prose:
        """The worst that is left of the equation between the points of the grid, as a fraction of its terms."""
        worst = mp.mpf(10) ** -15
        for slab in self._slabs:
            left, right = layer_equation(slab).sides
            for sevenths in range(1, 7):
                there = values.where({slab.body.coordinate: values.of(slab.point(Fraction(sevenths, 7)))})
                worst = max(worst, abs(there.of(left - right)) / (there.magnitude(left - right) or 1))
        if worst > self._slabs[0].sheet.tolerance:
            raise _no_solution(self._slabs)
        return say(", with a relative residual below {}", rounded(mp.mpf(10) ** mp.ceil(mp.log10(worst)), 1))


@dataclass(frozen=True)
class _OnCurve(Computed):
    layer: int
    order: int
    names: Sequence[str]
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        key, coordinate = self.inputs
        return mp.mpf(values[key][self.layer].at(float(values[coordinate]), self.order))

    def slope(self, variable: str, values: Values) -> Node:
        return Name(self.names[self.order + 1])


@dataclass(frozen=True)
class _Curves(Computed):
    slabs: Sequence[Slab]
    relations: Sequence[Relation]
    starts: Sequence[Node]
    inputs: tuple[str, ...]

    def value(self, values: Values) -> list[Curve]:
        constraints = [
            _constraint(each, values)
            for each in self.relations
            if each.sides and not is_infinite(each.faces[0].position)
        ]
        tips = [relation.faces[0] for relation in self.relations if not relation.sides]
        tips = [face for face in tips if not is_infinite(face.position)]
        # At a tip the temperature may go as a square root. In that variable, finiteness alone does not keep heat out.
        sealed = [Constraint([(face.slab.index, float(values.of(face.position)))], _level) for face in tips]
        for start in (float(values.of(node)) for node in self.starts[:2]):
            for power in (2, 1) if tips else (1,):
                with suppress(NoConvergenceError), np.errstate(all="ignore"):
                    pieces = [_piece(slab, values, power, start) for slab in self.slabs]
                    return solve(pieces, constraints + sealed * (power - 1), start)
        raise NoConvergenceError


def _level(state: Sequence[Array]) -> Terms:
    return state[1], [np.zeros(1), np.ones(1)]


def _no_solution(slabs: Sequence[Slab]) -> DeriveError:
    return DeriveError(
        "no steady state was found: the equation has no closed form, and its numerical solution does not converge",
        "Look for heating that runs away, a k that turns negative, or a source that is infinite or has a corner.",
        slabs[0].layer.origin,
    )


def _terms(residual: Node, unknowns: Sequence[Name], values: Values, arrays: dict[str, Array]) -> Terms:
    slopes = [differentiate(residual, unknown.name) for unknown in unknowns]
    return over_arrays(residual, values, arrays), [over_arrays(slope, values, arrays) for slope in slopes]


def _piece(slab: Slab, values: Values, power: int, start: float) -> Piece:
    coordinate, own = slab.body.coordinate, {slab.field.name: _VALUE}
    conductance, made = graft(slab.k * slab.shape.area, own), graft(slab.net_source, own)
    change = differentiate(conductance, coordinate) + differentiate(conductance, _VALUE.name) * _SLOPE
    residual = conductance * _CURVE + change * _SLOPE + made

    def equation(position: Array, *state: Array) -> Terms:
        arrays = {name.name: array for name, array in zip((_VALUE, _SLOPE, _CURVE), state, strict=True)}
        terms = _terms(residual, (_VALUE, _SLOPE, _CURVE), values, arrays | {coordinate: position})
        physical = (state[0] > 0) & (terms[1][2] > 0)
        return np.where(physical, terms[0], np.nan), terms[1]

    singular = [side for side in (INNER, OUTER) if slab.is_singular(side)]
    ends = [float(values.of(end)) for end in slab.ends]
    if any(map(is_infinite, slab.ends)):
        near, far = sorted(ends, key=abs)
        there = values.where({coordinate: mp.mpf(near), _VALUE.name: mp.mpf(start)})
        decay = there.real(differentiate(made, _VALUE.name) / conductance)
        if not decay:
            raise NoConvergenceError
        return Piece(Interval(near, np.sign(far) * 6 / float(abs(decay)) ** 0.5, endless=True), equation, 1)
    first, last = ends[::-1] if singular == [OUTER] else ends
    return Piece(Interval(first, last - first, power if singular else 1), equation, len(singular) if power == 1 else 0)


def _constraint(relation: Relation, values: Values) -> Constraint:
    unknowns, meanings = [], {}
    for face in relation.faces:
        value, slope = face.slot("temperature"), face.slot("gradient")
        k = graft(face.slab.k, {face.slab.field.name: value, face.slab.body.coordinate: face.position})
        unknowns += [value, slope]
        meanings[face.slot("flux").name] = -(k * slope)
    residual = graft(relation.sides[0] - relation.sides[1], meanings)

    def equation(state: Sequence[Array]) -> Terms:
        return _terms(
            residual, unknowns, values, {name.name: array for name, array in zip(unknowns, state, strict=True)}
        )

    return Constraint([(face.slab.index, float(values.of(face.position))) for face in relation.faces], equation)

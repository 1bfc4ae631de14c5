"""The hottest and the coldest point: at a face, or where no heat flows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import chain

from derive.algebra.symbols import Role
from derive.errors import DeriveError
from derive.models.model import Reading
from derive.models.steady.equations import inner_k
from derive.models.steady.labels import Labels
from derive.models.steady.profiles import Profile
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import LENGTH
from derive.notation.functions import Real, mp
from derive.notation.tree import ONE, ZERO, At, Name, Node, call, equation, graft
from derive.numeric.breaks import Stretch
from derive.numeric.roots import all_roots, real_or_none
from derive.numeric.values import Computed, Values
from derive.steps.proof import Claim
from derive.steps.step import Prose, Rule, say

_INTERVALS = 32


def stretch_of(slab: Slab, formula: Node, values: Values) -> Stretch:
    """Only what varies with position is looked at, since the temperature may not be known yet."""
    blind = graft(formula, {slab.field.name: Name("no value")})
    return Stretch(blind, slab.body.coordinate, values, *map(values.of, slab.ends))


def grid_over(slab: Slab, values: Values, intervals: int) -> list[Real]:
    """Points strictly inside a layer; toward an infinite end they spread out geometrically."""
    inner, outer = (values.of(end) for end in slab.ends)
    if mp.isfinite(outer - inner):
        stretch = stretch_of(slab, slab.k + slab.net_source, values)
        first, last = (inner + fraction * (outer - inner) for fraction in (mp.mpf(10) ** -7, 1 - mp.mpf(10) ** -7))
        return sorted({first, last, *(x for x in (*stretch.grid(intervals), *stretch.breaks()) if first < x < last)})
    start = next((end for end in (inner, outer) if mp.isfinite(end)), mp.zero)
    reaches = [mp.mpf(10) ** (power / 4) for power in range(-28, 13)]
    return [start + mp.sign(end) * reach for end in (inner, outer) if mp.isinf(end) for reach in reaches]


@dataclass(frozen=True)
class _Turning(Computed):
    """Of the points in a layer where no heat flows, the hottest (or, with the sign −1, the coldest)."""

    slab: Slab
    sign: int
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        slab, coordinate = self.slab, self.slab.body.coordinate
        points = all_roots(
            lambda x: values.where({coordinate: x}).real(slab.gradient), grid_over(slab, values, _INTERVALS)
        )
        if not points:
            raise ArithmeticError("the temperature does not turn")
        return max(points, key=lambda x: self.sign * values.at(slab.field, coordinate, x))


@dataclass(frozen=True)
class _Candidate:
    profile: Profile
    position: Node
    face: Face | None = None


class Extremes:
    def __init__(self, profiles: Sequence[Profile], labels: Labels) -> None:
        self._profiles, self._labels, self._sheet = profiles, labels, profiles[0].slab.sheet
        self._faces = [
            _Candidate(p, p.slab.ends[side], Face(p.slab, side)) for p in profiles for side in (INNER, OUTER)
        ]
        self._turning = cache(self._turning_points)
        self._readings = cache(self._reading)
        self._names = cache(self._name)
        self._temperatures = cache(lambda candidate: candidate.profile.temperature(candidate.position))
        self._end_heats = cache(lambda profile: [profile.heat_rate(end) for end in profile.slab.ends])

    def read(self, function: str, values: Values) -> Reading:
        sign = 1 if function.endswith("max") else -1
        return self._readings(self._winner(sign, values), sign, function.startswith("arg"))

    def _winner(self, sign: int, values: Values) -> _Candidate:
        """Of those that tie, a face wins, and the innermost."""
        inside = (self._turning(profile, sign) for profile in self._profiles if self._may_turn(profile, values))
        best, record = None, mp.zero
        for candidate in chain(self._faces, *inside):
            temperature = self._temperature(candidate, values)
            margin = self._sheet.tolerance**1.5 * abs(record)
            if temperature is not None and (best is None or sign * (temperature - record) > margin):
                best, record = candidate, temperature
        if best is None:
            raise DeriveError("the temperature has no real value in the body")
        return best

    def _temperature(self, candidate: _Candidate, values: Values) -> Real | None:
        if candidate.face:
            return values.real(self._temperatures(candidate))
        slab, x = candidate.profile.slab, values.real(candidate.position)
        inner, outer = (values.of(end) for end in slab.ends)
        is_inside = x is not None and inner < x < outer
        return real_or_none(partial(values.at, slab.field, slab.body.coordinate, x)) if is_inside else None

    def _may_turn(self, profile: Profile, values: Values) -> bool:
        """Under a uniform source the heat rate only rises or only falls, so its ends tell whether it passes zero."""
        slab = profile.slab
        if slab.varies(slab.source) or slab.feels_temperature(slab.net_source) or slab.side_loss != ZERO:
            return True
        return slab.source != ZERO and mp.fprod(values.real(heat) or 0 for heat in self._end_heats(profile)) < 0

    def _turning_points(self, profile: Profile, sign: int) -> list[_Candidate]:
        slab, points = profile.slab, profile.stationary_points()
        if points is None:
            name = Name(f"turning {slab.field.name} {sign} {len(self._sheet.meanings)}")
            inputs = self._sheet.values.needs(At(slab.field, slab.body.coordinate, slab.layer.inner + slab.layer.outer))
            self._sheet.mean(name, _Turning(slab, sign, tuple(inputs)))
            points = [name]
        return [_Candidate(profile, point) for point in points]

    def _name(self, candidate: _Candidate, sign: int) -> Name:
        word, slab = "max" if sign > 0 else "min", candidate.profile.slab
        adopted = self._labels.adopted(call(f"arg{word}", Name("T"))) if len(self._profiles) == 1 else None
        name = adopted or self._sheet.name(
            f"{slab.body.coordinate}_{word}", f"{slab.body.coordinate}_m", dimension=LENGTH
        )
        self._sheet.symbols.roles[name.name] = Role.COORDINATE
        self._sheet.mean(name, candidate.position)
        return name

    def _reading(self, candidate: _Candidate, sign: int, wants_position: bool) -> Reading:
        slab, word = candidate.profile.slab, "hottest" if sign > 0 else "coldest"
        position = candidate.position if candidate.face else self._names(candidate, sign)

        def words() -> Prose:
            if candidate.face:
                if wants_position:
                    return say("The {} point is at {}.", word, candidate.face.words)
                return say("No point inside is {} than {}.", word.replace("est", "er"), candidate.face.words)
            assert isinstance(position, Name)
            if position.name not in self._sheet.sources:
                self._locate(candidate, position, word)
            if wants_position:
                return say("The position of the {} point:", word)
            return say(
                "The {} temperature, from {} at {}.",
                word.replace("hottest", "highest").replace("coldest", "lowest"),
                candidate.profile.step,
                position,
            )

        proviso = "" if candidate.face else f"the {word} point lies inside {slab.words}, not at a face"
        if wants_position:
            return Reading(position, None, words, True, proviso)
        symbol = At(slab.field, slab.body.coordinate, position)
        return Reading(candidate.profile.temperature(position), symbol, words, True, proviso)

    def _locate(self, candidate: _Candidate, name: Name, word: str) -> None:
        sheet, profile, slab = self._sheet, candidate.profile, candidate.profile.slab
        prose = say("The {} point lies inside {}, where the slope of {} is zero.", word, slab.words, profile.step)
        slope = profile.flux(name)  # where k varies, it is simpler to say that the flux is zero
        if isinstance(slope, At):
            slope = At(slab.gradient, slab.body.coordinate, name)
        elif inner_k(slab) == ONE:
            slope = sheet.tidy(sheet.sympy(-slope / slab.k))
        level, elsewhere = equation(slope, ZERO), At(slope, name.name, slab.point(Fraction(1, 10)))
        claims = [Claim(level, pinned=True, tolerance=sheet.tolerance, scale=elsewhere)]
        closed = not (isinstance(candidate.position, Name) and candidate.position.name.startswith("turning "))
        result = [equation(name, candidate.position)] if closed else []
        sheet.sources[name.name] = sheet.add(
            Rule.SOLVE, prose, level, *result, claims=claims + [Claim(r) for r in result]
        )
        if not closed:
            sheet.implicit[name.name] = level

"""The questions of `[find]`, put to a solved steady body."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import sympy

from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded, quotient
from derive.errors import DeriveError
from derive.models.model import Reading
from derive.models.steady.extremes import Extremes
from derive.models.steady.labels import Labels, faces_named, jumps
from derive.models.steady.profiles import Profile
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER
from derive.notation.dimension import LENGTH
from derive.notation.functions import Real, mp
from derive.notation.printing import to_plain, to_text
from derive.notation.tree import ZERO, At, Call, Integral, Node, equation, names_in, size, total
from derive.numeric.values import Values
from derive.problem.values import is_infinite
from derive.steps.step import Prose, listed, say

_SAME_POSITION = 1e-14


class Readings:
    def __init__(self, profiles: Sequence[Profile], labels: Labels) -> None:
        self._profiles = profiles
        self._slabs = [profile.slab for profile in profiles]
        self._sheet, self._body, self._shape = self._slabs[0].sheet, self._slabs[0].body, self._slabs[0].shape
        self.extremes = Extremes(profiles, labels)
        self.at = cache(self._at)
        self.generated = cache(self._generated)
        self.mean = cache(self._mean)

    def at_position(self, query: Call, values: Values) -> Reading:
        (position,) = query.arguments
        faces = faces_named(position, self._slabs)
        local = not faces and len(self._slabs) > 1
        if not faces:
            if position == self._shape.coordinate and local:
                raise DeriveError(
                    f"{to_plain(query)} differs from layer to layer", "The sheet gives each layer's profile."
                )
            here = values.of(position)
            every = [Face(slab, side) for slab in self._slabs for side in (INNER, OUTER)]
            faces = [face for face in every if _coincide(here, values.of(face.position))]
            if not faces or not values.needs(position).isdisjoint(self._sheet.unknowns):
                return self.at(query.function, self._holding(position, values), position, local)
        if len(faces) > 1:
            if jumps(faces[0], query.function):
                sides = " or ".join(
                    f"{query.function}({f.slab.layer.name}.{('inner', 'outer')[f.side]})" for f in faces
                )
                what = "temperature" if query.function == "T" else "flux"
                raise DeriveError(f"{to_plain(query)} is ambiguous, because the {what} jumps there", f"Write {sides}.")
            both = [self.at(query.function, self._profiles[face.slab.index], face.position, False) for face in faces]
            return min(both, key=lambda reading: size(reading.formula))
        return self.at(query.function, self._profiles[faces[0].slab.index], faces[0].position, False)

    def _holding(self, position: Node, values: Values) -> Profile:
        here = values.of(position)
        for profile in self._profiles:
            inner, outer = (mp.re(values.of(end)) for end in profile.slab.ends)
            if not mp.im(here) and (inner <= mp.re(here) <= outer or _coincide(here, inner) or _coincide(here, outer)):
                return profile
        ends = (self._body.positions[0], self._body.positions[-1])
        start, end = (self._length(node, values) for node in ends)
        raise DeriveError(
            f"{self._length(position, values)} is outside the body, which runs from {start} to {end}",
            f"{self._body.coordinate} is measured from "
            + ("the centre." if self._body.coordinate == "r" else "where x = 0, not from the face of a layer."),
        )

    def _length(self, node: Node, values: Values) -> str:
        value = values.real(node)
        if not value or not names_in(node) or not values.needs(node).isdisjoint(self._sheet.symbolic):
            return to_text(node)
        return to_text(equation(node, self._sheet.display.shown(value, LENGTH)))

    def _at(self, function: str, profile: Profile, position: Node, local: bool) -> Reading:
        slab, coordinate = profile.slab, self._shape.coordinate
        face = next((Face(slab, side) for side in (INNER, OUTER) if slab.ends[side] == position), None)
        where: Prose = say("at {}", equation(coordinate, position))
        if face and face.words != "the interface":
            where = say("at {}", face.words)
        elif position == coordinate:
            where = say("anywhere")
        elif not face and slab.label:
            where += say(", in {}", slab.words)
        notation: Node
        if function == "T":
            formula, notation, what = profile.temperature(position), slab.field, say("The temperature {}", where)
        elif function == "flux":
            formula, notation, what = profile.flux(position), slab.flux, say("The heat flux {}", where)
        else:
            formula, notation = profile.heat_rate(position), slab.heat_rate
            what = say("The heat rate {}", where)
        if size(formula) == 1:
            return Reading(
                formula,
                At(notation, coordinate.name, position) if function == "T" else None,
                lambda: (*what, "."),
                local,
            )
        prose = what + say(", from {}." if function == "T" else ", by Fourier's law and {}.", profile.step)
        return Reading(formula, At(notation, coordinate.name, position), lambda: prose, local)

    def _generated(self) -> Reading:
        heated = [profile for profile in self._profiles if profile.slab.source != ZERO]
        integrals, closed = self.integrated([(profile, profile.slab.source * self._shape.area) for profile in heated])
        formula = integrals if closed is None else self._sheet.tidy(closed)
        words = say("The heat generated is the source, summed over the volume.")
        if not self._shape.is_fin and any(profile.slab.feels_temperature(profile.slab.source) for profile in heated):
            net = total(p.heat_rate(p.slab.layer.outer) - p.heat_rate(p.slab.layer.inner) for p in heated)
            formula, words = net, words + say(" By an energy balance, that is what is conducted out.")
        return Reading(formula, integrals, lambda: words)

    def _mean(self) -> Reading:
        if any(map(is_infinite, self._body.positions)):
            raise DeriveError("a body with no end has no mean temperature", "Ask for T at a position instead.")
        weight = self._shape.weight
        top, above = self.integrated([(profile, profile.slab.field * weight) for profile in self._profiles])
        bottom, below = self.integrated([(profile, weight) for profile in self._profiles])
        formula = top / bottom
        if above is not None and below is not None:
            # Measured from a face's temperature, so that this comes first and the rest is a rise above it.
            points = [s for s in above.free_symbols if self._sheet.symbols.role(s) is Role.TEMPERATURE]
            reference = min(points, key=self._sheet.symbols.order, default=sympy.S.Zero)
            formula = self._sheet.tidy(reference + quotient(expanded(above - reference * below), below))
        cited = listed([profile.step for profile in self._profiles])
        return Reading(formula, top / bottom, lambda: say("The mean temperature, by volume, from {}.", cited))

    def integrated(self, integrands: Sequence[tuple[Profile, Node]]) -> tuple[Node, Expr | None]:
        """A sum of integrals over layers, and its closed form if it has one."""
        tree = total(Integral(of, self._body.coordinate, *profile.slab.ends) for profile, of in integrands)
        parts = [profile.integral(of) for profile, of in integrands]
        return tree, None if any(part is None for part in parts) else sympy.Add(*parts)


def _coincide(first: Real, second: Real) -> bool:
    return bool(first == second or (mp.isfinite(second) and abs(first - second) <= _SAME_POSITION * abs(second)))

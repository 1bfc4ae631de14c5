"""Figures of merit of a steady body: its resistance, its critical radius, a fin's efficiency and effectiveness."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from derive.algebra.isolate import isolate
from derive.algebra.terms import quotient
from derive.errors import DeriveError
from derive.models.model import Reading
from derive.models.steady.labels import Labels
from derive.models.steady.profiles import Profile
from derive.models.steady.readings import Readings
from derive.models.steady.relations import Face, base_of
from derive.models.steady.resistances import (
    Resistances,
    film_coefficient,
    in_series,
    layer_resistance,
    of_contact,
    of_layer,
)
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import LENGTH
from derive.notation.tree import ZERO, At, Call, Derivative, Name, Node, call, equation, size, total
from derive.numeric.values import Values
from derive.problem.conditions import Convection, Exchange, losses
from derive.problem.values import is_infinite
from derive.steps.proof import Claim
from derive.steps.step import Prose, Rule, say


class Measures:
    def __init__(
        self, profiles: Sequence[Profile], readings: Readings, resistances: Resistances, labels: Labels
    ) -> None:
        self._profiles, self._readings, self._resistances, self._labels = profiles, readings, resistances, labels
        self._slabs = [profile.slab for profile in profiles]
        self._sheet, self._body, self._shape = self._slabs[0].sheet, self._slabs[0].body, self._slabs[0].shape
        self._critical: Node | None = None
        self.read = cache(self._read)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> None:
        """What the critical radius, if it was asked for, means for this body."""
        outer = self._slabs[-1].layer.outer
        if self._critical and known(self._critical) and known(outer):
            shown = equation(outer, self._sheet.display.shown(values.of(outer), LENGTH))
            verdict = "is not below the critical radius, so a thicker layer raises the resistance: it insulates better."
            if values.of(outer) < values.of(self._critical) * (1 - 1e-9):
                verdict = (
                    "is below the critical radius, so a slightly thicker layer lowers the resistance: it cools better."
                )
            self._sheet.remark(say("The outer radius, {}, {}", shown, verdict))

    def _read(self, query: Call) -> Reading:
        match query:
            case Call("resistance", (Name(name),)):
                return self._of_layer(next(slab for slab in self._slabs if slab.layer.name == name))
            case Call("resistance"):
                return self._of_fin() if self._shape.is_fin else self._of_body()
            case Call("critical_radius"):
                return self._critical_radius()
        return self._against_ideal(query.function)

    def _at(self, function: str, face: Face) -> Node:
        return self._readings.at(function, self._profiles[face.slab.index], face.position, False).formula

    def _ratio(self, top: Node, bottom: Node) -> Node:
        sheet = self._sheet
        return min(sheet.shortened(quotient(sheet.sympy(top), sheet.sympy(bottom))), top / bottom, key=size)

    def _drop_over_heat(self, slab: Slab) -> Node:
        inner, outer = Face(slab, INNER), Face(slab, OUTER)
        return self._ratio(self._at("T", inner) - self._at("T", outer), self._at("heat_rate", inner))

    def _require_resistance(self, slab: Slab) -> None:
        if slab.is_singular(INNER) or (slab.is_singular(OUTER) and layer_resistance(slab, *slab.ends) is None):
            cause = f"{slab.words} has no finite resistance, because it reaches a point of no area or has no end"
        elif slab.feels_temperature(slab.net_source) or (slab.net_source != ZERO and slab.feels_temperature(slab.k)):
            cause = f"{slab.words} is no resistance, because the heat rate changes across it"
        else:
            return
        raise DeriveError(cause, "Ask for resistance(LAYER) of a layer that only conducts.")

    def _of_layer(self, slab: Slab) -> Reading:
        if self._shape.is_fin and len(self._slabs) == 1:
            return self._of_fin()
        self._require_resistance(slab)
        if slab.feels_temperature(slab.k):
            words = say("The resistance of {} is the drop in temperature across it, over the heat rate.", slab.words)
            return Reading(self._drop_over_heat(slab), None, lambda: words)
        resistor = of_layer(slab)
        if name := self._resistances.names.get(resistor.key):
            return Reading(name, None, lambda: say("The resistance of {}.", slab.words))
        words = say("The resistance of {}.", slab.words)
        if slab.net_source != ZERO:
            words += say(" It generates heat, so the drop across it is not just this times a heat rate.")
        return Reading(resistor.formula, resistor.definition, lambda: words)

    def _of_body(self) -> Reading:
        slabs, ends = list(self._slabs), [Face(self._slabs[0], INNER), Face(self._slabs[-1], OUTER)]
        words = say("The total resistance.")
        if slabs[0].is_singular(INNER) and len(slabs) > 1:
            words = say("The total resistance outside {}. A solid core is no resistance.", slabs.pop(0).words)
        for slab in slabs:
            self._require_resistance(slab)
        radiating = [face for face in ends if not is_infinite(face.position) and film_coefficient(face) is None]
        if radiating or any(slab.feels_temperature(slab.k) for slab in slabs):
            return self._overall(slabs, ends)
        chain = in_series(slabs, ends)
        if contact := len(slabs) < len(self._slabs) and of_contact(Face(slabs[0], INNER)):
            chain.insert(0, contact)
        if len(chain) == 1:
            return self._of_layer(slabs[0])
        whole = self._resistances.total(chain, self._labels.adopted(call("resistance")))

        def written() -> Prose:
            self._resistances.write(chain, say("The heat meets these resistances."))
            return words

        return Reading(whole, None, written)

    def _overall(self, slabs: Sequence[Slab], ends: Sequence[Face]) -> Reading:
        """Where a resistance depends on temperature, it is the whole drop over the heat rate that it drives."""
        inside = [each for slab in slabs[1:] for each in self._body.surfaces[slab.index] if isinstance(each, Exchange)]
        far = []
        for face in (Face(slabs[0], INNER), ends[1]):
            ways = [each for each in self._body.surfaces[face.surface] if isinstance(each, Exchange)]
            beyond = {
                each.values[key] for each in ways for key, slot in each.slots.items() if slot.range == "temperature"
            }
            mixed = beyond and any(not any(s.range == "temperature" for s in each.slots.values()) for each in ways)
            if mixed or len({self._sheet.values.of(node) for node in beyond}) > 1:
                inside += ways
            far.append(min(beyond, key=repr) if beyond else self._at("T", face))
        if inside or any(slab.net_source != ZERO for slab in slabs):
            cause = (
                "no one resistance describes this body: it depends on temperature, and heat enters in several places"
            )
            raise DeriveError(cause, "Ask for a drop in temperature over a heat rate.")
        words = say("The resistance depends on temperature. It is the whole drop over the heat rate.")
        return Reading(self._ratio(far[0] - far[1], self._at("heat_rate", ends[1])), None, lambda: words)

    def _critical_radius(self) -> Reading:
        sheet, slab, r = self._sheet, self._slabs[-1], self._shape.coordinate
        h = None if is_infinite(slab.layer.outer) else film_coefficient(Face(slab, OUTER))
        if self._body.geometry not in ("cylinder", "sphere"):
            raise DeriveError("only a cylinder or a sphere has a critical radius", "A plane wall's area does not grow.")
        if not h or slab.varies(slab.k) or slab.feels_temperature(slab.k):
            cause = (
                "a critical radius needs a constant k in the outer layer, and convection without radiation outside it"
            )
            raise DeriveError(
                cause, "Use derive sweep, or [solve_for], to see how the heat rate varies with the radius."
            )
        film = 1 / (h * sheet.sympy(self._shape.area))
        slope = 1 / sheet.sympy(slab.k * self._shape.area) + film.diff(sheet.sympy(r))
        found = isolate(slope, sheet.sympy(r))
        assert found is not None
        radius = self._critical = sheet.tidy(found.roots[0])

        @cache
        def derived() -> Prose:
            name = sheet.name("R_out", dimension=self._resistances.dimension)
            hollow = slab.layer.inner != ZERO
            start = slab.layer.inner if hollow else slab.layer.outer
            whole = slab.tidy(layer_resistance(slab, start, r)) + sheet.tidy(film)
            sheet.mean(name, whole)
            prose = say(
                "Let {} reach out to any radius {}. Its own resistance grows with {}, while the film's falls:",
                slab.words if hollow else "a coat of the same material",
                r,
                r,
            )
            step = sheet.add(Rule.DEFINE, prose, equation(name, whole), worlds=slab.worlds)
            change = equation(Derivative(name, r.name), sheet.tidy(slope))
            step = sheet.add(Rule.DIFFERENTIATE, say("Differentiate {}.", step), change, worlds=slab.worlds)
            sheet.claims.append(Claim(equation(At(change.sides[0], r.name, radius), ZERO)))
            return say(
                "{} passes from negative to positive at the critical radius, where the resistance is least.", step
            )

        return Reading(radius, None, derived)

    def _fin_terms(self) -> tuple[Face, Node, Node]:
        """The base, the heat that enters through it, and the flux that a surface at its temperature would lose."""
        base = base_of(self._slabs)
        heat = self._at("heat_rate", base)
        lost = losses(self._body.side, self._at("T", base), base.slab.side_area)
        if lost == ZERO:
            raise DeriveError("a fin whose side loses no heat has no efficiency, effectiveness or fin resistance")
        return base, heat if base.side == INNER else -heat, lost

    def _of_fin(self) -> Reading:
        base, heat, _ = self._fin_terms()
        fluids = {each.values["T_inf"] for each in self._body.side if isinstance(each, Convection)}
        if len(fluids) != 1:
            raise DeriveError("a fin's resistance needs one fluid at its side", "Ask for a drop over a heat rate.")
        excess = self._at("T", base) - fluids.pop()
        words = say("The fin's resistance is the excess temperature of its base over the heat that it carries.")
        return Reading(self._ratio(excess, heat), excess / self._heat_symbol(base), lambda: words)

    def _heat_symbol(self, base: Face) -> Node:
        heat = base.slab.heat_rate
        return At(heat if base.side == INNER else -heat, self._body.coordinate, base.position)

    def _against_ideal(self, function: str) -> Reading:
        sheet, (base, heat, lost) = self._sheet, self._fin_terms()
        if function == "effectiveness":
            ideal = lost * base.area
            words = say("The effectiveness compares the fin's heat rate with that of the bare base.")
        elif any(map(is_infinite, self._body.positions)):
            return Reading(ZERO, None, lambda: say("An endless fin has an endless surface, so its efficiency is zero."))
        else:
            whole, closed = self._readings.integrated([(profile, self._shape.perimeter) for profile in self._profiles])
            tip = Face(self._slabs[-1], OUTER) if base.side == INNER else Face(self._slabs[0], INNER)
            at_tip = (
                ZERO
                if tip.slab.is_singular(tip.side)
                else losses(self._body.surfaces[tip.surface], self._at("T", base), tip.area)
            )
            ideal = total([lost * (whole if closed is None else sheet.tidy(closed)), at_tip * tip.area])
            words = say(
                "The efficiency compares the fin's heat rate with what it would be if the whole surface{} were at the "
                "temperature of the base.",
                ", tip included," * (at_tip != ZERO),
            )
        return Reading(self._ratio(heat, ideal), self._heat_symbol(base) / ideal, lambda: words)

"""A steady body: its derivation from start to finish, and the model that answers questions about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from derive.algebra.terms import expanded
from derive.models.model import Field, Model, Reading
from derive.models.steady.checks import check_energy, check_properties, check_temperatures, cite_all
from derive.models.steady.constants import ConstantFinder
from derive.models.steady.equations import state_assumptions, state_equations
from derive.models.steady.excess import solve_for_excess
from derive.models.steady.faces import Faces, ordered
from derive.models.steady.general import General
from derive.models.steady.integration import integrate_twice
from derive.models.steady.labels import Labels
from derive.models.steady.measures import Measures
from derive.models.steady.posedness import check_posed
from derive.models.steady.profiles import ClosedProfile, Profile
from derive.models.steady.readings import Readings
from derive.models.steady.relations import relations_of, state_conditions
from derive.models.steady.report import default_questions
from derive.models.steady.resistances import Resistances
from derive.models.steady.shape import SHAPES
from derive.models.steady.slab import Slab
from derive.models.steady.stability import check_stable
from derive.notation.dimension import LENGTH
from derive.notation.tree import Call, Node, equation
from derive.numeric.values import Values
from derive.problem.model import Body, Notice, Question
from derive.steps.derivation import Derivation
from derive.steps.step import Rule, listed, say


class SteadyModel(Model):
    def __init__(self, sheet: Derivation, body: Body, method: str | None, questions: Sequence[Question] | None) -> None:
        """`questions` may lend their names to what the derivation names. With None, the default report does."""
        self._sheet = sheet
        self._slabs: list[Slab] = []
        shape = SHAPES[body.geometry](body)
        self._slabs += (Slab(sheet, body, shape, index, self._slabs) for index in range(len(body.layers)))
        if sheet.symbolic.isdisjoint(
            sheet.values.needs(sum((s.k + s.net_source + s.layer.outer for s in self._slabs), body.positions[0]))
        ):
            check_properties(self._slabs, sheet.values)
        self._relations = relations_of(self._slabs)
        check_posed(self._slabs, self._relations)
        self._labels = Labels(self._slabs, self.report("") if questions is None else questions)
        self._resistances = Resistances(self._slabs[0])
        state_assumptions(self._slabs)
        profiles = self._by_integration()
        self.profiles = {profile.slab.layer.name: profile.formula for profile in profiles}
        self.fields = {slab.layer.name: Field(slab.field, slab.flux) for slab in self._slabs}
        self._readings = Readings(profiles, self._labels)
        self._measures = Measures(profiles, self._readings, self._resistances, self._labels)

    def report(self, suffix: str) -> Sequence[Question]:
        if not hasattr(self, "_reports"):
            self._reports: dict[str, Sequence[Question]] = {}
        if suffix not in self._reports:
            self._reports[suffix] = default_questions(self._slabs, suffix)
        return self._reports[suffix]

    def read(self, query: Call, values: Values) -> Reading:
        match query.function:
            case "T" | "flux" | "heat_rate":
                return self._readings.at_position(query, values)
            case "max" | "min" | "argmax" | "argmin":
                return self._readings.extremes.read(query.function, values)
            case "mean":
                return self._readings.mean()
            case "generated":
                return self._readings.generated()
        return self._measures.read(query)

    def inspect(self, values: Values) -> None:
        check_properties(self._slabs, values)
        check_stable(self._slabs, values)
        check_temperatures(self._slabs, values)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        critical, slab = self._measures.critical, self._slabs[-1]
        if critical and known(critical) and known(slab.layer.outer):
            outer, radius = values.of(slab.layer.outer), values.of(critical)
            shown = equation(slab.layer.outer, self._sheet.display.shown(outer, LENGTH))
            verdict = "is not below the critical radius, so a thicker layer raises the resistance: it insulates better."
            if outer < radius * (1 - 1e-9):
                verdict = (
                    "is below the critical radius, so a slightly thicker layer lowers the resistance: it cools better."
                )
            self._sheet.remark(say("The outer radius, {}, {}", shown, verdict))
        return ()

    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        sheet = self._sheet
        sheet.remark(say("equation{} {}", "s" * (len(self._equations) > 1), cite_all(self._equations)), Rule.CHECK)
        sheet.remark(say("conditions {}", cite_all([relation.step for relation in self._relations])), Rule.CHECK)
        check_energy(self._slabs, values, known)

    def _by_integration(self) -> list[Profile]:
        sheet = self._sheet
        self._equations = state_equations(self._slabs)
        state_conditions(self._relations)
        sheet.section = "General solution"
        generals: dict[Slab, General] = {}
        for slab, step in zip(self._slabs, self._equations, strict=True):
            if slab.feels_temperature(slab.net_source):
                generals[slab] = solve_for_excess(slab, step)
            else:
                generals[slab] = integrate_twice(slab, step, any(each.conducts_only for each in generals.values()))
        finder = ConstantFinder(generals, self._relations, self._labels, self._resistances)
        finder.find()
        sheet.section = "Temperature distribution"
        return [self._profile(general, finder.faces) for general in generals.values()]

    def _profile(self, general: General, faces: Faces) -> Profile:
        potential, flux = (expanded(each.xreplace(faces.found)) for each in (general.potential, general.flux))
        profile = ClosedProfile(
            general.slab, general.axis, potential, flux, faces.temperatures, faces.heat_rates, general.kirchhoff
        )
        cited = ordered(faces.cited_constants(general.potential))
        profile.write(say("Put {} into {}.", listed(cited), general.step) if cited else say("With these constants,"))
        return profile

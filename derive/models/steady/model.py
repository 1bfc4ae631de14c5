"""A steady body: its derivation from start to finish, and the model that answers questions about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from derive.algebra.terms import expanded
from derive.models.abbreviate import abbreviated
from derive.models.model import Circuit, Field, Model, Reading
from derive.models.steady.chain import chain_beside_equations
from derive.models.steady.checks import check_energy, check_properties, check_temperatures
from derive.models.steady.circuit import CircuitSolution, why_no_circuit
from derive.models.steady.constants import ConstantFinder
from derive.models.steady.equations import state_assumptions, state_equations
from derive.models.steady.excess import has_excess, solve_for_excess
from derive.models.steady.faces import Faces
from derive.models.steady.general import General, NoClosedFormError
from derive.models.steady.integration import integrate_twice
from derive.models.steady.labels import Labels
from derive.models.steady.measures import Measures
from derive.models.steady.posedness import check_posed, doubts_about
from derive.models.steady.profiles import ClosedProfile, Profile
from derive.models.steady.readings import Readings
from derive.models.steady.relations import relations_of, state_conditions
from derive.models.steady.report import default_questions
from derive.models.steady.resistances import Resistances
from derive.models.steady.shape import SHAPES
from derive.models.steady.slab import Slab, slabs_of
from derive.models.steady.stability import check_stable
from derive.models.wording import cite_all, in_order
from derive.notation.tree import Call, Node, total
from derive.numeric.values import Values
from derive.problem.model import Body, Notice, Question
from derive.problem.values import is_infinite
from derive.steps.derivation import Derivation
from derive.steps.proof import ON_A_GRID
from derive.steps.step import Rule, Step, listed, say

if TYPE_CHECKING:
    from derive.models.steady.grid import GridSolution


class SteadyModel(Model):
    def __init__(self, sheet: Derivation, body: Body, method: str | None, questions: Sequence[Question] | None) -> None:
        """`questions` may lend their names to what the derivation names. With None, the default report does."""
        self._sheet, shape = sheet, SHAPES[body.geometry](body)
        self._slabs = slabs_of(sheet, body)
        self._reports: dict[str, Sequence[Question]] = {}
        shaping = total([*body.positions, *(slab.k + slab.net_source for slab in self._slabs)])
        if sheet.symbolic.isdisjoint(sheet.values.needs(shaping)):
            check_properties(self._slabs, sheet.values)  # before a negative k finds its way into a logarithm
        check_posed(self._slabs, relations_of(self._slabs))
        state_assumptions(self._slabs)
        self._slabs = slabs_of(sheet, abbreviated(sheet, body, shape.heat_rate))
        self._relations = relations_of(self._slabs)
        self._labels = Labels(self._slabs, self.report("") if questions is None else questions)
        self._resistances = Resistances(self._slabs[0])
        self._equations: list[Step] = []
        self._by_circuit: CircuitSolution | None = None
        self._by_grid: GridSolution | None = None
        self._notices = doubts_about(self._slabs)
        profiles = self._derive(method)
        self.profiles = {profile.slab.layer.name: profile.formula for profile in profiles}
        self.fields = {slab.layer.name: Field(slab.field, slab.flux) for slab in self._slabs}
        self._readings = Readings(profiles, self._labels)
        self._measures = Measures(profiles, self._readings, self._resistances, self._labels)

    def report(self, suffix: str) -> Sequence[Question]:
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

    def circuit(self) -> Circuit | None:
        return self._by_circuit.circuit() if self._by_circuit else chain_beside_equations(self._slabs)

    def inspect(self, values: Values) -> None:
        check_properties(self._slabs, values)
        if self._by_grid:
            self._by_grid.require_solution(values)
        check_stable(self._slabs, values)
        check_temperatures(self._slabs, values)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        if self._by_circuit:
            self._by_circuit.comment(values, known)
        self._measures.comment(values, known)
        return self._notices

    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        sheet = self._sheet
        if self._by_circuit:
            sheet.remark(say("heat equation in each layer"), Rule.CHECK)
            sheet.remark(say("every condition"), Rule.CHECK)
        else:
            equations = say("equation{} {}", "s" * (len(self._equations) > 1), cite_all(self._equations))
            sheet.remark(equations + (self._by_grid.residual(values) if self._by_grid else ()), Rule.CHECK)
            sheet.remark(say("conditions {}", cite_all([relation.step for relation in self._relations])), Rule.CHECK)
        is_endless = any(map(is_infinite, self._slabs[0].body.positions))
        if not (self._by_grid and is_endless):  # the error of a grid would sum to no end
            check_energy(self._slabs, values, known)

    def _derive(self, method: str | None) -> list[Profile]:
        sheet = self._sheet
        if method == "circuit":
            if obstacle := why_no_circuit(self._slabs, self._relations):
                self._notices.append(
                    Notice("method", f"No circuit was used, because {obstacle}. The equation was solved instead.")
                )
            else:
                self._by_circuit = CircuitSolution(self._slabs, self._relations, self._labels, self._resistances)
                self.highlights = self._by_circuit.highlights
                return self._by_circuit.profiles
        written, claimed = len(sheet.steps), len(sheet.claims)
        try:
            return self._by_integration()
        except NoClosedFormError:
            sheet.take_back(written)
            del sheet.claims[claimed:]
        from derive.models.steady.grid import GridSolution

        sheet.tolerance = ON_A_GRID
        self._equations = state_equations(self._slabs)
        state_conditions(self._relations)
        self._by_grid = GridSolution(self._slabs, self._relations, self._equations)
        return self._by_grid.profiles

    def _by_integration(self) -> list[Profile]:
        sheet = self._sheet
        self._equations = state_equations(self._slabs)
        state_conditions(self._relations)
        sheet.section = "General solution"
        generals: dict[Slab, General] = {}
        for slab, step in zip(self._slabs, self._equations, strict=True):
            if has_excess(slab):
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
        cited = in_order(faces.cited_constants(general.potential))
        profile.write(say("Put {} into {}.", listed(cited), general.step) if cited else say("With these constants,"))
        return profile

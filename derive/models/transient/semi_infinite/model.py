"""A semi-infinite body: its derivation from start to finish, and the model that answers questions about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from derive.errors import DeriveError
from derive.models.abbreviate import abbreviated
from derive.models.model import Field, Model, Reading
from derive.models.steady.shape import Shape
from derive.models.transient.asking import TIME, Names, put, temperature_text
from derive.models.transient.semi_infinite.contact import touching
from derive.models.transient.semi_infinite.periodic import oscillating
from derive.models.transient.semi_infinite.posing import (
    check_far_ends,
    solids_of,
    solve_surface,
    state_assumptions,
    surface_of,
)
from derive.models.transient.semi_infinite.readings import Readings
from derive.models.transient.semi_infinite.solid import Solid, Solution, X
from derive.models.transient.semi_infinite.surfaces import write_penetration
from derive.models.wording import cite_all
from derive.notation import dimension as dimensions
from derive.notation.tree import ZERO, At, Call, Integral, Name, Node, call, equation
from derive.numeric.values import Values
from derive.problem.conditions import Periodic, Temperature
from derive.problem.model import Body, Notice, Question
from derive.steps.derivation import Derivation
from derive.steps.proof import Claim
from derive.steps.step import Rule, say


class SemiInfiniteModel(Model):
    def __init__(self, sheet: Derivation, body: Body, questions: Sequence[Question] | None) -> None:
        self._sheet, self._names, self._shape = sheet, Names(sheet, questions), Shape(body)
        surface = surface_of(body)
        check_far_ends(sheet, body, surface)
        state_assumptions(sheet, body, periodic=any(isinstance(each, Periodic) for each in surface))
        self._body = body = abbreviated(sheet, body, self._shape.heat_rate)
        self._solids, surface = solids_of(sheet, body, self._names), surface_of(body)
        self._wave = next((each for each in surface if isinstance(each, Periodic)), None)
        self._contact: Name | None = None
        if len(self._solids) > 1:
            self._solutions, self._conditions, self._contact = touching(*self._solids)
        elif self._wave:
            solution, self._conditions, depth = oscillating(self._solids[0], self._wave)
            self._solutions, self.highlights = [solution], [depth]
        else:
            solution, posed = solve_surface(self._solids[0], surface, body.sizes.get("area", self._shape.area))
            self._solutions, self._conditions = [solution], [posed.at_surface, posed.at_start, posed.far_away]
            write_penetration(self._solids[0], exact=isinstance(surface[0], Temperature))
        self.profiles = {
            solid.layer.name: put(each.temperature.formula, {name.name: tree for name, tree in each.groups.items()})
            for solid, each in zip(self._solids, self._solutions, strict=True)
        }
        self.fields = {solid.layer.name: Field(solid.field, solid.flux) for solid in self._solids}
        if not self._contact:
            sheet.mean_all({"T()": call("T", X, TIME)})
        self._readings = Readings(
            body, self._solids, self._solutions, self._wave.values["period"] if self._wave else None
        )

    def report(self, suffix: str) -> Sequence[Question]:
        sheet, reported, face = self._sheet, self._names.reported, self._solids[-1].face
        if sheet.unknowns:
            return []
        in_time = TIME.name in sheet.symbolic
        questions = []
        if in_time or self._contact:
            query = call("T", face, TIME) if not self._contact else self._contact
            questions.append(reported("T_surface", suffix, query, dimensions.TEMPERATURE, self._contact))
        if in_time:
            questions.append(reported("q_surface", suffix, call("flux", face, TIME), dimensions.FLUX))
        if in_time and not self._contact:
            energy = self._shape.heat_rate * dimensions.TIME
            questions.append(reported("Q_gained", suffix, call("energy", TIME), energy))
        return questions

    def read(self, query: Call, values: Values) -> Reading:
        return self._readings.read(query, values)

    def span(self, values: Values) -> str:
        ends = [solid.initial for solid in self._solids] + [self._solutions[0].steady] * (len(self._solids) == 1)
        if self._wave:
            mean, amplitude = self._wave.values["mean"], call("abs", self._wave.values["amplitude"])
            ends = [mean - amplitude, mean + amplitude]
        if any(end and not self._sheet.unknowns.isdisjoint(values.needs(end)) for end in ends):
            return ""
        first, last = (temperature_text(self._sheet, end, values) if end else "" for end in ends)
        return f"T stays between {first} and {last}." if last else f"T starts at {first}."

    def inspect(self, values: Values) -> None:
        if self._wave and values.of(self._wave.values["mean"]) < abs(values.of(self._wave.values["amplitude"])):
            fix = "The amplitude is a difference of temperatures: write it in K, Δ°C or Δ°F."
            raise DeriveError("the surface would swing below absolute zero", fix, self._wave.origin)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        if self._wave and self._body.layers[0].initial:
            text = "`initial` is not used: the solution is the lasting oscillation, after the start has been forgotten."
            return [Notice("periodic", text)]
        return []

    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        sheet, equations = self._sheet, [solid.equation for solid in self._solids]
        sheet.remark(say("equation{} {}", "s" * (len(equations) > 1), cite_all(equations)), Rule.CHECK)
        sheet.remark(say("conditions {}", cite_all(self._conditions)), Rule.CHECK)
        claims = map(self._conserves_energy, self._solids, self._solutions)
        sheet.add(Rule.CHECK, say("energy stored = heat that has crossed the surface"), claims=claims)

    def _conserves_energy(self, solid: Solid, solution: Solution) -> Claim:
        """What is stored, by quadrature of the temperature, against the integral of the flux."""
        before = At(solid.field, TIME.name, ZERO) if self._wave else solid.initial
        ends = (solid.face, solid.position(solution.reach))[:: solid.direction]
        stored = solid.material.capacity * Integral(solid.field - before, X.name, *ends)
        world = {TIME.name: solid.worlds[0][TIME.name]}
        return Claim(equation(stored, solution.energy.formula), (world,), pinned=True, tolerance=1e-11)

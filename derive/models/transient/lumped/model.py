"""A lumped body: its derivation from start to finish, and the model that answers questions about it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from derive.errors import DeriveError
from derive.models.model import Field, Model, Reading
from derive.models.transient.asking import TIME, Names, has_number, place_of, put, temperature_text, time_of
from derive.models.transient.lumped.biot import Biot
from derive.models.transient.lumped.history import check_history
from derive.models.transient.lumped.linear import solve_linear
from derive.models.transient.lumped.lump import Lump
from derive.models.transient.lumped.marching import GAUSS, in_floats
from derive.models.transient.lumped.nonlinear import solve_nonlinear
from derive.models.transient.lumped.numerical import Marched, solve_numerically
from derive.notation import dimension as dimensions
from derive.notation.functions import Real, mp
from derive.notation.printing import to_text
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    At,
    Call,
    Name,
    Node,
    Number,
    call,
    equation,
    names_in,
    size,
    total,
)
from derive.numeric.values import Values
from derive.problem.model import Body, Notice, Question
from derive.steps.derivation import Derivation
from derive.steps.proof import Claim
from derive.steps.step import Prose, Rule, Step, say

_SCANNED = 500


class LumpedModel(Model):
    def __init__(self, sheet: Derivation, body: Body, questions: Sequence[Question] | None) -> None:
        self._sheet, self._names = sheet, Names(sheet, questions)
        self._lump = lump = Lump(sheet, body, self._names)
        self._biot = Biot(lump)
        lump.write_balance()
        sheet.section = "Solution"
        self._marched: Marched | None = None
        course = solve_linear(lump) or solve_nonlinear(lump)
        if course is None:
            self._marched = Marched(lump)
            course = solve_numerically(lump, self._marched)
        self._course = course
        sheet.mean(lump.scale, course.scale)
        self.profiles = {layer.name: course.formula for layer in body.layers}
        self.fields = {layer.name: Field(lump.field, None) for layer in body.layers}
        self._stored = self._energy_formula()
        self._energy_step = cache(self._write_energy)
        self._times: list[Node] = []
        """Those that the sheet has answered for."""
        if course.formula and questions is None and not sheet.unknowns:
            self._energy_step()

    def report(self, suffix: str) -> Sequence[Question]:
        course, reported = self._course, self._names.reported
        if self._sheet.unknowns:
            return []
        questions = []
        if self._biot.name:
            questions.append(reported("Bi", suffix, call("biot"), dimensions.DIMENSIONLESS, self._biot.name))
        if course.time_constant:
            questions.append(reported("tau", suffix, call("time_constant"), dimensions.TIME, course.time_constant))
        settles = course.steady or (self._marched and self._marched.autonomous)
        if settles and not self._is_below_zero(course.steady):
            questions.append(reported("T_ss", suffix, call("T", INFINITY), dimensions.TEMPERATURE, course.steady))
            questions.append(reported("Q_max", suffix, call("energy", INFINITY), dimensions.ENERGY / self._lump.basis))
        return questions

    def read(self, query: Call, values: Values) -> Reading:
        if query.function == "biot":
            if self._biot.name is None:
                raise DeriveError("a body with no convection or radiation has no Biot number", "Leave it out.")
            return Reading(self._biot.name, words=lambda: say("The Biot number."))
        if query.function == "time_constant":
            if self._course.time_constant is None:
                cause = "this body has no time constant: its loss is not a constant times a difference of temperatures"
                raise DeriveError(cause, "Ask for the time to reach some temperature, in [solve_for].")
            return Reading(self._course.time_constant, words=lambda: say("The time constant."))
        *place, time = query.arguments
        if query.function == "T" and place and self._lump.body.geometry != "body":
            place_of(self._sheet, self._lump.body, place[0], values)
        temperature = self._temperature(time, values)
        return self._energy(time, temperature) if query.function == "energy" else temperature

    def span(self, values: Values) -> str:
        lump, steady = self._lump, self._course.steady
        start = f"T starts at {temperature_text(self._sheet, lump.initial, values)}"
        if TIME.name in names_in(lump.gain) or not self._sheet.unknowns.isdisjoint(values.needs(lump.initial)):
            return ""
        if steady is None and self._last(values) is not None:
            steady = At(lump.field, TIME.name, INFINITY)
        if steady is None or not self._sheet.unknowns.isdisjoint(values.needs(steady)):
            return f"{start}."
        return f"{start} and only tends to {temperature_text(self._sheet, steady, values)}."

    def inspect(self, values: Values) -> None:
        self._biot.inspect(values)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        return [*self._biot.comment(values, self._last(values)), *self._earlier_crossings(values)]

    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        sheet, lump = self._sheet, self._lump
        if self._marched:
            asked = [float(time) for node in self._times if (time := values.real(node))]
            claim = self._marched.conserves_energy(values, max(asked, default=float(values.of(lump.scale))))
        else:
            sheet.remark(say("equation {}", lump.balance), Rule.CHECK)
            claim = self._conserves_energy()
        self._times.clear()
        sheet.remark(say("initial condition {}", lump.start), Rule.CHECK)
        sheet.add(Rule.CHECK, say("energy stored = net heat gained, by {}", lump.balance), claims=[claim])

    def _earlier_crossings(self, values: Values) -> Iterator[Notice]:
        """A temperature that rises and falls may cross its target between two points of the search for a root."""
        sheet, lump, formula = self._sheet, self._lump, self._course.formula
        if TIME.name not in names_in(lump.gain):
            return
        for time in dict.fromkeys(self._times):
            if not (isinstance(time, Name) and time.name in sheet.unknowns and has_number(sheet, time)):
                continue
            end, history = float(values.of(time)), in_floats(formula, values) if formula else None
            times = [end * n / _SCANNED for n in range(1, _SCANNED + 1)]
            *before, target = (history(t, 0) if history else values.at(lump.field, TIME.name, mp.mpf(t)) for t in times)
            crossed = (t for t, each in zip(times, before, strict=False) if (each - target) * (before[0] - target) < 0)
            if first := next(crossed, None):
                when = to_text(sheet.display.shown(mp.mpf(first), dimensions.TIME))
                yield Notice(
                    "roots", f"T has the same value before {time.name}, near t = {when}; `between` picks that."
                )

    def _conserves_energy(self) -> Claim:
        """Over a stretch of time so short that five points integrate it."""
        lump = self._lump
        start, length = lump.scale / 3, lump.scale / 30
        rule = ((Number(Fraction(place)), Number(Fraction(weight))) for place, weight in GAUSS)
        gained = length * total(weight * At(lump.gain, TIME.name, start + place * length) for place, weight in rule)
        stored = lump.capacity * (At(lump.field, TIME.name, start + length) - At(lump.field, TIME.name, start))
        return Claim(equation(stored, gained), pinned=True, tolerance=1e-9, scale=lump.capacity / 10**6)

    def _last(self, values: Values) -> Real | None:
        """The temperature in the end, if there is one."""
        if self._course.steady:
            return values.real(self._course.steady)
        if self._marched and self._marched.autonomous:
            return values.real(At(self._lump.field, TIME.name, INFINITY))
        return None

    def _temperature(self, time: Node, values: Values) -> Reading:
        sheet, lump, course = self._sheet, self._lump, self._course
        when, symbol = time_of(time, values), At(lump.field, TIME.name, time)
        if mp.isinf(when):
            if self._last(values) is None:
                cause = "the body has no steady temperature: it never settles"
                if self._marched and not self._marched.autonomous:
                    cause = "no steady temperature can be found for a balance in t that is integrated numerically"
                raise DeriveError(cause, "Ask for the temperature at a finite time.")
            return Reading(course.steady or symbol, None, self._words_for_the_end)
        if time == ZERO:
            return Reading(lump.initial, symbol, lambda: say("The temperature at the start."))
        if course.ends and course.steady and when >= values.of(course.ends):
            return Reading(course.steady, symbol, lambda: say("By then the body has come to rest."), local=True)
        formula = put(course.formula, {TIME.name: time}) if course.formula else symbol

        def words() -> Prose:
            self._times.append(time)
            self._require_above_zero(formula, f"by t = {to_text(time)}")
            self._require_sense(time)
            if self._marched and not course.formula and sheet.values.real(formula) is None:
                cause = f"the energy balance cannot be integrated as far as t = {to_text(time)}"
                fix = (
                    "The temperature may run away or reach absolute zero, or there may be too many cycles before then."
                )
                raise DeriveError(cause, fix)
            if course.timed and sheet.section != "Results":  # it is being solved for, through its relation
                return say("From {}.", course.timed)
            how = "" if course.formula else "numerically "
            return say("The temperature at {}, {}from {}.", equation(TIME, time), how, course.step)

        reading = Reading(formula, symbol, words, local=course.ends is not None)
        if elapsed := course.elapsed:
            return replace(reading, relation=lambda temperature: equation(time, elapsed(temperature)))
        return reading

    def _words_for_the_end(self) -> Prose:
        if not self._course.steady:
            return say("The steady temperature, at which the right side of {} is zero.", self._lump.balance)
        self._require_above_zero(self._course.steady, "in the end")
        self._require_sense(INFINITY)
        return say("The temperature in the end.")

    def _require_sense(self, time: Node) -> None:
        sheet = self._sheet
        if sheet.values.needs(At(self._lump.field, TIME.name, time)).isdisjoint(sheet.symbolic):
            check_history(self._lump, sheet.values.of(time), sheet.values)

    def _is_below_zero(self, temperature: Node | None) -> bool:
        return bool(temperature and has_number(self._sheet, temperature) and self._sheet.values.of(temperature) < 0)

    def _require_above_zero(self, temperature: Node, when: str) -> None:
        if self._is_below_zero(temperature):
            fix = "Check the signs and sizes of the sources and fluxes; heat put in is positive."
            raise DeriveError(f"{when} the temperature would have fallen below absolute zero", fix)

    def _energy_formula(self) -> Node | None:
        sheet, lump, course = self._sheet, self._lump, self._course
        if course.formula is None:
            return None
        if course.steady and course.remaining:
            return lump.capacity * (course.steady - lump.initial) * (ONE - course.remaining)
        rise = sheet.sympy(course.formula - lump.initial)
        return min(lump.capacity * sheet.tidy(rise), sheet.tidy(sheet.sympy(lump.capacity) * rise), key=size)

    def _write_energy(self) -> Step:
        sheet, lump = self._sheet, self._lump
        name = sheet.name("Q", "E", "Q_st", dimension=dimensions.ENERGY / lump.basis)
        sheet.mean(name, stored := lump.capacity * (lump.field - lump.initial))
        prose = say("The energy gained since the start is the heat capacity times the rise in temperature:")
        return lump.add(Rule.DEFINE, prose, equation(name, stored, self._stored or stored))

    def _energy(self, time: Node, temperature: Reading) -> Reading:
        lump = self._lump
        formula = lump.capacity * (temperature.formula - lump.initial)
        if (
            self._stored
            and self._course.formula
            and temperature.formula == put(self._course.formula, {TIME.name: time})
        ):
            formula = put(self._stored, {TIME.name: time})

        def words() -> Prose:
            temperature.words()
            when = say("in the end") if time == INFINITY else say("by {}", equation(TIME, time))
            return say("The energy gained {}, from {}.", when, self._energy_step())

        return Reading(formula, None, words, temperature.local)

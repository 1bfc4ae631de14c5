"""The questions of `[find]`, put to a sum of modes."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from derive.algebra.symbols import Role
from derive.algebra.terms import quotient
from derive.errors import DeriveError
from derive.models.model import Reading
from derive.models.transient.asking import TIME, is_zero, place_of, time_of
from derive.models.transient.series.ends import Kind
from derive.models.transient.series.solution import Solution, Summation
from derive.notation import dimension as dimensions
from derive.notation.dimension import TEMPERATURE
from derive.notation.functions import mp
from derive.notation.printing import to_plain
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    At,
    Call,
    Integral,
    Name,
    Node,
    equation,
    integer,
    names_in,
    walk,
)
from derive.numeric.values import Values
from derive.steps.step import Prose, Rule, Step, say

_SAME_POSITION = 1e-14


@dataclass(frozen=True)
class Asked:
    """A question that the sheet has answered from the modes."""

    function: str
    words: Prose
    """What it asks for: the temperature at the centre."""
    xi: Node
    time: Node
    fourier: Node
    formula: Callable[[Summation | None], Node]


class Readings:
    def __init__(self, solution: Solution) -> None:
        self._solution, self._frame, self._sheet = solution, solution.frame, solution.frame.sheet
        self.asked: list[Asked] = []
        self.asked_at_rest = False
        """Whether it has answered for the steady state."""
        self._waiting: dict[Node, Prose] = {}
        self._reading, self._mean_step = cache(self._new_reading), cache(self._write_mean)
        self._fourier, self._xi = cache(self._new_fourier), cache(self._new_xi)
        if (question := self._frame.adopted("fourier", "Fo")) and self._frame.is_centred:
            assert isinstance(question.expression, Call)
            self._adopt(Name(question.name), question.expression.arguments[0])

    def read(self, query: Call, values: Values) -> Reading:
        frame = self._frame
        if query.function == "biot":
            return self._biot()
        if query.function == "time_constant":
            return self._time_constant()
        time = self._time(query.arguments[-1], values)
        if query.function == "fourier":
            scaled = self._fourier(time) if frame.is_centred and self._is_named(time) else None
            formula = scaled or frame.material.alpha * time / self._half**2
            return Reading(formula, None, lambda: say("The Fourier number, on the {}.", self._half_words))
        has_place = query.function in ("T", "flux", "heat_rate")
        return self._reading(query.function, self._place(query.arguments[0], values) if has_place else ZERO, time)

    @property
    def _settles(self) -> bool:
        """Set fluxes and sources may happen to balance."""
        rate = self._solution.lasting.rate
        return rate == ZERO or is_zero(self._sheet, rate)

    @property
    def _half(self) -> Node:
        frame = self._frame
        return frame.length if frame.is_centred else frame.length / 2

    @property
    def _half_words(self) -> str:
        if self._frame.power:
            return "radius"
        if self._frame.is_centred and self._frame.near.words != "the midplane":
            return "thickness, since an insulated face is the middle of a wall twice as thick"
        return "half-thickness"

    def _biot(self) -> Reading:
        frame = self._frame
        films = [end.h for end in frame.ends if end.kind is Kind.FILM]
        if not films:
            held = any(end.kind is Kind.TEMPERATURE for end in frame.ends)
            why = "a set temperature is the limit of an infinite Biot number" if held else "no surface has convection"
            raise DeriveError(f"biot() has no value here: {why}", "Leave it out, or give the surface convection.")
        if films[0] != films[-1] and not frame.is_halved and self._sheet.sign(films[0] - films[-1]):
            wanted = to_plain(films[0] * self._half / frame.layer.k)
            raise DeriveError("biot() is ambiguous, because each face has its own h", f"Write it out, as {wanted}.")
        formula = (
            frame.biots[frame.far]
            if frame.is_centred
            else frame.tidy(self._sheet.sympy(films[-1] * self._half / frame.layer.k))
        )
        meaning = self._sheet.meanings[formula.name] if isinstance(formula, Name) else formula
        assert isinstance(meaning, Node)
        return Reading(meaning, None, lambda: say("The Biot number, on the {}.", self._half_words))

    def _time_constant(self) -> Reading:
        frame, expansion = self._frame, self._solution.expansion
        slowest = expansion.modes.eigenvalue(integer(min(expansion.few or [1])))
        zeta = frame.tidy(self._sheet.sympy(slowest)) if isinstance(slowest, Node) else expansion.zeta(1)

        def words() -> Prose:
            if isinstance(zeta, Name) and zeta.name not in self._sheet.implicit:
                self._solution.state_first()
            return say("The time constant of the slowest mode, from {}.", self._solution.step)

        return Reading(frame.tidy(self._sheet.sympy(frame.length**2 / (frame.material.alpha * zeta**2))), None, words)

    def _is_settled(self, node: Node, values: Values) -> bool:
        """Whether a position or a time has its value for good."""
        return values.needs(node).isdisjoint({*self._sheet.unknowns, *self._sheet.symbolic})

    def _time(self, time: Node, values: Values) -> Node:
        if not self._is_settled(time, values):
            return time
        value = time_of(time, values)
        return ZERO if not value else INFINITY if mp.isinf(value) else time

    def _place(self, position: Node, values: Values) -> Node:
        """An end or the midplane is called by its own name, however it was written."""
        frame = self._frame
        position, _ = place_of(self._sheet, frame.body, position, values)
        slack = _SAME_POSITION * abs(values.of(frame.thickness))
        for landmark in (*frame.body.positions, frame.near.position):
            if self._is_settled(position - landmark, values) and abs(values.of(position - landmark)) <= slack:
                return landmark
        return position

    def _adopt(self, name: Name, time: Node) -> None:
        if not any(isinstance(part, Call) for part in walk(time)) and time != TIME:
            self._sheet.fields[f"Fo at {to_plain(time)}"] = name.name
            self._fourier(time)

    def _is_named(self, time: Node) -> bool:
        return f"Fo at {to_plain(time)}" in self._sheet.fields

    def _scaled(self, stem: Name, of: Node, formula: Node, key: str, role: Role | None) -> Name:
        """Fo₁ for the time t₁, or ξₐ for the position xₐ; otherwise they are numbered."""
        symbols = self._sheet.symbols
        word = "Fo" if self._frame.is_centred and stem == self._frame.fourier else stem.name
        own = re.fullmatch(r"[txr](\d+|_\w+)", of.name) if isinstance(of, Name) else None
        wishes = [word + own[1]] if own else []
        name = self._frame.name(*wishes, symbols.numbered(word), role=role, positive=role is None, key=key)
        self._sheet.mean(name, formula)
        return name

    def _new_fourier(self, time: Node) -> Node:
        frame = self._frame
        if time == TIME:
            return frame.fourier
        formula = frame.material.alpha * time / frame.length**2
        name = self._scaled(frame.fourier, time, formula, f"Fo at {to_plain(time)}", None)
        self._waiting[name] = say("At {},", equation(TIME, time))
        return name

    def _new_xi(self, position: Node) -> Node:
        frame, sheet = self._frame, self._sheet
        if position == frame.coordinate:
            return frame.xi
        span = sheet.sympy(frame.far.position - frame.near.position)
        if (ratio := quotient(sheet.sympy(position - frame.near.position), span)).is_Rational:
            return frame.tidy(ratio)
        name = self._scaled(frame.xi, position, frame.scaled(position), f"xi at {to_plain(position)}", Role.COORDINATE)
        self._waiting[name] = say("At {},", equation(frame.coordinate, position))
        return name

    def _new_reading(self, function: str, position: Node, time: Node) -> Reading:
        frame, solution = self._frame, self._solution
        what = self._what(function, position)
        if time == ZERO:
            formula = self._solution.at_start(function, position)
            return Reading(formula, None, lambda: say("At the start, {} is", what))
        if time == INFINITY and not self._settles and function in ("T", "mean", "energy"):
            cause = "there is no steady state: heat is put in or taken out for ever, and no surface makes up for it"
            raise DeriveError(cause, "Ask at a finite time, or give a surface convection or a set temperature.")
        xi, fourier = self._xi(position), None if time == INFINITY else self._fourier(time)

        def formula_by(summation: Summation | None) -> Node:
            if function == "T":
                return solution.temperature(xi, fourier, summation) if fourier else solution.level(xi, ZERO)
            if function in ("mean", "energy"):
                return (solution.mean if function == "mean" else solution.energy)(fourier, summation)
            return solution.flow(ONE if function == "flux" else frame.shape.area_at(position), xi, fourier, summation)

        formula = formula_by(None)

        def words() -> Prose:
            if fourier is None:
                self.asked_at_rest = self._settles
                self._introduce(formula)
                return say("In the end every mode has died away, and by {} {} is", solution.step, what)
            source = self._mean_step(function == "energy") if function in ("mean", "energy") else solution.step
            self._introduce(formula)
            asked = Asked(function, what, xi, time, fourier, formula_by)
            self.asked += [asked] * (asked not in self.asked and fourier in walk(formula))
            how = "by Fourier's law and" if function in ("flux", "heat_rate") else "from"
            first, *rest = what
            return say(
                "{}{}{}, {} {}.", str(first)[0].upper() + str(first)[1:], tuple(rest), self._when(time), how, source
            )

        return Reading(formula, self._symbol(function, position, time) if fourier else None, words)

    def _introduce(self, formula: Node) -> None:
        """Define the names that a formula is first to use. One that has a number is defined where that is put in."""
        sheet = self._sheet
        for name in map(Name, names_in(formula)):
            if (
                name in self._waiting
                and name.name not in sheet.sources
                and not sheet.values.needs(name).isdisjoint(sheet.symbolic)
            ):
                meaning = sheet.meanings[name.name]
                assert isinstance(meaning, Node)
                self._frame.define(name, meaning, self._waiting.pop(name), worlds=self._frame.worlds[1:])

    def _what(self, function: str, position: Node) -> Prose:
        frame = self._frame
        if function in ("mean", "energy"):
            return say("the mean temperature" if function == "mean" else "the energy gained")
        end = next((end for end in (*frame.ends, frame.near) if end.position == position), None)
        where = say("at {}", end.words if end else equation(frame.coordinate, position))
        if position == frame.coordinate and not end:
            where = say("at {}", position)
        return say(
            {"T": "the temperature {}", "flux": "the heat flux {}", "heat_rate": "the heat rate {}"}[function], where
        )

    def _when(self, time: Node) -> Prose:
        return () if time == TIME else say(" after {}", time)

    def _symbol(self, function: str, position: Node, time: Node) -> Node | None:
        if function == "T":
            return Call("T", (position, time))
        if function in ("mean", "energy"):
            return At(self._mean_name if function == "mean" else self._energy_name, TIME.name, time)
        return None

    @property
    def _mean_name(self) -> Name:
        name = self._frame.name("T_bar", dimension=TEMPERATURE, role=Role.TEMPERATURE)
        if name.name not in self._sheet.meanings:
            self._sheet.mean(name, self._solution.mean(self._frame.fourier))
        return name

    @property
    def _energy_name(self) -> Name:
        frame = self._frame
        name = frame.name("Q", "E", "Q_t", dimension=frame.shape.heat_rate * dimensions.TIME)
        if name.name not in self._sheet.meanings:
            self._sheet.mean(name, self._solution.energy(frame.fourier))
        return name

    def _write_mean(self, energy: bool) -> Step:
        frame, solution = self._frame, self._solution
        late = (frame.moment("0.37", "0.9"),)
        weighted = frame.weight(frame.xi) * frame.temperature
        if not energy:
            mean = integer(frame.power + 1) * Integral(weighted, frame.xi.name, ZERO, ONE)
            prose = say("Average {} over the volume{}.", solution.step, ", term by term" * (not solution.one_term))
            return frame.define(
                self._mean_name, solution.mean(frame.fourier), prose, mean, rule=Rule.INTEGRATE, worlds=late
            )
        prose = say(
            "The energy gained since the start is the heat capacity times the rise in the mean temperature, {}.",
            self._mean_step(False),
        )
        stored = solution.capacity * (self._mean_name - self._solution.at_start("mean", ZERO))
        return frame.define(
            self._energy_name, solution.energy(frame.fourier), prose, stored, rule=Rule.BALANCE, worlds=late
        )

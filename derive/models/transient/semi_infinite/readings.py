"""The questions of `[find]`, put to a solved semi-infinite body."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError
from derive.models.model import Reading
from derive.models.transient.asking import TIME, has_number, place_of, put, time_of
from derive.models.transient.semi_infinite.solid import Result, Solid, Solution, X
from derive.notation.dimension import DIMENSIONLESS
from derive.notation.dimension import TIME as DURATION
from derive.notation.functions import Real, mp
from derive.notation.printing import to_plain
from derive.notation.tree import (
    ONE,
    ZERO,
    At,
    Call,
    Name,
    Node,
    Product,
    call,
    equation,
    names_in,
    product,
    rewrite,
    walk,
)
from derive.numeric.values import Values
from derive.problem.model import Body
from derive.problem.values import is_infinite
from derive.steps.step import Prose, Rule, say

_LARGEST_PLAIN_BETA = 10
_WHAT = {"T": "The temperature", "flux": "The heat flux", "heat_rate": "The heat rate", "energy": "The energy gained"}


class Readings:
    def __init__(self, body: Body, solids: Sequence[Solid], solutions: Sequence[Solution], period: Node | None) -> None:
        self._body, self._solids, self._solutions, self._period = body, solids, solutions, period
        self._sheet = solids[0].sheet
        self._groups: dict[Node, Name] = {}
        """The name of a group at some place and time, by its formula."""
        self._introduced: set[Name] = set()

    def read(self, query: Call, values: Values) -> Reading:
        if query.function not in _WHAT:
            fix = "Ask for T, flux, heat_rate or energy; or give the layer an end."
            raise DeriveError(f"{to_plain(query)} needs a size, which a semi-infinite solid does not have", fix)
        time = query.arguments[-1]
        if query.function == "energy":
            if len(self._solids) > 1:
                prose = say("What one solid loses the other gains, so together they gain nothing.")
                return Reading(ZERO, None, lambda: prose)
            position, index = self._solids[0].face, 0
        else:
            position, index = place_of(self._sheet, self._body, query.arguments[0], values)
        solid, solution = self._solids[index], self._solutions[index]
        at_face = position == solid.face
        temperature = (solution.surface_temperature if at_face else None) or solution.temperature
        result = {"T": temperature, "energy": solution.energy}.get(
            query.function, solution.surface_flux if at_face else solution.flux
        )
        where: Prose = say(" at the {}", "interface" if solid.label else "surface")
        if query.function == "energy" or not at_face:
            where = () if query.function == "energy" else say(" at {}", equation(X, position))
        when = () if time == TIME else say(" {} {}", "when" if where else "by", equation(TIME, time))
        limit = self._limit(query, solid, solution, position, values)
        formula = self._formula(result, solution, position, time, values) if limit is None else limit
        if query.function in ("heat_rate", "energy"):
            formula = self._body.sizes.get("area", ONE) * formula

        def words() -> Prose:
            coldest = At(At(solid.field, X.name, solid.face), TIME.name, time)  # if heat is drawn out
            if has_number(self._sheet, coldest) and self._sheet.values.of(coldest) < 0:
                cause = f"for {to_plain(query)}, the surface would have fallen below absolute zero"
                raise DeriveError(
                    cause, "Check the sign and the size of the flux; heat put into the solid is positive."
                )
            self._introduce(formula)
            return say("{}{}{}, from {}.", _WHAT[query.function], where, when, result.step)

        varies = bool(names_in(position)) and not at_face and len(self._solids) > 1
        symbol = call("T", position, time) if query.function == solid.field.name and limit is None else None
        return Reading(formula, symbol, words, varies or (limit is not None and bool(names_in(time))))

    def _limit(self, query: Call, solid: Solid, solution: Solution, position: Node, values: Values) -> Node | None:
        """The answer at the start, in the end or far away, where the formula has only a limit."""
        time, is_temperature = query.arguments[-1], query.function == "T"
        when = self._in_cycle(time, self._period, values) if self._period else time_of(time, values)
        if is_infinite(position):
            return (solution.mean or solid.initial) if is_temperature else ZERO
        if mp.isinf(when):
            if solution.steady is None or query.function == "energy":
                raise DeriveError(f"{to_plain(query)} has no value: it never settles", "Ask about a finite time.")
            return solution.steady if is_temperature else ZERO
        if when or self._period:
            return None
        if query.function == "energy" or values.of(position) != values.of(solid.face):
            return solid.initial if is_temperature else ZERO
        if is_temperature:  # two solids take their common temperature as they touch
            return solution.steady if len(self._solids) > 1 else solid.initial
        flux = put(solution.surface_flux.formula, {name.name: ZERO for name in solution.groups})
        if TIME.name in names_in(flux):
            raise DeriveError(f"{to_plain(query)} is infinite: the temperature jumps there", "Ask about a later time.")
        return flux

    def _in_cycle(self, time: Node, period: Node, values: Values) -> Real:
        """Whatever happens recurs without end, so a time that is still unknown is sought in the first period."""
        sought = self._sheet.unknowns & self._sheet.symbolic
        for name in (each for each in names_in(time) if each in sought):
            if self._sheet.symbols.dimensions.get(name) == DURATION and not 0 <= values[name] <= values.of(period):
                raise DeriveError(f"{name} is not in the first period", "Everything repeats after that.")
        return values.of(time)

    def _formula(self, result: Result, solution: Solution, position: Node, time: Node, values: Values) -> Node:
        there = {X.name: position, TIME.name: time}
        groups = {name: self._at(formula, there) for name, formula in solution.groups.items()}
        formula = put(result.formula, {name.name: ZERO for name, value in groups.items() if value == ZERO})
        if solution.scaled and self._is_large([*groups.values()][-1], values):
            formula = _with_scaled(formula, solution.scaled)
        repeated = [n for n in groups if sum(part == n for part in walk(formula)) > 1]
        named = {name.name: self._named(name, value) if name in repeated else value for name, value in groups.items()}
        return put(formula, there | named)

    def _at(self, group: Node, there: dict[str, Node]) -> Node:
        at_face = any(there[X.name] == solid.face for solid in self._solids)
        return ZERO if at_face and X.name in names_in(group) else put(group, there)

    def _is_large(self, beta: Node, values: Values) -> bool:
        is_symbolic = not values.needs(beta).isdisjoint(self._sheet.symbolic - self._sheet.unknowns)
        return not is_symbolic and (values.real(beta) or 0) > _LARGEST_PLAIN_BETA

    def _named(self, group: Name, formula: Node) -> Node:
        if formula == self._sheet.meanings[group.name]:
            return group
        if formula not in self._groups:
            self._groups[formula] = self._sheet.name(self._sheet.symbols.numbered(group.name), dimension=DIMENSIONLESS)
            self._sheet.mean(self._groups[formula], formula)
        return self._groups[formula]

    def _introduce(self, formula: Node) -> None:
        """Define the groups that are not about to be worked out with their numbers."""
        sheet = self._sheet
        for meaning, name in self._groups.items():
            is_open = not has_number(sheet, name) or sheet.section != "Results"
            if name.name in names_in(formula) and is_open and name not in self._introduced:
                self._introduced.add(name)
                sheet.define(name, meaning, Rule.DEFINE, say("At the place and time in question, write"))


def _with_scaled(formula: Node, scaled: dict[Node, Node]) -> Node:
    def change(part: Node) -> Node | None:
        for plain, safe in scaled.items():
            if isinstance(part, Product) and isinstance(plain, Product) and part.factors[-2:] == plain.factors:
                return product([*part.factors[:-2], safe])
        return None

    return rewrite(formula, change)

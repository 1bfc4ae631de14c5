"""A layered body as a thermal circuit: resistances in series, with the heat that joins between them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy

from derive.algebra.symbols import Expr
from derive.algebra.terms import expanded, linear, quotient
from derive.models.balances import Balance, solve_for_temperatures
from derive.models.model import Branch, Circuit
from derive.models.shares import comment_on_shares
from derive.models.steady.chain import Chain, why_no_chain
from derive.models.steady.equations import layer_equation
from derive.models.steady.generating import GeneratingLayer
from derive.models.steady.integration import axis_of
from derive.models.steady.labels import Labels, jumps
from derive.models.steady.profiles import ClosedProfile, Profile
from derive.models.steady.relations import Face, Relation
from derive.models.steady.resistances import (
    Resistances,
    Resistor,
    film_coefficient,
    heat_put_in,
    in_series,
    layer_resistance,
)
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import FILM_COEFFICIENT
from derive.notation.printing import to_text
from derive.notation.tree import ONE, ZERO, Equation, Name, Node, equation, negated, size, total
from derive.numeric.values import Values
from derive.problem.conditions import Radiation, Temperature, losses
from derive.problem.values import is_infinite
from derive.steps.proof import Claim
from derive.steps.step import Rule, say


def why_no_circuit(slabs: Sequence[Slab], relations: Sequence[Relation]) -> str | None:
    for slab in slabs:
        if obstacle := why_no_chain(slab):
            return obstacle
        if not slab.is_singular(INNER) and layer_resistance(slab, *slab.ends) is None:
            return f"{slab.words} has no resistance in closed form"
        if slab.index and film_coefficient(Face(slab, INNER)) != 0:
            return "heat leaves at an interface"
    ends = [relation.faces[0].surface for relation in relations if len(relation.faces) == 1]
    return None if ends == [0, len(slabs)] else "it needs one condition at each end"


@dataclass(frozen=True)
class _End:
    face: Face
    put_in: Node
    """The heat that the surface is given, whatever its temperature."""
    beyond: Node | None
    """The temperature that the circuit ends at. None where only a heat rate is known."""
    has_film: bool = False
    is_nonlinear: bool = False


@dataclass(frozen=True)
class _Link:
    """A resistance, or a layer that generates heat."""

    resistor: Resistor
    heat: Node
    drop: Node
    ends: tuple[Face | None, Face | None]
    """None stands for a fluid."""


class CircuitSolution:
    def __init__(
        self, slabs: Sequence[Slab], relations: Sequence[Relation], labels: Labels, resistances: Resistances
    ) -> None:
        self._slabs, self._labels, self._resistances = slabs, labels, resistances
        self._sheet = sheet = slabs[0].sheet
        self._temperatures: dict[Face, Node] = {}
        self._heats: dict[Face, Node] = {}
        self._ends = self._end(Face(slabs[0], INNER)), self._end(Face(slabs[-1], OUTER))
        self._name_temperatures()
        sheet.section = "Heat rates"
        self._generating = {slab: GeneratingLayer(slab, labels) for slab in slabs if slab.source != ZERO}
        unknown = self._follow_heat()
        for slab, layer in self._generating.items():
            layer.integrate(self._heats[Face(slab, INNER)], self._temperatures[Face(slab, OUTER)])
        sheet.section = "Thermal circuit"
        self._links = self._link_up(unknown is not None)
        self._overall = self._close_loop(unknown) if unknown else None
        self._solve_nonlinear_ends()
        self._march()
        sheet.section = "Temperature distribution"
        self.profiles = [self._profile(slab) for slab in slabs]
        sheet.claims += [Claim(layer_equation(slab), slab.worlds) for slab in slabs]
        sheet.claims += [Claim(relation.statement) for relation in relations]
        shown = [*self._resistances.names.values(), *self._heats.values(), *self._marched, self._overall]
        self.highlights = [name for name in dict.fromkeys(shown) if isinstance(name, Name)]

    def circuit(self) -> Circuit:
        written = {}
        for link in self._links:
            resistor, generates = link.resistor, self._generates(link)
            is_named = resistor.key in self._resistances.names or isinstance(resistor.formula, Name)
            resistance = self._resistances.name(resistor) if is_named and not generates else None
            written[resistor.key] = Branch(resistor.label, (0, 1), resistance, link.heat, generates)
        return Chain(self._slabs, self._temperatures, written).circuit

    def comment(self, values: Values, known: Callable[[Node], bool]) -> None:
        passive = [link for link in self._links if not self._generates(link)]
        if len({link.heat for link in passive}) > 1:
            return  # a share of the resistance is a share of the drop only under one heat rate
        comment_on_shares(
            self._sheet,
            [(link.resistor.label, self._resistances.name(link.resistor)) for link in passive],
            values,
            known,
        )

    def _generates(self, link: _Link) -> bool:
        return link.resistor.key[0] == "layer" and link.resistor.face.slab in self._generating

    def _end(self, face: Face) -> _End:
        sheet, conditions = self._sheet, face.slab.body.surfaces[face.surface]
        for condition in conditions:
            if isinstance(condition, Temperature):
                self._temperatures[face] = condition.values["value"]
                return _End(face, ZERO, condition.values["value"])
        put_in = heat_put_in(face, conditions)
        if face.slab.is_singular(face.side) or (film := film_coefficient(face)) == 0:
            return _End(face, put_in, None)
        if film is None:
            self._temperatures[face] = self._labels.temperature(face)
            return _End(face, put_in, self._temperatures[face], is_nonlinear=True)
        at_zero = sheet.sympy(losses(conditions, ZERO, face.area) + put_in / face.area)
        return _End(face, put_in, sheet.tidy(quotient(-at_zero, film)), has_film=True)

    def _name_temperatures(self) -> None:
        for face in (Face(slab, side) for slab in self._slabs for side in (INNER, OUTER)):
            if face.side == INNER and face.slab.index and not jumps(face, "T"):
                self._temperatures[face] = self._temperatures[Face(self._slabs[face.slab.index - 1], OUTER)]
            elif face not in self._temperatures:
                self._temperatures[face] = self._labels.temperature(face)

    def _follow_heat(self) -> Name | None:
        """The heat rate at every face, by energy balances. Returns the first, if only the whole circuit can fix it."""
        sheet, (first, last) = self._sheet, self._ends
        joining: dict[Face, Node] = {}
        for slab in self._slabs:
            inner = Face(slab, INNER)
            joining[inner] = heat_put_in(inner, slab.body.surfaces[slab.index]) if slab.index else ZERO
            joining[Face(slab, OUTER)] = self._generating[slab].generated if slab in self._generating else ZERO
        unknown, heat = None, first.put_in
        if first.beyond and last.beyond:
            heat = unknown = self._labels.heat_rate(first.face)
            where = first.face.words if any(each != ZERO for each in joining.values()) else "every layer"
            sheet.remark(
                say(
                    "Let {} be the heat rate through {}, toward increasing {}.",
                    heat,
                    where,
                    self._slabs[0].shape.coordinate,
                )
            )
        elif first.beyond:
            heat = negated(total([last.put_in, *joining.values()]))
        for face, added in joining.items():
            heat = heat + added
            if size(heat) > 1:
                name = self._labels.heat_rate(face)
                prose = say(
                    "By an energy balance, the heat rate in {} at {} is",
                    face.slab.words,
                    equation(face.slab.shape.coordinate, face.position),
                )
                sheet.define(name, heat, Rule.BALANCE, prose)
                heat = name
            self._heats[face] = heat
        if sheet.steps[-1].section != sheet.section:
            sheet.remark(say("No heat is generated, so the same heat rate, {}, crosses every layer.", heat))
        return unknown

    def _link_up(self, closed: bool) -> list[_Link]:
        """`closed` says that a temperature is known at each end."""
        first, last = self._ends
        chain = in_series(self._slabs, [end.face for end in self._ends if end.has_film])
        links = []
        for resistor in chain:
            face, kind = resistor.face, resistor.key[0]
            heat = self._heats[face]
            ends: tuple[Face | None, Face | None] = (face, Face(face.slab, OUTER))
            if kind == "film":
                heat = heat - first.put_in if face == first.face else heat + last.put_in
                ends = (None, face) if face == first.face else (face, None)
            elif kind == "contact":
                beyond = [each for each in face.slab.body.surfaces[face.surface] if each.layer == face.slab.index]
                heat, ends = heat - heat_put_in(face, beyond), (Face(self._slabs[face.slab.index - 1], OUTER), face)
            if kind == "layer" and face.slab in self._generating:
                links.append(_Link(resistor, heat, self._generating[face.slab].drop, ends))
            else:
                links.append(
                    _Link(resistor, heat, heat * self._resistances.name(resistor) if heat != ZERO else ZERO, ends)
                )
        written = [link.resistor for link in links if closed or (link.drop != ZERO and not self._generates(link))]
        prose = say(
            "Where no heat is generated, one heat rate crosses every section, and the drop in temperature is that "
            "heat rate times a resistance."
        )
        if closed and self._generating:
            prose += say(" Heat that only passes through a generating layer adds such a drop to the layer's own.")
        if written:
            self._resistances.write(written, prose)
        return links

    def _close_loop(self, name: Name) -> Name | None:
        """The heat rate from the whole drop. Returns the overall coefficient, where there is one."""
        sheet, (first, last), chain = self._sheet, self._ends, [link.resistor for link in self._links]
        assert first.beyond
        assert last.beyond
        drops = total(link.drop for link in self._links)
        whole = equation(first.beyond - last.beyond, drops)
        step = sheet.add(Rule.BALANCE, say("The drops add up to the whole difference in temperature."), whole)
        formulas = {n.name: sheet.sympy(each.formula) for each in chain if (n := self._resistances.names.get(each.key))}
        line = linear(sheet.opened(sheet.sympy(whole.sides[0] - drops, formulas), [name.name]), sheet.sympy(name))
        assert line is not None
        formula = self._resistances.heat_rate(name, chain, line[1], [sheet.sympy(link.heat) for link in self._links])
        sheet.define(name, formula, Rule.SOLVE, say("Solve {} for {}.", step, name))
        if {link.heat for link in self._links} != {name} or self._generating or is_infinite(last.face.position):
            return None
        radial = self._slabs[0].shape.weight != ONE
        overall = sheet.name("U_o" if radial else "U", "U_tot", dimension=FILM_COEFFICIENT, positive=True)
        prose = say("The overall heat transfer coefficient{} is", ", on the outer area," * radial)
        sheet.define(overall, ONE / (last.face.area * self._resistances.total(chain)), Rule.DEFINE, prose)
        return overall

    def _solve_nonlinear_ends(self) -> None:
        sheet, names, balances = self._sheet, [], []
        for end in (end for end in self._ends if end.is_nonlinear):
            assert isinstance(end.beyond, Name)
            conditions = end.face.slab.body.surfaces[end.face.surface]
            lost = end.face.area * losses(conditions, end.beyond, end.face.area)
            arriving = self._heats[end.face] if end.face.side == OUTER else -self._heats[end.face]
            radiates = any(isinstance(each, Radiation) for each in conditions)
            prose = say(
                "A surface {} has no fixed resistance. What is conducted to {} must leave it:",
                "that radiates" if radiates else "whose loss is not linear in its temperature",
                end.face.words,
            )
            names.append(end.beyond)
            balances.append(Balance(Equation((arriving, lost)), expanded(sheet.sympy(arriving - lost)), prose))
        if names:
            solve_for_temperatures(sheet, names, balances)

    def _march(self) -> None:
        """From an end whose temperature is known, each node's follows from the one before."""
        forward = self._ends[0].beyond is not None
        known = self._ends[0 if forward else 1].beyond
        assert known is not None
        self._marched: list[Node] = []
        for link in self._links if forward else self._links[::-1]:
            face = link.ends[forward]
            if face and not any(end.face == face and end.beyond and not end.has_film for end in self._ends):
                name = self._temperatures[face]
                assert isinstance(name, Name)
                formula = known + (negated(link.drop) if forward else link.drop)
                if forward and size(link.drop) > 1 and not self._generates(link):
                    formula = known - link.drop
                prose = say("Each temperature follows from the one before it and the drop between them.")
                self._sheet.define(name, formula, Rule.SOLVE, prose, label=f"at {to_text(face.position)}")
                self._marched.append(known := name)

    def _profile(self, slab: Slab) -> Profile:
        sheet, face = self._sheet, Face(slab, INNER)
        if layer := self._generating.get(slab):
            return layer.profile(self._temperatures, self._heats)
        axis, heat = axis_of(slab), sheet.sympy(self._heats[face])
        resistance = sympy.S.Zero if heat == 0 else layer_resistance(slab, face.position, slab.shape.coordinate)
        potential: Expr = expanded(sheet.sympy(self._temperatures[face]) - heat * resistance)
        profile = ClosedProfile(
            slab, axis, potential, heat / axis.sympy(slab.shape.area), self._temperatures, self._heats
        )
        profile.write(
            say("Inside a layer that only conducts, take the resistance just as far as {}.", slab.shape.coordinate)
        )
        return profile

"""Finding the constants of integration, one condition at a time.

Finiteness goes first. After it, the next condition is always one in which a single unknown is left. Where there is
none, something is named and carried as if it were known, until a condition is left over to fix it: a surface
temperature where the equations are not linear or not simple, and otherwise the heat rate.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy

from derive.algebra.symbols import Expr, definite
from derive.algebra.terms import expanded, linear_root, quotient, split
from derive.errors import DeriveError, Origin
from derive.models.balances import Balance
from derive.models.steady.faces import Faces, is_long, unbounded_error
from derive.models.steady.general import General
from derive.models.steady.labels import Labels, same_heat
from derive.models.steady.relations import Face, Relation
from derive.models.steady.resistances import Resistances, film_coefficient, in_series
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.models.steady.surfaces import SurfaceTemperatures
from derive.models.wording import in_order
from derive.notation.functions import mp
from derive.notation.tree import At, Equation, Name, Ratio, equation, size
from derive.problem.values import is_infinite
from derive.steps.step import Prose, Rule, Step, listed, say

_LONGEST_CONSTANT = 20
_LONGEST_WORKING = 40


@dataclass(frozen=True)
class _Carried:
    """A heat rate that is carried through some layers before it is known."""

    name: Name
    slabs: Sequence[Slab]


class ConstantFinder:
    def __init__(
        self, generals: Mapping[Slab, General], relations: Sequence[Relation], labels: Labels, resistances: Resistances
    ) -> None:
        self.faces = Faces(generals, labels)
        self._sheet, self._slabs, self._resistances = self.faces.sheet, list(generals), resistances
        self._waiting = list(relations)
        self._constants = {constant: general for general in generals.values() for constant in general.constants}
        self._symbols: dict[Relation, frozenset[Expr]] = {}
        self._carried: _Carried | None = None
        self.surfaces = SurfaceTemperatures(self.faces)

    def find(self) -> None:
        self._sheet.section = "Constants of integration"
        for relation in [relation for relation in self._waiting if relation.kind == "finite"]:
            self._waiting.remove(relation)
            self._use_finiteness(relation)
        self._waiting = self.surfaces.pin(self._waiting)
        while self._waiting:
            relation = min(self._waiting, key=self._urgency)
            unknowns = self._unknowns(relation)
            if len(unknowns) <= 1:
                self._waiting.remove(relation)
                self._use(relation, unknowns)
            elif reserved := self.surfaces.carry_one(self._waiting):
                self._waiting.remove(reserved)
            elif pair := self._pair():
                self._use_together(*pair)
            else:
                self._carry_heat_rate()
        if self._carried or set(self._constants) - set(self.faces.found):
            raise _not_unique()
        self.surfaces.settle([self._balance(relation) for relation in self.surfaces.reserved])

    def _urgency(self, relation: Relation) -> tuple[int, bool]:
        """The heat is followed through the interfaces first, and then the temperature from one end to the other."""
        return len(self._unknowns(relation)), not (relation.kind == "balance" and len(relation.faces) > 1)

    def _unknowns(self, relation: Relation) -> list[Expr]:
        if relation not in self._symbols:
            self._symbols[relation] = frozenset(self._raw(relation).free_symbols)
        symbols = self._symbols[relation]
        constants = [symbol for symbol in symbols if symbol in self._constants and symbol not in self.faces.found]
        return sorted(constants, key=self._sheet.symbols.order) + self.surfaces.open_among(symbols)

    def _raw(self, relation: Relation) -> Expr:
        if link := self.surfaces.links.get(relation):
            return self.faces.general(relation.faces[0], False) - self._sheet.sympy(link)
        values = {name: self.faces.raw(*slot) for name, slot in relation.slots.items()}
        return self._sheet.sympy(relation.sides[0], values) - self._sheet.sympy(relation.sides[1], values)

    def _balance(self, relation: Relation) -> Balance:
        """The condition with all that is known put into it."""
        faces, sheet = self.faces, self._sheet
        if link := self.surfaces.links.get(relation):
            raw = faces.general(relation.faces[0], False)
            sides = (sheet.tidy(raw.xreplace(faces.found)), link)
            cited = faces.cited_constants(raw, faces.generals[relation.faces[0].slab].step)
        else:
            sides = relation.filled({name: sheet.tidy(faces.value(*slot)) for name, slot in relation.slots.items()})
            cited = [step for slot in relation.slots.values() for step in faces.cited(*slot)]
        cited = [step for step in in_order(cited) if step is not relation.step]
        prose = relation.reason + (
            say(": put {} into {}.", listed(cited), relation.step) if cited else say(", by {}.", relation.step)
        )
        return Balance(Equation(sides), expanded(self._raw(relation).xreplace(faces.found)), prose)

    def _use_finiteness(self, relation: Relation) -> None:
        (face,) = relation.faces
        general, axis = self.faces.generals[face.slab], self.faces.generals[face.slab].axis
        singular = [index for index in (0, 1) if axis.at(general.basis[index], face.position) is None]
        if general.conducts_only:
            if not singular and is_infinite(face.position):
                return
            constant, heat = general.constants[0], general.flux * axis.sympy(face.slab.shape.area)
            if (crossing := axis.at(heat, face.position)) is None or (value := linear_root(crossing, constant)) is None:
                raise unbounded_error(face)
        elif len(singular) == 1:
            constant, value = general.constants[singular[0]], sympy.S.Zero
        else:
            raise unbounded_error(face)
        if constant in self.faces.found:
            self._require_redundant(relation, value - self.faces.found[constant])
            return
        reason = say("No heat can cross a surface of no area")
        if singular:
            term = face.slab.tidy(general.basis[singular[0]].as_independent(axis.symbol, as_Add=False)[1])
            reason = say(
                "In {}, {} has no bound as {} → {}", general.step, term, face.slab.shape.coordinate, face.position
            )
        self._record(constant, value, reason + say(", so {} needs", relation.step))
        if not general.potential.has(definite):
            self.faces.general(face, of_flux=False)  # refuses a source so strong there that T is still not finite

    def _use(self, relation: Relation, unknowns: list[Expr]) -> None:
        if len(relation.faces) > 1 and unknowns:
            for face, quantity in relation.slots.values():
                self.faces.name_if_long(face, quantity)
        balance = self._balance(relation)
        if not unknowns:
            if self._carried:
                self._fix_heat_rate(relation, balance, self._carried)
            else:
                self._require_redundant(relation, balance.residual)
        elif unknowns[0] in self._constants:
            value = _root(balance.residual, unknowns[0])
            if not self._passed_on(relation, unknowns[0], value, balance):
                self._record(unknowns[0], value, balance.prose, balance.working)
        else:
            self.surfaces.solve(unknowns[0], relation, balance)

    def _passed_on(self, relation: Relation, constant: Expr, value: Expr, balance: Balance) -> bool:
        """Where a heater adds to the heat at an interface, name the sum, and find the constant from that."""
        sheet, general = self._sheet, self._constants[constant]
        face = next(face for face in relation.faces if face.slab is general.slab)
        if relation.kind != "balance" or len(relation.faces) == 1 or not general.conducts_only:
            return False
        heat = expanded(self.faces.value(face, "flux") * sheet.sympy(face.area))
        if not heat.has(constant) or not is_long(passed := heat.xreplace({constant: value})):
            return False
        name = self.faces.heat_rates[face] = self.faces.labels.heat_rate(face)
        there = At(face.slab.heat_rate, face.slab.body.coordinate, face.position)
        prose = balance.prose + say(" Name the heat rate on the side of {}.", face.slab.words)
        step = sheet.define(name, sheet.tidy(passed), Rule.APPLY_CONDITION, prose, there)
        self._record_from_heat(name, heat, general, say("Put {} into {}.", general.flux_step, step))
        return True

    def _record_from_heat(self, name: Name, heat: Expr, general: General, prose: Prose) -> None:
        value = _root(heat - self._sheet.sympy(name), general.constants[0])
        self._record(general.constants[0], value, prose, equation(name, self._sheet.tidy(heat)))

    def _record(self, constant: Expr, value: Expr, prose: Prose, *working: Equation) -> Step:
        name, formula = Name(constant.name), self._sheet.tidy(value)
        self._sheet.mean(name, formula)
        self._sheet.symbols.declare(name.name, self._sheet.dimension_of(formula))
        result = equation(name, formula)
        shown = [line for line in working if _is_worth_showing(line, result)]
        step = self._sheet.sources[name.name] = self._sheet.add(Rule.APPLY_CONDITION, prose, *shown, result)
        general = self._constants[constant]
        is_level = general.conducts_only and constant == general.constants[1]
        is_compound = general.conducts_only and isinstance(formula, Ratio) and len(split(value)) > 2
        is_short = size(formula) <= _LONGEST_CONSTANT and not is_compound
        self.faces.found[constant] = value if is_level or is_short else constant
        return step

    def _require_redundant(self, relation: Relation, residual: Expr) -> None:
        """A condition that is left over must hold already: that a long fin ends at its fluid's temperature, say."""
        if self._sheet.sign(residual):
            raise DeriveError(
                "there is no steady state: far away the temperature cannot have the value that is set",
                "Only a sphere can conduct heat to infinity, and a long fin ends at its fluid's temperature. "
                'Give the body a far surface, or use type = "finite" there.',
                Origin("[[boundary]]"),
            )

    def _pair(self) -> tuple[Relation, Relation] | None:
        """Two conditions on one layer, unless a heat rate through resistances would say the same thing better."""
        for first, second in zip(self._waiting, self._waiting[1:], strict=False):
            unknowns = self._unknowns(first)
            if len(unknowns) == 2 and unknowns == self._unknowns(second):
                both_set = first.kind == second.kind == "temperature"
                if both_set or not self._constants[unknowns[0]].conducts_only:
                    return first, second
        return None

    def _use_together(self, first: Relation, second: Relation) -> None:
        sheet, (kept, dropped) = self._sheet, self._unknowns(first)
        self._waiting.remove(first)
        self._waiting.remove(second)
        if self._constants[kept].conducts_only:
            one, other = self._balance(first), self._balance(second)
            lines = [sheet.add(Rule.APPLY_CONDITION, each.prose, each.working) for each in (one, other)]
            found = self._record(kept, _root(other.residual - one.residual, kept), say("Subtract {} from {}.", *lines))
            value = _root(one.residual.xreplace(self.faces.found), dropped)
            self._record(dropped, value, say("Put {} back into {}.", found, lines[0]))
            return
        # The condition that only relates the constants goes first; the one that sets a temperature then fixes them.
        one, other = (self._balance(each) for each in sorted((second, first), key=lambda r: r.kind == "temperature"))
        related = _root(one.residual, dropped)
        result = equation(Name(dropped.name), sheet.tidy(related))
        step = sheet.add(
            Rule.APPLY_CONDITION, one.prose, *[one.working][: _is_worth_showing(one.working, result)], result
        )
        value = _root(other.residual.xreplace({dropped: related}), kept)
        found = self._record(kept, value, other.prose + say(" Then use {}.", step), other.working)
        self._record(dropped, expanded(related.xreplace(self.faces.found)), say("Put {} back into {}.", found, step))

    def _carry_heat_rate(self) -> None:
        unsolved = [slab for slab in self._slabs if self.faces.generals[slab].constants[0] not in self.faces.found]
        if self._carried or not unsolved or not self.faces.generals[unsolved[0]].conducts_only:
            raise _not_unique()
        run = unsolved[:1]
        for slab in self._slabs[unsolved[0].index + 1 :]:
            if any(r.kind == "temperature" and r.faces[0].surface == slab.index for r in self._waiting):
                break
            run.append(slab)
        face, general = Face(run[0], INNER), self.faces.generals[run[0]]
        uniform = len(same_heat(face)) == 2 * len(self._slabs)
        name = self.faces.labels.heat_rate(face)
        self._carried = _Carried(name, run)
        prose = say(
            "No condition gives a constant by itself. Let {} be the heat rate through {}, and carry it along until "
            "a condition fixes it. From {},",
            name,
            "the body" if uniform else face.words,
            general.flux_step,
        )
        heat = expanded(self.faces.value(face, "flux") * self._sheet.sympy(face.area))
        self._record_from_heat(name, heat, general, prose)

    def _fix_heat_rate(self, relation: Relation, balance: Balance, carried: _Carried) -> None:
        """Every drop in temperature is the heat rate times a resistance, so the last condition is q ΣR = ΔT."""
        sheet, name, self._carried = self._sheet, carried.name, None
        residual = sheet.opened(balance.residual, [name.name])
        step = sheet.add(Rule.APPLY_CONDITION, balance.prose, balance.working)
        ends = (Face(carried.slabs[0], INNER), Face(carried.slabs[-1], OUTER))
        chain = in_series(carried.slabs, [face for face in ends if face not in self.faces.temperatures])
        # The condition is on a temperature, or on a flux: a temperature times a film coefficient.
        factor = (relation.kind == "balance" and film_coefficient(relation.faces[0])) or sympy.S.One
        slope = sheet.values.of(sheet.tidy(residual.diff(sheet.sympy(name)) / factor))
        if not mp.almosteq(abs(slope), mp.fsum(sheet.values.of(resistor.formula) for resistor in chain), 1e-12, 0):
            sheet.define(
                name, sheet.tidy(_root(residual, sheet.sympy(name))), Rule.SOLVE, say("Solve {} for {}.", step, name)
            )
            return
        total = self._resistances.write(
            chain, say("In {}, each drop in temperature is a heat rate times a resistance.", step)
        )
        drive = quotient(residual.xreplace({sheet.sympy(name): sympy.S.Zero}), -int(mp.sign(slope)) * factor)
        heats = [self.faces.value(each.face, "flux") * sheet.sympy(each.face.area) for each in chain]
        formula = self._resistances.heat_rate(name, chain, drive, heats)
        sheet.define(
            name,
            formula,
            Rule.SOLVE,
            say("Solve {} for {}", step, name) + (say(", with {}.", total) if total else (".",)),
        )


def _root(residual: Expr, unknown: Expr) -> Expr:
    if (root := linear_root(residual, unknown)) is None:
        raise _not_unique()
    return root


def _is_worth_showing(working: Equation, result: Equation) -> bool:
    return set(working.sides) != set(result.sides) and sum(map(size, working.sides)) <= _LONGEST_WORKING


def _not_unique() -> DeriveError:
    cause = "there is no unique solution: the conditions do not fix every constant"
    return DeriveError(cause, "Give each end of the body one condition.", Origin("[[boundary]]"))

"""Surface temperatures as unknowns of their own.

Given the temperature of every surface that radiates, that bounds a layer whose k depends on T, or that joins two
unlike equations, the rest is linear and short. So those temperatures are named, and their balances solved last.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from derive.algebra.symbols import Expr
from derive.models.balances import Balance, solve_for_temperatures
from derive.models.steady.faces import Faces
from derive.models.steady.kirchhoff import POTENTIAL
from derive.models.steady.relations import Face, Relation
from derive.models.steady.resistances import film_coefficient
from derive.notation.tree import At, Name, Node, equation, graft
from derive.steps.step import Rule, say


class SurfaceTemperatures:
    def __init__(self, faces: Faces) -> None:
        self._faces, self._sheet = faces, faces.sheet
        self.links: dict[Relation, Node] = {}
        """Conditions that set a layer's potential at a face, and the value that each sets."""
        self.reserved: list[Relation] = []
        """The balances that are kept for the temperatures which are being carried."""
        self._open: dict[Expr, Face] = {}
        self._carried: list[Name] = []
        self._stands_for: dict[Expr, Expr] = {}
        self._guards: dict[Name, list[Node]] = {}

    def pin(self, relations: Sequence[Relation]) -> list[Relation]:
        """Name the temperatures that need it. Returns the conditions, restated in those names."""
        restated = list(relations)
        for relation in relations:
            if relation.kind == "temperature" and relation.faces[0] not in self._faces.temperatures:
                restated[restated.index(relation)] = self._link(relation.faces[0], relation.sides[1], relation)
        for relation in relations:
            for face in relation.faces:
                if face not in self._faces.temperatures and relation.feels(face) and self._needs_name(face, relation):
                    restated = self._name(face, restated)
        return sorted(restated, key=lambda relation: min(2 * f.slab.index + f.side for f in relation.faces))

    def open_among(self, symbols: Iterable[Expr]) -> list[Expr]:
        temperatures = {self._stands_for.get(symbol, symbol) for symbol in symbols}
        return [symbol for symbol in self._open if symbol in temperatures]

    def carry_one(self, waiting: Sequence[Relation]) -> Relation | None:
        """Take a temperature as known for now. Returns the balance that is set aside to fix it."""
        for symbol, face in self._open.items():
            for relation in waiting:
                if relation.kind in ("balance", "contact") and face in relation.faces:
                    del self._open[symbol]
                    self._carried.append(Name(symbol.name))
                    self.reserved.append(relation)
                    return relation
        return None

    def solve(self, symbol: Expr, relation: Relation, balance: Balance) -> None:
        """From a condition in which this temperature is the only unknown."""
        name, sheet = Name(symbol.name), self._sheet
        del self._open[symbol]
        kirchhoff = self._faces.generals[relation.faces[0].slab].kirchhoff
        if relation in self.links and kirchhoff and kirchhoff.has_inverse:
            step = sheet.add(Rule.APPLY_CONDITION, balance.prose, balance.working)
            prose = say("Solve {} for {}.", step, name) + kirchhoff.branch()
            sheet.define(name, kirchhoff.temperature(balance.working.sides[0]), Rule.SOLVE, prose)
        else:
            solve_for_temperatures(sheet, [name], [balance], self._guards[name])

    def settle(self, balances: Sequence[Balance]) -> None:
        if self._carried:
            guards = [guard for name in self._carried for guard in self._guards[name]]
            solve_for_temperatures(self._sheet, self._carried, balances, guards)

    def _needs_name(self, face: Face, relation: Relation) -> bool:
        general = self._faces.generals[face.slab]
        inside = len(relation.faces) > 1
        if general.kirchhoff or (inside and not general.conducts_only):
            return True
        film = film_coefficient(face)
        return film is None or (inside and film != 0)

    def _name(self, face: Face, relations: list[Relation]) -> list[Relation]:
        sheet, slab = self._sheet, face.slab
        joint = next((r for r in relations if r.kind == "continuity" and face in r.faces), None)
        faces = joint.faces if joint else (face,)
        if known := next((self._faces.temperatures[each] for each in faces if each in self._faces.temperatures), None):
            assert joint is not None
            return [self._link(face, known, joint) if relation is joint else relation for relation in relations]
        name = self._faces.labels.temperature(face)
        self._open[sheet.sympy(name)] = face
        self._guards[name] = [
            graft(each.slab.layer.k, {"T": name}) for each in faces if self._faces.generals[each.slab].kirchhoff
        ]
        prose = say("Let {} be the temperature of {}, which is still to be found.", name, face.words)
        sides = [each.slab.field for each in faces]
        step = sheet.sources[name.name] = sheet.add(
            Rule.DEFINE, prose, equation(*sides, name, at=slab.place(face.side))
        )
        links = []
        for each in faces:
            reason = say(
                "The temperature{} at {} is {}", say(" of {}", each.slab.words) if joint else "", each.words, name
            )
            links.append(Relation((each,), (each.slot("temperature"), name), "temperature", reason))
            links[-1].step = step
        return [relation for relation in relations if relation is not joint] + [
            self._link(r.faces[0], name, r) for r in links
        ]

    def _link(self, face: Face, temperature: Node, origin: Relation) -> Relation:
        """The condition that the layer's general solution takes this temperature at this face."""
        sheet, kirchhoff = self._sheet, self._faces.generals[face.slab].kirchhoff
        link = Relation((face,), (face.slot("temperature"), temperature), "temperature", origin.reason)
        link.step, self.links[link] = origin.step, temperature
        self._faces.temperatures[face] = temperature
        if kirchhoff:
            name = sheet.name(f"{kirchhoff.field.name}{face.number}", dimension=POTENTIAL)
            prose = say("By {} and {},", origin.step, kirchhoff.step)
            there = At(kirchhoff.field, face.slab.body.coordinate, face.position)
            link.step = sheet.define(name, kirchhoff.potential(temperature), Rule.DEFINE, prose, there)
            self.links[link] = name
            self._stands_for[sheet.sympy(name)] = sheet.sympy(temperature)
        return link

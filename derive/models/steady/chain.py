"""A layered body as a circuit to draw, however it was solved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from derive.models.model import Branch, Circuit, Terminal
from derive.models.steady.relations import Face
from derive.models.steady.resistances import Key, heat_put_in, of_contact, of_layer
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.tree import ONE, ZERO, At, Node, graft, total
from derive.problem.conditions import Exchange, Radiation, Temperature, follows_temperature, losses
from derive.problem.values import is_infinite


def why_no_chain(slab: Slab) -> str | None:
    if slab.shape.is_fin:
        return "a fin loses heat all along its length"
    if slab.feels_temperature(slab.k) or slab.feels_temperature(slab.source):
        return f"the {'source' if slab.feels_temperature(slab.source) else 'conductivity'} depends on temperature"
    if any(map(is_infinite, slab.ends)) and (slab.body.geometry != "sphere" or slab.source != ZERO):
        return f"{slab.words} has no end"
    return None


def chain_beside_equations(slabs: Sequence[Slab]) -> Circuit | None:
    """For a sheet that did without one. None unless it has two resistances, and heat can cross every layer."""
    if any(why_no_chain(slab) or (slab.is_singular(INNER) and slab.source == ZERO) for slab in slabs):
        return None
    circuit = Chain(slabs, {}, {}).circuit
    return circuit if sum(branch.resistance is not None for branch in circuit.branches) > 1 else None


class Chain:
    def __init__(self, slabs: Sequence[Slab], temperatures: Mapping[Face, Node], written: Mapping[Key, Branch]) -> None:
        """`temperatures` and `written` are what the sheet has named. Each of those branches runs outward."""
        self._temperatures, self._written = temperatures, written
        self._terminals: list[Terminal] = []
        self._branches: list[Branch] = []
        here = self._add_face(Face(slabs[0], INNER))
        for slab in slabs:
            start, here = here, self._add_face(Face(slab, OUTER))
            self._add_layer(slab, (start, here))
            if contact := of_contact(Face(slab, OUTER)):
                start, here = here, self._add_face(contact.face)
                self._add(contact.key, contact.label, (start, here), contact.formula)
        self.circuit = Circuit(tuple(self._terminals), tuple(self._branches))

    def _add(self, key: Key | None, label: str, between: tuple[int, int], resistance: Node) -> None:
        first, second = (self._terminals[end].temperature for end in between)
        if key and key in self._written:
            self._branches.append(replace(self._written[key], between=between))
        else:
            self._branches.append(Branch(label, between, resistance, (first - second) / resistance))

    def _add_layer(self, slab: Slab, between: tuple[int, int]) -> None:
        if written := self._written.get(("layer", slab.index)):
            self._branches.append(replace(written, between=between))
            return
        generates, heat = slab.source != ZERO, At(slab.heat_rate, slab.body.coordinate, slab.layer.inner)
        label = (slab.label or "conduction") if slab.layer.name.isdigit() else slab.layer.name
        self._branches.append(Branch(label, between, None if generates else of_layer(slab).formula, heat, generates))

    def _add_face(self, face: Face) -> int:
        """With the films on it. Returns the index of its terminal."""
        slab, here = face.slab, len(self._terminals)
        conditions = [each for each in slab.body.surfaces[face.surface] if each.layer in (None, slab.index)]
        held = (each.values["value"] for each in conditions if isinstance(each, Temperature))
        temperature = self._temperatures.get(face) or next(held, At(slab.field, slab.body.coordinate, face.position))
        following = [each for each in conditions if isinstance(each, Exchange) and follows_temperature(each)]
        otherwise = losses([each for each in following if not each.ambient], temperature, face.area) * face.area
        self._terminals.append(Terminal("", temperature, total([heat_put_in(face, conditions), -otherwise])))
        beyond: dict[Node, int] = {}
        for film in following:
            if not (ambient := film.ambient):
                continue
            if ambient not in beyond:
                beyond[ambient] = len(self._terminals)
                self._terminals.append(Terminal("surroundings" if isinstance(film, Radiation) else "fluid", ambient))
            h = graft(film.coefficient(temperature, face.area), {slab.body.coordinate: face.position})
            self._add(
                ("film", face.surface) if len(following) == 1 else None,
                film.type,
                (here, beyond[ambient]) if face.surface else (beyond[ambient], here),
                ONE / (face.area * h if slab.body.coordinate == "r" else h * face.area),
            )
        return here

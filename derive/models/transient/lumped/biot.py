"""The Biot number, which says whether a body may be lumped."""

from __future__ import annotations

from collections import Counter

import sympy

from derive.errors import DeriveError
from derive.models.transient.asking import TIME, has_number, put
from derive.models.transient.films import is_nonlinear
from derive.models.transient.lumped.lump import Lump, Path
from derive.models.transient.material import has_uniform_properties
from derive.notation.dimension import CONDUCTIVITY, DIMENSIONLESS, FILM_COEFFICIENT, LENGTH
from derive.notation.functions import Real
from derive.notation.printing import to_text
from derive.notation.tree import ZERO, Name, Node, call, equation, graft, names_in, size, total
from derive.numeric.values import Values
from derive.problem.conditions import Convection, Radiation, follows_temperature
from derive.problem.model import Notice
from derive.steps.step import Prose, Rule, listed, say

_LIMIT = 0.1
_ROUNDING = 1e-12


class Biot:
    name: Name | None = None
    """None where the surface has no film."""

    def __init__(self, lump: Lump) -> None:
        self._lump, self._sheet = lump, lump.sheet
        self._films = [path for path in lump.paths if follows_temperature(path.condition)]
        self._judged: Real | None = None
        self._named: list[Name] = []
        sheet = self._sheet
        if not self._films:
            sheet.remark(say("No fluid touches the body, so it has no Biot number: it is taken to conduct well."))
            return
        if all(sheet.symbolic.isdisjoint(sheet.values.needs(self._coefficient(f, lump.initial))) for f in self._films):
            self.inspect(sheet.values)
        self._area = self._cooled_area()
        self._length, self._k = self._write_length(), self._conductivity()
        self._h = self._write_coefficient()
        self.name = lump.names.new("Bi", "Bi_c", dimension=DIMENSIONLESS, answers=call("biot"))
        prose = say("The Biot number compares the resistance inside the body with that at its surface:")
        self.step = sheet.define(self.name, self._h * self._length / self._k, Rule.DEFINE, prose)
        if has_number(sheet, self.name):
            self._judge(sheet.values, "Here")
        else:
            sheet.remark(say("The body may be lumped so long as {} is no more than 0.1.", self.name))

    def inspect(self, values: Values) -> None:
        for film in self._films:
            h = values.real(self._coefficient(film, self._lump.initial))
            if h is None or h < 0:
                what, fix = f"the coefficient of {film.condition.words}", "Check its values."
                if isinstance(film.condition, Convection):
                    what = "h"
                    fix = "For a body that is colder than the fluid, write abs(T - T_inf). T in a formula is absolute."
                raise DeriveError(f"{what} is negative, infinite or not real at the start", fix, film.condition.origin)

    def comment(self, values: Values, last: Real | None) -> list[Notice]:
        """`last` is the temperature at which the body ends."""
        sheet = self._sheet
        if self.name is None:
            return []
        if not has_number(sheet, self.name):
            if has_number(sheet, least := self._h * self._length):
                needed = sheet.display.shown(values.of(least) / _LIMIT, CONDUCTIVITY)
                sheet.remark(say("{} is not given. The body may be lumped if it is at least {}.", self._k, needed))
            return []
        if (largest := values.of(self.name)) != self._judged:
            self._judge(values, "With these values,")
        conductance = total(self._coefficient(film, self._lump.field) * film.area for film in self._films)
        if last is not None and self._lump.field.name in names_in(conductance):
            there = values.where({self._lump.field.name: last})
            if (later := there.real(conductance * self._length / (self._area * self._k)) or 0) > largest * (1 + 1e-9):
                largest = later
                prose = "The surface coefficient grows as the temperature changes, and {} rises to {} in the end."
                sheet.remark(say(prose, self.name, sheet.display.shown(later, DIMENSIONLESS)))
        if largest <= _LIMIT + _ROUNDING:
            return []
        number = to_text(sheet.display.shown(largest, DIMENSIONLESS))
        text = f"Bi = {number} is above 0.1: the temperature is not uniform, so the lumped answers are only estimates."
        exact = ' method = "exact" allows for that.' * self._has_series()
        return [Notice("biot", text + exact)]

    def _has_series(self) -> bool:
        body = self._lump.body
        plain = not any(is_nonlinear(film.condition) or film.condition.area for film in self._films)
        values = [value for path in self._lump.paths for value in path.condition.values.values()]
        values += [layer.source for layer in body.layers]
        plain &= has_uniform_properties(body) and body.coordinate not in names_in(*body.sizes.values())
        solid = body.geometry == "wall" or (body.geometry != "body" and body.positions[0] == ZERO)
        return plain and solid and len(body.layers) == 1 and {"T", "t"}.isdisjoint(names_in(*values))

    def _judge(self, values: Values, lead: str) -> None:
        assert self.name
        sheet, self._judged = self._sheet, values.of(self.name)
        shown: list[Prose] = [
            say("{}", equation(name, sheet.display.shown(values.of(name), sheet.symbols.dimensions[name.name])))
            for name in (*self._named, self.name)
        ]
        sheet.printed |= {name.name: values.real(name) for name in self._named}
        verdict = "That is no more than 0.1, so the body may be lumped."
        if self._judged > _LIMIT + _ROUNDING:
            verdict = "That is above 0.1, so the temperature is not uniform, and lumping gives only an estimate."
        sheet.remark(say("{} {}. {}", lead, listed(shown), verdict))

    def _cooled_area(self) -> Node:
        """Convection and radiation from one patch count once. A film with no area of its own covers its surface."""
        areas: list[Node] = []
        for surface in dict.fromkeys(film.surface for film in self._films):
            films = [film for film in self._films if film.surface == surface]
            patches: Counter[Node] = Counter()
            for kind in {film.condition.type for film in films}:
                patches |= Counter(film.area for film in films if film.condition.type == kind)
            areas += [film.area for film in films if film.condition.area is None][:1] or patches.elements()
        return self._sheet.tidy(self._sheet.sympy(total(areas)))

    def _write_length(self) -> Node:
        sheet, volume = self._sheet, self._lump.volume
        ratio = sheet.sympy(volume / self._area)
        if self._lump.body.geometry != "body":
            meanings = {name: sheet.meanings.get(name) for name in names_in(volume, self._area)}
            ratio = sheet.sympy(graft(volume / self._area, {n: m for n, m in meanings.items() if isinstance(m, Node)}))
        hollow = self._lump.body.coordinate == "r" and self._lump.body.positions[0] != ZERO
        formula = min(sheet.tidy(ratio), sheet.tidy(sympy.cancel(ratio)), key=size) if hollow else sheet.tidy(ratio)
        if size(formula) == 1:
            sheet.remark(say("The characteristic length, the volume over the cooled surface, is {}.", formula))
            return formula
        length = self._lump.names.new("L_c", dimension=LENGTH)
        prose = say("The characteristic length is the volume over the cooled surface:")
        shown = [volume / self._area] if self._lump.body.geometry != "wall" else []
        sheet.define(length, formula, Rule.DEFINE, prose, *shown)
        if self._lump.body.geometry in ("cylinder", "sphere"):
            sheet.relations.append((sheet.sympy(length), sheet.sympy(volume / self._area)))
        self._named.append(length)
        return length

    def _conductivity(self) -> Node:
        lump = self._lump
        each = [
            graft(layer.k, {"T": lump.initial, lump.body.coordinate: (layer.inner + layer.outer) / 2})
            for layer in lump.body.layers
        ]
        least = each[0]
        for k in each[1:]:
            least = k if self._sheet.sign(least - k) > 0 else least
        if len(set(each)) > 1:
            self._sheet.remark(say("To be safe, take the smallest conductivity, {}.", least))
        return least

    def _coefficient(self, film: Path, temperature: Node) -> Node:
        """At t = 0."""
        return put(film.condition.coefficient(temperature, film.area), {TIME.name: ZERO})

    def _write_coefficient(self) -> Node:
        def named(formula: Node, wish: str, prose: Prose) -> Node:
            if formula not in known:
                known[formula] = self._lump.names.new(wish, dimension=FILM_COEFFICIENT)
                self._sheet.define(known[formula], formula, Rule.DEFINE, prose)
                self._named.append(known[formula])
            return known[formula]

        known: dict[Node, Name] = {}
        conductances = []
        for film in self._films:
            h = self._coefficient(film, self._lump.initial)
            if not isinstance(film.condition, Convection) and size(h) > 1:
                wish = "h_r" if isinstance(film.condition, Radiation) else "h_e"
                h = named(h, wish, say("At the start, {} acts as a film with the coefficient", film.condition.words))
            elif h != film.condition.values.get("h") and size(h) > 1 and names_in(h):
                h = named(h, "h_start", say("At the start, the heat transfer coefficient is"))
            conductances.append(h * film.area)
        mean = self._sheet.tidy(self._sheet.sympy(total(conductances)) / self._sheet.sympy(self._area))
        if len(self._films) == 1:
            return h
        return (
            mean
            if size(mean) <= 2 or not names_in(mean)
            else named(mean, "h_bar", say("The mean coefficient over that surface is"))
        )

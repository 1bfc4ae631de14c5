"""What is known so far of the temperature and the flux at each face, while the constants are being found."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from derive.algebra.symbols import Expr
from derive.algebra.terms import expanded, quotient, split
from derive.errors import DeriveError
from derive.models.steady.general import General
from derive.models.steady.labels import Labels
from derive.models.steady.relations import Face, Quantity
from derive.models.steady.slab import Slab
from derive.models.wording import in_order
from derive.notation.printing import to_text
from derive.notation.tree import At, Name, Node, equation, size, terms_of
from derive.problem.values import is_infinite
from derive.steps.step import Rule, Step, listed, say


def unbounded_error(face: Face) -> DeriveError:
    where = f"{face.slab.body.coordinate} {'→' if is_infinite(face.position) else '='} {to_text(face.position)}"
    cause, slab = f"there is no steady state with a finite temperature at {where}", face.slab
    fix = "Give the body a far surface." if is_infinite(face.position) else "Look at k and the area there."
    if slab.varies(slab.source):
        cause = f"with the source {to_text(slab.layer.source)}, {cause}"
        fix = fix if is_infinite(face.position) else "Look at the source and k there, or start the layer clear of it."
    return DeriveError(cause, fix, slab.layer.origin)


class Faces:
    def __init__(self, generals: Mapping[Slab, General], labels: Labels) -> None:
        self.generals, self.labels = generals, labels
        self.sheet = next(iter(generals)).sheet
        self.found: dict[Expr, Expr] = {}
        """Each constant's value; itself, where that is too long to carry along."""
        self.temperatures: dict[Face, Node] = {}
        """Those that have a name of their own."""
        self.heat_rates: dict[Face, Name] = {}
        self._general: dict[tuple[Face, bool], Expr] = {}

    def general(self, face: Face, of_flux: bool) -> Expr:
        """The flux or the potential at a face, in terms of the layer's constants."""
        if (face, of_flux) not in self._general:
            general = self.generals[face.slab]
            expression = general.flux if of_flux else general.potential
            if face.slab.is_singular(face.side):  # a limit exists only once finiteness has been used
                expression = expression.xreplace(self.found)
            if (value := general.axis.at(expression, face.position)) is None:
                raise unbounded_error(face)
            self._general[face, of_flux] = value
        return self._general[face, of_flux]

    def raw(self, face: Face, quantity: Quantity) -> Expr:
        """With no constant put in."""
        if quantity == "temperature":
            named = self.temperatures.get(face)
            return self.general(face, False) if named is None else self.sheet.sympy(named)
        if face in self.heat_rates:
            flux = self.sheet.sympy(self.heat_rates[face] / face.area)
        else:
            flux = self.general(face, True)
        if quantity == "flux":
            return flux
        general = self.generals[face.slab]
        k = sympy.S.One if general.kirchhoff else general.axis.at(general.axis.sympy(face.slab.k), face.position)
        return quotient(-flux, k)

    def value(self, face: Face, quantity: Quantity) -> Expr:
        return expanded(self.raw(face, quantity).xreplace(self.found))

    def cited(self, face: Face, quantity: Quantity) -> list[Step]:
        """The equations that a value at a face comes from."""
        general = self.generals[face.slab]
        name = (self.temperatures if quantity == "temperature" else self.heat_rates).get(face)
        if name is not None:
            return [self.sheet.sources[name.name]] if isinstance(name, Name) and name.name in self.sheet.sources else []
        return self.cited_constants(
            self.raw(face, quantity), general.step if quantity == "temperature" else general.flux_step
        )

    def cited_constants(self, expression: Expr, *others: Step) -> list[Step]:
        used = [symbol for symbol in expression.free_symbols if self.found.get(symbol, symbol) != symbol]
        return [*others, *(self.sheet.sources[symbol.name] for symbol in used)]

    def is_known(self, face: Face, quantity: Quantity) -> bool:
        return all(c in self.found for c in self.generals[face.slab].constants if self.raw(face, quantity).has(c))

    def name_if_long(self, face: Face, quantity: Quantity) -> None:
        """What one layer hands to the next gets a name, so that the next layer's formulas stay short."""
        named = self.temperatures if quantity == "temperature" else self.heat_rates
        if face in named or not self.is_known(face, quantity):
            return
        sheet, slab, cited = self.sheet, face.slab, in_order(self.cited(face, quantity))
        where = equation(slab.shape.coordinate, face.position)
        if quantity == "temperature":
            formula = sheet.tidy(self.value(face, quantity))
            if len(terms_of(formula)) > 2 or size(formula) > 12:
                name = self.temperatures[face] = self.labels.temperature(face)
                prose = say("Name the temperature at {}. From {},", where, listed(cited))
                sheet.define(name, formula, Rule.DEFINE, prose, At(slab.field, slab.body.coordinate, face.position))
        elif is_long(heat := self.value(face, quantity) * sheet.sympy(face.area)):
            name = self.heat_rates[face] = self.labels.heat_rate(face)
            prose = say("Name the heat rate through {}. From {},", where, listed(cited))
            sheet.define(
                name, sheet.tidy(heat), Rule.DEFINE, prose, At(slab.heat_rate, slab.body.coordinate, face.position)
            )


def is_long(heat_rate: Expr) -> bool:
    terms = split(heat_rate)
    return len(terms) > 1 or any(
        len(monomial) > 6 or any(not base.is_Atom for base, _ in monomial) for monomial in terms
    )

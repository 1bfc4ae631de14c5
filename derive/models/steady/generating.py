"""A layer of a thermal circuit that generates heat, and so is no resistance."""

from __future__ import annotations

from collections.abc import Mapping

from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import expanded, linear_root
from derive.models.steady.equations import layer_equation
from derive.models.steady.faces import unbounded_error
from derive.models.steady.integration import integrate_twice
from derive.models.steady.labels import Labels
from derive.models.steady.profiles import ClosedProfile, Profile
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.tree import ZERO, At, Call, Integral, Name, Node, equation
from derive.steps.step import Prose, Rule, Step, listed, say


class GeneratingLayer:
    def __init__(self, slab: Slab, labels: Labels) -> None:
        self._slab, sheet = slab, slab.sheet
        alone = sum(each.source != ZERO for each in slab.neighbours) == 1
        asked = labels.adopted(Call("generated")) if alone else None
        self.generated = asked or sheet.name(
            slab.subscripted("E_g", lambda each: each.source != ZERO), dimension=slab.shape.heat_rate, role=Role.LOAD
        )
        integral = Integral(slab.net_source, slab.body.coordinate, *slab.ends)
        closed = Profile(slab).integral(slab.net_source)
        prose = say(
            "Heat is generated in {}, so the heat rate changes across it and it is no resistance. What it adds is "
            "the source, summed over its volume:",
            slab.words,
        )
        sheet.define(self.generated, integral if closed is None else sheet.tidy(closed), Rule.BALANCE, prose, integral)

    def integrate(self, entering: Node, outer_temperature: Node) -> None:
        """Find its profile, given the heat rate at its inner face and the temperature of its outer one."""
        slab, sheet = self._slab, self._slab.sheet
        sheet.section = f"Temperature in {slab.words}"
        prose = say("Its temperature comes from the heat diffusion equation.")
        step = sheet.add(Rule.REDUCE, prose, layer_equation(slab), worlds=slab.worlds)
        self._general = general = integrate_twice(slab, step, shown_before=False)
        self._found: dict[Expr, Expr] = {}
        heat = self._at(general.flux * general.axis.sympy(slab.shape.area), INNER)
        where = [equation(slab.shape.coordinate, end) for end in slab.ends]
        reason = say("The heat rate at {} is {}, so by {}", where[INNER], entering, general.flux_step)
        self._steps = [self._fix(general.constants[0], heat - sheet.sympy(entering), reason)]
        level = self._at(general.potential.xreplace(self._found), OUTER)
        reason = say("The temperature at {} is {}, so by {}", where[OUTER], outer_temperature, general.step)
        self._steps.append(self._fix(general.constants[1], level - sheet.sympy(outer_temperature), reason))
        self._potential = expanded(general.potential.xreplace(self._found))
        self.drop = sheet.tidy(self._at(self._potential, INNER) - sheet.sympy(outer_temperature))
        inner, outer = (At(slab.field, slab.body.coordinate, end) for end in slab.ends)
        sheet.add(Rule.SUBSTITUTE, say("So the drop in temperature across it is"), equation(inner - outer, self.drop))

    def profile(self, temperatures: Mapping[Face, Node], heat_rates: Mapping[Face, Node]) -> Profile:
        general = self._general
        flux = expanded(general.flux.xreplace(self._found))
        profile = ClosedProfile(self._slab, general.axis, self._potential, flux, temperatures, heat_rates)
        profile.write(say("Put {} into {}.", listed(self._steps), general.step))
        return profile

    def _at(self, expression: Expr, side: int) -> Expr:
        if (value := self._general.axis.at(expression, self._slab.ends[side])) is None:
            raise unbounded_error(Face(self._slab, side))
        return value

    def _fix(self, constant: Expr, residual: Expr, prose: Prose) -> Step:
        self._found[constant] = linear_root(residual, constant)
        assert self._found[constant] is not None
        sheet = self._slab.sheet
        return sheet.define(Name(constant.name), sheet.tidy(self._found[constant]), Rule.APPLY_CONDITION, prose)

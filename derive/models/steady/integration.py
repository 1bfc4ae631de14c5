"""The general solution of a layer whose source does not depend on temperature: integrate twice."""

from __future__ import annotations

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.symbols import Expr, Role, definite
from derive.algebra.terms import collected, expanded
from derive.models.steady.equations import inner_k, operator
from derive.models.steady.general import General, NoClosedFormError, new_constants, worlds_of
from derive.models.steady.kirchhoff import Kirchhoff
from derive.models.steady.slab import INNER, Axis, Slab
from derive.notation.dimension import LENGTH
from derive.notation.tree import ONE, ZERO, Derivative, Node, equation
from derive.problem.values import is_infinite
from derive.steps.step import Detail, Rule, Step, say


def axis_of(slab: Slab) -> Axis:
    """In a wall, each further layer is measured from its own face, unless something in it depends on x itself."""
    uniform = slab.shape.weight == ONE and not slab.varies(slab.k) and not slab.varies(slab.net_source)
    return Axis(slab, slab.layer.inner if uniform and slab.index else ZERO)


def integrate_twice(slab: Slab, source_step: Step, shown_before: bool) -> General:
    """`shown_before` says that the reader has already seen both integrations of another layer."""
    sheet, axis, weight = slab.sheet, axis_of(slab), slab.shape.weight
    kirchhoff = None
    if slab.feels_temperature(slab.k) and (kirchhoff := Kirchhoff.of(slab)) is None:
        raise NoClosedFormError
    field, inside = (kirchhoff.field, ONE) if kirchhoff else (slab.field, inner_k(slab))
    outside = axis.sympy(ONE if kirchhoff or inside != ONE else slab.k)
    carrier = inside * weight
    heating = axis.sympy(slab.source) if slab.side_loss == ZERO else axis.sympy(slab.net_source / slab.shape.area)
    load = expanded(-heating * axis.sympy(weight) / outside)
    spread = antiderivative(1 / axis.sympy(carrier), axis.symbol)
    once, twice = _integrals(slab, axis, load, axis.sympy(carrier), spread)
    if spread is None:
        spread = _definite(slab, axis, 1 / axis.sympy(carrier), backward=slab.is_singular(INNER))

    constants = first, second = new_constants(slab)
    potential = expanded(twice + first * spread + second)
    solution = slab.tidy(potential)
    worlds = worlds_of(slab, field, solution, constants)
    if kirchhoff:
        transformed = equation(operator(slab, field), slab.tidy(-heating))
        prose = say("With {}, {} becomes linear.", kirchhoff.slope_step, source_step)
        source_step = sheet.add(Rule.SUBSTITUTE, prose, transformed, worlds=worlds)

    gradient = Derivative(field, slab.body.coordinate)
    flux_step = None
    if sheet.detail is Detail.BRIEF or (sheet.detail is Detail.NORMAL and shown_before and load == 0):
        prose = say("Integrate {} twice{}.", source_step, " in the same way" * shown_before)
    else:
        prose = say("Integrate {} once.", source_step)
        if weight != ONE:
            prose = say("Multiply {} by {} and integrate.", source_step, weight)
            if sheet.detail is Detail.FULL:
                multiplied = equation(Derivative(carrier * gradient, slab.body.coordinate), slab.tidy(load))
                step = sheet.add(
                    Rule.REARRANGE, say("Multiply {} by {}.", source_step, weight), multiplied, worlds=worlds
                )
                prose = say("Integrate {}.", step)
        if once.has(definite):
            prose += say(" No one formula gives the integral of the source, so it stays as it is.")
        flux_step = sheet.add(
            Rule.INTEGRATE, prose, equation(carrier * gradient, slab.tidy(once + first)), worlds=worlds
        )
        prose = say("Integrate {} again.", flux_step)
        if carrier != ONE:
            prose = say("Divide {} by {} and integrate again.", flux_step, carrier)
            if sheet.detail is Detail.FULL:
                divided = equation(gradient, slab.tidy((once + first) / axis.sympy(carrier)))
                step = sheet.add(Rule.REARRANGE, say("Divide {} by {}.", flux_step, carrier), divided, worlds=worlds)
                prose = say("Integrate {}.", step)
    if potential.has(definite) and not (flux_step and once.has(definite)):
        prose += say(" The integral that is left has no closed form.")
    step = sheet.add(Rule.INTEGRATE, prose, equation(field, solution), worlds=worlds)
    flux = expanded(-outside * (once + first) / axis.sympy(weight))
    return General(
        slab, axis, potential, flux, constants, step, flux_step or step, (spread, sympy.S.One), True, kirchhoff
    )


def _integrals(slab: Slab, axis: Axis, load: Expr, carrier: Expr, spread: Expr | None) -> tuple[Expr, Expr]:
    """The first and second integrals of the source. What has no closed form is left under one integral sign."""
    x = axis.symbol
    once = antiderivative(load, x)
    if once is not None:
        if slab.is_singular(INNER) and not is_infinite(slab.layer.inner):
            once -= axis.at(once, slab.layer.inner) or 0  # so that finiteness makes the first constant zero
        twice = antiderivative(once / carrier, x)
        if twice is None and spread is not None and (moment := antiderivative(spread * load, x)) is not None:
            twice = expanded(spread * once - moment)  # by parts
        return once, _definite(slab, axis, once / carrier) if twice is None else twice
    if spread is None:
        raise NoClosedFormError
    return _definite(slab, axis, load), _definite(slab, axis, load, spread)


def _definite(slab: Slab, axis: Axis, integrand: Expr, spread: Expr | None = None, backward: bool = False) -> Expr:
    """∫ f ds from a face. With φ = ∫ds/p as `spread`, it is ∫ (φ(x) − φ(s)) f ds, which is ∫(∫f)/p by parts."""
    sheet = slab.sheet
    signless = bool(sheet.sympy(slab.shape.coordinate).is_positive)
    if "dummy" not in sheet.shared:
        sheet.shared["dummy"] = sheet.name("s", "xi", "u", dimension=LENGTH, role=Role.SHAPE, positive=signless)
    dummy = sheet.sympy(sheet.shared["dummy"])
    start: Node = next((end for end in slab.ends[:: -1 if backward else 1] if not is_infinite(end)), ZERO)
    outside = next(iter(collected(integrand, axis.symbol).values()))
    outside = sympy.S.One if outside.is_Add else outside
    inside = expanded(integrand / outside).xreplace({axis.symbol: dummy})
    if spread is not None:
        inside *= spread - spread.xreplace({axis.symbol: dummy})
    return outside * definite(inside, dummy, axis.of(start), axis.symbol)

"""The general solution of a layer that gains or loses heat in proportion to its temperature.

That is a fin, perfused tissue, or resistance heating. The excess temperature θ obeys (ξᵃ θ′)′ = ± m² ξᵇ θ, where ξ is
the distance from the axis or from the point of no area. It is Bessel's equation, of which the hyperbolic functions
are the case of order ½.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import sympy

from derive.algebra.bounded import attempt
from derive.algebra.symbols import FUNCTIONS, Expr, Role
from derive.algebra.terms import collected, expanded, linear, linear_root, quotient
from derive.models.steady.equations import operator
from derive.models.steady.general import General, NoClosedFormError, new_constants, worlds_of
from derive.models.steady.slab import INNER, OUTER, Axis, Slab
from derive.notation.dimension import LENGTH, TEMPERATURE
from derive.notation.tree import ZERO, Derivative, Name, Node, call, equation, size
from derive.problem.conditions import Insulated, Temperature
from derive.problem.values import is_infinite
from derive.steps.step import Detail, Prose, Rule, Step, listed, say

_LONGEST_SERIES = 8


@dataclass(frozen=True)
class _Form:
    """(p T′)′ = w T − load, with p = p₀ ξᵃ and w = ± m² p₀ ξᵇ."""

    axis: Axis
    p: Expr
    w: Expr
    load: Expr
    a: Expr
    b: Expr
    m_squared: Expr
    cools: bool

    @property
    def gamma(self) -> Expr:
        return (self.b - self.a + 2) / 2


def has_excess(slab: Slab) -> bool:
    return slab.feels_temperature(slab.net_source)


def solve_for_excess(slab: Slab, source_step: Step) -> General:
    sheet = slab.sheet
    form = _form_of(slab)
    axis = form.axis
    m_name = sheet.name(
        slab.subscripted("m", has_excess),
        slab.subscripted("mu", has_excess),
        dimension=LENGTH ** Fraction(-form.gamma.p, form.gamma.q),
        positive=True,
    )
    m = sheet.sympy(m_name)
    basis, how = _basis(slab, form, m)
    particular = _particular(form, m)

    m_squared = slab.tidy(form.m_squared)
    sheet.mean(m_name, call("sqrt", m_squared))
    sheet.relations.append((m**2, form.m_squared))
    prose = say("Gather the constants of {} into one.", source_step)
    sheet.sources[m_name.name] = sheet.add(Rule.DEFINE, prose, equation(m_name**2, m_squared), label=slab.label)
    defined = [sheet.sources[m_name.name]]
    reference = slab.tidy(particular)
    if not particular.has(axis.symbol) and size(reference) > 1:
        name = sheet.name(slab.subscripted("T_p", has_excess), dimension=TEMPERATURE, role=Role.TEMPERATURE)
        prose = say("Were nothing conducted, {} would settle where gain and loss are equal, at", slab.words)
        if not form.cools:
            prose = say("The source is proportional to the excess over the temperature at which it would be zero:")
        defined.append(sheet.define(name, reference, Rule.DEFINE, prose))
        particular, reference = sheet.sympy(name), name
    theta = sheet.name(
        slab.subscripted("theta", has_excess), slab.subscripted("Theta", has_excess), dimension=TEMPERATURE
    )
    sheet.mean(theta, slab.field - reference)
    prose = say(
        "Measure the temperature from {}.", "a particular solution" if particular.has(axis.symbol) else reference
    )
    defined.append(sheet.add(Rule.DEFINE, prose, equation(theta, slab.field - reference), worlds=slab.worlds))

    constants = new_constants(slab)
    excess = expanded(constants[0] * basis[0] + constants[1] * basis[1])
    potential = expanded(particular + excess)
    worlds = worlds_of(slab, slab.field, slab.tidy(potential), constants)
    prose = say("With {}, {} becomes", listed(defined), source_step)
    reduced = sheet.add(Rule.SUBSTITUTE, prose, equation(_homogeneous(slab, form, theta, m_name), ZERO), worlds=worlds)
    step = flux_step = sheet.add(
        Rule.GENERAL_SOLUTION, say("{} {}", reduced, how), equation(theta, slab.tidy(excess)), worlds=worlds
    )
    slope = axis.slope(potential)
    if sheet.detail is not Detail.BRIEF:
        gradient = equation(slab.gradient, slab.tidy(slope))
        flux_step = sheet.add(Rule.DIFFERENTIATE, say("Differentiate {}.", step), gradient, worlds=worlds)
    return General(
        slab, axis, potential, expanded(-axis.sympy(slab.k) * slope), constants, step, flux_step, basis, False
    )


def _form_of(slab: Slab) -> _Form:
    if slab.feels_temperature(slab.k):
        raise NoClosedFormError
    conductance = slab.k * slab.shape.area
    axis = _axis_from_apex(slab, slab.sheet.sympy(conductance))
    gain = linear(axis.sympy(slab.net_source), slab.sheet.sympy(slab.field))
    if gain is None or gain[0] == 0:
        raise NoClosedFormError
    (p0, a), (w0, b) = (_power_law(each, axis.symbol) for each in (axis.sympy(conductance), -gain[0]))
    ratio = quotient(w0, p0)
    sign = slab.sheet.sign(ratio)
    if not sign:
        raise NoClosedFormError
    return _Form(axis, p0 * axis.symbol**a, w0 * axis.symbol**b, gain[1], a, b, expanded(sign * ratio), sign > 0)


def _axis_from_apex(slab: Slab, conductance: Expr) -> Axis:
    sheet, x = slab.sheet, slab.sheet.sympy(slab.shape.coordinate)
    factored = conductance if len(collected(conductance, x)) == 1 else attempt(lambda: sympy.factor(conductance))
    bases = {factor.as_base_exp()[0] for factor in sympy.Mul.make_args(factored or conductance) if factor.has(x)}
    if not bases - {x}:
        return Axis(slab)
    if len(bases) > 1 or (root := linear_root(bases.pop(), x)) is None:
        raise NoClosedFormError
    apex = sheet.tidy(root)
    return Axis(slab, apex, sheet.sign(slab.middle - apex))


def _power_law(expression: Expr, variable: Expr) -> tuple[Expr, Expr]:
    parts = collected(expression, variable)
    if len(parts) > 1:  # terms that cancel only over a common denominator
        parts = collected(attempt(lambda: sympy.factor(expression)) or expression, variable)
    if len(parts) == 1:
        ((part, coefficient),) = parts.items()
        base, exponent = part.as_base_exp() if part != 1 else (variable, sympy.S.Zero)
        if base == variable and exponent.is_Rational:
            return coefficient, exponent
    raise NoClosedFormError


def _particular(form: _Form, m: Expr) -> Expr:
    """T − D T = f, where D = (p ·′)′/w. It is a series in D that ends, or f/(1 − λ) where D f = λ f."""
    xi, sign = form.axis.symbol, 1 if form.cools else -1
    total = sympy.S.Zero
    for part, coefficient in collected(quotient(form.load, form.w), xi).items():
        term = part
        for _ in range(_LONGEST_SERIES):
            following = expanded(sign * (xi**form.a * term.diff(xi)).diff(xi) / (m**2 * xi**form.b))
            if not (ratio := quotient(following, term)).has(xi) and ratio != 1:
                total += coefficient * term / (1 - ratio)
                break
            total, term = total + coefficient * term, following
        else:
            raise NoClosedFormError
    if any(power.base == xi and power.exp.is_negative for power in total.atoms(sympy.Pow)):
        raise NoClosedFormError  # it might be the particular solution that is infinite on the axis
    return expanded(total)


def _homogeneous(slab: Slab, form: _Form, theta: Name, m: Name) -> Node:
    xi, coordinate = form.axis.symbol, slab.body.coordinate
    share: Node
    if form.a == form.b and slab.tidy(xi**form.a) == slab.shape.weight:
        conducted, share = operator(slab, theta), theta
    else:
        conducted = Derivative(slab.tidy(xi**form.a) * Derivative(theta, coordinate), coordinate)
        share = slab.tidy(xi**form.b) * theta
    return conducted - m**2 * share if form.cools else conducted + m**2 * share


def _basis(slab: Slab, form: _Form, m: Expr) -> tuple[tuple[Expr, Expr], Prose]:
    """Two solutions, of which the second is the one that may have no bound; and the words that introduce them."""
    xi, a, gamma = form.axis.symbol, form.a, form.gamma
    unbounded = any(map(is_infinite, slab.ends))
    if unbounded and not form.cools:
        raise NoClosedFormError
    if a == form.b == 0:
        return _uniform_basis(slab, form, m)
    if gamma == 0 and form.cools:
        root = sympy.sqrt((1 - a) ** 2 / 4 + m**2)
        powers = (xi ** ((1 - a) / 2 + root), xi ** ((1 - a) / 2 - root))
        return powers[:: -1 if unbounded else 1], say("is Euler's equation, which powers of {} solve.", form.axis.tree)
    if gamma <= 0:
        raise NoClosedFormError
    order, z, scale = abs((1 - a) / (2 * gamma)), m * xi**gamma / gamma, xi ** ((1 - a) / 2)
    if order in (0, 1):
        pair = [FUNCTIONS[f"{letter}{order}"](z) for letter in ("IK" if form.cools else "JY")]
        how = say("is {}Bessel's equation of order {}.", "the modified form of " * form.cools, str(order))
    elif order == sympy.S.Half:
        scale /= xi ** (gamma / 2)
        hyperbolic = [sympy.sinh(z), sympy.cosh(z)] if slab.is_singular(INNER) else [sympy.exp(z), sympy.exp(-z)]
        pair = hyperbolic if form.cools else [sympy.sin(z), sympy.cos(z)]
        how = say("has constant coefficients when it is written for the excess times {}.", slab.tidy(1 / scale))
    else:
        raise NoClosedFormError
    if unbounded:
        pair = [sympy.exp(-z), sympy.exp(z)] if order == sympy.S.Half else pair[::-1]
    return (scale * pair[0], scale * pair[1]), how


def _uniform_basis(slab: Slab, form: _Form, m: Expr) -> tuple[tuple[Expr, Expr], Prose]:
    """Of the equivalent pairs, the one in which each condition gives one constant."""
    x, (inner, outer) = form.axis.symbol, (slab.sheet.sympy(end) for end in slab.ends)
    how = say("is linear, with constant coefficients. Write its general solution ")
    if inner.is_infinite or outer.is_infinite:
        depth = outer - x if inner.is_infinite else x - inner
        if depth.is_infinite or depth.has(sympy.oo, -sympy.oo):
            raise NoClosedFormError
        return (sympy.exp(-m * depth), sympy.exp(m * depth)), how + say("in exponentials, since there is no far end.")
    even, odd = (sympy.cosh, sympy.sinh) if form.cools else (sympy.cos, sympy.sin)
    surfaces = [slab.body.surfaces[slab.index + side] for side in (INNER, OUTER)]
    free = [
        slab.index + side in (0, len(slab.body.layers)) and not any(isinstance(each, Temperature) for each in surface)
        for side, surface in enumerate(surfaces)
    ]
    if not any(free):
        return (odd(m * (outer - x)), odd(m * (x - inner))), how + say("so that one term vanishes at each end.")
    from_inner = free[INNER] and (not free[OUTER] or any(isinstance(each, Insulated) for each in surfaces[INNER]))
    distance, end = (x - inner, slab.ends[INNER]) if from_inner else (outer - x, slab.ends[OUTER])
    where = equation(slab.shape.coordinate, end)
    return (even(m * distance), odd(m * distance)), how + say(
        "in the distance from {}, which suits the condition there.", where
    )

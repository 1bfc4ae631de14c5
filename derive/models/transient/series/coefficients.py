"""Fitting a sum of modes to the initial state."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.symbols import Expr, Role
from derive.algebra.terms import collected, expanded, linear
from derive.models.transient.series.decaying import Decaying
from derive.models.transient.series.frame import Frame
from derive.models.transient.series.separation import Modes
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    At,
    Integral,
    Name,
    Negative,
    Node,
    Ratio,
    Series,
    Sum,
    equation,
    graft,
    integer,
    names_in,
    product,
    total,
)
from derive.steps.step import Detail, Rule, Step, say

_HIGHEST_DEGREE = 8
_NAMED_TERMS = 4


@dataclass(frozen=True)
class Expansion:
    modes: Modes
    coefficient: Name
    step: Step
    """The one that gives the coefficients."""
    few: dict[int, Expr] | None = None
    """By their index, where the start is itself a sum of a few modes."""
    formula: Node | None = None
    """Of the nth coefficient."""

    def summed(self, factor: Node, fourier: Node) -> Node:
        """The sum over all modes of the coefficient, the decay and a factor."""
        frame = self.modes.frame
        if self.few is not None:
            return total(self._mode(n, factor, fourier) for n in sorted(self.few))
        if isinstance(factor, Negative):
            return -self.summed(factor.of, fourier)
        decay = graft(self.modes.decay, {frame.fourier.name: fourier})
        term = product([self.coefficient, decay, factor])
        return ZERO if factor == ZERO else Series(term, frame.index.name, ONE, INFINITY)

    def first(self, factor: Node, fourier: Node) -> Node:
        """The first term of that sum."""
        if self.few is not None:
            return self._mode(min(self.few), factor, fourier) if self.few else ZERO
        frame, coefficient = self.modes.frame, self.named(self.coefficient, 1)
        decay = graft(self.modes.decay, {frame.fourier.name: fourier})
        if (formula := self.first_coefficient()) and not names_in(formula):
            return self.for_first(formula * decay * factor)
        return product([coefficient, self.for_first(decay), self.for_first(factor)])

    def first_coefficient(self) -> Node | None:
        """None where it is found by quadrature."""
        return self.for_first(self.formula) if self.formula else None

    def for_first(self, node: Node) -> Node:
        frame, root = self.modes.frame, self.modes.family.root
        if root:
            one = {frame.index.name: sympy.S.One}
            return frame.tidy(frame.sheet.sympy(node, one | {self.modes.zeta.name: frame.sheet.sympy(root, one)}))
        return graft(node, {self.modes.zeta.name: self.zeta(1)})

    def zeta(self, n: int) -> Name:
        return self.named(self.modes.zeta, n)

    def named(self, indexed: Name, n: int) -> Name:
        frame, symbols = self.modes.frame, self.modes.frame.sheet.symbols
        wish, is_root = f"{indexed.name.rpartition('_')[0]}{n}", indexed == self.modes.zeta
        return frame.name(
            wish, dimension=symbols.dimensions[indexed.name], role=symbols.roles[indexed.name], positive=is_root
        )

    def name_first_terms(self) -> None:
        """ζ₁, C₁, ζ₂ and so on, for whoever reads the solution."""
        frame = self.modes.frame
        for n in range(1, _NAMED_TERMS + 1):
            frame.sheet.mean(self.zeta(n), self.modes.eigenvalue(integer(n)))
            nth = At(self.coefficient, frame.index.name, integer(n))
            known = nth if self.few is None else frame.tidy(self.few.get(n, sympy.S.Zero))
            frame.sheet.mean(self.named(self.coefficient, n), known)

    def _mode(self, n: int, factor: Node, fourier: Node) -> Node:
        frame, root = self.modes.frame, self.modes.family.root
        assert root is not None, "only modes that have formulas are picked out"
        sheet, index = frame.sheet, {frame.index.name: sympy.Integer(n)}
        known = index | {self.modes.zeta.name: sheet.sympy(root, index), frame.fourier.name: sheet.sympy(fourier)}
        return frame.tidy((self.few or {})[n] * sheet.sympy(self.modes.decay * factor, known))


def overlap(modes: Modes, profile: Expr) -> Expr | None:
    """The weighted integral of a profile times the nth eigenfunction. None where it is better left as it is."""
    frame, sheet = modes.frame, modes.frame.sheet
    xi = sheet.sympy(frame.xi)
    if not all(_is_integrable(part, xi, frame.power) for part in collected(profile, xi)):
        return None
    primitive = antiderivative(xi**frame.power * profile * sheet.sympy(modes.shape), xi)
    if primitive is None:
        return None
    return modes.reduced(
        primitive.xreplace({xi: sympy.S.One}) - primitive.xreplace({xi: sympy.S.Zero}), profile.has(xi)
    )


def _is_integrable(part: Expr, xi: Expr, power: int) -> bool:
    """A wave is left out: the formula for its integral fails wherever it falls in step with a mode."""
    if part.func is sympy.exp:
        return not power and linear(part.args[0], xi) is not None
    return any(part == xi**degree for degree in range(0, _HIGHEST_DEGREE + 1, 2 if power == 1 else 1))


def expand(frame: Frame, decaying: Decaying, modes: Modes) -> Expansion:
    sheet, n = frame.sheet, frame.index
    sheet.section = "Coefficients"
    dimension = sheet.symbols.dimensions[decaying.theta.name]
    coefficient = frame.indexed("C", "D", dimension=dimension, role=Role.CONSTANT)
    whole = Series(coefficient * modes.decay * modes.shape, n.name, ONE, INFINITY)
    prose = say("Each eigenvalue gives a solution, and the equation is linear, so their sum is one too.")
    few = _as_few_modes(modes, decaying.start)
    if few is not None:
        what = "is already made of eigenfunctions, so no other mode is needed" if few else "is zero, so nothing changes"
        sheet.remark(say("Any sum of these modes is a solution. The start, {}, {}.", decaying.initial, what))
        return Expansion(modes, coefficient, decaying.initial, few)
    series = frame.add(Rule.GENERAL_SOLUTION, prose, equation(decaying.theta, whole), worlds=frame.worlds[:1])

    weight, start = frame.weight(frame.xi), frame.tidy(decaying.start)
    above, below = (
        Integral(product([weight, *of]), frame.xi.name, ZERO, ONE) for of in ((start, modes.shape), (modes.shape**2,))
    )
    _state_orthogonality(frame, modes)
    by = say("Multiply by {} and", weight * modes.shape)
    prose = say(
        "At {}, {} must be {}. {} integrate. Only one term of the sum is left, so",
        equation(frame.fourier, ZERO),
        series,
        decaying.initial,
        by,
    )
    checked = frame.modes[:2]
    ratio = frame.add(Rule.APPLY_CONDITION, prose, equation(coefficient, above / below), worlds=checked)

    top, bottom, cited = overlap(modes, decaying.start), _whole_brackets(frame, modes.family.norm), [ratio]
    if top is None:
        from derive.models.transient.series.projection import Projection

        hidden = Name(f"integral in {coefficient.name}")
        sheet.mean(hidden, Projection(weight * start, modes.shape, frame.xi, modes.zeta, n, sheet.values))
        sheet.mean(coefficient, hidden / modes.family.norm)
        prose = say("The upper integral is found by quadrature, for each {}. The lower one is", n)
        frame.add(Rule.INTEGRATE, prose, equation(below, modes.family.norm), worlds=checked)
        return Expansion(modes, coefficient, ratio)
    if sheet.detail is not Detail.BRIEF:
        prose = say("With {}, the two integrals are", modes.step)
        cited = [
            frame.add(Rule.INTEGRATE, prose, equation(integral, value), worlds=checked)
            for integral, value in ((above, modes.factored(top)), (below, modes.family.norm))
        ]
    prose = say("Divide {} by {}.", *cited) if len(cited) == 2 else say("With {}, the integrals give", modes.step)
    formula = _quotient(modes, top, bottom)
    step = frame.define(coefficient, formula, prose, rule=Rule.SOLVE, worlds=checked)
    return Expansion(modes, coefficient, step, formula=formula)


def _state_orthogonality(frame: Frame, modes: Modes) -> None:
    sheet, weight = frame.sheet, frame.weight(frame.xi)
    other = frame.name("m", "j", "l", positive=True, key="other index")
    zeta = frame.name(f"{modes.zeta.name.rpartition('_')[0]}_{other.name}", role=Role.SHAPE, positive=True)
    sheet.mean(zeta, modes.eigenvalue(other))
    integral = Integral(
        product([weight, graft(modes.shape, {modes.zeta.name: zeta}), modes.shape]), frame.xi.name, ZERO, ONE
    )
    pairs = tuple({frame.index.name: integer(n), other.name: integer(m)} for n, m in ((1, 2), (3, 1)))
    how = say(", with the weight {}", weight) if frame.power else ()
    prose = say(
        "The eigenfunctions obey the same homogeneous conditions, so they are orthogonal{}. For {} ≠ {},",
        how,
        other,
        frame.index,
    )
    frame.add(Rule.REMARK, prose, equation(integral, ZERO), worlds=pairs)


def _whole_brackets(frame: Frame, norm: Node) -> Expr:
    """So that the bracket of the tables is not multiplied out."""
    sheet = frame.sheet
    if isinstance(norm, Ratio) and isinstance(norm.top, Sum):
        return sheet.symbols.symbol(norm.top, Role.BRACKET, positive=True) / sheet.sympy(norm.bottom)
    return sheet.sympy(norm)


def _quotient(modes: Modes, top: Expr, bottom: Expr) -> Node:
    """One fraction, with the bracket below its line."""
    frame = modes.frame
    bracket = [s for s in bottom.free_symbols if frame.sheet.symbols.role(s) is Role.BRACKET]
    if not bracket:
        return modes.factored(top / bottom)
    above, below = modes.factored(top / (bottom / bracket[0])), frame.sheet.symbols.node(bracket[0])
    sign, above = (-ONE, above.of) if isinstance(above, Negative) else (ONE, above)
    return sign * (above.top / (above.bottom * below) if isinstance(above, Ratio) else above / below)


def _as_few_modes(modes: Modes, start: Expr) -> dict[int, Expr] | None:
    frame, sheet = modes.frame, modes.frame.sheet
    xi, few = sheet.sympy(frame.xi), {}
    for part, amplitude in collected(start, xi).items():
        waves = part.atoms(sympy.sin, sympy.cos)
        if not modes.family.root or len(waves) != 1:
            return None
        zeta = waves.pop().args[0] / xi
        slope, offset = linear(sheet.sympy(modes.family.root), sheet.sympy(frame.index)) or (1, 0)
        n, ratio = (zeta - offset) / slope, expanded(part / sheet.sympy(modes.shape, {modes.zeta.name: zeta}))
        if not (n.is_Integer and n > 0) or ratio.has(xi):
            return None
        few[int(n)] = amplitude * ratio
    return few

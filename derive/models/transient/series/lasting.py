"""The part of the temperature that does not die away: the steady state, or a profile that rises steadily."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.limits import limit
from derive.algebra.symbols import Expr, Role, definite
from derive.algebra.terms import expanded, linear_root
from derive.errors import DeriveError
from derive.models.transient.series.ends import End, Kind
from derive.models.transient.series.frame import Frame
from derive.models.transient.series.opening import Opening
from derive.notation.dimension import TEMPERATURE
from derive.notation.tree import ONE, ZERO, Derivative, Equation, Integral, Name, Node, equation, integer, size
from derive.steps.step import Detail, Prose, Rule, Step, say

_LONGEST_CONSTANT = 5


@dataclass(frozen=True)
class Lasting:
    profile: Expr
    """In ξ."""
    symbol: Node
    """What the sheet calls the profile."""
    rate: Node = ZERO
    """Its rise for each unit of the Fourier number."""
    step: Step | None = None


def mean_of(frame: Frame, expression: Expr) -> Expr:
    """Of a formula in ξ, by volume."""
    sheet, xi = frame.sheet, frame.sheet.sympy(frame.xi)
    if not expression.has(xi):
        return expression
    weighted = (frame.power + 1) * xi**frame.power * expression
    primitive = None if weighted.has(sympy.Abs) else antiderivative(weighted, xi)
    if primitive is not None and (start := limit(primitive, xi, sympy.S.Zero, sheet.sign)) is not None:
        return expanded(primitive.xreplace({xi: sympy.S.One}) - start)
    dummy = sheet.sympy(frame.name("s", "u", role=Role.SHAPE, positive=True))
    return definite(weighted.xreplace({xi: dummy}), dummy, 0, 1)


def find_lasting(frame: Frame, opening: Opening) -> Lasting:
    sheet, ends = frame.sheet, (frame.near, frame.far)
    levels = {end.temperature for end in ends if end.kind is not Kind.GRADIENT}
    if frame.layer.source != ZERO or len(levels) > 1 or any(end.flux != ZERO for end in ends):
        return _Integration(frame, opening).lasting()
    level = levels.pop() if levels else _initial_mean(frame, say("No heat enters or leaves, so the body keeps"))
    return Lasting(sheet.sympy(level), level)


def _initial_mean(frame: Frame, lead: Prose) -> Node:
    if not frame.varies(frame.initial):
        return frame.initial
    name = frame.name("T_m", dimension=TEMPERATURE, role=Role.TEMPERATURE, positive=True)
    start = frame.in_xi(frame.initial)
    integral = integer(frame.power + 1) * Integral(frame.weight(frame.xi) * frame.tidy(start), frame.xi.name, ZERO, ONE)
    mean = frame.tidy(mean_of(frame, start))
    before = [] if mean_of(frame, start).has(definite) else [integral]
    frame.define(name, mean, lead + say(" the mean temperature that it starts with,"), *before)
    return name


class _Integration:
    def __init__(self, frame: Frame, opening: Opening) -> None:
        self._frame, self._sheet, self._opening = frame, frame.sheet, opening
        self._grows = frame.far.kind is Kind.GRADIENT
        self._xi = frame.sheet.sympy(frame.xi)
        self._name = frame.name("T_p" if self._grows else "T_ss", dimension=TEMPERATURE, role=Role.TEMPERATURE)
        self._worlds = frame.worlds[1:]
        self._found: dict[Expr, Expr] = {}

    def lasting(self) -> Lasting:
        frame, sheet = self._frame, self._sheet
        sheet.section = "The part that lasts" if self._grows else "Steady part"
        heating = expanded(frame.in_xi(frame.layer.source * frame.length**2 / frame.layer.k))
        rise, rate, prose = self._rise(heating) if self._grows else (sympy.S.Zero, ZERO, self._why_steady())
        right = rate + frame.tidy(-heating)
        stated = equation(frame.laplacian(self._name, frame.xi, partial=False), right)
        step = frame.add(Rule.REDUCE, prose, stated, worlds=self._worlds)
        general, (slope, level), step = self._integrate(expanded(rise - heating), step)
        if not frame.power:
            self._apply(frame.near, general, level if frame.near.kind is not Kind.GRADIENT else slope)
        if self._grows:
            self._keep_energy(general, level)
        else:
            self._apply(frame.far, general, slope if frame.near.kind is not Kind.GRADIENT else level)
        profile = expanded(general.xreplace(self._found).xreplace(self._found))
        prose = say("With these constants, {} is", step) if not frame.power else say("Then {} is", step)
        step = frame.define(self._name, frame.tidy(profile), prose, rule=Rule.PROFILE, worlds=self._worlds)
        return Lasting(profile, self._name, rate, step)

    def _why_steady(self) -> Prose:
        return say(
            "Variables separate only where the equation and its conditions are homogeneous, so first take out the "
            "steady state {}. In {}, {} with no change in time is",
            self._name,
            self._frame.xi,
            self._opening.equation,
        )

    def _rise(self, heating: Expr) -> tuple[Expr, Node, Prose]:
        frame, sheet = self._frame, self._sheet
        entering = sheet.sympy((frame.near.flux + frame.far.flux) * frame.length / frame.layer.k)
        rise = expanded((frame.power + 1) * entering + mean_of(frame, heating))
        if rise == 0:
            return rise, ZERO, self._why_steady()
        name = frame.name("S", "S_T", dimension=TEMPERATURE, role=Role.LOAD)
        prose = say(
            "No surface gives up more heat as it warms, so nothing holds the temperature steady. All the heat that is "
            "put in is stored, and for each unit of {} it raises the mean temperature by",
            frame.fourier,
        )
        frame.define(name, frame.tidy(rise), prose, rule=Rule.BALANCE)
        rising = self._name + name * frame.fourier
        prose = say("In the end a fixed profile rises at that rate. Put {} into {}.", rising, self._opening.equation)
        return rise, name, prose

    def _integrate(self, load: Expr, equation_step: Step) -> tuple[Expr, list[Expr], Step]:
        frame, sheet, xi = self._frame, self._sheet, self._xi
        names = [
            frame.name(*wishes, dimension=TEMPERATURE, role=Role.CONSTANT) for wishes in (("a", "a1"), ("b", "b1"))
        ]
        slope, level = constants = [sheet.sympy(name) for name in names]
        once = antiderivative(load * xi**frame.power, xi)
        if once is not None and frame.power:
            once -= limit(once, xi, sympy.S.Zero, sheet.sign) or 0
        twice = None if once is None else antiderivative(once / xi**frame.power, xi)
        if once is None or twice is None or limit(twice, xi, sympy.S.Zero, sheet.sign) is None:
            cause = "a transient is not supported with this source, whose steady profile has no closed form"
            raise DeriveError(
                cause, f"Fit the source with a polynomial in {frame.coordinate.name}.", frame.layer.origin
            )
        weight = frame.weight(frame.xi)
        prose = say("Integrate {} twice.", equation_step)
        if frame.power or (sheet.detail is not Detail.BRIEF and load != 0):
            first = equation(weight * Derivative(self._name, frame.xi.name), frame.tidy(once + slope))
            prose = say("Multiply {} by {} and integrate.", equation_step, weight)
            step = frame.add(
                Rule.INTEGRATE,
                prose if frame.power else say("Integrate {} once.", equation_step),
                first,
                worlds=self._worlds,
            )
            prose = say("Integrate {} again.", step)
            if frame.power:
                sheet.mean(names[0], ZERO)
                prose = say(
                    "No heat crosses {}, so {}. Divide {} by {} and integrate again.",
                    frame.near.words,
                    equation(names[0], ZERO),
                    step,
                    weight,
                )
        general = expanded(twice + level + (0 if frame.power else slope * xi))
        return (
            general,
            constants,
            frame.add(Rule.INTEGRATE, prose, equation(self._name, frame.tidy(general)), worlds=self._worlds),
        )

    def _apply(self, end: End, general: Expr, constant: Expr) -> None:
        frame, sheet = self._frame, self._sheet
        place, outward = frame.place(end), 1 if end is frame.far else -1
        known = general.xreplace(self._found)
        value, slope = (
            limit(each, self._xi, sheet.sympy(place.position), sheet.sign) for each in (known, known.diff(self._xi))
        )
        if value is None or slope is None:
            raise ArithmeticError("the profile is not finite at a surface")
        gradient = Derivative(self._name, frame.xi.name)
        if end.kind is Kind.TEMPERATURE:
            stated, residual = equation(self._name, end.temperature, at=place), value - sheet.sympy(end.temperature)
        elif end.kind is Kind.GRADIENT:
            wanted = outward * sheet.sympy(end.flux * frame.length / frame.layer.k)
            stated, residual = equation(gradient, frame.tidy(wanted), at=place), slope - wanted
        else:
            biot = frame.biots[end]
            stated = equation(-gradient if outward > 0 else gradient, biot * (self._name - end.temperature), at=place)
            residual = outward * slope + sheet.sympy(biot) * (value - sheet.sympy(end.temperature))
        prose = say("No heat crosses the midplane.")
        if end.conditions:
            prose = say("At {}, {} gives", end.words, self._opening.conditions[end.outward > 0])
        self._solve(residual, constant, prose, stated)

    def _keep_energy(self, general: Expr, level: Expr) -> None:
        frame = self._frame
        start = _initial_mean(frame, say("The level is fixed by the body's energy, and so by"))
        mean = integer(frame.power + 1) * Integral(frame.weight(frame.xi) * self._name, frame.xi.name, ZERO, ONE)
        residual = mean_of(frame, general.xreplace(self._found)) - self._sheet.sympy(start)
        prose = say(
            "The condition at {} then holds of itself. The mean of {} must be that of the start.",
            frame.far.words,
            self._name,
        )
        self._solve(residual, level, prose, equation(mean, start))

    def _solve(self, residual: Expr, constant: Expr, prose: Prose, stated: Equation) -> None:
        frame, name = self._frame, Name(constant.name)
        value = linear_root(residual, constant)
        assert value is not None, "the conditions are linear"
        formula = frame.tidy(value)
        self._sheet.mean(name, formula)
        step = frame.add(Rule.APPLY_CONDITION, prose, stated, equation(name, formula), worlds=self._worlds)
        self._sheet.sources[name.name] = step
        if size(formula) <= _LONGEST_CONSTANT or frame.near.kind is Kind.GRADIENT or not self._found:
            self._found[constant] = value

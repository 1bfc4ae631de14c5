"""The sheet of a balance that has no closed form."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from derive.models.transient.asking import TIME, is_zero
from derive.models.transient.lumped.lump import Course, Lump
from derive.models.transient.lumped.marching import Trajectory, in_floats
from derive.notation.dimension import TEMPERATURE
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    ONE,
    At,
    Integral,
    Node,
    Number,
    call,
    equation,
    graft,
    names_in,
    negated,
    terms_of,
    total,
)
from derive.numeric.values import Computed, Values
from derive.steps.proof import ON_A_GRID, Claim
from derive.steps.step import Rule, say

_REMEMBERED = 64
_SHARES_LEFT = (*(Fraction(n, 8) for n in range(8, 0, -1)), Fraction(1, 32), Fraction(1, 1000))


class Marched(Computed):
    """The temperature at the time t."""

    def __init__(self, lump: Lump) -> None:
        self._lump, self._rate = lump, lump.gain / lump.capacity
        self._constants = [name for name in names_in(self._rate, lump.initial) if name not in ("T", "t")]
        self.inputs = (*self._constants, TIME.name)
        self.autonomous = TIME.name not in names_in(lump.gain)
        self._trajectories: dict[tuple[complex, ...], Trajectory] = {}

    def value(self, values: Values) -> Real:
        return mp.mpf(self._trajectory(values).at(float(mp.re(values[TIME.name]))))

    def slope(self, variable: str, values: Values) -> Node:
        if variable != TIME.name:
            raise NotImplementedError
        return self._rate

    def conserves_energy(self, values: Values, until: float) -> Claim:
        """The rise in temperature against the integral of the balance, which a rule of another kind finds."""
        lump, trajectory = self._lump, self._trajectory(values)
        trajectory.at(until)
        net, gross = (Number(Fraction(each)) for each in trajectory.received(until))
        rise = At(lump.field, TIME.name, Number(Fraction(until))) - lump.initial
        return Claim(equation(rise, net), pinned=True, tolerance=ON_A_GRID, scale=gross)

    def _trajectory(self, values: Values) -> Trajectory:
        key = tuple(complex(values[name]) for name in self._constants)
        if key not in self._trajectories:
            if len(self._trajectories) > _REMEMBERED:
                self._trajectories.clear()
            initial = float(mp.re(values.of(self._lump.initial)))
            breaks = None if self.autonomous else partial(self._breaks, values)
            self._trajectories[key] = Trajectory(in_floats(self._rate, values), initial, breaks)
        return self._trajectories[key]

    def _breaks(self, values: Values, start: float, end: float) -> list[float]:
        return [float(time) for time in self._lump.driving(values, mp.mpf(start), mp.mpf(end)).breaks_and_flanks()]


def solve_numerically(lump: Lump, marched: Marched) -> Course:
    sheet, field = lump.sheet, lump.field
    sheet.tolerance, sheet.section = ON_A_GRID, "Temperature history"
    sheet.mean(field, marched)
    start = graft(lump.gain, {field.name: lump.initial})
    if not marched.autonomous or is_zero(sheet, start):
        sheet.remark(
            say("{} has no solution in closed form. It is integrated numerically from {}.", lump.balance, lump.start)
        )
        return Course(lump.balance, ONE / 1000)
    dummy = lump.names.dummy("T'", TEMPERATURE)

    def elapsed(to: Node) -> Node:
        gain = total(negated(-term) for term in terms_of(graft(lump.gain, {field.name: dummy})))
        return lump.capacity * sheet.symbols.keep(Integral(ONE / gain, dummy.name, lump.initial, to))

    prose = say("Separate the variables in {}, and integrate from the start, {}.", lump.balance, lump.start)
    step = lump.add(Rule.PROFILE, prose, equation(TIME, elapsed(field)))
    sheet.remark(say("The integral has no useful closed form, so it is found numerically, in absolute temperature."))
    steepness = sheet.values.derivative(graft(lump.gain, {field.name: dummy}), dummy.name)
    # The time in which it changes by a kelvin, or by most of what it ever will.
    scale = lump.capacity / (call("abs", start) + call("abs", At(steepness, dummy.name, lump.initial)))
    fluids = (path.fluid for path in lump.paths if path.fluid)
    return Course(step, scale, steady=next((each for each in fluids if _settles_at(lump, each)), None), elapsed=elapsed)


def _settles_at(lump: Lump, fluid: Node) -> bool:
    """A source may balance the loss on the way to the fluid's temperature, or drive the body away from it."""
    sheet, field = lump.sheet, lump.field
    if sheet.sympy(lump.gain).xreplace({sheet.sympy(field): sheet.sympy(fluid)}) != 0:
        return False
    varying = [layer.source for layer in lump.body.layers]
    varying += [value for path in lump.paths for value in path.condition.values.values()]
    if field.name not in names_in(*varying) and all(path.fluid for path in lump.paths):
        return True
    way = fluid - lump.initial
    gains = (graft(lump.gain, {field.name: fluid - way * Number(share)}) for share in _SHARES_LEFT)
    return all(sheet.sign(gain * way) > 0 for gain in gains)

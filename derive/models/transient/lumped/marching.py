"""A balance with no closed form, integrated numerically.

The method is the linearly implicit Euler step, extrapolated (Hairer and Wanner, Solving Ordinary Differential
Equations II, section IV.9). It is stable however long the step, and needs no scipy, whose import takes longer than the
whole solution.
"""

from __future__ import annotations

import math
import operator
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from functools import reduce

from derive.notation.functions import FUNCTIONS, mp
from derive.notation.tree import Call, Name, Negative, Node, Power, Product, Ratio, Sum, names_in
from derive.numeric.values import Values

Rate = Callable[[float, float], float]
"""dT/dt, from t and T."""

GAUSS = (
    (0.5, 64 / 225),
    *(
        (0.5 + side * math.sqrt(5 + sign * 2 * math.sqrt(10 / 7)) / 6, (322 - sign * 13 * math.sqrt(70)) / 1800)
        for sign in (-1, 1)
        for side in (-1, 1)
    ),
)
"""The five-point rule on the interval from 0 to 1."""

_ORDER = 7
_TOLERANCE = 2e-12
_MOST_STEPS = 4000
_CLEARANCE = 1e-14
"""The rate is taken this far inside a step, as a fraction of the time, since a switch at its end has no value."""
_IN_FLOATS: dict[str, Callable[[float], float]] = {
    "ln": math.log,
    "abs": abs,
    **{name: getattr(math, name) for name in ("exp", "sqrt", "sin", "cos", "tanh", "erf", "erfc")},
}


def in_floats(node: Node, values: Values) -> Rate:
    """A tree as a function of t and T. It raises `ValueError` or `ArithmeticError` where it has no real value."""
    if {"t", "T"}.isdisjoint(names_in(node)):
        constant = _float(values.of(node))
        return lambda t, y: constant

    def joined(operation: Callable[[float, float], float], *nodes: Node) -> Rate:
        parts = (in_floats(each, values) for each in nodes)
        return reduce(lambda f, g: lambda t, y: operation(f(t, y), g(t, y)), parts)

    match node:
        case Name(name):
            return (lambda t, y: t) if name == "t" else (lambda t, y: y)
        case Sum(terms):
            return joined(operator.add, *terms)
        case Product(factors):
            return joined(operator.mul, *factors)
        case Ratio(top, bottom):
            return joined(operator.truediv, top, bottom)
        case Power(base, exponent):
            return joined(math.pow, base, exponent)
        case Negative(of):
            inner = in_floats(of, values)
            return lambda t, y: -inner(t, y)
        case Call(name, (argument,)):
            function, inner = (
                _IN_FLOATS.get(name, lambda x: _float(FUNCTIONS[name](mp.mpf(x)))),
                in_floats(argument, values),
            )
            return lambda t, y: function(inner(t, y))
    return lambda t, y: _float(values.where({"t": mp.mpf(t), "T": mp.mpf(y)}).of(node))


def _float(value: object) -> float:
    if mp.im(value):
        raise ArithmeticError("a value is not real")
    return float(mp.re(value))


class Trajectory:
    """T(t), marched as far as it is asked for."""

    def __init__(self, rate: Rate, initial: float, breaks: Callable[[float, float], list[float]] | None) -> None:
        """`breaks` gives the switches and pulses between two times. It is None where the rate does not depend on t."""
        self._rate, self._breaks, self._autonomous = rate, breaks, breaks is None
        self._stops: list[float] = []
        self._horizon = 0.0
        self._times, self._temperatures = [0.0], [initial]
        self._length, self._tries, self._at_rest = 1e-3, 0, False

    def at(self, time: float) -> float:
        """Raises `ArithmeticError` where the solution does not reach so far."""
        while self._times[-1] < time and not self._at_rest:
            self._advance()
        index = bisect_right(self._times, max(time, 0)) - 1
        start, temperature = self._times[index], self._temperatures[index]
        if time <= start or index == len(self._times) - 1:
            return temperature
        try:
            return temperature + self._step(start, temperature, time - start)[0]
        except ValueError as error:
            raise ArithmeticError("the balance has no real value") from error

    def received(self, until: float) -> tuple[float, float]:
        """The integral of the rate, by quadrature; and the size against which its error is to be judged."""
        edges = [*(time for time in self._times if time < until), until][: len(self._times)]
        net, gross = 0.0, 1e-3 * self._temperatures[0]
        for start, end, first in zip(edges, edges[1:], self._temperatures, strict=False):
            gross += 1e-3 * first * (end - start) * abs(self._stiffness(start, first))
            for place, weight in GAUSS:
                time = start + place * (end - start)
                change = weight * (end - start) * self._rate(time, self.at(time))
                net, gross = net + change, gross + abs(change)
        return net, gross

    def _advance(self) -> None:
        time, temperature = self._times[-1], self._temperatures[-1]
        self._tries += 1
        if self._tries > _MOST_STEPS or temperature < 0 or time + self._length == time:
            raise ArithmeticError("the balance cannot be integrated so far")
        end = self._next_stop(time, time + self._length)
        try:
            change, error = self._step(time, temperature, end - time)
        except (ValueError, ArithmeticError):
            change, error = 0.0, math.inf
        allowed = _TOLERANCE * max(temperature, temperature + change, 1)
        if error <= allowed:
            self._times.append(end)
            self._temperatures.append(temperature + change)
            if self._autonomous:
                left = abs(self._rate(time, temperature))
                self._at_rest = left <= allowed * abs(self._stiffness(time, temperature))
        else:
            self._length = end - time
        growth = 0.8 * (allowed / error) ** (1 / _ORDER) if error else 5
        self._length *= min(max(growth, 0.2), 5) if growth == growth else 0.2
        if not self._autonomous:  # a body at rest must not step over a pulse
            self._length = min(self._length, max(self._times[-1] / 10, 1e-3))

    def _next_stop(self, time: float, end: float) -> float:
        """No step crosses a switch or a flank of a pulse. Extrapolation cancels what only a step's end has seen."""
        while self._breaks and self._horizon < end:
            start, self._horizon = self._horizon, max(8 * self._horizon, 1)
            self._stops += self._breaks(start, self._horizon)
        index = bisect_right(self._stops, time * (1 + 4 * _CLEARANCE))
        return min([end, *self._stops[index : index + 1]])

    def _stiffness(self, time: float, temperature: float) -> float:
        time = time * (1 + _CLEARANCE) or _CLEARANCE
        for nudge in (1e-7 * max(temperature, 1), -1e-7 * max(temperature, 1)):
            with suppress(ValueError):  # a power of T − T∞ is real on one side only
                return min((self._rate(time, temperature + nudge) - self._rate(time, temperature)) / nudge, 0)
        return 0

    def _step(self, time: float, temperature: float, length: float) -> tuple[float, float]:
        """The change in temperature, and an estimate of its error."""
        rate, stiffness = self._rate, self._stiffness(time, temperature)
        row: list[float] = []
        last = (time + length) * (1 - _CLEARANCE)
        for count in range(1, _ORDER + 1):
            part, change = length / count, 0.0
            for n in range(1, count + 1):
                change += part * rate(min(time + n * part, last), temperature + change) / (1 - part * stiffness)
            earlier, row = row, [change]
            for back, old in enumerate(earlier, 1):
                row.append(row[-1] + (row[-1] - old) * (count - back) / back)
        rate(last, temperature + row[-1])  # the step must end where the balance still has a value
        return row[-1], abs(row[-1] - row[-2])

"""Formulas in floating point, with two bounds carried along: what the machine has lost, and what the writer has."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from typing import Any

from derive.checking.judging.terms import Asked, Rounded
from derive.notation.functions import FUNCTIONS, mp
from derive.notation.tree import At, Call, Integral, Name, Negative, Node, Number, Power, Product, Ratio, Series, Sum

Value = tuple[float, float, float]
"""The value, its noise (rounding in the machine) and its slack (rounding by the writer)."""
Spot = dict[str, float]
"""The coordinate, the time and any variable of integration."""

EPSILON = 2e-15
_MOST_TERMS = 150
_FAST: dict[str, Callable[[float], float]] = {name: getattr(math, name) for name in FUNCTIONS if hasattr(math, name)}
_FAST["ln"], _FAST["abs"] = math.log, math.fabs
_FAST["erfcx"] = lambda x: float(mp.exp(mp.mpf(x) ** 2) * mp.erfc(x))


class NoValueError(ArithmeticError):
    """A formula has no value here. Its message, if any, says why."""


class TooMuchWorkError(Exception):
    pass


class Budget:
    """A count of operations, which bounds the work on any input."""

    def __init__(self, left: float = math.inf) -> None:
        self.left = left

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise TooMuchWorkError

    @contextmanager
    def at_most(self, amount: float) -> Iterator[None]:
        """For a search that may be given up."""
        granted = min(self.left / 2, amount)
        kept, self.left = self.left - granted, granted
        try:
            with suppress(TooMuchWorkError):
                yield
        finally:
            self.left = kept + max(self.left, 0)


class Evaluator(ABC):
    budget: Budget

    @abstractmethod
    def leaf(self, node: Name | Rounded | Asked, spot: Spot) -> Value: ...

    def of(self, node: Node, spot: Spot) -> Value:
        """Raises `ArithmeticError` where there is no finite real value."""
        try:
            value = self._of(node, spot)
        except (ValueError, TypeError) as error:  # outside the domain of a function, or complex
            raise NoValueError from error
        if not math.isfinite(value[0] + value[1]):
            raise NoValueError
        return value

    def _of(self, node: Any, spot: Spot) -> Value:
        kind = type(node)
        if kind is Name:
            if (bound := spot.get(node.name)) is not None:
                return bound, abs(bound) * EPSILON if abs(bound) < math.inf else 0.0, 0.0
            return self.leaf(node, spot)
        if kind is Number:
            return node.value.numerator / node.value.denominator, 0.0, 0.0
        self.budget.spend(1)
        if kind is Product:
            value, noise, slack = 1.0, 0.0, 0.0
            for factor in node.factors:
                v, n, s = self._of(factor, spot)
                size, other = abs(value), abs(v)
                value, noise, slack = value * v, noise * (other + n) + n * size, slack * (other + s) + s * size
            return value, noise + abs(value) * EPSILON, slack
        if kind is Sum:
            value = noise = slack = 0.0
            for term in node.terms:
                v, n, s = self._of(term, spot)
                value, noise, slack = value + v, noise + n + abs(v) * EPSILON, slack + s
            return value, noise, slack
        if kind is Negative:
            v, n, s = self._of(node.of, spot)
            return -v, n, s
        if kind is Ratio:
            (top, n, s), (bottom, m, t) = self._of(node.top, spot), self._of(node.bottom, spot)
            if abs(bottom) <= m:
                raise ZeroDivisionError
            if math.isinf(bottom):
                return 0.0, 0.0, 0.0
            size = abs(top / bottom)
            return top / bottom, (n + size * m) / abs(bottom) + size * EPSILON, (s + size * t) / abs(bottom)
        if kind is Power:
            return self.power(node, spot)
        if kind is Call:
            function = _FAST.get(node.function) or partial(_special, node.function)
            self.budget.spend(0 if node.function in _FAST else 30)
            return _through(function, self._of(node.arguments[0], spot))
        if kind is At:
            return self._at(node, spot)
        if kind is Integral:
            return self._integral(node, spot)
        return self._series(node, spot) if kind is Series else self.leaf(node, spot)

    def power(self, node: Power, spot: Spot) -> Value:
        base, (exponent, n, s) = self._of(node.base, spot), self._of(node.exponent, spot)
        value, noise, slack = _through(lambda x: math.pow(x, exponent), base)
        growth = abs(value * math.log(abs(base[0]))) if value and (n or s) else 0.0
        return value, noise + growth * n, slack + growth * s

    def _at(self, node: At, spot: Spot) -> Value:
        position, _, slack = self._of(node.position, spot)
        try:
            value = self.of(node.of, spot | {node.variable: position})
        except ArithmeticError:  # 0/0 at a centre or a tip, so take the limit
            return self._limit(node, spot, position)
        if not slack or math.isinf(position):
            return value
        try:
            moved = self.of(node.of, spot | {node.variable: position - slack})
        except ArithmeticError:
            return value
        return value[0], value[1], value[2] + abs(moved[0] - value[0])

    def _limit(self, node: At, spot: Spot, position: float) -> Value:
        steps = [position * (1 - 1e-6), position * (1 - 1e-9)] if position else [1e-7, 1e-10]
        steps = [math.copysign(size, position) for size in (1e7, 1e10)] if math.isinf(position) else steps
        near, nearer = (self._of(node.of, spot | {node.variable: step}) for step in steps)
        if abs(nearer[0]) > 1.01 * abs(near[0]) + nearer[1]:
            raise ZeroDivisionError
        return nearer[0], nearer[1] + abs(near[0] - nearer[0]) / 10, nearer[2]

    def _integral(self, node: Integral, spot: Spot) -> Value:
        (lower, *_), (upper, *_) = limits = self._of(node.lower, spot), self._of(node.upper, spot)
        totals, ends = [], []
        for count in (12, 20, 32, 48):
            value = noise = slack = 0.0
            for u, weight in _gauss(count):
                if count > 20 and not math.isinf(upper):  # crowd the points at the ends, where 1/√t may be singular
                    u, weight = u * u * (3 - 2 * u), weight * 6 * u * (1 - u)
                reach = 1 / (1 - u) if math.isinf(upper) else 1.0
                span = (
                    (max(abs(lower), 1.0) if node.variable[0] == "%" else abs(lower) or 1.0)
                    if math.isinf(upper)
                    else upper - lower
                )
                v, n, s = self._of(node.of, spot | {node.variable: lower + span * u * reach})
                weight *= span * reach**2
                value, noise, slack = value + weight * v, noise + abs(weight) * n, slack + abs(weight) * s
                ends.append(abs(v))
            totals.append(value)
            if len(totals) > 1 and abs(value - totals[-2]) <= 1e-9 * abs(value) + noise:
                break
        if abs(value - totals[-2]) > 1e-2 * abs(value) + noise:
            raise NoValueError("an integral in it could not be evaluated")
        if not math.isinf(upper):
            noise += limits[0][1] * ends[-count] + limits[1][1] * ends[-1]
            slack += limits[0][2] * ends[-count] + limits[1][2] * ends[-1]
        return value, noise + abs(value - totals[-2]) + abs(value) * 1e-13, slack

    def _series(self, node: Series, spot: Spot) -> Value:
        first, last = self._of(node.lower, spot)[0], self._of(node.upper, spot)[0]
        terms: list[Value] = []
        while first + len(terms) <= last:
            terms.append(self._of(node.of, spot | {node.variable: first + len(terms)}))
            tail = sum(abs(term[0]) for term in terms[-3:])
            if math.isinf(last) and len(terms) > 3 and tail <= 1e-12 * max(abs(term[0]) for term in terms):
                break
            if len(terms) > _MOST_TERMS:
                raise NoValueError("its series converges too slowly to be summed")
        value, noise, slack = (sum(term[part] for term in terms) for part in range(3))
        return value, noise + 1e-11 * abs(value), slack


def _through(function: Callable[[float], float], argument: Value) -> Value:
    x, noise, slack = argument
    value = function(x)
    if math.isinf(x) or not (noise or slack):
        return value, abs(value) * EPSILON, 0.0
    step = max(abs(x) * 1e-7, noise) or slack
    rate = abs(_beside(function, x, step) - value) / step
    return value, rate * noise + abs(value) * EPSILON, abs(_beside(function, x, slack) - value) * 1.1 if slack else 0.0


def _beside(function: Callable[[float], float], x: float, step: float) -> float:
    try:
        return function(x + step)
    except ValueError:
        return function(x - step)


@lru_cache(maxsize=4096)
def _special(function: str, x: float) -> float:
    if function not in FUNCTIONS or not abs(x) < 700:
        raise NoValueError
    with mp.workdps(18):
        return float(FUNCTIONS[function](mp.mpf(x)))


@cache
def _gauss(count: int) -> list[tuple[float, float]]:
    """The nodes and weights of Gauss–Legendre quadrature on (0, 1), by Newton's method on Pₙ."""
    rule = []
    for index in range(count):
        x = math.cos(math.pi * (index + 0.75) / (count + 0.5))
        for _ in range(6):
            below, value = 1.0, x
            for n in range(2, count + 1):
                below, value = value, ((2 * n - 1) * x * value - (n - 1) * below) / n
            rate = count * (x * value - below) / (x * x - 1)
            x -= value / rate
        rule.append(((1 - x) / 2, 1 / ((1 - x * x) * rate**2)))
    return rule

"""The truth about one part of a problem: its solution at the problem's own numbers, and at others near them.

All of it is worked out on demand and kept, so that many scripts can be judged at the cost of one.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from functools import cached_property
from random import Random
from typing import Any

from derive.answers.resolving import resolve
from derive.answers.solution import Scene
from derive.checking.judging.arithmetic import NoValueError, Spot
from derive.checking.judging.physics import TIME, constraints_of, regions_of
from derive.errors import DeriveError
from derive.notation.functions import Real, mp
from derive.notation.tree import ZERO, Call, Derivative, Name, Node, Quantity, names_in, walk
from derive.numeric.roots import newton
from derive.numeric.values import Values
from derive.problem.model import Body, Problem
from derive.problem.signatures import kind_of, signature_of
from derive.steps.proof import satisfied

_FRACTIONS = (0.37, 0.83, 0.12, 0.61, 0.24)
_TIMES = (1.0, 0.7, 1.3, 0.55, 0.85)
_MOST_KEPT = 50_000
FAILURES = (ArithmeticError, DeriveError, TypeError, ValueError, LookupError, NotImplementedError)


class Sample:
    """One choice of the givens, with everything that follows from it, in SI units."""

    def __init__(self, stage: Stage, values: Values) -> None:
        self.stage, self.values = stage, values
        self.kept: dict[Hashable, Any] = {}

    def moved(self, changes: Mapping[str, float]) -> Sample:
        return Sample(self.stage, self.values.where({name: mp.mpf(value) for name, value in changes.items()}))

    def value(self, node: Node, spot: tuple[tuple[str, float], ...] = (), by: str = "") -> float:
        """Of a formula in the worked solution's names, or of its derivative."""
        if by and self.stage.kind == "transient" and (TIME, 0) in spot:
            raise NoValueError  # a series does not converge there
        key = (node, spot, by)
        if key not in self.kept:
            if len(self.kept) > _MOST_KEPT:
                self.kept.clear()
            try:
                self.kept[key] = self._value(node, spot, by)
            except FAILURES:
                self.kept[key] = None
        if (value := self.kept[key]) is None:
            raise NoValueError
        return float(value)

    def _value(self, node: Node, spot: tuple[tuple[str, float], ...], by: str) -> float:
        if any(isinstance(part, Call) for part in walk(node)):
            node = resolve(node, self.stage.scene.model, self.values).formula
        for variable in dict.fromkeys(by):
            node = Derivative(node, variable, by.count(variable))
        if not spot:
            return _real(self.values.of(node))
        *others, (variable, position) = sorted(spot, key=lambda pair: math.isinf(pair[1]) or pair[0] != TIME)
        there = self.values.where({name: mp.mpf(value) for name, value in others}) if others else self.values
        return _real(there.at(node, variable, mp.mpf(position)))

    def ends(self, region: int) -> tuple[float, float]:
        each = self.stage.regions[region]
        return self.value(each.inner), self.value(each.outer)

    def span(self, region: int) -> tuple[float, float]:
        """The stretch of the stage's first variable over which the temperature of a region changes."""
        if self.stage.lumped:
            return 0.0, self.stage.duration
        inner, outer = self.ends(region)
        reach = self.stage.reach(region) if math.isinf(outer - inner) else 0.0
        return (outer - reach if math.isinf(inner) else inner), (inner + reach if math.isinf(outer) else outer)

    def spots(self, region: int) -> list[Spot]:
        """Points inside a region, where no symmetry can hide a mistake."""
        if (key := ("spots", region)) not in self.kept:
            stage = self.stage
            spots: list[Spot] = [] if stage.regions else [{}]
            for fraction, time in zip(_FRACTIONS * bool(stage.regions), _TIMES, strict=False):
                start, end = self.span(region)
                spot = {TIME: time * stage.duration} if stage.transient else {}
                spots.append(spot | {stage.variable: start + fraction * (end - start)})
            self.kept[key] = spots
        return list(self.kept[key])


def _real(value: Real) -> float:
    if abs(mp.im(value)) > 1e-20 * abs(value):
        raise NoValueError
    return float(mp.re(value))


class Stage:
    def __init__(self, problem: Problem, scene: Scene) -> None:
        self.problem, self.scene, self.kind = problem, scene, kind_of(problem)
        self.body = scene.system if isinstance(scene.system, Body) else None
        self.lumped, self.transient = self.kind == "lumped", self.kind in ("lumped", "transient")
        self.regions = regions_of(scene, self.lumped)
        self.coordinate = self.body.coordinate if self.body else "x"
        self.variable = TIME if self.lumped else self.coordinate
        self.variables = frozenset({self.variable, *[TIME] * self.transient} if self.regions else ())
        self.constraints = constraints_of(self.body, self.regions, self.lumped) if self.body else []
        self.base = Sample(self, scene.values)
        self.unknowns = [unknown.name for unknown in scene.part.unknowns]
        self.asked = {*self.unknowns, *(question.name for question in scene.part.questions)}
        later = problem.parts[problem.parts.index(scene.part) + 1 :]
        found = {each.name for part in later for each in part.unknowns}
        found |= {each.name for part in later for each in part.questions}
        self.found_later = {n for n in found - self.asked if n in scene.symbolic or not scene.values.meaning(n)}
        is_closed = scene.model is None or all(scene.model.profiles.values())
        self.noise = 1e-8 if not is_closed else 1e-11 if self.kind == "transient" else 4e-15
        """Of the solution, relative to its size."""
        self._reaches: dict[int, float] = {}

    @cached_property
    def general(self) -> list[Sample]:
        """For a line in symbols, which must hold whatever the givens are."""
        return [self.base, *filter(None, [self._moved(self._inputs, 1)])]

    @cached_property
    def particular(self) -> list[Sample]:
        """For a line with the numbers put in. Only the names that have none are moved."""
        symbols = [name for name in self._inputs if name in self.scene.symbolic]
        return [self.base, *filter(None, [self._moved(symbols, 2)] if symbols else [])]

    @cached_property
    def zeros(self) -> dict[str, bool]:
        """The givens that are 0 °C, each with whether the problem names it."""
        givens = {**self.problem.givens, **self.scene.part.givens}
        return {
            name: not given.implied
            for name, given in givens.items()
            if isinstance(given.value, Quantity) and given.value.unit.offset and not given.value.number.value
        }

    @cached_property
    def off_zero(self) -> list[Sample]:
        """For a line that names one of `zeros`, where any multiple of it would otherwise do."""
        return list(filter(None, [self._moved(sorted(self.zeros), 1)]))

    @cached_property
    def _inputs(self) -> list[str]:
        givens = {**self.problem.givens, **self.scene.part.givens}
        # The writer has no name for a pure number that the file wrote in place, such as an emissivity of 1.
        plain = [
            name
            for name, given in givens.items()
            if not names_in(given.value)
            and not (given.implied and not isinstance(given.value, Quantity))
            and not (isinstance(given.value, Quantity) and not given.value.number.value)  # nor is 0 °C ever written
        ]
        return sorted({*plain, *self.scene.symbolic} - {*self.unknowns, *self.variables})

    def _moved(self, names: list[str], seed: int) -> Sample | None:
        values, random = self.scene.values, Random(seed)
        starts = {name: value for name in names if (value := values.real(Name(name))) is not None}
        for size in (0.2, 0.05, 0.01, 1e-3, 1e-5)[0 if seed == 2 else 1 :]:
            changes = {n: v * (1 + size * random.choice((-1, 1)) * random.uniform(0.3, 1)) for n, v in starts.items()}
            try:
                moved = self._with_unknowns(values.where(changes))
                if moved and all(self._satisfies(moved, each.holds) for each in self.problem.requirements):
                    sample = Sample(self, moved)
                    for index, region in enumerate(self.regions):
                        sample.value(region.field, tuple(sample.spots(index)[0].items()))
                    for question in self.scene.part.questions:
                        if self.scene.values.real(Name(question.name)) is not None:
                            resolve(question.expression, self.scene.model, moved)
                    return sample
            except FAILURES:
                continue
        return None

    def _satisfies(self, values: Values, rule: Any) -> bool:
        try:
            return satisfied(rule, values) or not satisfied(rule, self.scene.values)
        except ArithmeticError:
            return True

    def _with_unknowns(self, values: Values) -> Values | None:
        if not self.unknowns:
            return values
        own, model = self.scene.values, self.scene.model
        sides = (unknown.such_that.sides for unknown in self.scene.part.unknowns)
        gaps = [resolve(left - right, model, own).formula for left, right in sides]

        def residuals(point: Any) -> list[Real] | None:
            found = list(map(values.where(dict(zip(self.unknowns, point, strict=True))).real, gaps))
            return None if None in found else found

        point = newton(residuals, [own[name] for name in self.unknowns])
        return values.where(dict(zip(self.unknowns, point, strict=True))) if point else None

    @cached_property
    def events(self) -> list[dict[str, Node]]:
        """The places and times that the questions ask about."""
        part, found = self.scene.part, []
        trees = [
            *(side for each in part.unknowns for side in each.such_that.sides),
            *(q.expression for q in part.questions),
        ]
        for query in (node for tree in trees for node in walk(tree) if isinstance(node, Call)):
            if signature := signature_of(query, self.kind):
                roles = dict(zip(signature.arguments, query.arguments, strict=True))
                event = {TIME: roles["time"]} if "time" in roles else {}
                if "position" in roles and not self.lumped:
                    event[self.coordinate] = self.position(roles["position"])[0]
                found += [event] * (bool(event) and event not in found)
        return found

    def position(self, node: Node) -> tuple[Node, int | None]:
        """A position that may be in words, such as `lead.outer`; and its region, if the words name one."""
        if isinstance(node, Name) and self.regions:
            layer, _, word = node.name.rpartition(".")
            if word in ("inner", "outer"):
                own = [index for index, region in enumerate(self.regions) if not layer or region.name == layer]
                index = own[-1 if word == "outer" else 0]
                return getattr(self.regions[index], word), index
        return node, None

    @cached_property
    def duration(self) -> float:
        """A time by which the temperature has changed, but has not yet settled."""
        for asked in (event[TIME] for event in self.events if TIME in event):
            time = self.base.values.real(asked)
            if time and self.scene.symbolic.isdisjoint(self.base.values.needs(asked)):
                return max(float(time), self._diffusion_time / 10)
        if self._diffusion_time:
            return self._diffusion_time / 3
        if self.lumped:
            try:
                return self.base.value(Call("time_constant"))
            except NoValueError:
                pass
        return 100.0

    @cached_property
    def _diffusion_time(self) -> float:
        region = self.regions[0]
        if self.lumped or math.isinf(width := self.base.ends(0)[1] - self.base.ends(0)[0]):
            return 0.0
        return width**2 * self.base.value((region.capacity or ZERO) / region.k)

    def reach(self, index: int) -> float:
        """How far into a region with no end the temperature goes on changing."""
        if index not in self._reaches:
            region, near = self.regions[index], min(self.base.ends(index), key=abs)
            if self.transient:
                self._reaches[index] = 2 * math.sqrt(
                    self.duration * self.base.value(region.k / (region.capacity or ZERO))
                )
                return self._reaches[index]
            way = 1 if math.isinf(self.base.ends(index)[1]) else -1
            steps = [10 ** (power / 2) for power in range(-12, 7)]
            found = [self.base.value(region.field, ((self.coordinate, near + way * step),)) for step in (0, *steps)]
            far = (step for step, value in zip(steps, found[1:], strict=True) if _passed(found[0], value, found[-1]))
            self._reaches[index] = next(far, 1.0)
        return self._reaches[index]


def _passed(start: float, value: float, end: float) -> bool:
    return abs(value - start) > 0.7 * abs(end - start)

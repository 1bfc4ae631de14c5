"""Finding the roots of `[solve_for]` numerically, and telling which of them are physical."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise, product
from random import Random

from derive.answers.resolving import resolve
from derive.answers.scenario import Scenario
from derive.errors import DeriveError
from derive.models.model import Model
from derive.notation import dimension as dimensions
from derive.notation.functions import Real, mp
from derive.notation.tree import Name, Node, total
from derive.numeric.breaks import Stretch
from derive.numeric.roots import Function, all_roots, newton, real_or_none
from derive.numeric.values import Values
from derive.problem.model import Body, Unknown
from derive.steps.proof import ON_A_GRID, satisfied

_NEVER_NEGATIVE = {
    dimensions.LENGTH: "a length",
    dimensions.AREA: "an area",
    dimensions.VOLUME: "a volume",
    dimensions.MASS: "a mass",
    dimensions.TIME: "a time",
    dimensions.CONDUCTIVITY: "a conductivity",
    dimensions.FILM_COEFFICIENT: "a heat transfer coefficient",
    dimensions.FILM_COEFFICIENT**-1: "a resistance",
    dimensions.RESISTANCE: "a resistance",
    dimensions.DENSITY: "a density",
    dimensions.SPECIFIC_HEAT: "a specific heat",
    dimensions.DIFFUSIVITY: "a diffusivity",
}
_DECADES = 9
_STARTS = 12
_FAILURES_IN_A_ROW = 2
_COSTLY_STARTS = 3
_SERIES_NOISE = 1e-16
_FEW = 4
_AROUND = {
    True: (0.3, 0.6, 0.9, 1.1, 1.6, 3),
    False: (
        *(1 + side * 2**-n for n in range(3, 9) for side in (1, -1)),
        *(10 ** (n / 11) for n in range(-9, 10) if n),
    ),
}
"""Multiples of a root, among which others may hide; fewer where each try is costly."""


class Search:
    def __init__(self, scenario: Scenario, model: Model | None) -> None:
        self._scenario, self._model, self._problem = scenario, model, scenario.problem

    def sides(self, of: Unknown, values: Values) -> tuple[Real, Real] | None:
        """Of the equation that is written beside an unknown. None where either has no value."""
        try:
            left, right = (values.real(resolve(side, self._model, values).formula) for side in of.such_that.sides)
        except (DeriveError, ArithmeticError):
            return None
        return None if left is None or right is None else (left, right)

    def residual(self, of: Unknown, values: Values) -> Real | None:
        sides = self.sides(of, values)
        if sides is None:
            return None
        difference = sides[0] - sides[1]
        return difference if abs(difference) > 1e-34 * abs(sides[0]) else mp.zero

    def holds(self, of: Unknown, name: str, values: Values) -> bool:
        """To within what a small change in the unknown would make."""
        here = self.residual(of, values)
        step = (abs(values[name]) or self.typical(name)) * 1e-3
        moved = [self.residual(of, values.where({name: values[name] + side * step})) for side in (1, -1)]
        change = max((abs(each - (here or 0)) for each in moved if each is not None), default=0)
        return here is not None and abs(here) <= 1e-4 * change

    def depends(self, of: Unknown, name: str, between: tuple[Node, Node] | None = None) -> bool:
        """Whether an equation changes with a name. One that only seems to, because the name cancels, does not."""
        for values, _ in zip(self._scenario.samples(), range(4), strict=False):
            here = self.residual(of, values)
            ends = (end for node in between or () if (end := values.real(node)) is not None)
            milder = (values[name] * factor for factor in (1e-4, 1e-6, 1e-7, 1e3, 1e4) if here is None)
            for trial in chain(self._trials(name, values), ends, list(milder)):
                there = self.residual(of, values.where({name: trial}))
                here = there if here is None else here  # the typical value may leave the body with no solution
                noise = self._scenario.sheet.tolerance**1.5 * abs(here or 0)
                if here is not None and there is not None and abs(there - here) > noise:
                    return True
        return False

    def _trials(self, name: str, values: Values) -> Iterator[Real]:
        """In a transient, heat may not have arrived at the typical time or place, or may have come and gone."""
        yield from (values[name] * factor for factor in (1.01, 0.5, 1e-3))
        if self._problem.transient:
            yield from (values[name] * factor for factor in (1e3, 1e-6, 1e6, 1e9))
            if self._problem.dimensions.get(name) == dimensions.LENGTH:
                ends = (end for node in self._positions() if (end := values.real(node)) is not None)
                yield from (end + side * self.typical(name) for end in ends for side in (1e-6, -1e-6))

    def typical(self, name: str) -> Real:
        return self._scenario.sampler.typical(self._problem.dimensions.get(name))

    def roots(self, unknown: Unknown, of: Unknown, values: Values, costly: bool) -> list[Real]:
        """Over eighteen decades, and finely among the sizes that the problem itself has."""
        name, dimension = unknown.name, self._problem.dimensions.get(unknown.name)
        residual = cache(lambda x: self.residual(of, values.where({name: x})))
        density, on_a_grid = 1 if costly else 4, self._scenario.sheet.tolerance == ON_A_GRID
        signed = self.sign_rule(name) is None or (not costly and name not in self._problem.temperatures)
        grid = [mp.zero]
        for sign, way in product((1, -1) if signed else (1,), (1, -1)):
            decades = (mp.mpf(way * n) / density for n in range(_DECADES * density + 1))
            ray = [sign * self.typical(name) * mp.mpf(10) ** decade for decade in decades]
            grid += _until_it_fails(residual, ray) if on_a_grid else ray
        alike = [Name(each) for each in self._scenario.known if self._problem.dimensions.get(each) == dimension]
        marks: list[Node] = [*alike, *(self._positions() if dimension == dimensions.LENGTH else ())]
        anchors = {x for node in marks if name not in values.needs(node) and (x := values.real(node))}
        for start, end in pairwise(sorted({mp.zero, *anchors})[:24]):
            grid += mp.linspace(start, end, 3 if costly else 9)
        if unknown.between and None not in (ends := [values.real(end) for end in unknown.between]):
            grid += mp.linspace(*ends, 5 if costly else 33)
        roots = all_roots(residual, grid)
        closer = [root * factor for root in sorted(roots, key=abs)[:_FEW] for factor in _AROUND[costly]]
        closer += self._through_waves(unknown, of, values, roots) if not costly else ()
        return all_roots(residual, grid + closer, known=roots)

    def _through_waves(self, unknown: Unknown, of: Unknown, values: Values, roots: Sequence[Real]) -> list[Real]:
        """A grid that follows every wave, as far as the first few roots."""
        positive = [root for root in roots if root > 0]
        ends = [values.real(end) for end in unknown.between] if unknown.between else [mp.zero, *positive[:_FEW][-1:]]
        try:
            there = values.where({unknown.name: ends[-1] or values[unknown.name]})
            formula = total(resolve(side, self._model, there).formula for side in of.such_that.sides)
        except (DeriveError, ArithmeticError):
            return []
        return [] if None in ends else Stretch(formula, unknown.name, values, ends[0], ends[-1]).grid(1)[1:-1]

    def joint_roots(
        self, unknowns: Sequence[Unknown], equations: Sequence[Unknown], values: Values
    ) -> list[dict[str, Real]]:
        """By Newton's method, from several starting points."""
        names, random, found = [unknown.name for unknown in unknowns], Random(0), list[dict[str, Real]]()

        def residuals(point: Sequence[Real]) -> list[Real] | None:
            there = values.where(dict(zip(names, point, strict=True)))
            if any(self.sign_rule(name) and there[name] <= 0 for name in names):
                return None
            each = [self.residual(equation, there) for equation in equations]
            return None if None in each else each

        noise = _SERIES_NOISE if self._has_series(equations, values) else 0
        for sample, tried in zip(self._scenario.samples(), range(_STARTS), strict=False):
            if noise and found and tried >= _COSTLY_STARTS:
                break
            start = [self._start(unknown, sample, random) for unknown in unknowns]
            root = newton(residuals, start, noise)
            if root and not any(all(map(self._is_same, names, root, old.values())) for old in found):
                found.append(dict(zip(names, root, strict=True)))
        return sorted(found, key=lambda root: list(root.values()))

    def _is_same(self, name: str, one: Real, other: Real) -> bool:
        return bool(mp.almosteq(one, other, rel_eps=1e-9, abs_eps=1e-15 * self.typical(name)))

    def objection(self, unknowns: Sequence[Unknown], values: Values, open_names: Collection[str]) -> str | None:
        """Why these values of the unknowns are not physical. `open_names` have no value yet, so are not judged."""
        names = {unknown.name for unknown in unknowns}
        for requirement in self._problem.requirements:
            needs = values.needs(requirement.holds.left) | values.needs(requirement.holds.right)
            judged = needs & names and needs.isdisjoint(open_names)
            if judged and real_or_none(lambda: mp.mpf(satisfied(requirement.holds, values))) == 0:  # noqa: B023
                return requirement.reason
        for unknown in unknowns:
            value = values.real(Name(unknown.name))
            if value is None:
                return "it is not a real number"
            if value < 0 and (what := self.sign_rule(unknown.name)):
                return f"{what} cannot be negative"
            if unknown.between:
                low, high = sorted(values.of(end) for end in unknown.between)
                if not low <= value <= high:
                    return "it is not in the range that `between` gives"
        return None

    def fault(self, equations: Sequence[Unknown], values: Values, inspect: bool) -> str | None:
        """What the model has against these values."""
        try:
            for equation in equations:
                for side in equation.such_that.sides:
                    resolve(side, self._model, values)
            if self._model and inspect:
                self._model.inspect(values)
        except DeriveError as error:
            return error.cause
        except ArithmeticError:
            return "the solution has no value there"
        return None

    def sign_rule(self, name: str) -> str | None:
        """What a name is, if that is something which is never negative."""
        dimension = self._problem.dimensions.get(name)
        if name in self._problem.temperatures:
            return "an absolute temperature"
        if dimension == dimensions.LENGTH and self._positions():
            start = self._scenario.typical.of(self._positions()[0])
            if start < 0 and not any(name in self._scenario.typical.needs(node) for node in self._positions()):
                return None  # a position in a wall that starts left of the origin
        return _NEVER_NEGATIVE.get(dimension) if dimension else None

    def _has_series(self, equations: Sequence[Unknown], values: Values) -> bool:
        sides = (side for equation in equations for side in equation.such_that.sides)
        try:
            return any(values.has_series(resolve(side, self._model, values).formula) for side in sides)
        except (DeriveError, ArithmeticError):
            return False

    def _positions(self) -> Sequence[Node]:
        return self._problem.system.positions if isinstance(self._problem.system, Body) else ()

    def _start(self, unknown: Unknown, sample: Values, random: Random) -> Real:
        if unknown.between:
            low, high = (self._scenario.typical.of(end) for end in unknown.between)
            return low + (high - low) * random.uniform(0.05, 0.95)
        return sample[unknown.name]


def _until_it_fails(residual: Function, ray: Sequence[Real]) -> Sequence[Real]:
    """Once a numerical solution has converged and then stopped doing so, more extreme values only fail slowly."""
    last_solved = None
    for index, x in enumerate(ray):
        if residual(x) is not None:
            last_solved = index
        elif last_solved is not None and index - last_solved == _FAILURES_IN_A_ROW:
            return ray[: index + 1]
    return ray

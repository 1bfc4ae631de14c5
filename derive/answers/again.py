"""Other numbers in a finished derivation. It gives answers but no sheet, and gives up wherever it is in doubt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

from derive.answers.resolving import resolve
from derive.answers.sheet import work_out
from derive.answers.solution import ONE_AT_A_TIME, Scene
from derive.errors import DeriveError
from derive.models.choose import system_for
from derive.notation.evaluate import real
from derive.notation.functions import Real, mp
from derive.notation.tree import Name, Negative, Node, Number, Quantity, names_in, walk
from derive.numeric.precision import settled
from derive.numeric.roots import newton
from derive.numeric.values import Values
from derive.problem.model import Problem, Question
from derive.steps.derivation import sign_of
from derive.steps.step import Detail

_ROOT_NOISE = 1e-20
_LARGEST = 1e250


@dataclass(frozen=True, slots=True)
class Numbers:
    answers: Mapping[str, Real]
    """In SI units, by their keys among the results. Those that stay symbolic are left out."""
    margins: tuple[Real, ...]
    """How far each rule and each assumed sign is from failing. All are positive."""
    values: Values
    """Of the first part."""


class _InDoubtError(Exception):
    pass


class Derived:
    """A problem that has been solved in full. Making one raises just what `work_out` does."""

    def __init__(self, problem: Problem, detail: Detail = Detail.NORMAL, digits: int = 4) -> None:
        self.worked = work_out(problem, detail=detail, digits=digits)
        self._problem = problem
        self.has_unknowns = any(part.unknowns for part in problem.parts)

    def at(
        self, numbers: Mapping[str, Fraction], near: Mapping[str, Real] | None = None, *, inspect: bool = True
    ) -> Numbers | None:
        """With some givens at other numbers, in the units that they have now. None if only a whole solve can tell.

        An unknown follows its root from the answers in `near`. The caller must make sure that it is still the root
        which a whole solve would choose. Without `inspect`, the solution may not be physical.
        """
        with ONE_AT_A_TIME:
            try:
                return self._at({name: self._si(name, number) for name, number in numbers.items()}, near or {}, inspect)
            except (_InDoubtError, DeriveError, ArithmeticError, RecursionError):
                return None

    def _si(self, name: str, number: Fraction) -> Real:
        given = self._problem.givens.get(name)
        if given is None:
            raise _InDoubtError
        old = given.value
        # A part's h = "2*h" has had the old value written into it.
        _require(not any(old in walk(part.givens[name].value) for part in self._problem.parts if name in part.givens))
        if isinstance(old, Quantity):
            return real(replace(old, number=Number(number)).si)
        _require(isinstance(old.of if isinstance(old, Negative) else old, Number))
        return real(number)

    @cached_property
    def _questions(self) -> list[Sequence[Question]]:
        """Of each part. A model's own report is asked for again, and takes the names that it had."""
        if any(part.questions for part in self._problem.parts):
            return [part.questions for part in self._problem.parts]
        found: list[Sequence[Question]] = []
        for scene in self.worked.scenes:
            sought = {unknown.written for unknown in scene.part.unknowns}
            names = [n for n, each in self.worked.answers.items() if each.part == scene.part.name and n not in sought]
            report = scene.model.report("") if scene.model and names else ()
            _require(len(report) == len(names))
            found.append([replace(each, name=name, written=name) for each, name in zip(report, names, strict=True)])
        return found

    def _at(self, changes: Mapping[str, Real], near: Mapping[str, Real], inspect: bool) -> Numbers:
        answers: dict[str, Real] = {}
        carried: dict[str, Real] = {}
        margins: list[Real] = []
        every: list[Values] = []
        for scene, questions in zip(self.worked.scenes, self._questions, strict=True):
            own = {name: value for name, value in {**changes, **carried}.items() if name not in scene.part.givens}
            values = scene.values.where(own)
            if scene.part.unknowns:
                own |= self._roots(scene, values, near)
                values = scene.values.where(own)
                answers |= {each.written: own[each.name] for each in scene.part.unknowns}
                carried |= {each.name: own[each.name] for each in scene.part.unknowns}
            margins += self._margins(scene, values, own)
            if inspect and scene.model:
                scene.model.inspect(values)
            referred = names_in(*(question.expression for question in questions))
            for question in questions:
                if self.worked.answers[question.written].si is None:
                    _require(scene is self.worked.scenes[-1] and question.name not in referred)
                    continue
                answers[question.written] = value = self._answer(question, scene, values)
                if not isinstance(self.worked.scenes[-1].values.meaning(question.name), Node):
                    carried[question.name] = value
                if question.name in referred:
                    values = values.where({question.name: value})
            every.append(values)
        return Numbers(answers, tuple(margins), every[0])

    def _roots(self, scene: Scene, values: Values, near: Mapping[str, Real]) -> dict[str, Real]:
        unknowns = scene.part.unknowns
        names, before = [each.name for each in unknowns], [self.worked.answers[each.written].si for each in unknowns]
        _require(all(before))

        def residuals(point: Sequence[Real]) -> list[Real] | None:
            there = values.where(dict(zip(names, point, strict=True)))
            if any(x * old <= 0 for x, old in zip(point, before, strict=True)):
                return None
            try:
                sides = [
                    [there.real(resolve(side, scene.model, there).formula) for side in each.such_that.sides]
                    for each in unknowns
                ]
            except (DeriveError, ArithmeticError):
                return None
            return None if any(None in pair for pair in sides) else [left - right for left, right in sides]  # type: ignore[operator]

        start = [mp.mpf(near.get(each.written, old)) for each, old in zip(unknowns, before, strict=True)]
        if (root := newton(residuals, start, 1e-16 if self._problem.transient else _ROOT_NOISE)) is None:
            raise _InDoubtError
        return dict(zip(names, root, strict=True))

    def _margins(self, scene: Scene, values: Values, changed: Mapping[str, Real]) -> list[Real]:
        """It also makes sure that the derivation serves these values."""

        def moves(node: Node) -> bool:
            return not values.needs(node).isdisjoint(changed)

        for given in {**self._problem.givens, **scene.part.givens}.values():
            _require(not moves(given.value) or values.real(Name(given.name)) is not None)
        gaps = [
            rule.left - rule.right if rule.operator.startswith(">") else rule.right - rule.left
            for rule in (requirement.holds for requirement in self._problem.requirements)
        ]
        for unknown in scene.part.unknowns:
            if unknown.between:
                gaps.append((Name(unknown.name) - unknown.between[0]) * (unknown.between[1] - Name(unknown.name)))
        for node, sign in scene.assumed:
            if sign:
                gaps.append(node if sign > 0 else -node)
            else:
                _require(not moves(node) or sign_of(node, values) == 0)
        margins = []
        for gap in filter(moves, gaps):
            if scene.values.real(gap) is not None:  # or else it is about another part
                margins.append(margin := values.real(gap))
                _require(margin is not None and margin > 1e-20 * values.magnitude(gap))
        if scene.model and self._problem.system:
            _require(system_for(self._problem.system, values) == scene.system)
        return margins

    def _answer(self, question: Question, scene: Scene, values: Values) -> Real:
        resolved = resolve(question.expression, scene.model, values)
        value = settled(partial(values.of, resolved.formula))
        _require(not mp.im(value) and abs(value) < _LARGEST)
        _require(bool(value) == bool(self.worked.answers[question.written].si))
        _require(values.uncertainty(resolved.formula) <= 1e-10 * abs(value))
        _require(value.real >= 0 or question.name not in self._problem.temperatures)
        if not values.needs(resolved.formula).isdisjoint(scene.symbolic):  # they cancelled before, and must still
            moved = values.where(
                {name: values[name] * (1 + mp.one / n) for n, name in enumerate(sorted(scene.symbolic), 7)}
            )
            _require(not resolved.local and abs(moved.of(resolved.formula) - value) <= 1e-25 * abs(value))
        return value.real


def _require(condition: bool) -> None:
    if not condition:
        raise _InDoubtError

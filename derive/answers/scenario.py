"""The values of one part: what is known, and samples for what is not."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial

from derive.answers.sampling import Sampler
from derive.errors import DeriveError
from derive.notation.functions import Real, mp
from derive.notation.tree import Name, Node
from derive.numeric.precision import settled
from derive.numeric.roots import real_or_none
from derive.numeric.values import Meaning, Values
from derive.problem.model import Problem
from derive.steps.derivation import Derivation

_SAMPLES = 24
_UNCHANGED = 1e-45
CLEAR_OF_ERROR = 10**4
"""A value is taken for zero unless it is so many times the error of the series in it."""


class Scenario:
    def __init__(
        self,
        sheet: Derivation,
        problem: Problem,
        known: Mapping[str, Meaning],
        names: Collection[str],
        places: Sequence[Node],
        guesses: Mapping[str, Real] | None = None,
    ) -> None:
        """Those of `names` that are not `known` are free. `guesses` replace the typical values of some of them."""
        self._guesses = dict(guesses or {})
        self.sheet, self.problem, self.known = sheet, problem, dict(known)
        self.fixed: set[str] = set()
        """Abbreviations whose values the equation of an unknown states outright."""
        self._names = frozenset(names)
        self.sampler = Sampler(problem, Values(dict(known)), self.free, places)
        self._draw = cache(self.sampler.draw)
        self._indices = list(range(_SAMPLES))
        self.refresh()

    @property
    def free(self) -> frozenset[str]:
        return self._names - self.known.keys()

    @property
    def typical(self) -> Values:
        return self.sheet.values

    def refresh(self) -> None:
        """Start afresh, after a name has changed its meaning."""
        self._root = Values(ChainMap(self.known, self.sheet.meanings))
        self._samples: dict[int, Values] = {}
        self.sheet.values, self.sheet.symbolic = self._sample(self._indices[0]), self.free

    def learn(self, name: str, meaning: Meaning) -> None:
        was_free = name in self.free
        self.known[name] = meaning
        if was_free:
            self.refresh()
        self.typical.forget_structure([name])

    def samples(self) -> Iterator[Values]:
        """The typical one first. Where nothing is free, it is the only one."""
        return map(self._sample, self._indices if self.free else self._indices[:1])

    def prefer(self, test: Callable[[Values], bool], thorough: bool = False) -> bool:
        """Drop the samples that fail a test, up to the first that passes or else all of them. False if none passes."""
        passed: list[int] = []
        for index in self._indices if self.free else self._indices[:1]:
            if (passed and not thorough) or test(self._sample(index)):
                passed.append(index)
        if passed:
            self._indices = passed
            self.sheet.values = self._sample(passed[0])
        return bool(passed)

    def require(self, inspect: Callable[[Values], None]) -> None:
        """A symbolic problem is refused only if no values of its symbols would do."""
        errors = []

        def passes(values: Values) -> bool:
            try:
                inspect(values)
            except DeriveError as error:
                errors.append(error)
                return False
            return True

        if not self.prefer(passes):
            raise errors[0]

    def has_number(self, node: Node) -> bool:
        return self.typical.needs(node).isdisjoint(self.free)

    def number(self, node: Node) -> Real | None:
        """The value; None if it changes with a name that is free. Raises `ArithmeticError` if it has none."""
        if self.has_number(node):
            value = settled(lambda: self.typical.of(node))
            return mp.zero if value and self._is_noise(node, value) else value
        # Only a closed form can show an effect that is lost in the last digits of a double.
        tolerance = _UNCHANGED if self.typical.is_closed(node) else max(self.sheet.tolerance, 1e-15)
        found: list[Real] = []
        for values in self.samples():
            with suppress(ArithmeticError):
                found.append(value := settled(partial(values.of, node)))
                if not mp.isfinite(value) or abs(value - found[0]) > tolerance * abs(found[0]):
                    return None
        return found[0] if len(found) > 2 and not self._has_levelled_off(node, found[0]) else None

    def _has_levelled_off(self, node: Node, value: Real) -> bool:
        """Whether a transient only seems not to change, because in every sample it is over or has not begun."""
        values = self.typical
        for name in sorted(values.needs(node) & self.free) if self.problem.transient else ():
            for factor in (1e-12, 1e-8, 1e-4, 1e4, 1e8, 1e12):
                found = values.where({name: values[name] * factor}).real(node)
                if found is not None and abs(found - value) > 1e-9 * abs(value) + 1e-15:
                    return True
        return False

    def is_zero(self, name: str) -> bool:
        is_stated = name in self.known or name in self.fixed
        return is_stated and self.has_number(Name(name)) and real_or_none(lambda: self.number(Name(name))) == 0

    def _is_noise(self, node: Node, value: Real) -> bool:
        """Whether a value is no more than the last digits of a root or a series would make it."""
        if abs(value) < CLEAR_OF_ERROR * self.typical.uncertainty(node):
            return True
        roots = [
            name for name in self.typical.needs(node) if name in self.known and not isinstance(self.known[name], Node)
        ]
        nudge = 1 + mp.mpf(max(self.sheet.tolerance**1.5, 1e-23))
        moved = (self.typical.where({name: self.typical[name] * nudge}) for name in roots)
        return any(abs(settled(partial(values.of, node)) - value) > abs(value) for values in moved)

    def _sample(self, index: int) -> Values:
        if index not in self._samples:
            drawn = {**self._draw(index), **({} if index else self._guesses)}
            drawn = {name: value for name, value in drawn.items() if name not in self.known}
            self._samples[index] = self._root.where(drawn)
        return self._samples[index]

"""A solution's temperature and answers as functions over numpy arrays. They walk the formula tree, and run no text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from derive.answers.resolving import resolve
from derive.answers.solution import ONE_AT_A_TIME
from derive.api.formulas import Subject
from derive.errors import DeriveError
from derive.notation.functions import mp
from derive.notation.names import standard_name
from derive.notation.tree import Name, Node, total
from derive.numeric.arrays import Array, over_arrays
from derive.numeric.values import Computed, Values
from derive.problem.model import Question

_HOLDS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}


@dataclass(frozen=True, repr=False)
class ArrayFunction:
    _subject: Subject

    def __repr__(self) -> str:
        return f"<function {self._subject.name}({', '.join(f'{name}=…' for name in self._required)}), in SI units>"

    def __call__(self, **arguments: ArrayLike) -> Array:
        with ONE_AT_A_TIME, np.errstate(all="ignore"):
            subject, arrays = self._subject, self._arrays(arguments)
            if not arrays:
                return np.asarray(float(subject.scene.values.of(subject.trees[0])))
            result = self._by_layers(arrays) if subject.edges else self._answer(arrays)
            return np.where(self._is_physical(arrays), result, np.nan)

    @property
    def _needs(self) -> frozenset[str]:
        return self._subject.values.needs(total([*self._subject.trees, *self._subject.edges]))

    @property
    def _variables(self) -> list[str]:
        subject = self._subject
        return [subject.coordinate] * bool(subject.edges) + ["t"] * (subject.problem.transient and "t" in self._needs)

    @property
    def _required(self) -> list[str]:
        subject = self._subject
        symbols = [] if subject.has_number else sorted(self._needs & subject.scene.symbolic)
        return list(dict.fromkeys([*self._variables, *symbols]))

    def _arrays(self, arguments: Mapping[str, ArrayLike]) -> dict[str, Array]:
        subject = self._subject
        try:
            shaped = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in arguments.values()))
        except (TypeError, ValueError) as error:
            fix = "Pass numbers in SI units, or arrays of them whose shapes fit together."
            raise DeriveError(f"the arguments cannot be used: {error}", fix) from None
        arrays = dict(zip(map(standard_name, arguments), shaped, strict=True))
        if missing := [name for name in self._required if name not in arrays]:
            raise DeriveError(f"{subject.name} needs {', '.join(missing)}", f"Pass {missing[0]}=…, in SI units.")
        sought = {unknown.name for unknown in subject.scene.part.unknowns}
        givens = {*subject.problem.givens, *subject.scene.part.givens} - sought
        for name in arrays.keys() - {*self._variables, *subject.scene.symbolic}:
            if name not in givens:
                known = ", ".join(dict.fromkeys([*self._required, *sorted(givens & self._needs)]))
                raise DeriveError(f"{name} is not something that {subject.name} is a function of", f"It takes {known}.")
            self._check_may_vary(name)
        return arrays

    def _check_may_vary(self, given: str) -> None:
        subject = self._subject
        fix = f"Solve the problem for each value, with set={{{given!r}: …}}."
        if not subject.values.real(Name(given)):
            raise DeriveError(f"the solution was derived for a {given} that is zero or infinite", fix)
        for name in sorted(self._needs - subject.scene.symbolic):
            if not isinstance(subject.values.meaning(name), Node | Computed | None):
                raise DeriveError(f"{subject.name} rests on a value of {name} that may change with {given}", fix)

    def _by_layers(self, arrays: Mapping[str, Array]) -> Array:
        """NaN outside the body. An interface counts with the layer before it."""
        subject, place = self._subject, arrays[self._subject.coordinate]
        edges = [self._edge(edge, arrays) for edge in subject.edges]
        result = np.full(place.shape, np.nan)
        for node, start, end in reversed(list(zip(subject.trees, edges, edges[1:], strict=False))):
            inside = (place >= start - 1e-12 * abs(start)) & (place <= end + 1e-12 * abs(end))
            if inside.any():
                result[inside] = self._evaluated(node, {name: array[inside] for name, array in arrays.items()})
        return result

    def _edge(self, node: Node, arrays: Mapping[str, Array]) -> Array:
        values = self._subject.values
        if values.needs(node).isdisjoint(arrays):
            return np.asarray(float(values.of(node)))
        return over_arrays(node, values, arrays)

    def _evaluated(self, node: Node, arrays: Mapping[str, Array]) -> Array:
        """Where floating point overflows or meets 0/0, the sheet's own arithmetic takes over."""
        subject = self._subject
        result = np.array(over_arrays(node, subject.values, arrays))
        for index in map(tuple, np.argwhere(~np.isfinite(result))):
            values = self._at(arrays, index)
            try:
                exact = (
                    values.at(node, subject.coordinate, values[subject.coordinate])
                    if subject.edges
                    else values.of(node)
                )
                result[index] = np.nan if mp.im(exact) else float(mp.re(exact))
            except (ArithmeticError, DeriveError):
                result[index] = np.nan
        return result

    def _answer(self, arrays: Mapping[str, Array]) -> Array:
        """An answer such as max(T) has one formula here and another there, so it is found afresh at each point."""
        subject, model = self._subject, self._subject.scene.model
        used: list[Question] = [each for each in subject.scene.part.questions if each.name in self._needs]
        if not any(resolve(each.expression, model, subject.scene.values).local for each in used):
            return self._evaluated(subject.trees[0], arrays)
        result = np.full(next(iter(arrays.values())).shape, np.nan)
        for index in map(tuple, np.argwhere(self._is_physical(arrays))):
            values = self._at(arrays, index)
            try:
                for each in used:
                    formula = resolve(each.expression, model, values).formula
                    values = values.where({each.name: values.of(formula)})
                result[index] = float(values.of(subject.trees[0]))
            except (ArithmeticError, DeriveError):
                continue
        return result

    def _at(self, arrays: Mapping[str, Array], index: tuple[int, ...]) -> Values:
        return self._subject.values.where({name: mp.mpf(float(array[index])) for name, array in arrays.items()})

    def _is_physical(self, arrays: Mapping[str, Array]) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
        """Whether the values meet what the reader demands of givens: a positive k, radii in order."""
        subject = self._subject
        holds = np.full(next(iter(arrays.values())).shape, True)
        for comparison in (each.holds for each in subject.problem.requirements):
            needs = subject.values.needs(comparison.left + comparison.right)
            if not needs.isdisjoint(arrays) and (needs & subject.scene.symbolic) <= arrays.keys():
                left, right = (
                    over_arrays(side, subject.values, arrays) for side in (comparison.left, comparison.right)
                )
                holds &= _HOLDS[comparison.operator](left, right) | np.isnan(left - right)
        if "t" in self._variables and all(layer.initial for layer in getattr(subject.scene.system, "layers", ())):
            holds &= arrays["t"] >= 0
        return holds

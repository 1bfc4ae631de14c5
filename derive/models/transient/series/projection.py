"""The integral of a profile against each eigenfunction, where it has no closed form."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from derive.notation.functions import Real, mp
from derive.notation.tree import Call, Name, Node, walk
from derive.numeric.arrays import Array, over_arrays
from derive.numeric.roots import all_roots
from derive.numeric.series import SlowSeriesError
from derive.numeric.values import Computed, Values

_MOST_TERMS = 2048
_FIRST_TERMS = 32
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_RADIANS_A_PANEL = 12
_TOWARD_AN_END = 0.25 ** np.arange(3, 20)


class Projection(Computed):
    """∫ profile·shape dξ from 0 to 1, by Gauss's rule on panels that keep up with the eigenfunction."""

    is_exact = True

    def __init__(self, profile: Node, shape: Node, xi: Name, zeta: Name, index: Name, values: Values) -> None:
        self._profile, self._shape, self._xi, self._zeta, self._index = profile, shape, xi.name, zeta.name, index.name
        needed = values.where({xi.name: Name("pi")}).needs(profile * shape) - {xi.name}
        self.inputs = tuple(sorted(needed))
        self._parameters = [name for name in self.inputs if index.name not in values.needs(Name(name))]
        self._found: dict[tuple[float, ...], Array] = {}

    def value(self, values: Values) -> Real:
        n = int(values[self._index])
        return mp.mpf(float(self._up_to(n, values)[n - 1]))

    def over(self, values: Values, arrays: Mapping[str, Any]) -> Any:
        if self._index not in arrays or not arrays.keys().isdisjoint(self._parameters):
            return None
        indices = arrays[self._index].astype(int)
        return self._up_to(indices.max(), values)[indices - 1]

    def _up_to(self, count: int, values: Values) -> Array:
        if count > _MOST_TERMS:
            raise SlowSeriesError(f"it needs more than {_MOST_TERMS} integrals")
        key = tuple(float(mp.re(values[name])) for name in self._parameters if values.meaning(name) is not None)
        found = self._found.get(key, np.empty(0))
        while found.size < count:
            indices = np.arange(found.size + 1.0, max(_FIRST_TERMS, min(2 * found.size, found.size + 256)) + 1)
            zetas = over_arrays(Name(self._zeta), values, {self._index: indices})
            points, weights = self._rule(zetas[-1], values)
            profile = over_arrays(self._profile, values, {self._xi: points})
            shapes = over_arrays(self._shape, values, {self._xi: points, self._zeta: zetas[:, None]})
            found = self._found[key] = np.concatenate([found, shapes @ (weights * profile)])
        return found

    def _rule(self, zeta: float, values: Values) -> tuple[Array, Array]:
        edges = [np.linspace(0, 1, 25 + int(zeta / _RADIANS_A_PANEL)), _TOWARD_AN_END, 1 - _TOWARD_AN_END]
        for part in walk(self._profile):
            if isinstance(part, Call) and part.function == "abs":
                edges.append(self._zeros(part.arguments[0], values))
        ends = np.unique(np.concatenate(edges))
        halves = np.diff(ends)[:, None] / 2
        return (ends[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()

    def _zeros(self, node: Node, values: Values) -> Array:
        roots = all_roots(lambda xi: values.where({self._xi: xi}).real(node), mp.linspace(0, 1, 24))
        return np.array(roots, dtype=float)

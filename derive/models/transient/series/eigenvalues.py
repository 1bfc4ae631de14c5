"""The roots of the eigenvalue equations. The nth is the only one between (n − 1)π and nπ, and is sought only there."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from types import SimpleNamespace
from typing import Any

from derive.notation.functions import FUNCTIONS, Real, mp
from derive.notation.tree import Node, names_in
from derive.numeric.values import Computed, Values

_MOST_STEPS = 200


@dataclass(frozen=True)
class Eigenvalue(Computed):
    power: int
    """Of the coordinate in the area: 0 in a wall, 1 in a cylinder and 2 in a sphere."""
    biots: tuple[Node, Node]
    """At the two ends: 0 where the gradient is set, and infinite where the temperature is."""
    index: Node
    """Which root it is, counting the root 0 of a body that has no film."""
    is_exact = True

    @property
    def inputs(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(names_in(*self.biots, self.index))

    def value(self, values: Values) -> Real:
        return _precise(self.power, *self._biots(values), values.of(self.index), mp.prec)

    def over(self, values: Values, arrays: Mapping[str, Any]) -> Any:
        from derive.numeric.arrays import over_arrays

        if any(not values.needs(biot).isdisjoint(arrays) for biot in self.biots):
            return None
        own = {name: arrays[name] for name in values.needs(self.index) if name in arrays}
        indices = over_arrays(self.index, values, own)
        near, far = map(float, self._biots(values))
        return _floating(self.power, near, far, tuple(indices.ravel().tolist())).reshape(indices.shape)

    def _biots(self, values: Values) -> tuple[Real, Real]:
        near, far = map(values.of, self.biots)
        if any(
            mp.im(value) or (value <= 0 and names_in(node)) for value, node in zip((near, far), self.biots, strict=True)
        ):
            raise ArithmeticError("a Biot number must be positive")
        return near, far


@lru_cache(maxsize=4096)
def _precise(power: int, near: Real, far: Real, n: Real, precision: int) -> Real:
    tools = SimpleNamespace(**FUNCTIONS, pi=+mp.pi, choose=lambda test, a, b: a if test else b, all=bool)
    return _root(tools, power, near, far, n, mp.sqrt(mp.eps) / 1000)


@lru_cache(maxsize=64)
def _floating(power: int, near: float, far: float, indices: tuple[float, ...]) -> Any:
    import numpy as np

    from derive.numeric.bessel import bessel_j

    tools = SimpleNamespace(
        sin=np.sin, cos=np.cos, atan=np.arctan, J0=partial(bessel_j, 0), J1=partial(bessel_j, 1), pi=np.pi
    )
    tools.choose, tools.all = np.where, np.all
    n = np.array(indices)
    later = _root(tools, power, near, far, np.maximum(n, 2), 1e-11)
    # At a small Biot number the equation for the first root cancels most digits of a float.
    first = float(_precise(power, mp.mpf(near), mp.mpf(far), mp.one, mp.prec)) if 1 in indices else 0
    return np.where(n == 1, first, later)


def _root(tools: Any, power: int, near: Any, far: Any, n: Any, tolerance: Any) -> Any:
    """Newton's method, which falls back on bisection where it would leave the bracket. `n` may be an array."""
    low, high = (n - 1) * tools.pi, n * tools.pi
    middle = low + tools.pi / 2
    zeta = low + power * tools.pi / 4 + tools.atan(near / middle) + tools.atan((far - power / 2) / middle)
    if 0 < near + far < 1:  # the first root then comes close to 0
        zeta = tools.choose(n == 1, ((power + 1) * (near + far)) ** 0.5, zeta)
    for _ in range(_MOST_STEPS):
        misfit, slope = _misfit(tools, power, near, far, n, zeta)
        low, high = tools.choose(misfit < 0, zeta, low), tools.choose(misfit > 0, zeta, high)
        better = zeta - misfit / slope
        is_found = abs(better - zeta) <= tolerance * zeta
        if tools.all(is_found):
            return better
        zeta = tools.choose(is_found | ((low < better) & (better < high)), better, (low + high) / 2)
    raise ArithmeticError("an eigenvalue was not found")


def _misfit(tools: Any, power: int, near: Any, far: Any, n: Any, zeta: Any) -> tuple[Any, Any]:
    """A form of the equation that has no pole and rises through the nth root, and its slope."""
    if power == 0:
        turned = tools.atan(near / zeta) + tools.atan(far / zeta)
        return zeta - (n - 1) * tools.pi - turned, 1 + sum(1 / (biot + zeta**2 / biot) for biot in (near, far) if biot)
    sign = 2 * (n % 2) - 1
    inside, outside = (sign / far, sign) if far > 1 else (sign, sign * far)
    if power == 1:
        j0, j1 = tools.J0(zeta), tools.J1(zeta)
        return inside * zeta * j1 - outside * j0, inside * zeta * j0 + outside * j1
    sine, cosine = tools.sin(zeta), tools.cos(zeta)
    return inside * (sine - zeta * cosine) - outside * sine, inside * zeta * sine - outside * cosine

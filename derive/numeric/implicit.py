"""Names that are defined by equations which have no closed-form solution."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from derive.notation.calculus import differentiate
from derive.notation.functions import Real
from derive.notation.tree import ZERO, Name, Node
from derive.numeric.roots import newton
from derive.numeric.values import Computed, Meaning, Values


class NoRootError(ArithmeticError):
    """Equations have no root that is allowed."""


@dataclass(frozen=True)
class _System(Computed):
    names: tuple[str, ...]
    residuals: tuple[Node, ...]
    positive: tuple[Node, ...]
    starts: tuple[Node, ...]
    inputs: tuple[str, ...]

    def value(self, values: Values) -> list[Real]:
        def residuals(point: Sequence[Real]) -> list[Real] | None:
            there = values.where(dict(zip(self.names, point, strict=True)))
            if any((guard := there.real(node)) is None or guard <= 0 for node in self.positive):
                return None
            found = [there.real(node) for node in self.residuals]
            return None if None in found else found

        for start in self.starts:
            if root := newton(residuals, [values.of(start)] * len(self.names)):
                return root
        raise NoRootError(", ".join(self.names))


@dataclass(frozen=True)
class _Member(Computed):
    system: _System
    index: int
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        return values[self.inputs[0]][self.index]

    def slope(self, variable: str, values: Values) -> Node:
        (name,), (residual,) = self.system.names, self.system.residuals

        def held_fixed(other: str, variable: str) -> Node:
            return ZERO if other == name else values.derivative(Name(other), variable)

        return -differentiate(residual, variable, held_fixed) / differentiate(residual, name)


def roots_of(
    names: Sequence[str], residuals: Sequence[Node], positive: Sequence[Node], starts: Sequence[Node], values: Values
) -> dict[str, Meaning]:
    """Meanings under which `names` make every residual zero and keep all of `positive` so.

    Newton's method sets out from each of `starts` in turn.
    """
    needed = frozenset().union(*map(values.needs, [*residuals, *positive, *starts]))
    inputs = sorted(name for name in needed if values.needs(Name(name)).isdisjoint(names))
    system = _System(tuple(names), tuple(residuals), tuple(positive), tuple(starts), tuple(inputs))
    key = "root of " + " ".join(names)
    return {key: system} | {name: _Member(system, index, (key,)) for index, name in enumerate(names)}

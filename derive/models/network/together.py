"""The temperatures of more nodes than a person would eliminate by hand, found together in numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from derive.models.network.elements import Radiation
from derive.models.network.reduction import Path
from derive.notation.functions import Real, mp
from derive.notation.tree import ONE, Name, Node
from derive.numeric.implicit import NoRootError
from derive.numeric.values import Computed, Meaning, Values

_MOST_ITERATIONS = 100


@dataclass(frozen=True)
class Link:
    """It carries its coefficient times the difference of a power of the temperatures."""

    ends: tuple[str, str]
    coefficient: Node
    power: int

    @staticmethod
    def of(path: Path) -> Link:
        if path.resistance is not None:
            return Link(path.ends, ONE / path.resistance, 1)
        assert isinstance(path.component, Radiation)
        return Link(path.ends, path.component.strength, 4)


@dataclass(frozen=True)
class _Balances(Computed):
    links: Sequence[Link]
    held: Mapping[str, Node]
    heat: Mapping[str, Node]
    """At each node whose temperature is unknown."""
    inputs: tuple[str, ...]

    def value(self, values: Values) -> dict[str, Real]:
        """Newton's method, which needs one step where nothing radiates."""
        found = {node: values.of(temperature) for node, temperature in self.held.items()}
        found |= dict.fromkeys(self.heat, max(*found.values(), mp.mpf(300)))
        coefficients = [values.of(link.coefficient) for link in self.links]
        for _ in range(_MOST_ITERATIONS):
            gains = {node: values.of(heat) for node, heat in self.heat.items()}
            rows: dict[str, dict[str, Real]] = {node: {} for node in gains}
            for link, coefficient in zip(self.links, coefficients, strict=True):
                for here, there in (link.ends, link.ends[::-1]):
                    if here in rows:
                        gains[here] += coefficient * (found[there] ** link.power - found[here] ** link.power)
                        for node, sign in ((here, 1), (there, -1)):
                            if node in rows:
                                slope = sign * link.power * coefficient * found[node] ** (link.power - 1)
                                rows[here][node] = rows[here].get(node, 0) + slope
            changes = _solved(rows, gains)
            if all(link.power == 1 for link in self.links):
                return {node: found[node] + change for node, change in changes.items()}
            largest = max(abs(change / found[node]) for node, change in changes.items())
            # No temperature changes by more than half of itself, so all stay above absolute zero.
            found |= {node: found[node] + change / max(1, 2 * largest) for node, change in changes.items()}
            if largest < mp.eps**0.6:
                return found
        raise NoRootError(", ".join(self.heat))


@dataclass(frozen=True)
class _Temperature(Computed):
    node: str
    inputs: tuple[str, ...]

    def value(self, values: Values) -> Real:
        return values[self.inputs[0]][self.node]


def solved_together(
    links: Sequence[Link],
    unknown: Mapping[str, Name],
    temperatures: Mapping[str, Node],
    heat: Mapping[str, Node],
    values: Values,
) -> dict[str, Meaning]:
    held = {end: temperatures[end] for link in links for end in link.ends if end not in unknown}
    heat = {node: heat[node] for node in unknown}
    trees = [*held.values(), *heat.values(), *(link.coefficient for link in links)]
    inputs = tuple(sorted(frozenset().union(*map(values.needs, trees))))
    key = "balances of " + " ".join(name.name for name in unknown.values())
    members: dict[str, Meaning] = {name.name: _Temperature(node, (key,)) for node, name in unknown.items()}
    return members | {key: _Balances(links, held, heat, inputs)}


def _solved(rows: dict[str, dict[str, Real]], sides: dict[str, Real]) -> dict[str, Real]:
    """Sparse elimination, where mpmath's is dense. The diagonal dominates, so it needs no pivoting."""
    done = []
    while rows:
        node = min(rows, key=lambda each: len(rows[each]))
        row = rows.pop(node)
        pivot = row.pop(node)
        done.append((node, pivot, row))
        for other in row:
            factor = rows[other].pop(node) / pivot
            sides[other] -= factor * sides[node]
            for column, entry in row.items():
                rows[other][column] = rows[other].get(column, 0) - factor * entry
    solution: dict[str, Real] = {}
    for node, pivot, row in reversed(done):
        solution[node] = (sides[node] - mp.fsum(entry * solution[column] for column, entry in row.items())) / pivot
    return solution

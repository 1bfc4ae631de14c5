"""The leaves of a closed formula: one in which each of the writer's names has been replaced by what it means."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from derive.notation.calculus import differentiate
from derive.notation.dimension import Unit
from derive.notation.tree import ZERO, At, Derivative, Integral, Name, Node, Series, call, children, rewrite, walk

ANY_REGION = "*"
INDEX = "%n"
"""The number of a mode. Outside a series it stands for any one of them."""


@dataclass(frozen=True, slots=True)
class Rounded(Node):
    """A number that was put in. It may be out by `slack`, which is in its own unit."""

    value: float
    slack: float
    unit: Unit | None = None


@dataclass(frozen=True, slots=True)
class Asked(Node):
    """Whatever the model answers to a question such as `efficiency()`."""

    query: Node


class Jet(NamedTuple):
    """A temperature field, or one of its derivatives."""

    field: str
    """The index of a region; `ANY_REGION` for the one that the position lies in; or a name from the worked solution."""
    by: str = ""
    """One letter for each differentiation."""

    @property
    def node(self) -> Name:
        return Name(f"@{self.field}:{self.by}")

    @property
    def region(self) -> int | None:
        return int(self.field) if self.field.isdigit() else None


@lru_cache(maxsize=1024)
def jet_of(name: str) -> Jet:
    return Jet(*name[1:].rsplit(":", 1))


def temperature(region: int | str = ANY_REGION, by: str = "") -> Name:
    return Jet(str(region), by).node


def is_cell(name: str) -> bool:
    """A cell is a constant of the writer's: it keeps its identity when a mistake changes its value."""
    return name[0] == "$"


def extreme_of(asked: Asked) -> int:
    """1 for the highest temperature, −1 for the lowest, and 0 for anything else."""
    return (asked.query == call("max", Name("T"))) - (asked.query == call("min", Name("T")))


def slope(node: Node, variable: str) -> Node:
    def of_leaf(name: str, variable: str) -> Node:
        if name[0] != "@":
            return ZERO
        return Jet(jet_of(name).field, "".join(sorted(jet_of(name).by + variable))).node

    def worked_out(part: Node) -> Node | None:  # a place that moves leaves a derivative behind
        return slope(part.of, part.variable) if isinstance(part, Derivative) else None

    return rewrite(differentiate(node, variable, of_leaf), worked_out)


def leaves(*nodes: Node) -> list[str]:
    return list(dict.fromkeys(part.name for node in nodes for part in walk(node) if isinstance(part, Name)))


def jets(*nodes: Node) -> list[Jet]:
    return [jet_of(name) for name in leaves(*nodes) if name[0] == "@"]


def cells(*nodes: Node) -> list[str]:
    return [name for name in leaves(*nodes) if is_cell(name)]


def free_variables(node: Node, variables: frozenset[str]) -> frozenset[str]:
    """Those of the coordinate and the time that must be chosen before it has a value."""
    if isinstance(node, Name):
        return variables if node.name[0] == "@" else variables & {node.name}
    found = [free_variables(child, variables) for child in children(node)]
    if isinstance(node, At | Integral | Series):
        found[0] -= {node.variable}
    return frozenset().union(*found)

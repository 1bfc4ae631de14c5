"""Giving each value that was written in place its textbook symbol, so that the derivation stays symbolic."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count

from derive.errors import DeriveError
from derive.notation.names import is_name, standard_name
from derive.notation.tree import ZERO, Name, Node, names_in
from derive.problem.givens import written_out
from derive.problem.labels import names_a_surface, slug
from derive.problem.model import Given
from derive.problem.values import Value, is_constant, is_infinite, is_zero


def subscripted(symbol: str, label: str) -> str:
    return symbol + slug(label) if slug(label).isdigit() else f"{symbol}_{slug(label)}"


def needs_name(node: Node) -> bool:
    return is_constant(node) and not is_zero(node) and not is_infinite(node)


@dataclass
class Namer:
    """Everything that goes into a body or a network passes through here."""

    taken: set[str]
    variables: Mapping[str, str]
    """What the coordinate, T and t are called in messages."""
    inlined: dict[str, Node]
    """Names that are written out wherever they are used: givens that vary, and positions in words."""
    implied: dict[str, Given] = field(default_factory=dict)
    displaced: dict[str, str] = field(default_factory=dict)
    """Textbook symbols that were taken, and the name that was used instead."""
    values: list[Value] = field(default_factory=list)
    """Each value as it now stands, for the checks of dimension and sense."""

    def place(self, value: Value, symbols: Sequence[str] = (), may_use: Collection[str] = ()) -> Node:
        """The node that stands for a value. `symbols` are the names to try; `may_use` the variables it may have."""
        node = self.expanded(value, may_use)
        if needs_name(node):
            node = self.define(replace(value, node=node), symbols or [value.slot.symbol])
        self.values.append(replace(value, node=node))
        return ZERO if is_zero(node) else node

    def place_all(
        self, values: Sequence[tuple[Value, Sequence[str]]], may_use: Collection[str] = (), *, share: bool = False
    ) -> list[Node]:
        """Values of one role, each with the names that tell it from the others. One alone gets the plain symbol."""
        nodes = [value.node for value, _ in values if not is_zero(value.node)]
        alone = len(nodes) == 1 or (share and len(set(nodes)) == 1)
        placed: list[Node] = []
        for value, symbols in values:
            twin = next(
                (node for node, (other, _) in zip(placed, values, strict=False) if other.node == value.node), None
            )
            if alone and twin is not None:
                value = replace(value, node=twin)
            placed.append(self.place(value, [value.slot.symbol, *symbols] if alone else symbols, may_use))
        return placed

    def expanded(self, value: Value, may_use: Collection[str] = ()) -> Node:
        node = written_out(value.node, self.inlined, value.origin)
        node = written_out(node, self.inlined, value.origin)  # a given that varies may itself name a position
        for name in names_in(node):
            if name in self.variables and name not in may_use:
                cause = f"here {value.slot.meaning} cannot depend on {name}, which is {self.variables[name]}"
                raise DeriveError(
                    cause, f"If you mean a constant, give it another name, such as {name}0.", value.origin
                )
            if names_a_surface(name):
                raise DeriveError(
                    f"{name} is not a position that is known here", "Use a name from [given].", value.origin
                )
        return node

    def define(self, value: Value, symbols: Sequence[str]) -> Name:
        """A new given with the first of these names that is free."""
        wanted = list(_standard(symbols)) or [value.slot.symbol]
        lettered = (f"{wanted[0]}_{letter}" for letter in "abcdefgh")
        numbered = (f"{value.slot.symbol}{number}" for number in count(1))
        name = next(name for name in _standard(chain(wanted, lettered, numbered)) if name not in self.taken)
        if name != wanted[0]:
            self.displaced.setdefault(wanted[0], name)
        self.taken.add(name)
        self.implied[name] = Given(name, value.node, value.origin, implied=True)
        return Name(name)

    def reserve_temperatures(self, labels: Iterable[str]) -> None:
        """T_lead is the temperature in the layer or at the node called lead."""
        self.taken.update(_standard(subscripted("T", label) for label in labels))


def _standard(symbols: Iterable[str]) -> Iterable[str]:
    return (standard_name(symbol) for symbol in symbols if is_name(symbol) and not symbol.endswith("_"))

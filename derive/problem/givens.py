"""`[given]`, a part's `given` and `--set`; the order in which givens follow from one another."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from zlib import crc32

from derive.errors import DeriveError, Origin
from derive.notation.evaluate import evaluate
from derive.notation.functions import Real, mp
from derive.notation.tree import Node, names_in, substitute, walk
from derive.problem.model import Given
from derive.problem.scanning import fold
from derive.problem.tables import HEADLINE_KEYS, MOVE_UP, Table
from derive.problem.values import ValueReader

MOST_NODES = 2000


def read_names(table: Table, reader: ValueReader, reserved: Mapping[str, str]) -> dict[str, str]:
    """The keys of a table of the user's own names, by their standard spelling."""
    keys: dict[str, str] = {}
    for key in table.entries:
        if fold(key) in HEADLINE_KEYS:
            raise table.refusal(key, f"{key} is a top-level key, but here it is part of {table.heading}", MOVE_UP)
        name = reader.name(key, table.origin(key))
        check_free(name, reserved, table.origin(key))
        if name in keys:
            raise table.refusal(key, f"{key} and {keys[name]} are one name, written twice", "Keep one of the two.")
        keys[name] = key
    return keys


def check_free(name: str, reserved: Mapping[str, str], origin: Origin) -> None:
    if name in reserved:
        other = f", such as {name}1" if len(name) == 1 else ""
        raise DeriveError(
            f"{name} is {reserved[name]}, so it cannot be given a value", f"Use another name{other}.", origin
        )


def read_givens(table: Table, reader: ValueReader, reserved: Mapping[str, str]) -> dict[str, Given]:
    return {
        name: Given(name, reader.node(table.entries[key], table.origin(key)), table.origin(key))
        for name, key in read_names(table, reader, reserved).items()
    }


def replacing(new: Given, givens: Mapping[str, Given]) -> Given:
    """In a value that replaces another, its own name stands for the old value: h = "2*h"."""
    old = givens.get(new.name)
    return replace(new, value=substitute(new.value, {new.name: old.value}), implied=old.implied) if old else new


def in_order(givens: Mapping[str, Given]) -> list[Given]:
    """Each given after those that it uses."""
    uses = {name: [used for used in names_in(given.value) if used in givens] for name, given in givens.items()}
    try:
        return [givens[name] for name in TopologicalSorter(uses).static_order()]
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = f"{circle[0]} is defined in terms of itself: {' → '.join(circle)}"
        raise DeriveError(cause, "Give one of these a value of its own.", givens[circle[0]].origin) from None


def reached(names: Iterable[str], givens: Mapping[str, Given]) -> set[str]:
    """These names, and every name that their values use, however indirectly."""
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += names_in(givens[name].value) if name in givens else []
    return found


def written_out(node: Node, values: Mapping[str, Node], origin: Origin) -> Node:
    result = substitute(node, values) if values else node
    if next(islice(walk(result), MOST_NODES, None), None):
        raise DeriveError(f"written out, this formula has more than the limit of {MOST_NODES} terms", "", origin)
    return result


def sample(label: str) -> Real:
    """A fixed value between 1 and 2 that bears no simple relation to that of any other label."""
    return 1 + mp.frac(mp.cbrt(crc32(label.encode()) + mp.pi))


class Samples:
    """Numbers for formulas, with a sample value for each name that has none. It is nan where arithmetic fails."""

    def __init__(self, givens: Mapping[str, Given]) -> None:
        self._values: dict[str, Real] = {}
        self.certain: set[str] = set()
        """The givens that rest on no sample."""
        for given in in_order(givens):
            self._values[given.name] = self.of(given.value)
            if self.certain.issuperset(names_in(given.value)):
                self.certain.add(given.name)

    def of(self, node: Node, where: Mapping[str, Real] | None = None) -> Real:
        def value(name: str) -> Real:
            return where[name] if where and name in where else self._value(name)

        try:
            return evaluate(node, value, lambda other: sample(repr(other)))
        except (ArithmeticError, ValueError, TypeError):
            return mp.nan

    def _value(self, name: str) -> Real:
        return self._values[name] if name in self._values else sample(name)

"""A problem file as it was written: every key checked and every value parsed, but nothing named or measured yet."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from derive.errors import DeriveError
from derive.notation.names import standard_name
from derive.notation.tree import Node
from derive.problem.boundaries import WrittenBoundary, read_boundaries
from derive.problem.givens import read_givens
from derive.problem.labels import Labels, read_labels
from derive.problem.layers import WrittenLayer, layer_tables, read_layers, read_sizes
from derive.problem.model import Given, Part
from derive.problem.network import WrittenNetwork, read_network
from derive.problem.questions import PART_KEYS, QuestionReader
from derive.problem.setting import Setting
from derive.problem.tables import Table
from derive.problem.values import Value, ValueReader


@dataclass(frozen=True, slots=True)
class Draft:
    setting: Setting
    givens: Mapping[str, Given]
    sizes: Mapping[str, Value]
    layers: Sequence[WrittenLayer]
    boundaries: Sequence[WrittenBoundary]
    network: WrittenNetwork | None
    parts: tuple[Part, ...]
    notation: Mapping[str, Node]
    valued: Collection[str]
    """The names that are given, set or solved for anywhere."""

    @property
    def values(self) -> list[Value]:
        """Those of the body or the network."""
        groups = [self.sizes, *(layer.values for layer in self.layers), *(each.values for each in self.boundaries)]
        if self.network:
            groups += [values for _, values in self.network.nodes] + [values for _, values in self.network.elements]
        positions = [each.at for each in self.boundaries if isinstance(each.at, Value)]
        return [value for group in groups for value in group.values()] + positions


def read_draft(top: Table, setting: Setting, reader: ValueReader, overridden: Collection[str]) -> Draft:
    reader.layers = Labels("layer", read_labels(layer_tables(top), "layer"))
    givens = read_givens(top.table("given"), reader, setting.reserved)
    part_tables = [table.with_keys(PART_KEYS) for table in top.tables("part")]
    keys = (
        key for table in (top, *part_tables) for kind in ("given", "solve_for") for key in table.table(kind).entries
    )
    valued = {*overridden, *map(standard_name, keys)}
    sizes = read_sizes(top, setting, reader)
    layers, boundaries, network = [], [], None
    labels: dict[str, Labels] = {}
    if setting.has_layers:
        layers = read_layers(top, setting, reader, valued)
        labels["layer"] = reader.layers
        boundaries = read_boundaries(top, setting, reader)
    elif setting.geometry:
        network = read_network(top, reader, valued)
        labels["node"] = Labels("node", [node.name for node, _ in network.nodes])
        labels["element"] = Labels("element", [element.name for element, _ in network.elements])
    asking = QuestionReader(reader, setting.kind, labels, setting.reserved)
    parts = _read_parts(top, part_tables, asking)
    if not setting.geometry and not any(part.unknowns or part.questions for part in parts):
        raise DeriveError(
            "there is nothing to solve", "Add a geometry with its [[layer]] and [[boundary]], or a [find]."
        )
    return Draft(
        setting, givens, sizes, layers, boundaries, network, parts, asking.notation(top.table("notation")), valued
    )


def _read_parts(top: Table, tables: Sequence[Table], asking: QuestionReader) -> tuple[Part, ...]:
    first = Part(unknowns=asking.unknowns(top.table("solve_for")), questions=asking.questions(top.table("find")))
    parts = [first] if first.unknowns or first.questions or not tables else []
    for index, table in enumerate(tables):
        name = table.text("name") or (chr(ord("a") + index) if len(tables) <= 26 else str(index + 1))
        if any(part.name == name for part in parts):
            raise table.refusal("name", f'two parts are called "{name}"', "Give each a name of its own.")
        before = set(asking.reader.written)
        givens = read_givens(table.table("given"), asking.reader, asking.reserved)
        asking.reader.written -= givens.keys() - before  # as with --set, it may replace a value written in place
        unknowns, questions = asking.unknowns(table.table("solve_for")), asking.questions(table.table("find"))
        parts.append(Part(name, table.text("text"), givens, unknowns, questions))
    return tuple(parts)

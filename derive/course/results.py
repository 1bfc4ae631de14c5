"""Answers as the columns of a table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from derive.notation.dimension import Unit
from derive.notation.printing import to_plain

if TYPE_CHECKING:
    from derive.answers.solution import Worked


@dataclass(frozen=True, slots=True)
class Entry:
    si: float | None
    unit: Unit | None
    formula: str = ""
    """What stands in place of a number."""

    def in_unit(self, unit: Unit | None) -> float | None:
        if self.si is None or unit is None:
            return self.si
        above_zero = self.si - float(unit.offset)
        return above_zero / float(unit.scale) if abs(above_zero) > 1e-13 * abs(self.si) else 0.0

    def cell(self, unit: Unit | None) -> float | str:
        return self.formula if (value := self.in_unit(unit)) is None else value


def entries_of(worked: Worked) -> dict[str, Entry]:
    return {
        name: Entry(each.si, each.unit, to_plain(each.formula) if each.si is None and each.formula else "")
        for name, each in worked.answers.items()
    }


def columns_of(rows: Iterable[Mapping[str, Entry]]) -> dict[str, Unit | None]:
    """Every name, with the unit that its first number has."""
    units: dict[str, Unit | None] = {}
    for row in rows:
        for name, entry in row.items():
            units[name] = units.get(name) or (None if entry.si is None else entry.unit)
    return units

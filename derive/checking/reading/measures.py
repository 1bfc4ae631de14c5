"""Formulas in which a name stands for a number of some unit: "T = 65 − 1.25x², with x in cm"."""

from __future__ import annotations

import re
from collections.abc import Mapping

from derive.checking.reading.latex import BREAK, GAP, UPRIGHT
from derive.checking.reading.vocabulary import OPERATIONS, Vocabulary
from derive.notation.dimension import Unit
from derive.notation.tree import ONE, At, Call, Derivative, Name, Node, Quantity, Ratio, rewrite
from derive.notation.units import read_unit

_UNITS = {"mm": "mm", "cm": "cm", "inches": "in", "min": "min", "minutes": "min", "hours": "h"}
_SPACE = f"[ {GAP}{BREAK}{UPRIGHT}]+"
_IN_A_UNIT = rf"in{_SPACE}({'|'.join(_UNITS)})\b"
_MEASURED = re.compile(rf"\b([A-Za-z](?:_?\d|_\w+)?){_SPACE}(?:is |measured )*{_IN_A_UNIT}")


def measured_in(row: str, vocabulary: Vocabulary) -> dict[str, Unit]:
    return {vocabulary.name(name): read_unit(_UNITS[unit]) for name, unit in _MEASURED.findall(row)}


def is_in_unsaid_units(row: str) -> bool:
    """It opens with "in mm:", and does not say of which names."""
    return re.match(rf"(?i)\W*(?:working )?{_IN_A_UNIT} ?[:,]", row) is not None


def in_units(side: Node, units: Mapping[str, Unit]) -> Node:
    def change(part: Node) -> Node | None:
        if isinstance(part, Name) and part.name in units:
            return Ratio(part, Quantity(ONE, units[part.name]))
        is_field = isinstance(part, At | Derivative) or (isinstance(part, Call) and part.function not in OPERATIONS)
        return part if is_field else None

    return rewrite(side, change)

"""What a key of the problem file holds: its dimension, its textbook symbol and the values that make sense."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from derive.notation.dimension import Dimension

Range = Literal["any", "positive", "not negative", "temperature", "fraction"]
"""A `temperature` is a point on a scale, not below absolute zero. A `fraction` lies from 0 to 1."""


@dataclass(frozen=True, slots=True)
class Slot:
    meaning: str
    """For messages: "a heat transfer coefficient"."""
    dimension: Dimension
    symbol: str
    """The name that a quantity written in place is given."""
    range: Range = "any"
    optional: bool = False
    """An absent key stands for `symbol`."""
    extensive: bool = False
    """Per unit area in a wall with no `area`, and per unit length in a cylinder with no `length`."""
    endless: bool = False
    """In a body it may be `inf`, as the far end of a long fin is."""

"""Units: reading their spellings, choosing one for a dimension, and writing them."""

from derive.notation.units.choosing import as_difference, coherent_unit, is_english
from derive.notation.units.reading import read_unit
from derive.notation.units.writing import unit_plain, unit_text

__all__ = ["as_difference", "coherent_unit", "is_english", "read_unit", "unit_plain", "unit_text"]

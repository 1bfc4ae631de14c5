"""Statements that are no plain comparison of two values: that something is finite, and that a result has its unit."""

from __future__ import annotations

from dataclasses import replace

from derive.checking.judging.closing import UnclearError
from derive.checking.judging.findings import Outcome
from derive.checking.judging.ledger import Ledger, Pair, result_of
from derive.checking.judging.mistakes import Diagnosis
from derive.notation.dimension import AREA, DIMENSIONLESS, LENGTH
from derive.notation.tree import Finite, Name, Quantity
from derive.notation.units import coherent_unit, unit_text

_PER_UNIT_SIZE = (DIMENSIONLESS, LENGTH, AREA, LENGTH**-1, AREA**-1)


def finite_verdict(statement: Finite, ledger: Ledger) -> Outcome:
    """The temperature of a problem that has been solved is finite everywhere."""
    pair = Pair(statement.of, statement.of, statement.at)
    try:
        unknown = [
            name for name in ledger.names(pair) if not ledger.knows(name) and not ledger.setting.candidates(name)
        ]
    except UnclearError as error:
        return Outcome("unread", str(error))
    return Outcome("unread", f"nothing says what {unknown[0]} is") if unknown else Outcome("correct")


def unit_verdict(pair: Pair, ledger: Ledger) -> Outcome | None:
    """For a result whose number is right. W for W/m is let pass, since it is right for one metre."""
    result, setting = result_of(pair.right), ledger.setting
    if not (result and result[1] and isinstance(pair.left, Name) and pair.left.name in setting.answers):
        return None
    (number, unit), dimension = result, setting.dimension(pair.left.name)
    if unit is None or dimension is None or not number.value or unit.dimension == dimension:
        return None
    if unit.dimension / dimension in _PER_UNIT_SIZE and dimension.exponents[0]:
        return None
    right = coherent_unit(dimension, False)
    why = f"The number is right, but {unit_text(unit)} is not a unit of this quantity."
    mended = replace(pair, right=Quantity(number, right)) if unit.scale == 1 else None
    return Outcome("wrong", why, Diagnosis("units", why, mended, True), pair)

"""The line in which the numbers go in: each value with its unit, in units that a calculator can follow."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from itertools import product

from derive.algebra.symbols import Role
from derive.notation.dimension import TEMPERATURE, Unit
from derive.notation.evaluate import real
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    INFINITY,
    PI,
    At,
    Derivative,
    Equation,
    Integral,
    Name,
    Node,
    Quantity,
    Series,
    call,
    names_in,
    rewrite,
    terms_of,
    total,
    walk,
)
from derive.numeric.values import Values
from derive.steps.derivation import Derivation
from derive.steps.display import Display, in_unit, rounded
from derive.steps.proof import Claim

_GIVEN_DIGITS = 10
_MOST_DIGITS = 17
_SHOWN_AS_ZERO = 1e-280


def is_arithmetic(formula: Node) -> bool:
    return not any(isinstance(part, At | Derivative | Integral | Series) for part in walk(formula))


def with_numbers(sheet: Derivation, formula: Node, result: Real, point: bool, digits: int) -> Node | None:
    """A formula with its values put in, to as few digits as give `result` to so many. None if that cannot be done."""
    values, scale = sheet.values, sheet.display.working_unit(TEMPERATURE, True)
    size = abs(result - real(scale.offset)) if point else abs(result)
    slack = 0.6 * 10.0 ** (1 - digits) * size / _leading(size)

    def reproduces(line: Node, unit: Unit) -> bool:
        on_calculator = values.real(_without_offsets(line))
        wanted = result - real(unit.offset) if point else result
        return on_calculator is not None and abs(on_calculator - wanted) <= slack + 1e-14 * abs(result)

    for unit in dict.fromkeys([scale, sheet.display.absolute]):
        lines = (_put_in(sheet, formula, unit, count) for count in range(digits, _MOST_DIGITS + 1))
        exact = _put_in(sheet, formula, unit, _MOST_DIGITS)
        if exact is not None and reproduces(exact, unit):
            return next(line for line in lines if line is not None and reproduces(line, unit))
    return None


def equation_with_numbers(
    sheet: Derivation, balance: Equation, unknowns: Collection[str]
) -> tuple[Equation, Node] | None:
    """A balance with only its unknowns left as names, and the size of its terms."""
    values = sheet.values
    absolute = any(sheet.symbols.roles.get(name) is Role.TEMPERATURE for name in unknowns)
    units = [*[sheet.display.working_unit(TEMPERATURE, True)] * (not absolute), sheet.display.absolute]
    for unit, digits in product(units, range(sheet.display.digits, _MOST_DIGITS + 1)):
        left, right = (_put_in(sheet, side, unit, digits, unknowns) for side in balance.sides)
        if left is None or right is None:
            return None
        scale = total(call("abs", term) for side in (left, right) for term in terms_of(side))
        error = values.real(_without_offsets(left - right))
        if error is not None and abs(error) <= 10.0**-sheet.display.digits * values.of(_without_offsets(scale)):
            return Equation((left, right)), scale
    return None


def in_kelvin_first(display: Display, line: Node, value: Real, unit: Unit) -> list[Node]:
    """Arithmetic in absolute temperatures gives one, which is then converted."""
    on_scale = any(isinstance(part, Quantity) and part.unit.offset for part in walk(line))
    return [display.quantity(value, display.absolute)] if unit.offset and not on_scale else []


def to_its_digits(display: Display, statement: Equation, value: Real, unit: Unit) -> Claim:
    """The claim that a line of rounded numbers makes."""
    displayed = rounded(max(abs(value - real(unit.offset)), mp.mpf(_SHOWN_AS_ZERO)), 3)
    return Claim(statement, pinned=True, tolerance=max(10.0 ** (1 - display.digits), 1e-13), scale=displayed)


def _put_in(sheet: Derivation, formula: Node, scale: Unit, digits: int, kept: Collection[str] = ()) -> Node | None:
    values, symbols, display = sheet.values, sheet.symbols, sheet.display
    if any(
        name not in symbols.dimensions or values.real(Name(name)) is None
        for name in names_in(formula)
        if name not in kept
    ):
        return None

    def change(part: Node) -> Node | None:
        if (
            not isinstance(part, Name | Quantity)
            or part in (PI, INFINITY)
            or (isinstance(part, Name) and part.name in kept)
        ):
            return None
        dimension = part.unit.dimension if isinstance(part, Quantity) else symbols.dimensions[part.name]
        is_point = dimension == TEMPERATURE and symbols.role(symbols.symbol(part)) is Role.TEMPERATURE
        unit = scale if is_point else display.working_unit(dimension)
        value = values.real(part)
        # A value that was given is shown as it was given, however many digits that takes.
        whole = rounded(in_unit(value, unit), _GIVEN_DIGITS).digits is None and _is_given(part, values)
        return display.quantity(value, unit, max(digits, _GIVEN_DIGITS) if whole else digits)

    return rewrite(formula, change)


def _is_given(part: Node, values: Values) -> bool:
    meaning = values.meaning(part.name) if isinstance(part, Name) else part
    return isinstance(meaning, Node) and not names_in(meaning)


def _without_offsets(line: Node) -> Node:
    """As someone reads it who takes 25 °C for the number 25."""
    return rewrite(
        line, lambda p: replace(p, unit=replace(p.unit, offset=Fraction(0))) if isinstance(p, Quantity) else None
    )


def _leading(size: Real) -> Real:
    """The number scaled to lie between 1 and 10."""
    return float(f"{float(size):e}".partition("e")[0]) or 1.0

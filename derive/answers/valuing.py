"""The number that an answer comes to, or the reason why it has none."""

from __future__ import annotations

from contextlib import suppress

import sympy

from derive.algebra.bounded import attempt
from derive.answers.arithmetic import is_arithmetic
from derive.answers.resolving import resolve
from derive.answers.scenario import Scenario
from derive.errors import DeriveError
from derive.models.model import Model
from derive.notation.functions import Real, is_real, mp
from derive.notation.printing import to_plain
from derive.notation.tree import Negative, Node, Power, Ratio, walk
from derive.numeric.series import SlowSeriesError

_CHECK_IT = "Check its formula and the values in it."


def value_of(name: str, formula: Node, scenario: Scenario) -> Real | None:
    """None while symbols remain. Raises `DeriveError` unless it is a number that the answer can have."""
    try:
        value = scenario.number(formula)
    except SlowSeriesError as error:
        fix = 'Ask at a later time. So early, the body acts as a semi-infinite wall: use to = "inf".'
        raise DeriveError(f"the series for {name} cannot be summed so soon after the start: {error}", fix) from None
    except ArithmeticError as error:
        cause = "a division by zero" if isinstance(error, ZeroDivisionError) else "no finite value"
        raise DeriveError(f"{name} comes to {cause} for these givens", _CHECK_IT) from None
    if value is None:
        return None
    if not mp.isfinite(value) or abs(value) > 1e300:
        raise DeriveError(f"{name} is infinite, or too large to be a number", _CHECK_IT)
    if not is_real(value):
        raise DeriveError(f"{name} has no real value", "It takes a root or a logarithm of a negative number.")
    if name in scenario.problem.temperatures and mp.re(value) < 0:
        raise DeriveError(f"{name} is a temperature, and comes out below absolute zero", "Check its formula.")
    return mp.re(value)


def check_divisors(name: str, expression: Node, model: Model | None, scenario: Scenario) -> None:
    """In a question as it was written: tidying would turn 0/0 into 0 or 1, and a root's last digits hide a zero."""
    for part in walk(expression):
        match part:
            case Ratio(_, divisor) | Power(divisor, Negative()):
                with suppress(ArithmeticError):
                    if scenario.number(resolve(divisor, model, scenario.typical).formula) == 0:
                        cause = f"{name} comes to a division by zero, because {to_plain(divisor)} is 0 for these givens"
                        raise DeriveError(cause, _CHECK_IT)


def without_cancelled_names(formula: Node, scenario: Scenario) -> Node:
    """The formula without the free names that it does not really depend on, where algebra can show that."""
    sheet = scenario.sheet
    if not is_arithmetic(formula):
        return formula
    opened = sheet.opened(sheet.sympy(formula), scenario.free)
    if scenario.has_number(tree := sheet.tidy(opened)):
        return tree
    cancelled = attempt(lambda: sympy.cancel(opened))
    return tree if cancelled is not None and scenario.has_number(tree := sheet.tidy(cancelled)) else formula

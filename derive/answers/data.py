"""The givens of a part: checking that they make sense, and listing them."""

from __future__ import annotations

from collections.abc import Iterable

from derive.answers.scenario import Scenario
from derive.errors import DeriveError
from derive.notation.dimension import TEMPERATURE
from derive.notation.functions import mp
from derive.notation.printing import to_text
from derive.notation.tree import Equation, Name, Quantity, equation, names_in, size
from derive.numeric.values import NoValueError
from derive.problem.model import Given
from derive.steps.display import in_unit, rounded
from derive.steps.proof import satisfied


def check_givens(scenario: Scenario, givens: Iterable[Given]) -> None:
    values, by_name = scenario.typical, {given.name: given for given in givens}
    for given in by_name.values():
        if scenario.has_number(given.value):
            try:
                value = values.of(given.value)
            except NoValueError:
                continue
            except ArithmeticError as error:
                cause = "divides by zero" if isinstance(error, ZeroDivisionError) else "is too large to be a number"
                raise DeriveError(f"{given.name} {cause}", "Check its formula.", given.origin) from None
            if mp.im(value) or mp.isnan(value):
                fix = "It takes a root or a logarithm of a negative number."
                raise DeriveError(f"{given.name} has no real value", fix, given.origin)
    for requirement in scenario.problem.requirements:
        rule = requirement.holds
        try:
            broken = scenario.has_number(rule.left) and scenario.has_number(rule.right) and not satisfied(rule, values)
        except NoValueError:
            continue
        except ArithmeticError:
            raise DeriveError(
                f"{to_text(rule.left)} has no finite value", "Check its formula.", requirement.origin
            ) from None
        if broken:
            culprits = [by_name[name] for name in names_in(rule) if name in by_name]
            stated = ", ".join(to_text(equation(Name(given.name), given.value)) for given in culprits)
            origin = culprits[0].origin if len(culprits) == 1 else requirement.origin
            raise DeriveError(
                requirement.reason,
                f"Here {stated}; check the value, its sign and its unit." if stated else "Check it.",
                origin,
            )


def list_givens(scenario: Scenario, givens: Iterable[Given]) -> tuple[tuple[Equation, ...], set[str]]:
    """Each as written, and in the working units where those differ. Also the names that thereby have a value."""
    sheet, lines, valued = scenario.sheet, [], set()
    for given in givens:
        sides, dimension = [Name(given.name), given.value], sheet.symbols.dimensions.get(given.name)
        value = scenario.typical.real(given.value) if scenario.has_number(given.value) else None
        if value is not None:
            valued.add(given.name)
        is_plain = size(given.value) == 1 and not names_in(given.value)
        if value and dimension and not (is_plain and dimension == TEMPERATURE):
            unit = sheet.display.working_unit(dimension, given.name in scenario.problem.temperatures)
            if not is_plain or (isinstance(given.value, Quantity) and given.value.unit.scale != unit.scale):
                is_short = rounded(in_unit(value, unit), 6).digits is None
                sides.append(sheet.display.quantity(value, unit, max(6 * is_short, sheet.display.digits)))
        lines.append(equation(*sides))
    return tuple(lines), valued

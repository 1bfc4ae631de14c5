"""An expression of the problem file, with each question in it replaced by what the model answers."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from derive.algebra.symbols import Role
from derive.answers.scenario import Scenario
from derive.errors import DeriveError
from derive.models.model import Model, Reading
from derive.notation.printing import to_plain
from derive.notation.tree import ZERO, Call, Node, graft, names_in, rewrite, size
from derive.numeric.values import Values
from derive.problem.values import is_query
from derive.steps.step import Prose


@dataclass(frozen=True)
class Resolved:
    formula: Node
    symbol: Node
    """In the sheet's notation."""
    readings: tuple[Reading, ...]

    @property
    def local(self) -> bool:
        return any(reading.local for reading in self.readings)

    def words(self) -> list[Prose]:
        return [reading.words() for reading in self.readings]


def resolve(expression: Node, model: Model | None, values: Values) -> Resolved:
    readings: dict[Node, Reading] = {}

    def formula_of(part: Node) -> Node | None:
        if not (model and isinstance(part, Call) and is_query(part)):
            return None
        if part not in readings:
            query = Call(part.function, tuple(rewrite(argument, formula_of) for argument in part.arguments))
            readings[part] = model.read(query, values)
        return readings[part].formula

    formula = rewrite(expression, formula_of)
    symbol = rewrite(
        expression, lambda part: (readings[part].symbol or readings[part].formula) if part in readings else None
    )
    return Resolved(formula, symbol, tuple(readings.values()))


def related(sides: Sequence[Resolved]) -> tuple[Resolved, ...]:
    """The two sides of an equation; turned round to t = f(T), where one is a reading that has only such a form."""
    for index, own in enumerate(sides):
        if len(own.readings) == 1 and own.formula == own.readings[0].formula and own.readings[0].relation:
            pair = own.readings[0].relation(sides[1 - index].formula).sides
            return tuple(replace(side, formula=pair[each != index]) for each, side in enumerate(sides))
    return tuple(sides)


def resolve_for_all(expression: Node, model: Model | None, scenario: Scenario) -> tuple[Resolved, str]:
    """One formula for every value of the free names, or else the proviso under which it holds."""
    first = resolve(expression, model, scenario.typical)
    if not (first.local and scenario.free):
        return first, ""
    found: dict[Node, Resolved] = {}
    for values in scenario.samples():
        try:
            each = resolve(expression, model, values)
        except (DeriveError, ArithmeticError):
            continue
        found.setdefault(each.formula, each)
    if len(found) == 1:
        return first, ""
    qualified = [each for each in found.values() if all(r.proviso for r in each.readings if r.local)]
    if len(qualified) != 1:
        names = sorted(frozenset().union(*map(scenario.typical.needs, found)) & scenario.free)
        fix = "Give them values" + (f" ({', '.join(names)})." if names else ".")
        raise DeriveError(f"which formula gives {to_plain(expression)} depends on names that have no value", fix)
    scenario.prefer(lambda values: _resolves_to(qualified[0].formula, expression, model, values))
    return qualified[0], next(reading.proviso for reading in qualified[0].readings if reading.proviso)


def _resolves_to(formula: Node, expression: Node, model: Model | None, values: Values) -> bool:
    try:
        return resolve(expression, model, values).formula == formula
    except (DeriveError, ArithmeticError):
        return False


def simplest(resolved: Resolved, scenario: Scenario) -> Node:
    """The formula with what is zero in this part left out, and with whatever cancels between its readings gone."""
    sheet, formula = scenario.sheet, resolved.formula
    if not resolved.readings:
        return formula
    if formula == resolved.readings[0].formula:
        return without_zeros(formula, scenario)
    forms = [formula := without_zeros(graft(formula, {}), scenario)]
    temperatures = [name for name in names_in(formula) if sheet.symbols.roles.get(name) is Role.TEMPERATURE]
    defined = {name: sheet.sympy(m) for name in temperatures if isinstance(m := sheet.meanings.get(name), Node)}
    with suppress(ArithmeticError):
        forms.append(sheet.shortened(sheet.sympy(formula)))
        if len(resolved.readings) > 1:  # in a difference of named temperatures, most of their terms cancel
            forms += (sheet.tidy(sheet.sympy(formula, {name: defined[name]})) for name in defined)
    return min(forms, key=size)


def without_zeros(formula: Node, scenario: Scenario) -> Node:
    """Without the terms in whatever is given as zero, or has been made so."""
    simpler = graft(formula, {name: ZERO for name in names_in(formula) if scenario.is_zero(name)})
    keeps_value = simpler != ZERO and scenario.typical.real(simpler) is not None
    return simpler if keeps_value and size(simpler) < size(formula) else formula

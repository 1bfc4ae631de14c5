"""Checking the dimension of everything in a problem, part by part."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from derive.errors import DeriveError
from derive.notation.dimension import AREA, DIMENSIONLESS, Dimension
from derive.notation.printing import to_plain
from derive.notation.tree import ZERO, Name, Number, Quantity, Sum, walk
from derive.notation.units import unit_text
from derive.problem.givens import in_order
from derive.problem.hints import measured_in, typed_unit
from derive.problem.inference import Form
from derive.problem.measuring import Measurer, variable_dimensions
from derive.problem.model import Given, Part, Problem, Question, Unknown
from derive.problem.scope import answers_of, givens_of
from derive.problem.signatures import missing_extent
from derive.problem.values import Value, is_constant, is_query, located

_MOST_SUSPECTS = 12


def check_dimensions(problem: Problem, values: Sequence[Value]) -> dict[str, Dimension]:
    """The dimension of each name that has one. `values` are those of the body or the network."""
    dimensions: dict[str, Dimension] = {}
    for part in (Part(), *problem.parts):
        givens = givens_of(problem, part)
        # A new exponent changes the dimension of its coefficient, as n does that of C in h = C*(T - T_inf)^n.
        rescaled = any(dimensions.get(name) == DIMENSIONLESS for name in part.givens)
        known = {name: old for name, old in dimensions.items() if name not in givens}
        try:
            found = _check_part(Measurer(problem, givens, known), part, values)
        except DeriveError as error:
            raise _missing_unit(error, Measurer(problem, givens, known), part, values) or error from None
        for name, given in part.givens.items():
            if name in found and dimensions.get(name, found[name]) != found[name] and not rescaled:
                cause = f"{name} is {measured_in(found[name])} here, but {measured_in(dimensions[name])} elsewhere"
                raise DeriveError(cause, "Check its unit, or use another name.", given.origin)
        dimensions = found | dimensions
    return dimensions


def _check_part(measurer: Measurer, part: Part, values: Sequence[Value]) -> dict[str, Dimension]:
    problem, inference = measurer.problem, measurer.inference
    for given in in_order(measurer.givens):
        with located(given.origin):
            inference.equate(inference.of_name(given.name), measurer.form(given.value))
    extent = missing_extent(problem)
    # Lone names come first: they say the most, and their mistakes are the easiest to point at.
    for value in sorted(values, key=lambda value: not isinstance(value.node, Name)):
        slot, per = value.slot, value.slot.extensive and extent != DIMENSIONLESS
        with located(value.origin):
            if per:
                size = "area" if extent == AREA else "length"
                fix = f"Give it per unit {size}, or add a top-level {size}."
                measurer.require(value.node, slot.dimension / extent, f"{slot.meaning} with no {size} given", fix)
            else:
                measurer.require(value.node, slot.dimension, slot.meaning)
    for answer in answers_of(part):
        with located(answer.origin):
            _check_answer(measurer, answer)
    return {name: found for name, found in inference.known().items() if name not in variable_dimensions(problem)}


def _check_answer(measurer: Measurer, answer: Question | Unknown) -> None:
    inference, name = measurer.inference, Name(answer.name)
    try:
        if isinstance(answer, Question):
            measurer.agree(name, answer.expression, "one value")
        else:
            measurer.agree(answer.such_that.sides[0], answer.such_that.sides[1], "equal")
            for end in answer.between or ():
                measurer.agree(name, end, "compared")
        if answer.unit and not inference.equate(measurer.form(name), Form(answer.unit.dimension)):
            found = inference.reduced(measurer.form(name)).known
            cause = f"{answer.written} is {measured_in(found)}, so it cannot be shown in {unit_text(answer.unit)}"
            raise DeriveError(cause, "Check the unit, or leave it out.")
    except DeriveError as error:
        extent = missing_extent(measurer.problem)
        formulas = answer.expression if isinstance(answer, Question) else Sum(answer.such_that.sides)
        if extent != DIMENSIONLESS and "W" in error.cause and any(map(is_query, walk(formulas))):
            size = "area" if extent == AREA else "length"
            note = f"With no top-level {size}, heat rates and resistances are per unit {size}."
            raise DeriveError(error.cause, f"{error.fix} {note}", error.origin) from None
        raise


def _missing_unit(error: DeriveError, measurer: Measurer, part: Part, values: Sequence[Value]) -> DeriveError | None:
    """A better refusal, if a unit on one of the givens that are bare numbers would mend the whole problem."""
    if "needs a unit" in error.cause:
        return None
    bare = [given for given in measurer.givens.values() if _is_bare(given)]
    for given in bare[:_MOST_SUSPECTS]:
        givens: Mapping[str, Given] = {**measurer.givens, given.name: replace(given, value=ZERO)}
        try:
            needed = _check_part(Measurer(measurer.problem, givens, measurer.inference.known()), part, values).get(
                given.name
            )
        except DeriveError:
            continue
        if needed and needed != DIMENSIONLESS:
            number, line = to_plain(given.value), error.origin.line if error.origin else None
            cause = f'{given.name} = {number} seems to need a unit, such as "{number} {typed_unit(needed)}"'
            return DeriveError(
                cause, f"As it stands{f', in line {line}' if line else ''}, {error.cause}.", given.origin
            )
    return None


def _is_bare(given: Given) -> bool:
    nodes = list(walk(given.value))
    has_number = any(isinstance(node, Number) and node != ZERO for node in nodes)
    return has_number and is_constant(given.value) and not any(isinstance(node, Quantity) for node in nodes)

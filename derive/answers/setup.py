"""What is settled once for a whole sheet: the names in use, which may be negative, and the units to show."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from derive.algebra.symbols import Role, Symbols
from derive.notation.dimension import DIMENSIONLESS, LENGTH, TEMPERATURE, TIME, Dimension, Unit
from derive.notation.tree import Call, Name, Negative, Node, Quantity, names_in, walk
from derive.notation.units import is_english
from derive.numeric.values import Values
from derive.problem.measuring import variable_dimensions
from derive.problem.model import Body, Network, Part, Problem
from derive.problem.scope import answers_of, is_place, symbols_in
from derive.problem.signatures import kind_of, signature_of
from derive.problem.values import is_query
from derive.steps.display import Display


def trees_of(problem: Problem) -> Iterator[Node]:
    """Every expression in a problem."""
    yield from (given.value for given in problem.givens.values())
    match problem.system:
        case Body(_, layers, surfaces, side, sizes):
            yield from sizes.values()
            for layer in layers:
                held = (layer.inner, layer.outer, layer.source, layer.k, layer.initial, layer.rho, layer.c, layer.alpha)
                yield from (node for node in held if node)
            for condition in (each for surface in (*surfaces, side) for each in surface):
                yield from (*condition.values.values(), *([condition.area] if condition.area else []))
        case Network(nodes, elements):
            yield from (value for node in nodes for value in (node.temperature, node.heat) if value)
            yield from (value for element in elements for value in element.values.values())
    for part in problem.parts:
        yield from (given.value for given in part.givens.values())
        yield from asked_in(part)


def asked_in(part: Part) -> Iterator[Node]:
    for unknown in part.unknowns:
        yield from (Name(unknown.name), *unknown.such_that.sides, *(unknown.between or ()))
    yield from (question.expression for question in part.questions)


def valued_names(problem: Problem, part: Part) -> set[str]:
    """The names that stand for a value in a part, whether or not they have one."""
    kind = kind_of(problem)
    answers = {question.name for each in problem.parts for question in each.questions}
    names = {name for tree in trees_of(problem) for name in symbols_in(tree, kind) if not is_place(name, problem)}
    variables = variable_dimensions(problem).keys() - (set(names_in(*asked_in(part))) - {"T"})
    in_report = {"t"} if problem.transient and not answers else set()  # it may give formulas in time
    return (names - answers - variables) | in_report


def places_in(problem: Problem, part: Part) -> list[Node]:
    """The positions that a part asks about, but for those in words and those that another question finds."""
    queries = (node for tree in asked_in(part) for node in walk(tree) if isinstance(node, Call))
    signed = ((query, signature_of(query, kind_of(problem))) for query in queries)
    places = (
        query.arguments[0] for query, signature in signed if signature and signature.arguments[:1] == ("position",)
    )
    return [
        place
        for place in places
        if not any(is_place(name, problem) for name in names_in(place)) and not any(map(is_query, walk(place)))
    ]


def symbols_of(problem: Problem) -> Symbols:
    answers = [question.name for part in problem.parts for question in part.questions]
    givens = [*problem.givens.values(), *(given for part in problem.parts for given in part.givens.values())]
    values = Values({name: given.value for name, given in problem.givens.items()})

    def may_be_negative(node: Node) -> bool:
        value = values.real(node)
        return value <= 0 if value is not None else any(isinstance(part, Negative) for part in walk(node))

    signed = [*answers, *(given.name for given in givens if may_be_negative(given.value))]
    names = [*problem.givens, *names_in(*trees_of(problem)), *(given.name for given in givens), *answers]
    symbols = Symbols(names, problem.dimensions, problem.temperatures, signed)
    if isinstance(body := problem.system, Body):
        start = body.positions[0]
        symbols.declare(
            body.coordinate, LENGTH, Role.COORDINATE, positive=values.real(start) == 0 or not may_be_negative(start)
        )
    if problem.transient:
        symbols.declare("t", TIME, positive=True)
    return symbols


def display_of(problem: Problem, digits: int) -> Display:
    """English units if the givens' heat is in them; the givens' temperature scale; their commonest unit of length."""
    units = [
        replace(part.unit, written="")
        for tree in trees_of(problem)
        for part in walk(tree)
        if isinstance(part, Quantity)
    ]
    thermal = [unit for unit in units if unit.dimension.exponents[0] and unit.dimension.exponents[3] != -4]
    deciding = thermal or [unit for unit in units if unit.factors]
    english = 2 * sum(map(is_english, deciding)) > len(deciding)
    scales = Counter(unit for unit in units if unit.offset) or Counter(
        unit for unit in units if unit.dimension == TEMPERATURE and not unit.difference
    )
    preferred: dict[Dimension, Unit] = {}
    if lengths := Counter(unit for unit in units if unit.dimension == LENGTH):
        preferred[LENGTH] = lengths.most_common(1)[0][0]
    wanted = (each.unit for part in problem.parts for each in answers_of(part))
    asked = {unit.dimension: unit for unit in wanted if unit and unit.dimension not in (TEMPERATURE, DIMENSIONLESS)}
    return Display(digits, english, scales.most_common(1)[0][0] if scales else None, preferred, asked)

"""What physical values satisfy, as comparisons that are tried once the numbers are known."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from derive.errors import Origin
from derive.notation.printing import to_plain
from derive.notation.tree import ONE, ZERO, Call, Comparison, Name, Node, names_in, walk
from derive.problem.conditions import Periodic
from derive.problem.model import Body, Network, Problem, Requirement
from derive.problem.scope import answers_of, formulas_of
from derive.problem.signatures import kind_of, signature_of
from derive.problem.values import Value, is_infinite, is_query

_ABOVE_ABSOLUTE_ZERO = "cannot be below absolute zero"


def requirements_of(problem: Problem, values: Sequence[Value], variables: Collection[str]) -> tuple[Requirement, ...]:
    """`values` are those of the body or the network. Whatever depends on one of `variables` is left to the models."""
    found = [requirement for value in values for requirement in _of_value(value, problem)]
    found += [*_of_temperatures(problem), *_of_times(problem)]
    if isinstance(problem.system, Body):
        found += _of_layers(problem.system)
    elif problem.system:
        found += _of_elements(problem.system)
    distinct: dict[Comparison, Requirement] = {}
    for requirement in found:
        if not any(name in variables for name in names_in(requirement.holds)):
            distinct.setdefault(requirement.holds, requirement)
    return tuple(distinct.values())


def _origin(node: Node, problem: Problem, otherwise: Origin) -> Origin:
    return problem.givens[node.name].origin if isinstance(node, Name) and node.name in problem.givens else otherwise


def _of_value(value: Value, problem: Problem) -> Iterator[Requirement]:
    node, kind = value.node, value.slot.range
    origin, subject = _origin(node, problem, value.origin), f"{to_plain(node)} is {value.slot.meaning}, which"
    if kind == "positive":
        yield Requirement(Comparison(node, ">", ZERO), f"{subject} must be positive", origin)
    elif kind == "fraction":
        for holds in (Comparison(node, ">=", ZERO), Comparison(node, "<=", ONE)):
            yield Requirement(holds, f"{subject} must lie between 0 and 1", origin)
    elif kind != "any":
        rule = _ABOVE_ABSOLUTE_ZERO if kind == "temperature" else "cannot be negative"
        yield Requirement(Comparison(node, ">=", ZERO), f"{subject} {rule}", origin)


def _of_temperatures(problem: Problem) -> Iterator[Requirement]:
    givens = [*problem.givens.values(), *(given for part in problem.parts for given in part.givens.values())]
    named = [(given.name, given.origin) for given in givens]
    named += [(unknown.name, unknown.origin) for part in problem.parts for unknown in part.unknowns]
    for name, origin in named:
        if name in problem.temperatures:
            reason = f"{name} is a temperature, which {_ABOVE_ABSOLUTE_ZERO}"
            yield Requirement(Comparison(Name(name), ">=", ZERO), reason, origin)


def _of_times(problem: Problem) -> Iterator[Requirement]:
    body = problem.system
    if not isinstance(body, Body) or any(isinstance(each, Periodic) for surface in body.surfaces for each in surface):
        return
    for answer in (answer for part in problem.parts for answer in answers_of(part)):
        for call in (node for formula in formulas_of(answer) for node in walk(formula) if isinstance(node, Call)):
            signature = signature_of(call, kind_of(problem))
            if signature and "time" in signature.arguments and not any(map(is_query, walk(time := call.arguments[-1]))):
                reason = f"{to_plain(time)} is a time since the start, which cannot be negative"
                yield Requirement(Comparison(time, ">=", ZERO), reason, _origin(time, problem, answer.origin))


def _of_layers(body: Body) -> Iterator[Requirement]:
    for layer in body.layers if body.geometry != "body" else ():
        if not is_infinite(layer.inner) and not is_infinite(layer.outer):
            what = "the layer" if len(body.layers) == 1 else f"layer {layer.name}"
            inner, outer = to_plain(layer.inner), to_plain(layer.outer)
            reason = f"{outer} must be greater than {inner}, for {what} to have a positive thickness"
            yield Requirement(Comparison(layer.outer, ">", layer.inner), reason, layer.origin)


def _of_elements(network: Network) -> Iterator[Requirement]:
    for element in network.elements:
        values = element.values
        if "to" in values:
            reason = f"{to_plain(values['to'])} is the outer radius of {element.name}, which must exceed the inner one"
            yield Requirement(Comparison(values["to"], ">", values["from"]), reason, element.origin)
        if element.type == "fins":
            footprints = values["count"] * values["cross_section"]
            reason = (
                f"the base_area of {element.name} includes the fins' footprints, so it cannot be smaller than they are"
            )
            yield Requirement(Comparison(values["base_area"], ">=", footprints), reason, element.origin)

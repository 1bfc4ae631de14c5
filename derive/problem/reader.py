"""From the text of a problem file to a `Problem`: read it, name what was written in place, then check it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from derive.errors import DeriveError, Origin
from derive.notation.dimension import FLUX, TEMPERATURE
from derive.notation.parser import parse_value
from derive.notation.tree import Name, Node, names_in
from derive.problem.boundaries import name_boundaries, surface_of
from derive.problem.conditions import Radiation
from derive.problem.dimensions import check_dimensions
from derive.problem.draft import Draft, read_draft
from derive.problem.givens import Samples, in_order, reached, replacing
from derive.problem.inlining import inlined, limiting_givens, varying_givens
from derive.problem.layers import name_layers
from derive.problem.loading import load_table
from derive.problem.magnitudes import check_magnitudes
from derive.problem.model import Body, Given, Network, Notice, Part, Problem
from derive.problem.naming import Namer
from derive.problem.network import name_network
from derive.problem.overrides import check_override, read_overrides
from derive.problem.requirements import requirements_of
from derive.problem.scope import check_answers, check_coordinate, unused_notices, used_names
from derive.problem.setting import TOP_KEYS, read_setting
from derive.problem.slots import Slot
from derive.problem.surfaces import check_surfaces
from derive.problem.temperatures import settle_temperatures
from derive.problem.values import Value, ValueReader, is_constant

_STEFAN_BOLTZMANN = "5.670374419e-8 W/m^2-K^4"
_SIGMA = Slot("the Stefan-Boltzmann constant", FLUX / TEMPERATURE**4, "sigma", "positive")


def read_problem(
    text: str,
    *,
    file: str | None = None,
    overrides: Mapping[str, str | int | float] | None = None,
    method: str | None = None,
) -> Problem:
    """`overrides` replaces or adds top-level givens, and `method` replaces the file's. Raises `DeriveError`."""
    try:
        return replace(_read(text, overrides or {}, method), file=file)
    except DeriveError as error:
        raise error.locate(file=file) from None
    except RecursionError:
        raise DeriveError("the givens are nested too deeply", "Write some of them as numbers.", file=file) from None


def _read(text: str, settings: Mapping[str, object], method: str | None) -> Problem:
    top = load_table(text).with_keys(TOP_KEYS)
    setting, reader = read_setting(top, method), ValueReader()
    overrides = read_overrides(settings, reader, setting.reserved)
    draft = read_draft(top, setting, reader, overrides)
    notices = reader.comma_notices()

    givens = _overridden(draft.givens, {name: new for name, new in overrides.items() if name in reader.written})
    places = [name for given in givens.values() for name in names_in(given.value) if setting.is_place(name)]
    variables = [*setting.variables, *places]
    varying = varying_givens(givens, variables)
    namer = Namer({*reader.written, *setting.reserved, "sigma"}, setting.variables, dict(varying))
    system = _system(draft, namer, givens)
    givens |= namer.implied
    if _radiates(system):
        namer.values.append(Value(Name("sigma"), _SIGMA, Origin("sigma")))
    roots = names_in(*(value.node for value in (*draft.values, *namer.values))) + list(namer.implied)
    if "sigma" in {*roots, *reader.written} and not any(q.name == "sigma" for p in draft.parts for q in p.questions):
        givens.setdefault("sigma", Given("sigma", parse_value(_STEFAN_BOLTZMANN), Origin("sigma"), implied=True))
    givens = _overridden(givens, {name: new for name, new in overrides.items() if name not in reader.written})
    in_order(givens)

    parts = tuple(_with_own_givens(part, givens) for part in draft.parts)
    problem = Problem(
        top.text("title"), top.text("statement"), system, setting.method, setting.transient, givens, parts
    )
    names = {*draft.givens, *(name for part in parts for name in used_names(problem, part, roots))}
    for override in overrides.values():
        check_override(override, problem, names - setting.reserved.keys(), draft.givens)
        if override.name in varying_givens(givens, variables).keys() - varying.keys():
            cause = f"{override.name} was written in place as a constant, so it cannot be set to a formula that varies"
            raise DeriveError(cause, "Write the formula in the file.", override.origin)
    notices += unused_notices(problem, roots, setting.reserved) + _displaced(namer, problem, roots)

    positions = {name: node for name, node in namer.inlined.items() if setting.is_place(name) and name not in varying}
    problem = replace(
        problem,
        givens={name: given for name, given in givens.items() if name not in varying},
        parts=tuple(inlined(part, varying, positions, variables, setting.kind) for part in parts),
        notation=draft.notation,
        vary=top.table("vary").entries,
        notices=tuple(notices),
    )
    return _checked(problem, draft, namer.values)


def _overridden(givens: Mapping[str, Given], overrides: Mapping[str, Given]) -> dict[str, Given]:
    return {**givens, **{name: replacing(new, givens) for name, new in overrides.items()}}


def _with_own_givens(part: Part, givens: Mapping[str, Given]) -> Part:
    return replace(part, givens={name: replacing(given, givens) for name, given in part.givens.items()})


def _system(draft: Draft, namer: Namer, givens: Mapping[str, Given]) -> Body | Network | None:
    setting = draft.setting
    if draft.network:
        return name_network(draft.network, namer)
    if setting.geometry is None:
        return None
    if len(draft.layers) > 1 or draft.layers[0].name != "1":
        namer.reserve_temperatures(layer.name for layer in draft.layers)
    tapers = ["x"] if setting.geometry in ("wall", "fin") else []
    sizes = {key: namer.place(value, may_use=tapers) for key, value in draft.sizes.items() if is_constant(value.node)}
    layers = name_layers(draft.layers, setting, namer, limiting_givens(givens, draft.parts))
    # A size that is a formula comes after the layers, whose positions it may name.
    sizes = {key: sizes.get(key) or namer.place(value, may_use=tapers) for key, value in draft.sizes.items()}
    body = Body(setting.geometry, layers, (), sizes=sizes)
    # The file's own values come first, so that a boundary stays at its surface when --set moves that surface.
    choices = [draft.givens, givens, *(_overridden(givens, part.givens) for part in draft.parts if part.givens)]
    samples = (Samples({**choice, **namer.implied}) for choice in choices)
    tried = list(samples) if any(isinstance(each.at, Value) for each in draft.boundaries) else []
    surfaces = [surface_of(boundary, body, namer, tried) for boundary in draft.boundaries]
    body = name_boundaries(draft.boundaries, surfaces, body, setting, namer)
    check_surfaces(body)
    return body


def _radiates(system: Body | Network | None) -> bool:
    if isinstance(system, Body):
        return any(isinstance(each, Radiation) for surface in (*system.surfaces, system.side) for each in surface)
    return system is not None and any(element.type == "radiation" for element in system.elements)


def _displaced(namer: Namer, problem: Problem, roots: Sequence[str]) -> list[Notice]:
    """A formula that says k does not get the conductivity that was written in place, so say what that is called."""
    asked = {name for part in problem.parts for name in used_names(problem, part, ())}
    valued = {*problem.givens, *reached(roots, problem.givens)}
    for part in problem.parts:
        valued |= {*part.givens, *(each.name for each in part.unknowns), *(each.name for each in part.questions)}
    return [
        Notice(
            "symbol",
            f"{wanted} has no value: what is written at {namer.implied[name].origin.key} is called {name}. "
            f"To use it in a formula, put it in [given] as {wanted}.",
        )
        for wanted, name in namer.displaced.items()
        if wanted in asked - valued
    ]


def _checked(problem: Problem, draft: Draft, values: Sequence[Value]) -> Problem:
    variables = draft.setting.variables
    nodes: list[Node] = [value.node for value in values]
    for value in values:
        for name in names_in(value.node) if value.slot.symbol in ("q_dot", "k", "T_i") else ():
            check_coordinate(name, value.origin, problem, draft.valued)
    positions = problem.system.positions if isinstance(problem.system, Body) else ()
    check_answers(problem, names_in(*nodes, *positions), variables)
    problem = replace(problem, dimensions=check_dimensions(problem, values))
    problem = settle_temperatures(problem, values)
    check_magnitudes(problem, values)
    return replace(problem, requirements=requirements_of(problem, values, variables))

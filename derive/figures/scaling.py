"""Dimensionless plots, for problems in symbols.

The usual scalings are tried in turn. One is kept only if its curves stay where they are when each symbol is changed,
so what is plotted holds for every value, and not just for the samples that stand in for the symbols.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from derive.errors import DeriveError
from derive.figures.data import Curve, Panel, Plot
from derive.figures.sampling import trace
from derive.figures.stage import NUDGE, Stage, value_at
from derive.figures.transient import diffusivity
from derive.models.steady.shape import SHAPES
from derive.notation.functions import mp
from derive.notation.tree import (
    INFINITY,
    ZERO,
    At,
    Call,
    Equation,
    Name,
    Node,
    Number,
    Ratio,
    call,
    graft,
    integer,
    names_in,
    negated,
    substitute,
    walk,
)
from derive.numeric.values import Values
from derive.problem.conditions import Convection, Temperature
from derive.problem.signatures import kind_of
from derive.steps.step import Prose, say

_T = Name("T")


@dataclass(frozen=True)
class _Group:
    """The one dimensionless number that tells a family's curves apart."""

    symbol: Node
    formula: Node
    levels: tuple[str, ...]
    meaning: Prose = ()


@dataclass(frozen=True)
class _Scaling:
    """(T − zero)/(one − zero) against (variable − origin)/unit, which runs from 0 to `end`."""

    variable: str
    origin: Node
    unit: Node
    zero: Node
    one: Node
    end: float = 1
    unit_symbol: Node | None = None
    meaning: Prose = ()


def scaled_plot(stage: Stage) -> Plot | None:
    is_layered = len(stage.body.layers) > 1 and kind_of(stage.problem) != "lumped"
    if is_layered and (stage.problem.transient or {INFINITY, -INFINITY} & set(stage.body.positions)):
        return None
    groups = [] if is_layered else list(_groups(stage))
    for group in (None, *groups):
        for scaling in _scalings(stage):
            try:
                if curves := _curves(stage, scaling, group):
                    return _plot(scaling, group, curves)
            except (ArithmeticError, DeriveError):
                continue
    return None


def _plot(scaling: _Scaling, group: _Group | None, curves: Sequence[Curve]) -> Plot:
    distance, unit = Name(scaling.variable) - scaling.origin, scaling.unit_symbol or scaling.unit
    across: Prose = (
        (distance, "/", unit) if isinstance(distance, Name) and isinstance(unit, Name) else (distance / unit,)
    )
    if isinstance(unit, Ratio):
        across = (unit.bottom * distance,)
    theta = (_T - scaling.zero) / (scaling.one - scaling.zero)
    meaning = scaling.meaning or (group.meaning if group else ())
    caption = say("The temperature in dimensionless form{}.", say(", where {}", meaning) if meaning else ())
    return Plot("profile", caption, (Panel(across, (theta,), tuple(curves)),))


def _curves(stage: Stage, scaling: _Scaling, group: _Group | None) -> list[Curve]:
    fields, interfaces = stage.temperatures, stage.body.positions[1:-1] if scaling.variable != "t" else ()
    zero, one = (
        substitute(node, {"T": fields[-1 if node == _at(stage, -1) else 0]}) for node in (scaling.zero, scaling.one)
    )
    symbols = stage.symbols_in(*fields, zero, one, scaling.origin, scaling.unit)
    typical = stage.values
    if stage.problem.transient and scaling.variable != "t":
        symbols, typical = ["t", *symbols], typical.where({"t": mp.mpf(100)})

    def height(values: Values, share: float) -> float:
        place = values.of(scaling.origin) + share * values.of(scaling.unit)
        field = fields[sum(place > values.of(interface) for interface in interfaces)]
        return value_at(values, (field - zero) / (one - zero), scaling.variable, float(place))

    if stage.symbols_in(*interfaces):
        return []  # a curve could keep its height at a few places while an interface moved between them
    curves = []
    for level in group.levels if group else ("",):
        tuned = partial(_tuned, group=group, level=level, symbols=symbols)
        values = tuned(typical)
        if abs(values.of(one - zero)) < 1e-12 * abs(values.of(one)):
            return []
        if stage.scene.model and not stage.problem.transient:
            stage.scene.model.inspect(values)
        others = [tuned(values.where({name: values[name] * NUDGE})) for name in symbols]
        for share in (0.03 * scaling.end, 0.23 * scaling.end, 0.71 * scaling.end):
            expected = height(values, share)
            if any(abs(height(other, share) - expected) > 1e-7 for other in others):
                return []
        label = (Equation((group.symbol, Number(Fraction(level)))),) if group else ()
        curves.append(Curve(tuple(trace(partial(height, values), 0, scaling.end)), label))
    return curves


def _tuned(values: Values, *, group: _Group | None, level: str, symbols: Sequence[str]) -> Values:
    """With the group brought to a level, by a symbol that it is a power of."""
    if group is None:
        return values
    now = values.of(group.formula)
    for name in symbols:
        power = mp.ln(values.where({name: values[name] * NUDGE}).of(group.formula) / now) / mp.ln(NUDGE)
        if abs(power) > 0.1:
            factor = (mp.mpf(level) / now) ** (1 / power)
            tuned = values.where({name: values[name] * factor})
            if not mp.im(factor) and abs(tuned.of(group.formula) / mp.mpf(level) - 1) < 1e-12:
                return tuned
    raise ArithmeticError("no symbol sets the group")


def _scalings(stage: Stage) -> Iterator[_Scaling]:
    body, layer = stage.body, stage.body.layers[0]
    variable, inner, outer = body.coordinate, body.positions[0], body.positions[-1]
    conditions = [each for surface in (body.side, *body.surfaces) for each in surface]
    fluids = [each.values["T_inf"] for each in conditions if isinstance(each, Convection)]
    held = [each.values["value"] for each in conditions if isinstance(each, Temperature)]
    if kind_of(stage.problem) == "lumped":
        assert stage.scene.model
        try:
            tau = stage.scene.model.read(Call("time_constant"), stage.values).formula
        except DeriveError:
            return
        for final in (*fluids, At(_T, "t", INFINITY)):
            yield _Scaling("t", ZERO, tau, final, layer.initial or ZERO, 5, Name("tau"), say("τ is the time constant"))
    elif layer.initial and outer == INFINITY:
        depth = integer(2) * call("sqrt", diffusivity(layer) * Name("t"))
        symbol = integer(2) * call("sqrt", Name("alpha") * Name("t"))
        yield _Scaling(variable, inner, depth, layer.initial, _at(stage, 0), 2.5, symbol)
    elif layer.initial:
        yield from (_Scaling(variable, inner, outer - inner, zero, layer.initial) for zero in (*fluids, *held))
    elif outer == INFINITY:
        if fin := _fin_parameter(stage):
            yield _Scaling(
                variable, inner, fin**-1, fluids[0], _at(stage, 0), 4, integer(1) / Name("m"), _means("m", fin)
            )
        if inner != ZERO and held:
            yield _Scaling(variable, inner, inner, held[-1], _at(stage, 0), 9)
    elif not stage.problem.transient:
        first, last, middle = _at(stage, 0), _at(stage, -1), At(_T, variable, (inner + outer) / 2)
        pairs = [(fluids[0], first)] if body.side and fluids else []
        for zero, one in (*pairs, (last, first), *([(last, middle)] if len(body.layers) == 1 else [])):
            yield _Scaling(variable, inner, outer - inner, zero, one)


def _at(stage: Stage, end: int) -> Node:
    """The temperature at an end, by the problem's own name where it has one."""
    held = (each.values["value"] for each in stage.body.surfaces[end] if isinstance(each, Temperature))
    return next(held, At(_T, stage.body.coordinate, stage.body.positions[end]))


def _means(name: str, formula: Node) -> Prose:
    return (Equation((Name(name), formula)),)


def _fin_parameter(stage: Stage) -> Node | None:
    """With the section of the base."""
    body, layer = stage.body, stage.body.layers[0]
    films = [each.values["h"] for each in body.side if isinstance(each, Convection)]
    if len(films) != 1 or "T" in names_in(layer.k, *films):
        return None
    shape = SHAPES[body.geometry](body)
    ratio = films[0] * shape.perimeter / (layer.k * shape.area)
    if body.geometry == "annular fin":
        ratio = integer(2) * films[0] / (layer.k * body.sizes["thickness"])
    return call("sqrt", graft(ratio, {body.coordinate: layer.inner}))


def _groups(stage: Stage) -> Iterator[_Group]:
    body, layer = stage.body, stage.body.layers[0]
    if layer.outer == INFINITY or kind_of(stage.problem) == "lumped":
        return
    length = layer.outer - layer.inner
    if layer.initial:
        fourier = Name("alpha") * Name("t") / length**2
        levels = ("0.2", "0.5", "1") if stage.problem.method == "one-term" else ("0.02", "0.05", "0.2", "0.5")
        yield _Group(Name("Fo"), substitute(fourier, {"alpha": diffusivity(layer)}), levels, _means("Fo", fourier))
        return
    if fin := _fin_parameter(stage):
        yield _Group(Name("m") * length, fin * length, ("0.5", "1", "2", "4"), _means("m", fin))
    if layer.inner != ZERO:
        yield _Group(layer.outer / layer.inner, layer.outer / layer.inner, ("1.5", "3", "10"))
    for part in (part for tree in (layer.source, layer.k) for part in walk(tree) if isinstance(part, Call)):
        if "T" not in names_in(part):
            argument = graft(part.arguments[0], {body.coordinate: layer.outer})
            argument = negated(argument) if (stage.values.real(argument) or 0) < 0 else argument
            yield _Group(argument, argument, ("0.5", "1", "2", "4"))
    ends = _at(stage, 0), _at(stage, 1)
    if layer.source != ZERO and {"T", body.coordinate}.isdisjoint(names_in(layer.source, layer.k, *ends)):
        strength = layer.source * length**2 / (layer.k * (ends[0] - ends[1]))
        yield _Group(Name("Po"), strength, ("1", "2", "5", "10"), _means("Po", strength))

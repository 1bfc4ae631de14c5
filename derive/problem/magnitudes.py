"""Values that no body can have: infinite, absurdly large or small, or with no value somewhere inside a layer.

Each would otherwise show only much later, as a slow integral or a solution that fails its proof.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from derive.errors import DeriveError
from derive.notation.dimension import AREA, POWER, SOURCE, VOLUME
from derive.notation.functions import Real, mp
from derive.notation.printing import to_text
from derive.notation.tree import Name, Node, names_in
from derive.problem.givens import Samples
from derive.problem.hints import typed_unit
from derive.problem.layers import RADIUS, K
from derive.problem.model import Body, Given, Layer, Problem
from derive.problem.scope import givens_of
from derive.problem.slots import Slot
from derive.problem.values import Value

DECADES = 20
WIDE_DECADES = 36
_WIDE = (AREA, VOLUME, SOURCE, POWER)
"""From a nanoparticle to a star."""
_INTERVALS = 48
_HALVINGS = 40
_REACH = 0.01
"""In metres: the scale of the grid in a body that has no size of its own."""


def check_magnitudes(problem: Problem, values: Sequence[Value]) -> None:
    """`values` are those of the body or the network. Whatever rests on a symbol or an unknown is left to the models."""
    checked: dict[str, Given] | None = None
    for part in problem.parts:
        if (givens := givens_of(problem, part)) == checked:
            continue
        checked = givens
        samples = Samples(givens)
        for value in values:
            if samples.certain.issuperset(names_in(value.node)):
                _check_size(value, samples.of(value.node), givens, _may_be_infinite(value.slot, problem))
        if isinstance(body := problem.system, Body) and body.geometry != "body":
            for layer in body.layers:
                _check_layer(layer, body.coordinate, samples)


def _may_be_infinite(slot: Slot, problem: Problem) -> bool:
    if not isinstance(body := problem.system, Body):
        return slot.meaning == RADIUS.meaning
    if slot.dimension == K.dimension:  # only the Biot number needs it, unless the heat capacity is k/α
        return problem.method == "lumped" and all(layer.alpha is None for layer in body.layers)
    return slot.endless


def _check_size(value: Value, number: Real, givens: Mapping[str, Given], may_be_infinite: bool) -> None:
    slot, node = value.slot, value.node
    origin = givens[node.name].origin if isinstance(node, Name) and node.name in givens else value.origin
    if mp.isinf(number) and not may_be_infinite:
        fix = "Give it a finite value, such as a million times the usual one, or leave it as a symbol."
        raise DeriveError(f"{to_text(node)} is {slot.meaning}, which cannot be infinite here", fix, origin)
    decades = WIDE_DECADES if slot.dimension in _WIDE else DECADES
    if number and mp.isfinite(number) and abs(mp.log10(abs(number))) > decades + 1e-9:
        size = f"{mp.nstr(abs(number), 3)} {typed_unit(slot.dimension)}".strip()
        limiting = " Infinity is written inf." if may_be_infinite and abs(number) > 1 else ""
        raise DeriveError(
            f"{to_text(node)} comes to {size}, outside the limits of 1e-{decades} and 1e{decades} for {slot.meaning}",
            f"Check its exponent and its unit.{limiting}",
            origin,
        )


def _check_layer(layer: Layer, coordinate: str, samples: Samples) -> None:
    if not samples.certain.issuperset(names_in(layer.inner, layer.outer)):
        return
    start, end = samples.of(layer.inner), samples.of(layer.outer)
    if mp.im(start) or mp.im(end) or not mp.isfinite(start) or not end > start:
        return
    # The ends are left out, since a source such as 1/r may be infinite on the axis.
    fractions = [(n + 0.5) / _INTERVALS for n in range(_INTERVALS)]
    if mp.isinf(end):
        grid = [start + (abs(start) or _REACH) * u / (1 - u) for u in fractions]
    else:
        grid = [start + (end - start) * u for u in fractions]
    formulas = {"the conductivity k": layer.k, "the source": layer.source, "the initial temperature": layer.initial}
    for what, node in formulas.items():
        if node is not None and set(names_in(node)) - samples.certain == {coordinate}:
            along = _along(node, coordinate, samples)
            if fault := _fault(along, [(x, along(x)) for x in grid], positive=what.endswith(" k")):
                cause = f"{what} {fault[0]} (at {coordinate} = {float(fault[1]):.3g} m)"
                raise DeriveError(cause, "Check its formula and its givens.", layer.origin)


def _along(node: Node, coordinate: str, samples: Samples) -> Callable[[Real], Real]:
    return lambda position: samples.of(node, {coordinate: position})


def _fault(along: Callable[[Real], Real], points: list[tuple[Real, Real]], positive: bool) -> tuple[str, Real] | None:
    """What is wrong with a formula, and where."""
    for position, value in points:
        if mp.im(value) or not mp.isfinite(value):
            return "has no finite, real value", position
        if positive and value <= 0:
            return "falls to zero or turns negative inside the body; it must be positive", position
    for (left, first), (right, second) in pairwise(points):
        if first * second < 0 and (pole := _pole(along, left, right)) is not None:
            return "is infinite inside the body", pole
    return None


def _pole(along: Callable[[Real], Real], left: Real, right: Real) -> Real | None:
    """Where a change of sign is a jump through infinity, and not a passage through zero."""
    sign, size = mp.sign(along(left)), max(abs(along(left)), abs(along(right)))
    for _ in range(_HALVINGS):
        value = along(middle := (left + right) / 2)
        if mp.im(value) or not abs(value) < 1e6 * size:
            return middle
        if abs(value) < size / 100:
            break
        left, right = (middle, right) if mp.sign(value) == sign else (left, middle)
    return None

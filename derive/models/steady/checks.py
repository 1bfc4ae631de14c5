"""The last checks of a steady solution: that it is physical, and that it conserves energy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from derive.errors import DeriveError
from derive.models.steady.extremes import grid_over, stretch_of
from derive.models.steady.relations import Face
from derive.models.steady.slab import INNER, OUTER, Slab
from derive.notation.dimension import LENGTH
from derive.notation.functions import Real, mp
from derive.notation.printing import to_text
from derive.notation.tree import ZERO, At, Integral, Node, equation, total
from derive.numeric.breaks import Stretch
from derive.numeric.precision import settled
from derive.numeric.roots import all_roots, with_low_points
from derive.numeric.values import Values
from derive.problem.conditions import losses
from derive.problem.values import is_infinite
from derive.steps.proof import Claim
from derive.steps.step import Rule, say

_INTERVALS = 24


def check_properties(slabs: Sequence[Slab], values: Values) -> None:
    """Whatever varies with position must be real inside the body, and k and the area positive."""
    for slab in slabs:
        varying = [("the conductivity k", slab.k, True), ("the source", slab.source, False)]
        varying += [(f"the {key}", size, True) for key, size in slab.body.sizes.items()]
        for what, node, positive in varying:
            if slab.varies(node) and not slab.feels_temperature(node):
                _check_along(slab, what, node, positive, values)


def _check_along(slab: Slab, what: str, node: Node, positive: bool, values: Values) -> None:
    if any(values.real(end) is None and not is_infinite(end) for end in slab.ends):
        return
    stretch = stretch_of(slab, node, values)
    grid = grid_over(slab, values, _INTERVALS)

    def value(x: Real) -> Real | None:
        """A step has no value at its very edge, but has one just beside it."""
        found = values.where({slab.body.coordinate: x}).real(node)
        return stretch.along(node)(x) if found is None and stretch.breaks() else found

    if what.endswith(" k"):
        grid += [values.of(end) for side, end in enumerate(slab.ends) if not slab.is_singular(side)]
    bad = [x for x in grid if (found := value(x)) is None or (positive and found <= 0)]
    if (pole := stretch.pole()) is not None:
        problem, bad = "is infinite inside the body", [pole]
    elif positive and (bad := bad or all_roots(value, grid)):
        problem = "falls to zero or turns negative inside the body; it must be positive"
    elif bad:
        problem = "has no finite, real value"
    else:
        return
    where = to_text(slab.sheet.display.shown(bad[0], LENGTH))
    raise DeriveError(
        f"{what} {problem} (at {slab.body.coordinate} = {where})",
        "Check its formula and its givens.",
        slab.layer.origin,
    )


def check_temperatures(slabs: Sequence[Slab], values: Values) -> None:
    for slab in slabs:
        points = [values.of(end) for end in slab.ends if not is_infinite(end)]
        if slab.net_source != ZERO or slab.feels_temperature(slab.k):
            points += grid_over(slab, values, _INTERVALS // 2)
        along = stretch_of(slab, ZERO, values).along(slab.field)
        found = [value for _, value in with_low_points(along, points)]
        temperatures = [value for value in found if value is not None]
        if slab.feels_temperature(slab.k):
            _check_conductivity(slab, temperatures if len(temperatures) == len(found) else None, values)
        if len(temperatures) < len(found):
            cause = "there is no steady state: no temperature above absolute zero satisfies the conditions"
            raise DeriveError(
                cause, "Check the signs of the sources and fluxes; heat put in is positive.", slab.layer.origin
            )
        if min(temperatures) < -1e-9:
            lowest = to_text(slab.sheet.display.quantity(min(temperatures), slab.sheet.display.absolute))
            raise DeriveError(
                f"the temperature would fall to {lowest}, which is below absolute zero",
                "Check the signs and sizes of the sources and fluxes; heat put into the solid is positive.",
                slab.layer.origin,
            )


def _check_conductivity(slab: Slab, temperatures: list[Real] | None, values: Values) -> None:
    surfaces = [slab.body.surfaces[slab.index + side] for side in (INNER, OUTER)]
    held = [values.of(each.values["value"]) for surface in surfaces for each in surface if each.type == "temperature"]
    reached = [*(temperatures or ()), *held] or [mp.zero]
    middle = values.where({slab.body.coordinate: values.of(slab.middle)})
    stretch = Stretch(slab.k, slab.field.name, middle, min(reached), max(reached))
    if temperatures and stretch.pole() is not None:  # the inverse of Kirchhoff's transform has gone through infinity
        cause = "there is no steady state: k falls so fast with temperature that no temperature drives the heat out"
        raise DeriveError(cause, "Lessen the heat put in, or check the formula for k.", slab.layer.origin)
    samples = with_low_points(lambda at: middle.where({slab.field.name: at}).real(slab.k), stretch.grid(_INTERVALS))
    if not temperatures or any((k or 0) <= 0 for _, k in samples):
        raise DeriveError(
            "there is no steady state: the conductivity k would fall to zero or turn negative inside the body",
            "k must be positive at every temperature that is reached. T in a formula is absolute, so a fit in "
            "Celsius reads k0*(1 + beta*(T - 0[°C])).",
            slab.layer.origin,
        )


def check_energy(slabs: Sequence[Slab], values: Values, known: Callable[[Node], bool]) -> None:
    """What is generated, found by quadrature, against what crosses each surface."""
    sheet, body, shape = slabs[0].sheet, slabs[0].body, slabs[0].shape
    first, last = Face(slabs[0], INNER), Face(slabs[-1], OUTER)
    # Along an endless fin, what is generated and what the side loses may each be infinite.
    netted = [s for s in slabs if ZERO not in (s.source, s.side_loss) and any(map(is_infinite, s.ends))]
    made = [
        Integral(s.net_source if s in netted else s.source * shape.area, body.coordinate, *s.ends)
        for s in slabs
        if s.source != ZERO
    ]
    ends = [face for face in (first, last) if is_infinite(face.position) or not face.slab.is_singular(face.side)]
    flows: list[Node] = [
        At(f.slab.heat_rate if f is first else -f.slab.heat_rate, body.coordinate, f.position) for f in ends
    ]
    flows += [
        -Integral(s.side_loss * shape.perimeter, body.coordinate, *s.ends)
        for s in slabs
        if s.side_loss != ZERO and s not in netted
    ]
    for slab in slabs[1:]:
        for condition in body.surfaces[slab.index]:
            beside = slab if condition.layer == slab.index else slabs[slab.index - 1]
            area = shape.area_at(slab.layer.inner)
            flows.append(-At(area * losses((condition,), beside.field, area), body.coordinate, slab.layer.inner))
    for slab, heat in zip((slab for slab in slabs if slab.source != ZERO), made, strict=True):
        if values.real(heat) is None:
            cause = f"the source {to_text(slab.layer.source)} cannot be integrated over {slab.words}"
            raise DeriveError(f"{cause}: it would generate heat without limit", "Check its formula.", slab.layer.origin)
    inward = {
        term: mp.re(settled(partial(values.of, term)) if term in flows[: len(ends)] else values.of(term))
        for term in (*made, *flows)
    }
    supplied = total(term for term in inward if inward[term] > 0)
    removed = total(-term for term in inward if inward[term] < 0)
    claim = Claim(equation(supplied, removed), pinned=True, tolerance=max(sheet.tolerance, 1e-12))
    generating, entering = (any(inward[term] > 0 for term in terms) for terms in (made, flows))
    if not known(supplied):
        generating, entering = bool(made), not made
    words = " + ".join(["generated"] * generating + ["entering"] * (entering or not generating))
    amount = (
        sheet.display.shown(mp.fsum(v for v in inward.values() if v > 0), shape.heat_rate) if known(supplied) else None
    )
    sheet.add(Rule.CHECK, say("heat {} = leaving{}", words, say(", {}", amount) if amount else ""), claims=[claim])

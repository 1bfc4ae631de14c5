"""The last checks of a series: that it starts from the initial state, conserves energy, and stays physical."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError
from derive.models.transient.asking import TIME
from derive.models.transient.series.frame import TOLERANCE, Frame, decimal
from derive.models.transient.series.opening import Opening
from derive.models.transient.series.solution import Solution
from derive.models.wording import cite_all
from derive.notation.dimension import LENGTH
from derive.notation.functions import mp
from derive.notation.printing import to_text
from derive.notation.tree import INFINITY, ONE, ZERO, At, Derivative, Integral, Node, call, equation, integer, total
from derive.numeric.breaks import Stretch
from derive.numeric.roots import real_or_none, with_low_points
from derive.numeric.values import Values
from derive.problem.conditions import Exchange
from derive.steps.proof import Claim
from derive.steps.step import Rule, say

_NEAR_THE_START = 1e-5
_ON_THE_WAY = (0.01, 0.03, 0.06, 0.12, 0.3, 1)
"""Fourier numbers. A sink may act before the heat that makes up for it has arrived."""


def check_start(frame: Frame, values: Values) -> None:
    """The initial temperature and the source must be real throughout, and the first above absolute zero."""
    for what, node in (("the initial temperature", frame.initial), ("the source", frame.layer.source)):
        for x in mp.linspace(*(values.of(end.position) for end in frame.ends), 13) if frame.varies(node) else ():
            found = real_or_none(lambda: values.at(node, frame.coordinate.name, x))  # noqa: B023
            if found is None or (node is frame.initial and found < 0):
                problem = "has no finite, real value" if found is None else "is below absolute zero"
                where = to_text(equation(frame.coordinate, frame.sheet.display.shown(x, LENGTH)))
                raise DeriveError(
                    f"{what} {problem} at {where}", "Check its formula and its givens.", frame.layer.origin
                )


def check_above_absolute_zero(solution: Solution, times: Sequence[Node], values: Values) -> None:
    """Only a sink can take a body below the temperatures that it is given."""
    frame = solution.frame
    gains = [-each.loss(ZERO, ONE) for end in frame.ends for each in end.conditions if isinstance(each, Exchange)]
    source = Stretch(frame.layer.source, frame.coordinate.name, values, *map(values.of, frame.body.positions))
    drains = [*map(values.real, gains), *map(source.along(source.formula), source.grid(12))]
    if not times or all(drain is not None and drain >= 0 for drain in drains):
        return
    last = max(times, key=values.of)
    unit = values.of(frame.length**2 / frame.material.alpha)
    has_start = values.needs(frame.layer.initial or ZERO).isdisjoint(frame.sheet.symbolic - {frame.coordinate.name})
    earlier = [unit * fourier for fourier in _ON_THE_WAY if has_start and unit * fourier < values.of(last)]
    for time in sorted({*map(values.of, times), *earlier}, reverse=True):
        temperature = solution.level(frame.xi, ZERO) if mp.isinf(time) else frame.temperature
        then = values.where({TIME.name: time, **frame.exactly})  # at early times, one term swings below the truth
        across = Stretch(temperature, frame.xi.name, then, mp.zero, mp.one)
        if any((found or 0) < 0 for _, found in with_low_points(across.along(temperature), across.grid(4))):
            when = f"by {to_text(last)}" if last != INFINITY else "in the end" if mp.isinf(time) else "on the way"
            cause = f"{when} the temperature would have fallen below absolute zero"
            fix = "Check the signs and sizes of the sources and fluxes; heat put into the solid is positive."
            raise DeriveError(cause, fix, frame.layer.origin)


def write_checks(solution: Solution, opening: Opening, flux: Node, values: Values) -> None:
    frame, sheet = solution.frame, solution.frame.sheet
    sheet.remark(say("equation {}", opening.equation), Rule.CHECK)
    sheet.remark(say("conditions {}", cite_all(opening.conditions)), Rule.CHECK)
    by = ", by the whole series" * solution.one_term
    sheet.add(Rule.CHECK, say("initial state {}{}", opening.initial, by), claims=[_starts_right(solution, values)])

    area, coordinate = frame.shape.area, frame.coordinate.name
    flows: list[Node] = [
        integer(-end.outward) * At(area * flux, coordinate, end.position) for end in frame.ends if end.conditions
    ]
    if generates := frame.layer.source != ZERO:
        flows.append(Integral(frame.layer.source * area, coordinate, *frame.body.positions))
    stored = Derivative(solution.energy(frame.fourier), TIME.name)
    scale = solution.capacity * frame.material.alpha / frame.length**2
    claim = Claim(equation(stored, total(flows)), frame.worlds[1:], True, TOLERANCE, scale)
    sheet.add(Rule.CHECK, say("heat stored = {}entering", "generated + " * generates), claims=[claim])


def _starts_right(solution: Solution, values: Values) -> Claim:
    """Just after the start, a point inside has not yet felt the surfaces. A missing mode would show here.

    A steep or kinked profile needs an earlier moment or another point, so several are tried.
    """
    frame, start = solution.frame, solution.frame.initial
    heating = frame.laplacian(start, frame.coordinate) + frame.layer.source / frame.layer.k
    expected = start + frame.material.alpha * TIME * heating
    first = solution.expansion.first(ONE, ZERO)
    scale = (
        call("abs", solution.decaying.scale * first)
        + call("abs", start - solution.level(frame.xi, ZERO))
        + decimal("0.001")
    )
    gap = frame.temperature - expected
    for xi, fourier in (("0.31", "0.001"), ("0.59", "0.00005"), ("0.29", "0.000002")):
        world = frame.moment(xi, fourier) | frame.exactly
        there = values.where(world)
        if (found := there.real(gap)) is not None and abs(found) <= _NEAR_THE_START * there.of(scale):
            break
    return Claim(equation(gap, ZERO), (world,), True, _NEAR_THE_START, scale)

"""The eigenfunctions that each geometry and pair of conditions leaves, with the standard facts about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from derive.models.transient.series.ends import Kind
from derive.models.transient.series.frame import Frame
from derive.notation.tree import ONE, PI, ZERO, Node, call, integer

_TWO, _FOUR = integer(2), integer(4)


@dataclass(frozen=True)
class Family:
    equation: tuple[Node, Node]
    """The condition at ξ = 1, as the tables have it."""
    norm: Node
    """The weighted integral of the square of an eigenfunction."""
    root: Node | None = None
    """The nth eigenvalue, where a formula gives it."""
    facts: Mapping[Node, Node] = field(default_factory=dict)
    """The values of functions at an eigenvalue."""
    trades: Mapping[Node, Node] = field(default_factory=dict)
    """What the equation lets one function be exchanged for, where that is shorter."""


def solutions_of(frame: Frame, zeta: Node) -> tuple[Node, Node]:
    """Of the equation in space. The first is level and finite at ξ = 0."""
    phase = zeta * frame.xi
    if frame.power == 1:
        return call("J0", phase), call("Y0", phase)
    if frame.power == 2:
        return call("sin", phase) / phase, call("cos", phase) / phase
    return call("cos", phase), call("sin", phase)


def family_of(frame: Frame, zeta: Node) -> Family:
    return (_wall, _cylinder, _sphere)[frame.power](frame, zeta)


def _alternating(exponent: Node) -> Node:
    return integer(-1) ** exponent


def _wall(frame: Frame, zeta: Node) -> Family:
    near, far, n = frame.near, frame.far, frame.index
    sine, cosine, tangent, double = call("sin", zeta), call("cos", zeta), call("tan", zeta), call("sin", _TWO * zeta)
    if far.kind is not Kind.FILM:
        if near.kind is far.kind:
            return Family((sine, ZERO), ONE / 2, n * PI, {sine: ZERO, cosine: _alternating(n)})
        return Family((cosine, ZERO), ONE / 2, (_TWO * n - 1) * PI / 2, {cosine: ZERO, sine: _alternating(n + 1)})
    biot = frame.biots[far]
    if near.kind is Kind.GRADIENT:
        norm = (_TWO * zeta + double) / (_FOUR * zeta)
        return Family((zeta * tangent, biot), norm, trades={cosine: zeta * sine / biot})
    if near.kind is Kind.TEMPERATURE:
        norm = (_TWO * zeta - double) / (_FOUR * zeta)
        return Family((-(zeta / tangent), biot), norm, trades={sine: -(zeta * cosine / biot)})
    other = frame.biots[near]
    norm = ((zeta**2 + other**2) * (ONE + biot / (zeta**2 + biot**2)) + other) / (_TWO * zeta**2)
    return Family(((zeta**2 - other * biot) * sine, (other + biot) * zeta * cosine), norm)


def _cylinder(frame: Frame, zeta: Node) -> Family:
    j0, j1 = call("J0", zeta), call("J1", zeta)
    if frame.far.kind is Kind.GRADIENT:
        return Family((j1, ZERO), j0**2 / 2, facts={j1: ZERO})
    if frame.far.kind is Kind.TEMPERATURE:
        return Family((j0, ZERO), j1**2 / 2, facts={j0: ZERO})
    biot = frame.biots[frame.far]
    return Family((zeta * j1 / j0, biot), (j0**2 + j1**2) / 2, trades={j0: zeta * j1 / biot})


def _sphere(frame: Frame, zeta: Node) -> Family:
    sine, cosine, tangent, n = call("sin", zeta), call("cos", zeta), call("tan", zeta), frame.index
    if frame.far.kind is Kind.GRADIENT:
        return Family((tangent, zeta), sine**2 / (_TWO * zeta**2), facts={cosine: sine / zeta})
    if frame.far.kind is Kind.TEMPERATURE:
        return Family((sine, ZERO), ONE / (_TWO * zeta**2), n * PI, {sine: ZERO, cosine: -_alternating(n + 1)})
    biot, norm = frame.biots[frame.far], (_TWO * zeta - call("sin", _TWO * zeta)) / (_FOUR * zeta**3)
    return Family((ONE - zeta / tangent, biot), norm, trades={cosine: (ONE - biot) * sine / zeta})

"""The functions that `[find]` and `[solve_for]` may put to a solution, for each kind of problem."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from derive.notation.dimension import (
    AREA,
    DIMENSIONLESS,
    ENERGY,
    FLUX,
    LENGTH,
    POWER,
    RESISTANCE,
    TEMPERATURE,
    TIME,
    Dimension,
)
from derive.notation.tree import Call, Node, children
from derive.problem.model import Body, Geometry, Problem

Kind = Literal["formulas", "steady", "fin", "transient", "lumped", "network"]
Argument = Literal["position", "time", "T", "layer", "node", "element"]
LABELS = ("layer", "node", "element")


@dataclass(frozen=True, slots=True)
class Signature:
    function: str
    arguments: tuple[Argument, ...]
    dimension: Dimension
    extent: int = 0
    """The power of the body's area or length in the result, which is left out where the problem gives none."""

    def __str__(self) -> str:
        return f"{self.function}({', '.join(self.arguments)})"


_STEADY = (
    Signature("T", ("position",), TEMPERATURE),
    Signature("flux", ("position",), FLUX),
    Signature("heat_rate", ("position",), POWER, 1),
    Signature("max", ("T",), TEMPERATURE),
    Signature("min", ("T",), TEMPERATURE),
    Signature("argmax", ("T",), LENGTH),
    Signature("argmin", ("T",), LENGTH),
    Signature("mean", ("T",), TEMPERATURE),
    Signature("generated", (), POWER, 1),
    Signature("resistance", (), RESISTANCE, -1),
    Signature("resistance", ("layer",), RESISTANCE, -1),
    Signature("critical_radius", (), LENGTH),
)
_IN_TIME = (
    Signature("T", ("position", "time"), TEMPERATURE),
    Signature("energy", ("time",), ENERGY, 1),
    Signature("mean", ("T", "time"), TEMPERATURE),
    Signature("biot", (), DIMENSIONLESS),
)
SIGNATURES: Mapping[Kind, tuple[Signature, ...]] = {
    "formulas": (),
    "steady": _STEADY,
    "fin": (*_STEADY, Signature("efficiency", (), DIMENSIONLESS), Signature("effectiveness", (), DIMENSIONLESS)),
    "transient": (
        *_IN_TIME,
        Signature("flux", ("position", "time"), FLUX),
        Signature("heat_rate", ("position", "time"), POWER, 1),
        Signature("fourier", ("time",), DIMENSIONLESS),
    ),
    "lumped": (Signature("T", ("time",), TEMPERATURE), *_IN_TIME, Signature("time_constant", (), TIME)),
    "network": (
        Signature("T", ("node",), TEMPERATURE),
        Signature("heat_rate", ("element",), POWER),
        Signature("resistance", ("element",), RESISTANCE),
        Signature("resistance", (), RESISTANCE),
        Signature("efficiency", ("element",), DIMENSIONLESS),
        Signature("overall_efficiency", ("element",), DIMENSIONLESS),
    ),
}
QUERIES = frozenset(signature.function for signatures in SIGNATURES.values() for signature in signatures)
FINS = ("fin", "annular fin")


def kind_for(geometry: Geometry | None, transient: bool, method: str | None) -> Kind:
    if geometry in (None, "network"):
        return "network" if geometry else "formulas"
    if transient:
        return "lumped" if method == "lumped" else "transient"
    return "fin" if geometry in FINS else "steady"


def kind_of(problem: Problem) -> Kind:
    if isinstance(problem.system, Body):
        return kind_for(problem.system.geometry, problem.transient, problem.method)
    return "network" if problem.system else "formulas"


def signature_of(call: Call, kind: Kind) -> Signature | None:
    for signature in SIGNATURES[kind]:
        if signature.function == call.function and len(signature.arguments) == len(call.arguments):
            return signature
    return None


def operands(node: Node, kind: Kind) -> tuple[Node, ...]:
    """The children that are values: not the T of `max(T)`, nor the name of a layer, node or element."""
    if isinstance(node, Call) and (signature := signature_of(node, kind)):
        pairs = zip(node.arguments, signature.arguments, strict=True)
        return tuple(argument for argument, role in pairs if role in ("position", "time"))
    return children(node)


def missing_extent(problem: Problem) -> Dimension:
    """What heat rates are per unit of: the area of a wall with none, or the length of a cylinder with none."""
    body = problem.system
    if isinstance(body, Body) and body.geometry == "wall" and "area" not in body.sizes:
        return AREA
    if isinstance(body, Body) and body.geometry == "cylinder" and "length" not in body.sizes:
        return LENGTH
    return DIMENSIONLESS

"""The schematic of a body. It is made from the problem alone, so it cannot hold an answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from derive.figures.data import Label
from derive.notation.functions import mp
from derive.notation.tree import (
    INFINITY,
    ZERO,
    Equation,
    Name,
    Node,
    Number,
    Quantity,
    call,
    names_in,
    size,
    terms_of,
    total,
)
from derive.numeric.values import Values
from derive.problem.conditions import Bounded, Condition
from derive.problem.model import Body, Geometry, Layer, Problem
from derive.steps.step import Prose, say

_WORDS = {"temperature": "held at", "flux": "heat flux in", "heat_rate": "heat in", "contact": "contact"}
_LONGEST_FORMULA = 14
_OUTLINE_STEPS = 24


@dataclass(frozen=True, slots=True)
class Slice:
    """A layer."""

    label: Label
    share: float
    """Of the whole thickness, as far as the givens tell."""
    generates: bool
    thickness: Prose
    """Empty if it is declared by the positions of its faces."""


@dataclass(frozen=True, slots=True)
class Surface:
    position: Prose
    kinds: tuple[str, ...]
    """The types of its conditions."""
    label: Label
    is_far: bool = False
    is_origin: bool = False


@dataclass(frozen=True, slots=True)
class Sketch:
    caption: Prose
    geometry: Geometry
    coordinate: Node
    slices: tuple[Slice, ...]
    surfaces: tuple[Surface, ...]
    side: Surface
    outline: tuple[float, ...]
    """The height at even steps from one end to the other. The greatest is 1."""
    sizes: Label


def sketch_of(problem: Problem) -> Sketch | None:
    return _Sketcher(problem, problem.system).sketch() if isinstance(problem.system, Body) else None


def on_one_line(lines: Sequence[Prose]) -> Prose:
    return say(",  ".join(["{}"] * len(lines)), *lines)


def _packed(lines: list[Prose]) -> list[Prose]:
    """Bare symbols share a line."""
    return [on_one_line(lines)] if lines and all(isinstance(line[0], Name) for line in lines) else lines


class _Sketcher:
    def __init__(self, problem: Problem, body: Body) -> None:
        self._problem, self._body = problem, body
        changed = {name for part in problem.parts for name in (*part.givens, *(each.name for each in part.unknowns))}
        self._givens = {name: given.value for name, given in problem.givens.items() if name not in changed}
        self._values = Values(self._givens)

    def sketch(self) -> Sketch:
        body = self._body
        slices = tuple(map(self._slice, body.layers, self._shares()))
        surfaces = tuple(map(self._surface, body.surfaces, body.positions))
        sizes = tuple(say(f"{key} {{}}", self._stated(size)) for key, size in body.sizes.items())
        views = {"cylinder": "The cylinder in cross-section", "annular fin": "A radial section of the annular fin"}
        if body.geometry == "wall" and (ends := surfaces[0].is_far + surfaces[-1].is_far):
            views["wall"] = "The semi-infinite solid" if ends == 1 else "The solids"
        caption = views.get(body.geometry, f"The {body.geometry}") + ", with the conditions. Not to scale."
        side = self._surface(body.side, ZERO)
        return Sketch((caption,), body.geometry, Name(body.coordinate), slices, surfaces, side, self._outline(), sizes)

    def _stated(self, node: Node, symbol: str = "") -> Prose:
        """`k = 35 W/m·K` for a name with a plain value; otherwise as it was written."""
        value = self._givens.get(node.name) if isinstance(node, Name) else None
        if isinstance(value, Quantity | Number):
            return (Equation((node, value)),)
        if size(node) > _LONGEST_FORMULA:
            variables = [Name(name) for name in names_in(node) if name in (self._body.coordinate, "T", "t")]
            return (call(symbol, *variables) if variables else Name(symbol),) if symbol else ("as given",)
        return (Equation((Name(symbol), node)),) if symbol and not isinstance(node, Name) else (node,)

    def _slice(self, layer: Layer, share: float) -> Slice:
        properties = []
        for key in ("k", "rho", "c", "alpha"):
            value = getattr(layer, key)
            is_unused = key in layer.defaults and key not in self._givens and key not in self._needed(layer)
            if value and not is_unused:
                properties.append(self._stated(value, key))
        lines = [*([] if layer.name.isdigit() else [(layer.name,)]), *_packed(properties)]
        if layer.source != ZERO:
            lines.append(say("source {}", self._stated(layer.source)))
        if layer.initial:
            lines.append(say("initially {}", self._stated(layer.initial)))
        *before, last = terms_of(layer.outer)
        is_declared = total(before) == layer.inner and last != INFINITY and self._body.coordinate == "x"
        return Slice(tuple(lines), share, layer.source != ZERO, self._stated(last) if is_declared else ())

    def _needed(self, layer: Layer) -> tuple[str, ...]:
        if layer.alpha:
            return ()
        return ("k",) * (self._problem.method != "lumped") + ("rho", "c") * self._problem.transient

    def _surface(self, conditions: Sequence[Condition], position: Node) -> Surface:
        shown = [each for each in conditions if not isinstance(each, Bounded)]
        lines = tuple(line for condition in shown for line in self._lines(condition))
        is_far = position in (INFINITY, -INFINITY) or self._givens.get(getattr(position, "name", "")) == INFINITY
        if is_far and lines:
            lines = (("far away",), *lines[1:])
        return Surface(self._stated(position), tuple(each.type for each in shown), lines, is_far, position == ZERO)

    def _lines(self, condition: Condition) -> Iterator[Prose]:
        yield (_WORDS.get(condition.type, condition.type),)
        stated = {key: self._stated(value, "h" * (key == "h")) for key, value in condition.values.items()}
        if condition.type == "periodic":
            yield from (say("{} {}", *pair) for pair in stated.items())
        else:
            yield from _packed(list(stated.values()))
        if condition.area:
            yield say("over {}", self._stated(condition.area))

    def _shares(self) -> list[float]:
        edges = [self._values.real(position) for position in self._body.positions]
        known = [None if a is None or b is None or b <= a else float(b - a) for a, b in pairwise(edges)]
        usual = sum(filter(None, known)) / max(1, sum(map(bool, known))) or 1
        widths = [width or usual for width in known]
        return [width / sum(widths) for width in widths]

    def _outline(self) -> tuple[float, ...]:
        body, sizes = self._body, self._body.sizes
        height = sizes.get("thickness") or sizes.get("area")
        if height is None or body.coordinate not in names_in(*sizes.values()):
            return (1, 1)
        if "area" in sizes:
            height = height / sizes["perimeter"] if "perimeter" in sizes else call("sqrt", height)
        # A symbol stands at 1, or at a value that keeps the faces in order.
        symbols = dict.fromkeys(self._values.needs(total([height, *body.positions])), mp.one)
        symbols |= {
            each.name: mp.mpf(n + 1) / len(body.positions)
            for n, each in enumerate(body.positions)
            if isinstance(each, Name)
        }
        values = Values({**symbols, **self._givens})
        start, end = values.real(body.positions[0]), values.real(body.positions[-1])
        if start is None or end is None:
            return (1, 1)
        places = mp.linspace(start, end, _OUTLINE_STEPS + 1)
        heights = [float(abs(values.where({body.coordinate: place}).real(height) or 0)) for place in places]
        return tuple(each / max(heights) for each in heights) if max(heights) else (1, 1)

"""From a formula as it was written to a closed one, given what each name means."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection

from derive.checking.judging.physics import TIME
from derive.checking.judging.stage import Stage
from derive.checking.judging.terms import Rounded, free_variables, jets, slope, temperature
from derive.checking.reading.calculus import ANTIDERIVATIVE, DIFFERENTIAL, IN_UNIT, LAPLACIAN
from derive.notation.dimension import TIME as DURATION
from derive.notation.functions import FUNCTIONS
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    At,
    Call,
    Derivative,
    Integral,
    Name,
    Negative,
    Node,
    Product,
    Quantity,
    Series,
    Sum,
    children,
    graft,
    names_in,
    rewrite,
    size,
    substitute,
    walk,
)

_BUILT_IN = {*FUNCTIONS, "erfcx", DIFFERENTIAL, ANTIDERIVATIVE, IN_UNIT, LAPLACIAN}
_ANGLES = ("phi", "theta")
_AXES = ("x", "y", "z", "r", TIME, *_ANGLES)
_SCALED = ("eta", "xi")
_DUMMY = " inside"
_DUMMY_LETTER = re.compile(r"[suvwyz]|[xrt]'")
_LARGEST = 4000


class UnclearError(Exception):
    """A formula has no meaning that can be tested. The message says why."""


def is_builtin(call: Call) -> bool:
    return call.function in _BUILT_IN


def simplified(node: Node, stage: Stage, varies: Callable[[str], bool], is_name: Callable[[str], bool]) -> Node:
    """T(r) becomes T and T′ a derivative, and whatever is differentiated along another axis is dropped."""
    dropped = False

    def change(part: Node) -> Node | None:
        nonlocal dropped
        match part:
            case Derivative(_, variable) if variable in _AXES and stage.body:
                is_angle = variable in _ANGLES and (stage.coordinate == "r" or not varies(variable))
                if is_angle or not (variable in stage.variables or varies(variable)):
                    dropped = True
                    return ZERO
            case Integral(of, variable, lower, upper) if variable.endswith("'"):
                dummy = variable.rstrip("'") + _DUMMY
                return rewrite(Integral(substitute(of, {variable: Name(dummy)}), dummy, lower, upper), change)
            case Name(name) if name.endswith("'") and not is_name(name) and name[0] not in "qQRC":
                if varies(stem := name.rstrip("'")) or stem in ("theta", "Theta"):
                    return Derivative(Name(stem), "", len(name) - len(stem))
            case Call(function, arguments) if not is_builtin(part):
                subject = rewrite(Name(function), change)
                if all(
                    isinstance(each, Name) and (varies(each.name) or each.name in ("eta", "xi")) for each in arguments
                ):
                    return subject
                if isinstance(subject, Derivative):
                    return At(subject, "", arguments[0])
            case At(of, "", position) if (own := _temperature_in(position)) and (bound := _temperature_in(of)):
                return At(rewrite(of, change), bound, position) if own else None
            case At(of, "", position) if not any(map(varies, names := names_in(of))):  # [s²/6] from r to r₀
                dummies = [name for name in names if _DUMMY_LETTER.fullmatch(name) and not is_name(name)]
                if len(dummies) == 1:
                    return rewrite(substitute(of, {dummies[0]: position}), change)
        return None

    node = rewrite(node, change)
    return graft(node, {}) if dropped else node


def _temperature_in(node: Node) -> str | None:
    return next((name for name in names_in(node) if name.startswith(("T", "theta"))), None)


def names_needed(node: Node, bound: Collection[str] = ()) -> list[str]:
    """The names that must have a meaning, those of functions and variables included."""
    match node:
        case Name(name):
            return [] if name in bound or name in ("pi", "inf") else [name]
        case Integral(of, variable, lower, upper) | Series(of, variable, lower, upper):
            return [*names_needed(of, {*bound, variable}), *names_needed(lower, bound), *names_needed(upper, bound)]
    own = [node.function] if isinstance(node, Call) and not is_builtin(node) else []
    own += [node.variable] if isinstance(node, At | Derivative) and node.variable else []
    return [*own, *(name for child in children(node) for name in names_needed(child, bound))]


def has_thin_slice(node: Node) -> bool:
    """A value at x + dx."""
    places = (
        place
        for part in walk(node)
        for place in (
            [part.position]
            if isinstance(part, At)
            else part.arguments
            if isinstance(part, Call) and not is_builtin(part)
            else ()
        )
    )
    return any(isinstance(place, Sum) and place.terms[0] in (Name("x"), Name("r")) for place in places)


def has_antiderivative(node: Node) -> bool:
    return any(isinstance(part, Call) and part.function == ANTIDERIVATIVE for part in walk(node))


class Closer:
    def __init__(self, stage: Stage, meaning: Callable[[str], Node], own_variable: str | None) -> None:
        """`own_variable` is the writer's scaled coordinate, if there is one: θ(1) is then at ξ = 1."""
        self._stage, self._meaning, self._own_variable = stage, meaning, own_variable
        self._dummies: dict[str, Node] = {}

    def closed(self, node: Node) -> Node:
        return rewrite(node, self._change)

    def _varies(self, closed: Node) -> frozenset[str]:
        return free_variables(closed, self._stage.variables)

    def _change(self, node: Node) -> Node | None:
        match node:
            case Name(name):
                return node if name in ("pi", "inf") else self._dummies.get(name) or self._meaning(name)
            case Quantity(number, unit):
                return Rounded(float(number.value), 0.0, unit)
            case Derivative(of, variable, order):
                closed = self.closed(of)
                for _ in range(order):
                    closed = self._slope(closed, variable or self._own_variable or self._stage.variable)
                return closed
            case At(of, variable, position):
                return self.placed(self.closed(of), variable, position)
            case Integral():
                return self._integral(node)
            case Series(of, index, lower, upper):
                return Series(self._with_dummy(of, index), f"%{index}", self.closed(lower), self.closed(upper))
            case Call():
                return self._call(node)
        return None

    def _axis(self, variable: str) -> tuple[str, Node]:
        """The coordinate or the time that a variable measures, and the variable as a formula in it."""
        meaning = self._meaning(variable)
        if not (varies := self._varies(meaning)):
            raise UnclearError(f"{variable} is not a variable of this problem")
        return (self._stage.variable if self._stage.variable in varies else TIME), meaning

    def _slope(self, closed: Node, variable: str) -> Node:
        if size(closed) > _LARGEST:
            raise UnclearError("it is too large to differentiate")
        if self._dummies.get(variable):
            raise UnclearError("it differentiates by a variable of integration")
        axis, meaning = self._axis(variable)
        try:
            return slope(closed, axis) if meaning == Name(axis) else slope(closed, axis) / slope(meaning, axis)
        except KeyError:
            raise UnclearError("one of its functions cannot be differentiated") from None

    def _position(self, variable: str, value: Node) -> tuple[str, Node]:
        axis, meaning = self._axis(variable)
        if meaning == Name(axis):
            return axis, value
        rate = slope(meaning, axis)
        if jets(meaning) and variable.startswith(_SCALED):  # known only by its values, and linear by convention
            rate = At(rate, axis, ZERO)
        elif axis in self._varies(rate):
            raise UnclearError(f"the place where {variable} has that value could not be found")
        if value in (INFINITY, -INFINITY):
            return axis, Product((value, rate))
        return axis, (value - At(meaning, axis, ZERO)) / rate

    def placed(self, closed: Node, variable: str, position: Node) -> Node:
        stage, value = self._stage, self.closed(position)
        if not variable:
            is_time = isinstance(value, Rounded) and value.unit and value.unit.dimension == DURATION
            is_time = is_time or (isinstance(position, Name) and position.name.startswith("t"))
            only = self._varies(closed)
            variable = TIME if stage.transient and (is_time or only == {TIME}) else stage.variable
            variable = self._own_variable if position == ONE and self._own_variable else variable
        if stage.lumped and variable in ("x", "r"):
            return closed
        if jets(meaning := self._meaning(variable)) and not variable.startswith(_SCALED):  # [ln θ] from θᵢ to θ
            if (placed := rewrite(closed, lambda part: value if part == meaning else None)) == closed != value:
                raise UnclearError(f"the place where {variable} has that value could not be found")
            return placed
        axis, value = self._position(variable, value)
        if axis in self._varies(value) and isinstance(value, Sum):  # the far face of a thin slice, to first order
            return closed + slope(closed, axis) * (value - Name(axis))
        return closed if value == Name(axis) or axis not in self._varies(closed) else At(closed, axis, value)

    def _with_dummy(self, of: Node, variable: str) -> Node:
        before, self._dummies = self._dummies, self._dummies | {variable: Name(f"%{variable}")}
        try:
            return self.closed(of)
        finally:
            self._dummies = before

    def _integral(self, node: Integral) -> Node:
        lower, upper, variable = self.closed(node.lower), self.closed(node.upper), node.variable
        if variable in self._stage.variables:
            inside = self.closed(node.of)
            if self._meaning(variable) != Name(variable):  # measured from the writer's own origin
                return self._along_axis(inside, variable, lower, upper)
            return Integral(inside, variable, lower, upper)
        inside, dummy = self._with_dummy(node.of, variable), Name(f"%{variable}")
        if variable.removesuffix(_DUMMY) == "T":  # as in ∫k dT, where k is a formula in T
            inside = substitute(inside, {jet.node.name: dummy for jet in jets(inside) if not jet.by})
        elif jets(inside) and self._stage.variable in self._varies(inside):
            stem = variable.removesuffix(_DUMMY)
            return self._along_axis(substitute(inside, {dummy.name: self._meaning(stem)}), stem, lower, upper)
        return Integral(inside, dummy.name, lower, upper)

    def _along_axis(self, inside: Node, variable: str, lower: Node, upper: Node) -> Integral:
        """An integral over the writer's variable, changed to the coordinate or the time that it measures."""
        (axis, lower), (_, upper) = self._position(variable, lower), self._position(variable, upper)
        return Integral(inside * slope(self._meaning(variable), axis), axis, lower, upper)

    def _call(self, node: Call) -> Node | None:
        stage, argument = self._stage, node.arguments[0]
        if node.function == DIFFERENTIAL:
            closed = self.closed(argument)
            if not self._varies(closed) or len(stage.variables) > 1:
                raise UnclearError("it is not clear what its differentials are a change along")
            return slope(closed, stage.variable)
        if node.function == ANTIDERIVATIVE:
            return Integral(self.closed(argument), stage.variable, ONE, Name(stage.variable))
        if node.function == IN_UNIT:
            closed, unit = self.closed(argument), node.arguments[1]
            assert isinstance(unit, Quantity | Rounded)
            assert unit.unit is not None
            one, zero = (Rounded(value, 0.0, unit.unit) for value in (1.0, 0.0))
            return (
                Sum((zero, Product((closed, Sum((one, Negative(zero)))))))
                if unit.unit.offset
                else Product((closed, one))
            )
        if node.function == LAPLACIAN and stage.regions:
            area, s = stage.regions[0].area, stage.coordinate
            return slope(area * slope(self.closed(argument), s), s) / area
        if is_builtin(node):
            return None
        closed = self._meaning(node.function)
        if len(node.arguments) == 1 and closed != temperature() and _temperature_in(argument) and jets(closed):
            return substitute(closed, {jet.node.name: self.closed(argument) for jet in jets(closed)})
        if len(node.arguments) == 1 or not stage.transient:
            return self.placed(closed, "", argument) if self._varies(closed) else closed
        place, time = node.arguments[0], node.arguments[-1]
        if not stage.lumped and stage.variable not in self._varies(self.closed(place)):
            closed = self.placed(
                closed, self._own_variable if place == ONE and self._own_variable else stage.variable, place
            )
        return closed if self._varies(self.closed(time)) else self.placed(closed, TIME, time)

"""A body as one lump: its size, its heat capacity, and the energy balance on the whole of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.symbols import Role
from derive.algebra.terms import expanded, linear
from derive.errors import DeriveError
from derive.models.abbreviate import abbreviated
from derive.models.steady.shape import SHAPES
from derive.models.transient.asking import TIME, Names
from derive.models.transient.material import capacity_of
from derive.notation import dimension as dimensions
from derive.notation.functions import Real
from derive.notation.tree import (
    ONE,
    ZERO,
    Call,
    Derivative,
    Equation,
    Integral,
    Name,
    Negative,
    Node,
    Number,
    Place,
    Product,
    Quantity,
    Statement,
    Sum,
    call,
    equation,
    graft,
    names_in,
    product,
    rewrite,
    total,
)
from derive.numeric.breaks import Stretch
from derive.numeric.values import Values
from derive.problem.conditions import Bounded, Condition, Convection, Exchange, HeatRate, Insulated, Radiation
from derive.problem.model import Body, Layer
from derive.problem.naming import subscripted
from derive.steps.derivation import Derivation
from derive.steps.step import Prose, Rule, Step, listed, say


@dataclass(frozen=True)
class Path:
    """One way in which heat crosses the surface."""

    condition: Exchange
    area: Node
    surface: int

    @property
    def fluid(self) -> Node | None:
        """The temperature toward which it draws the body."""
        return self.condition.ambient


@dataclass(frozen=True)
class Course:
    """How the temperature runs, once the balance has been solved."""

    step: Step
    """The line to cite for it."""
    scale: Node
    """A time in which it changes markedly."""
    formula: Node | None = None
    steady: Node | None = None
    time_constant: Name | None = None
    elapsed: Callable[[Node], Node] | None = None
    """The time at which it has a given temperature, where that is how the solution is written."""
    timed: Step | None = None
    """The line that gives that time, if it is another."""
    remaining: Node | None = None
    """The share of the way to the steady value that is still to go."""
    ends: Node | None = None
    """The time at which it reaches the steady value and the formula stops holding, if it ever does."""


class Lump:
    balance: Step
    start: Step

    def __init__(self, sheet: Derivation, body: Body, names: Names) -> None:
        _check(body)
        self.sheet, self.names, self.field = sheet, names, names.field("T")
        self._shape = SHAPES[body.geometry](body) if body.geometry != "body" else None
        self.basis = (self._shape.basis if self._shape else None) or dimensions.DIMENSIONLESS
        self._frequencies: dict[Node, Name] = {}
        self._assume(body)
        self.body = body = abbreviated(sheet, body, dimensions.POWER / self.basis)
        self.initial = body.layers[0].initial or ZERO
        self.scale = sheet.name("time scale", dimension=dimensions.TIME)
        """It is given its meaning by the solution, and says at which times the lines are proved."""
        self.worlds = tuple({TIME.name: Number(Fraction(n, 100)) * self.scale} for n in (37, 83))

        sheet.section = "Biot number"
        volumes = [self._volume(layer) for layer in body.layers]
        self.volume = total(volumes)
        self.capacity = total(_times(capacity_of(layer), v) for layer, v in zip(body.layers, volumes, strict=True))
        self.paths = self._paths()
        self._made = total(map(self._generated, body.layers, volumes))
        flows = [self._made, *map(self._gain, self.paths)]
        self.gain = total(sorted(flows, key=lambda flow: self.field.name in names_in(flow)))
        """The net heat rate into the body, in terms of T and t."""
        if self.gain == ZERO:
            cause = "no heat enters or leaves the body, so its temperature never changes"
            raise DeriveError(cause, "Add a source, or a [[boundary]] such as convection.", body.layers[0].origin)

    def add(self, rule: Rule, prose: Prose, *statements: Statement) -> Step:
        """Write a line that holds at every time."""
        return self.sheet.add(rule, prose, *statements, worlds=self.worlds)

    def rate(self, of: Node | None = None) -> Node:
        return Derivative(of or self.field, TIME.name)

    def driving(self, values: Values, start: Real, end: Real) -> Stretch:
        """The gain between two times, as it would be at the initial temperature."""
        return Stretch(graft(self.gain, {self.field.name: self.initial}), TIME.name, values, start, end)

    def at_start(self, *sides: Node) -> Equation:
        return equation(*sides, at=Place(TIME.name, ZERO))

    def write_balance(self) -> None:
        self.sheet.section = "Energy balance"
        self.gain = rewrite(self.gain, self._with_frequency)
        ways = ["generation"] * (self._made != ZERO) + [path.condition.words for path in self.paths]
        prose = say(
            "The body stores the net heat that it gains by {}:",
            listed([way.replace("a set", "the set") for way in dict.fromkeys(ways)]),
        )
        if any(layer.alpha for layer in self.body.layers):
            layer = next(layer for layer in self.body.layers if layer.alpha)
            prose = say("The heat capacity of unit volume is {}. {}", capacity_of(layer), prose)
        self.balance = self.add(Rule.BALANCE, prose, equation(self.capacity * self.rate(), self.gain))
        self.start = self.sheet.add(
            Rule.CONDITION, say("The initial condition is"), self.at_start(self.field, self.initial)
        )

    def _with_frequency(self, part: Node) -> Node | None:
        """sin(2πt/P) as sin(ωt)."""
        sheet = self.sheet
        if not (isinstance(part, Call) and part.function in ("sin", "cos")):
            return None
        line = linear(sheet.sympy(part.arguments[0]), sheet.sympy(TIME))
        if line is None or isinstance(frequency := sheet.tidy(line[0]), Name) or frequency == ZERO:
            return None
        if frequency not in self._frequencies:
            omega = sheet.name("omega", dimension=dimensions.TIME**-1, role=Role.NUMBER)  # so that it is written first
            sheet.mean(omega, frequency)
            prose = say("The angular frequency of the wave is")
            sheet.sources[omega.name] = sheet.add(Rule.DEFINE, prose, equation(omega, frequency), pinned=True)
            self._frequencies[frequency] = omega
        return call(part.function, self._frequencies[frequency] * TIME + sheet.tidy(line[1]))

    def _assume(self, body: Body) -> None:
        self.sheet.section = "Assumptions"
        assumptions = ["the body has one temperature at each instant (lumped capacitance)", "constant properties"]
        if all(layer.source == ZERO for layer in body.layers):
            assumptions.append("no heat generation")
        if any(isinstance(each, Radiation) for surface in (*body.surfaces, body.side) for each in surface):
            assumptions.append("gray surface in large surroundings")
        if self.basis != dimensions.DIMENSIONLESS:
            assumptions.append("heat and volume are per unit " + ("area" if body.geometry == "wall" else "length"))
        for assumption in assumptions:
            self.sheet.remark(say(assumption), Rule.ASSUME)

    def _summed(self, density: Node, layer: Layer) -> Node:
        """The integral over a layer's volume."""
        assert self._shape
        sheet, x = self.sheet, self.sheet.sympy(self._shape.coordinate)
        primitive = antiderivative(sheet.sympy(density * self._shape.area), x)
        if primitive is not None:
            inner, outer = (primitive.xreplace({x: sheet.sympy(end)}) for end in (layer.inner, layer.outer))
            if (difference := expanded(outer - inner)).is_finite is not False and not difference.has(sympy.nan):
                return sheet.tidy(difference)
        return Integral(density * self._shape.area, self.body.coordinate, layer.inner, layer.outer)

    def _named(self, formula: Node, dimension: dimensions.Dimension, *wishes: str) -> Node:
        """A wall's sizes are short enough as they are."""
        if self.body.geometry == "wall":
            return formula
        name = self.names.new(*wishes, dimension=dimension / self.basis)
        prose = say("The volume is" if dimension == dimensions.VOLUME else "The surface area is")
        self.sheet.define(name, formula, Rule.DEFINE, prose)
        return name

    def _volume(self, layer: Layer) -> Node:
        if self._shape is None:
            return self.body.sizes["volume"]
        wish = subscripted("V", layer.name) if len(self.body.layers) > 1 else "V"
        return self._named(self._summed(ONE, layer), dimensions.VOLUME, wish, "V_b")

    def _generated(self, layer: Layer, volume: Node) -> Node:
        if self._shape and self.body.coordinate in names_in(layer.source):
            return self._summed(layer.source, layer)
        return _times(layer.source, volume)

    def _paths(self) -> list[Path]:
        surfaces = dict(enumerate(self.body.surfaces if self._shape else [self.body.side]))
        open_to = {index: list(filter(self._passes_heat, each)) for index, each in surfaces.items()}
        open_to = {index: each for index, each in open_to.items() if each}
        paths = []
        for index, conditions in open_to.items():
            whole = self.body.sizes.get("area", ONE)
            if self._shape and any(each.area is None and not isinstance(each, HeatRate) for each in conditions):
                wish = "A_s" if len(open_to) == 1 else "A_o" if index else "A_i"
                whole = self._named(self._shape.area_at(self.body.positions[index]), dimensions.AREA, wish)
            paths += [
                Path(self._in_names(each), each.area or whole, index)
                for each in conditions
                if isinstance(each, Exchange)
            ]
        return paths

    def _in_names(self, condition: Exchange) -> Exchange:
        """h = C (T − 20 °C)ⁿ, in a fluid at 20 °C, is a power of T − T∞."""
        if not isinstance(condition, Convection) or TIME.name in names_in(fluid := condition.values["T_inf"]):
            return condition

        def change(part: Node) -> Node | None:
            match part:
                case Sum((Name("T"), Negative(other))) if self._is_fluid(other, fluid):
                    return self.field - fluid
                case Sum((other, Negative(Name("T")))) if self._is_fluid(other, fluid):
                    return fluid - self.field
            return None

        return replace(condition, values={**condition.values, "h": rewrite(condition.values["h"], change)})

    def _is_fluid(self, node: Node, fluid: Node) -> bool:
        return isinstance(node, Quantity) and self.sheet.sign(node - fluid) == 0

    def _passes_heat(self, condition: Condition) -> bool:
        if not isinstance(condition, Convection | Radiation):
            return not isinstance(condition, Insulated | Bounded)
        strength = condition.values["h" if isinstance(condition, Convection) else "emissivity"]
        return not {"T", "t"}.isdisjoint(names_in(strength)) or self.sheet.sign(strength) != 0

    def _gain(self, path: Path) -> Node:
        if isinstance(path.condition, HeatRate):
            return path.condition.values["value"]
        return -_times(path.condition.loss(self.field, path.area), path.area)


def _times(density: Node, size: Node) -> Node:
    """The size stands before whatever varies: h A (T − T∞)."""
    factors = density.factors if isinstance(density, Product) else (density,)
    steady = [factor for factor in factors if {"T", "t"}.isdisjoint(names_in(factor))]
    return product([*steady, size, *(factor for factor in factors if factor not in steady)])


def _check(body: Body) -> None:
    first = body.layers[0]
    for layer in body.layers:
        if layer.initial != first.initial or body.coordinate in names_in(layer.initial or ZERO):
            cause = "a lumped body has one temperature, so it cannot start with several"
            raise DeriveError(cause, "Give `initial` one value: the mean.", layer.origin)
        if not {"T", body.coordinate}.isdisjoint(names_in(capacity_of(layer))):
            cause = "the heat capacity of a lumped body must be constant, but with this k, k/alpha is not"
            raise DeriveError(cause, "Give rho and c in place of alpha, or use a mean value of k.", layer.origin)
    for condition in (each for surface in body.surfaces for each in surface):
        if not isinstance(condition, Exchange | Bounded):
            fix = "Leave the method out, for the exact solution; or use convection, with a finite h."
            fix = "Delete it, if it is small." if condition.type == "contact" else fix
            raise DeriveError(
                f"a lumped body has one temperature, so it cannot have {condition.words}", fix, condition.origin
            )
    for index in (0, -1) if body.geometry != "body" else ():
        if not body.surfaces[index] and not (body.coordinate == "r" and body.positions[index] == ZERO):
            where = "outer" if index else "inner"
            fix = (
                f'Add a [[boundary]] with at = "{where}". If no heat crosses it, use type = "symmetry" or "insulated".'
            )
            raise DeriveError(f"the {where} surface has no condition", fix, body.layers[index].origin)

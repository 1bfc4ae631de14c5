"""An array of straight fins: one fin's efficiency from the fin equation, and from that the array's resistance."""

from __future__ import annotations

from derive.algebra.symbols import Role
from derive.algebra.terms import linear_root
from derive.models.network.elements import Component
from derive.models.network.names import query
from derive.notation.dimension import AREA, DIMENSIONLESS, LENGTH, POWER, TEMPERATURE
from derive.notation.functions import mp
from derive.notation.tree import ONE, ZERO, At, Derivative, Equation, Name, Node, Place, call, equation
from derive.steps.proof import Claim, World
from derive.steps.step import Prose, Rule, Step, say


class FinArray(Component):
    assumption = "each fin is thin, and h is the same on the fins and on the bare base"
    opened_by = "h"
    efficiency: Node = ONE
    overall_efficiency: Node = ONE
    like: FinArray | None = None
    """An earlier array with the same tip, whose working is not repeated."""

    def write(self, prose: Prose) -> None:
        sheet = self.sheet
        sheet.section = "Fins"
        prose = say("Take one fin of {}, with", self.label)
        for key, stem, dimension in (("cross_section", "A_c", AREA), ("perimeter", "P", LENGTH)):
            if not isinstance(self.values[key], Name):
                name = self.names.new(stem, self.subscript or "f" * (stem == "P"), dimension)
                sheet.define(name, self.values[key], Rule.DEFINE, prose)
                self.values, prose = {**self.values, key: name}, ()
        values = self.values
        count, h, section = values["count"], values["h"], values["cross_section"]
        surface = self._write_efficiency(prose)
        whole = self.names.new("A_t", self.subscript, AREA)
        prose = say("The array gives off heat from {} fins and from the bare base between them.", count)
        bare = values["base_area"] - count * section
        sheet.define(whole, count * surface + bare, Rule.DEFINE, prose)
        overall = self.names.new("eta_o", self.subscript, DIMENSIONLESS, [query("overall_efficiency", self.label)])
        sheet.define(
            overall,
            ONE - count * surface / whole * (ONE - self.efficiency),
            Rule.DEFINE,
            say("The bare base is fully effective, so the overall efficiency and the resistance are"),
            (count * self.efficiency * surface + bare) / whole,
        )
        self.overall_efficiency = overall
        self._define(ONE / (overall * h * whole), (), labelled=False)

    def _write_efficiency(self, prose: Prose) -> Name:
        """Returns the surface of one fin."""
        sheet, names, values, tip = self.sheet, self.names, self.values, self.element.tip
        h, k, section, perimeter, length = (values[key] for key in ("h", "k", "cross_section", "perimeter", "length"))
        m = names.new("m", self.subscript, LENGTH**-1)
        formula = call("sqrt", h * perimeter / (k * section))
        sheet.define(m, formula, Rule.DEFINE, prose)
        if tip == "corrected":
            length = names.new("L_c", self.subscript, LENGTH)
            prose = say("Allow for the tip by adding its area to the sides, and treat the longer fin as insulated.")
            sheet.define(length, values["length"] + section / perimeter, Rule.DEFINE, prose)
        fin = _OneFin(self, m, length)
        surface = names.new("A_f", self.subscript, AREA)
        wetted = perimeter * length + (section if tip == "convection" else ZERO)
        prose = say("Its efficiency compares that with a fin whose whole surface is at the base temperature.")
        if self.like:
            assert isinstance(self.like.efficiency, Name)
            prose = say("Its surface and its efficiency follow as {} did.", sheet.sources[self.like.efficiency.name])
        sheet.define(surface, wetted, Rule.DEFINE, prose)
        name = names.new("eta_f", self.subscript, DIMENSIONLESS, [query("efficiency", self.label)])
        reach = m * (length + (section / perimeter if tip == "convection" else ZERO))
        efficiency = fin.top / (reach * fin.bottom)
        sheet.mean(name, efficiency)
        statement = equation(name, fin.heat_rate / (h * surface * fin.base), efficiency)
        shown = equation(name, efficiency) if self.like else statement
        sheet.sources[name.name] = sheet.add(Rule.DEFINE, (), shown, claims=[Claim(statement, fin.worlds)])
        self.efficiency = name
        return surface


class _OneFin:
    """Solves the fin equation. The heat rate is k A_c m θ_b times `top` over `bottom`."""

    def __init__(self, array: FinArray, m: Name, length: Node) -> None:
        self._array, sheet, local = array, array.sheet, array.names.local
        h, k, section = (array.values[key] for key in ("h", "k", "cross_section"))
        x = local("x", "xi", dimension=LENGTH, role=Role.COORDINATE)
        theta, self.base, first, second = (
            local(wish, f"{wish}_f", dimension=TEMPERATURE) for wish in ("theta", "theta_b", "C1", "C2")
        )
        self.heat_rate = local("q_f", "q_fin", dimension=POWER)
        slope = Derivative(theta, x.name)
        cooled = array.element.tip == "convection"
        tip = equation(-(k * slope), h * theta) if cooled else equation(slope, ZERO)

        general = first * call("cosh", m * (length - x)) + second * call("sinh", m * (length - x))
        solution, axis = sheet.sympy(general), sheet.sympy(x)
        lost = sheet.sympy(k) * solution.diff(axis) + (sheet.sympy(h) * solution if cooled else 0)
        root = linear_root(lost.subs(axis, sheet.sympy(length)).subs(sheet.sympy(first), 1), sheet.sympy(second))
        assert root is not None
        ratio = sheet.tidy(root)

        def shape(distance: Node) -> Node:
            return call("cosh", m * distance) + ratio * call("sinh", m * distance)

        tanh = call("tanh", m * length)
        self.top, self.bottom = tanh + ratio, ONE + ratio * tanh
        rate = k * section * m * self.base * self.top / self.bottom
        world = {
            self.base.name: mp.one,
            x.name: length / 3,
            theta.name: general,
            first.name: self.base / shape(length),
            second.name: ratio * first,
            self.heat_rate.name: rate,
        }
        self.worlds: tuple[World, ...] = (world, world | {x.name: length / 7})

        prose = say(
            "Let {} be its temperature above the fluid's, at a distance {} from the base. What a slice gains by "
            "conduction it loses by convection, so",
            theta,
            x,
        )
        balance = equation(k * section * Derivative(theta, x.name, 2), h * array.values["perimeter"] * theta)
        governing = self._add(Rule.EQUATION, prose, balance, equation(Derivative(theta, x.name, 2), m**2 * theta))
        prose = say("The base is at {}, and the tip {}.", self.base, "convects" if cooled else "is insulated")
        at_base = self._add(Rule.CONDITION, prose, equation(theta, self.base, at=Place(x.name, ZERO)))
        at_tip = self._add(Rule.CONDITION, (), equation(*tip.sides, at=Place(x.name, length)))
        prose = self._say("Measured from the tip, the general solution of {} is", governing)
        self._add(Rule.GENERAL_SOLUTION, prose, equation(theta, general))
        constants = [equation(second, ratio * first), equation(first, self.base / shape(length))]
        sheet.claims += (Claim(each, self.worlds) for each in constants)
        prose = self._say(
            "At the tip, {} gives {}; at the base, {} then gives {}. So", at_tip, constants[0], at_base, first
        )
        profile = self._add(Rule.PROFILE, prose, equation(theta, self.base * shape(length - x) / shape(length)))
        prose = self._say("All that the fin gives off enters at its base. From {},", profile)
        self._add(Rule.DIFFERENTIATE, prose, equation(self.heat_rate, -(k * section * At(slope, x.name, ZERO)), rate))

    def _add(self, rule: Rule, prose: Prose, *statements: Equation) -> Step | None:
        """Proved for every array, but written only for the first with this tip."""
        sheet = self._array.sheet
        if self._array.like:
            sheet.claims += (Claim(each, self.worlds) for each in statements)
            return None
        return sheet.add(rule, prose, *statements, worlds=self.worlds)

    def _say(self, template: str, *pieces: Node | Equation | Step | None) -> Prose:
        return () if self._array.like else say(template, *filter(None, pieces))

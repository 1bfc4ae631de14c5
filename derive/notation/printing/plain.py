"""Formulas in the language of the problem file, which the parser reads back: r*dT/dr = -g*r^2/(2*k) + C1."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from derive.notation import tree
from derive.notation.printing.characters import printable
from derive.notation.printing.lines import CLOSE, OPEN, Breaker, unmarked
from derive.notation.printing.numbers import terminates
from derive.notation.printing.printer import Binding, Factor, Printer
from derive.notation.tree import Name, Node, Number, Quantity, Statement
from derive.notation.units import unit_plain

IMPLIES = " => "


def to_plain(item: Node | Statement) -> str:
    return unmarked(_PlainPrinter().write(item))


def plain_lines(statements: Sequence[Node | Statement], width: float = float("inf")) -> list[str]:
    """Statements joined by `=>`, in lines of at most `width` characters."""
    marked = [_PlainPrinter().write(statement) for statement in statements]
    return Breaker(len, implies=IMPLIES, times="*", indent="  ").lines(marked, width)


class _PlainPrinter(Printer):
    def side(self, node: Node) -> str:
        if isinstance(node, Quantity) and node.unit.factors and terminates(node.number.value):
            return f"{self.expression(node.number)} {unit_plain(node.unit)}"
        return self.expression(node)

    def binding(self, node: Node) -> Binding:
        if isinstance(node, Number | tree.Integral | tree.Series):
            return Binding.ATOM
        if isinstance(node, Quantity) and node.number.value >= 0 and terminates(node.number.value):
            return Binding.POWER
        if isinstance(node, tree.At) and not isinstance(node.of, Name):
            return Binding.OPERATOR
        return super().binding(node)

    def least_for_factor(self, index: int, factors: list[Node]) -> Binding:
        leads = index == 0 and isinstance(factors[0], tree.Ratio) and self.binding(factors[1]) != Binding.OPERATOR
        return Binding.QUOTIENT if leads else super().least_for_factor(index, factors)

    def name(self, name: str) -> str:
        return printable(name)

    def number(self, digits: str, power: int) -> str:
        return f"{digits}e{power}" if power else digits

    def quantity(self, number: str, node: Quantity) -> str:
        value, unit = node.number.value, unit_plain(node.unit)
        if terminates(value):
            return f"{number}[{unit}]"
        if node.unit.offset:  # a third of 100 °C is not 33⅓ °C, so this one goes in kelvin
            return f"{self.enclosed(Number(node.si))}*1[K]"
        return f"{self.expression(Number(Fraction(value.numerator)))}[{unit}]/{value.denominator}"

    def bracket(self, inside: str) -> str:
        return f"({OPEN}{inside}{CLOSE})"

    def times(self, left: Factor, right: Factor) -> str:
        return "*"

    def power(self, base: Node, exponent: Node) -> str:
        return f"{self.operand(base, Binding.ATOM)}^{self.operand(exponent, Binding.ATOM)}"

    def call(self, node: tree.Call, followed: bool) -> str:
        return node.function + self.bracket(", ".join(map(self.expression, node.arguments)))

    def derivative(self, node: tree.Derivative) -> str:
        order = f"^{node.order}" if node.order > 1 else ""
        if isinstance(node.of, Name):
            return f"d{order}{self.name(node.of.name)}/d{node.variable}{order}"
        return f"d{order}/d{node.variable}{order}{self.enclosed(node.of)}"

    def at(self, node: tree.At) -> str:
        return f"{self.enclosed(node.of)}|_{{{node.variable}={unmarked(self.expression(node.position))}}}"

    def accumulation(self, node: tree.Integral | tree.Series) -> str:
        function = "sum" if isinstance(node, tree.Series) else "integral"
        return self.call(tree.call(function, node.of, Name(node.variable), node.lower, node.upper), followed=False)

    def finite(self, subject: str) -> str:
        return f"{subject} finite"

    def where(self, limit: bool) -> str:
        return " at "

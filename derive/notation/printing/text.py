"""Formulas in Unicode, on one line: (1/r) d/dr(r dT/dr) = −g/k."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar

from derive.notation import tree
from derive.notation.characters import raised
from derive.notation.printing.characters import columns, lowered
from derive.notation.printing.lines import CLOSE, OPEN, Breaker, nesting, unmarked
from derive.notation.printing.numbers import figures, terminates
from derive.notation.printing.printer import (
    BESSEL,
    Binding,
    Factor,
    Printer,
    as_printed,
    is_power_of_wave,
    whole_number,
)
from derive.notation.printing.symbols import symbol_text, unit_beside_number
from derive.notation.tree import Call, Name, Node, Number, Quantity, Statement

_FUNCTIONS = {"log10": "log₁₀", "erfinv": "erf⁻¹", "sqrt": "√", **{name: symbol_text(name) for name in BESSEL}}
_SHORT_DIVISOR = 24


def to_text(item: Node | Statement) -> str:
    return unmarked(_TextPrinter().write(item))


def text_lines(statements: Sequence[Node | Statement], width: int) -> list[str]:
    """Statements joined by ⇒, in lines of at most `width` columns unless one name or number is longer than that."""
    marked = [_TextPrinter().write(statement) for statement in statements]
    return Breaker(columns, implies="   ⇒   ", times="× ", indent="  ").lines(marked, width)


class _TextPrinter(Printer):
    minus = "−"
    signs: ClassVar[Mapping[str, str]] = {"<=": "≤", ">=": "≥", "->": "→"}

    def name(self, name: str) -> str:
        return symbol_text(name)

    def number(self, digits: str, power: int) -> str:
        return f"{digits}×10{raised(str(power))}" if power else digits

    def quantity(self, number: str, node: Quantity) -> str:
        return f"{number if terminates(node.number.value) else f'({unmarked(number)})'} {unit_beside_number(node.unit)}"

    def bracket(self, inside: str) -> str:
        left, right = ("()", "[]", "{}")[nesting(inside) % 3]
        return f"{left}{OPEN}{inside}{CLOSE}{right}"

    def divisor(self, node: Node) -> str:
        """The bracket of a short divisor is hardly seen as one, so it does not make the next one square."""
        text = super().divisor(node)
        light = isinstance(node, tree.Product) and nesting(text) == 1 and len(unmarked(text)) <= _SHORT_DIVISOR
        return unmarked(text) if light else text

    def times(self, left: Factor, right: Factor) -> str:
        if isinstance(right.start, Number):
            return " × "
        opens = self.opens(right)
        if isinstance(left.bare, Number) and not figures(left.bare)[1]:
            return "" if opens or isinstance(right.start, Name) else " "
        if opens and left.could_be_called:
            return " × "
        hugs = left.bracketed or (isinstance(left.bare, Name) and isinstance(right.node, tree.Sum))
        return "" if opens and hugs else " "

    def power(self, base: Node, exponent: Node) -> str:
        if isinstance(base, Call) and is_power_of_wave(base, exponent):
            return base.function + raised(to_text(exponent)) + self.enclosed(base.arguments[0])
        spelt_out = isinstance(base, Call) and base.function not in (*BESSEL, "abs")
        text = self.enclosed(base) if spelt_out else self.operand(base, Binding.ATOM)
        if (whole := whole_number(exponent)) is not None:
            return text + raised(str(whole))
        return f"{text}^{self.expression(exponent) if self._is_single(exponent) else self.enclosed(exponent)}"

    def call(self, node: Call, followed: bool) -> str:
        inside = ", ".join(map(self.expression, node.arguments))
        function = _FUNCTIONS.get(node.function, node.function)
        if node.function == "abs" and "|" not in inside:
            return f"|{OPEN}{inside}{CLOSE}|"
        if node.function == "sqrt" and self._is_single(node.arguments[0]):
            return function + inside
        if node.function == "ln" and not followed and self._is_single(node.arguments[0]):
            return f"ln {inside}"
        return function + self.bracket(inside)

    def derivative(self, node: tree.Derivative) -> str:
        d, order = "∂" if node.partial else "d", raised(str(node.order)) if node.order > 1 else ""
        below = f"/{d}{self.name(node.variable)}{order}"
        if isinstance(node.of, Name):
            return d + order + self.name(node.of.name) + below
        return d + order + below + self.enclosed(node.of)

    def at(self, node: tree.At) -> str:
        place = to_text(node.position)
        if not isinstance(node.position, Name):
            place = f"({self.name(node.variable)}={place})"
        return f"{self.evaluated(node)}|{place}"

    def accumulation(self, node: tree.Integral | tree.Series) -> str:
        variable, lower, upper = self.name(node.variable), to_text(node.lower), to_text(node.upper)
        above = f"^{upper}" if self._is_single(node.upper) else f"^{{{upper}}}"
        if isinstance(node, tree.Series):
            return f"Σ_{{{variable}={lower}}}{above} {self.operand(node.of, Binding.QUOTIENT)}"
        below = lowered(lower) if lower.isascii() and lower.isdigit() else f"_{{{lower}}}"
        body = "" if node.of == tree.ONE else self.operand(node.of, Binding.PRODUCT, followed=True) + " "
        return f"∫{below}{above} {body}d{variable}"

    def finite(self, subject: str) -> str:
        return f"{subject} is finite"

    def where(self, limit: bool) -> str:
        return " as " if limit else " at "

    def _is_single(self, node: Node) -> bool:
        return isinstance(as_printed(node), Name | Number) and self.holds(node, Binding.ATOM)

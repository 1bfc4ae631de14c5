"""Formulas in LaTeX as a person would type it. It needs only amsmath, and works in KaTeX and MathJax."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import ClassVar

from derive.notation import tree
from derive.notation.characters import RAISED
from derive.notation.dimension import Unit
from derive.notation.functions import FUNCTIONS
from derive.notation.printing.characters import LATEX_MATH, level
from derive.notation.printing.latex_width import latex_width
from derive.notation.printing.lines import CLOSE, OPEN, Breaker, nesting, unmarked
from derive.notation.printing.printer import BESSEL, Binding, Factor, Printer, as_printed, is_power_of_wave
from derive.notation.printing.symbols import symbol_latex, unit_beside_number
from derive.notation.tree import Call, Name, Node, Number, Power, Quantity, Ratio, Statement

_FUNCTIONS = {
    **{name: f"\\{name}" for name in ("ln", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: symbol_latex(name) for name in (*BESSEL, "T")},
    **{"log10": r"\log_{10}", "atan": r"\arctan", "erfinv": r"\mathrm{erf}^{-1}"},
}
_UNIT_SIGNS = {**LATEX_MATH, "·": r"{\cdot}", "%": r"\%", " ": r"\,", "_": r"\_", "Å": r"\mathring{A}"}
_BRACKETS = (("(", ")"), ("[", "]"), (r"\{", r"\}"))
_TALL = re.compile(r"\\(frac|int|sum)(?![A-Za-z])")
_UNBREAKABLE = 0.72
"""The share of a line that a fraction or a stretching bracket may take; neither can be broken."""


def to_latex(item: Node | Statement, *, inline: bool = False) -> str:
    """With `inline`, fractions are written with a slash, to stand in a line of prose."""
    return _finished(_LatexPrinter(inline=inline).write(item))


def latex_lines(
    statements: Sequence[Node | Statement], width: float = float("inf"), *, inline: bool = False
) -> list[str]:
    """Statements joined by ⇒, in lines of about `width` ems. Several lines are the rows of an `aligned`, with `&`."""
    breaker = Breaker(latex_width, implies=r" \quad\Rightarrow\quad ", times=r"\times ", indent=r"\quad ")
    rows = breaker.rows([_LatexPrinter(inline=inline).write(statement) for statement in statements], width)
    if any(latex_width(row.left + row.right) > width for row in rows):
        printer = _LatexPrinter(inline=inline, widest=width * _UNBREAKABLE)
        rows = breaker.rows([printer.write(statement) for statement in statements], width)
    if len(rows) == 1:
        return [_finished(f"{rows[0].left} {rows[0].right}")]
    return [_finished(f"{row.left} &{row.right}") for row in rows]


def _finished(marked: str) -> str:
    return re.sub(" +", " ", unmarked(marked)).strip()


def _unit(unit: Unit) -> str:
    text = re.sub(f"[{''.join(RAISED.values())}]+", lambda m: "^" + _script(level(m[0])), unit_beside_number(unit))
    text = re.sub(r"\^\(([^)]*)\)|\^([-\d.]{2,})", lambda m: f"^{{{m[1] or m[2]}}}", text)
    spelt = "".join(_spaced(_UNIT_SIGNS.get(sign, sign)) for sign in text.removeprefix("°"))
    return r"{}^\circ" * text.startswith("°") + (rf"\mathrm{{{spelt.strip()}}}" if spelt else "")


def _spaced(latex: str) -> str:
    return latex + " " if re.search(r"\\[A-Za-z]+$", latex) else latex


def _script(latex: str) -> str:
    return latex if len(latex) == 1 else f"{{{latex}}}"


class _LatexPrinter(Printer):
    signs: ClassVar[Mapping[str, str]] = {"<=": r"\le", ">=": r"\ge", "->": r"\to"}

    def __init__(self, *, inline: bool = False, widest: float = float("inf")) -> None:
        self._inline = inline
        self._widest = widest

    def binding(self, node: Node) -> Binding:
        if isinstance(node, Ratio) and self._stacked(node.top, node.bottom):
            return Binding.PRODUCT
        if isinstance(node, tree.Derivative) and isinstance(node.of, Name) and not self._inline:
            return Binding.PRODUCT
        return super().binding(node)

    def name(self, name: str) -> str:
        return symbol_latex(name)

    def number(self, digits: str, power: int) -> str:
        return rf"{digits}\times10^{{{power}}}" if power else digits

    def quantity(self, number: str, node: Quantity) -> str:
        number = f"({number})" if "/" in number else number
        return unmarked(number) + r"\," + _unit(node.unit)

    def bracket(self, inside: str) -> str:
        left, right = _BRACKETS[nesting(inside) % 3]
        return self._fenced(left, right, inside)

    def _fenced(self, left: str, right: str, inside: str) -> str:
        if not _TALL.search(inside):
            return f"{left}{OPEN}{inside}{CLOSE}{right}"
        if self._too_wide(inside):
            return rf"\biggl{left}{OPEN}{inside}{CLOSE}\biggr{right}"
        return rf"\left{left}{_sealed(inside)}\right{right}"

    def _too_wide(self, latex: str) -> bool:
        return self._widest < float("inf") and latex_width(unmarked(latex)) > self._widest

    def _stacked(self, top: Node, bottom: Node) -> bool:
        if self._inline or self._widest == float("inf"):
            return not self._inline
        return not any(self._too_wide(to_latex(half, inline=True)) for half in (top, bottom))

    def ratio(self, top: Node, bottom: Node) -> str:
        if not self._stacked(top, bottom):
            return super().ratio(top, bottom)
        halves = [to_latex(half, inline=True) for half in (top, bottom)]  # a fraction in a fraction would be tiny
        return rf"\frac{{{halves[0]}}}{{{halves[1]}}}"

    def divisor(self, node: Node) -> str:
        text = super().divisor(node)
        return unmarked(text) if isinstance(node, tree.Product) and self._inline else text

    def times(self, left: Factor, right: Factor) -> str:
        numeric = isinstance(right.bare, Ratio) and isinstance(left.bare, Number)  # 2 ½ would read as two and a half
        if isinstance(right.start, Number) or numeric or (left.could_be_called and self.opens(right)):
            return r" \times "
        if right.bracketed or (isinstance(left.bare, Number) and isinstance(right.start, Name)):
            return ""
        return r"\," if isinstance(left.bare, Call) and isinstance(right.bare, Name | Power) else " "

    def power(self, base: Node, exponent: Node) -> str:
        if isinstance(base, Call) and is_power_of_wave(base, exponent):
            return f"{_FUNCTIONS[base.function]}^{_script(to_latex(exponent))}{self.enclosed(base.arguments[0])}"
        spelt_out = isinstance(base, Call) and base.function not in (*BESSEL, "abs")
        text = self.enclosed(base) if spelt_out else self.operand(base, Binding.ATOM)
        if isinstance(base, Name) and "'" in base.name:
            text = f"{{{text}}}"
        return f"{text}^{_script(to_latex(exponent, inline=True))}"

    def call(self, node: Call, followed: bool) -> str:
        name = _FUNCTIONS.get(node.function) or r"\mathrm{" + node.function.replace("_", r"\_") + "}"
        inside = ", ".join(map(self.expression, node.arguments))
        if node.function not in FUNCTIONS:
            return name + self.bracket(inside)
        argument = as_printed(node.arguments[0])
        if node.function == "sqrt":
            return self.bracket(inside) + "^{1/2}" if self._too_wide(inside) else rf"\sqrt{{{unmarked(inside)}}}"
        if node.function == "abs":
            return self._fenced("|", "|", inside) if "|" not in inside else name + self.bracket(inside)
        if node.function == "exp" and _is_simple_exponent(argument):
            return f"e^{{{to_latex(argument, inline=True)}}}"
        if (
            node.function == "ln"
            and not followed
            and (isinstance(argument, Name) or _is_one_fraction(argument, inside))
        ):
            return rf"\ln{' ' * isinstance(argument, Name)}{inside}"
        return name + self.bracket(inside)

    def derivative(self, node: tree.Derivative) -> str:
        d, order = r"\partial" if node.partial else "d", f"^{node.order}" if node.order > 1 else ""
        named = isinstance(node.of, Name)
        top = (_spaced(d + order) + self.expression(node.of)) if named else d + order
        bottom = _spaced(d) + self.name(node.variable) + order
        operator = f"{top}/{bottom}" if self._inline else rf"\frac{{{top}}}{{{bottom}}}"
        return operator if named else operator + self.enclosed(node.of)

    def at(self, node: tree.At) -> str:
        subject = self.evaluated(node)
        place = f"_{{{self.name(node.variable)}={to_latex(node.position, inline=True)}}}"
        if self._too_wide(subject):
            return rf"{subject}\bigg|{place}"
        return rf"\left.{unmarked(subject)}\right|{place}"

    def accumulation(self, node: tree.Integral | tree.Series) -> str:
        variable = self.name(node.variable)
        lower, upper = to_latex(node.lower, inline=True), to_latex(node.upper, inline=True)
        if isinstance(node, tree.Series):
            return rf"\sum_{{{variable}={lower}}}^{{{upper}}} {self.operand(node.of, Binding.QUOTIENT)}"
        body = "" if node.of == tree.ONE else self.operand(node.of, Binding.PRODUCT, followed=True) + r"\,"
        return rf"\int_{{{lower}}}^{{{upper}}} {body}d{variable}"

    def finite(self, subject: str) -> str:
        return rf"{subject} \text{{ is finite}}"

    def where(self, limit: bool) -> str:
        return rf" \quad\text{{{'as' if limit else 'at'} }} "


def _sealed(inside: str) -> str:
    """With no place to break a line, but still as deep in brackets."""
    depth = nesting(inside) + 1
    return OPEN * depth + unmarked(inside) + CLOSE * depth


def _is_one_fraction(node: Node, latex: str) -> bool:
    return isinstance(node, Ratio) and latex.startswith(r"\frac") and latex.endswith("}") and "(" not in latex


def _is_simple_exponent(node: Node) -> bool:
    parts = list(tree.walk(node))
    return len(parts) <= 9 and not any(isinstance(part, Call | Quantity | tree.Sum) for part in parts)

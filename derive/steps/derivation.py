"""The sheet that is being written: its steps, the names that they define, and the claims that they make."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import reduce
from operator import mul

from derive.algebra.symbols import Expr, Role, Symbols
from derive.algebra.terms import expanded, linear
from derive.algebra.textbook import Textbook
from derive.notation.dimension import DIMENSIONLESS, Dimension
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    Call,
    Equation,
    Integral,
    Name,
    Negative,
    Node,
    Power,
    Product,
    Quantity,
    Ratio,
    Statement,
    Sum,
    equation,
    integer,
    names_in,
    size,
)
from derive.numeric.precision import settled
from derive.numeric.values import Meaning, Values
from derive.steps.display import Display
from derive.steps.proof import EXACT, Claim, World
from derive.steps.step import Detail, Prose, Rule, Step

ANYWHERE: tuple[World, ...] = ({},)


class Derivation:
    def __init__(self, symbols: Symbols, display: Display, detail: Detail) -> None:
        self.symbols = symbols
        self.display = display
        self.detail = detail
        self.steps: list[Step] = []
        self.section = ""
        self.part = ""
        self.meanings: dict[str, Meaning] = {}
        """Of every name that the derivation has introduced."""
        self.sources: dict[str, Step] = {}
        """The step that defines each of those names."""
        self.implicit: dict[str, Equation] = {}
        """The equation that fixes a name which has no formula."""
        self.fields: dict[str, str] = {}
        """The name that each temperature field got, by the one it wished for. A new derivation takes them over."""
        self.shared: dict[str, Name] = {}
        """Names with one use throughout the sheet, such as the variable of integration."""
        self.relations: list[tuple[Expr, Expr]] = []
        """Definitions such as m² = hP/(kA), which may shorten a formula."""
        self.values = Values(self.meanings)
        """This part's numbers, with typical ones for the symbols. They choose among forms, and prove nothing."""
        self.unknowns: frozenset[str] = frozenset()
        """This part's unknowns."""
        self.symbolic: frozenset[str] = frozenset()
        """The names that have no value so far, and stand at typical ones."""
        self.assumed: list[tuple[Node, int]] = []
        """The signs that those choices rest on."""
        self.printed: dict[str, Real] = {}
        """The value that was last shown for each abbreviation."""
        self.claims: list[Claim] = []
        """Those that have not been proved yet."""
        self.tolerance = EXACT
        """Of a claim. A model that is solved on a grid loosens it."""
        self._equations = 0

    def add(
        self,
        rule: Rule,
        prose: Prose,
        *statements: Statement,
        label: str = "",
        worlds: tuple[World, ...] = ANYWHERE,
        pinned: bool = False,
        claims: Iterable[Claim] | None = None,
    ) -> Step:
        """Write a step. Its statements are to be proved as they stand, unless `claims` says how else."""
        if self.detail is Detail.BRIEF:
            statements = statements[-1:]
        statements = tuple(dict.fromkeys(statements))
        spoken = next((step for step in reversed(self.steps) if step.prose), None)
        if statements and spoken and (spoken.prose, spoken.section, spoken.part) == (prose, self.section, self.part):
            prose = ()  # one more line under the same words
        self._equations += bool(statements)
        step = Step(rule, self.section, prose, statements, self._equations if statements else None, label, self.part)
        self.steps.append(step)
        self.claims += (
            (Claim(each, worlds, pinned, self.tolerance) for each in statements) if claims is None else claims
        )
        return step

    def take_back(self, count: int) -> None:
        """Keep only the first so many steps."""
        del self.steps[count:]
        self._equations = max((step.number or 0 for step in self.steps), default=0)

    def remark(self, prose: Prose, rule: Rule = Rule.REMARK) -> None:
        self.add(rule, prose)

    def name(self, *wishes: str, dimension: Dimension | None, role: Role | None = None, positive: bool = False) -> Name:
        """A name that nothing else has: the first of the wishes that is free."""
        return self.symbols.declare(self.symbols.fresh(*wishes), dimension, role, positive)

    def mean(self, name: Name, meaning: Meaning) -> None:
        self.mean_all({name.name: meaning})

    def mean_all(self, meanings: Mapping[str, Meaning]) -> None:
        self.meanings.update(meanings)
        self.values.forget_structure(meanings)

    def define(self, name: Name, formula: Node, rule: Rule, prose: Prose, *before: Node, label: str = "") -> Step:
        """Write `name = … = formula`, which is from then on what the name means."""
        self.mean(name, formula)
        self.sources[name.name] = self.add(rule, prose, equation(name, *before, formula), label=label)
        return self.sources[name.name]

    def sympy(self, node: Node, values: Mapping[str, Expr] | None = None) -> Expr:
        return self.symbols.to_sympy(node, values)

    def tidy(self, expression: Expr, near: World | None = None) -> Node:
        """The textbook form. Brackets that depend on the coordinate are made positive `near` some point."""
        values = self.values.where(near) if near else self.values
        return Textbook(self.symbols, lambda node: (values.real(node) or 0) < 0).tree(expression)

    def shortened(self, expression: Expr) -> Node:
        """The textbook form, after any definition such as m² = hP/(kA) that shortens it: tanh(mL)/(mL)."""
        forms = [expression]
        for short, long in self.relations:
            for symbol in sorted(long.free_symbols, key=self.symbols.order):
                if expression.has(symbol) and (line := linear(long, symbol)) and line[1] == 0:
                    forms.append(expression.xreplace({symbol: short / line[0]}))
        return min(map(self.tidy, forms), key=size)

    def opened(self, expression: Expr, names: Iterable[str]) -> Expr:
        """An expression in which `names` no longer hide inside abbreviations."""
        hidden = frozenset(names)
        done: dict[Expr, Expr] = {}

        def open_up(expression: Expr) -> Expr:
            for symbol in expression.free_symbols - done.keys():
                node = self.symbols.node(symbol)
                meaning = self.values.meaning(node.name) if isinstance(node, Name) else node
                concerned = symbol.name not in hidden and not hidden.isdisjoint(self.values.needs(node))
                inner = self.sympy(meaning) if concerned and isinstance(meaning, Node) else symbol
                done[symbol] = symbol if inner == symbol else open_up(inner)
            return expression.xreplace(done)

        return expanded(open_up(expression))

    def dimension_of(self, node: Node) -> Dimension | None:
        """Of a formula that is already known to be consistent. None where that of one of its names is unknown."""
        match node:
            case Name(name) if names_in(node):
                return self.symbols.dimensions.get(name)
            case Quantity(_, unit):
                return unit.dimension
            case Sum((of, *_)) | Negative(of) | Call("abs", (of,)):
                return self.dimension_of(of)
            case Power(base, exponent):
                dimension, power = self.dimension_of(base), self.values.real(exponent)
                return dimension and dimension ** Fraction(float(power or 0)).limit_denominator(1000)
            case Call("sqrt", (of,)):
                return (dimension := self.dimension_of(of)) and dimension ** Fraction(1, 2)
            case Ratio(top, bottom):
                return self.dimension_of(Product((top, Power(bottom, integer(-1)))))
            case Product(factors):
                dimensions = [dimension for factor in factors if (dimension := self.dimension_of(factor))]
                return reduce(mul, dimensions) if len(dimensions) == len(factors) else None
            case Integral(of, variable):
                return self.dimension_of(Product((of, Name(variable))))
        return DIMENSIONLESS

    def sign(self, of: Node | Expr) -> int:
        """The sign for this part's values. The derivation serves another part only if it is the same there."""
        node = of if isinstance(of, Node) else self.tidy(of)
        found = sign_of(node, self.values)
        if names_in(node):
            self.assumed.append((node, found))
        return found


def sign_of(node: Node, values: Values) -> int:
    if isinstance(node, Negative):
        return -sign_of(node.of, values)
    return int(mp.sign(mp.re(settled(lambda: values.of(node)))))

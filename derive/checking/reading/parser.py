"""One side of an equation as a tree. Where hand work is ambiguous, `Choices` says which way to read it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from derive.checking.reading.clauses import CLOSERS, OPENERS
from derive.checking.reading.tokens import Kind, Token
from derive.checking.reading.vocabulary import BESSELS, OPERATIONS, RECIPROCALS, SYNONYMS, Vocabulary, spelt
from derive.notation.limits import DEEPEST_NESTING
from derive.notation.tree import (
    ONE,
    At,
    Call,
    Derivative,
    Integral,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quantity,
    Ratio,
    Series,
    Sum,
    names_in,
    rewrite,
    size,
    walk,
)

DIFFERENTIAL, ANTIDERIVATIVE, IN_UNIT, LAPLACIAN = "d", "∫", "in", "∇²"
"""Calls that only hand work has: dT, an integral with no limits, a whole side with its unit, and ∇²T."""

_END = Token(Kind.GAP, "")
_MAY_VARY = ("T", "theta", "Theta", "q", "Q", "A", "U", "u", "S", "f", "phi", "psi", "E", "P", "V", "R", "g", "k")


class UnreadableError(Exception):
    """Its message says what stopped the reading."""


@dataclass
class Choices:
    flipped: frozenset[Hashable] = frozenset()
    met: list[Hashable] = field(default_factory=list)

    def take(self, site: Hashable, usual: bool) -> bool:
        if site not in self.met:
            self.met.append(site)
        return usual != (site in self.flipped)


class Parser:
    def __init__(self, tokens: Sequence[Token], vocabulary: Vocabulary, choices: Choices, side: int) -> None:
        """Each word among the tokens is one name or function."""
        self._tokens, self._vocabulary, self._choices, self._side = tokens, vocabulary, choices, side
        self._at = self._depth = self._bars = 0
        self._barred: Node | None = None

    def whole(self) -> Node:
        node = self._sum()
        if (token := self._peek()) is not _END:
            is_bracket = token.is_sign(*CLOSERS)
            raise UnreadableError("a bracket closes that was never opened" if is_bracket else _stray(token))
        return node

    def _peek(self, ahead: int = 0) -> Token:
        return self._tokens[self._at + ahead] if self._at + ahead < len(self._tokens) else _END

    def _take(self, *signs: str) -> bool:
        self._at += (found := self._peek().is_sign(*signs))
        return found

    def _choose(self, what: str, usual: bool) -> bool:
        return self._choices.take((what, self._side, self._at), usual)

    def _sum(self) -> Node:
        terms = [self._term()]
        while self._peek().is_sign("+", "-"):
            terms.append(self._term())
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def _term(self) -> Node:
        negative = self._take("-") or (self._take("+") and False)
        negative ^= self._take("-")
        factors = [self._power()]
        while True:
            if self._take("/"):
                factors = [Ratio(_product(factors), self._denominator())]
            elif self._take("*"):
                factors.append(self._signed())
            elif self._starts_factor():
                factors.append(self._power())
                last = factors[-1]
                if last is self._barred and isinstance(last, At) and self._choose("bar", True):  # it closes the term
                    factors = [replace(last, of=_product([*factors[:-1], last.of]))]
            else:
                return Negative(_product(factors)) if negative else _product(factors)

    def _signed(self) -> Node:
        return Negative(self._power()) if self._take("-") else self._power()

    def _denominator(self) -> Node:
        """In hP/kA both k and A are below the line. In Q/k (r − 1), the bracket is most likely not."""
        factors = [self._signed()]
        while self._starts_factor() and not self._is_operator():
            token = self._peek()
            is_name = token.kind is Kind.WORD and token.text not in OPERATIONS
            in_brackets = self._tokens[self._at - 1].is_sign(")")
            if not self._choose("below", not token.spaced and (is_name != in_brackets) and not token.is_sign("{")):
                break
            factors.append(self._power())
        return _product(factors)

    def _starts_factor(self) -> bool:
        token = self._peek()
        if token.is_sign("|"):
            return not self._bars and not self._peek(1).is_sign("_")
        return token.kind in (Kind.NUMBER, Kind.WORD) or token.is_sign(*OPENERS, "√", "∫", "∂", "∇", "∑")

    def _is_d(self, ahead: int = 0) -> bool:
        token = self._peek(ahead)
        return token.is_sign("∂") or (token.kind is Kind.WORD and token.text in ("d", "d2"))

    def _is_operator(self) -> bool:
        return self._peek().is_sign("∫") or (self._is_d() and not self._vocabulary.is_firm(self._peek().text))

    def _power(self) -> Node:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            raise UnreadableError(f"it is nested deeper than the limit of {DEEPEST_NESTING} levels")
        node = self._atom()
        while True:
            token = self._peek()
            if self._take("^"):
                node = Call("exp", (self._exponent(True),)) if self._is_e(node) else Power(node, self._exponent(False))
            elif token.kind is Kind.SIGN and token.text.startswith("'"):
                self._at += 1
                node = Derivative(node, "", len(token.text))
            elif token.is_sign("_") or (token.is_sign("|") and (self._peek(1).is_sign("_") or self._bar_places())):
                node = self._evaluated(node)
            elif token.kind is Kind.UNIT and token.unit:
                self._at += 1
                is_measure = isinstance(node, Power | Ratio | Product) and not names_in(node)
                node = Call(IN_UNIT, (node, Quantity(ONE, token.unit))) if is_measure else node
            else:
                self._depth -= 1
                return node

    def _is_e(self, node: Node) -> bool:
        return node == Name("e") and (not self._vocabulary.is_firm("e") or self._peek().kind is not Kind.NUMBER)

    def _exponent(self, of_e: bool) -> Node:
        negative = self._take("-") or (self._take("+") and False)
        if (number := self._peek().number) is not None and not of_e:
            self._at += 1
            node: Node = Power(number, self._exponent(False)) if self._take("^") else number
        elif self._peek().is_sign(*OPENERS):
            node = self._bracket()
        else:
            node = self._run(tight=True) if of_e else self._power()
        return Negative(node) if negative else node

    def _run(self, tight: bool) -> Node:
        """The argument of a function that has no brackets: cosh mL, ln r₂/r₁, e^-t/τ."""
        factors = [self._power()]
        while True:
            token = self._peek()
            if token.is_sign("/") and self._choose("argument", tight and not token.spaced):
                self._at += 1
                factors = [Ratio(_product(factors), self._power())]
            elif not self._starts_factor() or self._is_operator() or token.text in OPERATIONS or token.text == "e":
                return _product(factors)
            elif self._choose("argument", not token.spaced or (not tight and token.kind is Kind.WORD)):
                factors.append(self._power())
            else:
                return _product(factors)

    def _bar_places(self) -> bool:
        return not self._bars and any(self._peek(ahead).is_sign("=") for ahead in (2, 3))

    def _evaluated(self, node: Node) -> Node:
        """A value at a place, or between two limits."""
        self._take("|")
        self._take("_")
        places = self._places()
        if self._peek().is_sign("^") and len(places) == 1 and not self._tokens[self._at - 1].is_sign(")"):
            self._at += 1
            (variable, lower), (other, upper) = places[0], self._places()[0]
            return Sum((At(node, variable or other, upper), Negative(At(node, variable or other, lower))))
        for variable, position in places:
            node = self._barred = At(node, variable, position)
        return node

    def _places(self) -> list[tuple[str, Node]]:
        if not self._take(*OPENERS):
            if self._peek(1).is_sign("="):
                return [self._place()]
            token, negative = self._peek(), self._take("-")
            if token is _END:
                raise UnreadableError("a place or a limit is missing")
            token, self._at = self._peek(), self._at + 1
            node = token.number or Name(self._vocabulary.name(token.text))
            return [("", Negative(node) if negative else node)]
        places = [self._place()]
        while self._take(",", ";"):
            places.append(self._place())
        self._close()
        return places

    def _place(self) -> tuple[str, Node]:
        variable = ""
        if self._peek().kind is Kind.WORD and self._peek(1).is_sign("=", "->"):
            variable, self._at = self._vocabulary.name(self._peek().text), self._at + 2
        return variable, self._sum()

    def _close(self) -> None:
        if not self._take(*CLOSERS):
            raise UnreadableError("a bracket is not closed" if self._peek() is _END else _stray(self._peek()))

    def _bracket(self) -> Node:
        self._at += 1
        bars, self._bars = self._bars, 0
        node = self._sum()
        self._close()
        self._bars = bars
        return node

    def _atom(self) -> Node:
        token = self._peek()
        if token.is_sign(*OPENERS):
            return self._bracket()
        if self._is_d() and (derivative := self._derivative()):
            return derivative
        self._at += 1
        if token.number is not None:
            if (unit := self._peek().unit) is None:
                return token.number
            self._at += 1
            return Quantity(token.number, unit)
        if token.kind is Kind.WORD:
            return self._word(token.text)
        if token.is_sign("√"):
            return Call("sqrt", (self._bracket() if self._peek().is_sign(*OPENERS) else self._run(tight=False),))
        if token.is_sign("∫"):
            return self._integral()
        if token.is_sign("∑") and self._take("_"):
            (index, lower), upper = self._places()[0], self._places()[0][1] if self._take("^") else Name("inf")
            return Series(self._term(), index, lower, upper)
        if token.is_sign("∇") and self._take("^") and self._exponent(False) == Number(Fraction(2)):
            return Call(LAPLACIAN, (self._power(),))
        if token.is_sign("|"):
            self._bars += 1
            inside = self._sum()
            self._bars -= 1
            if self._take("|"):
                return Call("abs", (inside,))
        raise UnreadableError("it stops short" if token is _END else _stray(token))

    def _word(self, word: str) -> Node:
        name, bracket = self._vocabulary.name(word), self._peek()
        is_bessel = spelt(word) in BESSELS and bracket.is_sign("(", "[")
        if word in OPERATIONS or (is_bessel and (not self._vocabulary.is_firm(word) or self._choose("call", False))):
            return self._function(spelt(word))
        if not bracket.is_sign("(") or not self._is_call(name):
            return Name(name)
        places = self._places()
        node: Node = Call(name, tuple(position for variable, position in places if not variable))
        node = node if isinstance(node, Call) and node.arguments else Name(name)
        for variable, position in places:
            node = At(node, variable, position) if variable else node
        return node

    def _is_call(self, name: str) -> bool:
        """T(0) is a value at a place, and h(T − T∞) is a product."""
        inside, depth = [], 0
        for token in self._tokens[self._at :]:
            depth += token.is_sign(*OPENERS) - token.is_sign(*CLOSERS)
            if not depth:
                break
            inside.append(token)
        functions, stem = self._vocabulary.functions, name.rstrip("'")
        texts = [spelt(token.text) if token.kind is Kind.WORD else token.text for token in inside[1:]]
        if {"=", ",", "->"}.intersection(texts):
            return True
        if stem in ("x", "r", "t", "pi"):
            return False
        if stem in functions:
            return len(texts) == 1 or self._choose("call", len(texts) < 5 and not self._peek().spaced)
        if len(texts) == 1 and texts[0] in functions:
            return not stem.startswith("C") and self._choose("call", not self._peek().spaced)
        is_open = stem.startswith(_MAY_VARY) and not {"+", "-"}.intersection(texts[1:]) and len(texts) < 4
        usual = not self._vocabulary.is_firm(name) and not self._peek().spaced and stem[0] in "TqQt"
        return is_open and self._choose("call", usual)

    def _function(self, function: str) -> Node:
        exponent = self._exponent(False) if self._take("^") else None
        if function in ("integral", "sum"):
            match [position for _, position in self._places()]:
                case [of, Name(variable), lower, upper]:
                    return (Series if function == "sum" else Integral)(of, variable, lower, upper)
            raise UnreadableError(f"write it as {function}(expression, variable, from, to)")
        argument = self._bracket() if self._peek().is_sign("(", "[") else self._run(tight=False)
        function = SYNONYMS.get(function, function)
        if exponent == Negative(ONE):
            inverse = "erfinv" if function in ("erf", "erfc") else f"a{function}"
            if inverse not in OPERATIONS:
                raise UnreadableError(f"the inverse of {function} is not known")
            return Call(inverse, (Sum((ONE, Negative(argument))) if function == "erfc" else argument,))
        node: Node = Call(RECIPROCALS.get(function, function), (argument,))
        node = Ratio(ONE, node) if function in RECIPROCALS else node
        return Power(node, exponent) if exponent else node

    def _derivative(self) -> Node | None:
        """dT/dr, d²T/dx², d/dr(…), d(…)/dr, or the differential dT."""
        start, order = self._at, 1 + (self._peek().text == "d2")
        self._at += 1
        if self._take("^"):
            exponent = self._exponent(False)
            order = int(exponent.value) if isinstance(exponent, Number) and exponent.value in (1, 2, 3, 4) else 0
        token, of = self._peek(), None
        if order and token.is_sign(*OPENERS):
            of = self._bracket()
        elif order and token.kind is Kind.WORD and not self._is_d():
            self._at += 1
            of = self._word(token.text)
        wrapped = self._peek(1).is_sign("(", "{") and self._is_d(2)
        if (
            order
            and self._peek().is_sign("/")
            and self._is_d(1 + wrapped)
            and self._peek(2 + wrapped).kind is Kind.WORD
        ):
            variable = self._vocabulary.name(self._peek(2 + wrapped).text)
            self._at += 3 + wrapped
            if order > 1 and not (self._take("^") and self._exponent(False)):
                variable = variable.removesuffix(str(order))
            if wrapped:
                self._close()
            if of is None and (self._peek().is_sign(*CLOSERS) or self._peek() is _END):
                raise UnreadableError(f"d/d{variable} has nothing to act on")
            if of is None:
                self._take("*")
                of = self._power() if self._peek().is_sign("(", "[") else self._term()
            return Derivative(of, variable, order)
        is_name = self._tokens[start].kind is Kind.WORD and self._vocabulary.is_firm(self._tokens[start].text)
        varies = of is not None and not set(names_in(of)).isdisjoint(self._vocabulary.functions)
        if of is not None and order == 1 and (not is_name or (varies and not token.spaced)):
            return Call(DIFFERENTIAL, (of,))
        self._at = start
        return None

    def _integral(self) -> Node:
        limits = {}
        while (sign := self._peek().text) not in limits and self._take("_", "^"):
            limits[sign] = self._places()[0][1]
        inside = self._term()
        while not (differentials := _differentials(inside)) and self._peek().is_sign("+", "-"):
            inside = Sum((inside, self._term()))
        if len(differentials) != 1:
            raise UnreadableError("an integral needs one differential, such as dx")
        if len(limits) < 2:
            return Call(ANTIDERIVATIVE, (inside,))
        (of,) = differentials[0].arguments
        if not isinstance(of, Name):
            return Sum((At(of, "", limits["^"]), Negative(At(of, "", limits["_"]))))
        integrand = rewrite(inside, lambda part: ONE if part is differentials[0] else None)
        if isinstance(integrand, Product) and size(integrand) > 1:
            integrand = _product([factor for factor in integrand.factors if factor is not ONE])
        return Integral(integrand, of.name, limits["_"], limits["^"])


def _differentials(node: Node) -> list[Call]:
    return [part for part in walk(node) if isinstance(part, Call) and part.function == DIFFERENTIAL]


def _product(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def _stray(token: Token) -> str:
    return f'"{token.text}" stands where it cannot be understood'


def with_signs_inside(node: Node) -> Node:
    """−30 °C is a point below zero, and not the negative of 30 °C. After another term, the minus subtracts."""

    def change(part: Node) -> Node | None:
        match part:
            case Negative(Quantity(number, unit)) if unit.offset:
                return Quantity(replace(number, value=-number.value), unit)
            case Sum((first, *others)):
                rest = (
                    Negative(with_signs_inside(t.of)) if isinstance(t, Negative) else with_signs_inside(t)
                    for t in others
                )
                return Sum((with_signs_inside(first), *rest))
        return None

    return rewrite(node, change)

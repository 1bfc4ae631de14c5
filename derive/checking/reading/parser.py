"""One side of an equation as a tree. Here is its algebra: sums, products, powers and functions."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from derive.checking.reading.calculus import IN_UNIT, LAPLACIAN, CalculusParser, product_of
from derive.checking.reading.clauses import CLOSERS, OPENERS
from derive.checking.reading.cursor import END, UnreadableError, stray
from derive.checking.reading.tokens import Kind
from derive.checking.reading.vocabulary import BESSELS, OPERATIONS, RECIPROCALS, SYNONYMS, spelt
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
)

_ROOTS = ("1/2", "1/3", "1/4", "3/2", "5/4")
_MAY_VARY = ("T", "theta", "Theta", "q", "Q", "A", "U", "u", "S", "f", "phi", "psi", "E", "P", "V", "R", "g", "k")


class Parser(CalculusParser):
    def whole(self) -> Node:
        node = self._sum()
        if (token := self._peek()) is not END:
            is_bracket = token.is_sign(*CLOSERS)
            raise UnreadableError("a bracket closes that was never opened" if is_bracket else stray(token))
        return node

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
                factors = [Ratio(product_of(factors), self._denominator())]
            elif self._take("*"):
                factors.append(self._signed())
            elif self._starts_factor():
                factors.append(self._power())
                last = factors[-1]
                if last is self._barred and isinstance(last, At) and self._choose("bar", True):  # it closes the term
                    factors = [replace(last, of=product_of([*factors[:-1], last.of]))]
            else:
                return Negative(product_of(factors)) if negative else product_of(factors)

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
        return product_of(factors)

    def _starts_factor(self) -> bool:
        token = self._peek()
        if token.is_sign("|"):
            return not self._bars and not self._peek(1).is_sign("_")
        return token.kind in (Kind.NUMBER, Kind.WORD) or token.is_sign(*OPENERS, "√", "∫", "∂", "∇", "∑")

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
            elif isinstance(node, Derivative) and self._is_place_of(node):
                node = At(node, node.variable, self._places()[0][1])
            elif token.kind is Kind.UNIT and token.unit:
                self._at += 1
                is_measure = isinstance(node, Power | Ratio | Product) and not names_in(node)
                node = Call(IN_UNIT, (node, Quantity(ONE, token.unit))) if is_measure else node
            else:
                self._depth -= 1
                return node

    def _is_place_of(self, derivative: Derivative) -> bool:
        """dT/dx(L) is a slope at L, though it may be a product."""
        is_closed = self._tokens[self._at - 1].is_sign(")")
        if is_closed or not (isinstance(derivative.of, Name) and self._peek().is_sign("(")):
            return False
        is_short = self._peek(2).is_sign(")") and self._peek(1).text not in self._vocabulary.functions
        is_named = self._peek(1).text == derivative.variable and self._peek(2).is_sign("=")
        return bool(derivative.variable) and (is_named or (is_short and self._choose("call", True)))

    def _is_e(self, node: Node) -> bool:
        return node == Name("e") and (not self._vocabulary.is_firm("e") or self._peek().kind is not Kind.NUMBER)

    def _exponent(self, of_e: bool) -> Node:
        negative = self._take("-") or (self._take("+") and False)
        if (number := self._peek().number) is not None and not of_e:
            self._at += 1
            node: Node = Power(number, self._exponent(False)) if self._take("^") else self._with_root(number)
        elif self._peek().is_sign(*OPENERS):
            node = self._bracket()
        else:
            node = self._run(tight=True) if of_e else self._power()
        return Negative(node) if negative else node

    def _with_root(self, top: Number) -> Node:
        """Nobody means x^1/2 to be half of x."""
        slash, bottom = self._peek(), self._peek(1)
        if not slash.is_sign("/") or slash.spaced or bottom.spaced:
            return top
        if bottom.number is None or f"{top.value}/{bottom.text}" not in _ROOTS:
            return top
        if not self._choose("root", top.value == 1):
            return top
        self._at += 2
        return Ratio(top, bottom.number)

    def _run(self, tight: bool) -> Node:
        """The argument of a function that has no brackets: cosh mL, ln r₂/r₁, e^-t/τ."""
        factors = [self._power()]
        while True:
            token = self._peek()
            if token.is_sign("/") and self._choose("argument", tight and not token.spaced):
                self._at += 1
                factors = [Ratio(product_of(factors), self._power())]
            elif not self._starts_factor() or self._is_operator() or token.text in OPERATIONS or token.text == "e":
                return product_of(factors)
            elif self._choose("argument", not token.spaced or (not tight and token.kind is Kind.WORD)):
                factors.append(self._power())
            else:
                return product_of(factors)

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
        raise UnreadableError("it stops short" if token is END else stray(token))

    def _word(self, word: str) -> Node:
        name, bracket = self._vocabulary.name(word), self._peek()
        is_bessel = spelt(word) in BESSELS and (bracket.is_sign("(", "[") or self._is_power_of_call(word))
        if word in OPERATIONS or (
            is_bessel and (not self._vocabulary.is_firm(word) or self._choose("call", self._has_bessel()))
        ):
            return self._function(spelt(word))
        if not bracket.is_sign("(") or not self._is_call(name):
            return Name(name)
        places = self._places()
        node: Node = Call(name, tuple(position for variable, position in places if not variable))
        node = node if isinstance(node, Call) and node.arguments else Name(name)
        for variable, position in places:
            node = At(node, variable, position) if variable else node
        return node

    def _is_power_of_call(self, word: str) -> bool:
        """J₀²(ζ). A K₁² or an I₀² may as well be a constant or a current."""
        after = self._peek(4 if self._peek(1).is_sign("{") else 2)
        return word[0] == "J" and self._peek().is_sign("^") and after.is_sign("(")

    def _has_bessel(self) -> bool:
        """Beside an I₀(…) that can be nothing else, K₁(…) is usually the function, even if K₁ is a constant too."""
        words = (token.text for token in self._tokens if token.kind is Kind.WORD)
        return any(spelt(word) in BESSELS and not self._vocabulary.is_firm(word) for word in words)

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
        is_whole_side = self._at == 1 and len(inside) + 2 == len(self._tokens) and name.endswith("'")
        is_free = is_whole_side or not self._vocabulary.is_firm(name)
        usual = is_free and not self._peek().spaced and stem[0] in "TqQt"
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

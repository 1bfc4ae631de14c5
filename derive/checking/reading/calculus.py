"""Derivatives, integrals and values at a place, as hand work has them."""

from __future__ import annotations

from abc import ABC, abstractmethod

from derive.checking.reading.clauses import CLOSERS, OPENERS
from derive.checking.reading.cursor import END, Cursor, UnreadableError
from derive.checking.reading.tokens import Kind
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
    Product,
    Sum,
    names_in,
    rewrite,
    size,
    walk,
)

DIFFERENTIAL, ANTIDERIVATIVE, IN_UNIT, LAPLACIAN = "d", "∫", "in", "∇²"
"""Calls that only hand work has: dT, an integral with no limits, a whole side with its unit, and ∇²T."""


class CalculusParser(Cursor, ABC):
    """The algebra inside them is left to a subclass."""

    @abstractmethod
    def _sum(self) -> Node: ...

    @abstractmethod
    def _term(self) -> Node: ...

    @abstractmethod
    def _power(self) -> Node: ...

    @abstractmethod
    def _bracket(self) -> Node: ...

    @abstractmethod
    def _exponent(self, of_e: bool) -> Node: ...

    @abstractmethod
    def _word(self, word: str) -> Node: ...

    def _is_d(self, ahead: int = 0) -> bool:
        token = self._peek(ahead)
        return token.is_sign("∂") or (token.kind is Kind.WORD and token.text in ("d", "d2"))

    def _is_operator(self) -> bool:
        return self._peek().is_sign("∫") or (self._is_d() and not self._vocabulary.is_firm(self._peek().text))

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
            if of is None and (self._peek().is_sign(*CLOSERS) or self._peek() is END):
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
            integrand = product_of([factor for factor in integrand.factors if factor is not ONE])
        return Integral(integrand, of.name, limits["_"], limits["^"])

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
            if token is END:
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


def _differentials(node: Node) -> list[Call]:
    return [part for part in walk(node) if isinstance(part, Call) and part.function == DIFFERENTIAL]


def product_of(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]

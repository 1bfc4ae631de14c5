"""The grammar of one value: a quantity such as `5 mm`, or else an expression."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from derive.errors import DeriveError
from derive.notation.arguments import outside_brackets, split_arguments
from derive.notation.characters import original, quoted
from derive.notation.dimension import Unit
from derive.notation.functions import FUNCTIONS
from derive.notation.limits import check_nesting
from derive.notation.mistakes import unexpected
from derive.notation.names import NAME, standard_name
from derive.notation.numbers import DECIMAL, FRACTION, POWER_OF_TEN, SCIENTIFIC, NumberStyle
from derive.notation.tree import Call, Name, Negative, Node, Number, Power, Product, Quantity, Ratio, Sum
from derive.notation.units import read_unit

Arity = Callable[[str], Collection[int]]

_POSITION = re.compile(r"\w+\.(?i:inner|outer)\b")
_UNIT_START = re.compile(r" ?(?:[^\W\d]|[°%']|/ ?°)| (?:1 ?/|\(|/[^ ])")
_SYNONYMS = {"log": "ln", "arctan": "atan"}


@dataclass(frozen=True, slots=True)
class Source:
    """What every part of one formula is read with."""

    written: str
    style: NumberStyle
    arity: Arity | None

    def unit(self, spelling: str) -> Unit:
        return read_unit(original(spelling.strip(), self.written))


def read_value(text: str, source: Source, depth: int = 0) -> Node:
    """A whole value, argument or side of an equation, from text that has been through `plain_text`."""
    text = text.strip()
    reader = _Reader(text, source, depth)
    try:
        return _quantity(text, source) or reader.whole()
    except _NotAUnit as failure:
        try:
            return reader.whole()
        except DeriveError as error:
            raise failure.explain(error) from None


class _NotAUnit(Exception):
    """What follows a leading number looked like a unit, and is none."""

    def __init__(self, spelling: str, error: DeriveError) -> None:
        self.spelling = spelling
        self.error = error

    def explain(self, as_expression: DeriveError) -> DeriveError:
        """The error of the likelier reading, with the advice of both where both are likely."""
        if re.search(r"[+\[]| - |[-*/] ?[0-9.]+ [^\W\d]|^ ?(pi|π)\b", self.spelling):
            return as_expression
        first = re.search(r"[^\W\d_]+", self.spelling)
        if re.fullmatch(r" ?[^\W\d]_?[0-9]|.*[a-zA-Z]_.*", self.spelling):  # r0, T_inf
            return as_expression
        if first and self.error.cause.startswith(quoted(first[0])):
            return DeriveError(self.error.cause, f"{self.error.fix} {as_expression.fix}")
        return self.error


def _quantity(text: str, source: Source) -> Quantity | None:
    start = len(text) - len(text.lstrip("+- "))
    if text[:start].strip() not in ("", "+", "-") or _POSITION.match(text, start):
        return None
    found = next(
        filter(None, (form.match(text, start) for form in (SCIENTIFIC, POWER_OF_TEN, FRACTION, DECIMAL))), None
    )
    if not found or not _UNIT_START.match(text, found.end()):
        return None
    number, spelling = source.style.read(found), text[found.end() :]
    try:
        unit = source.unit(spelling)
    except DeriveError as error:
        raise _NotAUnit(spelling, error) from None
    return Quantity(_negated(number) if text[0] == "-" else number, unit)


def _negated(number: Number) -> Number:
    return replace(number, value=-number.value)


def _product(factors: list[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


class _Reader:
    """Recursive descent, straight from the characters: what a comma or a letter means depends on where it is."""

    def __init__(self, text: str, source: Source, depth: int) -> None:
        self.text = text
        self.source = source
        self.depth = depth
        self.at = 0

    def whole(self) -> Node:
        node = self._sum()
        if self._next():
            raise self._unexpected(after_value=True)
        return node

    def _sum(self) -> Node:
        terms = [self._term()]
        while sign := self._sign(r"\+|-(?!>)"):
            terms.append(self._term() if sign == "+" else Negative(self._term()))
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def _term(self) -> Node:
        """a*b/c*d is (ab/c)·d, a/b/c is a/(bc), and a/b*c/d is (a/b)(c/d). A leading minus stands before it all."""
        signed = self._next() == "-"
        first = self._signed()
        negative = signed and isinstance(first, Negative)
        groups: list[tuple[list[Node], list[Node]]] = [
            ([first.of if signed and isinstance(first, Negative) else first], [])
        ]
        while operator := self._sign("[*×/]"):
            above, below = groups[-1]
            if operator == "/":
                below.append(self._signed(tight=True))
            elif below:
                groups.append(([self._signed()], []))
            else:
                above.append(self._signed())
        factors = [
            factor
            for above, below in groups
            for factor in ([Ratio(_product(above), _product(below))] if below else above)
        ]
        return Negative(_product(factors)) if negative else _product(factors)

    def _signed(self, tight: bool = False) -> Node:
        """`tight` is set after / and ^, where 2*10^3 is not one number."""
        self.depth += 1
        check_nesting(self.depth, self.source.written)
        if sign := self._sign("[-+]"):
            literal = self._next() not in "(+-"
            node = self._signed(tight)
            if sign == "-" and literal and isinstance(node, Quantity):
                node = Quantity(_negated(node.number), node.unit)
            elif sign == "-":
                node = Negative(node)
        elif self._sign("√"):
            node = Call("sqrt", (self._signed(tight=True),))
        else:
            node = self._atom(tight)
            if self._sign(r"\^"):
                node = Power(node, self._signed(tight=True))
        self.depth -= 1
        return node

    def _atom(self, tight: bool) -> Node:
        if opening := self._sign("[({]"):
            node = self._sum()
            if not self._sign(r"\)" if opening == "(" else r"\}"):
                raise self._unexpected(after_value=True)
            return node
        if position := self._take(_POSITION):
            return Name(position[0])
        if number := self._number(tight):
            return Quantity(number, self._bracketed_unit()) if self._next() == "[" else number
        if not (found := self._take(NAME)):
            raise self._unexpected(after_value=False)
        name = standard_name(found[0])
        return self._call(_SYNONYMS.get(name, name)) if self._next() == "(" else Name(name)

    def _number(self, tight: bool) -> Number | None:
        found = SCIENTIFIC.match(self.text, self.at)
        if found and tight and found["times"] != "*":
            cause = f"it is not clear how much of {quoted(found[0])} the sign before it applies to"
            raise DeriveError(cause, f"Put it in brackets: ({found[0]}).")
        if not found or tight:
            found = POWER_OF_TEN.match(self.text, self.at)
            if not found or not self.text[found.end() :].lstrip().startswith("["):
                found = DECIMAL.match(self.text, self.at)
        if not found:
            return None
        self.at = found.end()
        return self.source.style.read(found)

    def _bracketed_unit(self) -> Unit:
        if not (found := self._take(re.compile(r"\[ ?([^\[\] ][^\[\]]*)\]"))):
            cause = f"the square bracket in {quoted(self.source.written)} needs a unit and a closing ]"
            raise DeriveError(cause, "Write it like 2.5[1/m]*r.")
        return self.source.unit(found[1])

    def _call(self, function: str) -> Call:
        start = self.at + 1
        end = next((index for index in outside_brackets(self.text, start) if self.text[index] == ")"), None)
        if end is None:
            raise DeriveError(f"a bracket in {quoted(self.source.written)} is never closed", "Add the missing ).")
        self.at = end + 1
        counts = (1,) if function in FUNCTIONS else self.source.arity(function) if self.source.arity else ()
        arguments = split_arguments(function, self.text[start:end], counts)
        if function in FUNCTIONS and len(arguments) != 1:
            cause = f"{function} takes one argument, but has {len(arguments)} in {quoted(self.source.written)}"
            raise DeriveError(cause, f"Write it like {function}(x/L).")
        return Call(function, tuple(read_value(argument, self.source, self.depth) for argument in arguments))

    def _next(self) -> str:
        """The next character that is not a space; empty at the end."""
        self.at += self.text.startswith(" ", self.at)
        return self.text[self.at : self.at + 1]

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self._next()
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def _sign(self, pattern: str) -> str:
        found = self._take(re.compile(pattern))
        return found[0] if found else ""

    def _unexpected(self, after_value: bool) -> DeriveError:
        return unexpected(self.text[: self.at], self.text[self.at :], self.source.written, after_value)

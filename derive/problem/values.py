"""Reading one value, and keeping note of every name that the user wrote."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from derive.errors import DeriveError, Origin
from derive.notation.dimension import TEMPERATURE
from derive.notation.evaluate import evaluate
from derive.notation.functions import FUNCTIONS, mp
from derive.notation.names import is_name, standard_name
from derive.notation.numbers import LARGEST_DECADE, NumberStyle
from derive.notation.parser import parse_value
from derive.notation.printing import to_plain
from derive.notation.tree import (
    INFINITY,
    ZERO,
    Call,
    Name,
    Negative,
    Node,
    Number,
    Quantity,
    Ratio,
    names_in,
    substitute,
    walk,
)
from derive.problem.hints import did_you_mean, nearest
from derive.problem.labels import Labels
from derive.problem.model import Notice
from derive.problem.signatures import QUERIES
from derive.problem.slots import Slot
from derive.problem.tables import Table


@dataclass(frozen=True, slots=True)
class Value:
    """What fills a slot, and where it was written."""

    node: Node
    slot: Slot
    origin: Origin


@contextmanager
def located(origin: Origin) -> Iterator[None]:
    try:
        yield
    except DeriveError as error:
        raise error.locate(origin) from None


def is_constant(node: Node) -> bool:
    return not names_in(node) and not any(is_query(part) for part in walk(node))


def is_query(node: Node) -> bool:
    return isinstance(node, Call) and node.function not in FUNCTIONS


def is_infinite(node: Node) -> bool:
    return node in (INFINITY, Negative(INFINITY))


def is_zero(node: Node) -> bool:
    """0, with or without a unit. 0 °C and 0 K are temperatures like any other."""
    if isinstance(node, Quantity):
        return node.si == 0 and node.unit.dimension != TEMPERATURE
    return node in (ZERO, Negative(ZERO))


class ValueReader:
    """One for a file, because what a comma means is decided for the whole file."""

    def __init__(self) -> None:
        self.style = NumberStyle()
        self.written: set[str] = set()
        """Every name that the user wrote, or that an absent key stands for."""
        self.layers = Labels("layer", ())
        self._doubtful: list[tuple[str, Origin]] = []

    def value(self, table: Table, key: str, slot: Slot) -> Value:
        """An absent key stands for the slot's symbol."""
        if key in table:
            return Value(self.node(table.entries[key], table.origin(key)), slot, table.origin(key))
        self.written.add(slot.symbol)
        return Value(Name(slot.symbol), slot, table.origin(key))

    def values(self, table: Table, slots: Mapping[str, Slot]) -> dict[str, Value]:
        for key, slot in slots.items():
            if not slot.optional:
                table.need(key, f'Add {key} = "…" with {slot.meaning}.')
        return {key: self.value(table, key, slot) for key, slot in slots.items()}

    def node(self, raw: object, origin: Origin) -> Node:
        with self.reading(origin):
            return self.admit(
                parse_value(self.layers.aliased(raw), self.style) if isinstance(raw, str) else _number(raw)
            )

    def name(self, written: str, origin: Origin) -> str:
        if not is_name(written) or "." in written:
            fix = "A name starts with a letter and goes on in letters, digits and _, such as T_inf or r1."
            raise DeriveError(f'"{written}" cannot be a name', fix, origin)
        self.written.add(name := standard_name(written))
        return name

    @contextmanager
    def reading(self, origin: Origin) -> Iterator[None]:
        """Gives an origin to the errors and the doubtful commas of whatever is parsed inside."""
        known = len(self.style.ambiguous)
        with located(origin):
            yield
        self._doubtful += [(number, origin) for number in list(self.style.ambiguous)[known:]]

    def admit(self, node: Node, queries: Collection[str] = ()) -> Node:
        """Note its names, and spell each layer as its name is. Refuse unknown functions and constants with no value."""
        self.written.update(names_in(node))
        for part in walk(node):
            if isinstance(part, Call) and part.function not in queries:
                _check_call(part, queries)
        _check_constants(node)
        faces = {name: self.layers.face(name) for name in names_in(node) if name.lower().endswith((".inner", ".outer"))}
        return substitute(node, {name: Name(f"{self.layers.names[n]}.{word}") for name, (n, word) in faces.items()})

    def comma_notices(self) -> list[Notice]:
        notices = []
        for number, origin in dict.fromkeys(self._doubtful):
            grouped, decimal = number.replace(",", ""), number.replace(",", ".")
            if self.style.decimal_comma:
                cause = f"{number} could be {grouped} or {decimal}, because this file has a decimal comma elsewhere"
                raise DeriveError(cause, f"Write {grouped} or {decimal}.", origin)
            text = f"{number} in {origin.key} was read as {grouped}, in thousands. Write {decimal} if you meant that."
            notices.append(Notice("comma", text))
        return notices


def _number(raw: object) -> Node:
    if isinstance(raw, bool) or not isinstance(raw, int | float | Decimal):
        kind = {bool: "true or false", list: "a list", dict: "a table"}.get(type(raw), "a date or a time")
        raise DeriveError(f"{kind} is not a value", 'Write a number, a quantity such as "0.2 m", or an expression.')
    number = Decimal(repr(raw)) if isinstance(raw, float) else Decimal(raw)
    if number.is_nan():
        raise DeriveError(
            "nan is not a value", "Write a number, or leave the name without a value to keep it a symbol."
        )
    size: Node = INFINITY
    if number.is_finite():
        if abs(number.adjusted()) > LARGEST_DECADE:
            raise DeriveError(f"{number:.3g} is out of range", f"The limit is 1e±{LARGEST_DECADE}.")
        size = Number(abs(Fraction(number)), len(number.as_tuple().digits))
    return -size if number < 0 else size


def refuse_comparing(call: Call) -> None:
    """max(T, t) is no comparison: it is taken for a question with an argument too many."""
    if call.function in ("min", "max") and len(call.arguments) > 1 and call.arguments[0] != Name("T"):
        fix = "The smaller of a and b is (a + b - abs(a - b))/2, and the larger (a + b + abs(a - b))/2."
        raise DeriveError(f"{call.function}(…) does not compare values", fix)


def _check_call(call: Call, queries: Collection[str]) -> None:
    refuse_comparing(call)
    function = call.function
    if function in FUNCTIONS:
        if len(call.arguments) != 1:
            raise DeriveError(f"{function} takes one argument", "Write decimals with a point inside its brackets.")
    elif function in QUERIES:
        fix = "It belongs in [find] or [solve_for]. To fix a value by it, use a new name here and solve for that name."
        raise DeriveError(f"{function}(…) asks about the solution, so it cannot be used here", fix)
    else:
        known = [*queries, *FUNCTIONS]
        product = f"If it is a product, write {function}*(…)."
        close = nearest(function, known) if len(function) > 2 else None
        listed = did_you_mean(function, known if close else queries)
        raise DeriveError(f"unknown function {function}", listed if close else f"{product} {listed}".strip())


def _check_constants(node: Node) -> None:
    for part in reversed(list(walk(node))):  # from the leaves up, so that nothing huge is ever worked on
        if isinstance(part, Ratio) and is_constant(part.bottom) and not evaluate(part.bottom, lambda _: mp.nan):
            raise DeriveError(f"{to_plain(part)} divides by zero", "Check the formula.")
        if isinstance(part, Name | Number | Quantity) or not is_constant(part):
            continue
        try:
            size = evaluate(part, lambda _: mp.nan)
        except ZeroDivisionError:
            raise DeriveError(f"{to_plain(part)} divides by zero", "Check the formula.") from None
        except (ArithmeticError, ValueError):
            size = mp.inf
        if mp.im(size) or mp.isnan(size):
            raise DeriveError(f"{to_plain(part)} has no real value", "Check the formula.")
        if size and INFINITY not in walk(part) and abs(mp.log10(abs(size))) > LARGEST_DECADE:
            raise DeriveError(f"{to_plain(part)} is out of range", f"The limit is 1e±{LARGEST_DECADE}.")

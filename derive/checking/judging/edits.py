"""The small edits that might mend a wrong line, the likeliest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from derive.checking.judging.closing import is_builtin
from derive.checking.reading.calculus import DIFFERENTIAL, IN_UNIT
from derive.checking.report import Mistake
from derive.notation.printing import to_text
from derive.notation.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Call,
    Derivative,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quantity,
    Ratio,
    Sum,
    children,
    integer,
    names_in,
    rewrite,
    size,
    total,
)

Path = tuple[int, ...]
_ALIKE = (("sinh", "cosh", "tanh"), ("sin", "cos", "tan"), ("sinh", "sin"), ("cosh", "cos"), ("erf", "erfc"))
_ALIKE_BESSELS = (("J0", "J1", "I0"), ("I0", "I1", "K0"), ("K0", "K1"), ("ln", "log10"))


@dataclass(frozen=True)
class Edit:
    side: Node
    mistake: Mistake
    why: str


def parts(node: Node, path: Path = ()) -> Iterator[tuple[Path, Node]]:
    yield path, node
    for index, child in enumerate(
        children(node)[:1] if isinstance(node, Call) and node.function == IN_UNIT else children(node)
    ):
        yield from parts(child, (*path, index))


def put(node: Node, path: Path, new: Node) -> Node:
    if not path:
        return new
    index = iter(range(-1, len(children(node))))

    def change(part: Node) -> Node | None:
        here = next(index)
        return None if here < 0 else put(part, path[1:], new) if here == path[0] else part

    return rewrite(node, change)


def shown(node: Node) -> Node:
    """With the calls that only hand work has as things that a printer knows."""

    def change(part: Node) -> Node | None:
        match part:
            case Call(function, (value, unit)) if function == IN_UNIT:
                return Product((shown(value), unit))
            case Call(function, (Name(name),)) if function == DIFFERENTIAL:
                return Product((Name("d"), Name(name)))
            case Derivative(Name(name), "", order):
                return Name(name + "'" * order)
            case Derivative(of, "", order):
                return Call("D" * order, (shown(of),))
        return None

    return rewrite(node, change)


def named(node: Node) -> str:
    text = to_text(shown(node.of if isinstance(node, Negative) else node))
    return text if len(text) <= 45 else f"the term that begins {text[:24].rstrip()}…"


def terms(side: Node) -> Iterator[tuple[Path, Node]]:
    """Whatever has a sign and a coefficient of its own. Inner ones come first, so that the smallest edit is found."""
    found: list[tuple[Path, Node]] = [((), side)] if side != ZERO else []
    for path, part in parts(side):
        if isinstance(part, Sum):
            found += [((*path, index), term) for index, term in enumerate(part.terms)]
        elif isinstance(part, Call) and is_builtin(part) and part.function != DIFFERENTIAL:
            found.append(((*path, 0), part.arguments[0]))
        elif isinstance(part, Power) and not isinstance(part.exponent, Number):
            found.append(((*path, 1), part.exponent))
    under_roots = {(*path, 0) for path, part in parts(side) if isinstance(part, Call) and part.function == "sqrt"}
    return iter(sorted(found, key=lambda each: (each[0] in under_roots, size(each[1]))))  # a 2, sooner than √4


def times(term: Node, factor: Node) -> Node:
    if isinstance(term, Negative):
        return -times(term.of, factor)
    if isinstance(factor, Ratio) and factor.top == ONE:
        return Ratio(term.top, factor.bottom * term.bottom) if isinstance(term, Ratio) else Ratio(term, factor.bottom)
    return Ratio(factor * term.top, term.bottom) if isinstance(term, Ratio) else factor * term


def fraction(value: Fraction) -> Node:
    return integer(value.numerator) / integer(value.denominator)


def signs(side: Node) -> Iterator[Edit]:
    arguments = {(*path, 0) for path, part in parts(side) if isinstance(part, Call)}
    for path, term in sorted(terms(side), key=lambda each: each[0] in arguments):  # −sin x, sooner than sin(−x)
        yield Edit(put(side, path, -term), "sign", f"The sign of {named(term)} is wrong.")


def powers(side: Node) -> Iterator[Edit]:
    exponents = {(*path, 0) for path, part in parts(side) if isinstance(part, Power | Derivative)}
    for path, part in parts(side):
        if isinstance(part, Power) and isinstance(part.exponent, Number):
            old = part.exponent.value
            for new in (old + 1, old - 1, old + 2, old - 2):
                mended = ONE if not new else part.base ** (Number(new) if new > 0 else -Number(-new))
                yield Edit(put(side, path, mended), "power", f"{named(part)} should be {named(mended)}.")
        elif isinstance(part, Name | Sum) and path not in exponents and part not in (PI, INFINITY):
            for power in (2, 3):
                yield Edit(put(side, path, part**power), "power", f"{named(part)} should be {named(part**power)}.")
        elif isinstance(part, Call) and part.function == "sqrt":
            yield Edit(put(side, path, part.arguments[0]), "power", "The square root does not belong.")
    if names_in(side):
        yield Edit(Call("sqrt", (side,)), "power", "A square root is missing.")


def functions(side: Node) -> Iterator[Edit]:
    for path, part in parts(side):
        if isinstance(part, Call):
            others = [name for group in (*_ALIKE, *_ALIKE_BESSELS) if part.function in group for name in group]
            for other in dict.fromkeys(name for name in others if name != part.function):
                why = f"{part.function} should be {other}."
                yield Edit(put(side, path, replace(part, function=other)), "symbol", why)
        elif isinstance(part, Ratio) and part.top != ONE:
            yield Edit(put(side, path, Ratio(part.bottom, part.top)), "other", f"{named(part)} is upside down.")


def symbols(side: Node, others: Callable[[str], Sequence[str]]) -> Iterator[Edit]:
    for path, part in parts(side):
        if isinstance(part, Name) and part not in (PI, INFINITY):
            for other in others(part.name):
                why = f"{named(part)} stands where {named(Name(other))} belongs."
                yield Edit(put(side, path, Name(other)), "symbol", why)


def extra_terms(side: Node) -> Iterator[Edit]:
    for path, part in parts(side):
        if isinstance(part, Sum):
            for index, term in enumerate(part.terms):
                rest = total(each for other, each in enumerate(part.terms) if other != index)
                yield Edit(put(side, path, rest), "term", f"{named(term)} does not belong.")
        elif isinstance(part, Name) and path and part not in (PI, INFINITY):
            yield Edit(put(side, path, ONE), "factor", f"A factor {named(part)} does not belong.")


def missing_terms(side: Node, extras: Sequence[Node]) -> Iterator[Edit]:
    places = [(path, part) for path, part in parts(side) if not path or isinstance(part, Sum)]
    places += [(path, part) for path, part in parts(side) if path and isinstance(part, Name) and part.name[0] == "T"]
    for path, part in places:
        for extra in extras:
            for mended in (part + extra, part - extra):
                yield Edit(put(side, path, mended), "term", f"The term {named(extra)} is missing.")


def missing_factors(side: Node, factors: Sequence[Node]) -> Iterator[Edit]:
    for path, term in terms(side):
        for factor in factors:
            for how, by in (("multiplied", factor), ("divided", Ratio(ONE, factor))):
                yield Edit(
                    put(side, path, times(term, by)), "factor", f"{named(term)} should be {how} by {named(factor)}."
                )


def unintegrated(side: Node, is_constant: Callable[[str], bool], variable: Name) -> Iterator[Edit]:
    """C₁ carried down as it was, where it should have been integrated."""
    for path, term in terms(side):
        bare = term.of if isinstance(term, Negative) else term
        if path and isinstance(bare, Name) and is_constant(bare.name):
            for integrated in (bare * variable, bare * Call("ln", (variable,)), bare / variable):
                for mended in (integrated, -integrated):
                    why = f"The constant is integrated too: {named(term)} should be {named(mended)}."
                    yield Edit(put(side, path, mended), "constant", why)


def decades(side: Node) -> Iterator[Edit]:
    for path, part in parts(side):
        number = part.number if isinstance(part, Quantity) else part
        if path and isinstance(number, Number) and number.value:
            for scale in (Fraction(1, 1000), Fraction(1, 100), Fraction(1, 10), Fraction(10), Fraction(1000)):
                new = replace(number, value=number.value * scale)
                mended = replace(part, number=new) if isinstance(part, Quantity) else new
                yield Edit(
                    put(side, path, mended), "units", f"{named(part)} should be {named(mended)}: convert its unit."
                )


def in_kelvin(side: Node, is_celsius: Callable[[float], bool]) -> Iterator[Edit]:
    def kelvin(part: Node) -> Node | None:
        number = part.of if isinstance(part, Negative) else part
        if not isinstance(number, Number):
            return None
        return Number((number.value if number is part else -number.value) + Fraction("273.15"))

    def in_powers(part: Node) -> Node | None:
        if not isinstance(part, Power):
            return None
        exponent = part.exponent.of if isinstance(part.exponent, Negative) else part.exponent
        is_high = isinstance(exponent, Number) and exponent.value > 2 and part.base != integer(10)
        if is_high and isinstance(part.base, Name) and part.base.name[0] == "T":
            return Power(part.base + Number(Fraction("273.15")), part.exponent)
        return Power(new, part.exponent) if is_high and (new := kelvin(part.base)) else None

    def everywhere(part: Node) -> Node | None:
        new = kelvin(part)
        return new if isinstance(new, Number) and is_celsius(float(new.value)) else in_powers(part)

    why = "Radiation needs absolute temperatures: add 273.15 to each temperature in °C."
    for change in (in_powers, everywhere):
        if (mended := rewrite(side, change)) != side and any(isinstance(part, Power) for _, part in parts(side)):
            yield Edit(mended, "absolute-temperature", why)

"""Whether a formula is a point on a temperature scale or a difference.

Its weight is how far it moves when the zero of the scale moves by one degree: 1 for a point such as (T1 + T2)/2, 0 for
a difference such as T1 - T2 or q L²/k, and 2 for the nonsense T1 + T2. Only sums, factors and numerators carry the
move. Inside a power, a function or a denominator a temperature is absolute, and serves as a coefficient.

A number in kelvin or rankine could be either. It is a point from 200 K up and a difference below, unless the sum that
it is in leaves no choice: `T(0) - 300[K]` and `80[K] - T(0)` are differences, and `T(inf) - 1[K]` is a point.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from derive.notation.dimension import COLDEST_LIKELY_POINT, TEMPERATURE, Dimension
from derive.notation.functions import Real, mp
from derive.notation.tree import Call, Name, Negative, Node, Power, Product, Quantity, Ratio, Sum, names_in, walk
from derive.problem.givens import Samples, in_order, reached
from derive.problem.measuring import Measurer
from derive.problem.model import Given, Problem
from derive.problem.values import is_query

_LIKE_A_DIFFERENCE = re.compile(r"(?i:d|delta_?)T(?![a-z]{2})|theta|T_?(?:diff|rise|drop|amp|excess)")


def named_like_a_difference(name: str) -> bool:
    return _LIKE_A_DIFFERENCE.match(name) is not None


def named_like_a_point(name: str) -> bool:
    return name.startswith("T") and not named_like_a_difference(name)


def is_on_scale(node: Node) -> bool:
    """A number of °C or °F."""
    return isinstance(node, Quantity) and bool(node.unit.offset)


def is_absolute(node: Node) -> bool:
    """A number of kelvins or rankines, which does not say whether it is a point."""
    return (
        isinstance(node, Quantity)
        and node.unit.dimension == TEMPERATURE
        and not (node.unit.offset or node.unit.difference)
    )


class Weigher:
    """`points` says of some names whether they are points. Other givens are weighed by their values."""

    def __init__(
        self,
        problem: Problem,
        givens: Mapping[str, Given],
        dimensions: Mapping[str, Dimension],
        points: dict[str, bool],
    ) -> None:
        self.givens = givens
        self.points = points
        self._has_field = problem.system is not None
        self._measurer = Measurer(problem, givens, dimensions)
        self._samples = Samples(givens)
        self._formulas = [given for given in in_order(givens) if given.name not in points]
        self._shifts: dict[str, Real] = {}
        self._supposed: dict[Node, bool] = {}
        self.refresh()

    def refresh(self) -> None:
        """Call it when `points` has changed."""
        for given in self._formulas:
            self._shifts[given.name] = self._shift(given.value)

    def weight(self, node: Node) -> Fraction | None:
        """1 for a point on a temperature scale, 0 for a difference, and None where it depends on the values.

        A formula that is not a temperature and rests on differences alone, such as h (T1 - T2), has weight 0.
        """
        shift = self._shift(node)
        if mp.im(shift) or not abs(shift) < 1000:
            return None
        simple = Fraction(float(mp.re(shift))).limit_denominator(1000)
        return simple if abs(shift * simple.denominator - simple.numerator) < mp.mpf("1e-25") else None

    def weight_supposing(self, node: Node, carrier: Node, point: bool) -> Fraction | None:
        """If one name or number in kelvin were a point, or were a difference."""
        self._supposed = {carrier: point}
        self.refresh()
        weight, self._supposed = self.weight(node), {}
        self.refresh()
        return weight

    def is_temperature(self, node: Node) -> bool:
        return self._measurer.inference.settled(self._measurer.form(node)) == TEMPERATURE

    def has_no_temperature(self, node: Node, but: Node | None = None) -> bool:
        """Whether nothing in a formula, as in P/(ρR), can say that it is a point or a difference."""
        others = (carrier for carrier in self.carriers(node) if carrier != but)
        return not any(map(self.is_temperature, others)) and not any(map(is_query, walk(node)))

    def is_warm(self, node: Node) -> bool:
        """Whether a formula in givens alone is large enough to be an absolute temperature."""
        has_number = reached(names_in(node), self.givens) <= self.givens.keys()
        return has_number and bool(mp.re(self._samples.of(node)) >= COLDEST_LIKELY_POINT)

    def carriers(self, node: Node, seen: set[str] | None = None) -> Iterator[Node]:
        """The names and quantities whose weights make up this one, looking through the formulas of givens."""
        seen = set() if seen is None else seen
        match node:
            case Name(name) if name not in seen:
                seen.add(name)
                yield node
                if name in self.givens:
                    yield from self.carriers(self.givens[name].value, seen)
            case Quantity():
                yield node
            case Sum(parts) | Product(parts):
                for part in parts:
                    yield from self.carriers(part, seen)
            case Negative(of) | Ratio(of, _):
                yield from self.carriers(of, seen)

    def _shift(self, node: Node) -> Real:
        match node:
            case Name("T") if self._has_field:
                return mp.one
            case Name() if node in self._supposed:
                return mp.mpf(self._supposed[node])
            case Name(name):
                return mp.mpf(self.points[name]) if name in self.points else self._shifts.get(name, mp.zero)
            case Quantity():
                return mp.mpf(self._supposed.get(node, node.is_likely_point))
            case Negative(of):
                return -self._shift(of)
            case Sum(terms):
                return self._sum(terms)
            case Product(factors):
                moved = [(index, shift) for index, factor in enumerate(factors) if (shift := self._shift(factor))]
                return mp.fsum(shift * self._samples.of(Product(factors[:n] + factors[n + 1 :])) for n, shift in moved)
            case Ratio(top, bottom):
                shift = self._shift(top)
                return shift and shift / (self._samples.of(bottom) or mp.nan)
            case Call(function) if is_query(node):
                return mp.mpf(function in ("T", "max", "min", "mean"))
            case Call("abs", (of,)):
                return abs(self._shift(of))
            case Call("sqrt", (of,)) | Power(of, _):
                return mp.mpf(self._is_absolute_root(node, of))
        return mp.zero

    def _sum(self, terms: tuple[Node, ...]) -> Real:
        unsigned = {term: term.of if isinstance(term, Negative) else term for term in terms}
        open_terms = [term for term in terms if is_absolute(unsigned[term]) and unsigned[term] not in self._supposed]
        shift = mp.fsum(self._shift(term) for term in terms if term not in open_terms)
        for term in open_terms:
            as_point = shift + (-1 if isinstance(term, Negative) else 1)
            if _is_sound(as_point) and (self._shift(term) or not _is_sound(shift)):
                shift = as_point
        return mp.chop(shift, 1e-30)

    def _is_absolute_root(self, root: Node, of: Node) -> bool:
        """(T1⁴ + q/σ)^¼ and √(T1 T2) are points, but the root of a sum of squared differences is not."""
        if not self.is_temperature(root):
            return False
        if "sigma" in names_in(of) or (isinstance(root, Power) and self._samples.of(root.exponent) == 0.25):
            return True
        return bool(self._shift(of)) or any(self._shift(part.base) for part in walk(of) if isinstance(part, Power))


def _is_sound(shift: Real) -> bool:
    return bool(min(abs(shift), abs(shift - 1)) < 1e-25)

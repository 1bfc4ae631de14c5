"""The value of every name, worked out on demand from what the name means."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from derive.notation.calculus import differentiate
from derive.notation.evaluate import evaluate
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    INFINITY,
    ZERO,
    At,
    Call,
    Derivative,
    Integral,
    Name,
    Negative,
    Node,
    Product,
    Ratio,
    Series,
    Sum,
    children,
    names_in,
    walk,
)
from derive.numeric.breaks import Stretch
from derive.numeric.depth import Descent
from derive.numeric.quadrature import DivergenceError, integrate
from derive.numeric.roots import real_or_none
from derive.numeric.series import SLACK, Summed, summed

_FAR = mp.mpf(10) ** 24
"""It stands for infinity."""


class Computed(ABC):
    """The meaning of a name that has no formula, such as the root of an equation."""

    inputs: tuple[str, ...]
    """The names that its value depends on."""
    is_exact = False
    """It is part of an exact solution, as an eigenvalue is, and no sign that a problem was solved numerically."""

    @abstractmethod
    def value(self, values: Values) -> Any: ...

    def over(self, values: Values, arrays: Mapping[str, Any]) -> Any:
        """Its values where some names are numpy arrays. None if they have to be worked out one by one."""
        return None

    def slope(self, variable: str, values: Values) -> Node:
        """Its derivative, where `variable` is among what it depends on."""
        raise NotImplementedError


Meaning = Node | Computed | Real


class NoValueError(ArithmeticError):
    """A name was needed before anything gave it a meaning."""


class Values:
    """Names and their meanings. The table may gain names, but one whose value has been read must keep its meaning.

    Where "T()" means T(x, t), a tree may call the name T in that way.
    """

    def __init__(self, meanings: Mapping[str, Meaning], parent: Values | None = None) -> None:
        self._meanings = meanings
        self._parent = parent
        self._cache: dict[Hashable, Any] = {}
        # A child that only sets numbers adds no dependency, so it shares its parent's knowledge of them.
        plain = parent and not any(isinstance(meaning, Node | Computed) for meaning in meanings.values())
        self._structure: Values = parent._structure if parent and plain else self
        self._needs: dict[str, frozenset[str]] = {}
        self._slopes: dict[Derivative, Node] = {}
        self._descent = Descent()

    def where(self, changes: Mapping[str, Meaning]) -> Values:
        """The same values but for these, and for all that follows from them."""
        return Values(changes, self)

    def meaning(self, name: str) -> Meaning | None:
        if name in self._meanings:
            return self._meanings[name]
        return self._parent.meaning(name) if self._parent else None

    def forget_structure(self, gained: Collection[str]) -> None:
        """To be called when the table has gained names. It matters only if one of them has been looked for."""
        if not self._needs.keys().isdisjoint(gained):
            self._needs.clear()
            self._slopes.clear()
        if self._parent:
            self._parent.forget_structure(gained)

    def needs(self, node: Node) -> frozenset[str]:
        """Every name that the value of a tree depends on, at any depth."""
        match node:
            case Name(name):
                return self._structure._needs_of(name)
            case Series(of, index, lower, upper) if upper == INFINITY:
                return (self.needs(of) - {index}) | self.needs(lower) | {SLACK}
            case At(of, bound, _) | Integral(of, bound, _, _) | Series(of, bound, _, _):
                return (self.needs(of) - {bound}).union(*map(self.needs, children(node)[1:]))
        return frozenset().union(*map(self.needs, children(node)))

    def is_closed(self, node: Node) -> bool:
        """Whether a tree comes down to arithmetic on numbers and symbols, with no root or integral on the way."""
        meanings = [node, *map(self.meaning, self.needs(node))]
        parts = (part for meaning in meanings if isinstance(meaning, Node) for part in walk(meaning))
        return not any(isinstance(meaning, Computed) for meaning in meanings) and not any(
            isinstance(part, Integral | At | Derivative | Series) for part in parts
        )

    def is_exact(self, node: Node) -> bool:
        """Whether a tree is closed but for series and their eigenvalues."""
        meanings = [node, *map(self.meaning, self.needs(node))]
        if computed := [meaning for meaning in meanings if isinstance(meaning, Computed)]:
            return all(meaning.is_exact for meaning in computed)
        return self.has_series(node) or self.is_closed(node)

    def has_series(self, node: Node) -> bool:
        return SLACK in self.needs(node)

    def uncertainty(self, node: Node) -> Real:
        """How far a value may be off, through the infinite series in it."""
        return abs(self.where({SLACK: mp.one}).of(node) - self.of(node)) if self.has_series(node) else mp.zero

    def summed(self, series: Series) -> Summed:
        found: Summed = self._remembered(
            series, lambda: self.needs(series) - {SLACK}, lambda values: summed(series, values)
        )
        return found

    def term(self, node: Node, index: str, n: int) -> Real:
        """The value for one index. What depends on little else, such as an eigenvalue, is kept for the next sum."""
        number = {index: mp.mpf(n)}

        def kept(name: str) -> Real:
            return self._remembered(
                (name, index, n), lambda: self.needs(Name(name)), lambda values: values.where(number)[name]
            )

        indexed = (name for name in names_in(node) if name != index and index in self.needs(Name(name)))
        return self.where({name: kept(name) for name in indexed} | number).of(node)

    def __getitem__(self, name: str) -> Any:
        return self._remembered(name, lambda: self._structure._needs_of(name), lambda values: values._compute(name))

    def of(self, node: Node) -> Real:
        return evaluate(node, self.__getitem__, self._of_calculus)

    def real(self, node: Node) -> Real | None:
        """The value, or None where it is not a finite real number."""
        return real_or_none(lambda: self.of(node))

    def at(self, node: Node, variable: str, position: Real) -> Real:
        """The value at a position; the limit, where that is infinite or the formula is singular there."""
        if mp.isinf(position):
            return self.where({variable: mp.sign(position) * _FAR}).of(node)
        if (value := self.where({variable: position}).real(node)) is not None:
            return value
        # The step must clear the rounding of the position. It goes to the side on which no root turns complex.
        step = abs(position) * mp.eps * 10**4 or mp.eps**2
        with mp.workdps(9 * mp.dps):
            value = self.where({variable: position + step}).of(node)
            return self.where({variable: position - step}).of(node) if isinstance(value, mp.mpc) else value

    def magnitude(self, node: Node) -> Real:
        """The value that a tree would have if none of its terms cancelled."""
        match node:
            case Sum(terms):
                return mp.fsum(map(self.magnitude, terms))
            case Product(factors):
                return mp.fprod(map(self.magnitude, factors))
            case Negative(of):
                return self.magnitude(of)
            case Ratio(top, bottom):
                return self.magnitude(top) / abs(self.of(bottom))
            case Name(name) if isinstance(meaning := self.meaning(name), Sum | Product | Ratio | Negative):
                return self._remembered(
                    (name, "magnitude"), lambda: self.needs(node), lambda values: values.magnitude(meaning)
                )
            case Derivative():
                return self.magnitude(self._differentiated(node))
        return abs(self.of(node))

    def derivative(self, node: Node, variable: str) -> Node:
        return differentiate(node, variable, self._slope_of)

    def _remembered(self, key: Hashable, needs: Callable[[], frozenset[str]], compute: Callable[[Values], Any]) -> Any:
        if (entry := (key, mp.prec)) not in self._cache:
            if self._parent and needs().isdisjoint(self._meanings):
                self._cache[entry] = self._parent._remembered(key, needs, compute)
            else:
                self._descent.run(entry, lambda: self._cache.update({entry: compute(self)}))
        return self._cache[entry]

    def _compute(self, name: str) -> Any:
        meaning = self.meaning(name)
        if meaning is None:
            raise NoValueError(name)
        if isinstance(meaning, Computed):
            return meaning.value(self)
        return self.of(meaning) if isinstance(meaning, Node) else meaning

    def _needs_of(self, name: str) -> frozenset[str]:
        if name not in self._needs:
            self._descent.run(name, lambda: self._find_needs(name))
        return self._needs[name]

    def _find_needs(self, name: str) -> None:
        meaning = self.meaning(name)
        parts = map(Name, meaning.inputs) if isinstance(meaning, Computed) else [meaning]
        self._needs[name] = frozenset([name]).union(*(self.needs(p) for p in parts if isinstance(p, Node)))

    def _slope_of(self, name: str, variable: str) -> Node:
        if variable not in self.needs(Name(name)):
            return ZERO
        meaning = self.meaning(name)
        if isinstance(meaning, Computed):
            return meaning.slope(variable, self)
        return self.derivative(meaning, variable) if isinstance(meaning, Node) else ZERO

    def _differentiated(self, node: Derivative) -> Node:
        slopes = self._structure._slopes
        if node not in slopes:
            slopes[node] = node.of
            for _ in range(node.order):
                slopes[node] = self._structure.derivative(slopes[node], node.variable)
        return slopes[node]

    def _of_calculus(self, node: Node) -> Real:
        match node:
            case Derivative():
                return self.of(self._differentiated(node))
            case At(of, variable, position):
                return self.at(of, variable, self.of(position))
            case Integral():
                area = self._remembered(node, lambda: self.needs(node), lambda values: values._integral(node))
                if area is None:
                    raise DivergenceError
                return area
            case Call(function, arguments) if isinstance(form := self.meaning(f"{function}()"), Call):
                variables = names_in(*form.arguments)
                return self.where(dict(zip(variables, map(self.of, arguments), strict=True)))[function]
            case Series() if node.upper == INFINITY:
                found = self.summed(node)
                return found.value + found.error * (self.meaning(SLACK) or 0)
            case Series(of, index, lower, upper):
                indices = range(int(self.of(lower)), int(self.of(upper)) + 1)
                return mp.fsum(self.where({index: mp.mpf(n)}).of(of) for n in indices)
        raise TypeError(f"{node} has no value of its own")

    def _integral(self, node: Integral) -> Real | None:
        """None where it does not converge, which is slow to find out and so is remembered too."""
        limits = (self.of(node.lower), self.of(node.upper))
        lower, upper = (mp.sign(limit) * mp.inf if abs(limit) >= mp.sqrt(_FAR) / 100 else limit for limit in limits)
        edges = [lower, *Stretch(node.of, node.variable, self, lower, upper).breaks(), upper]

        def area(start: Real, end: Real) -> Real:
            """On one side of a step, the terms may cancel all the way along."""
            inside = self.where({node.variable: start + (end - start) / mp.e})
            terms = real_or_none(partial(inside.magnitude, node.of)) if mp.isfinite(end - start) else None
            return integrate(partial(self.at, node.of, node.variable), start, end, terms or 0)

        try:
            return mp.fsum(area(start, end) for start, end in pairwise(edges))
        except DivergenceError:
            return None

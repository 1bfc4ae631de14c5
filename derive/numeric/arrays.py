"""Formula trees over numpy arrays, in ordinary floating point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from derive.notation.functions import mp
from derive.notation.tree import INFINITY, Call, Name, Negative, Node, Power, Product, Ratio, Series, Sum
from derive.numeric.bessel import bessel_j
from derive.numeric.series import MOST_TERMS, SlowSeriesError, exponents_of
from derive.numeric.values import Computed, Values

Array = NDArray[np.float64]

_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "ln": np.log,
    "J0": partial(bessel_j, 0),
    "J1": partial(bessel_j, 1),
    **{
        name: getattr(np, name) for name in ("log10", "sqrt", "abs", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}
_DEAD = 39
"""exp(−39) is below the rounding of a float."""
_LONGEST_BLOCK = 1024


def over_arrays(node: Node, values: Values, arrays: Mapping[str, Array]) -> Array:
    """The value of a tree where some of its names are arrays. It is NaN wherever it is not real."""
    with np.errstate(all="ignore"):
        found = _evaluator(values, arrays)(node)
        return np.asarray(found + np.zeros(np.broadcast(*arrays.values()).shape), dtype=float)


def tail_of(series: Series, values: Values, start: int) -> tuple[tuple[float, ...], float, float]:
    """The terms of an infinite series from one index on, their sum, and a bound on its rounding."""
    blocks = []
    with np.errstate(all="ignore"):
        for terms, alive in _blocks(series, values, {}, start):
            blocks.append(terms)
            unfinished = alive
    terms = np.concatenate(blocks)
    if unfinished:
        raise SlowSeriesError(f"it needs more than {MOST_TERMS} terms")
    if not np.isfinite(terms).all():
        raise ArithmeticError("a term of a series has no value")
    # The phase of the nth term is about nπ, and is rounded; those errors add at random.
    rounding = 2e-15 * np.linalg.norm(terms * np.arange(start, start + terms.size))
    listed = tuple(terms.tolist())
    return listed, math.fsum(listed), float(rounding)


def _blocks(series: Series, values: Values, arrays: Mapping[str, Array], start: int) -> Iterator[tuple[Any, Any]]:
    """Runs of terms, along a last axis, until they have died. With each comes where they are still alive."""
    exponents, top = exponents_of(series, values), None
    widened = {name: np.asarray(array)[..., None] for name, array in arrays.items()}
    while start <= MOST_TERMS:
        stop = min(max(2 * start - 1, 33), start + _LONGEST_BLOCK)
        value = _evaluator(values, widened | {series.variable: np.arange(start, stop, dtype=float)})
        exponent = reduce(np.maximum, map(value, exponents))
        top = exponent[..., 0] if top is None else top
        alive = top - exponent[..., -1] < _DEAD
        yield value(series.of), alive
        if not alive.any():
            return
        start = stop


def _evaluator(values: Values, arrays: Mapping[str, Array]) -> Callable[[Node], Any]:
    known: dict[str, Any] = dict(arrays)

    def named(name: str) -> Any:
        meaning = values.meaning(name)
        if isinstance(meaning, Node):
            return value(meaning)
        found = meaning.over(values, arrays) if isinstance(meaning, Computed) else None
        return one_by_one(Name(name)) if found is None else found

    def whole(series: Series) -> Any:
        total = 0
        for terms, alive in _blocks(series, values, arrays, int(values.of(series.lower))):
            total, unfinished = total + terms.sum(axis=-1), alive
        return np.where(unfinished, np.nan, total)

    def one_by_one(node: Node) -> Any:
        def single(*point: float) -> float:
            found = values.where(dict(zip(arrays, map(mp.mpf, point), strict=True))).real(node)
            return np.nan if found is None else float(found)

        return np.vectorize(single, otypes=[float])(*arrays.values())

    def value(node: Node) -> Any:
        if isinstance(node, Name) and node.name in known:
            return known[node.name]
        if values.needs(node).isdisjoint(arrays):
            constant = values.real(node)
            return np.float64(np.nan if constant is None else float(constant))
        match node:
            case Name(name):
                known[name] = named(name)
                return known[name]
            case Series() if node.upper == INFINITY:
                return whole(node)
            case Sum(terms):
                return sum(map(value, terms))
            case Negative(of):
                return -value(of)
            case Product(factors):
                return reduce(np.multiply, map(value, factors))
            case Ratio(top, bottom):
                return value(top) / value(bottom)
            case Power(base, exponent):
                return value(base) ** value(exponent)
            case Call(function, (argument,)) if function in _FUNCTIONS:
                return _FUNCTIONS[function](value(argument))
        return one_by_one(node)

    return value

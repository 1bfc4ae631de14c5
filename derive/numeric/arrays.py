"""Formula trees over numpy arrays, in ordinary floating point."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from derive.notation.functions import mp
from derive.notation.tree import Call, Name, Negative, Node, Power, Product, Ratio, Sum
from derive.numeric.values import Values

Array = NDArray[np.float64]

_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "ln": np.log,
    **{
        name: getattr(np, name) for name in ("log10", "sqrt", "abs", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}


def over_arrays(node: Node, values: Values, arrays: Mapping[str, Array]) -> Array:
    """The value of a tree where some of its names are arrays. It is NaN wherever it is not real."""

    def one_by_one(node: Node) -> Any:
        def single(*point: float) -> float:
            found = values.where(dict(zip(arrays, map(mp.mpf, point), strict=True))).real(node)
            return np.nan if found is None else float(found)

        return np.vectorize(single, otypes=[float])(*arrays.values())

    def value(node: Node) -> Any:
        if isinstance(node, Name) and node.name in arrays:
            return arrays[node.name]
        if values.needs(node).isdisjoint(arrays):
            constant = values.real(node)
            return np.float64(np.nan if constant is None else float(constant))
        match node:
            case Name(name) if isinstance(meaning := values.meaning(name), Node):
                return value(meaning)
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

    with np.errstate(all="ignore"):
        return np.asarray(value(node) + np.zeros(np.broadcast(*arrays.values()).shape), dtype=float)

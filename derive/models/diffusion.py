"""The heat diffusion equation in three dimensions, from which steady and transient sheets both start."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from derive.models.steady.shape import Shape
from derive.notation.tree import (
    ONE,
    Call,
    Derivative,
    Equation,
    Name,
    Negative,
    Node,
    Power,
    Product,
    Ratio,
    Sum,
    equation,
    product,
    rewrite,
    substitute,
)
from derive.steps.step import Prose, say

K, SOURCE = Name("k"), Name("q_dot")


def general_form(shape: Shape, temperature: Name) -> tuple[Prose, Equation]:
    """In the generic k, q̇, ρ and c, with the words that introduce it."""
    conduction = shape.conduction(K, temperature)
    assert conduction is not None, "a body that tapers starts from a balance on a slice"
    stored = Name("rho") * Name("c") * Derivative(temperature, "t", partial=True)
    prose = say("In {} coordinates, with {} the heat generated in unit volume:", shape.system, SOURCE)
    return prose, equation(conduction + SOURCE, stored)


def for_proof(general: Equation, variables: Collection[str], own: Mapping[str, Node]) -> Equation:
    """With a layer's `own` properties. Other variables are renamed, since a problem may use t or z for a size."""

    def apart(part: Node) -> Node | None:
        if isinstance(part, Derivative) and part.variable not in variables:
            return Derivative(rewrite(part.of, apart), f"other {part.variable}")
        return None

    generic = dict.fromkeys(("rho", "c", "theta"), ONE)
    return Equation(tuple(substitute(rewrite(side, apart), {**generic, **own}) for side in general.sides))


def over(node: Node, divisor: Node) -> Node:
    """A quotient with the divisor under the leading factors, as in (g/k)(1 − r²/r₁²)."""
    match node:
        case _ if divisor == ONE:
            return node
        case Negative(of):
            return -over(of, divisor)
        case Ratio(top, bottom):
            return top / (bottom * divisor)
        case Product(factors):
            bulky = [isinstance(f.base if isinstance(f, Power) else f, Sum | Call | Ratio) for f in factors]
            split = bulky.index(True, 1) if True in bulky[1:] else len(factors)
            leading = product(factors[:split])
            return product([over(leading, divisor) if split == 1 else leading / divisor, *factors[split:]])
    return node / divisor

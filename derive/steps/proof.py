"""Checking each printed equation, from the tree that is printed.

A line is tested by evaluating it in 40 digits or more, with every given moved by a small random amount. An identity
survives that; a line that is only true by a coincidence of this problem's numbers does not.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from random import Random

from derive.errors import DeriveError
from derive.notation.functions import Real, mp
from derive.notation.printing import to_text
from derive.notation.tree import INFINITY, At, Comparison, Equation, Finite, Name, Node, Place, Statement, names_in
from derive.numeric.precision import agree
from derive.numeric.values import Computed, Meaning, Values

World = Mapping[str, Meaning]
"""What some names mean while a line is tested: a point inside a layer, say, or constants that are still free."""

EXACT = 1e-15
_VANISHING = 1e-40
_FAR_SCALE = 1e-3
"""Infinity is tested at a finite distance, where what tends to 0 is not yet 0."""
ON_A_GRID = 1e-7
"""The tolerance of a numerical solution, as a fraction of the terms of an equation."""


@dataclass(frozen=True)
class Claim:
    statement: Statement
    worlds: tuple[World, ...] = ({},)
    pinned: bool = False
    """It holds only for this problem's own numbers."""
    tolerance: float = EXACT
    scale: Node | None = None
    """A size that the tolerance is relative to, besides the sides themselves."""


def prove(claims: Iterable[Claim], values: Values) -> None:
    """Raises `DeriveError` at the first claim that does not hold, so that no number is printed."""
    claims = list(claims)
    moved = values.where(_nudged(claims, values))
    entered: dict[tuple[int, bool], Values] = {}
    for claim in claims:
        for world in claim.worlds:
            key = (id(world), claim.pinned)
            if key not in entered:
                entered[key] = (values if claim.pinned else moved).where(world)
            if not holds(claim, entered[key]):
                raise DeriveError(
                    f"the solution could not be verified, so it is withheld: {to_text(claim.statement)[:200]} fails",
                    "Look for a source or a property that is infinite or not real somewhere in the body.",
                )


def holds(claim: Claim, values: Values) -> bool:
    try:
        match claim.statement:
            case Equation(sides, places):
                first, *others = (partial(values.of, _placed(side, places)) for side in sides)
                scale = abs(values.of(claim.scale)) if claim.scale else 0
                if not scale and any(place.position in (INFINITY, -INFINITY) for place in places):
                    scale = _FAR_SCALE
                if all(agree(first, other, claim.tolerance, scale) for other in others):
                    return True
                # Sides that are all but zero, like T − T∞ far along a fin, are judged against the size of their terms.
                there = values.where({place.variable: values.of(place.position) for place in places})
                scale = max(map(there.magnitude, sides)) * (1 if claim.tolerance == ON_A_GRID else _VANISHING)
                return all(agree(first, other, claim.tolerance, scale) for other in others)
            case Finite(of, (place,)):
                return _stays_finite(of, place, values)
            case Comparison():
                return satisfied(claim.statement, values)
    except ArithmeticError:
        pass
    return False


def satisfied(comparison: Comparison, values: Values) -> bool:
    left, right = values.of(comparison.left), values.of(comparison.right)
    if mp.im(left) or mp.im(right):
        return False
    excess = mp.re(left - right if comparison.operator.startswith(">") else right - left)
    # Two spellings of one number, such as 0.1 + 0.2 and 0.3, differ in the last digit.
    noise = 1e-25 * abs(left) if mp.isfinite(left) else 0
    return bool(excess >= -noise if comparison.operator.endswith("=") else excess > noise)


def _placed(node: Node, places: tuple[Place, ...]) -> Node:
    for place in places:
        node = At(node, place.variable, place.position)
    return node


def _stays_finite(node: Node, place: Place, values: Values) -> bool:
    """It has stopped changing, however close the place is approached."""
    with mp.workdps(200):
        position = values.of(place.position)
        if mp.isinf(position):
            points = [mp.sign(position) * mp.mpf(10) ** power for power in (10, 13)]
        else:
            points = [position + mp.mpf(10) ** -power for power in (25, 50)]
        near, nearer = (values.where({place.variable: point}).of(node) for point in points)
        return bool(abs(near - nearer) <= 1e-6 * abs(near))


def _nudged(claims: list[Claim], values: Values) -> dict[str, Real]:
    random = Random(0)
    trees = [name for claim in claims if not claim.pinned for name in names_in(claim.statement)]
    needed = frozenset().union(*(values.needs(Name(name)) for name in set(trees)))
    # A name that a line defines outright, as in C₁ = 0 or ω = 2π/(60 s), is no given.
    lines = (claim.statement.sides for claim in claims if isinstance(claim.statement, Equation))
    needed -= {
        first.name for first, *rest in lines if isinstance(first, Name) and values.meaning(first.name) == rest[-1]
    }
    nudged = {}
    for name in sorted(needed):
        meaning = values.meaning(name)
        derived = isinstance(meaning, Computed) or (isinstance(meaning, Node) and names_in(meaning))
        if meaning is not None and not derived:
            nudged[name] = values[name] * (1 + mp.mpf(random.uniform(0.2, 1)) / 10**5)
    return nudged

"""Edits that make a line true only by making it say nothing. They are never offered as its mending."""

from __future__ import annotations

from derive.checking.judging.closing import names_needed
from derive.checking.judging.edits import Edit
from derive.checking.judging.ledger import Ledger, Pair
from derive.notation.tree import ZERO, Derivative, Name, Negative, Product, Sum, terms_of, walk


def is_idle(edit: Edit, written: Pair, mended: Pair, ledger: Ledger) -> bool:
    if mended.left == mended.right or _vanishing_parts(mended, ledger) > _vanishing_parts(written, ledger):
        return True
    if written.right != ZERO or mended.right != ZERO or len(terms_of(mended.left)) > 1:
        return False
    # One term that is set to 0 is not mended by a factor, nor by taking away the place where it is said to vanish.
    has_lost_place = not ledger.setting.variables.isdisjoint(
        set(names_needed(mended.left)) - set(names_needed(written.left))
    )
    return edit.mistake == "factor" or has_lost_place


def _vanishing_parts(pair: Pair, ledger: Ledger) -> int:
    """The derivatives of constants, the terms that are subtracted from themselves, and x as a factor at x = 0."""
    parts = [*walk(pair.left), *walk(pair.right)]
    inside = (names_needed(part.of) for part in parts if isinstance(part, Derivative))
    slopes = sum(all(ledger.knows(name) and not ledger.varies(name) for name in names) for names in inside)
    zeros = [Name(place.variable) for place in pair.places if place.position == ZERO]
    factors = sum(each in zeros for part in parts if isinstance(part, Product) for each in part.factors)
    return (
        slopes
        + factors
        + sum(Negative(term) in part.terms for part in parts if isinstance(part, Sum) for term in part.terms)
    )

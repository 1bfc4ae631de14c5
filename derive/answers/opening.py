"""Writing abbreviations out in a tree, as far as that stays readable."""

from __future__ import annotations

from collections.abc import Callable, Collection

from derive.notation.tree import Name, Node, rewrite
from derive.numeric.values import Values

_MOST_OPENED = 200


class _TooLongError(Exception):
    pass


def written_out(
    node: Node, values: Values, names: Collection[str], leaf: Callable[[Name], Node | None] = lambda _: None
) -> Node | None:
    """With each abbreviation that hides one of `names` replaced by its formula, and each of those by its `leaf`.

    None where that would be too long: nested names can double in size at each level.
    """
    left = _MOST_OPENED

    def change(part: Node) -> Node | None:
        nonlocal left
        if not isinstance(part, Name) or values.needs(part).isdisjoint(names):
            return None
        if (left := left - 1) < 0:
            raise _TooLongError
        meaning = leaf(part) if part.name in names else values.meaning(part.name)
        return rewrite(meaning, change) if isinstance(meaning, Node) else None

    try:
        return rewrite(node, change)
    except _TooLongError:
        return None

"""The equations behind a table of one-term coefficients, so that a row read at a false Bi is seen to follow."""

from __future__ import annotations

import re
from collections.abc import Collection

from derive.checking.judging.ledger import Pair
from derive.notation.tree import ONE, Name, Node, call

FIRST_ROOT = re.compile(r"(?:zeta|lambda|mu|beta|z)1")
FIRST_COEFFICIENT = re.compile(r"[AC]1")


def table_formulas(geometry: str, names: Collection[str]) -> list[Pair]:
    """In the writer's letters, for a body that is cooled or heated by convection."""
    root = next((Name(name) for name in names if FIRST_ROOT.fullmatch(name)), None)
    if root is None or geometry not in ("wall", "cylinder", "sphere"):
        return []
    biot, coefficient = _formulas(geometry, root)
    found = [Pair(Name(name), coefficient) for name in names if FIRST_COEFFICIENT.fullmatch(name)]
    return [Pair(Name("Bi"), biot), *found]


def _formulas(geometry: str, root: Node) -> tuple[Node, Node]:
    sin, cos, twice = call("sin", root), call("cos", root), root + root
    if geometry == "wall":
        return root * sin / cos, sin * 4 / (twice + call("sin", twice))
    if geometry == "sphere":
        return ONE - root * cos / sin, (sin - root * cos) * 4 / (twice - call("sin", twice))
    j0, j1 = call("J0", root), call("J1", root)
    return root * j1 / j0, j1 * 2 / (root * (j0**2 + j1**2))

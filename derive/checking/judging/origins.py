"""What x may be, in the problem's coordinate, for a writer who has said where it is measured from."""

from __future__ import annotations

import re

from derive.notation.tree import INFINITY, Name, Node, graft, walk
from derive.problem.model import Body

_NO_FLOW = "insulated|adiabatic"
_CONDITIONS = {
    _NO_FLOW: {"insulated", "symmetry"},
    "cooled|convect|fluid": {"convection"},
    "heater|flux": {"flux", "heat_rate"},
}


def measures_from(words: str, body: Body) -> list[Node]:
    """Where the words name no place that is known here, it may be any face or interface, or the midplane."""
    if body.coordinate != "x":
        return []
    x, (start, *interfaces, end) = Name("x"), body.positions
    middle = (start + end) / 2
    places = _named(words.lower(), body, middle) or [end, start, middle, *interfaces]
    measures = [x - place for place in places if place != end] + [place - x for place in places if place != start]
    finite = (graft(each, {}) for each in measures if INFINITY not in walk(each))
    return [each for each in finite if each != x]


def _named(words: str, body: Body, middle: Node) -> list[Node]:
    start, *interfaces, end = body.positions
    types = [{each.type for each in surface} for surface in body.surfaces]
    base, tip = (end, start) if "temperature" in types[-1] - types[0] else (start, end)
    by_condition = {
        pattern: [place for place, own in zip(body.positions, types, strict=True) if own & wanted]
        for pattern, wanted in _CONDITIONS.items()
    }
    places = {
        "base|root": [base],
        "tip|free end|apex": [tip],
        "left": [start],
        "right": [end],
        "interface": interfaces,
        # A body that is symmetric about one of its ends is the half of one, and has its middle there.
        "mid|cent(?:er|re)|symmetry": [*by_condition[_NO_FLOW], middle],
        **by_condition,
    }
    return list(
        dict.fromkeys(p for pattern, each in places.items() if re.search(rf"\b(?:{pattern})", words) for p in each)
    )

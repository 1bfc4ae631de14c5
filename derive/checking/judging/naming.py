"""The ways in which the names that a line brings in might be meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from derive.checking.judging.ledger import Ledger, Pair
from derive.checking.judging.setting import Setting
from derive.notation.tree import ONE, Name, Node, Number, Power, Ratio, call

Pins = Mapping[str, Node | int | None]
"""Decisions made with hindsight: a name's meaning; None for a name that is the writer's own; a constant's region."""

MOST_TRIALS = 60
CHANGEABLE = re.compile(
    r"[kAhLR]|q_dot|q'''|rho|c|c_p|alpha|DeltaT|Deltax|A_s|q|q''|Fo|Bi|theta|eta|theta0|V|T_s|T_inf"
)
"""Names that a writer may use for one layer, surface or moment after another."""


def subject_of(side: Node) -> str | None:
    """The name that a side defines, if it is new: m in `m`, `m²` or `1/m`."""
    match side:
        case Name(name) | Power(Name(name), Number()) if name not in ("pi", "inf"):
            return name
        case Ratio(top, Name(name)) if top == ONE:
            return name
    return None


def solved_for_subject(side: Node, value: Node) -> Node:
    if isinstance(side, Power):
        return call("sqrt", value) if side.exponent == Number(2 * ONE.value) else value ** (ONE / side.exponent)
    return ONE / value if isinstance(side, Ratio) else value


def meanings_of(name: str, setting: Setting, pins: Pins) -> list[Node]:
    """Its usual meanings, and then every quantity of its kind."""
    if name in pins and pins[name] is None:
        return []
    if setting.is_labelled(name):
        return setting.candidates(name)
    shortened = [Name(given) for given in sorted(setting.givens) if given.startswith(f"{name}_") and name != "T"]
    return list(dict.fromkeys([*setting.candidates(name), *shortened, *setting.conventions.of_its_kind(name)]))


def trials(options: Mapping[str, Sequence[Node]]) -> Iterator[dict[str, Node]]:
    """One meaning for each name: the likeliest together first."""
    depth = {0: 1, 1: MOST_TRIALS, 2: 24, 3: 8, 4: 5}.get(len(options), 2 if len(options) < 11 else 1)
    ranks = sorted(product(*(range(min(len(each), depth)) for each in options.values())), key=sum)
    for rank in islice(ranks, MOST_TRIALS):
        yield {name: each[index] for (name, each), index in zip(options.items(), rank, strict=True)}
    if len(options) > 1 and all(options.values()):  # the worked solution's own meanings stand last among the usual ones
        for name, each in options.items():
            yield from ({other: rest[0] for other, rest in options.items()} | {name: later} for later in each[depth:12])


def defined_by(pair: Pair, ledger: Ledger) -> tuple[str, Node, Node] | None:
    """The new name that a pair defines, its side, and the other side."""
    left, right = ledger.tidy(pair.left), ledger.tidy(pair.right)
    for own, other in ((left, right), (right, left)):
        name = subject_of(own)
        if name and not ledger.knows(name) and name not in ledger.names(Pair(other, other)):
            return name, own, other
    return None

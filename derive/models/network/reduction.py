"""Reducing a network as a person would: parallel paths, paths in series, and branches that lead nowhere else."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from derive.models.network.elements import Component
from derive.notation.tree import Node

_DEEPEST = 12


@dataclass(eq=False)
class Path:
    """An element, or several that act as one. Its heat rate is from its first end to its second."""

    stops: tuple[str, ...]
    """Its two ends, and between them the nodes that a series passes through."""
    members: tuple[Path, ...] = ()
    component: Component | None = None
    resistance: Node | None = None
    """None for radiation between temperatures that are not known, and for a group until it has been named."""
    subscript: str = ""

    @property
    def ends(self) -> tuple[str, str]:
        return self.stops[0], self.stops[-1]

    @property
    def is_series(self) -> bool:
        return len(self.stops) > 2

    @property
    def is_linear(self) -> bool:
        return bool(self.members) or self.resistance is not None

    @property
    def components(self) -> list[Component]:
        return [self.component] if self.component else [each for path in self.members for each in path.components]

    @property
    def depth(self) -> int:
        return max((member.depth + 1 for member in self.members), default=0)

    def beyond(self, node: str) -> str:
        return self.stops[-1] if node == self.stops[0] else self.stops[0]

    def heat_rate(self, first: Node, second: Node) -> Node:
        if self.resistance is not None:
            return (first - second) / self.resistance
        assert self.component
        return self.component.heat_rate(first, second)


@dataclass
class Reduction:
    core: list[Path]
    """What is left."""
    groups: list[Path] = field(default_factory=list)
    """In the order in which they were made."""
    spurs: list[tuple[str, Path]] = field(default_factory=list)
    """Each node that was left with one path, which therefore carries all of its heat."""
    heated: set[str] = field(default_factory=set)
    """The nodes where heat is put in, or is brought by a spur."""

    @property
    def whole(self) -> Path | None:
        """The one path that carries all of the heat, if the network comes down to that."""
        carrying = self.core + [path for leaf, path in self.spurs if leaf in self.heated]
        return carrying[0] if len(carrying) == 1 else None


def reduced(paths: Sequence[Path], held: Collection[str], heated: Collection[str], numeric: bool) -> Reduction:
    """`held` are the nodes with a set temperature, and `heated` those where heat is put in.

    A `numeric` network whose groups would nest very deeply, such as a long ladder, is left to the node balances.
    """
    reduction = _in_full(paths, held, heated)
    if numeric and any(group.depth > _DEEPEST for group in reduction.groups):
        return Reduction(list(paths), heated=set(heated))
    return reduction


def _in_full(paths: Iterable[Path], held: Collection[str], heated: Collection[str]) -> Reduction:
    heated = set(heated)
    reduction = Reduction(list(paths), heated=heated)
    while True:
        meeting = paths_at(reduction.core)
        free = {node: met for node, met in meeting.items() if node not in held and all(p.is_linear for p in met)}
        passing = {node: met for node, met in free.items() if len(met) == 2 and node not in heated}
        if group := _parallel(reduction.core) or _series(passing, reduction.core):
            place = min(map(reduction.core.index, group.members))
            reduction.core = [path for path in reduction.core if path not in group.members]
            reduction.core.insert(place, group)
            reduction.groups.append(group)
        elif leaves := [node for node, met in free.items() if len(met) == 1]:
            leaf = min(leaves, key=lambda node: node in heated)  # one that is not heated may leave a series behind
            (path,) = free[leaf]
            if path.members and path.ends[0] != leaf:  # a group has no direction of its own, so it follows the heat
                path.stops, path.members = path.stops[::-1], path.members[::-1]
            reduction.core.remove(path)
            reduction.spurs.append((leaf, path))
            if leaf in heated:
                heated.add(path.beyond(leaf))
        else:
            return reduction


def paths_at(paths: Iterable[Path]) -> dict[str, list[Path]]:
    meeting = defaultdict(list)
    for path in paths:
        for end in path.ends:
            meeting[end].append(path)
    return meeting


def _parallel(paths: Iterable[Path]) -> Path | None:
    spanning = defaultdict(list)
    for path in paths:
        if path.is_linear:
            spanning[frozenset(path.ends)].append(path)
    return next((Path(each[0].ends, tuple(each)) for each in spanning.values() if len(each) > 1), None)


def _series(passing: dict[str, list[Path]], paths: Iterable[Path]) -> Path | None:
    """The longest run through the first path that has one, in that path's direction."""
    for path in paths:
        stops, members = list(path.ends), [path]
        for _ in path.ends:
            while stops[-1] in passing:
                following = next(each for each in passing[stops[-1]] if each is not members[-1])
                if following.beyond(stops[-1]) == stops[0]:
                    break
                stops.append(following.beyond(stops[-1]))
                members.append(following)
            stops.reverse()
            members.reverse()
        if len(members) > 1:
            return Path(tuple(stops), tuple(members))
    return None

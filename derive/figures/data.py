"""Plots and circuits, ready to draw. Numbers are in the units that their labels name."""

from __future__ import annotations

from dataclasses import dataclass

from derive.steps.step import Prose

Label = tuple[Prose, ...]
"""Lines, from the top down."""
Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Curve:
    points: tuple[Point, ...]
    label: Prose = ()


@dataclass(frozen=True, slots=True)
class Mark:
    point: Point
    label: Prose = ()


@dataclass(frozen=True, slots=True)
class Band:
    """The stretch of an axis that one layer takes."""

    start: float
    end: float
    name: str
    generates: bool


@dataclass(frozen=True, slots=True)
class Panel:
    across: Prose
    up: Prose
    curves: tuple[Curve, ...]
    marks: tuple[Mark, ...] = ()
    bands: tuple[Band, ...] = ()


@dataclass(frozen=True, slots=True)
class Plot:
    name: str
    caption: Prose
    panels: tuple[Panel, ...]
    """Side by side. The first shows a temperature."""


@dataclass(frozen=True, slots=True)
class Joint:
    """A node of a circuit."""

    label: Label
    heat: Label = ()
    """What is put in there."""


@dataclass(frozen=True, slots=True)
class Link:
    """A resistance. It lies along a row, from one joint to another further right."""

    left: int
    right: int
    row: int
    label: Label
    flow: Prose = ()
    leftward: bool = False
    is_box: bool = False
    """It is a layer that is no resistance, such as one that generates heat."""


@dataclass(frozen=True, slots=True)
class Diagram:
    name: str
    caption: Prose
    joints: tuple[Joint, ...]
    """From left to right. Each is an upright wire that joins the rows of its links, and that no other link crosses."""
    links: tuple[Link, ...]
    in_series: bool
    """One heat rate crosses every link."""

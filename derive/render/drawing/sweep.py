"""Drawing a sweep: a panel for each answer that changes."""

from __future__ import annotations

import math

from matplotlib.axes import Axes

from derive.errors import DeriveError
from derive.notation.names import standard_name
from derive.notation.tree import Name
from derive.render.document import ImageKind
from derive.render.drawing.style import FAINT, FILLS, HOT, INK, LINE, image, lettering, new_figure, styled
from derive.render.sweep import Column, Table, rounded
from derive.steps.step import Prose

_MOST_PANELS = 24


def draw_sweep(table: Table, kind: ImageKind) -> bytes:
    shown = [column for column in table.answers if column.varies]
    shown = (shown or [each for each in table.answers if any(isinstance(c, float) for c in each.cells)])[:_MOST_PANELS]
    if not shown:
        raise DeriveError("no answer is a number, so there is nothing to plot", "Give every symbol a value.")
    across = min(len(shown), 2)
    down = math.ceil(len(shown) / across)
    with styled():
        figure = new_figure(LINE if across > 1 else 0.68 * LINE, 190 * down)
        figure.set_layout_engine("constrained", wspace=0.06)
        for number, column in enumerate(shown, 1):
            _panel(figure.add_subplot(down, across, number), table, column)
    return image(figure, kind)


def _panel(axes: Axes, table: Table, column: Column) -> None:
    places = table.places
    points = [(x, cell if isinstance(cell, float) else math.nan) for x, cell in zip(places, column.cells, strict=True)]
    turns = [turn for turn in table.turns if turn.answer == column.name]
    curve = sorted([*points, *((turn.at, turn.value) for turn in turns)], key=lambda point: point[0])
    axes.set_xscale("log" if table.log else "linear")
    axes.plot(*zip(*curve, strict=True), color=HOT, linewidth=1.4)
    if len(points) <= 50:
        axes.plot(*zip(*points, strict=True), ".", color=HOT, markersize=3.5)
    gap: list[float] = []
    for index, refusal in enumerate((*table.refusals, None)):
        if refusal:
            gap += places[max(index - 1, 0) : index + 2]
        elif gap:
            axes.axvspan(min(gap), max(gap), color=FILLS[0], linewidth=0)
            gap = []
    axes.margins(y=0.18 if turns else 0.07)
    axes.set_xlim(min(places), max(places))
    for turn in turns:
        axes.plot(turn.at, turn.value, "o", color=INK, markersize=3.5)
        share = (axes.transScale + axes.transLimits).transform((turn.at, turn.value))[0]
        place = f"{rounded(turn.at, 4)} {table.given.unit_text}"
        axes.annotate(
            xy=(turn.at, turn.value),
            xytext=(0, 5 if turn.is_maximum else -5),
            textcoords="offset points",
            ha="left" if share < 0.3 else "right" if share > 0.7 else "center",
            va="bottom" if turn.is_maximum else "top",
            fontsize=9,
            **lettering((f"{turn.kind} at ", _symbol(table.given), f" = {place}")),
        )
    axes.xaxis.label.update(lettering(_label(table.given)))
    axes.yaxis.label.update(lettering(_label(column)))
    axes.tick_params(width=0.6, length=3)
    axes.grid(color=FAINT, alpha=0.2, linewidth=0.4)


def _symbol(column: Column) -> Name:
    return Name(standard_name(column.name))


def _label(column: Column) -> Prose:
    return (_symbol(column), f" ({column.unit_text})" if column.unit_text else "")

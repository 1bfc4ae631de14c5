"""Drawing a plot. Labels go where no curve does."""

from __future__ import annotations

from itertools import cycle, product
from typing import Final

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, offset_copy

from derive.figures.data import Band, Mark, Panel, Plot
from derive.render.drawing.style import COOL, FAINT, FILLS, HOT, INK, LINE, WARM, lettering, new_figure

_COLOURS = (HOT, COOL, "#2f7d4f", "#7b4ea3", "#9a7b00", INK)
_DASHES = ("-", "--", "-.", ":")
"""So that a photocopy tells the curves apart too."""
_CORNERS: Final = (
    "upper right",
    "lower left",
    "upper left",
    "lower right",
    "center right",
    "center left",
    "lower center",
    "upper center",
)


def draw_plot(plot: Plot) -> Figure:
    figure = new_figure(*((LINE, 190) if len(plot.panels) > 1 else (0.68 * LINE, 200)))
    figure.set_layout_engine("constrained", wspace=0.06)
    panels = [(figure.add_subplot(1, len(plot.panels), n), panel) for n, panel in enumerate(plot.panels, 1)]
    for axes, panel in panels:
        _draw_panel(axes, panel)
    shares = [
        (band.end - band.start) / (panel.bands[-1].end - panel.bands[0].start)
        for panel in plot.panels
        for band in panel.bands
    ]
    tiers = 0 if not shares else 1 if min(shares) > 0.25 else 2
    engine = figure.get_layout_engine()
    assert engine
    engine.set(rect=(0, 0, 1, 1 - 0.055 * tiers))  # type: ignore[call-arg]
    engine.execute(figure)
    figure.set_layout_engine("none")
    for axes, panel in panels:
        taken = _legend(axes, panel)
        taken += [Bbox([place, place]).padded(5) for place in (axes.transData.transform(m.point) for m in panel.marks)]
        for mark in panel.marks:
            _label_mark(axes, mark, taken)
        for band in panel.bands:
            _label_band(axes, band, taken, tiers)
    return figure


def _draw_panel(axes: Axes, panel: Panel) -> None:
    for band, fill in zip(panel.bands, cycle(FILLS)):
        axes.axvspan(band.start, band.end, color=WARM if band.generates else fill, alpha=0.6, linewidth=0)
    for band in panel.bands[1:]:
        axes.axvline(band.start, color=FAINT, linewidth=0.6)
    for curve, colour, dashes in zip(panel.curves, cycle(_COLOURS), cycle(_DASHES)):
        axes.plot(*zip(*curve.points, strict=True), color=colour, linestyle=dashes, linewidth=1.4, label="curve")
    for mark in panel.marks:
        axes.plot(*mark.point, "o", color=INK, markersize=3.5, clip_on=False, zorder=4)
    heights = [height for curve in panel.curves for _, height in curve.points]
    low, high = min(heights), max(heights)
    if high - low <= 1e-7 * max(abs(low), abs(high), 1e-6):  # a level line is seen against zero
        low, high = (min(1.3 * low, 0), max(1.3 * high, 0)) if abs(high) > 1e-9 else (-1, 1)
    spread = high - low
    axes.margins(x=0)
    axes.set_ylim(low - 0.07 * spread, high + (0.16 if any(mark.label for mark in panel.marks) else 0.07) * spread)
    axes.xaxis.label.update(lettering(panel.across))
    axes.yaxis.label.update(lettering(panel.up))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.tick_params(width=0.6, length=3)
    axes.grid(color=FAINT, alpha=0.2, linewidth=0.4)


def _crosses_a_curve(axes: Axes, box: Bbox) -> bool:
    curves = (line for line in axes.lines if line.get_label() == "curve")
    return any(Path(axes.transData.transform(line.get_xydata())).intersects_bbox(box, filled=False) for line in curves)


def _legend(axes: Axes, panel: Panel) -> list[Bbox]:
    """Where it is clear of the curves; if that is nowhere, the axis grows to make room above them."""
    if not any(curve.label for curve in panel.curves):
        return []
    lines = [line for line in axes.lines if line.get_label() == "curve"]
    legend = axes.legend(
        lines, ["-"] * len(lines), frameon=False, labelspacing=0.25, handlelength=1.8, borderaxespad=0.3
    )
    for text, curve in zip(legend.get_texts(), panel.curves, strict=True):
        text.update(lettering(curve.label))
    for _ in range(10):
        for corner in _CORNERS:
            legend.set_loc(corner)
            if not _crosses_a_curve(axes, box := legend.get_window_extent()):
                return [box]
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.15 * (high - low))
    return [box]


def _label_mark(axes: Axes, mark: Mark, taken: list[Bbox]) -> None:
    """A mark with no clear place beside it stays bare."""
    if not mark.label:
        return
    backing = {"facecolor": "white", "linewidth": 0, "alpha": 0.85, "pad": 0.5}  # an interface may run behind it
    text = Text(*mark.point, fontsize=9, bbox=backing, **lettering(mark.label))
    axes.add_artist(text)
    for gap, up, across in product((3, 7), (1, -1), (1, -1, 0)):
        shifted = offset_copy(axes.transData, axes.get_figure(), (gap + 1) * across, gap * up, "points")  # type: ignore[arg-type]
        text.set(transform=shifted, ha=("center", "left", "right")[across], va="bottom" if up > 0 else "top")
        box = text.get_window_extent()
        is_inside = axes.bbox.contains(*box.p0) and axes.bbox.contains(*box.p1)
        if is_inside and not box.count_overlaps(taken) and not _crosses_a_curve(axes, box.padded(2)):
            taken.append(box)
            return
    text.remove()


def _label_band(axes: Axes, band: Band, taken: list[Bbox], tiers: int) -> None:
    """Above the frame. A name with no room goes one tier higher, or else is left out."""
    text = Text(
        (band.start + band.end) / 2,
        1.015,
        fontsize=9,
        ha="center",
        va="bottom",
        clip_on=False,
        **lettering((f"layer {band.name}" if band.name.isdigit() and tiers == 1 else band.name,)),
    )
    text.set_transform(axes.get_xaxis_transform())
    axes.add_artist(text)
    if text.get_window_extent().x1 > axes.bbox.x1:
        text.set(x=band.end, ha="right")
    elif text.get_window_extent().x0 < axes.bbox.x0:
        text.set(x=band.start, ha="left")
    scale = axes.yaxis.get_offset_text()
    others = [*taken, *([scale.get_window_extent()] if scale.get_text() else [])]
    for tier in range(tiers):
        text.set_y(1.015 + 0.075 * tier)
        if not (box := text.get_window_extent()).padded(6, 0).count_overlaps(others):
            taken.append(box)
            return
    text.remove()

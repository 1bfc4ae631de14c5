"""The figures of a problem, as blocks of a document. One whose labels clash, or would be too small, is left out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import TYPE_CHECKING

from matplotlib import figure as mpl

from derive.figures.sketch import sketch_of
from derive.problem.model import Problem
from derive.render.document import Figure
from derive.render.drawing.round import draw_lump, draw_round
from derive.render.drawing.straight import draw_straight
from derive.render.drawing.style import LINE, clashes, image, styled
from derive.render.wrapping import prose_text
from derive.steps.step import Prose

if TYPE_CHECKING:
    from derive.answers.solution import Worked

_SMALLEST = 0.62
"""How far a figure may shrink to fit the line: its lettering is then 6 points."""
Draft = tuple[str, Prose, Callable[[], mpl.Figure]]


def sketches(problem: Problem) -> list[Figure]:
    return [block for draft in sketch_drafts(problem) if (block := _block(*draft, reveals=False))]


def solved_figures(worked: Worked) -> list[Figure]:
    return [block for draft in solved_drafts(worked) if (block := _block(*draft, reveals=True))]


def sketch_drafts(problem: Problem) -> Iterator[Draft]:
    if sketch := sketch_of(problem):
        draw = {"cylinder": draw_round, "sphere": draw_round, "body": draw_lump}.get(sketch.geometry, draw_straight)
        yield "sketch", sketch.caption, partial(draw, sketch)


def solved_drafts(worked: Worked) -> Iterator[Draft]:
    # A problem that is only shown needs none of the engine, and only a circuit needs schemdraw.
    from derive.figures.circuits import diagram_of
    from derive.figures.plots import plots_of
    from derive.render.drawing.plot import draw_plot

    if diagram := diagram_of(worked):
        from derive.render.drawing.circuit import draw_circuit

        yield diagram.name, diagram.caption, partial(draw_circuit, diagram)
    yield from ((plot.name, plot.caption, partial(draw_plot, plot)) for plot in plots_of(worked))


def legible(draw: Callable[[], mpl.Figure]) -> mpl.Figure | None:
    with styled():
        return None if clashes(figure := draw()) else figure


def _block(name: str, caption: Prose, draw: Callable[[], mpl.Figure], *, reveals: bool) -> Figure | None:
    if not (figure := legible(draw)) or (share := float(figure.get_figwidth()) * 72 / LINE) * _SMALLEST > 1:
        return None
    return Figure(name, caption, prose_text(caption), cache(partial(image, figure)), round(min(share, 1), 2), reveals)

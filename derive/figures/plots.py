"""Which plots a solution has."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from derive.answers.solution import ONE_AT_A_TIME, Worked
from derive.errors import DeriveError
from derive.figures.data import Plot
from derive.figures.scaling import scaled_plot
from derive.figures.stage import Stage
from derive.figures.steady import steady_plot
from derive.figures.transient import lumped_plot, transient_plot
from derive.problem.model import Body
from derive.problem.signatures import kind_of

_MOST_PLOTS = 3


def plots_of(worked: Worked, *, brief: bool = False) -> list[Plot]:
    """A plot is left out if any point of it has no value. `brief` asks for the first temperature only."""
    plots: list[Plot] = []
    with ONE_AT_A_TIME, contextlib.suppress(ArithmeticError, DeriveError):
        for plot in _plots(worked, brief):
            if all(plot.panels != other.panels for other in plots):
                plots.append(replace(plot, name=f"{plot.name}-{len(plots) + 1}") if plots else plot)
            if len(plots) == (1 if brief else _MOST_PLOTS):
                break
    return plots


def _plots(worked: Worked, brief: bool) -> Iterator[Plot]:
    if not isinstance(worked.problem.system, Body):
        return
    stages, kind = Stage.all_of(worked), kind_of(worked.problem)
    numeric = [stage for stage in stages if _is_numeric(stage)]
    if not numeric:
        if stages and (plot := scaled_plot(stages[0])):
            yield plot
    elif kind == "lumped":
        yield lumped_plot(numeric)
    elif kind == "transient":
        yield from (
            transient_plot(stage, named=len(stages) > 1 and bool(stage.scene.part.name), brief=brief)
            for stage in numeric
        )
    else:
        yield steady_plot(numeric, temperature_only=brief)


def _is_numeric(stage: Stage) -> bool:
    if stage.problem.transient:
        return not stage.symbols_in(*stage.temperatures) or (
            kind_of(stage.problem) != "lumped"
            and all(stage.has_numbers(stage.temperatures, {"t": t}) for t in (1, 1e4))
        )
    return stage.has_numbers(stage.temperatures)

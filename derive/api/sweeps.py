"""Sweeps, for the command and for Python."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from derive.api.output import PlotFile
from derive.api.public import Problem, source_of
from derive.api.source import FilePath, Source, about
from derive.errors import DeriveError
from derive.render.files import check_destination, write_file

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from derive.course.running import Progress
    from derive.render.sweep import Table

_TABLE_FORMATS = {".csv": "csv", ".txt": "text", ".text": "text", "": "text"}


@dataclass(frozen=True, slots=True)
class Sweep:
    """Answers over one given. Make one with `sweep`."""

    columns: Mapping[str, tuple[float | str | None, ...]] = field(repr=False)
    """The given and each answer, in `units`: a number, a formula, or None where there is no solution."""
    units: Mapping[str, str]
    refusals: tuple[str | None, ...] = field(repr=False)
    """Why each point has no solution; None where it has one."""
    _table: Table = field(repr=False)
    _source: Source = field(repr=False, compare=False)

    def render(self, format: str = "text") -> str:
        """The table as "text" or "csv"."""
        return table_text(self, table_format(self._source, format, None))

    def save(self, path: FilePath) -> None:
        """Write the table to a .csv or .txt file."""
        save_table(self, table_format(self._source, None, Path(path)), Path(path))

    def plot(self, path: FilePath) -> None:
        """Save the plot as a .png, .svg or .pdf file."""
        plot = PlotFile.choose(self._source, Path(path))
        from derive.render.drawing.sweep import draw_sweep

        write_file(plot.path, draw_sweep(self._table, plot.kind), self._source.paths)


def sweep(
    problem: Problem | FilePath,
    over: str,
    *,
    points: int = 21,
    log: bool = False,
    set: Mapping[str, str | float] | None = None,
    method: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """The answers over a range such as "h=5..50 W/m^2-K", as `derive sweep` gives them."""
    from derive.course import sweeping
    from derive.course.points import Job
    from derive.course.running import Runner
    from derive.course.table import table_of
    from derive.notation.names import standard_name
    from derive.problem.loading import load_table
    from derive.problem.setting import TOP_KEYS

    source = source_of(problem)
    name, start, end = sweeping.read_range(over)
    settings = tuple((key, str(value)) for key, value in (set or {}).items())
    if any(standard_name(key) == standard_name(name) for key, _ in settings):
        raise DeriveError(f"{name} is both swept and set", "Do one or the other.")
    job = Job(source.text, name, start.unit, settings, method)
    numbers = sweeping.grid(start.number, end.number, points, log)
    with about(source.file):
        found = sweeping.sweep(job, numbers, Runner(executor, progress))
    table = table_of(job, load_table(source.text).with_keys(TOP_KEYS).text("title"), *found, log)
    every = (table.given, *table.answers)
    return Sweep(
        MappingProxyType({column.name: column.cells for column in every}),
        MappingProxyType({column.name: column.unit_text for column in every}),
        table.refusals,
        table,
        source,
    )


def table_format(source: Source, format: str | None, path: Path | None) -> str:
    if path:
        check_destination(path, source.paths)
    format = format or _TABLE_FORMATS.get(suffix := path.suffix.lower() if path else "", suffix)
    if format not in _TABLE_FORMATS.values():
        raise DeriveError(f"a table cannot be written as {format}", "Choose text or csv; a plot goes to --plot FILE.")
    return format


def table_text(result: Sweep, format: str, digits: int = 4, *, unicode: bool = True) -> str:
    from derive.render.sweep import write_csv, write_text

    return write_csv(result._table) if format == "csv" else write_text(result._table, digits, unicode=unicode)


def save_table(result: Sweep, format: str, path: Path, digits: int = 4) -> None:
    from derive.render.spreadsheet import for_file

    text = table_text(result, format, digits)
    write_file(path, for_file(text) if format == "csv" else text, result._source.paths)

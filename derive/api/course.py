"""Variants and sweeps, for the commands and for Python."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from derive.api.output import FORMATS, PlotFile
from derive.api.public import Problem, source_of
from derive.api.source import FilePath, Source, about, check_style
from derive.errors import DeriveError
from derive.render.files import check_destination, write_file
from derive.render.formats import Form

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from derive.course.running import Progress
    from derive.render.sweep import Table

MOODLE = "moodle"
MOST_VARIANTS = 100_000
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


def generate(
    problem: Problem | FilePath,
    folder: FilePath,
    *,
    count: int | None = None,
    seed: int = 0,
    roster: FilePath | None = None,
    encoding: str | None = None,
    formats: Sequence[str] = ("markdown",),
    figures: bool | None = None,
    tolerance: float = 1,
    detail: str = "normal",
    digits: int = 4,
    overwrite: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """Fill a folder with variants, as `derive generate` does. Returns its remarks, the first of which sums it up.

    The work runs on `executor` if there is one. `progress` is called with how many are done, and of how many.
    """
    check_style(detail, digits)
    formats = list(dict.fromkeys([formats] if isinstance(formats, str) else formats))
    if odd := [each for each in formats if each not in (*FORMATS, MOODLE)]:
        raise DeriveError(f"there is no format {odd[0]!r}", f"Choose from {', '.join(FORMATS)} and {MOODLE}.")
    forms = tuple(
        Form(each, figures=each not in ("markdown", "latex") if figures is None else figures)
        for each in formats
        if each != MOODLE
    )
    if count is None and roster is None:
        raise DeriveError("how many variants are wanted?", "Give a --count, or a --roster.")
    if count is not None and (type(count) is not int or not 1 <= count <= MOST_VARIANTS):
        raise DeriveError(f"cannot make {count!r} variants", f"Choose a whole number from 1 to {MOST_VARIANTS:,}.")
    if type(seed) is not int:
        raise DeriveError(f"{seed!r} cannot be a seed", "Choose any whole number.")
    if not 0 < tolerance < 100:
        raise DeriveError(f"the tolerance cannot be {tolerance} %", "Choose a percentage above 0 and below 100.")
    source = source_of(problem)
    from derive.course.roster import read_roster

    students, notes = ([], []) if roster is None else read_roster(Path(roster), encoding)
    if len(students) > MOST_VARIANTS:
        raise DeriveError(f"the roster is over the limit of {MOST_VARIANTS:,} students", "Split it.", file=str(roster))
    if students and count not in (None, len(students)):
        notes.append(f"The count of {count} was not used: each student on the roster gets one variant.")
    from derive.course import generating
    from derive.course.folder import filling
    from derive.course.running import Runner
    from derive.course.variants import Job

    job = Job(source.text, forms, tolerance / 100 if MOODLE in formats else None, detail, digits)
    inputs = (*source.paths, *([] if roster is None else [Path(roster)]))
    with about(source.file), filling(Path(folder), overwrite=overwrite, inputs=inputs) as files:
        notes += generating.generate(job, files, students or count or 0, seed, Runner(executor, progress))
    made = len(students) or count
    return [f"{made} variant{' is' if made == 1 else 's are'} in {folder}, with the answers in key.csv.", *notes]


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


def as_problem(source: Source) -> Problem:
    """Unread, since a sweep or a variant may supply what the file lacks."""
    return Problem("", source)

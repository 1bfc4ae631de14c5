"""Checking hand work: what `derive.check` and the command share."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from derive.api.public import Problem, source_of
from derive.api.source import FilePath, Source, about
from derive.errors import DeriveError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from derive.course.running import Progress
    from derive.render.marks import Script

FORMATS = {"text": ".txt", "json": ".json", "html": ".html", "csv": ".csv"}
TIMEOUT = 30.0
_LONGEST_TIMEOUT = 86_400


@dataclass(frozen=True, slots=True)
class CheckedLine:
    """The verdict on one equation: "correct", "wrong", "follows" or "unread"."""

    line: int
    verdict: str
    mistake: str | None
    why: str | None
    expected: str | None
    read: str | None


@dataclass(frozen=True, slots=True)
class CheckedFile:
    path: str
    first_wrong: int | None
    lines: tuple[CheckedLine, ...]
    missing: tuple[str, ...]
    variant: str | None
    error: str | None
    """Why it could not be marked."""


@dataclass(frozen=True, slots=True)
class Report:
    """Hand work, marked. Its fields are those of `derive check --format json`. Make one with `check`."""

    files: tuple[CheckedFile, ...]
    _title: str = field(repr=False, compare=False)
    _scripts: tuple[Script, ...] = field(repr=False, compare=False)
    _absent: tuple[str, ...] = field(repr=False, compare=False)

    @property
    def passed(self) -> bool:
        """Every equation was read, and none is wrong."""
        return all(not file.error and all(line.verdict == "correct" for line in file.lines) for file in self.files)

    def render(self, format: str = "text") -> str:
        """The report as "text", "json", "html" or "csv"."""
        return written(self, choose_format(format, None))

    def _repr_markdown_(self) -> str:
        from derive.render.marks import document_of_marks
        from derive.render.notebook import write_output

        return write_output(document_of_marks(self._title, self._scripts))


def check(
    problem: Problem | FilePath,
    work: FilePath,
    *more: FilePath,
    hints: bool = False,
    variants: FilePath | None = None,
    timeout: float = TIMEOUT,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Judge hand work line by line. Each piece is a file, a folder, or the work itself as a string.

    With `hints`, a wrong line is told its kind of mistake and not the mended line. `variants` is a folder from
    `generate`, to mark each student against their own. Raises `DeriveError` if the problem is refused, or if a piece
    that is alone cannot be marked; among several, such a piece has an `error`.
    """
    source = source_of(problem)
    works = [_text_or_path(each) for each in (work, *more)]
    return report_on(
        source, works, hints=hints, variants=variants, timeout=timeout, executor=executor, progress=progress
    )


def _text_or_path(work: FilePath) -> Source | str:
    is_text = isinstance(work, str) and (not work.strip() or "\n" in work or ("=" in work and not os.path.exists(work)))
    return Source(str(work).replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")) if is_text else os.fspath(work)


def report_on(
    problem: Source,
    pieces: Sequence[Source | str],
    *,
    hints: bool,
    variants: FilePath | None,
    timeout: float,
    executor: Executor | None,
    progress: Progress | None,
    outputs: Sequence[Path] = (),
) -> Report:
    """A piece is text or a path. `outputs` must not be among what is read, but an earlier report is no script."""
    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise DeriveError(f"the timeout cannot be {timeout} s", f"Choose more than 0, and up to {_LONGEST_TIMEOUT}.")
    from derive.course.key import KEY, Key
    from derive.problem.reader import read_problem
    from derive.render.files import check_destination

    title = read_problem(problem.text, file=problem.file).title
    key = None if variants is None else Key(Path(variants))

    from derive.course.marking import Work, mark_all, scripts_in
    from derive.course.running import Runner

    works: list[Work] = []
    others = [*problem.paths, *(path for path in outputs if path.suffix.lower() in (".csv", ".html", ".json"))]
    for piece in pieces:
        if isinstance(piece, Source):
            works.append(Work(piece.file or "work", piece.text))
        else:
            works += scripts_in(Path(piece), others) if os.path.isdir(piece) else [Work(piece)]
    inputs = [Path(work.path) for work in works if work.text is None] + [Path(variants or "", KEY)] * bool(key)
    for path in outputs:
        check_destination(path, problem.paths)
        if path.exists() and any(os.path.exists(each) and path.samefile(each) for each in inputs):
            raise DeriveError("the report would overwrite a script or the key", "Give it another name.", file=str(path))
    with about(problem.file):
        scripts = mark_all(problem.text, works, key, hints=hints, seconds=timeout, runner=Runner(executor, progress))
    if len(pieces) == 1 and scripts[0].refusal and not (isinstance(pieces[0], str) and os.path.isdir(pieces[0])):
        raise DeriveError(*scripts[0].refusal, file=pieces[0].file if isinstance(pieces[0], Source) else pieces[0])
    seen = {script.variant for script in scripts}
    absent = (each.name or each.id for each in (key.owners if key else ()) if each.variant not in seen)
    return Report(tuple(map(_checked_file, scripts)), title, tuple(scripts), tuple(filter(None, absent)))


def _checked_file(script: Script) -> CheckedFile:
    record = script.record()
    record.update(lines=tuple(CheckedLine(**line) for line in record["lines"]), missing=script.marked.missing)
    return CheckedFile(**record)


def is_class(report: Report) -> bool:
    return len(report.files) > 1 or any(file.error for file in report.files)


def tally(report: Report) -> str:
    from derive.render import classroom

    absent = f" No script was found for {len(report._absent)} of the students." if report._absent else ""
    return classroom.tally(report._scripts) + absent


def choose_format(format: str | None, path: Path | None) -> str:
    by_extension = {extension: name for name, extension in FORMATS.items()}
    chosen = format or (by_extension.get(path.suffix.lower(), path.suffix) if path and path.suffix else "text")
    if chosen not in FORMATS:
        raise DeriveError(f"a report cannot be written as {chosen!r}", f"Choose one of {', '.join(FORMATS)}.")
    return chosen


def written(report: Report, format: str, *, as_read: bool = False, unicode: bool = True) -> str:
    from derive.render import classroom, marks
    from derive.render.text import as_text

    if format == "json":
        from derive.render.record import SCHEMA, write_json

        return write_json({"schema": SCHEMA, "files": [script.record() for script in report._scripts]}, unicode=unicode)
    if format == "csv":
        return classroom.write_csv(report._scripts)
    if format == "html":
        from derive.render.html import write_html

        opening = classroom.overview(report._scripts, report._absent) if is_class(report) else ()
        return write_html(marks.document_of_marks(report._title, report._scripts, opening))
    return as_text(marks.lay_out_marks(report._scripts, as_read=as_read, unicode=unicode))


def show(report: Report, terminal: TextIO, *, as_read: bool, unicode: bool) -> None:
    """As text, in colour."""
    from derive.render.marks import lay_out_marks
    from derive.render.terminal import show as in_colour

    in_colour(lay_out_marks(report._scripts, as_read=as_read, unicode=unicode), terminal)


def save(report: Report, formats: Mapping[Path, str], *, as_read: bool) -> None:
    from derive.render.files import write_files
    from derive.render.spreadsheet import for_file

    texts = {path: written(report, format, as_read=as_read) for path, format in formats.items()}
    write_files({path: for_file(text) if formats[path] == "csv" else text for path, text in texts.items()})

"""Checking hand work: what `derive.check` and the command share."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from derive.api.public import Problem
from derive.api.source import FilePath, Source, work_through
from derive.errors import DeriveError

if TYPE_CHECKING:
    from derive.render.marks import Script

FORMATS = {"text": ".txt", "json": ".json", "html": ".html", "csv": ".csv"}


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


@dataclass(frozen=True, slots=True)
class Report:
    """Hand work, marked. Its fields are those of `derive check --format json`. Make one with `check`."""

    files: tuple[CheckedFile, ...]
    _title: str = field(repr=False, compare=False)
    _scripts: tuple[Script, ...] = field(repr=False, compare=False)

    @property
    def passed(self) -> bool:
        """Every equation was read, and none is wrong."""
        return all(line.verdict == "correct" for file in self.files for line in file.lines)

    def render(self, format: str = "text") -> str:
        """The report as "text", "json", "html" or "csv"."""
        return written(self, choose_format(format, None))

    def _repr_markdown_(self) -> str:
        from derive.render.marks import document_of_marks
        from derive.render.notebook import write_output

        return write_output(document_of_marks(self._title, self._scripts))


def check(problem: Problem | FilePath, work: FilePath, *more: FilePath, hints: bool = False) -> Report:
    """Judge hand work line by line. Each piece is a path, or the work itself as a string.

    With `hints`, a wrong line is told its kind of mistake and not the mended line. Raises `DeriveError` if the
    problem is refused, or if a piece of work holds no equation.
    """
    if isinstance(problem, str) and "\n" in problem:
        raise DeriveError("this is the text of a problem, not a path", "Use derive.check(derive.loads(text), work).")
    source = problem._source if isinstance(problem, Problem) else Source.read(problem)
    return report_on(source, [_source_of(each) for each in (work, *more)], hints=hints)


def _source_of(work: FilePath) -> Source:
    is_text = isinstance(work, str) and (not work.strip() or "\n" in work or ("=" in work and not os.path.isfile(work)))
    return (
        Source(str(work).replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")) if is_text else Source.read(work)
    )


def report_on(problem: Source, works: Sequence[Source], *, hints: bool) -> Report:
    worked = work_through(problem, overrides={}, method=None, detail="normal", digits=4)

    from derive.checking.checker import Checker
    from derive.render.marks import Script

    checker, scripts = Checker(worked), []
    for work in works:
        try:
            scripts.append(Script(work.file or "work", checker.check(work.text), hints))
        except DeriveError as error:
            raise error.locate(file=work.file) from None
    files = (
        CheckedFile(
            each["path"],
            each["first_wrong"],
            tuple(CheckedLine(**line) for line in each["lines"]),
            tuple(each["missing"]),
        )
        for each in (script.record() for script in scripts)
    )
    return Report(tuple(files), worked.problem.title, tuple(scripts))


def choose_format(format: str | None, path: Path | None) -> str:
    by_extension = {extension: name for name, extension in FORMATS.items()}
    chosen = format or (by_extension.get(path.suffix.lower(), path.suffix) if path and path.suffix else "text")
    if chosen not in FORMATS:
        raise DeriveError(f"a report cannot be written as {chosen!r}", f"Choose one of {', '.join(FORMATS)}.")
    return chosen


def written(report: Report, format: str, *, as_read: bool = False, unicode: bool = True) -> str:
    from derive.render import marks

    if format == "json":
        files = [script.record() for script in report._scripts]
        return json.dumps({"schema": 1, "files": files}, indent=2, ensure_ascii=False) + "\n"
    if format == "csv":
        return marks.write_csv(report._scripts)
    if format == "html":
        from derive.render.html import write_html

        return write_html(marks.document_of_marks(report._title, report._scripts))
    lines = marks.lay_out_marks(report._scripts, as_read=as_read, unicode=unicode)
    return "".join("".join(span.text for span in line) + "\n" for line in lines)


def show(report: Report, terminal: TextIO, *, as_read: bool, unicode: bool) -> None:
    """As text, in colour."""
    from derive.render.marks import lay_out_marks
    from derive.render.terminal import show as in_colour

    in_colour(lay_out_marks(report._scripts, as_read=as_read, unicode=unicode), terminal)


def save(content: str, path: Path, sources: Sequence[Source]) -> None:
    from derive.render.files import write_file

    write_file(path, content, [each for source in sources for each in source.paths])

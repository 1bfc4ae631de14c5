"""Problems and solutions as plain data: all that `derive` exports."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal

from derive.api.output import Output
from derive.api.source import FilePath, Source, work_through
from derive.errors import DeriveError

if TYPE_CHECKING:
    from derive.answers.solution import Worked


@dataclass(frozen=True, slots=True)
class Problem:
    """A problem that has been read and checked. Make one with `load` or `loads`."""

    title: str
    _source: Source = field(repr=False)


@dataclass(frozen=True, slots=True)
class Step:
    """One step of a solution. `number`, `plain` and `latex` are None where it has no equation."""

    number: int | None
    rule: str
    text: str
    uses: tuple[int, ...]
    plain: str | None
    latex: str | None
    section: str
    part: str


@dataclass(frozen=True, slots=True)
class Result:
    """An answer: `value` is in `unit`, and `si` in coherent SI units. Both are None while symbols remain."""

    formula: str | None
    value: float | None
    unit: str
    si: float | None


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning that comes with a solution."""

    code: str
    text: str


@dataclass(frozen=True, slots=True)
class Solution:
    """A worked solution. Its fields are those of `derive solve --format json`. Make one with `solve`."""

    title: str
    steps: tuple[Step, ...] = field(repr=False)
    profiles: Mapping[str, str | None] = field(repr=False)
    definitions: Mapping[str, str] = field(repr=False)
    results: Mapping[str, Result]
    warnings: tuple[Notice, ...]
    verified: bool
    _worked: Worked = field(repr=False, compare=False)
    _source: Source = field(repr=False, compare=False)

    def render(self, format: str = "text", *, fragment: bool = False) -> str:
        """The sheet as "text", "markdown", "latex" or "json". A fragment is for pasting into another document."""
        return Output.choose(self._source, format, fragment=fragment).content(self._worked)

    def save(self, path: FilePath, format: str | None = None, *, fragment: bool = False) -> None:
        """Write the sheet, whole or not at all. The extension picks the format unless one is named."""
        Output.choose(self._source, format, Path(path), fragment=fragment).save(self._worked)


def load(path: FilePath) -> Problem:
    """Read a problem file. Raises `DeriveError` if it is refused."""
    return _checked(Source.read(path))


def loads(text: str) -> Problem:
    """Read the text of a problem file. Raises `DeriveError` if it is refused."""
    return _checked(Source(text))


def solve(
    problem: Problem | FilePath,
    *,
    set: Mapping[str, str | float] | None = None,
    method: str | None = None,
    detail: Literal["brief", "normal", "full"] = "normal",
    digits: int = 4,
) -> Solution:
    """Derive and verify the solution of a problem, or of the problem file at a path.

    `set` replaces givens, as in `{"h": "50 W/m^2-K"}`. Raises `DeriveError` if the problem is refused.
    """
    from derive.render.record import record

    if isinstance(problem, str) and "\n" in problem:
        raise DeriveError("this is the text of a problem, not a path", "Use derive.solve(derive.loads(text)).")
    source = problem._source if isinstance(problem, Problem) else Source.read(problem)
    worked = work_through(source, overrides=set or {}, method=method, detail=detail, digits=digits)
    data = record(worked)
    return Solution(
        title=data["title"],
        steps=tuple(Step(**step | {"uses": tuple(step["uses"])}) for step in data["steps"]),
        profiles=MappingProxyType(data["profiles"]),
        definitions=MappingProxyType(data["definitions"]),
        results=MappingProxyType({name: Result(**result) for name, result in data["results"].items()}),
        warnings=tuple(Notice(**warning) for warning in data["warnings"]),
        verified=data["verified"],
        _worked=worked,
        _source=source,
    )


def _checked(source: Source) -> Problem:
    from derive.problem.reader import read_problem

    return Problem(read_problem(source.text, file=source.file).title, source)

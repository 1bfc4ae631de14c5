"""Problems and solutions as plain data: all that `derive` exports."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

from derive.api.output import Output, PlotFile, Recipe
from derive.api.source import FilePath, Source, work_through
from derive.errors import DeriveError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from derive.answers.solution import Worked
    from derive.steps import step


@dataclass(frozen=True, slots=True)
class Problem:
    """A problem that has been read and checked. Make one with `load`, `loads` or `Problem.build`."""

    title: str
    _source: Source = field(repr=False)

    @staticmethod
    def build(**keys: object) -> Problem:
        """From the keys of a problem file, with a dict for each table and a list of dicts for each `[[table]]`."""
        return _checked(Source.built(keys))

    @property
    def toml(self) -> str:
        """The text of its problem file."""
        return self._source.text

    def _repr_markdown_(self) -> str:
        from derive.problem.reader import read_problem
        from derive.render.drawing.blocks import sketches
        from derive.render.notebook import write_output
        from derive.render.question import pose

        problem = read_problem(self._source.text)
        return write_output(pose(problem, sketches=sketches(problem)))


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
    _step: step.Step = field(repr=False, compare=False)

    def _repr_markdown_(self) -> str:
        from derive.render.compose import compose_step
        from derive.render.notebook import write_output

        return write_output(compose_step(self._step))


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
    _recipe: Recipe = field(repr=False, compare=False)

    def render(
        self,
        format: str = "text",
        *,
        fragment: bool = False,
        question: bool = False,
        steps: tuple[int, int] | None = None,
        figures: bool = True,
    ) -> str:
        """The sheet as "text", "markdown", "latex", "html", "ipynb" or "json".

        A `fragment` is for pasting into another document. `question` leaves the solution out, and `steps` keeps only
        the equations from one number to another.
        """
        output = Output.choose(self._source, format, fragment=fragment, question=question, steps=steps, figures=figures)
        if output.is_binary:
            raise DeriveError(f"{format} is not text", f'Write it to a file: solution.save("sheet.{format}").')
        return str(output.content(self._worked, self._recipe))

    def save(
        self,
        path: FilePath,
        format: str | None = None,
        *,
        fragment: bool = False,
        question: bool = False,
        steps: tuple[int, int] | None = None,
        figures: bool = True,
    ) -> None:
        """Write the sheet, whole or not at all. The extension picks the format unless one is named."""
        output = Output.choose(
            self._source, format, Path(path), fragment=fragment, question=question, steps=steps, figures=figures
        )
        output.save(self._worked, self._recipe)

    def plot(self, path: FilePath) -> None:
        """Save all the figures in one .png, .svg or .pdf file."""
        PlotFile.choose(self._source, Path(path)).save(self._worked)

    def expression(self, name: str, *, part: str | None = None, numbers: bool = False) -> Any:
        """An answer, "T", "flux" or the temperature of a named layer, as a sympy expression in the givens.

        `numbers` puts in their values, in SI units.
        """
        from derive.api.formulas import expression_of, subject_of

        return expression_of(subject_of(self._worked, name, part), numbers=numbers)

    def function(self, name: str, *, part: str | None = None) -> Callable[..., NDArray[np.float64]]:
        """The same as a function over arrays, in SI units: `function("T")(r=radii)`, `function("Q")(h=[10, 20])`."""
        from derive.api.arrays import ArrayFunction
        from derive.api.formulas import subject_of

        return ArrayFunction(subject_of(self._worked, name, part))

    def _repr_markdown_(self) -> str:
        from derive.render.formats import Form, document_of
        from derive.render.notebook import write_output

        return write_output(document_of(self._worked, Form("markdown")))


def load(path: FilePath) -> Problem:
    """Read a problem file. Raises `DeriveError` if it is refused."""
    return _checked(source_of(path))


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

    source = source_of(problem)
    worked = work_through(source, overrides=set or {}, method=method, detail=detail, digits=digits)
    data = record(worked)
    return Solution(
        title=data["title"],
        steps=tuple(
            Step(**fields | {"uses": tuple(fields["uses"])}, _step=own)
            for fields, own in zip(data["steps"], worked.steps, strict=True)
        ),
        profiles=MappingProxyType(data["profiles"]),
        definitions=MappingProxyType(data["definitions"]),
        results=MappingProxyType({name: Result(**result) for name, result in data["results"].items()}),
        warnings=tuple(Notice(**warning) for warning in data["warnings"]),
        verified=data["verified"],
        _worked=worked,
        _source=source,
        _recipe=Recipe.of(source.text, detail, digits, set, method),
    )


def source_of(problem: Problem | FilePath) -> Source:
    if isinstance(problem, str) and "\n" in problem:
        raise DeriveError("this is the text of a problem, not a path", "Read it with derive.loads(text).")
    return problem._source if isinstance(problem, Problem) else Source.read(problem)


def _checked(source: Source) -> Problem:
    from derive.problem.reader import read_problem

    return Problem(read_problem(source.text, file=source.file).title, source)


def as_problem(source: Source) -> Problem:
    """Unread, since a sweep or a variant may supply what the file lacks."""
    return Problem("", source)

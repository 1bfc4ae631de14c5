"""Variants, for the command and for Python."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from derive.api.output import FORMATS
from derive.api.public import Problem, source_of
from derive.api.source import FilePath, about, check_style
from derive.errors import DeriveError
from derive.render.formats import Form

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from derive.course.running import Progress

MOODLE = "moodle"
MOST_VARIANTS = 100_000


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

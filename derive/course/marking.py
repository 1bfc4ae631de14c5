"""Marking many scripts. One that cannot be marked is reported, and the rest go on."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from derive.answers.sheet import work_out
from derive.answers.solution import ONE_AT_A_TIME
from derive.checking.checker import Checker
from derive.checking.report import Marked
from derive.course.deadline import within
from derive.course.key import Key
from derive.course.running import Runner
from derive.errors import DeriveError
from derive.notation.decoding import read_text
from derive.notation.functions import DIGITS, mp
from derive.problem.reader import read_problem
from derive.render.marks import Script

_CLUTTER = re.compile(r"[.].*|~\$.*|.*~|__MACOSX|Thumbs\.db|desktop\.ini", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Work:
    path: str
    text: str | None = None
    """None while it is still on disk."""


@dataclass(frozen=True, slots=True)
class _Task:
    script: Script
    problem: str = ""
    text: str = ""


def scripts_in(folder: Path, apart_from: Iterable[Path]) -> list[Work]:
    """Its files at any depth, but for what systems and editors leave lying about."""
    skipped, found = set(map(os.path.realpath, apart_from)), list[str]()
    for place, folders, files in os.walk(folder, onerror=lambda error: found.append(error.filename)):
        folders[:] = [name for name in folders if not _CLUTTER.fullmatch(name)]
        paths = (os.path.join(place, name) for name in files if not _CLUTTER.fullmatch(name))
        ordinary = (path for path in paths if os.path.isfile(path) or not os.path.exists(path))  # a pipe would block
        found.extend(path for path in ordinary if os.path.realpath(path) not in skipped)
    if not found:
        raise DeriveError("this folder holds no scripts", "Check that it is the one you meant.", file=str(folder))
    return [Work(path) for path in sorted(found)]


def mark_all(
    problem: str, works: Sequence[Work], key: Key | None, *, hints: bool, seconds: float, runner: Runner
) -> list[Script]:
    """With a key, each script is marked against its own variant."""
    if key is None:
        with ONE_AT_A_TIME:
            _checker(problem)  # a problem that is refused is no fault of any script
    scripts = []
    runner.progress(0, len(works))
    for _, script in runner.each(partial(_mark, seconds), (_task(problem, work, key, hints) for work in works)):
        scripts.append(script)
        runner.progress(len(scripts), len(works))
    return scripts


def _task(problem: str, work: Work, key: Key | None, hints: bool) -> _Task:
    script = Script(work.path, Marked((), ()), hints)
    try:
        if key:
            owner = key.owner_of(Path(work.path))
            script = replace(script, variant=owner.variant, id=owner.id, name=owner.name)
            problem = _variant(key.path_of(owner))
        return _Task(script, problem, read_text(work.path) if work.text is None else work.text)
    except DeriveError as error:
        return _Task(replace(script, refusal=(error.cause, error.fix)))


def _variant(path: Path) -> str:
    try:
        return read_text(path)
    except DeriveError as error:
        raise DeriveError(f"its variant {path.name} cannot be read: {error.cause}", "Generate it again.") from None


@lru_cache(maxsize=2)
def _checker(problem: str) -> Checker:
    return Checker(work_out(read_problem(problem)))


def _mark(seconds: float, task: _Task) -> Script:
    if task.script.refusal:
        return task.script
    with ONE_AT_A_TIME:
        checker = None
        try:
            checker = _checker(task.problem)
            return replace(task.script, marked=within(seconds, partial(checker.check, task.text)))
        except DeriveError as error:
            cause = error.cause if checker else f"its variant is refused: {error.cause}"
            return replace(task.script, refusal=(cause, error.fix))
        except TimeoutError:
            refusal = f"it took more than {seconds:g} s to mark", "Mark it by hand, or raise --timeout."
        except Exception as error:
            if os.environ.get("DERIVE_DEBUG") == "1":
                raise
            refusal = f"a fault in the program ({type(error).__name__})", "Please report it with this script."
        _checker.cache_clear()
        mp.dps = DIGITS
    return replace(task.script, refusal=refusal)

"""A folder of variants: problem files, question sheets, solutions, a key and a quiz."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from derive.answers.solution import ONE_AT_A_TIME
from derive.course.folder import Folder
from derive.course.key import KEY
from derive.course.results import columns_of
from derive.course.roster import Student
from derive.course.running import Runner
from derive.course.selecting import Selector
from derive.course.variants import Job, Order, Rejection, Variant, family_of, make, screen
from derive.errors import DeriveError
from derive.problem.hints import listing
from derive.render.spreadsheet import csv_text, for_file, heading

QUIZ = "moodle.xml"
Made = dict[str, tuple[Order, Variant]]


def generate(job: Job, folder: Folder, wanted: int | Sequence[Student], seed: int, runner: Runner) -> list[str]:
    """Returns what the lecturer should be told."""
    with ONE_AT_A_TIME:
        space = family_of(job).space
    for name in (KEY, *[QUIZ] * (job.tolerance is not None)):
        folder.check(name)
    selector = Selector(space.size, seed, partial(screen, job, made_next=runner.executor is None), runner)
    students = [] if isinstance(wanted, int) else wanted
    made = None
    while made is None:
        folder.clear()
        orders = selector.numbered(wanted) if isinstance(wanted, int) else selector.assigned(students)
        made = _make_all(job, orders, folder, selector, runner, wanted if isinstance(wanted, int) else len(students))
    made = {student.stem: made[student.stem] for student in students} or made
    folder.add(KEY, [for_file(csv_text(_key(made, students)))])
    if job.tolerance is not None:
        from derive.render.moodle import quiz

        if not any(variant.quiz for _, variant in made.values()):
            raise DeriveError("a quiz needs an answer that is a number", "Give every symbol a value.")
        folder.add(QUIZ, quiz(space.problem.title, [variant.quiz for _, variant in made.values()]))
    return list(_notes(made, space.stale_names(), space.size))


def _make_all(
    job: Job, orders: Iterator[Order], folder: Folder, selector: Selector, runner: Runner, total: int
) -> Made | None:
    """None if a whole solve overturns the screening, which changes what follows it."""
    made: Made = {}
    runner.progress(0, total)
    for order, variant in runner.each(partial(make, job), orders):
        if isinstance(variant, Rejection):
            selector.verdicts[order.index] = variant
            return None
        for name, content in variant.files.items():
            folder.add(name, [content])
        made[order.stem] = order, replace(variant, files={})
        runner.progress(len(made), total)
    return made


def _key(made: Made, students: Sequence[Student]) -> Iterator[list[str | float]]:
    units = columns_of(variant.entries for _, variant in made.values())
    people = {student.stem: [student.id, student.name] for student in students}
    yield ["variant", *["id", "name"] * bool(students), *(heading(*pair) for pair in units.items()), "warnings"]
    for stem, (_, variant) in made.items():
        cells = [variant.entries[name].cell(unit) if name in variant.entries else "" for name, unit in units.items()]
        yield [stem, *people.get(stem, []), *cells, " ".join(variant.warnings)]


def _notes(made: Made, stale: Sequence[str], size: int) -> Iterator[str]:
    if stale:
        braces = listing(f"{{{name}}}" for name in stale)
        yield f"The statement seems to spell out the old value of {listing(stale)}. Write {braces} there instead."
    if sharing := sum(count for count in Counter(order.index for order, _ in made.values()).values() if count > 1):
        yield f"{sharing} students share their numbers with another. [vary] has {size:,} combinations; add more."
    for code, count in Counter(code for _, variant in made.values() for code in variant.warnings).items():
        if code != "numeric":
            yield f"{count} of the solutions carry the warning “{code}”; the key says which."

"""A finished sweep as plain data for the writers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from derive.course.amounts import Amount
from derive.course.points import Job, Point
from derive.course.results import columns_of
from derive.course.sweeping import Extreme
from derive.render.sweep import Column, Table, Turn


def table_of(job: Job, title: str, points: Sequence[Point], extremes: Sequence[Extreme], log: bool) -> Table:
    units = columns_of(point.entries for point in points)
    columns = [
        Column(name, unit, tuple(p.entries[name].cell(unit) if name in p.entries else None for p in points))
        for name, unit in units.items()
    ]
    turns = [
        Turn(each.answer, each.is_maximum, float(each.point.number), value)
        for each in extremes
        if (value := each.point.entries[each.answer].in_unit(units[each.answer])) is not None
    ]
    return Table(
        title,
        Column(job.name, job.unit, tuple(float(point.number) for point in points)),
        tuple(columns),
        tuple(point.refusal for point in points),
        tuple(tuple(dict.fromkeys(notice.code for notice in point.notices)) for point in points),
        tuple(turns),
        tuple(_cautions(job, points)),
        log,
    )


def _warns(code: str, point: Point) -> bool:
    return any(notice.code == code for notice in point.notices)


def _cautions(job: Job, points: Sequence[Point]) -> list[str]:
    """One for each stretch over which a warning holds, in the words that it has at the start of that stretch."""
    cautions = []
    for code in dict.fromkeys(notice.code for point in points for notice in point.notices):
        for has_it, run in groupby(points, partial(_warns, code)):
            if has_it:
                first, *rest = run
                start, end = (Amount(point.number, job.unit).text for point in (first, (rest or [first])[-1]))
                texts = " ".join(notice.text for notice in first.notices if notice.code == code)
                where = f"From {job.name} = {start} to {end}; at the first" if rest else f"At {job.name} = {start}"
                cautions.append(f"{where}: {texts}")
    return cautions

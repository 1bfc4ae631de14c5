"""The marks of a whole class: a row for each script, and what they have in common."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from derive.checking.report import Mark
from derive.problem.hints import listing
from derive.render.document import Block, Heading, Items, Paragraph
from derive.render.marks import Script
from derive.render.spreadsheet import csv_text
from derive.steps.step import Prose, say

_VERDICTS = ("correct", "wrong", "follows", "unread")
_MOST_EXAMPLES = 3
_KINDS = {
    "sign": "A sign",
    "factor": "A factor",
    "term": "A term lost or added",
    "power": "A power",
    "symbol": "One symbol for another",
    "constant": "A constant of integration",
    "condition": "A condition",
    "geometry": "The geometry",
    "units": "Units",
    "absolute-temperature": "Absolute temperature",
    "arithmetic": "Arithmetic",
}


def write_csv(scripts: Sequence[Script]) -> str:
    header = [
        "path",
        "variant",
        "id",
        "name",
        "status",
        *_VERDICTS,
        "first_wrong",
        "why",
        "mistakes",
        "missing",
        "error",
    ]
    return csv_text([header, *map(_row, scripts)])


def _row(script: Script) -> list[str | float | None]:
    marks, counts = script.marked.marks, Counter[str](mark.verdict for mark in script.marked.marks)
    return [
        *(script.path, script.variant, script.id, script.name, _status(script)),
        *(None if script.error else counts[verdict] for verdict in _VERDICTS),
        script.marked.first_wrong,
        next((script.why(mark) for mark in marks if mark.verdict == "wrong"), None),
        " ".join(dict.fromkeys(mark.mistake for mark in marks if mark.mistake)),
        " ".join(script.marked.missing),
        script.error,
    ]


def _status(script: Script) -> str:
    verdicts = {mark.verdict for mark in script.marked.marks}
    return "not marked" if script.error else next((each for each in ("wrong", "unread") if each in verdicts), "correct")


def tally(scripts: Sequence[Script]) -> str:
    counts = Counter(map(_status, scripts))
    words = {"correct": "with every line correct", "wrong": "with a mistake", "unread": "with a line that was not read"}
    parts = (f"{counts[key]} {text}" for key, text in (words | {"not marked": "not marked"}).items() if counts[key])
    return f"{len(scripts)} script{'s' * (len(scripts) != 1)}: {listing(parts)}."


def overview(scripts: Sequence[Script], absent: Sequence[str]) -> Iterator[Block]:
    yield Paragraph((tally(scripts),))
    if mistakes := tuple(_commonest(scripts)):
        yield Heading("The commonest mistakes")
        yield from mistakes
    if failed := tuple((f"{script.path}: {script.error}",) for script in scripts if script.error):
        yield Heading("Not marked")
        yield Items(failed)
    if absent:
        yield Heading("No script was found for")
        yield Paragraph(("; ".join(absent) + ".",))


def _commonest(scripts: Sequence[Script]) -> Iterator[Block]:
    """Each kind by the scripts that have it, with the commonest explanations and a line that each was given for."""
    found: dict[str, dict[str, dict[int, Mark]]] = defaultdict(lambda: defaultdict(dict))
    for index, script in enumerate(scripts):
        for mark in script.marked.marks:
            if mark.verdict == "wrong":
                found[mark.mistake or "other"][script.why(mark)].setdefault(index, mark)
    counts = Counter({kind: len(set().union(*whys.values())) for kind, whys in found.items()})
    for kind, count in counts.most_common():
        yield Paragraph((f"{_KINDS.get(kind, 'Other')}: {count} of {len(scripts)} scripts.",))
        whys = sorted(found[kind].items(), key=lambda pair: -len(pair[1]))[:_MOST_EXAMPLES]
        yield Items(tuple(_example(why, len(marks), next(iter(marks.values()))) for why, marks in whys))


def _example(why: str, count: int, mark: Mark) -> Prose:
    return say("{}{}. {}", f"In {count} scripts, such as " if count > 1 else "", mark.read or mark.written, why)

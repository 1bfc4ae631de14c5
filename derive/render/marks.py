"""The report on hand work: as plain data, as a table, and as a document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from derive.checking.report import Mark, Marked
from derive.notation.printing import to_latex, to_plain, to_text
from derive.notation.printing.characters import printable
from derive.render.ascii import to_ascii
from derive.render.document import Block, Display, Document, Formula, Heading, Items, Paragraph
from derive.render.text import Line, Role, Span

_SIGNS: dict[str, tuple[str, str, Role]] = {
    "correct": ("✓", "ok", "tick"),
    "wrong": ("✗", "X", "fault"),
    "follows": ("→", "->", "caution"),
    "unread": ("?", "?", "caution"),
}


@dataclass(frozen=True, slots=True)
class Script:
    """One file's marks. With `hints`, nothing gives the mended line away."""

    path: str
    marked: Marked
    hints: bool = False
    variant: str = ""
    id: str = ""
    name: str = ""
    refusal: tuple[str, str] | None = None
    """Why it could not be marked, and the likely fix."""

    @property
    def error(self) -> str | None:
        return self.refusal and ". ".join(self.refusal).strip()

    @property
    def heading(self) -> str:
        return f"{owner}: {self.path}" if (owner := self.name or self.id or self.variant) else self.path

    def why(self, mark: Mark) -> str:
        return mark.hint if self.hints and mark.verdict == "wrong" else mark.why

    def record(self) -> dict[str, Any]:
        return {
            "path": self.path,
            "first_wrong": self.marked.first_wrong,
            "lines": list(map(self._line, self.marked.marks)),
            "missing": list(self.marked.missing),
            "variant": self.variant or None,
            "error": self.error,
        }

    def _line(self, mark: Mark) -> dict[str, Any]:
        expected = None if self.hints else mark.expected
        return {
            "line": mark.line,
            "verdict": mark.verdict,
            "mistake": mark.mistake,
            "why": self.why(mark) or None,
            "expected": expected and (to_latex if mark.latex else to_plain)(expected),
            "read": mark.read and to_plain(mark.read),
        }

    @property
    def summary(self) -> str:
        if self.error:
            return f"Not marked: {self.error}"
        counts = Counter(mark.verdict for mark in self.marked.marks)
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _SIGNS if counts[verdict])  # type: ignore[index]
        first = self.marked.first_wrong
        return f"{tally}." + (f" The first mistake is on line {first}." if first else "")


def lay_out_marks(scripts: Sequence[Script], *, as_read: bool, unicode: bool = True) -> list[Line]:
    lines: list[Line] = []
    for script in scripts:
        lines += [*([[]] if lines else []), *_lines(script, as_read)]
    if not unicode:
        signs = {sign: plain for sign, plain, _ in _SIGNS.values()}
        lines = [[Span(signs.get(text) or to_ascii(text), role) for text, role in line] for line in lines]
    return [[Span(printable(text), role) for text, role in line] for line in lines]


def _lines(script: Script, as_read: bool) -> Iterator[Line]:
    marks = script.marked.marks
    width = len(str(marks[-1].line)) if marks else 0
    margin = " " * (width + 15)
    shared = Counter(mark.line for mark in marks)
    yield [Span(script.heading, "title")]
    for mark in marks:
        sign, _, role = _SIGNS[mark.verdict]
        is_set = mark.read is not None and (mark.latex or shared[mark.line] > 1)
        text = to_text(mark.read) if mark.read and is_set else mark.written
        number, verdict = Span(f"  {mark.line:>{width}} ", "aside"), Span(f" {mark.verdict:<8}  ", role)
        yield [number, Span(sign, role), verdict, Span(text)]
        if as_read and mark.read:
            yield [Span(f"{margin}read as  {to_plain(mark.read)}", "aside")]
        if mark.mistake:
            yield [Span(f"{margin}{mark.mistake}: ", role), Span(script.why(mark))]
        elif mark.why and (mark.verdict != "correct" or as_read or not mark.why.startswith("Taken as")):
            yield [Span(margin + mark.why, "aside")]
        if mark.expected and not script.hints:
            yield [Span(f"{margin}It should be  "), Span(to_text(mark.expected), "formula")]
    yield []
    yield [Span(f"  {script.summary}", "heading")]
    if script.marked.missing:
        yield [Span("  Still to do:")]
        yield from ([Span(f"    {sentence}")] for sentence in script.marked.missing)


def document_of_marks(title: str, scripts: Sequence[Script], opening: Iterable[Block] = ()) -> Document:
    return Document(title or "Hand work", (*opening, *(block for script in scripts for block in _blocks(script))))


def _blocks(script: Script) -> Iterator[Block]:
    yield Heading(script.heading)
    yield Paragraph((script.summary,))
    for mark in script.marked.marks:
        label = f"{mark.line} {_SIGNS[mark.verdict][0]} {mark.verdict}"
        if mark.read:
            yield Display((Formula((mark.read,), label=label),), column="000 → follows")
        else:
            yield Paragraph((f"{label}: {mark.written}",))
        if mark.mistake:
            yield Paragraph((f"Mistake ({mark.mistake}). {script.why(mark)}",))
        elif mark.why:
            yield Paragraph((mark.why,))
        if mark.expected and not script.hints:
            yield Display((Formula((mark.expected,), label="It should be"),), column="000 → follows")
    if script.marked.missing:
        yield Heading("Still to do", level=2)
        yield Items(tuple((sentence,) for sentence in script.marked.missing))

"""A class list, as spreadsheets and course systems save it."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from derive.course.rows import OPENING, Row, read_rows
from derive.errors import DeriveError, Origin
from derive.notation.decoding import decode, read_bytes

_HEADINGS = {  # by their words run together. Of the first three, the earliest that is there identifies a student
    "id": "(student|sis|sisuser|user|candidate|university|orgdefined)?id(number|no|nr)?|(student|candidate|roll|exam"
    "|reg|registration|matric|matriculation|matrikel)(number|no|nr|nummer)|matricule|matricula",
    "login": "user(name)?|login(id)?|sisloginid|netid",
    "email": "(student)?e?mail(address|adresse)?|courriel",
    "name": "(student|full)?names?|students?|nombre|naam",
    "first": "(first|given|fore)names?|first|vorname|prenom|voornaam",
    "last": "(last|family|sur)name|last|nachname|nom|apellidos?|achternaam",
}
_LONGEST = 500
_DEVICES = "con|prn|aux|nul|(com|lpt)[0-9]"
_TOTALS = r"totals?( students)?[:\s\d]*|\d+ students|points possible"
_FIX = "Give it a header row with a column called id, name or email, or with first name and last name."


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    name: str
    stem: str = ""
    """What their files are called."""

    @property
    def identity(self) -> str:
        """What their variant rests on, so it must never change. A spreadsheet may turn 007 into 7 or 7.0."""
        text = unicodedata.normalize("NFKC", self.id or self.name).casefold()
        return number[1] if (number := re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", text)) else text


def words_of(text: str) -> list[str]:
    """Without case, accents or leading zeros, for comparing names."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return [word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", plain)]


def read_roster(path: Path, encoding: str | None = None) -> tuple[list[Student], list[str]]:
    """The students, and what the lecturer should be told."""
    try:
        text, notes = _text(read_bytes(path), encoding)
        if not (rows := read_rows(text, lambda cells: len(_roles(cells)))):
            raise DeriveError("the roster is empty", "Check that it was saved.")
        header, *body = _from_header(rows)
        if not (roles := _roles(header.cells)):
            roles, body = _guessed(rows), rows
            first = " ".join(header.cells)
            notes.append(f"The roster has no header that is known, so “{first}” was taken for a student.")
        notes += _doubts(header, body)
        return _with_stems(_distinct(list(_students(header, body, roles)))), notes
    except DeriveError as error:
        raise error.locate(file=str(path)) from None


def _text(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    try:
        text = _text_in(encoding, data) if encoding else decode(data)
    except DeriveError as error:
        if "plain text" in error.cause:
            error.fix = "Save it as CSV (UTF-8), or name its --encoding."
        raise
    odd = next((word for word in re.split(r'[\s,;"]', text) if not word.isascii()), None)
    if odd and not encoding and b"\0" not in data and odd.encode() not in data:
        return text, [f"The roster was read as Windows-1252. If “{odd}” is misspelt, name its --encoding."]
    return text, []


def _text_in(encoding: str, data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # the file itself knows best
        return decode(data)
    try:
        return decode(data.decode(encoding).encode())
    except (LookupError, ValueError):
        raise DeriveError(f"this cannot be read as {encoding}", "Name another encoding, or save it as UTF-8.") from None


@lru_cache(maxsize=256)
def _role(heading: str) -> str | None:
    squeezed = "".join(words_of(heading))
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, squeezed)), None)


def _roles(cells: Sequence[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, cell in enumerate(cells):
        if role := _role(cell):
            roles.setdefault(role, column)
    return roles


def _from_header(rows: list[Row]) -> list[Row]:
    counts = [len(_roles(row.cells)) for row in rows[:OPENING]]
    start = counts.index(max(counts))
    while start + 1 < len(counts) and counts[start + 1] >= counts[start] > 0:
        start += 1  # that was a title, such as "Students"
    return rows[start:]


def _doubts(header: Row, body: list[Row]) -> Iterator[str]:
    width = len(header.cells)
    if width > 1 and (row := next((row for row in body if any(row.cells[width:])), None)):
        yield f"Line {row.line} of the roster has more cells than its header. Check that student in the key."
    if row := next((row for row in body if row.swallowing), None):
        yield f"A quotation on line {row.line} of the roster runs over several lines. No student in it was read."


def _students(header: Row, body: list[Row], roles: dict[str, int]) -> Iterator[tuple[int, Student]]:
    repeated = header.cells if _roles(header.cells) else None
    for row in body:
        if row.cells == repeated or re.fullmatch(_TOTALS, next(filter(None, row.cells)).lower()):
            continue
        record = {role: row.cell(column) for role, column in roles.items()}
        parts = (record.get("first"), record.get("last") or record.get("name")) if "first" in record else ()
        name = " ".join(filter(None, parts)) or record.get("name") or record.get("last", "")
        if roles == {"name": 0} and len(header.cells) == 1:  # a comma in a list of names separates nothing
            name = ", ".join(filter(None, row.cells))
        id = next(filter(None, (record.get(role) for role in ("id", "login", "email"))), "")
        if re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d+", id):
            fix = "Format the column as text, type the IDs again and save it."
            raise DeriveError(f"the spreadsheet has rounded an ID to {id}", fix, Origin("", row.line))
        if max(len(id), len(name)) > _LONGEST:
            cause = f"an ID or a name is over the limit of {_LONGEST} characters"
            raise DeriveError(cause, "Check that this is a class list, a student to a row.", Origin("", row.line))
        if id or name:
            yield row.line, Student(id, name)


def _guessed(rows: list[Row]) -> dict[str, int]:
    """With no header, only one column, or a column of IDs beside one of names, is beyond doubt."""
    columns = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    coded = [column for column in columns if all(_is_code(row.cell(column)) for row in rows)]
    if len(coded) > 1 or len(others := [column for column in columns if column not in coded]) > 1:
        raise DeriveError("there is no telling which column names the students", _FIX, Origin("", rows[0].line))
    return {role: found[0] for role, found in (("id", coded), ("name", others)) if found}


def _is_code(cell: str) -> bool:
    return " " not in cell and bool(re.search(r"[\d@]", cell))


def _distinct(students: list[tuple[int, Student]]) -> list[Student]:
    seen: dict[str, tuple[int, Student]] = {}
    for line, student in students:
        first, earlier = seen.setdefault(student.identity, (line, student))
        if first != line and (not student.id or earlier != student):
            fix = "Delete one, or tell the two apart in a column called id."
            raise DeriveError(f"{student.id or student.name} is also on line {first}", fix, Origin("", line))
    if not seen:
        raise DeriveError("the roster has no students", "List them below the header, one to a row.")
    return [student for _, student in seen.values()]


def _with_stems(students: list[Student]) -> list[Student]:
    """Only ASCII letters, digits and hyphens, so that no name can lead anywhere and every system can hold it."""

    def stem(student: Student) -> str:
        plain = unicodedata.normalize("NFKD", f"{student.id.partition('@')[0]} {student.name}".casefold())
        return "-".join(re.findall("[a-z0-9]+", re.sub("[\u0300-\u036f]", "", plain)))[:60].strip("-")

    counts = Counter(map(stem, students))
    named = []
    for student in students:
        if counts[name := stem(student)] > 1 or re.fullmatch(f"|{_DEVICES}", name):
            name = f"{name or 'student'}-{sha256(student.identity.encode()).hexdigest()[:10]}"
        named.append(replace(student, stem=name))
    return named

"""A class list, as spreadsheets and course systems save it."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from derive.errors import DeriveError, Origin
from derive.notation.decoding import read_text

Row = tuple[int, list[str]]
"""Its line, and its cells."""

_HEADINGS = {  # by their words run together. Of the first three, the earliest that is there identifies a student
    "id": "(student|sis|sisuser|user|candidate|university|orgdefined)?id(number|no|nr)?|(student|candidate|roll|exam"
    "|reg|registration|matric|matriculation|matrikel)(number|no|nr|nummer)|matricule|matricula",
    "login": "user(name)?|login(id)?|sisloginid|netid",
    "email": "(student)?e?mail(address|adresse)?|courriel",
    "name": "(student|full)?names?|students?|nombre|naam",
    "first": "(first|given|fore)names?|first|vorname|prenom|voornaam",
    "last": "(last|family|sur)name|last|nachname|nom|apellidos?|achternaam",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u00ad"))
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
        text, notes = _text(path, encoding)
        students = _with_stems(_distinct(list(_students(rows := _rows(text)))))
        if not any(_roles(cells) for _, cells in rows):
            notes.append(
                f"The roster has no header that is known, so “{' '.join(rows[0][1])}” was taken for a student."
            )
        return students, notes
    except DeriveError as error:
        raise error.locate(file=str(path)) from None


def _text(path: Path, encoding: str | None) -> tuple[str, list[str]]:
    try:
        if encoding:
            return path.read_text(encoding), []
        text = read_text(path)
        odd = next((word for word in re.split(r'[\s,;"]', text) if not word.isascii()), None)
        if odd and b"\0" not in (data := path.read_bytes()) and odd.encode() not in data:
            return text, [f"The roster was read as Windows-1252. If “{odd}” is misspelt, name its --encoding."]
    except (LookupError, UnicodeError):
        raise DeriveError(f"this cannot be read as {encoding}", "Name another encoding, or save it as UTF-8.") from None
    except OSError as error:
        raise DeriveError(f"this file cannot be read: {error.strerror}", "Check its name and its folder.") from None
    except DeriveError as error:
        if "plain text" in error.cause:
            error.fix = "Save it as CSV (UTF-8), or name its --encoding."
        raise
    return text, []


def _rows(text: str) -> list[Row]:
    """Split by whichever separator shows the most headings, or else gives the most rows one length."""

    def merit(rows: list[Row]) -> tuple[int, int]:
        lengths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        return max((len(_roles(cells)) for _, cells in rows), default=0), max(lengths.values(), default=0)

    text = re.sub(r'\A"?sep=.*', "", text.translate(_INVISIBLE))
    return max((_split(text, separator) for separator in "\t;,|"), key=merit)


def _split(text: str, separator: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, list(map(_cleaned, cells))) for cells in reader]
    except csv.Error as error:
        raise DeriveError(f"this is not a table: {error}", "Save it as CSV.", Origin("", reader.line_num)) from None
    return [(line, cells) for line, cells in rows if re.search(r"\w|\n", "".join(cells))]


def _cleaned(cell: str) -> str:
    """Spreadsheets keep digits as text by writing ="007" or '007."""
    if len(cell.strip().splitlines()) > 2:
        return "\n"
    text = " ".join(unicodedata.normalize("NFC", cell).split())
    return re.sub(r"""\A(?:="([0-9]+)"|'([0-9]+))\Z""", r"\1\2", text)


def _roles(cells: Sequence[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, cell in enumerate(cells):
        squeezed = "".join(words_of(cell))
        if role := next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, squeezed)), None):
            roles.setdefault(role, column)
    return roles


def _students(rows: list[Row]) -> Iterator[tuple[int, Student]]:
    if not rows:
        raise DeriveError("the roster is empty", "Check that it was saved.")
    start = max(range(len(rows)), key=lambda index: len(_roles(rows[index][1])))
    while start + 1 < len(rows) and len(_roles(rows[start + 1][1])) >= len(_roles(rows[start][1])) > 0:
        start += 1  # that was a title, such as "Students"
    header = rows[start][1]
    roles, body = _roles(header), rows[start + 1 :]
    if not roles:
        roles, body = _guessed(rows), rows
    records = [
        (line, cells, {role: cells[column] if column < len(cells) else "" for role, column in roles.items()})
        for line, cells in body
        if not (cells == header and _roles(cells)) and not re.fullmatch(_TOTALS, next(filter(None, cells)).lower())
    ]
    key = next((role for role in ("id", "login", "email") if any(each.get(role) for _, _, each in records)), None)
    for line, cells, record in records:
        if "\n" in record.values():
            raise DeriveError("a quotation mark is never closed", "Close it, or delete it.", Origin("", line))
        parts = (record.get("first"), record.get("last") or record.get("name")) if "first" in record else ()
        name = " ".join(filter(None, parts)) or record.get("name") or record.get("last", "")
        if roles == {"name": 0} and len(header) == 1:  # a comma in a list of names separates nothing
            name = ", ".join(filter(None, cells))
        id = next(filter(None, (record.get(role) for role in ("id", "login", "email"))), "") if key else ""
        if re.fullmatch(r"\d[.,]\d+E\+\d+", id):
            fix = "Format the column as text, type the IDs again and save it."
            raise DeriveError(f"the spreadsheet has rounded an ID to {id}", fix, Origin("", line))
        if id or name:
            yield line, Student(id, name)


def _guessed(rows: list[Row]) -> dict[str, int]:
    """With no header, only one column, or a column of IDs beside one of names, is beyond doubt."""
    columns = sorted({column for _, cells in rows for column, cell in enumerate(cells) if cell})
    coded = [c for c in columns if all(re.fullmatch(r"\S*[\d@]\S*", "".join(cells[c : c + 1])) for _, cells in rows)]
    if len(coded) > 1 or len(others := [column for column in columns if column not in coded]) > 1:
        raise DeriveError("there is no telling which column names the students", _FIX, Origin("", rows[0][0]))
    return {role: found[0] for role, found in (("id", coded), ("name", others)) if found}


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

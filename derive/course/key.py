"""Finding the variant that a script belongs to, by the key that `generate` wrote."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path, PurePath

from derive.course.roster import words_of
from derive.course.rows import read_rows
from derive.errors import DeriveError, Origin
from derive.notation.decoding import decode
from derive.problem.hints import listing
from derive.render.spreadsheet import unguarded

KEY = "key.csv"
_MOODLE_FOLDER = re.compile(r"_\d+_assignsubmission_(?:file|onlinetext)")
"""Its number is Moodle's own, and might be taken for some other student's ID."""


@dataclass(frozen=True, slots=True)
class Owner:
    variant: str
    id: str = ""
    name: str = ""


class Key:
    def __init__(self, folder: Path) -> None:
        self._folder, self.owners = folder, _owners(folder / KEY)
        self._by_words: dict[tuple[str, ...], set[Owner]] = defaultdict(set)
        for owner in self.owners:
            for text in filter(None, (owner.variant, owner.id, owner.name)):
                self._by_words[tuple(sorted(words_of(text)))].add(owner)

    def path_of(self, owner: Owner) -> Path:
        return self._folder / f"{owner.variant}.toml"

    def owner_of(self, script: PurePath) -> Owner:
        """By a variant, ID or name among the words of the file's name and of its folder's. All must agree."""
        # The student chose what follows Moodle's name for the submission, and the course chose what leads to it.
        by_moodle = next((self._named(part) for part in script.parts if _MOODLE_FOLDER.search(part)), None)
        claims = by_moodle or self._named(script.parent.name) + self._named(script.stem)
        agreed = set.intersection(*claims) if claims else set()
        if len(agreed) == 1:
            return agreed.pop()
        fix = "Put the student's ID or name, or the variant's name, in the name of the file."
        if not claims:
            raise DeriveError("its name matches nobody in the key", fix)
        raise DeriveError(f"it could be {listing(sorted(each.variant for each in set.union(*claims)), 'or')}", fix)

    def _named(self, name: str) -> list[set[Owner]]:
        """Whom each run of its words names, but for a run inside a longer one: Ann Lee in Mary Ann Lee."""
        words = words_of(_MOODLE_FOLDER.split(name)[0])
        runs = {
            (start, end): self._by_words[key]
            for end in range(len(words) + 1)
            for start in range(end)
            if (key := tuple(sorted(words[start:end]))) in self._by_words
        }
        return [
            owners
            for run, owners in runs.items()
            if not any(other != run and other[0] <= run[0] and run[1] <= other[1] for other in runs)
        ]


def _owners(path: Path) -> list[Owner]:
    """The key may have been through a spreadsheet."""
    if not os.path.isfile(path):
        raise DeriveError(
            f"there is no {KEY} here", "Name the folder that derive generate wrote.", file=str(path.parent)
        )
    fix = "Generate it again, with the same seed and roster."
    try:
        rows = read_rows(decode(path.read_bytes()), lambda cells: "variant" in cells)
        start = next((index for index, row in enumerate(rows) if "variant" in row.cells), None)
        if start is None or not rows[start + 1 :]:
            raise DeriveError("this is not a key: it has no column of variants", fix)
        header, owners = rows[start].cells, []
        wanted = ("variant", "id", "name") if {"id", "name"} <= set(header) else ("variant",)
        for row in rows[start + 1 :]:
            owners.append(owner := Owner(*(unguarded(row.cell(header.index(name))) for name in wanted)))
            if not re.fullmatch(r"[^./\\:][^/\\:]{0,199}", owner.variant):
                raise DeriveError(f"{owner.variant[:60]!r} is not the name of a variant", fix, Origin("", row.line))
    except OSError as error:
        raise DeriveError(f"this file cannot be read: {error.strerror}", fix, file=str(path)) from None
    except DeriveError as error:
        raise error.locate(file=str(path)) from None
    return owners

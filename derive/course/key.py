"""Finding the variant that a script belongs to, by the key that `generate` wrote."""

from __future__ import annotations

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path, PurePath

from derive.course.roster import words_of
from derive.errors import DeriveError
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
        self._folder, path = folder, folder / KEY
        fix = "Name the folder that derive generate wrote."
        try:
            text = decode(path.read_bytes())
            separator = next((mark for mark in ";\t" if text.startswith(f"variant{mark}")), ",")
            header, *rows = csv.reader(io.StringIO(text), delimiter=separator)
        except (OSError, ValueError, csv.Error, DeriveError):
            raise DeriveError(f"there is no {KEY} here that can be read", fix, file=str(folder)) from None
        if header[:1] != ["variant"]:
            raise DeriveError("this is not a key", fix, file=str(path))
        width = 3 if header[1:3] == ["id", "name"] else 1
        self.owners = [Owner(*map(unguarded, row[:width])) for row in rows if any(row)]
        if odd := [each.variant for each in self.owners if not re.fullmatch(r"[^./\\:][^/\\:]*", each.variant)]:
            raise DeriveError(f"{odd[0]!r} is not the name of a variant", "Generate the key again.", file=str(path))
        self._by_words: dict[tuple[str, ...], set[Owner]] = defaultdict(set)
        for owner in self.owners:
            for text in filter(None, (owner.variant, owner.id, owner.name)):
                self._by_words[tuple(sorted(words_of(text)))].add(owner)

    def path_of(self, owner: Owner) -> Path:
        return self._folder / f"{owner.variant}.toml"

    def owner_of(self, script: PurePath) -> Owner:
        """By a variant, ID or name among the words of the file's name and of its folder's. All must agree."""
        names = (script.parent.name, script.stem)
        if _MOODLE_FOLDER.search(script.parent.name):  # the student chose the file's name, but not the folder's
            names = (script.parent.name, "") if self._named(script.parent.name) else names
        claims = [owners for name in names for owners in self._named(name)]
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

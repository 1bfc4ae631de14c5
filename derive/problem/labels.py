"""The names of layers, nodes and elements, and how a formula refers to them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from derive.errors import DeriveError
from derive.notation.names import is_name, standard_name
from derive.problem.hints import did_you_mean
from derive.problem.tables import Table

LONGEST_LABEL = 60


def slug(label: str) -> str:
    """A layer's, node's or element's name as it can stand in a symbol: "glass wool" is glass_wool."""
    letters = "".join(mark for mark in unicodedata.normalize("NFKD", label) if not unicodedata.combining(mark))
    return re.sub(r"[\W_]+", "_", letters).strip("_")


def alias(label: str) -> str:
    """A spelling that a formula can hold: glass_wool for "glass wool", and no_2 for the second unnamed layer."""
    spelt = slug(label)
    if not is_name(spelt):
        spelt = f"no_{spelt}" if is_name(f"no_{spelt}") else f"no_x{label.encode().hex()}"
    return standard_name(spelt)


def names_a_surface(name: str) -> bool:
    """As `outer` and `lead.inner` do, where there are layers."""
    return name in ("inner", "outer") or "." in name


def read_labels(tables: Sequence[Table], what: str) -> list[str]:
    """The name of each table, which is its number where it has none."""
    labels: dict[str, str] = {}
    for number, table in enumerate(tables, 1):
        label = check_label(table.text("name") or str(number), table, "name")
        if alias(label) in labels:
            raise table.refusal("name", f'two {what}s are called "{label}"', "Give each a name of its own.")
        labels[alias(label)] = label
    return list(labels.values())


def check_label(label: str, table: Table, key: str) -> str:
    if not slug(label) or len(label) > LONGEST_LABEL:
        raise table.refusal(key, f"a name needs a letter or a digit, and at most {LONGEST_LABEL} characters")
    return " ".join(label.split())


@dataclass(frozen=True, slots=True)
class Labels:
    what: str
    names: Sequence[str]

    def find(self, written: str) -> str:
        for name in self.names:
            if alias(name) == alias(written):
                return name
        raise DeriveError(f"there is no {self.what} called {written}", did_you_mean(written, self.names))

    def aliased(self, text: str, functions: Sequence[str] = ()) -> str:
        """The text with its aliases for `glass wool.outer`, and for the lone argument of any of `functions`."""
        for name in sorted(self.names, key=len, reverse=True):
            if name in text and not name.isidentifier():
                label = re.escape(name)
                text = re.sub(rf"(?<![\w.]){label}(?=\.(?:inner|outer)\b)", alias(name), text)
                for function in functions:
                    text = re.sub(rf"\b{function}\(\s*{label}\s*\)", f"{function}({alias(name)})", text)
        return text

    def face(self, written: str) -> tuple[int, str]:
        """The layer and the word of `lead.outer`."""
        label, _, word = written.rpartition(".")
        index = self.names.index(self.find(label))
        if word.casefold() not in ("inner", "outer"):
            raise DeriveError(f"{written} is not a position", f"Write {label}.inner or {label}.outer.")
        return index, word.casefold()

"""A TOML table that knows where it was written, and which keys it may have."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from derive.errors import DeriveError, Origin
from derive.problem.hints import did_you_mean, nearest
from derive.problem.scanning import Path, fold

MOST_LAYERS = 50
MOST_TABLES = 100
MOST_NAMES = 500
HEADLINE_KEYS = ("title", "statement", "geometry", "method")
SIZE_KEYS = ("area", "length", "perimeter", "thickness", "volume")
MOVE_UP = "Move it above the first [table] heading: every line below a heading belongs to that table."

_OTHER_WORDS = {
    "conductivity": "k",
    "density": "rho",
    "ρ": "rho",
    "cp": "c",
    "c_p": "c",
    "diffusivity": "alpha",
    "α": "alpha",
    "generation": "source",
    "q": "source",
    "radius": "to",
    "length": "to",
    "position": "at",
    "epsilon": "emissivity",
    "ε": "emissivity",
    "t": "value",
    "adiabatic": "insulated",
    "slab": "wall",
    "plate": "wall",
    "plane_wall": "wall",
    "pipe": "cylinder",
    "tube": "cylinder",
}


@dataclass(frozen=True, slots=True)
class Table:
    entries: Mapping[str, object]
    lines: Mapping[Path, int]
    path: Path = ()
    heading: str = ""
    """As messages show it: `[[layer]]`."""

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    def origin(self, key: str = "") -> Origin:
        return Origin(f"{self.heading} {key}".strip(), self.lines.get((*self.path, key)) or self.lines.get(self.path))

    def refusal(self, key: str, cause: str, fix: str = "") -> DeriveError:
        return DeriveError(cause, fix, self.origin(key))

    def with_keys(self, keys: Iterable[str]) -> Table:
        """The same table with each key in its standard spelling. Any other key is refused."""
        standard = {_squeezed(key): key for key in keys}
        entries: dict[str, object] = {}
        moved: dict[Path, Path] = {}
        for written, value in self.entries.items():
            key = standard.get(_squeezed(written))
            if key is None:
                raise self._unknown(written, standard.values())
            if key in entries:
                raise self.refusal(written, f"{key} is written twice", "Keep one of the two.")
            entries[key] = value
            if key != written:
                moved[*self.path, written] = (*self.path, key)
        depth = len(self.path) + 1
        lines = self.lines
        if moved:
            lines = {moved.get(path[:depth], path[:depth]) + path[depth:]: line for path, line in lines.items()}
        return replace(self, entries=entries, lines=lines)

    def forbid(self, keys: Iterable[str], where: str, fix: str = "Delete it.") -> None:
        for key in keys:
            if key in self:
                raise self.refusal(key, f"{key} does not apply to {where}", fix)

    def need(self, key: str, fix: str) -> None:
        if key not in self:
            raise self.refusal("", f"{key} is missing", fix)

    def text(self, key: str, default: str = "") -> str:
        value = self.entries.get(key, default)
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise self.refusal(key, f"{key} must be text", f'Put it in quotes: {key} = "…".')
        return str(value).strip()

    def choice(self, key: str, choices: Collection[str]) -> str:
        return choose(self.text(key), choices, key, self.origin(key))

    def table(self, key: str) -> Table:
        """The table under a key; an empty one if there is none."""
        entries = self.entries.get(key, {})
        heading = f"{self.heading} {key}" if self.heading else f"[{key}]"
        if not isinstance(entries, dict):
            shape = f'{key} = {{ name = "value" }}' if self.heading else f"[{key}] on a line of its own"
            raise self.refusal(key, f"{key} must be a table of names and values", f"Write {shape}.")
        if len(entries) > MOST_NAMES:
            raise self.refusal(key, f"{len(entries)} names are more than the limit of {MOST_NAMES}")
        return Table(entries, self.lines, (*self.path, key), heading)

    def tables(self, key: str) -> list[Table]:
        found = self.entries.get(key, [])
        if isinstance(found, dict):
            return [replace(self.table(key), heading=f"[[{key}]]")]
        if not isinstance(found, list) or not all(isinstance(entries, dict) for entries in found):
            raise self.refusal(key, f"{key} must be a list of tables", f"Start each one with a line [[{key}]].")
        if len(found) > (most := MOST_LAYERS if key == "layer" else MOST_TABLES):
            raise self.refusal(key, f"{len(found)} [[{key}]] tables are more than the limit of {most}")
        return [Table(entries, self.lines, (*self.path, key, n), f"[[{key}]]") for n, entries in enumerate(found)]

    def _unknown(self, key: str, keys: Collection[str]) -> DeriveError:
        if self.heading and fold(key) in HEADLINE_KEYS + SIZE_KEYS:
            fix = MOVE_UP + (" A layer ends at `to`." if fold(key) == "length" and "to" in keys else "")
            return self.refusal(key, f"{key} is a top-level key, but here it is part of {self.heading}", fix)
        if self.heading:
            return self.refusal(key, f"unknown key {key}", _suggestion(key, keys))
        if isinstance(self.entries[key], dict | list):
            return self.refusal(key, f"unknown table {key}", did_you_mean(key, keys))
        fix = did_you_mean(key, keys) if nearest(key, keys) else "If it is a given, move it below a line [given]."
        return self.refusal(key, f"unknown key {key}", fix)


def choose(word: str, choices: Collection[str], what: str, origin: Origin) -> str:
    for choice in choices:
        if _squeezed(choice) == _squeezed(word):
            return choice
    raise DeriveError(f'unknown {what} "{word}"', _suggestion(word, choices), origin)


def _squeezed(word: str) -> str:
    return fold(word).replace("_", "").replace("∞", "inf")


def _suggestion(word: str, choices: Collection[str]) -> str:
    other = _OTHER_WORDS.get(fold(word), word)
    return did_you_mean(other if other in choices else word, choices)

"""One pass over TOML as people save it, which mends its spelling and notes the line of every key.

`tomllib` remains the judge of the result. No line is added or lost, so the lines in its errors are the user's.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field

Path = tuple[str | int, ...]

_REPEATED = ("layer", "boundary", "node", "element", "part")
_SINGLE = ("given", "find", "solve_for", "notation", "vary")
_STRING = "|".join(
    [
        r'"""(?:\\.|[^\\])*?"{3,5}',
        r"'''.*?'{3,5}",
        r"[“”„]{3}.*?[“”]{3}",
        r'"(?:\\[^\n]|[^"\\\n])*"',
        r"'[^'\n]*'",
        r'["“”„«][^"“”»\n]*["“”»]',
        r"['‘’‚][^\n]*?['‘’](?=[^\S\n]*(?:[,\]}#=\n]|\Z))",
    ]
)
_TOKEN = re.compile(
    rf"(?P<string>{_STRING})|(?P<comment>#[^\n]*)|(?P<space>[^\S\n]+)|(?P<mark>[\n\[\]{{}},=])|(?P<word>.[^\s\[\]{{}},=#]*)",
    re.DOTALL,
)
_HEADER = re.compile(r"(\[\[?)([^\[\]\n#=\"']+)(\]\]?)")
_BARE_KEY = re.compile(r"[^\n=#\"'“”„«‘’‚\[\]{},]+(?==)")
_COMMA_NUMBER = re.compile(r"[-+−–]?\d+(?:,\d+)+(?:\.\d+)?(?:[eE][-+−]?\d+)?(?=[^\S\n]*(?:[,}#\n]|\Z))")
_LOOSE_POINT = re.compile(r"[-+]?(?:\.\d+|\d+\.)(?:[eE][-+]?\d+)?")
_ESCAPE = re.compile(
    r"\\(?!(?:beta|bar|frac|nabla|nu|rho|right|tau|tanh?|text[a-z]*|theta|times)\b)"
    r"(?:[btnfr\"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[ \t]*\n)|(\\)"
)
_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\ufeff\u200b\u2060\u00ad")
_FENCE = re.compile(r"```\w*(?=[^\S\n]*(?:\n|\Z))")
_SIGNS = str.maketrans("−–", "--")


def fold(word: str) -> str:
    """The standard spelling of a key or a keyword: `Heat rate` is `heat_rate`."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", word).strip().casefold())


@dataclass
class _Bracket:
    """An open inline table, or an open array with the index of its current item."""

    path: Path
    index: int | None = None


@dataclass
class _Scanner:
    text: str
    lines: dict[Path, int] = field(default_factory=dict)
    line: int = 1
    table: Path = ()
    key: Path = ()
    expects_key: bool = True
    brackets: list[_Bracket] = field(default_factory=list)
    counts: dict[Path, int] = field(default_factory=dict)

    def mended(self) -> str:
        pieces, position = [], 0
        while position < len(self.text):
            piece, position = self._next(position)
            pieces.append(piece)
            self.line += piece.count("\n")
        return "".join(pieces)

    def _next(self, position: int) -> tuple[str, int]:
        token = _TOKEN.match(self.text, position)
        assert token is not None  # any character starts a word
        piece, kind = token.group(), token.lastgroup
        if kind in ("space", "comment"):
            return " ", token.end()
        if self.expects_key and not self.brackets and (header := _HEADER.match(self.text, position)):
            return self._header(*header.groups()), header.end()
        if self.expects_key and (fence := _FENCE.match(self.text, position)):  # copied along from a page of Markdown
            return "", fence.end()
        if kind == "mark":
            self._mark(piece)
            return piece, token.end()
        if kind == "string":
            piece = _straight(piece)
            if self.expects_key:
                self._key([piece[1:-1]])
            return piece, token.end()
        if self.expects_key and (key := _BARE_KEY.match(self.text, position)):
            words = [word.strip() for word in key.group().split(".")]
            self._key(words)
            return _quoted(words), key.end()
        in_array = self.brackets and self.brackets[-1].index is not None
        if not in_array and (number := _COMMA_NUMBER.match(self.text, position)):
            return f'"{number.group()}"', number.end()
        piece = piece.translate(_SIGNS)
        return f'"{piece}"' if _LOOSE_POINT.fullmatch(piece) else piece, token.end()

    def _header(self, opening: str, inside: str, closing: str) -> str:
        if len(opening) != len(closing):
            return opening + inside + closing
        words = [word.strip() for word in inside.split(".")]
        words = [fold(word) if fold(word) in _REPEATED + _SINGLE else word for word in words]
        repeated = words[-1] not in _SINGLE and (len(opening) == 2 or (len(words) == 1 and words[0] in _REPEATED))
        path: Path = ()
        for depth, word in enumerate(words, 1):
            path += (word,)
            self.lines.setdefault(path, self.line)
            if repeated and depth == len(words):
                self.counts[path] = self.counts.get(path, -1) + 1
            if path in self.counts:
                path += (self.counts[path],)
        self.table = path
        self.lines.setdefault(path, self.line)
        return f"[[{_quoted(words)}]]" if repeated else f"[{_quoted(words)}]"

    def _key(self, words: list[str]) -> None:
        self.key = self.brackets[-1].path if self.brackets else self.table
        for word in words[:8]:
            self.key += (word,)
            self.lines.setdefault(self.key, self.line)

    def _mark(self, mark: str) -> None:
        inside = self.brackets[-1] if self.brackets else None
        if mark == "=":
            self.expects_key = False
        elif mark == "\n":
            self.expects_key = self.expects_key or inside is None
        elif mark in "[{":
            path = (*inside.path[:8], inside.index) if inside and inside.index is not None else self.key
            self.lines.setdefault(path, self.line)
            self.brackets.append(_Bracket(path, 0 if mark == "[" else None))
            self.expects_key = mark == "{"
        elif inside is None:
            return
        elif mark != ",":
            self.brackets.pop()
            self.expects_key = False
        elif inside.index is None:
            self.expects_key = True
        else:
            inside.index += 1


def mend(text: str) -> tuple[str, dict[Path, int]]:
    """Strict TOML, and the line of each key and table by its path, such as ("layer", 0, "k")."""
    scanner = _Scanner(text.translate(_INVISIBLE))
    return scanner.mended(), scanner.lines


def _quoted(words: list[str]) -> str:
    return ".".join(f"'{word}'" for word in words)


def _straight(string: str) -> str:
    """With straight quotes, and with the backslashes of LaTeX kept as they were typed."""
    if string[0] == string[-1] == "'":
        return string
    width = 3 if len(string) >= 6 and all(mark in '"“”„' for mark in string[:3]) else 1
    inside = _ESCAPE.sub(lambda found: "\\\\" if found.group(1) else found.group(), string[width:-width])
    if string[0] != '"':
        inside = inside.replace('"', '\\"')
    return '"' * width + inside + '"' * width

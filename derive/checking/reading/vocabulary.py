"""The names in play, and how they split a run of letters such as `hPkA` into a product."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from derive.checking.reading.latex import DOT
from derive.notation.functions import FUNCTIONS
from derive.notation.names import GREEK, standard_name

BESSELS = frozenset(name for name in FUNCTIONS if name[-1] in "01" and len(name) == 2)
SYNONYMS = {"log": "ln", "arctan": "atan", "arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh", "Ln": "ln"}
RECIPROCALS = {"cot": "tan", "coth": "tanh", "sech": "cosh", "sec": "cos", "csch": "sinh"}
OPERATIONS = frozenset({*FUNCTIONS, *SYNONYMS, *RECIPROCALS, "integral", "sum", "erfcx"}) - BESSELS

_GREEK_WORDS = "|".join(sorted((name for name in GREEK if name.lower() not in ("nu", "mu", "xi")), key=len)[::-1])
_ANY_NAME = re.compile(rf"(?:Δ|[Dd]elta_?)?(?:{_GREEK_WORDS}|[^\W\d_]){DOT}?(?:[0-9₀-₉ₐ-ₜᵢ-ᵥ]*∞?|[0-9]*_[\w∞]+)")
_LONGEST_WORD = 40


@lru_cache(maxsize=4096)
def spelt(word: str) -> str:
    """The standard spelling of a name as hand work has it: q̇ is `q_dot`, and ΔT is `DeltaT`."""
    word = re.sub(rf"{DOT}_?(?=[^\W\d])", "_dot_", word).replace(DOT, "_dot")
    word = re.sub(r"^(?:Δ|[Dd]elta)_?(?=[A-Zxrt](?![a-z]))", "Delta", word)
    word = re.sub(r"^([A-Za-z])dot", r"\1_dot", word)
    word = re.sub(r"^T_?(?:oo|infty|infinity)(?![a-z])", "T_inf", word)
    return standard_name("inf" if word in ("oo", "infty", "infinity") else word)


def key_of(name: str) -> str:
    """What the spellings of one name share."""
    return name.replace("_", "").replace("'", "") + "'" * name.count("'")


class Vocabulary:
    def __init__(self, firm: Iterable[str], usual: Iterable[str], functions: Collection[str]) -> None:
        """`firm` are the names that the problem or the writer has defined, and `usual` those of any textbook."""
        self.firm = {key_of(name): name for name in ("pi", "inf", *firm)}
        self.given = frozenset(self.firm.values())
        """Those of them that are the problem's."""
        self.usual = {key_of(name): name for name in usual}
        self.functions = functions
        """The variables, and the names that surely depend on them."""
        self._splits: dict[tuple[str, bool], list[str]] = {}

    def including(self, names: Iterable[str], functions: Iterable[str] = (), usual: Iterable[str] = ()) -> Vocabulary:
        wider = Vocabulary([*names, *self.firm.values()], [*usual, *self.usual.values()], {*self.functions, *functions})
        wider.given = self.given
        return wider

    def knows(self, word: str) -> bool:
        key = key_of(spelt(word))
        return key in self.firm or key in self.usual or spelt(word) in GREEK

    def is_firm(self, word: str) -> bool:
        return key_of(spelt(word)) in self.firm

    def name(self, word: str) -> str:
        name = spelt(word)
        return self.firm.get(key_of(name)) or self.usual.get(key_of(name)) or name

    def is_product(self, word: str) -> bool:
        """Whether a word is made of known names and functions alone."""
        return all(self.knows(piece) or piece in OPERATIONS or piece in ("d", "e") for piece in self.split(word))

    def split(self, word: str, other_way: bool = False) -> list[str]:
        """The cheapest way to cut a word into names. `qL` may be q·L or q_L, and `other_way` gives the less likely."""
        if (word, other_way) not in self._splits:
            best: list[tuple[float, list[str]]] = [(0, [])]
            for end in range(1, min(len(word), _LONGEST_WORD) + 1):
                ways = ((best[i][0] + self._cost(word[i:end], other_way), i) for i in range(end))
                cost, start = min(ways)
                best.append((cost, [*best[start][1], word[start:end]]))
            is_cut = len(word) <= _LONGEST_WORD and best[-1][0] < 100
            self._splits[word, other_way] = best[-1][1] if is_cut else [word]
        return self._splits[word, other_way]

    def _cost(self, piece: str, other_way: bool) -> float:
        if not (piece[0].isalpha() or piece[0] == "∞") or piece[-1] == "_" or "ₐ" <= piece[0] <= "ₜ":
            return 100
        name = spelt(piece)
        if name in ("Delta", "Mu") and name not in self.firm:  # Δ is part of the name that follows, and Mu is M·u
            return 50
        if piece in OPERATIONS or name in BESSELS:
            return 0.9
        if known := self.firm.get(key_of(name)):
            return 2.3 if other_way and known != name else 1
        if known := self.usual.get(key_of(name)):
            return 1.1 if known == name or other_way else 2.15
        if piece in ("d", "e") or name in GREEK or piece in ("const", "constant"):
            return 1.1
        return 2.6 if _ANY_NAME.fullmatch(piece) else 100

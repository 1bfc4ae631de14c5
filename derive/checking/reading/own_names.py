"""The names that the writer brings in. Each is read whole, and never as a product or as prose."""

from __future__ import annotations

import re
from collections.abc import Sequence

from derive.checking.reading.latex import BREAK, DOT, GAP, UPRIGHT
from derive.checking.reading.tokens import LINKING_WORDS
from derive.checking.reading.vocabulary import Vocabulary

AXES = ("x", "r", "y", "z", "t")

_WORD = rf"[^\W\d_][\w∞{DOT}]*"
_DEFINED = re.compile(rf"(?<![\w/*^+)-])({_WORD}){BREAK}?('*)(\([xrt, ]+\))? ?(?:\^\{{?2\}}?)?[ {GAP}]?(?:=|≈|≡|:=)")
_EXCESS = re.compile(rf"[\s({{]*(?:T(?:\([xrt, ]+\))?\s*[-+]|T[\w∞]+{BREAK}?\s*-\s*T(?![\w(]))")
_STARTS_A_CLAUSE = re.compile(rf"(?:^|[:;,>{GAP}]|[a-z]{{2}} )\s*$")
_ENDS_IN_A_NUMBER = re.compile(rf"(?:\d|\d\d\))[ {BREAK}{UPRIGHT}]*$")
_ENDS_IN_AN_OPERATION = re.compile(rf"(?:\S ?[-+*/]|\b(?:sin|cos|tan)h?)[ {BREAK}]*$")
_SUBSCRIPTED = re.compile(r"(?<![^\W\d])(?<!_)([TkrhRqQ])([a-z]{1,3})(?![\w∞'])")
_SUBSCRIPTED_LETTERS = ("q", "Q", "τ", "tau", "e")
_OPERAND = re.compile(r"(?<=[/*\w])\([^()=]*\)|[/*]\w+|\w+[/*^]")
_CALCULUS = re.compile(rf"[∫∂]|integral|/[ ({{]*d|(?<![a-z]{{2}})d[ {BREAK}]*(?:[xyzrtsηξθ(]|eta|xi|tau)(?![a-z])")
_DIFFERENTIAL = re.compile(rf"d[\s{BREAK}]*[^\W\d]|d\s*[({{]|∂")


def with_differences(row: str) -> str:
    """In a row with no calculus, dT is ΔT."""
    return row if _CALCULUS.search(row) else re.sub(r"\bdT", "ΔT", row)


def with_own_names(rows: Sequence[str], vocabulary: Vocabulary) -> Vocabulary:
    """They are found standing alone on the left of an equation."""
    names, functions, whole = [], [], "\n".join(rows)
    words = set(re.findall(_WORD, "\n".join(row for row in rows if "=" in row)))
    alone = (found for row in rows for found in _DEFINED.finditer(row))
    for found in sorted(alone, key=lambda found: len(found[1])):
        word = found[1]
        if _ENDS_IN_A_NUMBER.search(found.string[: found.start()]):  # the unit of 30 min = …
            continue
        pieces = vocabulary.split(word)
        is_made_of_names = len(pieces) > 1 and all(vocabulary.knows(p) or vocabulary.name(p) in names for p in pieces)
        if is_made_of_names and _ENDS_IN_AN_OPERATION.search(found.string[: found.start()]):  # qL - ka = …
            continue
        if len(word) == 1 and word not in "xrtT" and _EXCESS.match(found.string, found.end()):
            names.append(word)
            functions.append(word)
        elif word not in AXES and not _is_prose(word, whole, vocabulary) and not _is_product(found, words, vocabulary):
            names.append(vocabulary.name(word + found[2]))
            functions += names[-1:] * bool(found[3])
    vocabulary = vocabulary.including(names, functions)
    return vocabulary.including((), usual=_with_subscripts(rows, vocabulary))


def _with_subscripts(rows: Sequence[str], vocabulary: Vocabulary) -> list[str]:
    """The k_cu of `q/(4π kcu)`: a word inside a formula that begins as a quantity does, and is no product."""
    formulas = "\n".join(row for row in rows if "=" in row)
    words = {found[0] for operand in _OPERAND.findall(formulas) for found in _SUBSCRIPTED.finditer(operand)}
    constants = re.findall(r"\b([a-c])(?:[ *]?[xrt]\b|/r| ?ln| ?(?:sin|cos|exp))", formulas)
    return [
        f"{word[0]}_{word[1:]}"
        for word in sorted(words)
        if not vocabulary.is_product(word) and word.lower() not in LINKING_WORDS and word[1:] not in constants
    ]


def _is_prose(word: str, whole: str, vocabulary: Vocabulary) -> bool:
    """A word such as `mass` is a label, unless some formula has it as a factor."""
    if vocabulary.knows(word):
        return False
    if word.lower() in LINKING_WORDS and word[1:].islower():
        return True
    is_word = word.isalpha() and word.isascii() and len(word) > 3 and word[0] not in "TRQqA"
    return is_word and not re.search(rf"\b{word} ?[*/][ (\w]|[\w)] ?[*/] ?{word}\b", whole)


def _is_product(found: re.Match[str], words: set[str], vocabulary: Vocabulary) -> bool:
    word, pieces = found[1], vocabulary.split(found[1])
    if len(pieces) < 2 or _is_difference(found):
        return False
    if pieces[0] == "d":
        return not vocabulary.knows(word)
    if not vocabulary.is_product(word) or (len(pieces) == 2 and pieces[1] in ("T", "e") and pieces[0] in "RSQqA"):
        return False
    stem = pieces[0]
    takes_subscripts = stem in ("T", "θ") or (stem in _SUBSCRIPTED_LETTERS and not vocabulary.is_firm(stem))
    takes_subscripts |= stem == "r" and not vocabulary.is_firm(pieces[1])
    if takes_subscripts and len(pieces) == 2 and pieces[1].islower() and len(pieces[1]) == 1:  # Tx, qh
        return False
    if all(map(vocabulary.is_firm, pieces)):
        return word not in ("Lc", "Ac", "As")
    elsewhere = {piece for other in words if word not in other for piece in vocabulary.split(other)}
    is_alone = any(not vocabulary.is_firm(piece) and piece not in elsewhere for piece in pieces)  # the τ of τc
    return not vocabulary.knows(word) and not (is_alone and len(pieces) == 2)


def _is_difference(found: re.Match[str]) -> bool:
    """dx = 0.25 − 0.05, where no other differential follows."""
    word, row = found[1], found.string
    if not re.fullmatch(r"d[xyzrt]|dT\w*", word) or not _STARTS_A_CLAUSE.search(row[: found.start()]):
        return False
    return not (_DIFFERENTIAL if len(word) == 2 else re.compile(r"d[xyzrt]\b")).search(row, found.end())

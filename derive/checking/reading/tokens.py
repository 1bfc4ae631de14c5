"""A row as tokens. Here a unit is told from a name, and a word of prose from a product of names."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from derive.checking.reading.latex import BREAK, DOT, GAP, UPRIGHT
from derive.checking.reading.vocabulary import OPERATIONS, Vocabulary, spelt
from derive.errors import DeriveError
from derive.notation.dimension import Unit
from derive.notation.names import GREEK
from derive.notation.numbers import DECIMAL, SCIENTIFIC, NumberStyle
from derive.notation.tree import Number
from derive.notation.units import read_unit


class Kind(Enum):
    NUMBER = auto()
    WORD = auto()
    """Names, perhaps run together."""
    PROSE = auto()
    UNIT = auto()
    SIGN = auto()
    GAP = auto()


@dataclass(frozen=True, slots=True)
class Token:
    kind: Kind
    text: str
    spaced: bool = False
    """A space comes before it."""
    number: Number | None = None
    unit: Unit | None = None
    otherwise: tuple[Token, ...] = ()
    """What a unit is if it is no unit, as the K of `60 K` may be a conductivity."""

    def is_sign(self, *texts: str) -> bool:
        return self.kind is Kind.SIGN and self.text in texts


LINKING_WORDS = frozenset(
    """all also an and answer any apply applying are as at be because becomes both but by can check do does eq eqn for
    from get gets give given gives giving has have hence here if ie in into is it its let must need needs no not now of
    ok on or our per put require requires set since so take than that the then there therefore this thus to up use using
    was we when where which while with yields bc bcs ic ode pde qed ans eg vs my me oh
    et en donc soit avec und mit con para""".split()  # noqa: SIM905
)
_WORD = re.compile(rf"(?:[^\W\d_¼-¾]|∞)(?:[^\W¼-¾]|[∞{DOT}]|(?<=_[a-z]),(?=[a-z0-9]\b)|(?<=_inf),(?=[io12]\b))*")
_ABBREVIATION = re.compile(r"(?:BC|IC|bc|Eq|eq)s?\d*|ODE|PDE|[LR]HS")
_SECOND_SUBSCRIPT = re.compile(r",(?![xyzrt]\b)(?:[a-z]{1,4}|\d)\b(?![.,]\d)")
_SIGN = re.compile(r"<=>|<->|=+>|-+>|<-+|<==+|~=|!=|:=|==|<=|>=|<<|>>|\.{2,}|-{2,}(?=[\s(]|$)|//|'+|.")
_SAME_SIGN = {"==": "=", ":=": "=", "≡": "=", "~=": "≈", "≃": "≈", "≅": "≈", "~": "≈", "!=": "≠", "×": "*", "<=": "<"}
_SAME_SIGN |= {">=": ">", "<<": "<", ">>": ">", "≪": "<", "≫": ">"} | dict.fromkeys(["⇒", "⟹", "∴", "⇔", "<=>"], "=>")
_FRACTIONS = {"½": "{1/2}", "⅓": "{1/3}", "⅔": "{2/3}", "¼": "{1/4}", "¾": "{3/4}"}

_UNIT_WORD = (
    r"(?:°|deg(?:rees?)? ?)[CFKR]?|[kMm]?W|[kM]?J|[cmµμk]?m|kg|K|C|F|Btu|BTU|ft|in(?:ch(?:es)?)?|lbm?|min(?:ute)?s?"
    r"|hrs?|hours?|h|sec(?:ond)?s?|ms|s|days?|years?|[Ww]atts?|[Kk]elvin|[Cc]elsius"
    r"|met(?:er|re)s?|k?Wh|Ω|ohms?|[mk]?A|[mk]?V|%|rad|oC|g|yrs?|G[WJ]|k?cal"
)
_UNIT_ATOM = re.compile(
    rf"(?:{_UNIT_WORD})(?:(?<=[mtK])[234](?!\d))?(?:°?[KCF]4?(?!\w))?(?![\w∞'{DOT}])"
    rf"(?:[ {BREAK}]*\^ ?(?:[({{] ?-?[\d./]+ ?[)}}]|-?\d+(?:\.\d+)?))?"
)
_UNIT_JOINT = re.compile(rf"(?:[ {BREAK}{UPRIGHT}{{}}()/*]|[-.](?=\S)|1(?=\}}?/))*")
_MARKS = re.compile(rf"[{BREAK}{UPRIGHT}]")


def with_decimal_points(texts: list[str]) -> list[str]:
    """In work that has 0,35 and no decimal point, 1,433 has a decimal comma too."""
    whole = "\n".join(texts)
    commas = len(re.findall(r"(?<![\w.,(])(?:0,\d+|\d+,(?:\d{1,2}|\d{4,}))(?![\d,])", whole))
    if commas <= len(re.findall(r"\d\.\d", whole)):
        return texts
    return [re.sub(r"(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d,]|\.\d)", r"\1.\2", text) for text in texts]


def tokens_of(text: str, vocabulary: Vocabulary, units: bool = True) -> list[Token]:
    text = re.sub("[½⅓⅔¼¾]", lambda found: _FRACTIONS[found[0]], text)
    text = re.sub(r"\b(?:i\.e|e\.g|[bB]\.[cC]|[iI]\.[cC]|w\.r\.t)\.?", "ie", text)
    tokens: list[Token] = []
    at, spaced = 0, False
    while at < len(text):
        last = tokens[-1] if tokens else None
        if units and last and (found := _unit_at(text, at, tokens, vocabulary)):
            token, at = found
        elif text[at] in (" ", BREAK, UPRIGHT):
            spaced |= text[at] == " "
            at += 1
            continue
        elif number := _number_at(text, at, tokens):
            token, at = number
        elif word := _WORD.match(text, at):
            more = (
                _SECOND_SUBSCRIPT.match(text, word.end()) if re.match(r"(?:[TqQRhkAθ]|theta)\w*_\w", word[0]) else None
            )
            written = (word[0] + (more[0] if more else "")).replace(",", "_").rstrip("_")
            is_term = written in ("const", "constant") and bool(last and last.is_sign("+", "-"))
            is_term |= bool(last and last.is_sign("/", "*") and not spaced and vocabulary.knows(written))  # V/As
            is_term |= bool(last and last.is_sign("+") and not spaced and not last.spaced and len(written) == 2)  # 1+By
            is_term |= written == "As" and bool(last and (last.kind is Kind.WORD or last.is_sign("*", "(")))  # h As
            is_term |= _is_exponent(text, word, vocabulary)
            is_prose = _is_prose(written, vocabulary) and not is_term
            token, at = Token(Kind.PROSE if is_prose else Kind.WORD, written), at + len(written)
        else:
            sign = _SIGN.match(text, at)
            assert sign is not None
            written = "=>" if re.fullmatch("=+>", sign[0]) else "->" if sign[0].endswith("->") else sign[0]
            token, at = Token(Kind.GAP if written == GAP else Kind.SIGN, _SAME_SIGN.get(written, written)), sign.end()
        tokens.append(replace(token, spaced=True) if spaced else token)
        spaced = False
    return _with_dots_as_times(tokens)


def _with_dots_as_times(tokens: list[Token]) -> list[Token]:
    """ρ.c.V, with no space on either side."""
    for index, (before, dot, after) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False), 1):
        ends = before.kind in (Kind.WORD, Kind.NUMBER) or before.is_sign(")")
        if (
            dot.is_sign(".")
            and ends
            and (after.kind is Kind.WORD or after.is_sign("("))
            and not (dot.spaced or after.spaced)
        ):
            tokens[index] = replace(dot, text="*")
    return tokens


def _is_exponent(text: str, word: re.Match[str], vocabulary: Vocabulary) -> bool:
    """The `at` of e^{-at} is no word."""
    opens = re.search(r"(?:\^[({]?|exp ?[({])-?$", text[max(0, word.start() - 6) : word.start()])
    return bool(opens) and vocabulary.is_product(word[0])


def _number_at(text: str, at: int, before: list[Token]) -> tuple[Token, int] | None:
    is_exponent = bool(before) and before[-1].is_sign("^", "_")
    if not (found := (None if is_exponent else SCIENTIFIC.match(text, at)) or DECIMAL.match(text, at)):
        return None
    is_argument = len(before) > 1 and before[-1].is_sign("(") and spelt(before[-2].text) in ("T", "theta")
    written = found[0].rstrip(".")
    if (is_exponent and " " in written) or (is_argument and re.fullmatch(r"0,\d+", written)):
        written = re.split("[ ,]", written)[0]
    if written != found[0]:
        found = DECIMAL.match(written) or found
    try:
        return Token(Kind.NUMBER, written, number=NumberStyle().read(found)), at + len(written)
    except DeriveError:
        return Token(Kind.SIGN, written), at + len(written)


def _is_prose(word: str, vocabulary: Vocabulary) -> bool:
    if len(word) == 1 or word in OPERATIONS or spelt(word) in GREEK or vocabulary.is_firm(word):
        return False
    if (word[1:].islower() and word.lower() in LINKING_WORDS) or _ABBREVIATION.fullmatch(word):
        return True
    if not (word.isascii() and word.isalpha()):
        return (
            word.isalpha() and len(word) > 3 and not re.search("[Α-ωᵢ-ᵥₐ-ₜ]", word) and not vocabulary.is_product(word)
        )
    if vocabulary.knows(word) or not re.search("[aeiouyAEIOU]", word[1:] if word[0] == "A" else word):
        return False
    if not (word[1:].islower() or (word.isupper() and len(word) > 3)):
        return False
    pieces = vocabulary.split(word)
    if vocabulary.is_product(word) and (len(pieces) < 3 or any(len(piece) > 2 for piece in pieces)):
        return False
    return len(word) > 2


def _unit_at(text: str, at: int, before: list[Token], vocabulary: Vocabulary) -> tuple[Token, int] | None:
    """The longest unit that starts here. It follows a number, ends a side, or stands in square brackets."""
    last = before[-1]
    after_number = last.kind is Kind.NUMBER
    if not (after_number or last.kind is Kind.WORD or last.is_sign(")", "]", "}")):
        return None
    if bracket := re.compile(rf"[ {GAP}]*\[([^\[\]]{{1,60}})\]|[ {GAP}]+\(([^()]{{1,20}})\)(?= *(?:$|[,;.]))").match(
        text, at
    ):
        inside = bracket[1] or bracket[2]
        whole = any(end >= len(inside.rstrip(f" {BREAK}")) for end in _unit_ends(inside, 0))
        words = re.findall(r"[^\W\d_]+", inside)
        if bracket[1] and after_number and text[at] == "[" and not whole:
            whole = not re.search(r"[+_]| - ", inside) and not all(map(vocabulary.is_product, words))
        is_names = all(map(vocabulary.is_firm, words)) and (bracket[2] or (len(words) > 1 and not after_number))
        if whole and not is_names and (unit := _unit(inside)):
            return Token(Kind.UNIT, inside, unit=unit), bracket.end()
    start = at + len(text[at:]) - len(text[at:].lstrip(f" {GAP}"))
    is_apart = GAP in text[at:start]
    for end in reversed(_unit_ends(text, start)):
        written = text[start:end]
        words = re.findall(r"[^\W\d_]+", written)
        if written[0] in "*-.)}" or (written[0] == "/" and start == at) or re.search(r"[*/] +[hA]$|^/.*[hK]$", written):
            continue
        if re.match(rf"in[ {BREAK}{UPRIGHT}]+[^ /*]", written) or not (unit := _unit(written)):  # "in °C" is words
            continue
        is_sure = bool(re.search(f"[°%{UPRIGHT}]", written)) or not all(
            len(word) == 1 or vocabulary.is_product(word) for word in words
        )
        is_sure |= "W" in words and "/" in written and not vocabulary.is_firm("W")
        ends_side = re.match(rf"[ {BREAK}]*(?:$|[=≈,;.✓✔<>!?{GAP}]|\(~?\d|\(\D{{4}}|[a-z]{{2,}})", text[end:])
        if (
            is_apart
            and UPRIGHT not in written
            and (not ends_side or text[end:].lstrip().startswith("=") or written == "A")
        ):
            continue
        is_sure |= is_apart
        if words == ["in"] and not re.match(rf"\.? *(?:$|[-=+*/(),;^<{GAP}])", text[end:]):
            continue
        is_exponent = len(before) > 1 and before[-2].is_sign("^") and [t.text for t in before[-3:-2]] != ["10"]
        if not after_number or is_exponent:
            is_stray = not any(map(vocabulary.is_firm, words)) and last.kind is not Kind.WORD and start > at
            if not ends_side or not (is_sure or is_stray):
                continue
        otherwise = () if is_sure else tuple(tokens_of(text[at:end], vocabulary, units=False))
        return Token(Kind.UNIT, _MARKS.sub("", written), unit=unit, otherwise=otherwise), end
    return None


def _unit_ends(text: str, start: int) -> list[int]:
    ends: list[int] = []
    at = start
    while len(ends) < 8 and (joint := _UNIT_JOINT.match(text, at)) and (atom := _UNIT_ATOM.match(text, joint.end())):
        at = end = atom.end()
        while text[end : end + 1] and _open_brackets(text[start:end]) > 0 and text[end] in f" )}}{BREAK}":
            end += 1
        if _open_brackets(text[start:end]) < 0:
            break
        if not _open_brackets(text[start:end]):
            ends.append(end)
    return ends


def _open_brackets(text: str) -> int:
    return sum(map(text.count, "({")) - sum(map(text.count, ")}"))


def _unit(written: str) -> Unit | None:
    spelling = re.sub(r"\^ ?\{([^}]*)\}", r"^(\1)", _MARKS.sub(" ", written))
    spelling = re.sub(r"^\s*mK(?=\s*/\s*W)", "m K", spelling)  # a resistance of one metre, and no millikelvin
    try:
        return read_unit(" ".join(re.sub("[{}]", " ", spelling).split()))
    except DeriveError:
        return None

"""A whole piece of hand work, as entries: each equation with the ways in which it can be read."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, islice

from derive.checking.reading.calculus import IN_UNIT
from derive.checking.reading.clauses import Clause, Tokens, clauses_of, without_tag
from derive.checking.reading.cursor import Choices, UnreadableError
from derive.checking.reading.measures import in_units, is_in_unsaid_units, measured_in
from derive.checking.reading.own_names import AXES, with_differences, with_own_names
from derive.checking.reading.parser import Parser, with_signs_inside
from derive.checking.reading.rows import Row, rows_of
from derive.checking.reading.tokens import Kind, Token, tokens_of, with_decimal_points
from derive.checking.reading.vocabulary import OPERATIONS, Vocabulary, spelt
from derive.notation.dimension import Unit
from derive.notation.tree import ONE, Call, Equation, Finite, Node, Place, Quantity, names_in

MOST_READINGS = 12
MOST_ENTRIES = 1000
_MOST_TOKENS = 1200


@dataclass
class Entry:
    row: Row
    clause: Clause | None = None
    vocabulary: Vocabulary | None = None
    fault: str = ""
    """Why it has no reading."""
    continues: bool = False
    """It begins with "=", so it goes on from the entry before."""
    nearby: list[list[Tokens]] = field(default_factory=list)
    """Places that the row before names, such as "At r = 0:"."""
    has_words: bool = False
    """In its row, or leading up to it."""
    approximates: bool = False
    """The writer has said by now that something is neglected or approximated."""
    origin: str = ""
    """The words in which the writer has said by now where x is measured from."""
    is_looked_up: bool = False
    """Its numbers may be read off a chart, or interpolated in a table."""
    measured: tuple[tuple[str, Unit], ...] = ()
    """The names that the writer has said are numbers of some unit, as in "x in cm"."""
    _readings: list[Equation | Finite] = field(default_factory=list)
    _more: Iterator[Equation | Finite] | None = None

    def readings(self) -> Iterator[Equation | Finite]:
        """The likeliest first. They are made as they are needed."""
        self._more = self._more or self._read()
        for index in range(MOST_READINGS):
            if index == len(self._readings):
                if (reading := next(self._more, None)) is None:
                    return
                self._readings.append(reading)
            yield self._readings[index]

    @property
    def first(self) -> Equation | Finite | None:
        return next(self.readings(), None)

    def _read(self) -> Iterator[Equation | Finite]:
        if self.clause is None:
            return
        usual = Choices()
        if reading := self._reading(usual, self.clause.places):
            yield reading
            if self.measured and isinstance(reading, Equation):
                yield replace(reading, sides=tuple(in_units(side, dict(self.measured)) for side in reading.sides))
        if self.nearby and not self.clause.places and (reading := self._reading(Choices(), self.nearby)):
            yield reading
        for flipped in islice(_flips(usual.met), 3 * MOST_READINGS):
            reading = self._reading(Choices(flipped, usual.met), self.clause.places)
            if reading and reading not in self._readings:
                yield reading

    def _reading(self, choices: Choices, places: list[list[Tokens]]) -> Equation | Finite | None:
        assert self.clause is not None
        assert self.vocabulary is not None
        written, vocabulary = list(self.clause.sides[self.continues :]), self.vocabulary
        if (bare := without_tag(written[-1])) != written[-1] and choices.take("tag", True):
            written[-1] = bare
        is_bullet = (
            re.match(r"- ", self.row.text) and not self.row.latex and written[0][:1] and written[0][0].text == "-"
        )
        if is_bullet and choices.take("bullet", True):
            written[0] = written[0][1:]
        try:
            if not all(written):
                raise UnreadableError("one side of it is missing, or a bracket is not closed")
            sides = tuple(_side(side, vocabulary, choices, index) for index, side in enumerate(written))
            at = tuple(Place(vocabulary.name(v[0].text), _side(p, vocabulary, choices, -1)) for v, p in places)
        except UnreadableError as error:
            self.fault = self.fault or str(error)
            return None
        return Finite(sides[0], at) if self.clause.finite else Equation(sides, at)


def _flips(sites: list[Hashable]) -> Iterator[frozenset[Hashable]]:
    """`sites` grows as other readings meet choices of their own."""
    first = list(sites)
    for kind in ("below", "argument"):
        if len(alike := [site for site in first if isinstance(site, tuple) and site[0] == kind]) > 1:
            yield frozenset(alike)
    yield from (frozenset([site]) for site in first)
    yield from map(frozenset, combinations(list(sites), 2))
    yield from map(frozenset, combinations(list(sites), 3))


def _side(tokens: Tokens, vocabulary: Vocabulary, choices: Choices, index: int) -> Node:
    if not tokens:
        raise UnreadableError("the place at which it holds is missing")
    has_names = any(token.kind is Kind.WORD and not _is_plain(token.text) for token in tokens)
    pieces: list[Token] = []
    for token, after in zip(tokens, [*tokens[2:], None, None], strict=False):
        if token.text == "dT" and after and re.fullmatch("d[xyzrt]", after.text):  # even where dT is a name
            pieces += [replace(token, text="d"), Token(Kind.WORD, "T")]
            continue
        if re.fullmatch("d[xyzrt]", token.text) and _is_below_a_d(pieces):  # or where dx is
            pieces += [replace(token, text="d"), Token(Kind.WORD, token.text[1])]
            continue
        if token.otherwise:
            could_be = all(vocabulary.is_product(t.text) for t in token.otherwise if t.kind is Kind.WORD)
            is_whole = bool(pieces) and pieces[-1].text.isdigit()
            is_own = all(vocabulary.is_firm(t.text) for t in token.otherwise) and (not index or token is not tokens[-1])
            is_factor = (has_names and (could_be or is_whole)) or (is_own and _count_units(tokens) == 1)
            if (could_be or is_factor) and not choices.take(("unit", index), not is_factor):
                pieces += [each for other in token.otherwise for each in _names(other, vocabulary, choices)]
                continue
        pieces += _names(token, vocabulary, choices, alone=len(tokens) == 1)
    pieces = _joined(pieces, vocabulary, choices)
    units = [token for token in pieces if token.kind is Kind.UNIT]
    if units == pieces[-1:] and (unit := units[0].unit) and len(pieces) > 2 + pieces[0].is_sign("-"):
        after_number = pieces[-2].kind is Kind.NUMBER
        if not after_number or choices.take(("whole", index), not has_names):
            node = Parser(pieces[:-1], vocabulary, choices, index).whole()
            return node if names_in(node) and unit.offset else Call(IN_UNIT, (node, Quantity(ONE, unit)))
    return with_signs_inside(Parser(pieces, vocabulary, choices, index).whole())


def _is_below_a_d(before: list[Token]) -> bool:
    return bool(before) and before[-1].is_sign("/") and any(token.text in ("d", "d2") for token in before[-5:])


def _count_units(tokens: Tokens) -> int:
    return sum(token.kind is Kind.UNIT for token in tokens)


def _is_plain(word: str) -> bool:
    return word in OPERATIONS or spelt(word) in ("pi", "e", "x")


def _names(token: Token, vocabulary: Vocabulary, choices: Choices, alone: bool = False) -> list[Token]:
    if token.kind is not Kind.WORD:
        return [token]
    if token.text.endswith(":"):
        return [replace(token, text=token.text[:-1])]
    words, others = vocabulary.split(token.text), vocabulary.split(token.text, other_way=True)
    is_settled = len(words) > 1 and all(map(vocabulary.is_firm, words)) and not alone  # qr is q times r
    is_given = vocabulary.name(token.text) in vocabulary.given  # kA is the problem's k_A, if it has no k or A
    is_settled |= is_given and not any(map(vocabulary.is_firm, others))
    if words != others and not is_settled and choices.take(("split", token.text), False):
        words = others
    return [Token(Kind.WORD, word, token.spaced and not index) for index, word in enumerate(words)]


def _joined(tokens: list[Token], vocabulary: Vocabulary, choices: Choices) -> list[Token]:
    """Primes, stars and late subscripts join their names, and the x of `2 x 3` becomes a sign."""
    result: list[Token] = []
    skip = 0
    for index, token in enumerate(tokens):
        last, ahead = result[-1] if result else None, [each.text for each in tokens[index : index + 4]]
        is_name = last is not None and last.kind is Kind.WORD and last.text not in OPERATIONS
        ends = len(ahead) == 1 or ahead[1] in (")", "}", "/", "^", "+", ",")
        if skip:
            skip -= 1
        elif last and is_name and token.kind is Kind.SIGN and token.text.startswith("'"):
            result[-1] = replace(last, text=last.text + token.text)
        elif (
            last
            and is_name
            and (ahead[:2] == ["^", "*"] or ahead == ["^", "{", "*", "}"] or (ahead[0] == "*" and ends))
        ):
            result[-1] = replace(last, text=_subscripted(last.text, "star"))
            skip = 0 if ahead[0] == "*" else 1 if ahead[1] == "*" else 3
        elif last and is_name and ahead[0] == "_" and ahead[1:] and ahead[1].replace("_", "").isalnum():
            result[-1], skip = replace(last, text=_subscripted(last.text, ahead[1])), 1
        elif last and token.text == "x" and _is_times(last, tokens[index + 1 : index + 2], token, vocabulary, choices):
            result.append(Token(Kind.SIGN, "*"))
        else:
            result.append(token)
    return result


def _subscripted(word: str, subscript: str) -> str:
    return f"{word.replace(chr(39), '')}_{subscript}" + "'" * word.count("'")


def _is_times(last: Token, after: Sequence[Token], token: Token, vocabulary: Vocabulary, choices: Choices) -> bool:
    if not after or last.text in ("d", "∂") or (last.kind is Kind.SIGN and not last.is_sign(")", "]")):
        return False
    if after[0].kind is Kind.NUMBER:
        return True
    is_between = token.spaced and after[0].spaced and (after[0].kind is Kind.WORD or after[0].is_sign("(", "["))
    return is_between and choices.take("times", "x" not in vocabulary.functions)


_APPROXIMATING = re.compile(r"(?i)neglect|negligible|approximat|corrected|ignor|treat|L_?c\b.*=.*\+")
_LOOKING_UP = re.compile(r"(?i)interpol|chart|graph|\bfig|\btabl|heisler")
_CHOOSING_ORIGIN = re.compile(
    r"(?i)\borigin\b|\b(?:measur|tak|count)\w+\W+x\b.{0,20}\bfrom\b"
    r"|\bx\b[^=]{0,30}\bfrom the\b|\bx ?= ?0\W+(?:is |be )?at\b"
)
_LATER_PART = re.compile(r"(?i)\W*(?:\(b\)|part \(?b\b)")
_FAR = {"far", "deep", "infinity", "eventually"}


def read_script(text: str, vocabulary: Vocabulary, variables: Collection[str]) -> list[Entry]:
    """`variables` are the problem's coordinate and time."""
    rows = rows_of(text)
    texts = with_decimal_points([row.text for row in rows])
    texts = texts if vocabulary.is_firm("dT") else list(map(with_differences, texts))
    rows = [replace(row, text=text) for row, text in zip(rows, texts, strict=True)]
    vocabulary = with_own_names([row.text for row in rows if not row.fault][: 4 * MOST_ENTRIES], vocabulary)
    is_along = {axis: any(re.search(rf"[d∂]\W?{axis}\b", row.text) for row in rows) for axis in AXES}
    free = [
        axis for axis in AXES if axis in variables or (not vocabulary.is_firm(axis) and (variables or is_along[axis]))
    ]
    free_axis = next((axis for axis in AXES if axis in variables), "x")
    entries: list[Entry] = []
    nearby: list[list[Tokens]] = []
    is_led_up_to, approximates, looks_up = False, False, ""
    measured: dict[str, Unit] = {}
    is_later_part, origin = False, ""
    for row in rows:
        if len(entries) > MOST_ENTRIES:
            break
        approximates |= bool(_APPROXIMATING.search(row.text))
        is_looked_up, looks_up = bool(_LOOKING_UP.search(f"{looks_up} {row.text}")), "" if "=" in row.text else row.text
        is_later_part |= bool(_LATER_PART.match(row.text))
        origin = origin or _origin_in(row.text)
        measured |= measured_in(row.text, vocabulary)
        if not re.search(r"[=≈≡≃≅~]|->|(?i:finite|bounded)", row.text):
            is_led_up_to = True
            continue
        tokens = [] if row.fault else tokens_of(row.text, vocabulary)
        if row.fault or len(tokens) > _MOST_TOKENS:
            entries.append(Entry(row, fault=row.fault or "it is too long"))
            continue
        clauses, places = clauses_of(tokens, free)
        has_words = is_led_up_to or is_later_part or any(token.kind is Kind.PROSE for token in tokens)
        entry = Entry(
            row,
            None,
            vocabulary,
            nearby=nearby,
            has_words=has_words,
            approximates=approximates,
            origin=origin,
            is_looked_up=is_looked_up,
            measured=tuple(measured.items()),
        )
        for clause in clauses:
            if not _is_all_words(clause, entries):
                clause.doubtful |= is_in_unsaid_units(row.text)
                is_far = clause.is_limit or not _FAR.isdisjoint(clause.words)
                entries.append(replace(entry, clause=clause, continues=not clause.sides[0], _readings=[]))
                entries[-1].nearby = nearby or [[(Token(Kind.WORD, free_axis),), (Token(Kind.WORD, "inf"),)]] * is_far
        nearby, is_led_up_to = places, not clauses or row.text.rstrip().endswith(":")
    return entries


def _origin_in(text: str) -> str:
    """The sentence that chooses an origin, less where it says that x runs to."""
    sentence = next(filter(_CHOOSING_ORIGIN.search, re.split(r"[.;](?: |$)", text)), "")
    return re.sub(r"(\bfrom\b.*?)(?:\bto(?:wards?)?\b|,).*", r"\1", sentence)


def _is_all_words(clause: Clause, before: list[Entry]) -> bool:
    """Such as "heat in = heat out", or a rule drawn with equals signs."""
    if clause.finite:
        return False
    first = clause.sides[0]
    is_label = not first or first[0].text.endswith(":")
    return (is_label and not clause.sides[1]) or (not first and not before)

"""The equations among the words of a row, each with the place at which it is said to hold."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from derive.checking.reading.tokens import LINKING_WORDS, Kind, Token
from derive.checking.reading.vocabulary import OPERATIONS, spelt

Tokens = tuple[Token, ...]

OPENERS, CLOSERS = ("(", "[", "{"), (")", "]", "}")
_EQUALS, _UNEQUAL = ("=", "≈"), ("<", ">", "≠")
_OPERATORS = ("+", "-", "*", "/", "^", *_EQUALS)
_STOPS = (",", ";", ":", ".", "=>", "?", "!", "#", "@", "✓", "✔", "√ ", "//", "←", "∎", "□", "∵", "%", "''")
_PLACE_WORDS = {"at", "when", "as", "for", "@", "where", "after", "with", "put", "putting", "setting", "substituting"}
_INSIDE_A_PHRASE = {"at", "of", "per", "across", "through", "if", "unless", "not", "times", "over", "plus", "minus"}
_NUMBERED = {"bc", "step", "eq", "eqn", "equation", "layer", "part", "case", "condition", "region", "line", "problem"}
_SCALED = re.compile(r"(?:eta|xi)\w*|Fo|tau|X")
_LABELLED = ("T", "DeltaT", "R", "Q", "q")
_FINITE = {"finite", "bounded"}


@dataclass
class Clause:
    """One equation or chain, or the statement that something is finite."""

    sides: list[Tokens]
    places: list[list[Tokens]] = field(default_factory=list)
    """Each is a variable and its value."""
    finite: bool = False
    approximate: bool = False
    is_limit: bool = False
    """It says what something tends to."""
    doubtful: bool = False
    """Words cut it short, so it may not be all that the writer meant."""
    lead: str = ""
    """The word or sign just before it."""
    words: tuple[str, ...] = ()
    """All the prose before it in its row."""


@dataclass
class _Run:
    tokens: list[Token]
    before: list[Token]
    after: list[Token] = field(default_factory=list)


def clauses_of(tokens: Sequence[Token], variables: Collection[str]) -> tuple[list[Clause], list[list[Tokens]]]:
    """The clauses, and the places that belong to none of them."""
    clauses: list[Clause] = []
    waiting: list[list[Tokens]] = []
    words: list[str] = []
    runs = _runs(_labels_as_names(_without_asides(tokens)))
    found = [_clause(run) for run in runs]
    for index, (run, clause) in enumerate(zip(runs, found, strict=True)):
        words += [token.text.lower() for token in run.before if token.kind is Kind.PROSE]
        if clause is None:
            continue
        clause.words = tuple(words)
        later = next((each for each in found[index + 1 :] if each), None)
        if not _is_place(clause, run, variables, alone=not clauses and later is None):
            clause.doubtful |= clause.lead in _INSIDE_A_PHRASE
            clause.places, waiting = waiting, []
            clauses.append(clause)
            continue
        sides = [clause.sides[0], without_tag(clause.sides[1])]
        is_open = clauses and all(place[0][0].text != sides[0][0].text for place in clauses[-1].places)
        is_set_off = any(token.is_sign(",", ";", ".", ":", "=>") or token.text == "and" for token in run.before)
        leads_on = later is not None and (is_set_off or any(token.is_sign(":") for token in run.after[:1]))
        (clauses[-1].places if is_open and not waiting and not leads_on else waiting).append(sides)
    return clauses, waiting


def _is_place(clause: Clause, run: _Run, variables: Collection[str], alone: bool) -> bool:
    if clause.finite or len(clause.sides[0]) != 1:
        return False
    if (name := spelt(clause.sides[0][0].text)) not in variables:
        return bool(_SCALED.fullmatch(name)) and clause.lead in ("at", "as", "@", "when") and len(clause.sides[1]) < 6
    value = clause.sides[1]
    if any(token.kind is Kind.WORD and spelt(token.text).startswith(("T", "theta")) for token in value):
        return False  # y = T − T∞ defines y
    if name in "yz" and any(token.text in ("x", "r", "t", *OPERATIONS) for token in value):
        return False  # and so does z = x/√(αt)
    if clause.lead in _PLACE_WORDS or any(token.is_sign("->") for token in run.tokens):
        return len(value) < 12
    if any(token.is_sign(":") for token in run.after[:1]):
        return True
    is_short = len(clause.sides) == 2 and len(value) <= 3
    is_measured = any(token.number and token.number.value for token in value[:1])
    return is_short and not (is_measured and (alone or clause.lead in ("=>", "->", "so", "gives", "hence", "thus")))


def _depths(tokens: Sequence[Token]) -> list[int]:
    """Of each token; a bracket has the depth of what is round it."""
    depths, depth = [], 0
    for token in tokens:
        depth = max(0, depth - token.is_sign(*CLOSERS))
        depths.append(depth)
        depth += token.is_sign(*OPENERS)
    return depths


def _without_asides(tokens: Sequence[Token]) -> list[Token]:
    """Brackets that hold words, or a whole equation, become full stops."""
    result, opened = list(tokens), []
    for index, token in enumerate(tokens):
        if token.is_sign(*OPENERS):
            opened.append(index)
        elif token.is_sign(*CLOSERS) and opened:
            start = opened.pop()
            inside, before = result[start + 1 : index], tokens[start - 1] if start else None
            own = [each for each, depth in zip(inside, _depths(inside), strict=True) if not depth]
            is_attached = before and not tokens[start].spaced and before.kind in (Kind.WORD, Kind.SIGN)
            is_operand = before and before.is_sign(*_OPERATORS, *OPENERS)
            has_words = any(each.kind is Kind.PROSE for each in own)
            if not (is_attached or is_operand) and (
                has_words or any(each.is_sign(*_EQUALS, *_UNEQUAL) for each in own)
            ):
                result[start] = result[index] = Token(Kind.SIGN, "!")
    return result


def _labels_as_names(tokens: list[Token]) -> list[Token]:
    """In `heat loss = 5 W`, the last word stands for a quantity. In `R wall = 2`, it is a subscript."""
    for index, token in enumerate(tokens[:-1]):
        following = next((each for each in tokens[index + 1 :] if each.kind is not Kind.GAP), token)
        starts = not index or not tokens[index - 1].is_sign(*_OPERATORS)
        if (token.kind is Kind.PROSE and following.is_sign(*_EQUALS) and starts) and (
            token.text.lower() not in LINKING_WORDS
        ):
            tokens[index] = replace(token, kind=Kind.WORD, text=f"{token.text}:")
            before = tokens[max(index - 2, 0) : index]
            is_first = len(before) == 1 or (before and before[0].kind not in (Kind.WORD, Kind.NUMBER))
            if is_first and spelt(before[-1].text) in _LABELLED and not before[0].is_sign(*_OPERATORS, *CLOSERS):
                tokens[index] = replace(tokens[index], text=f"{spelt(before[-1].text)}_{token.text}:")
                tokens[index - 1] = Token(Kind.GAP, "")
    return tokens


def _runs(tokens: list[Token]) -> list[_Run]:
    runs, depths = [_Run([], [])], _depths(tokens)
    between: list[Token] = []
    for index, token in enumerate(tokens):
        run = runs[-1].tokens if not between else []
        is_counter = token.kind is Kind.NUMBER and between and between[-1].text.lower() in _NUMBERED
        if token.kind is Kind.GAP and (depths[index] or not _gap_separates(run, tokens[index + 1 :])):
            continue
        if is_counter or token.kind in (Kind.PROSE, Kind.GAP) or (not depths[index] and _stops(run, tokens, index)):
            between.append(token)
            continue
        if between:
            runs[-1].after = between
            runs.append(_Run([], between))
            between = []
        runs[-1].tokens.append(token)
    runs[-1].after = between
    return runs


def _gap_separates(run: list[Token], rest: list[Token]) -> bool:
    following = next((token for token in rest if token.kind is not Kind.GAP), None)
    if not run or following is None:
        return True
    if run[-1].is_sign(*_OPERATORS) or following.is_sign(*_EQUALS) or following.kind is Kind.UNIT:
        return False
    has_relation = any(token.is_sign(*_EQUALS, *_UNEQUAL) for token in rest)
    return has_relation or not following.is_sign(*_OPERATORS)


def _stops(run: list[Token], tokens: list[Token], index: int) -> bool:
    token = tokens[index]
    if token.is_sign("->"):  # between equations it means "gives", and elsewhere "tends to"
        rest = []
        for each, depth in zip(tokens[index + 1 :], _depths(tokens[index + 1 :]), strict=True):
            if not depth and (each.kind in (Kind.PROSE, Kind.GAP) or each.is_sign(*_STOPS, "->")):
                break
            rest += [each] * (not depth)
        return not run or not rest or any(each.is_sign(*_EQUALS) for each in (*_outermost(run), *rest))
    if token.is_sign("''"):
        return token.spaced or not run
    return token.is_sign(*_STOPS) or (token.kind is Kind.SIGN and bool(re.fullmatch(r"\.\.+|--+|<-+|<==+", token.text)))


def _outermost(tokens: Sequence[Token]) -> list[Token]:
    return [token for token, depth in zip(tokens, _depths(tokens), strict=True) if not depth]


def _tag_length(tokens: Sequence[Token]) -> int:
    """How many tokens an equation number such as (1a) takes up at the start."""
    for length in (3, 4):
        text = "".join(token.text for token in tokens[:length])
        if re.fullmatch(r"[(\[](?:[1-9]\d?(?:\.\d)?[a-z']?|[ivx]{2,4}|[a-fi]|\*+)[)\]]", text):
            return length
    return 0


def without_tag(tokens: Tokens) -> Tokens:
    """Without an equation number at the end, or the same result in other units."""
    kinds = [token.text if token.kind is Kind.SIGN else token.kind for token in tokens[-5:]]
    if kinds == [Kind.UNIT, "(", Kind.NUMBER, Kind.UNIT, ")"] and tokens[-4].spaced:
        return tokens[:-4]
    for length in (3, 4):
        if len(tokens) > length and _tag_length(tokens[-length:]) == length and tokens[-length].spaced:
            return tokens if tokens[-length - 1].is_sign(*_OPERATORS) else tokens[:-length]
    return tokens


def _clause(run: _Run) -> Clause | None:
    tokens = run.tokens
    if (skip := _tag_length(tokens)) and tokens[skip:] and tokens[skip].spaced:
        is_operand = tokens[skip].is_sign("+", "*", "/", "^", "=")
        tokens = tokens if is_operand else tokens[skip:]
    before = [token for token in run.before if token.kind is not Kind.GAP]
    clause = Clause([], lead=before[-1].text.lower() if before else "")
    sides: list[list[Token]] = [[]]
    for token, depth in zip(tokens, _depths(tokens), strict=True):
        if not depth and token.is_sign(*_UNEQUAL):
            if len(sides) > 1:
                break
            sides = [[]]
        elif not depth and token.is_sign(*_EQUALS, "->"):
            clause.approximate |= token.text == "≈"
            sides.append([])
        else:
            sides[-1].append(token)
    after = [token.text.lower() for token in run.after if token.kind is Kind.PROSE][:3]
    if (
        _FINITE.intersection(after) and "not" not in after and not any(t.is_sign(",", "!") for t in run.after[:1])
    ) and (sides[0] and not any(sides[1:]) and spelt(sides[0][0].text).startswith(("T", "theta"))):
        return replace(clause, sides=[tuple(sides[0])], finite=True)
    is_unclosed = len(sides) == 1 and _depths([*tokens, Token(Kind.GAP, "")])[-1]
    if is_unclosed and any(token.is_sign("=") for token in tokens):
        return replace(clause, sides=[tuple(tokens), ()])
    is_limit = any(token.is_sign("->") for token in _outermost(tokens))
    if len(sides) < 2 or not any(sides) or (is_limit and not _is_stated_limit(sides)):
        return None
    cut = run.after[0] if run.after else None
    is_in_words = not sides[1] and cut and cut.kind is Kind.PROSE  # A = foot
    if is_in_words or (
        not sides[0] and before and before[-1].text.lower() not in (*LINKING_WORDS, "=>", ",", ":", ".")
    ):
        return None
    clause.doubtful = not sides[0] and bool(before)  # it may not go on from the equation before
    if cut and cut.kind is Kind.PROSE:
        clause.doubtful |= cut.text.lower() not in LINKING_WORDS and (len(run.after) == 1 or not cut.spaced)
        clause.doubtful |= (
            cut.text.lower() in ("per", "times", "over", "plus", "minus", "squared") and len(sides[-1]) > 2
        )
    if run.before and run.before[-1].kind is Kind.PROSE and clause.lead not in LINKING_WORDS:
        clause.doubtful |= tokens[0].is_sign("(") and not tokens[0].spaced  # a function that is not known
        clause.doubtful |= tokens[0].is_sign("+", "*", "/") or (tokens[0].is_sign("-") and tokens[1].spaced)
    return replace(clause, sides=list(map(tuple, sides)), is_limit=is_limit)


def _is_stated_limit(sides: list[list[Token]]) -> bool:
    """`r → ∞` and `T → T∞` say what holds. `ln r → −∞` belongs to an argument about what cannot."""
    if len(sides) != 2 or not all(sides):
        return False
    subject = spelt(sides[0][0].text)
    grows = spelt(sides[1][-1].text) == "inf"
    return (len(sides[0]) == 1 and subject in "xrtyz") or subject == "eta" or (subject in ("T", "theta") and not grows)

"""Reading a script again with other meanings for its names, and keeping the reading that leaves least unexplained.

A slip in a definition shows only later, when a sound line fails because of it or arrives at no known quantity.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from derive.checking.judging.arithmetic import Budget
from derive.checking.judging.closing import UnclearError
from derive.checking.judging.findings import Suspect
from derive.checking.judging.ledger import Pair
from derive.checking.judging.naming import Pins, meanings_of
from derive.checking.judging.origins import measures_from
from derive.checking.judging.script import Marking
from derive.checking.judging.setting import Setting
from derive.checking.judging.tables import FIRST_COEFFICIENT, FIRST_ROOT
from derive.checking.judging.verifier import Attempt
from derive.checking.reading.script import Entry
from derive.notation.tree import ZERO, Node

WORK_ON_A_SCRIPT = 6_000_000
MOST_REREADINGS = 8
_WORK_ON_REREADING, _WORK_ON_A_NAME = 1_000_000, 200_000

_ALWAYS_RESULTS = re.compile(r"T_?(?:max|min|cent(?:er|re)|tip|surf(?:ace)?)|[qQ]_f(?:in)?|eta_f(?:in)?|r_cr(?:it)?")
"""Names that no writer would use for anything else."""
_MOSTLY_RESULTS = re.compile(
    r"T_?s|[qQ](?:_dot|_[xrs])?'*|Bi|Fo|alpha|tau|m|P|eta|L_c|r_c|R_(?:conv|cond|tot|total)\w*"
)

# Beside a wrong or unread line, which costs 1: one odd definition is the writer's own, and two are worth one slip.
_ODD, _SURELY_A_SLIP, _LEAST_GAIN = 0.6, 1.2, 0.1


def marked(setting: Setting, entries: Sequence[Entry]) -> Marking:
    allowance = Budget(WORK_ON_A_SCRIPT)
    tried: list[Pins] = []
    best = Marking(setting, entries, {}, allowance)
    if best.count("wrong") and entries[-1].origin:
        best = _from_own_origin(best, entries, allowance)
    revisions = _revisions(best)
    while len(tried) < MOST_REREADINGS and allowance.left > WORK_ON_A_SCRIPT - _WORK_ON_REREADING:
        if (pins := next((pins for pins in revisions if pins not in tried), None)) is None:
            break
        tried.append(pins)
        other = Marking(setting, entries, {**best.pins, **pins}, allowance)
        if _cost(other, best) < _cost(best, best) - _LEAST_GAIN and not _accuses_unfairly(other, best, pins):
            best, revisions = other, _revisions(other)
    return best


def _from_own_origin(best: Marking, entries: Sequence[Entry], allowance: Budget) -> Marking:
    """The writer's origin may not be the problem's. The one that leaves fewest lines wrong is taken."""
    stage = best.setting.first
    measures = measures_from(entries[-1].origin, stage.body) if stage.body and not stage.lumped else []
    for measure in measures[:MOST_REREADINGS]:
        other = Marking(best.setting, entries, {"x": measure}, allowance)
        if other.count("correct") > best.count("correct") and other.count("wrong") < best.count("wrong"):
            best = other
        if not best.count("wrong") or allowance.left < WORK_ON_A_SCRIPT / 2:
            break
    return best


def _accuses_unfairly(other: Marking, best: Marking, pins: Pins) -> bool:
    """A meaning that has led to a true claim is not given up to spare some later line."""
    accused = [(old, new) for old, new in zip(best.marks, other.marks, strict=True) if new.verdict == "wrong"]
    if any(old.verdict == "unread" and new.expected is None for old, new in accused):
        return True
    return any(old.verdict == "correct" for old, _ in accused) and not best.judge.findings.vindicated.isdisjoint(
        pins.keys() - _open_suspects(best).keys()
    )


def _cost(marking: Marking, before: Marking) -> float:
    """A name keeps the benefit of the doubt that it had, so that no reading wins by raising suspicion elsewhere."""
    suspects, earlier = _open_suspects(marking), _open_suspects(before)
    odd = sum(
        _SURELY_A_SLIP if name in earlier and _is_slip(each, marking.setting) else _ODD
        for name, each in suspects.items()
    )
    return marking.count("wrong", "unread") + odd + _ODD * sum(meaning is None for meaning in marking.pins.values())


def _open_suspects(marking: Marking) -> dict[str, Suspect]:
    findings = marking.judge.findings
    return {
        name: suspect
        for name, suspect in findings.suspects.items()
        if name not in findings.vindicated
        or (suspect.near and marking.setting.is_labelled(name))
        or _is_from_a_table(suspect, marking.setting)
    }


def _is_from_a_table(suspect: Suspect, setting: Setting) -> bool:
    is_named = FIRST_ROOT.fullmatch(suspect.name) or FIRST_COEFFICIENT.fullmatch(suspect.name)
    return bool(
        is_named and suspect.is_number and setting.first.kind == "transient" and setting.candidates(suspect.name)
    )


def _is_slip(suspect: Suspect, setting: Setting) -> bool:
    is_likely = suspect.near or (suspect.is_number and suspect.name[0] in "TqQ")
    return _is_from_a_table(suspect, setting) or bool(
        _ALWAYS_RESULTS.fullmatch(suspect.name) or (_MOSTLY_RESULTS.fullmatch(suspect.name) and is_likely)
    )


def _revisions(marking: Marking) -> Iterator[Pins]:
    findings = marking.judge.findings
    if _cost(marking, marking) < 1:
        return
    tabled = [name for name, each in findings.suspects.items() if _is_from_a_table(each, marking.setting)]
    yield from [{name: marking.setting.candidates(name)[0] for name in tabled}] * bool(tabled)
    for name in findings.defined:
        if name not in findings.vindicated and name not in marking.pins and (meaning := _as_used(marking, name)):
            yield {name: meaning}
    yield from findings.alternatives[:3]
    for name, suspect in _open_suspects(marking).items():
        if _is_slip(suspect, marking.setting) or marking.count("wrong"):
            yield {name: suspect.near or suspect.nearest}
    yield from findings.alternatives[3:]


def _as_used(marking: Marking, name: str) -> Node | None:
    """The meaning of a defined name under which a later line, so far unexplained, is true."""
    judge, ledger = marking.judge, marking.ledger
    # A name that has been matched is doubted only in favour of a meaning that is as usual.
    meanings = (
        meanings_of(name, marking.setting, {}) if name in judge.findings.suspects else marking.setting.candidates(name)
    )
    meanings, found = [each for each in meanings if each != ZERO][:16], None
    ledger.book.budget.left = 2 * _WORK_ON_A_NAME
    with ledger.book.budget.at_most(_WORK_ON_A_NAME):
        for written, subject in judge.findings.unexplained:
            pair = written if name in ledger.names(written) else judge.verifier.workings.in_names(written, name)
            if subject == name or name not in ledger.names(pair):
                continue
            if found := next((each for each in meanings if _explains(marking, pair, name, each, subject)), None):
                break
    return found


def _explains(marking: Marking, pair: Pair, name: str, meaning: Node, subject: str | None) -> bool:
    others = [{subject: each} for each in meanings_of(subject, marking.setting, {})[:24]] if subject else [{}]
    for other in (each for each in others if meaning not in each.values()):
        marking.ledger.book.budget.spend(250)
        with suppress(UnclearError):
            if marking.judge.verifier.true(Attempt(pair, {name: meaning, **other})):
                return True
    return False

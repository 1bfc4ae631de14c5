"""The lines of a separation of variables. They are about one mode, and so are not true of the temperature itself.

They are tested in the settings in which the worked solution proved its own, so they must use its letters.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from derive.checking.judging import edits
from derive.checking.judging.ledger import Ledger, Pair
from derive.checking.judging.mistakes import HINTS, Diagnosis
from derive.checking.judging.pairs import Outcome
from derive.checking.judging.stage import FAILURES
from derive.notation.tree import Equation, Finite, Integral, Name, Series, integer, names_in, substitute, walk
from derive.numeric.values import Values
from derive.problem.values import is_infinite

_OTHER_LETTERS = {"lambda": "zeta", "lambda_n": "zeta_n", "lambda_m": "zeta_m", "A_n": "C_n", "mu_n": "zeta_n"}
_NEVER_LOCAL = re.compile(r"C\d|T.*|theta|xi|Fo|tau|[xrt]")
_MOST_SETTINGS, _MOST_EDITS = 4, 40


def _agrees(statement: Equation, values: Values) -> bool:
    there = values.where({place.variable: values.of(place.position) for place in statement.at})
    first, *others = map(there.of, statement.sides)
    scale = max(map(there.magnitude, statement.sides)) if 0 in (first, *others) else abs(first)
    return all(abs(first - other) <= 1e-8 * scale + 1e-15 for other in others)


class Lemmas:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, stage = ledger, ledger.setting.first
        self._values = stage.scene.values
        is_series = stage.kind == "transient" and not any(
            is_infinite(end) for r in stage.regions for end in (r.inner, r.outer)
        )
        self._claims = stage.scene.claims if is_series else ()
        keys = {name for claim in self._claims for world in claim.worlds for name in world} | {"n"}
        keys = {name for name in keys if not _NEVER_LOCAL.fullmatch(name) and name not in ledger.setting.firm}
        used = names_in(*(claim.statement for claim in self._claims))
        self._local = {name for name in used if not keys.isdisjoint(self._values.needs(Name(name)))}
        self._shared: set[str] = set()
        """The names that the writer has been seen to use as the worked solution does."""

    def verdict(self, written: Equation | Finite) -> Outcome | None:
        """None for a line that is not of this kind."""
        if not self._claims or not isinstance(written, Equation):
            return None
        renamed = {old: Name(new) for old, new in _OTHER_LETTERS.items() if not self._ledger.knows(old)}
        statement = replace(written, sides=tuple(substitute(side, renamed) for side in written.sides))
        names = set(names_in(statement))
        local = names & self._local
        is_sum = any(isinstance(part, Series) for part in walk(statement)) and local <= {"n", "zeta_n", "C_n"}
        is_answer = is_sum and getattr(statement.sides[0], "name", "T") not in ("T", "theta")
        if not local or is_answer or any(map(self._ledger.knows, local - self._shared)):
            return None
        if self._holds(statement, local):
            self._shared |= names
            return Outcome("correct")
        is_costly = any(isinstance(part, Integral | Series) for part in walk(statement))
        # New constants are the writer's own, so the worked solution's cannot show them wrong.
        if self._shared and {"A", "B"}.isdisjoint(names - self._shared):
            if diagnosis := None if is_costly else self._mended(statement, local):
                return Outcome("wrong", diagnosis.why, diagnosis)
            is_followed = all(name in self._shared or name in local or self._ledger.knows(name) for name in names)
            if is_followed and False in self._results(statement, local):
                return Outcome("wrong", HINTS["other"], Diagnosis("other", HINTS["other"]))
        if is_costly or local & self._shared:
            return Outcome("unread", "it is about the modes of a series, and not in letters that can be followed")
        return None

    def _holds(self, statement: Equation, local: set[str]) -> bool:
        return any(claim.statement == statement for claim in self._claims) or any(self._results(statement, local))

    def _results(self, statement: Equation, local: set[str]) -> Iterator[bool | None]:
        alike = [claim for claim in self._claims if local <= set(names_in(claim.statement))]
        alike.sort(key=lambda claim: len(set(names_in(claim.statement)) ^ set(names_in(statement))))
        settings = {tuple(map(id, claim.worlds)): claim for claim in reversed(alike[:_MOST_SETTINGS])}
        for claim in reversed(settings.values()):
            self._ledger.book.budget.spend(2000)
            try:
                yield all(_agrees(statement, self._values.where(world)) for world in claim.worlds[:2])
            except FAILURES:
                yield None

    def _mended(self, statement: Equation, local: set[str]) -> Diagnosis | None:
        kinds = (edits.signs, edits.powers, edits.functions, lambda side: edits.missing_factors(side, [integer(2)]))
        sides = list(enumerate(statement.sides))[::-1]
        found = chain.from_iterable(((index, edit) for edit in kind(side)) for kind in kinds for index, side in sides)
        for index, edit in islice(found, _MOST_EDITS * len(sides)):
            mended = (*statement.sides[:index], edit.side, *statement.sides[index + 1 :])
            if next(self._results(replace(statement, sides=mended), local), False):
                pair = Pair(mended[max(index - 1, 0)], mended[max(index, 1)], statement.at)
                return Diagnosis(edit.mistake, edit.why, pair, is_edit=True)
        return None

"""The lines of a separation of variables. They are about one mode, and so are not true of the temperature itself.

They are tested in the settings in which the worked solution proved its own, so they must use its letters.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice

from derive.checking.judging import edits
from derive.checking.judging.findings import Outcome
from derive.checking.judging.ledger import Ledger, Pair
from derive.checking.judging.mistakes import HINTS, Diagnosis
from derive.checking.judging.stage import FAILURES
from derive.notation.functions import Real, mp
from derive.notation.tree import (
    Derivative,
    Equation,
    Finite,
    Integral,
    Name,
    Node,
    Number,
    Quantity,
    Series,
    integer,
    names_in,
    substitute,
    walk,
)
from derive.numeric.values import Values
from derive.problem.values import is_infinite

_OTHER_LETTERS = {"lambda": "zeta", "lambda_n": "zeta_n", "lambda_m": "zeta_m", "A_n": "C_n", "mu_n": "zeta_n"}
_NEVER_LOCAL = re.compile(r"C\d|T.*|theta|xi|Fo|tau|[xrt]")
_UNFOLLOWED = "it is about the modes of a series, and not in letters that can be followed"
_MOST_SETTINGS, _MOST_EDITS = 4, 40


def _agrees(statement: Equation, values: Values) -> bool:
    there = values.where({place.variable: values.of(place.position) for place in statement.at})
    first, *others = map(there.of, statement.sides)
    scale = max(map(there.magnitude, statement.sides)) if 0 in (first, *others) else abs(first)
    return all(abs(first - other) <= 1e-8 * scale + 1e-15 for other in others)


def _with(statement: Equation, changes: Mapping[str, Node]) -> Equation:
    return replace(statement, sides=tuple(substitute(side, changes) for side in statement.sides))


def _has_numbers(statement: Equation) -> bool:
    return any(
        isinstance(part, Quantity) or (isinstance(part, Number) and (part.value.denominator > 2 or part.value > 8))
        for part in walk(statement)
    )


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
        self._coordinate = stage.coordinate
        self._is_per_length = False
        """The writer's eigenvalue may be the λ of cos λx, and not the ζ of cos ζξ."""

    def verdict(self, written: Equation | Finite) -> Outcome | None:
        """None for a line that is not of this kind."""
        if not self._claims or not isinstance(written, Equation):
            return None
        renamed = {old: Name(new) for old, new in _OTHER_LETTERS.items() if not self._ledger.knows(old)}
        statement = _with(written, renamed)
        names = set(names_in(statement))
        local = names & self._local
        is_sum = any(isinstance(part, Series) for part in walk(statement)) and local <= {"n", "zeta_n", "C_n"}
        is_answer = is_sum and getattr(statement.sides[0], "name", "T") not in ("T", "theta")
        is_answer |= is_sum and any(isinstance(part, Quantity) for part in walk(statement.sides[-1]))
        if not local or is_answer or any(map(self._ledger.knows, local - self._shared)):
            return None
        if "zeta" in local and _has_numbers(statement):  # so ζ is the first root
            return None
        if self._holds(statement, local):
            self._shared |= names
            return Outcome("correct")
        if eigenvalues := sorted(name for name in local if name.startswith("zeta")):
            scale = Derivative(Name("xi"), self._coordinate)
            per_length = _with(statement, {name: Name(name) * scale for name in eigenvalues})
            is_true = any(self._results(per_length, local))
            self._is_per_length |= is_true or not names.isdisjoint(self._ledger.setting.variables)
            if is_true:
                return Outcome("correct")
        if self._is_per_length:
            return Outcome("unread", _UNFOLLOWED)
        if outcome := self._shape(statement, names):
            return outcome
        is_costly = any(isinstance(part, Integral | Series) for part in walk(statement))
        # New constants are the writer's own, so the worked solution's cannot show them wrong.
        if self._shared and {"A", "B"}.isdisjoint(names - self._shared):
            if diagnosis := None if is_costly else self._mended(statement, local):
                return Outcome("wrong", diagnosis.why, diagnosis)
            is_followed = all(name in self._shared or name in local or self._ledger.knows(name) for name in names)
            if is_followed and False in self._results(statement, local):
                return Outcome("wrong", HINTS["other"], Diagnosis("other", HINTS["other"]))
        if is_costly or local & self._shared:
            return Outcome("unread", _UNFOLLOWED)
        return None

    def _shape(self, statement: Equation, names: set[str]) -> Outcome | None:
        """X = A cos ζξ + B sin ζξ is true if some A and B make it the mode, whatever their signs and order."""
        constants = sorted(names.intersection("AB") - self._shared)
        rest = names - {*constants, "zeta", "xi"}
        if not constants or len(statement.sides) > 2 or statement.at or rest not in ({"X"}, {"R"}):
            return None
        if "xi" not in names or not rest <= self._shared:
            return None
        own = _with(statement, {name: Name(f"own {name}") for name in constants})
        residual, values = own.sides[0] - own.sides[1], self._values.where({"n": mp.mpf(2), "t": mp.one})
        inner, outer = self._ledger.setting.first.base.ends(0)
        self._ledger.book.budget.spend(4000)

        def row(fraction: float) -> list[Real]:
            there = values.where({self._coordinate: mp.mpf(inner + fraction * (outer - inner))})
            base, *moved = (
                there.where({f"own {name}": mp.mpf(name == one) for name in constants}).of(residual)
                for one in ("", *constants)
            )
            return [*(each - base for each in moved), base]

        try:
            rows = [row(fraction) for fraction in (0.37, 0.83, 0.12)[: len(constants) + 1]]
            is_mode = abs(mp.det(mp.matrix(rows))) <= 1e-9 * mp.fprod(map(mp.norm, rows))
        except FAILURES:
            return None
        why = "No choice of its constants gives a mode that meets the conditions: a term is missing or wrong."
        return Outcome("correct") if is_mode else Outcome("wrong", why, Diagnosis("term", why))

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

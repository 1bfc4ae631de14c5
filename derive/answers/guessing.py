"""A derivation is written before its unknowns are found, so it may rest on a sign that they turn out not to give."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from derive.answers.scenario import Scenario
from derive.errors import DeriveError
from derive.notation.functions import Real
from derive.notation.tree import Name
from derive.numeric.values import Values
from derive.problem.model import Unknown
from derive.steps.derivation import sign_of

_FACTORS = (0.5, 2, 0.1, 10, 1e-3, 1e3, 1e-6, 1e6, -1)


class WrongGuessError(Exception):
    """The sheet is to be written again, with the unknowns of this part standing at other values."""

    def __init__(self, guesses: dict[str, Real], refusal: DeriveError | None = None) -> None:
        self.guesses = guesses
        self.refusal = refusal
        """What to say if those values lead nowhere either."""


def check_guess(scenario: Scenario, unknowns: Sequence[Unknown]) -> None:
    """Once the unknowns are found."""
    values = scenario.typical
    found = {each.name: values[each.name] for each in unknowns if scenario.has_number(Name(each.name))}
    if _turns_a_sign(scenario, values, set(found)):
        raise WrongGuessError(found)


def guess_again(scenario: Scenario, unknowns: Sequence[Unknown], refusal: DeriveError) -> None:
    """Where they could not be found."""
    values = scenario.typical
    for factor in _FACTORS:
        for name in (each.name for each in unknowns if each.name in scenario.free):
            if _turns_a_sign(scenario, values.where(guess := {name: values[name] * factor}), {name}):
                raise WrongGuessError(guess, refusal)


def _turns_a_sign(scenario: Scenario, values: Values, names: set[str]) -> bool:
    for node, sign in dict.fromkeys(scenario.sheet.assumed):
        with suppress(ArithmeticError):
            if not values.needs(node).isdisjoint(names) and sign_of(node, values) * sign < 0:
                return True
    return False

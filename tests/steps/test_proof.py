"""A false line stops the sheet, however it came about."""

from pathlib import Path

import pytest

import derive
from derive.algebra.textbook import Textbook
from derive.models.steady import integration, resistances
from derive.notation.functions import mp
from derive.notation.parser import parse_equation, parse_value
from derive.notation.tree import ZERO, Derivative, Finite, Name, Place, equation, integer, rewrite
from derive.numeric.values import Values
from derive.steps.proof import Claim, prove

PROBLEMS = Path(__file__).parents[2] / "problems"
VALUES = Values({"k": mp.mpf(1), "a": mp.mpf(2), "m": mp.mpf(900), "T": parse_value("a*r^2 + k")})


def is_proved(statement, **options):
    try:
        prove([Claim(statement, ({"r": mp.mpf("0.3")},), **options)], VALUES)
    except derive.DeriveError:
        return False
    return True


def test_an_identity_holds_though_hundreds_of_digits_cancel():
    assert is_proved(parse_equation("(cosh(m*r) - sinh(m*r))*exp(m*r) = 1"))


def test_a_coincidence_of_the_numbers_is_no_identity():
    assert is_proved(parse_equation("a*k = a/k"), pinned=True)
    assert not is_proved(parse_equation("a*k = a/k"))


def test_derivatives_are_taken_from_the_tree():
    assert is_proved(equation(Derivative(Name("T"), "r"), parse_value("2*a*r")))
    assert not is_proved(equation(Derivative(Name("T"), "r"), parse_value("2*a*r*(1 + 1e-12)")))


@pytest.mark.parametrize(
    ("text", "finite"), [("T", True), ("sin(r)/r", True), ("T + ln(r)/1000", False), ("1/r", False)]
)
def test_finiteness(text, finite):
    assert is_proved(Finite(parse_value(text), (Place("r", ZERO),))) == finite


def test_a_wrong_integral_is_withheld(monkeypatch):
    true = integration.antiderivative
    monkeypatch.setattr(integration, "antiderivative", lambda of, x: true(of, x) * 1001 / 1000)
    with pytest.raises(derive.DeriveError, match="could not be verified"):
        derive.solve(PROBLEMS / "lead-jacket.toml")


def test_a_wrong_resistance_is_withheld(monkeypatch):
    true = resistances.layer_resistance
    monkeypatch.setattr(resistances, "layer_resistance", lambda *arguments: 2 * true(*arguments))
    with pytest.raises(derive.DeriveError, match="could not be verified"):
        derive.solve(PROBLEMS / "steam-pipe.toml", method="circuit")


def test_a_slip_in_printing_is_withheld(monkeypatch):
    """The algebra is right, but the tree that would be printed has 15 for 16."""
    true = Textbook.tree

    def slipped(self, expression):
        return rewrite(true(self, expression), lambda node: integer(15) if node == integer(16) else None)

    monkeypatch.setattr(Textbook, "tree", slipped)
    with pytest.raises(derive.DeriveError, match="could not be verified"):
        derive.solve(PROBLEMS / "lead-jacket.toml")

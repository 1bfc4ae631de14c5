"""Random fins, against the oracle."""

import copy

import pytest
from oracles.answers import answers
from oracles.values import Scope
from steady.bodies import fin
from steady.comparing import assert_agrees, assert_close, assert_formulas_agree, draw, solved
from steady.drafting import Draft, seeded

pytestmark = seeded
MERITS = {"eta": "efficiency()", "gain": "effectiveness()", "whole": "resistance()"}
FINS_WITH_AN_EFFICIENCY = [
    ("pin", "insulated"),
    ("straight", "convection"),
    ("annular", "insulated"),
    ("annular", "convection"),
    ("triangular", ""),
    ("conical", ""),
]


@pytest.mark.parametrize(("shape", "tip"), FINS_WITH_AN_EFFICIENCY)
def test_fin(shape, tip, seed):
    assert_agrees(draw(seed, fin, shape, tip), MERITS)


@pytest.mark.parametrize(("shape", "tip"), [("pin", "convection"), ("pin", "temperature"), ("annular", "insulated")])
def test_fin_in_symbols(shape, tip, seed):
    assert_formulas_agree(draw(seed, fin, shape, tip, in_place=0))


def test_infinite_fin(seed):
    assert_agrees(draw(seed, fin, "pin", "infinite"), {"gain": "effectiveness()"})


def test_rod_between_two_walls(seed):
    assert_agrees(draw(seed, fin, "pin", "temperature"))


@pytest.mark.parametrize("tip", ["temperature", "convection"])
def test_rod_that_generates_heat(tip, seed):
    assert_agrees(draw(seed, fin, "pin", tip, generating=True))


@pytest.mark.parametrize("tip", ["insulated", "infinite"])
def test_rod_of_two_materials(tip, seed):
    assert_agrees(draw(seed, fin, "pin", tip, count=2))


@pytest.mark.parametrize(("shape", "tip"), FINS_WITH_AN_EFFICIENCY)
def test_very_long_fin_does_not_overflow(shape, tip, seed):
    """cosh and I0 overflow a float at 710. Nothing is felt beyond m x = 20, so the oracle stops there."""
    draft, mL = Draft(f"{shape} {tip} {seed}"), 2000
    fin(draft, shape, tip, mL=mL)
    stump = copy.deepcopy(draft.tables)
    stump["layer"][0]["thickness" if shape == "annular" else "to"] = f"20*L/{mL}"
    find = {"rate": "heat_rate(inner)", "gain": "effectiveness()"}
    expected = answers(stump | {"find": find}) | {"T_tip": Scope(stump["given"])["T_inf"]}

    results = solved(draft.tables | {"find": find | {"T_tip": "T(outer)"}}).results
    assert_close({name: results[name].si for name in expected}, expected)

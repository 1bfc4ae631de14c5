"""Work that measures x from another place than the problem does. Each line was derived by hand in the writer's x."""

import pytest
from checking.marking import marks, verdicts

from derive.notation.printing import to_plain

FIN = (
    "θ = T − T_inf",
    "m² = hP/(kA)",
    "θ'' = m² θ",
    "θ = C1 cosh(mx) + C2 sinh(mx)",
    "dθ/dx = 0 at x = 0",
    "C2 = 0",
    "θ(L) = T_b − T_inf",
    "C1 = (T_b − T_inf)/cosh(mL)",
    "θ = (T_b − T_inf) cosh(mx)/cosh(mL)",
    "q_f = ∫_0^L h P θ dx",
    "q_f = k A m (T_b − T_inf) tanh(mL)",
)
PLATE = (
    "T = −q x²/(2k) + C1 x + C2",
    "T(−L/2) = 160 °C",
    "T(L/2) = 120 °C",
    "C1 = −2000 K/m",
    "C2 = 160 °C",
    "T = 160 − 2000 x − 2e5 x²",
    "T_peak = 165 °C",
)


@pytest.mark.parametrize("words", ["Measure $x$ from the tip.", "x is the distance from the tip", "Origin: the tip"])
def test_x_may_run_from_the_tip(words):
    assert set(verdicts("pin-fin-symbolic", words, *FIN)) == {"correct"}


def test_x_may_run_from_the_midplane():
    assert set(verdicts("plate-with-unequal-faces", "Put the origin on the midplane.", *PLATE)) == {"correct"}


def test_a_mistake_is_mended_in_the_writers_x():
    found = marks("pin-fin-symbolic", "Measure x from the tip.", *FIN[:8], FIN[8].replace("cosh(mx)", "sinh(mx)"))
    assert [mark.verdict for mark in found] == ["correct"] * 8 + ["wrong"]
    assert "cosh(m*x)/cosh(m*L)" in to_plain(found[-1].expected)


def test_swapped_ends_are_a_mistake_where_no_origin_is_chosen():
    assert verdicts("pin-fin-symbolic", *FIN)[4].startswith("wrong")


def test_swapped_ends_are_a_mistake_where_the_origin_is_the_problems():
    assert verdicts("pin-fin-symbolic", "Measure x from the base.", *FIN)[4].startswith("wrong")


def test_a_face_that_is_named_in_the_writers_own_words_is_found_by_trial():
    work = "T = -q_wall x^2/(2k) + C1 x + C2", "dT/dx = 0 at x = L", "k dT/dx = h_i (T - T_i) at x = 0", "C2 = 60 °C"
    assert set(verdicts("guarded-wall", "Take x from the room side, towards the heater.", *work)) == {"correct"}

"""Parts, names that cancel, and the scale that a temperature is shown in."""

import pytest

import derive

WALL = {
    "geometry": "wall",
    "layer": [{"to": "L", "k": "k"}],
    "boundary": [
        {"at": "inner", "type": "temperature", "value": "100 °C"},
        {"at": "outer", "type": "convection", "h": "20 W/m^2-K", "T_inf": "20 °C"},
    ],
}
GIVEN = {"L": "10 cm", "k": "2 W/m-K"}


def solved(**keys):
    return derive.solve(derive.Problem.build(**keys))


def codes(solution):
    return [warning.code for warning in solution.warnings]


def test_a_part_replaces_a_value_that_was_written_in_place():
    parts = [{"find": {"q_a": "flux(0)"}}, {"given": {"h": "2*h"}, "find": {"q_b": "flux(0)"}}]
    solution = solved(**WALL, given=GIVEN, part=parts)
    assert [result.si for result in solution.results.values()] == pytest.approx([80 / 0.1, 80 / 0.075])
    assert codes(solution) == []


def test_a_symbolic_answer_keeps_the_givens_of_its_own_part():
    parts = [
        {"find": {"R_a": "resistance()"}},
        {"given": {"L": "30 cm", "k": "2 W/m-K"}, "find": {"ratio": "resistance()/R_a"}},
    ]
    results = solved(**WALL, given={"L": "10 cm"}, part=parts).results
    assert results["R_a"].si is None
    assert results["ratio"].si == pytest.approx((0.15 + 0.05) / (0.05 + 0.05))


def test_a_symbolic_given_of_a_part_is_written_into_its_formulas():
    parts = [{"given": {"L": "2*L0"}, "find": {"R_wall": "resistance(1)"}}]
    assert solved(**WALL, part=parts).results["R_wall"].formula == "2*L0/k"


def test_a_given_that_would_be_its_own_earlier_answer():
    parts = [{"find": {"depth": "k*resistance()"}}, {"given": {"L": "depth"}, "find": {"q": "flux(0)"}}]
    with pytest.raises(derive.DeriveError, match="L would be defined in terms of itself"):
        solved(**WALL, part=parts)


@pytest.mark.parametrize(("formula", "value"), [("(a + b)^2 - a*(a + 2*b)", 9), ("b + a/1e19", None)])
def test_only_a_name_that_truly_cancels_leaves_a_number(formula, value):
    assert solved(given={"b": 3}, find={"x": formula}).results["x"].si == value


def test_a_heat_rate_solved_numerically_to_be_zero_is_zero():
    source = [{"to": "L", "k": "k", "source": "1e4[W/m^3]*exp(-x/10[cm])"}]
    solution = solved(
        **WALL | {"layer": source}, given={"k": "2 W/m-K"}, solve_for={"L": "flux(0) = 0"}, find={"q": "flux(0)"}
    )
    assert "numeric" in codes(solution)
    assert solution.results["q"].si == 0


@pytest.mark.parametrize(
    ("name", "formula", "value", "unit"),
    [
        ("T_air", "P/(rho*R)", 1e5 / (1.16 * 287) - 273.15, "°C"),
        ("T_extra", "P/(100*rho*R)", 1e3 / (1.16 * 287), "Δ°C"),
    ],
)
def test_a_formula_with_no_temperature_in_it(name, formula, value, unit):
    given = {"P": "100 kPa", "rho": "1.16 kg/m^3", "R": "287 J/kg-K"}
    result = solved(given=given, find={name: f"{formula} -> °C"}).results[name]
    assert (result.value, result.unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize(("excess", "expected"), [("T", ["celsius"]), ("(T - 0[°C])", [])])
def test_a_celsius_fit_in_absolute_temperature_is_doubted(excess, expected):
    layer = [{"to": "L", "k": f"k*(1 + beta*{excess})"}]
    solution = solved(**WALL | {"layer": layer}, given=GIVEN | {"beta": "0.002 1/°C"}, find={"q": "flux(0)"})
    assert [code for code in codes(solution) if code != "numeric"] == expected


def test_a_condition_written_twice_is_doubted():
    twice = [*WALL["boundary"], WALL["boundary"][-1]]
    solution = solved(**WALL | {"boundary": twice}, given=GIVEN, find={"q": "flux(0)"})
    assert solution.results["q"].si == pytest.approx(80 / 0.075)
    assert codes(solution) == ["conditions"]


def test_the_nusselt_number_is_no_greek_letter():
    assert "Nu = 3.66" in solved(find={"Nu": "3.66"}).render()

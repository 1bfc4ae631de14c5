"""An answer that does not exist is refused with its cause, and one that may be misread says so."""

import math

import pytest

import derive

GIVEN = {"L": "10 cm", "k": "2 W/m-K", "cold": "77 K"}
HELD = {"at": "inner", "type": "temperature", "value": "100 °C"}
COOLED = {"at": "outer", "type": "convection", "h": "20 W/m^2-K", "T_inf": "20 °C"}
WALL = {"geometry": "wall", "given": GIVEN, "layer": [{"to": "L"}], "boundary": [HELD, COOLED]}
AIR = {"P": "100 kPa", "rho": "1.16 kg/m^3", "R": "287 J/kg-K"}


def solved(**keys):
    return derive.solve(derive.Problem.build(**keys))


def is_doubted(solution):
    return any(warning.code == "celsius" for warning in solution.warnings)


@pytest.mark.parametrize("formula", ["generated()/generated()", "1/(T(depth) - 70[°C])", "(T(depth) - 70[°C])^-2"])
def test_a_zero_below_the_line(formula):
    layer = [{"to": "L", "k": "k*(1 + x/L)"}]
    with pytest.raises(derive.DeriveError, match=r"division by zero, because .* is 0"):
        solved(**WALL | {"layer": layer}, solve_for={"depth": "T(depth) = 70 °C"}, find={"z": formula})


@pytest.mark.parametrize(("k0", "words"), [("0 W/m-K", "zero throughout"), ("-1 W/m-K", "turns negative")])
def test_a_bad_conductivity_is_blamed_and_not_the_unknown(k0, words):
    layer = [{"to": "R", "k": "k0*(1 + r/1[m])", "source": "1e4 W/m^3"}]
    with pytest.raises(derive.DeriveError, match=f"conductivity.*{words}"):
        solved(geometry="cylinder", given={"k0": k0}, layer=layer, boundary=[COOLED], solve_for={"R": "T(0) = 50 °C"})


def test_a_target_that_no_value_of_the_symbols_brings_in_reach():
    with pytest.raises(derive.DeriveError, match="no physical value of t1"):
        solved(
            geometry="body",
            layer=[{"initial": "25 °C"}],
            boundary=[{"type": "convection", "T_inf": "175 °C"}],
            solve_for={"t1": "T(t1) = 200 °C"},
        )


def test_an_earlier_answer_with_no_closed_form_gets_its_number_later():
    layer = [{"to": "L", "source": "g*exp(sin(pi*x/L)*2)"}]
    parts = [{"find": {"made": "generated()"}}, {"given": {"g": "1 W/m^3"}, "find": {"twice": "2*made"}}]
    bessel_i0, struve_l0 = 2.2795853023, 1.9374337579  # at 2; their sum is the mean of exp(2 sin θ) over (0, π)
    twice = solved(**WALL | {"layer": layer}, part=parts).results["twice"]
    assert twice.si == pytest.approx(0.2 * (bessel_i0 + struve_l0))


def test_roots_of_a_nanometre_are_told_apart():
    bump, between = "{0}/1[nm]*exp(-{0}/1[nm])".format, ["0.1 nm", "2.5 nm"]
    equations = {"a": f"{bump('a')} + {bump('b')} = 0.6", "b": f"{bump('a')} = {bump('b')}"}
    equations = {name: {"such_that": each, "between": between} for name, each in equations.items()}
    solution = solved(solve_for=equations)
    assert "roots" in [warning.code for warning in solution.warnings]
    assert solution.results["a"].si == pytest.approx(
        0.4894022272e-9, rel=1e-9, abs=0
    )  # −W₀(−0.3), of Lambert's function


@pytest.mark.parametrize(
    ("name", "formula", "value", "unit", "doubted"),
    [
        ("margin", "T(0) - 77[K]", 296.15, "K", False),
        ("margin", "T(0) - cold", 296.15, "K", False),
        ("margin", "T(0) - 77[K] -> °C", 23, "°C", True),
        ("margin", "T(0) - 300[K] -> °C", 73.15, "Δ°C", True),
        ("dT", "T(0) - 300[K] -> °C", 73.15, "Δ°C", False),
        ("T_near", "T(0) - 1[K]", 99, "°C", False),
        ("T_gas", "77[K] + 10[W/m]/k -> °C", 82, "Δ°C", True),
        ("warmer", "T(0) + 77[K]", 177, "°C", False),
        ("cooler", "T(0) - 77[ΔK]", 23, "°C", False),
    ],
)
def test_kelvins_that_could_be_a_point_or_a_difference(name, formula, value, unit, doubted):
    solution = solved(**WALL, find={name: formula})
    result = solution.results[name]
    assert (result.value, result.unit, is_doubted(solution)) == (pytest.approx(value), unit, doubted)


@pytest.mark.parametrize(("equation", "doubted"), [("T(L) - 10[K] = 50 °C", True), ("T(L) - 10[ΔK] = 50 °C", False)])
def test_celsius_set_equal_to_such_a_formula(equation, doubted):
    solution = solved(**WALL, solve_for={"k": equation}, find={"q": "flux(0)"})
    assert (solution.results["k"].si, is_doubted(solution)) == (pytest.approx(2), doubted)


@pytest.mark.parametrize(
    ("asked", "doubted"),
    [
        ({"find": {"air": "P/(rho*R) -> °C"}}, True),
        ({"find": {"T_gas": "P/(3*rho*R) -> °C"}}, True),
        ({"find": {"T_air": "P/(rho*R) -> °C"}}, False),
        ({"find": {"rise": "P/(100*rho*R) -> °C"}}, False),
        ({"solve_for": {"air": "P = rho*R*air -> °C"}}, True),
        ({"solve_for": {"T_air": "P = rho*R*T_air -> °C"}}, False),
    ],
)
def test_celsius_asked_of_a_formula_with_no_temperature_in_it(asked, doubted):
    assert is_doubted(solved(given=AIR, **asked)) == doubted


@pytest.mark.parametrize("keys", [{"find": {"z": "max(T(0), T(L))"}}, {"layer": [{"to": "min(L, 2*L)"}]}])
def test_comparing_two_values_is_explained(keys):
    with pytest.raises(derive.DeriveError, match=r"abs\(a - b\)"):
        solved(**WALL | keys)


@pytest.mark.parametrize(("formula", "value"), [("tan(pi/2 - a)", 1 / math.tan(-0.3)), ("abs(2^a)", 2**-0.3)])
def test_a_function_that_sympy_would_turn_into_one_that_no_sheet_prints(formula, value):
    assert solved(given={"a": -0.3}, solve_for={"y": f"y = {formula}"}).results["y"].si == pytest.approx(value)

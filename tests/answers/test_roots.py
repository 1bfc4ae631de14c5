"""Which roots of `[solve_for]` are found, which is taken, and how the sheet comes to it."""

import math

import pytest
from scipy.integrate import quad

import derive

SEALED = {"at": "inner", "type": "insulated"}


def solved(**keys):
    return derive.solve(derive.Problem.build(**keys))


def roots_warning(solution):
    return " ".join(warning.text for warning in solution.warnings if warning.code == "roots")


@pytest.mark.parametrize(
    ("equation", "first", "listed"),
    [
        ("u*ln(u) = 2*ln(u)", 1, "2 physical values: 1, 2."),
        ("(u - 2)*(u - 2.1)*(u - 2.3)*exp(u) = 1e-12", 2, "3 physical values: 2.000, 2.100, 2.300."),
        ("sin(u) = 0.5", math.pi / 6, "many physical values: 0.5236, 2.618, 6.807, …"),
        ("u*tan(u) = 1", 0.86033359, "many physical values: 0.8603, 3.426, 6.437, …"),  # a wall's modes at Bi = 1
    ],
    ids=["of a common factor", "close together", "a train, both ways", "between poles"],
)
def test_the_first_roots_are_all_found(equation, first, listed):
    solution = solved(solve_for={"u": equation})
    assert solution.results["u"].si == pytest.approx(first)
    assert listed in roots_warning(solution)


@pytest.mark.parametrize(("equation", "root"), [("u*sin(u) = 2*sin(u)", math.pi), ("u*cos(u/2.2) = 0", 1.1 * math.pi)])
def test_a_root_at_which_every_term_vanishes(equation, root):
    solution = solved(solve_for={"u": {"such_that": equation, "between": [3, 4]}})
    assert solution.results["u"].si == pytest.approx(root)


def test_an_unknown_whose_typical_value_leaves_no_steady_state():
    solution = solved(
        geometry="wall",
        layer=[{"to": "10 cm", "k": "2[W/m-K]*(1 - (T - 300[K])/10[K])", "source": "g"}],
        boundary=[SEALED, {"at": "outer", "type": "temperature", "value": "300 K"}],
        solve_for={"g": "T(0) = 305 K"},
    )
    assert solution.results["g"].si == pytest.approx(2 * (5 - 5**2 / 20) / (0.1**2 / 2))  # ∫k dT = g L²/2


def test_a_fin_is_derived_again_where_its_unknown_turns_cosh_into_cos():
    solution = solved(
        geometry="fin",
        area="1 cm^2",
        perimeter="4 cm",
        given={"T_inf": "20 °C"},
        layer=[{"to": "10 cm", "k": "2 W/m-K", "source": "4100[W/m^3-K]*(T - T_inf)"}],
        boundary=[
            SEALED,
            {"at": "outer", "type": "temperature", "value": "100 °C"},
            {"at": "side", "type": "convection"},
        ],
        solve_for={"h": "T(0) = 110 °C"},
        find={"middle": "T(5 cm)"},
    )
    m = math.acos(80 / 90) / 0.1
    assert solution.results["h"].si == pytest.approx((4100 - 2 * m**2) / 400)
    assert solution.results["middle"].si == pytest.approx(293.15 + 90 * math.cos(m * 0.05))
    assert "cosh" not in solution.render("text")


@pytest.mark.parametrize("side", [1, -1], ids=["cooling", "warming"])
def test_an_unknown_start_may_lie_on_either_side_of_the_fluid(side):
    solution = solved(
        geometry="body",
        volume="1e-3 m^3",
        area="0.1 m^2",
        given={"T_inf": "300 K"},
        layer=[{"rho": "1000 kg/m^3", "c": "1000 J/kg-K", "initial": "T_0"}],
        boundary=[{"type": "convection", "h": "5[W/m^2-K]*(abs(T - T_inf)/1[K])^0.25"}],
        solve_for={"T_0": f"T(1000 s) = {300 + 10 * side} K"},
    )
    excess = (10**-0.25 - 0.25 * 5e-4 * 1000) ** -4  # from dθ/dt = −5×10⁻⁴ θ^1.25
    assert solution.results["T_0"].si == pytest.approx(300 + side * excess)


def test_a_time_that_the_solution_already_gives_is_written_once():
    solution = solved(
        geometry="body",
        volume="1e-3 m^3",
        area="0.1 m^2",
        layer=[{"rho": "1000 kg/m^3", "c": "1000 J/kg-K", "initial": "800 K"}],
        boundary=[{"type": "radiation", "emissivity": 0.8, "T_sur": "300 K"}],
        solve_for={"t1": "T(t1) = 500 K"},
    )
    elapsed, _ = quad(lambda T: 1000 / (0.08 * 5.670374419e-8 * (T**4 - 300**4)), 500, 800)
    assert solution.results["t1"].si == pytest.approx(elapsed)
    assert solution.render("text").count("t₁ = τ_r") == 1

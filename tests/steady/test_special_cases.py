"""Bodies at the edges of the engine, against formulas worked by hand."""

import re
from math import cosh, e, log, pi, sqrt, tanh

import pytest
from scipy.optimize import brentq
from scipy.special import iv, k0, k1

import derive

k, L, h, FLUID, q = 20, 0.1, 100, 293.15, 1e5
GIVEN = {"k": "20 W/m-K", "L": "10 cm", "h": "100 W/m^2-K", "T_inf": "20 °C", "q": "1e5 W/m^3"}
SEALED, COOLED = {"at": "inner", "type": "insulated"}, {"at": "outer", "type": "convection"}
SIDE = {"at": "side", "type": "convection"}


def held(at, value):
    return {"at": at, "type": "temperature", "value": value}


def solved(geometry, layer, *boundaries, given=GIVEN, top=None, **tables):
    def entries(table):
        return "".join(f'{key} = "{value}"\n' for key, value in table.items())

    text = entries({"geometry": geometry} | (top or {})) + f"[given]\n{entries(given)}[[layer]]\n{entries(layer)}"
    text += "".join(f"[[boundary]]\n{entries(boundary)}" for boundary in boundaries)
    return derive.solve(derive.loads(text + "".join(f"[{name}]\n{entries(table)}" for name, table in tables.items())))


def value(query, *body, **options):
    return solved(*body, find={"answer": query}, **options).results["answer"].si


def without(*names):
    return {name: value for name, value in GIVEN.items() if name not in names}


def test_temperature_and_flux_both_known_at_one_face():
    flux = {"at": "inner", "type": "flux", "value": "700 W/m^2"}
    assert value("T(L)", "wall", {"to": "L"}, held("inner", "80 °C"), flux) == pytest.approx(353.15 - 700 * L / k)


@pytest.mark.parametrize(
    ("geometry", "source", "rise"),
    [
        ("sphere", "q*sin(pi*r/L)/(pi*r/L)", q * L**2 / (pi**2 * k) + q * L / (pi**2 * h)),
        ("sphere", "q*exp(-r/L)", q * L**2 / k * (3 / e - 1) + q * L / h * (2 - 5 / e)),
        ("cylinder", "q*L/r", q * L**2 / k + q * L / h),
    ],
)
def test_centre_where_the_formula_is_singular(geometry, source, rise):
    assert value("T(0)", geometry, {"to": "L", "source": source}, COOLED) == pytest.approx(FLUID + rise)


def test_source_too_strong_at_the_centre():
    with pytest.raises(derive.DeriveError, match="finite temperature at r = 0"):
        value("T(0)", "sphere", {"to": "L", "source": "q*L^2/r^2"}, COOLED)


def test_source_with_a_corner():
    layer = {"from": "-L", "to": "L", "source": "q*(1 - abs(x)/L)"}
    found = value("T(0)", "wall", layer, COOLED, COOLED | {"at": "inner"})
    assert found == pytest.approx(FLUID + q * L / (2 * h) + q * L**2 / (3 * k))


def test_source_with_a_symbolic_power():
    found = solved("cylinder", {"to": "R", "source": "q*(r/R)^n"}, COOLED, given={}, find={"Q": "generated()"})
    assert found.results["Q"].formula == "2*pi*q*R^2/(n + 2)"


@pytest.mark.parametrize(
    ("layer", "far"),
    [({"to": "inf", "source": "q*exp(-x/L)"}, "inf"), ({"from": "-inf", "to": "0", "source": "q*exp(x/L)"}, "-inf")],
)
def test_half_space_with_a_fading_source(layer, far):
    found = value(f"T({far})", "wall", layer, COOLED | {"at": "0"})
    assert found == pytest.approx(FLUID + q * L / h + q * L**2 / k)


@pytest.mark.parametrize(("film", "face"), [("inf", FLUID), ("1e3 W/m^2-K", FLUID + q * L / 1e3)])
def test_film_coefficient_up_to_infinity(film, face):
    found = value("T(0)", "wall", {"to": "L", "source": "q"}, SEALED, COOLED, given=GIVEN | {"h": film})
    assert found == pytest.approx(face + q * L**2 / (2 * k))


def test_a_difference_far_below_the_rounding_of_its_terms():
    found = value("T(0) - T(L)", "wall", {"to": "L", "source": "q"}, SEALED, COOLED, given=GIVEN | {"L": "1 nm"})
    assert found == pytest.approx(q * 1e-18 / (2 * k), rel=1e-9, abs=0)


def test_perfused_tissue_out_to_infinity():
    layer, m = {"from": "L", "to": "inf", "source": "2000[W/m^3-K]*(T_inf - T)"}, sqrt(2000 / k)
    found = value("heat_rate(L)", "cylinder", layer, held("inner", "50 °C"), held("inf", "20 °C"))
    assert found == pytest.approx(2 * pi * L * k * m * 30 * k1(m * L) / k0(m * L))


@pytest.mark.parametrize(
    ("profile", "efficiency"),
    [
        ("(1 - x/L)^2", lambda mL: 2 / (1 + sqrt(1 + 4 * mL**2))),
        ("sqrt(1 - x/L)", lambda mL: iv(2 / 3, 4 * mL / 3) / (mL * iv(-1 / 3, 4 * mL / 3))),
    ],
)
def test_parabolic_fins(profile, efficiency):
    top = {"area": f"1[m]*5[mm]*{profile}", "perimeter": "2 m"}
    found = value("efficiency()", "fin", {"to": "L"}, held("inner", "100 °C"), SIDE, top=top)
    assert found == pytest.approx(efficiency(L * sqrt(2 * h / (k * 0.005))), 1e-7)


def test_endless_radiating_fin():
    """Multiplying the equation by dT/dx and integrating once gives the heat rate."""
    side = {"at": "side", "type": "radiation", "emissivity": "0.9", "T_sur": "300 K"}
    top = {"area": "1 cm^2", "perimeter": "4 cm"}
    integral = (600**5 - 300**5) / 5 - 300**4 * 300
    found = value("heat_rate(0)", "fin", {"to": "inf"}, held("inner", "600 K"), side, top=top)
    assert found == pytest.approx(sqrt(2 * k * 1e-4 * 0.04 * 0.9 * 5.670374419e-8 * integral), 1e-6)


def test_exponential_heating_and_its_runaway():
    """Frank-Kamenetskii's slab: θ₀ = 2 ln cosh(c), where c = √(δ/2) cosh(c). There is none beyond δ = 0.878."""

    def centre(beta):
        layer = {"to": "L", "source": f"q*exp({beta}[1/K]*(T - T_inf))"}
        return value("T(0)", "wall", layer, SEALED, held("outer", "T_inf"))

    root = brentq(lambda c: sqrt(0.01 * q * L**2 / k / 2) * cosh(c) - c, 0, 1.2)
    assert centre(0.01) == pytest.approx(FLUID + 2 * log(cosh(root)) / 0.01)
    with pytest.raises(derive.DeriveError, match="no steady state"):
        centre(0.018)


def test_conductivity_with_no_inverse():
    def potential(T):
        return k * (T + 1e-5 * T**3 / 3)

    layer = {"to": "L", "k": "k*(1 + 1e-5[1/K^2]*T^2)"}
    found = solved(
        "wall", layer, held("inner", "500 K"), held("outer", "300 K"), find={"flow": "flux(0)", "T_m": "T(L/2)"}
    )
    assert found.results["flow"].si == pytest.approx((potential(500) - potential(300)) / L)
    assert potential(found.results["T_m"].si) == pytest.approx((potential(500) + potential(300)) / 2)
    assert found.results["T_m"].formula is None


def test_hottest_point_in_symbols_comes_with_its_proviso():
    layer = {"to": "L", "source": "q"}
    found = solved("wall", layer, held("inner", "T1"), held("outer", "T2"), given={}, find={"place": "argmax(T)"})
    assert found.results["place"].formula == "k*(T2 - T1)/(q*L) + L/2"
    assert [warning.code for warning in found.warnings] == ["proviso"]


def test_two_close_roots_either_side_of_the_critical_radius():
    given = {"k": "0.1 W/m-K", "h": "10 W/m^2-K", "T_inf": "20 °C"}
    layer, asked = {"from": "2 mm", "to": "r2"}, {"r2": "heat_rate(outer) = 19.26 W/m"}
    found = solved("cylinder", layer, held("inner", "100 °C"), COOLED, given=given, solve_for=asked)
    expected = brentq(lambda r: 2 * pi * 80 / (log(r / 0.002) / 0.1 + 1 / (10 * r)) - 19.26, 0.003, 0.01, xtol=1e-15)
    assert found.results["r2"].si == pytest.approx(expected)
    assert "roots" in [warning.code for warning in found.warnings]


@pytest.mark.parametrize(("target", "source"), [("20 °C", 0), ("0 °C", -20 / (L / h + L**2 / (2 * k)))])
def test_an_unknown_source_may_be_zero_or_a_sink(target, source):
    found = solved(
        "wall", {"to": "L", "source": "q"}, SEALED, COOLED, given=without("q"), solve_for={"q": f"T(0) = {target}"}
    )
    assert found.results["q"].si == pytest.approx(source)


def test_an_unknown_that_its_equation_does_not_feel():
    with pytest.raises(derive.DeriveError, match="does not depend on k"):
        solved("wall", {"to": "L", "source": "q"}, SEALED, COOLED, given=without("k"), solve_for={"k": "T(L) = 120 °C"})


def test_a_rejected_root_is_shown_with_its_reason():
    found = solved(
        "wall", {"to": "L", "source": "q"}, SEALED, COOLED, given=without("L"), solve_for={"L": "T(0) = 145 °C"}
    )
    assert found.results["L"].si == pytest.approx(L)
    (rejected,) = [step.text for step in found.steps if step.rule == "reject-root"]
    assert re.search("−0.5 m is rejected, because .* (positive|negative)", rejected)


@pytest.mark.parametrize(("base", "tip"), [("inner", "outer"), ("outer", "inner")])
@pytest.mark.parametrize(
    "heating", [{"type": "temperature", "value": "90 °C"}, {"type": "convection", "T_inf": "90 °C"}]
)
def test_a_fin_is_as_effective_whichever_end_is_its_base(base, tip, heating):
    ends = {"at": base, **heating}, {"at": tip, "type": "convection"}
    pin = {"area": "1 cm^2", "perimeter": "4 cm"}
    solution = solved("fin", {"to": "L"}, *ends, SIDE, top=pin, find={"gain": "effectiveness()"})
    m = sqrt(h * 0.04 / (k * 1e-4))
    film = h / (m * k)
    assert solution.results["gain"].si == pytest.approx((tanh(m * L) + film) / (1 + film * tanh(m * L)) / film)


def test_a_peak_at_the_origin_inside_a_wall():
    layer = {"from": "-L", "to": "L", "source": "q*(1 - 3*x^2/L^2)"}  # T − T(L) = q (L² − x²)²/(4k L²)
    solution = solved("wall", layer, SEALED, held("outer", "300 K"), find={"peak": "max(T)"})
    assert solution.results["peak"].si == pytest.approx(300 + q * L**2 / (4 * k))

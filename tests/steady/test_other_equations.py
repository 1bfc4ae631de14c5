"""Random bodies whose source, conductivity or area varies, or that radiate, against the oracle."""

import pytest
from oracles.answers import answers
from steady import bodies
from steady.comparing import assert_agrees, assert_close, draw, solved
from steady.drafting import Draft, seeded, toml

import derive

pytestmark = seeded
GEOMETRIES = ["wall", "cylinder", "sphere"]
K_OF_T = {
    "linear": "{k0}*(1 + {beta}*(T - 0[°C]))",
    "falling": "{k0}*(1 - {beta}*(T - {T_r})/4)",
    "power": "{k0}*(T/{T_r})^({n})",
    "exponential": "{k0}*exp({beta}*(T - {T_r}))",
}


@pytest.mark.parametrize("sign", [-1, 1], ids=["perfusion", "resistance heating"])
@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_source_linear_in_temperature(geometry, sign, seed):
    assert_agrees(draw(seed, bodies.source_linear_in_T, geometry, sign))


@pytest.mark.parametrize(
    ("geometry", "first_eigenvalue"), [("wall", 1.5707963), ("cylinder", 2.4048256), ("sphere", 3.1415927)]
)
def test_heating_runs_away_past_the_first_eigenvalue(geometry, first_eigenvalue, seed):
    """With the surface held, that is the first zero of cos, of J0 and of sin(z)/z."""
    draft = Draft(f"{geometry} {seed}")

    def heated(fraction):
        k, size, beta = 20, 0.01, 0.004
        g = (fraction * first_eigenvalue / size) ** 2 * k / beta
        return {
            "geometry": geometry,
            "given": {"k": f"{k} W/m-K", "g": f"{g:.6g} W/m^3", "beta": f"{beta} 1/K", "T_s": "20 °C"},
            "layer": [{"to": f"{size} m", "source": "g*(1 + beta*(T - T_s))"}],
            "boundary": [{"at": 0, "type": "symmetry"}, {"at": "outer", "type": "temperature", "value": "T_s"}],
            "find": {"T_centre": "T(0)"},
        }

    steady = heated(draft.number(0.9, 0.99))
    assert_close({"T_centre": solved(steady).results["T_centre"].si}, answers(steady))
    for fraction in (draft.number(1.01, 1.5), draft.number(2, 6)):
        with pytest.raises(derive.DeriveError, match="steady"):
            derive.solve(derive.loads(toml(heated(fraction))))


@pytest.mark.parametrize(
    ("geometry", "form"),
    [
        ("wall", "{k0}*(1 + {s}/{d})"),
        ("wall", "{k0}*exp(-{s}/{d})"),
        ("cylinder", "{k0}*{s}/{d}"),
        ("sphere", "{k0}*({d}/{s})^2"),
    ],
)
def test_conductivity_that_depends_on_position(geometry, form, seed):
    assert_agrees(draw(seed, bodies.variable_k, geometry, form, 1 + seed % 2))


@pytest.mark.parametrize("count", [1, 3], ids=["alone", "in layers"])
@pytest.mark.parametrize("law", K_OF_T)
def test_conductivity_that_depends_on_temperature(law, count, seed):
    assert_agrees(draw(seed, bodies.variable_k, GEOMETRIES[seed % 3], K_OF_T[law], count), closed_form=False)


@pytest.mark.parametrize("form", ["{A}*(1 + x/{d})", "{A}*(1 + x/{d})^2", "{A}*exp(-x/{d})"])
def test_area_that_depends_on_position(form, seed):
    assert_agrees(draw(seed, bodies.variable_area, form))


@pytest.mark.parametrize(
    ("inner", "outer"),
    [
        ("", "radiation"),
        ("", "radiation+convection+flux"),
        ("radiation+convection", "temperature"),
        ("radiation", "radiation+convection"),
    ],
)
def test_radiation(inner, outer, seed):
    assert_agrees(draw(seed, bodies.radiating, GEOMETRIES[seed % 3], inner, outer), closed_form=False)


def test_source_with_no_antiderivative(seed):
    geometry, form = [
        ("wall", "{q}*exp(sin(pi*{s}/{d}))"),
        ("cylinder", "{q}*sqrt(2 + cos({s}/{d}))"),
        ("sphere", "{q}/(1 + exp(({s}/{d})^2))"),
    ][seed % 3]
    solution = assert_agrees(draw(seed, bodies.with_source, geometry, [form]), closed_form=False)
    assert "numeric" in [warning.code for warning in solution.warnings]


def test_source_whose_second_integral_is_not_elementary(seed):
    forms = bodies.SOURCES["exponential"][0] + bodies.SOURCES["trigonometric"][0]
    assert_agrees(draw(seed, bodies.with_source, "cylinder", forms), closed_form=False, mean=seed == 1)


def fin_with_k_of_T(draft):
    bodies.fin(draft, "pin", "insulated")
    draft.tables["layer"][0]["k"] = f"{draft.named('k_r', 50, 200, 'W/m-K')}*(1 + 0.002[1/K]*(T - T_inf))"


def radiating_fin(draft):
    bodies.fin(draft, "pin", "insulated")
    draft.boundary("side", "radiation", emissivity=draft.value("eps", 0.3, 1), T_sur="T_inf")


@pytest.mark.parametrize("build", [fin_with_k_of_T, radiating_fin])
def test_nonlinear_fin(build, seed):
    solution = assert_agrees(draw(seed, build), closed_form=False)
    assert "numeric" in [warning.code for warning in solution.warnings]

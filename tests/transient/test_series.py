"""Walls, cylinders and spheres in time: tables, inverse questions, fields, remarks and refusals."""

import math
from dataclasses import replace

import numpy as np
import pytest
from oracles.laplace import Face, Slab
from scipy import special
from scipy.linalg import expm

import derive
from derive.answers.sheet import work_out
from derive.models.transient.series import coefficients, separation
from derive.models.transient.series.eigenvalues import Eigenvalue
from derive.notation.functions import mp
from derive.notation.tree import ZERO, Name
from derive.numeric.arrays import over_arrays
from derive.numeric.bessel import bessel_j
from derive.numeric.values import Values
from derive.problem.reader import read_problem

GIVEN = {
    "L": "0.1 m",
    "k": "10 W/m-K",
    "alpha": "1e-5 m^2/s",
    "h": "100 W/m^2-K",
    "T_i": "300 K",
    "T_inf": "400 K",
}
"""Bi = 1, and Fo = t/(1000 s)."""
FILM = 'at = "L"\ntype = "convection"'
SEALED = 'at = 0\ntype = "insulated"'
HELD = 'at = {}\ntype = "temperature"\nvalue = "T_inf"'


def text_of(asks, geometry="sphere", method="exact", boundaries=(FILM,), layer='initial = "T_i"', **changes):
    givens = "".join(f'{name} = "{value}"\n' for name, value in (GIVEN | changes).items() if value)
    entries = "".join(f"[[boundary]]\n{each}\n" for each in boundaries)
    return (
        f'geometry = "{geometry}"\nmethod = "{method}"\n[given]\n{givens}[[layer]]\nto = "L"\n{layer}\n{entries}{asks}'
    )


def solved(*arguments, **changes):
    return derive.solve(derive.loads(text_of(*arguments, **changes)))


def scene_of(text):
    return work_out(read_problem(text)).scenes[0]


def oracle(power, h=100.0, k=10.0):
    return Slab(power, (0, 0.1), (Face(0, 1, 0), Face(h, -1, h * 400)), k, 1e-5, (300,), (0,))


def words(solution):
    return " ".join(step.text for step in solution.steps)


@pytest.mark.parametrize(
    ("geometry", "zeta", "coefficient"),
    [("wall", 0.8603, 1.1191), ("cylinder", 1.2558, 1.2071), ("sphere", 1.5708, 1.2732)],
)
def test_first_term_is_that_of_the_tables(geometry, zeta, coefficient):
    """The one-term coefficients that textbooks print for Bi = 1."""
    boundaries = (SEALED, FILM) if geometry == "wall" else (FILM,)
    values = scene_of(text_of('[find]\nT0 = "T(0, 500 s)"', geometry, "one-term", boundaries)).values
    assert [float(values[name]) for name in ("Bi", "zeta1", "C1")] == pytest.approx([1, zeta, coefficient], abs=5e-5)


@pytest.mark.parametrize("power", [0, 1, 2])
@pytest.mark.parametrize("biot", [1e-9, 1e-4, 0.99, 1, 100, 1e12])
def test_every_eigenvalue_is_a_root_in_its_own_bracket(power, biot):
    values = Values({"zeta": Eigenvalue(power, (ZERO, Name("Bi")), Name("n")), "Bi": mp.mpf(biot)})
    n = np.arange(1.0, 3000)
    roots = over_arrays(Name("zeta"), values, {"n": n})
    level, slope = [(np.cos, np.sin), (special.j0, special.j1)][power % 2]
    if power == 2:
        level, slope = (lambda z, order=order: special.spherical_jn(order, z) for order in (0, 1))
    below, above = (z * slope(z) - biot * level(z) for z in (roots * (1 - 1e-7), roots * (1 + 1e-7)))
    assert (below * above < 0).all()
    assert ((n - 1) * np.pi * (1 - 1e-14) <= roots).all()
    assert (roots <= n * np.pi * (1 + 1e-14)).all()
    precise = [float(values.where({"n": mp.mpf(each)})["zeta"]) for each in (1, 2, 40)]
    assert precise == pytest.approx(roots[[0, 1, 39]], rel=1e-7)


def test_bessel_functions_over_arrays():
    x = np.concatenate([np.linspace(-30, 60, 901), np.geomspace(60, 3e4, 200)])
    assert bessel_j(0, x) == pytest.approx(special.jv(0, x), abs=5e-14)
    assert bessel_j(1, x) == pytest.approx(special.jv(1, x), abs=5e-14)


def test_one_term_warns_when_early_and_says_how_far_out_it_is():
    early, late = (solved(f'[find]\nT0 = "T(0, {time} s)"', method="one-term") for time in (50, 200))
    assert early.results["T0"].si == pytest.approx(400 - 400 / math.pi * math.exp(-0.05 * math.pi**2 / 4))
    assert "fourier" in {warning.code for warning in early.warnings}
    assert "fourier" not in {warning.code for warning in late.warnings}
    assert f"the whole series gives {oracle(2).at(0, 50)[0]:.1f} K" in words(early)


def test_it_takes_as_many_terms_as_it_says():
    """At Bi = 1 the sphere's eigenvalues are odd multiples of π/2."""
    zeta = (np.arange(200) + 0.5) * np.pi
    partial = np.round(400 - 100 * np.cumsum(2 / zeta**2 * np.exp(-(zeta**2) * 1e-3)), 1)
    needed = np.flatnonzero(partial != partial[-1])[-1] + 2
    text = words(solved('[find]\nT_s = "T(L, 1 s)"'))
    assert f" {needed} terms are enough" in text


def test_simpler_models_are_tried():
    lumped = words(solved('[find]\nT0 = "T(0, 4000 s)"', h="5 W/m^2-K"))
    assert "could have been lumped" in lumped
    assert f"gives {400 - 100 * math.exp(-0.6):.1f} K" in lumped
    flat = words(solved('[find]\nT_s = "T(L, 10 s)"', "wall", boundaries=(SEALED, FILM)))
    assert "semi-infinite solid would have served" in flat
    assert f"gives {400 - 100 * special.erfcx(0.1):.1f} K" in flat


@pytest.mark.parametrize(
    ("layer", "boundaries", "half"),
    [
        ("", (SEALED, FILM), 0.1),
        ("", ('at = 0\ntype = "convection"', FILM), 0.05),
        ('from = "-L"', ('at = "-L"\ntype = "convection"', FILM), 0.1),
        ("", (HELD.format(0), FILM), 0.05),
    ],
)
def test_groups_are_on_the_half_thickness(layer, boundaries, half):
    asks = '[find]\nBi = "biot()"\nFo = "fourier(100 s)"'
    results = solved(asks, "wall", boundaries=boundaries, layer=f'{layer}\ninitial = "T_i"').results
    assert (results["Bi"].si, results["Fo"].si) == pytest.approx((10 * half, 1e-3 / half**2))


def test_like_faces_give_the_mirror_image():
    asks = '[find]\nq = "flux(2 cm, 30 s)"\nT1 = "T(2 cm, 30 s)"\nE = "energy(30 s)"'
    results = solved(asks, "wall", boundaries=('at = 0\ntype = "convection"', FILM)).results
    both = replace(oracle(0), faces=(oracle(0).faces[1],) * 2)
    assert [results[name].si for name in ("T1", "q", "E")] == pytest.approx(both.at(0.02, 30), rel=1e-9)


@pytest.mark.parametrize(
    ("profile", "shape"),
    [
        ("sin(pi*x/L) - sin(3*pi*x/L)/4", lambda x: np.sin(np.pi * x) - np.sin(3 * np.pi * x) / 4),
        ("1 - abs(2*x/L - 1)", lambda x: 1 - abs(2 * x - 1)),
        ("exp(-2*x/L) - 1 + (1 - exp(-2))*x/L", lambda x: np.exp(-2 * x) - 1 + (1 - np.exp(-2)) * x),
    ],
)
def test_initial_profiles_against_finite_differences(profile, shape):
    def on_grid(cells):
        second = cells**2 * (np.eye(cells - 1, k=1) + np.eye(cells - 1, k=-1) - 2 * np.eye(cells - 1))
        return (expm(0.02 * second) @ shape(np.arange(1, cells) / cells))[3 * cells // 10 - 1]

    layer, faces = f'initial = "T_inf + 50[K]*({profile})"', (HELD.format(0), HELD.format('"L"'))
    found = solved('[find]\nT1 = "T(3 cm, 20 s)"', "wall", boundaries=faces, layer=layer).results["T1"].si
    assert (found - 400) / 50 == pytest.approx((4 * on_grid(160) - on_grid(80)) / 3, abs=1e-6)


def test_h_and_k_from_two_measurements():
    centre, surface = (oracle(1, h=230.0, k=7.0).at(r, 150)[0] for r in (0, 0.1))
    asks = f'[solve_for]\nh = "T(0, 150 s) = {centre} K"\nk = "T(L, 150 s) = {surface} K"\n'
    asks = asks.replace(f"T(0, 150 s) = {centre} K", f"energy(150 s) = {oracle(1, 230.0, 7.0).at(0, 150)[2]} J/m")
    results = solved(asks + '[find]\nT0 = "T(0, 150 s)"', "cylinder", h=None, k=None).results
    assert [results[name].si for name in ("h", "k", "T0")] == pytest.approx([230, 7, centre], rel=1e-7)


def test_one_term_finds_h_by_way_of_the_eigenvalue():
    centre = 400 - 400 / math.pi * math.exp(-0.5 * math.pi**2 / 4)
    solution = solved(f'[solve_for]\nh = "T(0, 500 s) = {centre} K"\n[find]\nB = "biot()"', method="one-term", h=None)
    assert solution.results["h"].si == pytest.approx(100)
    assert "acts only through" in words(solution)


def test_one_term_time_is_a_formula_in_symbols():
    asks = '[solve_for]\nt1 = "T(0, t1) = T_c"'
    solution = solved(
        asks, method="one-term", boundaries=(HELD.format('"L"'),), **dict.fromkeys(GIVEN) | {"alpha": "a"}
    )
    assert solution.results["t1"].si is None
    assert "ln(" in solution.results["t1"].formula


def test_a_symbol_does_not_cancel_because_typical_values_are_long_over():
    assert solved('[find]\nT0 = "T(0, 1e9 s)"', alpha="a").results["T0"].si is None


def test_start_end_and_what_has_not_yet_arrived():
    asks = '[find]\nT0 = "T(L, 0)"\nq0 = "flux(L, 0)"\nT9 = "T(0, inf)"\nE9 = "energy(inf)"\nq = "flux(1 cm, 0.1 s)"'
    results = solved(asks, "wall", boundaries=(SEALED, FILM)).results
    assert [result.si for result in results.values()] == pytest.approx([300, -1e4, 400, 1e7, 0], abs=0)


def test_fields_have_values_everywhere():
    scene = scene_of(text_of('[find]\nT0 = "T(0, 500 s)"'))
    (field,), r, t = scene.model.fields.values(), np.array([0, 0.06, 0.1]), np.array([[0], [0.01], [300]])
    expected = np.array([[oracle(2).at(x, time)[:2] if time else (300, 0) for x in r] for time in t[:, 0]])
    for index, tree in enumerate((field.temperature, field.flux)):
        assert over_arrays(tree, scene.values, {"r": r, "t": t}) == pytest.approx(expected[..., index], abs=1e-6)
        singly = [[float(scene.values.where({"r": mp.mpf(x), "t": mp.mpf(s)}).of(tree)) for x in r] for s in t[:, 0]]
        assert np.array(singly) == pytest.approx(expected[..., index], abs=1e-6)


def test_a_wrong_coefficient_is_withheld(monkeypatch):
    right = coefficients.overlap
    monkeypatch.setattr(coefficients, "overlap", lambda *arguments: right(*arguments) * 1001 / 1000)
    with pytest.raises(derive.DeriveError, match="could not be verified"):
        solved('[find]\nT0 = "T(0, 500 s)"')


def test_a_missing_mode_is_withheld(monkeypatch):
    """From the fifth on, each mode is its successor: all are true modes, so only the initial state can tell."""

    class Skipping(Eigenvalue):
        def value(self, values):
            n = values.of(self.index)
            return Eigenvalue(self.power, self.biots, Name("j")).value(values.where({"j": n + (n > 4)}))

        def over(self, values, arrays):
            return super().over(values, {"n": arrays["n"] + (arrays["n"] > 4)})

    monkeypatch.setattr(separation, "Eigenvalue", Skipping)
    with pytest.raises(derive.DeriveError, match="could not be verified"):
        solved('[find]\nT0 = "T(0, 500 s)"')


ASK = '[find]\nT0 = "T(0, 100 s)"'
DRAINED = 'at = "L"\ntype = "flux"\nvalue = "-1e5 W/m^2"'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (text_of('[find]\nT0 = "T(0, -5 s)"'), "cannot be negative"),
        (text_of('[find]\nT0 = "T(20 cm, 5 s)"'), "outside the body"),
        (text_of('[find]\nT0 = "T(0, 1e-9 s)"'), "semi-infinite"),
        (text_of('[solve_for]\nt1 = "T(0, t1) = 450 K"'), "starts at 300 K and only tends to 400 K"),
        (text_of('[solve_for]\nt1 = "T(L, t1) = 305 K"', method="one-term"), 'try method = "exact"'),
        (text_of(ASK, alpha=None), "missing"),
        (text_of(ASK, "wall"), "a condition too few"),
        (text_of(ASK, boundaries=(HELD.format(0), FILM)), "centre|too many"),
        (text_of(ASK, layer='from = "1 cm"\ninitial = "T_i"'), "hollow sphere"),
        (text_of(ASK, boundaries=('at = "L"\ntype = "radiation"',)), "Use convection"),
        (text_of('[find]\nB = "biot()"', boundaries=(HELD.format('"L"'),)), "infinite Biot number"),
        (text_of('[find]\nq = "flux(L, 0)"', boundaries=(HELD.format('"L"'),)), "infinite at t = 0"),
        (text_of('[find]\nT0 = "T(0, inf)"', boundaries=(DRAINED,)), "no steady state"),
        (text_of(ASK, boundaries=(DRAINED,)), "below absolute zero"),
        (text_of('[find]\nE = "energy(inf)"', boundaries=(DRAINED, FILM)), "in the end .* below absolute zero"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals(text, message):
    with pytest.raises(derive.DeriveError, match=message):
        derive.solve(derive.loads(text))

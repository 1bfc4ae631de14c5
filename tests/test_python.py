"""Building problems in Python, and taking formulas out of their solutions."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
import sympy
from render.programs import need_module
from scipy import special

import derive

ROOT = Path(__file__).parent.parent
ROD = {
    "geometry": "cylinder",
    "given": {"R": "1 cm", "k": "20 W/m-K", "g": "4e6 W/m^3", "h": "100 W/m^2-K", "T_inf": "300 K"},
    "layer": [{"name": "rod", "to": "R", "source": "g"}],
    "boundary": [{"at": "R", "type": "convection"}],
    "find": {"T0": "T(0)"},
}
PLATE = {
    "geometry": "wall",
    "given": {"L": "1 m", "k": "1 W/m-K", "g": "800 W/m^3"},
    "layer": [{"to": "L", "source": "g"}],
    "boundary": [{"at": at, "type": "temperature", "value": T} for at, T in ((0, "400 K"), ("L", "300 K"))],
    "find": {"hottest": "max(T)"},
}


def solved(keys, **changes):
    return derive.solve(derive.Problem.build(**keys | changes))


@pytest.fixture(scope="module")
def rod():
    return solved(ROD)


def test_a_built_problem_is_its_file():
    title = 'A "rod"\n[given] \\ $x$'
    problem = derive.Problem.build(**ROD | {"given": ROD["given"] | {"n": np.int64(3)}}, title=title, statement=None)
    assert tomllib.loads(problem.toml) == ROD | {"title": title, "given": ROD["given"] | {"n": 3}}
    assert derive.loads(problem.toml) == problem


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"layers": []}, "layer"),
        ({"given": {"k": sympy.Symbol("k")}}, "given.k holds a Symbol"),
        ({"layer": 3}, "layer"),
    ],
)
def test_a_built_problem_is_checked(changes, words):
    with pytest.raises(derive.DeriveError, match=words):
        derive.Problem.build(**ROD | changes)


def test_expressions_are_in_plain_symbols(rod):
    r, radius, k, g, h, fluid = sympy.symbols("r R k g h T_inf")
    exact = fluid + g * radius / (2 * h) + g * (radius**2 - r**2) / (4 * k)
    for name, expected in {"T": exact, "rod": exact, "flux": g * r / 2, "T0": exact.subs(r, 0)}.items():
        assert sympy.simplify(rod.expression(name) - expected) == 0
    assert rod.expression("T", numbers=True).expand() == 505 - 50000 * r**2


def test_functions_take_arrays_in_si(rod):
    r, h = np.linspace(0, 0.01, 5), np.array([[50.0], [400.0]])
    assert rod.function("T")(r=r, h=h) == pytest.approx(300 + 2e4 / h + 5e4 * (1e-4 - r**2))
    assert rod.function("flux")(r=r) == pytest.approx(2e6 * r)
    assert rod.function("T0")(h=h) == pytest.approx(305 + 2e4 / h)
    assert rod.function("T0")() == pytest.approx(505)
    assert np.isnan(rod.function("T")(r=[-0.001, 0.011])).all()
    assert np.isnan(rod.function("T0")(k=-1))


def test_layers_join_into_one_profile():
    layers = [{"thickness": "1 m", "k": "1 W/m-K"}, {"thickness": "1 m", "k": "4 W/m-K"}]
    ends = [PLATE["boundary"][0], PLATE["boundary"][1] | {"at": "outer"}]
    solution, x = solved({"geometry": "wall", "layer": layers, "boundary": ends}), [0, 0.5, 1, 1.5, 2]
    assert solution.function("T")(x=x) == pytest.approx([400, 360, 320, 310, 300])
    assert [solution.expression("T", numbers=True).subs("x", each) for each in x] == pytest.approx(
        [400, 360, 320, 310, 300]
    )


def test_the_hottest_point_may_move_to_a_face():
    assert solved(PLATE).function("hottest")(g=[100, 800]) == pytest.approx([400, 400 + 300**2 / 1600])


def test_an_unknown_follows_the_givens_only_if_it_has_a_formula():
    sought = {"given": {n: v for n, v in ROD["given"].items() if n != "g"}, "solve_for": {"g": "T(R) = 500 K"}}
    assert solved(ROD, **sought).function("T0")(h=[100, 200]) == pytest.approx([505, 510])
    solution = derive.solve(ROOT / "problems/two-thicknesses.toml")
    with pytest.raises(derive.DeriveError, match="set="):
        solution.function("T")(r=0.002, h=10)
    with pytest.raises(derive.DeriveError, match="no closed form"):
        solution.expression("t")


def test_bessel_functions_are_sympys_own():
    solution = derive.solve(ROOT / "problems/bessel-source.toml")
    r, q0, kappa = sympy.symbols("r q0 kappa")
    flux = solution.expression("flux").subs({q0: 1, kappa: 2, r: 0.5}).simplify()
    assert float(flux) == pytest.approx(special.i1(1) / 2)


def test_a_transient_is_a_function_of_time_too():
    layer = {"to": "inf", "alpha": "1e-6 m^2/s", "initial": "400 K"}
    solution = solved({"geometry": "wall", "layer": [layer], "boundary": [PLATE["boundary"][1] | {"at": 0}]})
    x, t = np.meshgrid([0, 0.001, 0.02], [1, 100])
    assert solution.function("T")(x=x, t=t) == pytest.approx(300 + 100 * special.erf(x / np.sqrt(4e-6 * t)))


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda rod: rod.expression("Q"), "'T0', 'rod', 'T', 'flux'"),
        (lambda rod: rod.function("T", part="b"), "no part 'b'"),
        (lambda rod: rod.function("T")(), "needs r"),
        (lambda rod: rod.function("T")(r=0, H=1), "H is not"),
        (lambda rod: rod.function("T")(r="5 mm"), "SI units"),
        (lambda rod: rod.function("T")(r=[0, 1], h=[1, 2, 3]), "shapes"),
    ],
)
def test_refusals(use, words, rod):
    with pytest.raises(derive.DeriveError, match=words):
        use(rod)


def test_the_tutorials_run_and_are_stored_without_outputs(tmp_path):
    nbformat, nbclient = need_module("nbformat"), need_module("nbclient")
    together = nbformat.v4.new_notebook()  # one kernel, since starting one costs more than running a tutorial
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        nbformat.validate(notebook := nbformat.read(path, as_version=4))
        assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells), path.name
        together.cells += [nbformat.v4.new_code_cell("%reset -f"), *notebook.cells]
    nbclient.NotebookClient(together, timeout=300, kernel_name="python3").execute(cwd=tmp_path)
    outputs = [output for cell in together.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []  # a failed typesetting warns
    assert [output for output in outputs if output.output_type == "error"] == []
    assert sum("data:image/png" in output.get("data", {}).get("text/markdown", "") for output in outputs) >= 4

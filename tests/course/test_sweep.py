"""A sweep gives what solving each point gives, and finds the extremes that theory predicts."""

import csv
import io
import math
from pathlib import Path

import pytest

import derive
from derive.cli.main import main
from derive.course import sweeping

PROBLEMS = Path(__file__).parents[2] / "problems"


def agrees_with_solve(problem, result, index):
    name, *answers = result.columns
    setting = {name: f"{result.columns[name][index]!r} {result.units[name]}"}
    try:
        solved, refusal = derive.solve(problem, set=setting), None
    except derive.DeriveError as error:
        solved, refusal = None, error.cause
    assert result.refusals[index] == refusal
    if solved:
        found = {answer: result.columns[answer][index] for answer in answers}
        wanted = {key: each.formula if each.value is None else each.value for key, each in solved.results.items()}
        assert found == pytest.approx(wanted, rel=1e-10, abs=0)
        note = list(csv.reader(io.StringIO(result.render("csv"))))[index + 1][-1]
        assert {word.strip(".") for word in note.split()} >= {warning.code for warning in solved.warnings}
        assert ("warning" in note) == bool(solved.warnings)


@pytest.fixture
def solved_in_full(monkeypatch):
    numbers, solve_point = [], sweeping.solve_point
    monkeypatch.setattr(sweeping, "solve_point", lambda job, x: numbers.append(x) or solve_point(job, x))
    return numbers


@pytest.mark.parametrize(
    ("name", "over"),
    [
        ("lead-jacket", "h=10..5000 W/m^2-K"),
        ("steam-pipe", "k_wool=0.02..0.2 W/m-K"),  # written in place
        ("plastic-tube", "t=0.05..0.15 cm"),  # parts, some with a t of their own, and a symbol that cancels
        ("chip-heat-sink", "h=50..200 W/m^2-K"),  # a network
        ("copper-pin", "h=15..30 W/m^2-K"),  # a fin, with an unknown in a later part
        ("thermometer-lag", "h=10..20 W/m^2-K"),  # lumped
        ("cooled-shaft", "h=300..600 W/m^2-K"),  # a series, and a time that is solved for
        ("block-under-flux", "q_s=1e5..4e5 W/m^2"),  # semi-infinite
        ("peclet-and-penetration", "alpha_crust=1e-6..2e-6 m^2/s"),  # formulas alone
    ],
)
def test_every_kind_is_derived_once_and_agrees_with_solve(name, over, solved_in_full):
    result = derive.sweep(PROBLEMS / f"{name}.toml", over, points=60)
    assert len(solved_in_full) <= 3
    agrees_with_solve(PROBLEMS / f"{name}.toml", result, 17)


WALL = """
geometry = "wall"
given = { L = "0.1 m", k = "2 W/m-K", g = "1e4 W/m^3", T1 = "300 K", T2 = "300 K" }
layer = [{ to = "L", source = "g" }]
boundary = [{ at = "0", type = "temperature", value = "T1" }, { at = "L", type = "temperature", value = "T2" }]
"""


@pytest.mark.parametrize(
    ("text", "over"),
    [
        (WALL, "T2=240..360 K"),  # the hottest point moves from one face, through the wall, to the other
        (WALL + 'find = { T_mid = "T(L/2)" }', "g=-4e5..8e5 W/m^3"),  # below absolute zero, and through g = 0
        (WALL + 'part = [{ name = "a", given = { k = "2*k" }, find = { T_a = "T(L/2)" } }]', "k=1..4 W/m-K"),
        ('given = { a = 1 }\nfind = { y = "1/(a - 3)", z = "sqrt(a)" }', "a=-1..5"),
        ('given = { a = 0 }\nsolve_for = { y = "(y - 2)*(y - 1 - a^2) = 0" }', "a=-3..3"),  # the smaller root changes
    ],
)
def test_every_point_agrees_with_solve_where_the_solution_changes_its_form(text, over):
    problem = derive.loads(text)
    result = derive.sweep(problem, over, points=13)
    for index in range(13):
        agrees_with_solve(problem, result, index)


def test_a_warning_starts_where_it_should():
    problem = derive.loads(
        'geometry = "sphere"\nmethod = "lumped"\nlayer = [{ to = "30 mm", initial = "400 K" }]\n'
        'given = { k = "10 W/m-K", rho = "8000 kg/m^3", c = "500 J/kg-K", h = "1 W/m^2-K", T_inf = "300 K" }\n'
        'boundary = [{ at = "outer", type = "convection" }]\nfind = { T_1 = "T(60 s)" }'
    )
    rows = list(csv.reader(io.StringIO(derive.sweep(problem, "h=5..495 W/m^2-K", points=50).render("csv"))))[1:]
    for h, temperature, note in rows:
        assert float(temperature) == pytest.approx(300 + 100 * math.exp(-float(h) * 60 / 4e4), rel=1e-9)
        assert note == ("warning: biot" if float(h) * 0.01 / 10 > 0.1 else "")


@pytest.mark.parametrize("range_", [["t=0..40", "mm"], ["t=0.1 mm..1 m", "--log"], ["t=6..300 mm", "--points", "5"]])
def test_the_critical_radius_appears(range_, capsys):
    """It is k/h = 12 mm, so the lagging is 7 mm thick, and q = 2πk ΔT/(1 + ln(12/5))."""
    assert main(["sweep", "lagged-tube", *range_]) == 0
    peak = 2 * math.pi * 0.12 * 70 / (1 + math.log(12 / 5))
    assert f"q has a maximum of {peak:.4g} W/m at t = 7.000 mm." in capsys.readouterr().out


def test_a_thousand_points_are_each_right():
    result = derive.sweep(PROBLEMS / "lagged-tube.toml", "t=0.5..500 mm", points=1000, log=True)
    radii = [0.005 + t / 1000 for t in result.columns["t"]]
    exact = [2 * math.pi * 70 / (math.log(r / 0.005) / 0.12 + 1 / (10 * r)) for r in radii]
    assert list(result.columns["q"]) == pytest.approx(exact, rel=1e-11)


def test_a_pole_is_no_extreme():
    assert (
        "has a m" not in derive.sweep(derive.loads('given = { a = 1 }\nfind = { y = "1/(a - pi)" }'), "a=0..5").render()
    )


def test_files(tmp_path, capsys):
    table, plot = tmp_path / "t.csv", tmp_path / "t.svg"
    assert main(["sweep", "lagged-tube", "t=0..10 mm", "--points", "3", "-o", str(table), "--plot", str(plot)]) == 0
    assert table.read_text("utf-8-sig").splitlines()[:2] == [
        "t [mm],q [W/m],T_outer [°C],r_cr [mm],note",
        '0,,,,"no solution: t is a thickness, which must be positive"',
    ]
    assert "maximum at" in plot.read_text("utf-8")
    assert "no solution at 1 of the 3 points" in capsys.readouterr().err


@pytest.mark.parametrize("over", ["L=0..80 mm", "L=80..0 mm"])
def test_a_range_may_start_or_end_where_the_problem_cannot_be_read(over):
    result = derive.sweep(Path(__file__).with_name("wall.toml"), over, points=2)
    fluxes = dict(zip(result.columns["L"], result.columns["q"], strict=True))
    assert fluxes == {0: None, 80: pytest.approx(180 / (0.08 / 0.8 + 1 / 10) / 1000)}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["t"], "is not a range"),
        (["thick=1..2 mm"], "the problem has no thick"),
        (["t=1..2"], "unit"),
        (["t=1 mm..2 s"], "do not measure the same thing"),
        (["t=0..2 mm", "--log"], "log scale"),
        (["t=-2..-1 mm"], "no value of t in this range"),
        (["t=1..2 mm", "--points", "1"], "cannot have 1 points"),
        (["t=1..2 mm", "--set", "t=3 mm"], "both swept and set"),
        (["t=1..2 mm", "--jobs", "0"], "0 processes"),
    ],
)
def test_refusals(arguments, words, capsys):
    assert main(["sweep", "lagged-tube", *arguments]) == 2
    assert words in capsys.readouterr().err

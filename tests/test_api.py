"""The public names are a promise: add to these lists, and never take from them."""

import dataclasses
import inspect
import json
import math

import pytest

import derive
from derive.api import checking, public
from derive.cli.main import main

WALL = """
title = "Wall"
geometry = "wall"
given = { L = "0.2 m", k = "2 W/m-K", T1 = "100 °C", T2 = "20 °C" }
layer = [{ to = "L" }]
boundary = [{ at = 0, type = "temperature", value = "T1" }, { at = "L", type = "temperature", value = "T2" }]
find = { q = "flux(0) -> kW/m^2" }
"""


def public_names(kind):
    return {name for name in dir(kind) if not name.startswith("_")}


def test_the_public_names():
    kinds = ["DeriveError", "Problem", "Report", "Solution", "Sweep"]
    assert derive.__all__ == [*kinds, "check", "generate", "load", "loads", "solve", "sweep"]
    assert public_names(derive.Problem) == {"title", "build", "toml"}
    assert public_names(derive.Report) == {"files", "passed", "render"}
    assert public_names(checking.CheckedFile) == {"path", "first_wrong", "lines", "missing", "variant", "error"}
    assert public_names(checking.CheckedLine) == {"line", "verdict", "mistake", "why", "expected", "read"}
    assert public_names(derive.Sweep) == {"columns", "units", "refusals", "render", "save", "plot"}
    fields = {"title", "steps", "profiles", "definitions", "results", "warnings", "verified"}
    assert public_names(derive.Solution) == {*fields, "render", "save", "plot", "expression", "function"}
    assert public_names(public.Step) == {"number", "rule", "text", "uses", "plain", "latex", "section", "part"}
    assert public_names(public.Result) == {"formula", "value", "unit", "si"}
    assert public_names(public.Notice) == {"code", "text"}


@pytest.mark.parametrize(
    ("function", "parameters"),
    [
        (derive.solve, "problem set method detail digits"),
        (derive.check, "problem work more hints variants timeout executor progress"),
        (derive.sweep, "problem over points log set method executor progress"),
        (
            derive.generate,
            "problem folder count seed roster encoding formats figures tolerance detail digits overwrite"
            " executor progress",
        ),
        (derive.Solution.render, "self format fragment question steps figures"),
        (derive.Solution.save, "self path format fragment question steps figures"),
        (derive.Solution.plot, "self path"),
        (derive.Solution.expression, "self name part numbers"),
        (derive.Solution.function, "self name part"),
    ],
)
def test_the_parameters(function, parameters):
    assert list(inspect.signature(function).parameters) == parameters.split()


@pytest.mark.parametrize("options", [{"digits": 0}, {"digits": 16}, {"digits": 2.0}, {"detail": "all"}])
def test_bad_options_are_refused(options, tmp_path):
    (tmp_path / "wall.toml").write_text(WALL, "utf-8")
    with pytest.raises(derive.DeriveError, match="Choose"):
        derive.solve(tmp_path / "wall.toml", **options)


def test_solving_follows_fouriers_law():
    problem = derive.loads(WALL)
    assert problem.title == "Wall"
    result = derive.solve(problem).results["q"]
    assert (result.value, result.unit, result.si) == (pytest.approx(0.8), "kW/m^2", pytest.approx(2 * 80 / 0.2))
    assert math.isclose(derive.solve(problem, set={"L": "0.1 m"}).results["q"].si, 2 * 80 / 0.1)


def test_solving_gives_what_the_command_gives(tmp_path, capsys):
    path = tmp_path / "wall.toml"
    path.write_text(WALL, "utf-8")
    solution = derive.solve(derive.load(path))
    assert main(["solve", str(path), "--format", "json"]) == 0
    printed = capsys.readouterr().out
    assert printed == solution.render("json")
    assert [step.plain for step in solution.steps] == [step["plain"] for step in json.loads(printed)["steps"]]
    solution.save(tmp_path / "sheet.md", figures=False)
    assert (tmp_path / "sheet.md").read_text("utf-8") == solution.render("markdown")
    with pytest.raises(derive.DeriveError, match="overwrite"):
        solution.save(path, "text")
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.verified = False


def test_problems_steps_and_solutions_typeset_themselves():
    from IPython.core.formatters import DisplayFormatter

    def shown(thing):
        return DisplayFormatter().format(thing)[0]["text/markdown"]

    problem = derive.loads(WALL)
    solution = derive.solve(problem)
    assert "$q$, the heat flux at $x = 0$, in kW/m²" in shown(problem)
    assert "0.8" not in shown(problem)
    assert r"q = 0.8\,\mathrm{kW/m^2}" in shown(solution).replace("0.8000", "0.8")
    step = next(step for step in solution.steps if step.number == 2)
    assert rf"{step.latex} \tag{{2}}" in shown(step)


def test_what_is_not_text_cannot_be_rendered():
    with pytest.raises(derive.DeriveError, match=r"solution\.save|pip install"):
        derive.solve(derive.loads(WALL)).render("pdf")

"""Every bundled problem solves, is verified, and gives the answers that independent solvers gave."""

import re
import tomllib
from pathlib import Path

import pytest
from oracles.answers import answers
from oracles.values import Scope

import derive

PROBLEMS = Path(__file__).parent.parent / "problems"
TABLES = {
    path.stem: tomllib.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("example_answers*.toml")
}
EXPECTED = {name: expected for table in TABLES.values() for name, expected in table.items()}
each_problem = pytest.mark.parametrize("name", sorted(path.stem for path in PROBLEMS.glob("*.toml")))


def text_of(name):
    return (PROBLEMS / f"{name}.toml").read_text("utf-8")


def test_every_problem_has_answers_and_no_answers_are_left_over():
    assert set(EXPECTED) == {path.stem for path in PROBLEMS.glob("*.toml")}


@each_problem
def test_problem_is_solved(name):
    expected = EXPECTED[name]
    solution = derive.solve(PROBLEMS / f"{name}.toml")

    if "at" in expected:
        formulas = {key: solution.results[key].formula for key in expected["si"]}
        scope = Scope.of_printed(formulas | dict(solution.definitions) | expected["at"])
        found = {key: scope.printed(formula) for key, formula in formulas.items()}
    else:
        found = {key: solution.results[key].si for key in expected["si"]}
    assert found == pytest.approx(expected["si"], rel=1e-6)
    assert solution.verified or "geometry" not in tomllib.loads(text_of(name))

    codes = {warning.code for warning in solution.warnings}
    assert codes >= set(expected.get("warns", []))
    assert "unused" not in codes


@pytest.mark.parametrize("name", sorted(TABLES["example_answers"]))
def test_oracle_agrees(name):
    """The oracle judges the random steady problems, so it is itself held to these values."""
    expected = EXPECTED[name]
    rough_guesses = {key: 1.2 * value for key, value in expected["si"].items()}
    found = answers(tomllib.loads(text_of(name)), rough_guesses | expected.get("at", {}) | expected.get("cancels", {}))
    assert found == pytest.approx(expected["si"], rel=1e-6)


@each_problem
def test_problem_is_fit_to_start_from(name):
    problem = tomllib.loads(text_of(name))
    assert text_of(name).startswith("# ")
    assert problem["title"]
    assert set(re.findall(r"{(\w+)}", problem["statement"])) <= set(problem.get("given", {}))

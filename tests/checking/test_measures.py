"""A quick sample of what benchmarks/checker.py measures."""

import importlib
from pathlib import Path

import pytest
from checking.marking import PROBLEMS

SAMPLE = [PROBLEMS / f"{name}.toml" for name in ("lead-jacket", "pin-fin-symbolic", "composite-wall", "roasting-bean")]


@pytest.fixture
def measures(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("checker")


@pytest.mark.parametrize("path", sorted(PROBLEMS.glob("*.toml"))[::2], ids=lambda path: path.stem)
def test_every_line_of_a_worked_solution_is_correct(measures, path):
    assert measures.own_lines([path])[1] == []


def test_slips_are_found_on_their_lines(measures):
    assert measures.slips(SAMPLE, 8, seed=0) == []


def test_no_true_rewriting_is_called_wrong(measures):
    assert measures.rewritings(SAMPLE, 10, seed=0)[1] == []


def test_students_work_is_read_and_never_wronged(measures):
    tally, _ = measures.labelled(measures.STUDENTS)
    assert tally["true, called wrong"] == 0
    assert tally["not read"] <= 0.02 * tally["equations"]

"""Marking a few lines against a bundled problem."""

from functools import cache
from pathlib import Path

from derive.answers.sheet import work_out
from derive.checking.checker import Checker
from derive.problem.reader import read_problem

PROBLEMS = Path(__file__).parents[2] / "problems"


@cache
def checker(name):
    return Checker(work_out(read_problem((PROBLEMS / f"{name}.toml").read_text("utf-8"))))


def marks(problem, *lines):
    return checker(problem).check("\n".join(lines)).marks


def verdicts(problem, *lines):
    return [mark.verdict + (f":{mark.mistake}" if mark.mistake else "") for mark in marks(problem, *lines)]

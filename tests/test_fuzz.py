"""A damaged problem file gives a result that reads back, or a refusal that names its cause."""

from pathlib import Path
from random import Random

import pytest
from problem.damage import assert_reads_back, damaged

import derive
from derive.errors import DeriveError

PROBLEMS = sorted((Path(__file__).parent.parent / "problems").glob("*.toml"))
VAGUE = ("could not be verified", "the solution comes to", "nested too deeply to work with")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("path", PROBLEMS, ids=lambda path: path.stem)
def test_a_damaged_problem_is_solved_or_clearly_refused(path, seed):
    text = damaged(path.read_text("utf-8"), Random(f"{path.stem} {seed}"))
    try:
        solution = derive.solve(derive.loads(text))
    except DeriveError as error:
        cause = error.cause
    else:
        assert_reads_back(solution)
        return
    assert not any(words in cause for words in VAGUE), text

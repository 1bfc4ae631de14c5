"""Whatever is handed in gets a report or a refusal, and nothing else."""

import json
import re
from pathlib import Path
from random import Random

import pytest
from checking.marking import checker

from derive.errors import DeriveError
from derive.notation.printing import latex_lines, plain_lines

STUDENTS = Path(__file__).parent / "students"
CASES = json.loads((STUDENTS / "expected.json").read_text("utf-8"))
GOOD = ("waste-sphere-symbolic-shell-balance.tex", "pin-fin-symbolic.tex", "lead-jacket.md", "roasting-bean.txt")
PIECES = r"""T T_s T_inf r r0 x t k K h m C1 C2 θ η dT dr dx d ∂ ∫ ∑ √ ∇ ∞ π 0 1 2 0.5 1e400 1,5 °C W/m mm % = = = ≈ => -> + - * /
    ^ _ ' '' | ( ) [ ] { } , ; : . $ $$ & \\ \ \[ \] \frac \sqrt \int \sum \left \right \left. \text \dot \partial \begin{align}
    \end{align} \begin{cases} \SI \dv ^{-1} ^2 _0 _{r=0} ln exp cosh erf J0 integral sum at finite where d/dr T(0) T'(r0)""".split()  # noqa: E501, SIM905


def damaged(text, random):
    words = re.findall(r"\\?\w+|\s+|.", text)
    for _ in range(random.randint(1, 5)):
        at = random.randrange(len(words) + 1)
        words[at : at + random.choice((0, 1, 1, 3))] = random.choice(
            [[], [random.choice(PIECES)], words[at : at + 4] * 2]
        )
    return "".join(words)


def noise(random):
    def side():
        return "".join(random.choice(PIECES) + random.choice(("", " ")) for _ in range(random.randint(1, 6)))

    return "\n".join(random.choice(("{} = {}", "${} = {}$")).format(side(), side()) for _ in range(12))


def attempt(seed, names=GOOD):
    random = Random(seed)
    name = random.choice(names)
    rows = (STUDENTS / name).read_text("utf-8").splitlines()
    text = noise(random) if seed % 2 else damaged("\n".join(rows[:8]), random)
    try:
        marks = checker(Path(CASES[name]["problem"]).stem).check(text).marks
    except DeriveError:
        return
    for mark in marks:
        assert mark.verdict in ("correct", "follows") or mark.why
        assert (mark.verdict == "wrong") == bool(mark.mistake)
        for statement in filter(None, (mark.read, mark.expected)):
            assert plain_lines((statement,))
            assert latex_lines((statement,), 80)


@pytest.mark.parametrize("seed", range(16))
def test_damaged_work_and_noise_get_a_report_or_a_refusal(seed):
    attempt(seed)

"""Small problem files to vary, and short ways to look at what was read."""

import pytest

from derive.errors import DeriveError
from derive.notation.printing import to_plain
from derive.problem.reader import read_problem

WALL = """\
geometry = "wall"

[given]
q = "1000 W/m^3"
L = "0.2 m"
k = "4 W/m-K"
h = "20 W/m^2-K"
T_inf = "50 °C"

[[layer]]
to = "L"
source = "q"

[[boundary]]
at = 0
type = "insulated"

[[boundary]]
at = "L"
type = "convection"

[find]
T_0 = "T(0)"
"""

PIPE = """\
geometry = "cylinder"

[[layer]]
name = "iron"
from = "2.5 cm"
to = "2.75 cm"
k = "80 W/m-K"

[[layer]]
name = "glass wool"
thickness = "3 cm"
k = "0.05 W/m-K"

[[boundary]]
at = "inner"
type = "convection"
h = "60 W/m^2-K"
T_inf = "320 °C"

[[boundary]]
at = "outer"
type = "convection"
h = "18 W/m^2-K"
T_inf = "5 °C"
"""

BALL = """\
geometry = "sphere"
method = "lumped"

[given]
D = "4 cm"
T_inf = "200 °C"

[[layer]]
to = "D/2"
initial = "1000 °C"

[[boundary]]
at = "outer"
type = "convection"
"""

NETWORK = """\
geometry = "network"

[[node]]
name = "room"
T = "20 °C"

[[node]]
name = "out doors"
T = "-10 °C"

[[element]]
name = "film"
between = ["room", "face"]
type = "convection"

[[element]]
name = "foam"
between = ["face", "out doors"]
type = "wall"
thickness = "3 cm"
k = "0.026 W/m-K"
"""


def edited(text, *changes):
    """The text with each old piece replaced by the new one that follows it."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


def with_given(text, *lines):
    return edited(text, "[given]\n", "[given]\n" + "".join(line + "\n" for line in lines))


def implied(problem):
    return {name: to_plain(given.value) for name, given in problem.givens.items() if given.implied}


def codes(problem):
    return [notice.code for notice in problem.notices]


def refusal(text, **options):
    with pytest.raises(DeriveError) as caught:
        read_problem(text, file="p.toml", **options)
    return caught.value

import pytest

import derive
from derive.errors import DeriveError

WALL = """
geometry = "wall"
layer = [{{ name = "a", to = "{L}", k = "{k}", source = "{source}" }}]
boundary = [
    {{ at = 0, type = "temperature", value = "{T}" }},
    {{ at = "outer", type = "convection", h = "{h}", T_inf = "300 K" }},
]
find = {{ asked = "{asked}" }}
"""
USUAL = {"L": "1 m", "k": "2 W/m-K", "source": "0", "T": "400 K", "h": "2 W/m^2-K", "asked": "T(outer)"}


def wall(**changes):
    return derive.loads(WALL.format(**USUAL | changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"k": "inf"}, "conductivity, which cannot be infinite"),
        ({"T": "inf"}, "temperature, which cannot be infinite"),
        ({"source": "-inf"}, "source, which cannot be infinite"),
        ({"k": "1e-30 W/m-K"}, "limits of 1e-20 and 1e20 for a conductivity"),
        ({"h": "1e30 W/m^2-K"}, "(?s)limits of 1e-20 and 1e20.*written inf"),
        ({"source": "1e40 W/m^3"}, "limits of 1e-36 and 1e36"),
        ({"source": "1[W/m^3]*tan(x/0.5[m])"}, r"source is infinite inside the body \(at x = 0.785 m\)"),
        ({"source": "1[W/m^3]*sqrt(0.5 - x/1[m])"}, "source has no finite, real value"),
        ({"k": "1[W/m-K]*(1 - x/0.5[m])"}, "k falls to zero or turns negative"),
    ],
)
def test_a_value_that_no_body_can_have_is_refused_as_the_file_is_read(changes, message):
    with pytest.raises(DeriveError, match=message):
        wall(**changes)


@pytest.mark.parametrize("source", ["1[W/m^3]*cos(x/0.01[m])", "1[W/m^2]/x", "1[W/m^3]*tanh(1e5*(x/1[m] - 0.3))"])
def test_a_source_may_change_sign_and_be_infinite_at_an_end(source):
    assert "source" in wall(source=source).toml


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"h": "inf"}, 300),
        ({"asked": "T(outer/2)"}, 375),
        ({"asked": "T(a.inner + 0.2[m])"}, 390),
        ({"asked": "(T(inner) - T(outer))/(outer - inner)"}, 50),
    ],
)
def test_limits_and_places_that_have_a_meaning(changes, expected):
    assert derive.solve(wall(**changes)).results["asked"].si == pytest.approx(expected)


def test_a_chain_of_givens_may_be_as_long_as_its_table():
    chain = "".join(f'a{n} = "a{n - 1} + 1"\n' for n in range(1, 500))
    assert derive.solve(derive.loads(f'[given]\na0 = 0\n{chain}[find]\nb = "a499"')).results["b"].si == 499


@pytest.mark.parametrize(("table", "limit"), [("layer", 50), ("boundary", 100), ("part", 100)])
def test_one_table_too_many_is_refused_by_name(table, limit):
    layer = "" if table == "layer" else '[[layer]]\nto = "L"\n'
    with pytest.raises(DeriveError, match=rf"\[\[{table}\]\] tables are more than the limit of {limit}"):
        derive.loads(f'geometry = "wall"\n{layer}' + f"[[{table}]]\n" * (limit + 1))


def test_one_unknown_too_many_is_refused_by_name():
    with pytest.raises(DeriveError, match="13 unknowns are more than the limit of 12"):
        derive.loads("[solve_for]\n" + "".join(f'a{n} = "a{n} = 1"\n' for n in range(13)))

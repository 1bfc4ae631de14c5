"""Networks whose answers can be worked by hand, and what their sheets say."""

from itertools import pairwise

import pytest
from oracles.answers import answers
from oracles.values import Scope
from steady.drafting import toml

import derive

SIGMA = 5.670374419e-8
HELD = [{"name": "a", "T": "80 °C"}, {"name": "b", "T": "20 °C"}]
PINS = {"count": 10, "length": "30 mm", "cross_section": "4 mm^2", "perimeter": "8 mm", "base_area": "9 cm^2"}


def element(name, ends, kind, **keys):
    return {"name": name, "between": ends.split(), "type": kind, **keys}


def resistor(name, ends, value):
    return element(name, ends, "resistance", value=value if isinstance(value, str) else f"{value} K/W")


def network(nodes, elements, **tables):
    return {"geometry": "network", "node": nodes, "element": elements, **tables}


def solve(tables, **options):
    solution = derive.solve(derive.loads(toml(tables)), **options)
    assert solution.verified
    return solution


def values(tables):
    return {name: result.si for name, result in solve(tables).results.items()}


def words(tables):
    return " ".join(solve(tables).render("text").split())


def codes(solution):
    return [warning.code for warning in solution.warnings]


def grid(rows, columns, value):
    lines = [["a", *(f"n{row}x{column}" for column in range(columns)), "b"] for row in range(rows)]
    links = [link for line in (*lines, *list(zip(*lines, strict=True))[1:-1]) for link in pairwise(line)]
    return [resistor(f"e{n}", " ".join(link), value(n)) for n, link in enumerate(links)]


BRIDGE = [resistor(f"e{n}", ends, f"R{n}") for n, ends in enumerate(["a c", "a d", "c d", "c b", "d b"], 1)]
SERIES = [resistor("thin", "a c", 1), resistor("thick", "b c", 3)]
FILM = element("film", "c b", "convection", h="h", area="1 m^2")
GLOW = element("glow", "c b", "radiation", emissivity="eps", area="1 m^2")


def test_series_is_reduced_and_its_shares_are_given():
    tables = network(HELD, SERIES, find={"q": "heat_rate(thick)", "T_c": "T(c)", "R": "resistance()"})
    assert values(tables) == pytest.approx({"q": -15, "T_c": 338.15, "R": 4})
    sheet = words(tables)
    assert "thin 25% and thick 75%. The resistance that dominates is thick" in sheet
    assert "Energy balances" not in sheet


def test_u_is_given_only_where_one_area_serves():
    def films(area):
        inside = element("inside", "a c", "convection", h="10 W/m^2-K", area="2 m^2")
        return network(HELD, [inside, element("outside", "c b", "convection", h="40 W/m^2-K", area=area)])

    assert "= 8 W/m²·K" in words(films("2 m^2"))
    assert "overall heat transfer" not in words(films("3 m^2"))


def test_default_report_gives_a_shared_heat_rate_once():
    assert values(network(HELD, SERIES)) == pytest.approx({"q": 15, "T_c": 338.15})


def test_heat_inputs_accumulate_along_a_chain():
    nodes = [{"name": "a", "heat": "5 W"}, {"name": "c", "heat": "3 W"}, HELD[1]]
    found = values(network(nodes, SERIES, find={"T_a": "T(a)", "q": "heat_rate(thick)"}))
    assert found == pytest.approx({"T_a": 293.15 + 8 * 3 + 5 * 1, "q": -8})


def test_ring_that_hangs_from_one_node_carries_nothing():
    ring = [resistor("x", "c d", 1), resistor("y", "d e", 2), resistor("z", "e c", 3)]
    found = values(network(HELD, SERIES + ring, find={"T_e": "T(e)", "q": "heat_rate(y)", "R": "resistance()"}))
    assert found == pytest.approx({"T_e": 338.15, "q": 0, "R": 4})


def test_balanced_bridge():
    given = {f"R{n}": f"{value} K/W" for n, value in enumerate([1, 2, 7, 3, 6], 1)}
    found = values(network(HELD, BRIDGE, given=given, find={"q": "heat_rate(e3)", "R": "resistance()"}))
    assert found == pytest.approx({"q": 0, "R": 4 * 8 / 12})


@pytest.mark.parametrize("elements", [BRIDGE, grid(3, 3, lambda n: f"R{n + 1}")], ids=["bridge", "grid"])
def test_formulas_give_the_numbers(elements):
    given = {f"R{n + 1}": f"{1 + n * n % 7} K/W" for n in range(len(elements))}
    tables = network(HELD, elements, find={"q": "heat_rate(e3)"})
    solution = solve(tables)
    scope = Scope.of_printed(dict(solution.definitions) | given)
    assert scope.printed(solution.results["q"].formula) == pytest.approx(answers(tables | {"given": given})["q"])


@pytest.mark.parametrize(("rows", "columns"), [(1, 60), (5, 6)])
def test_many_equal_resistances(rows, columns):
    found = values(
        network(HELD, grid(rows, columns, lambda _: 2), find={"R": "resistance()", "T_n": f"T(n0x{columns - 1})"})
    )
    assert found == pytest.approx({"R": 2 * (columns + 1) / rows, "T_n": 293.15 + 60 / (columns + 1)})


def test_radiation_alone_has_a_closed_form():
    find = {"T_c": "T(c)", "R": "resistance(glow)"}
    solution = solve(network([{"name": "c", "heat": "900 W"}, HELD[1]], [GLOW], given={"eps": 0.5}, find=find))
    hot = (293.15**4 + 900 / (0.5 * SIGMA)) ** 0.25
    assert [solution.results[name].si for name in find] == pytest.approx([hot, (hot - 293.15) / 900])
    assert codes(solution) == []


def test_each_part_is_derived_with_what_is_switched_on():
    parts = [
        {"name": "a", "find": {"T1": "T(c)"}},
        {"name": "b", "given": {"eps": 0}, "find": {"T2": "T(c)", "q2": "heat_rate(glow)"}},
        {"name": "c", "given": {"h": "0 W/m^2-K"}, "find": {"T3": "T(c)"}},
    ]
    nodes, given = [{"name": "c", "heat": "900 W"}, HELD[1]], {"eps": 0.5, "h": "10 W/m^2-K"}
    solution = solve(network(nodes, [FILM, GLOW], given=given, part=parts))
    both, convecting, idle, radiating = (solution.results[name].si for name in ("T1", "T2", "q2", "T3"))
    assert 10 * (both - 293.15) + 0.5 * SIGMA * (both**4 - 293.15**4) == pytest.approx(900)
    assert (convecting, idle) == pytest.approx((383.15, 0))
    assert 0.5 * SIGMA * (radiating**4 - 293.15**4) == pytest.approx(900)
    assert codes(solution) == ["numeric"]


def test_a_short_takes_all_the_heat_from_what_is_beside_it():
    elements = [resistor("w", "a c", 1), resistor("x", "d c", 0), resistor("y", "c d", 5), resistor("z", "d b", 3)]
    find = {"q_x": "heat_rate(x)", "q_y": "heat_rate(y)", "T_d": "T(d)", "R_x": "resistance(x)"}
    assert values(network(HELD, elements, find=find)) == pytest.approx({"q_x": -15, "q_y": 0, "T_d": 338.15, "R_x": 0})


def test_solving_for_a_resistance_in_a_bridge():
    given = {f"R{n}": f"{value} K/W" for n, value in enumerate([1, 2, 7, 3], 1)}
    tables = network(HELD, BRIDGE, given=given, solve_for={"R5": "heat_rate(e3) = 0"})
    assert values(tables)["R5"] == pytest.approx(6)


@pytest.mark.parametrize("detail", ["brief", "normal", "full"])
def test_arrays_with_the_same_tip_share_one_working(detail):
    arrays = [element(name, "a b", "fins", k=k, h="50 W/m^2-K", **PINS) for name, k in (("x", "k1"), ("y", "k2"))]
    find = {"eta": "efficiency(y)", "q": "heat_rate(x)"}
    tables = network(HELD, arrays, given={"k1": "200 W/m-K", "k2": "20 W/m-K"}, find=find)
    solution = solve(tables, detail=detail)
    assert {name: solution.results[name].si for name in find} == pytest.approx(answers(tables))
    assert solution.render("text").count("What a slice") == 1


COOLED = [{"name": "c", "heat": "-5000 W"}, HELD[1]]
REFUSED = {
    "below absolute zero": network(COOLED, [FILM], given={"h": "10 W/m^2-K"}),
    "no steady state: no temperature": network(COOLED, [GLOW, FILM], given={"eps": 0.5, "h": "1 W/m^2-K"}),
    "nothing connects c": network(COOLED, [FILM], given={"h": "0 W/m^2-K"}),
    "both set": network(HELD, [resistor("x", "a b", 0)]),
    "closes a loop": network(HELD, [resistor("x", "a c", 0), resistor("y", "a c", 0), resistor("z", "c b", 1)]),
    "no one resistance": network([*HELD, {"name": "c", "heat": "1 W"}], SERIES, find={"R": "resistance()"}),
    "is infinite": network(HELD, [*SERIES, GLOW], given={"eps": 0}, find={"R": "resistance(glow)"}),
    "fins": network(HELD, SERIES, find={"eta": "efficiency(thin)"}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(cause):
    with pytest.raises(derive.DeriveError, match=cause):
        solve(REFUSED[cause])


def test_long_ladder_tends_to_the_golden_ratio():
    stops = ["a", *(f"n{n}" for n in range(50))]
    rails = [resistor(f"s{n}", " ".join(link), 1) for n, link in enumerate(pairwise(stops))]
    rungs = [resistor(f"p{n}", f"n{n} b", 1) for n in range(50)]
    assert values(network(HELD, rails + rungs, find={"R": "resistance()"}))["R"] == pytest.approx((1 + 5**0.5) / 2)

"""The numbers in the figures, against solutions worked by hand."""

import itertools
import math

import pytest

import derive
from derive.figures.circuits import diagram_of
from derive.figures.plots import plots_of
from derive.figures.sketch import sketch_of
from derive.figures.wiring import wire
from derive.notation.printing import to_text


def worked(**keys):
    return derive.solve(derive.Problem.build(**keys))._worked


def held(at, value):
    return {"at": at, "type": "temperature", "value": value}


def film(at, h="h", fluid="T_inf"):
    return {"at": at, "type": "convection", "h": h, "T_inf": fluid}


def words(*lines):
    return " | ".join("".join(each if isinstance(each, str) else to_text(each) for each in line) for line in lines)


def assert_follows(curve, exact):
    assert len(curve.points) > 12
    assert [y for _, y in curve.points] == pytest.approx([exact(x) for x, _ in curve.points], abs=1e-7)


def test_a_profile_is_in_the_problems_units_with_its_hottest_point():
    layer = {"to": "20 mm", "k": "200 W/m-K", "source": "70 MW/m^3"}
    (plot,) = plots_of(worked(geometry="wall", layer=[layer], boundary=[held(0, "160 °C"), held("outer", "120 °C")]))
    temperature, flux = plot.panels
    assert words(temperature.across, temperature.up, flux.up) == "x (mm) | T (°C) | q″ (W/m²)"
    assert_follows(temperature.curves[0], lambda x: 160 - 2 * x + 0.175 * x * (20 - x))
    assert_follows(flux.curves[0], lambda x: -2e5 * (1.5 - 0.35 * x))
    assert temperature.marks[0].point == pytest.approx((1.5 / 0.35, 160 + 1.5**2 / 0.7), rel=1e-4)
    assert words(temperature.marks[0].label) == "T_max = 163.2 °C"


def test_a_contact_is_a_jump_and_a_resistance():
    layers = [{"name": name, "thickness": "0.1 m", "k": "1 W/m-K"} for name in ("brick", "tile")]
    contact = {"at": "brick.outer", "type": "contact", "value": "0.05 m^2-K/W"}
    solved = worked(
        geometry="wall", layer=layers, boundary=[held(0, "0 °C"), contact, film("outer", "4 W/m^2-K", "100 °C")]
    )
    panel = plots_of(solved)[0].panels[0]
    assert [(band.name, band.end) for band in panel.bands] == [("brick", 0.1), ("tile", 0.2)]
    assert [y for x, y in panel.curves[0].points if x == 0.1] == pytest.approx([20, 30])
    diagram = diagram_of(solved)
    assert [words(link.label[-1]) for link in diagram.links] == [f"{r} m²·K/W" for r in (0.1, 0.05, 0.1, 0.25)]
    assert {(words(link.flow), link.leftward) for link in diagram.links} == {("200 W/m²", True)}
    assert diagram.in_series


@pytest.mark.parametrize("method", ["integrate", "circuit"])
@pytest.mark.parametrize("geometry", ["cylinder", "sphere"])
def test_each_resistance_of_a_shell_is_its_drop_over_its_heat_rate(geometry, method):
    layers = [{"from": "1 m", "to": "2 m", "k": "3 W/m-K"}, {"to": "3 m", "k": "2 W/m-K"}]
    glow = {"at": "outer", "type": "radiation", "emissivity": 0.5, "T_sur": "200 K"}
    ends = [film("inner", "2 W/m^2-K", "900 K"), film("outer", "1 W/m^2-K", "300 K"), glow]
    diagram = diagram_of(worked(geometry=geometry, method=method, layer=layers, boundary=ends))

    def number(line):
        return float(line[0].si)

    temperatures = [next(number(line) for line in joint.label if hasattr(line[0], "si")) for joint in diagram.joints]
    assert len(diagram.links) == 5
    for link in diagram.links:
        drop = (temperatures[link.left] - temperatures[link.right]) * (-1 if link.leftward else 1)
        assert number(link.label[-1]) * number(link.flow) == pytest.approx(drop, abs=0.5)


def test_only_a_layer_with_a_source_is_said_to_generate():
    layers = [{"name": "core", "to": "1 m"}, {"name": "ring", "to": "2 m", "source": "g"}]
    diagram = diagram_of(worked(geometry="cylinder", method="circuit", layer=layers, boundary=[film("outer")]))
    assert [words(*link.label) for link in diagram.links[:2]] == ["core | carries no heat", "ring | generates heat"]


def test_a_fin_in_symbols_gives_a_family_in_ml():
    sides = [held(0, "T_b"), film("side"), {"at": "L", "type": "insulated"}]
    (plot,) = plots_of(worked(geometry="fin", area="A", perimeter="P", layer=[{"to": "L"}], boundary=sides))
    for curve, ml in zip(plot.panels[0].curves, (0.5, 1, 2, 4), strict=True):
        assert words(curve.label) == f"m L = {ml}"
        assert_follows(curve, lambda x, ml=ml: math.cosh(ml * (1 - x)) / math.cosh(ml))


def test_symbols_that_no_scaling_removes_give_no_plot():
    layers = [{"thickness": "1 m", "k": "k1"}, {"thickness": "1 m", "k": "k2"}]
    assert plots_of(worked(geometry="wall", layer=layers, boundary=[held(0, "9 °C"), held("outer", "0 °C")])) == []


def test_a_quenched_solid_follows_the_error_function():
    layer = {"to": "inf", "alpha": "1e-6 m^2/s", "initial": "100 °C"}
    (plot,) = plots_of(
        worked(geometry="wall", layer=[layer], boundary=[held(0, "0 °C")], find={"T1": "T(10 mm, 100 s)"})
    )
    profiles, histories = plot.panels
    assert words(profiles.curves[-1].label, histories.curves[-1].label) == "t = 100 s | x = 10 mm"
    assert_follows(profiles.curves[-1], lambda x: 100 * math.erf(x / 20))
    assert profiles.curves[-1].points[-1][1] > 96
    assert_follows(histories.curves[-1], lambda t: 100 * math.erf(5 / math.sqrt(t)) if t else 100)
    assert histories.marks[0].point == pytest.approx((100, 100 * math.erf(0.5)))


def test_one_term_is_plotted_from_where_the_sheet_trusts_it():
    """With unlike faces that is αt/L² = 0.2 on the whole thickness."""
    layer = {"to": "1 m", "alpha": "0.01 m^2/s", "initial": "0 °C"}
    ends = [held(0, "0 °C"), held("outer", "9 °C")]
    solved = worked(geometry="wall", method="one-term", layer=[layer], boundary=ends, find={"T1": "T(0.5 m, 50 s)"})
    assert [curve.points[0][0] for curve in plots_of(solved)[0].panels[1].curves] == pytest.approx([20] * 3)


def test_a_lump_in_symbols_decays_in_its_time_constant():
    solved = worked(
        geometry="body", volume="V", area="A", layer=[{"initial": "T_i"}], boundary=[{"type": "convection"}]
    )
    assert_follows(plots_of(solved)[0].panels[0].curves[0], lambda t: math.exp(-t))


def test_a_sketch_does_not_show_what_is_sought():
    def sketch(flux):
        layers = [{"thickness": "L", "k": "1 W/m-K"}, {"thickness": "1 m", "k": "1 W/m-K"}]
        sought = {"L": f"flux(0) = {flux} W/m^2"}
        ends = [held(0, "100 °C"), held("outer", "0 °C")]
        return sketch_of(worked(geometry="wall", layer=layers, boundary=ends, solve_for=sought).problem)

    assert sketch(1) == sketch(90)
    assert words(sketch(1).slices[0].thickness) == "L"


@pytest.mark.parametrize("branches", ["01 12 23", "01 01 01 12", "01 02 12 13 23", "01 12 23 04 14 24 34", "01 02 03"])
def test_no_wire_crosses_another(branches):
    pairs = [tuple(map(int, pair)) for pair in branches.split()]
    nodes = sorted(set(itertools.chain(*pairs)))
    order, rows = wire(pairs, nodes, nodes)
    covered = []  # the points of a grid, in half steps, that each wire takes
    for pair, row in zip(pairs, rows, strict=True):
        left, right = sorted(2 * order.index(node) for node in pair)
        covered += [(x, row) for x in range(left + 1, right)]
    for node in nodes:
        own = [row for pair, row in zip(pairs, rows, strict=True) if node in pair]
        covered += [(2 * order.index(node), row) for row in range(min(own), max(own) + 1)]
    assert len(covered) == len(set(covered))


def test_a_circuit_that_must_cross_itself_is_not_laid_out():
    assert wire(list(itertools.combinations(range(5), 2)), range(5), range(5)) is None

from fractions import Fraction

import pytest
from problem.problem_files import WALL, codes, edited, refusal, with_given

from derive.notation.parser import parse_value
from derive.problem.reader import read_problem
from derive.problem.weights import Weigher


@pytest.mark.parametrize(
    ("formula", "weight"),
    [
        ("T(0)", 1),
        ("T(0) - T(L)", 0),
        ("(T(0) + T(L))/2", 1),
        ("T(0) + T(L)", 2),
        ("0.8*T(0)", Fraction(4, 5)),
        ("T(0) - 20[°C]", 0),
        ("T(0) - 20[Δ°C]", 1),
        ("T(0) - 300[K]", 0),
        ("T(0) + 300[K]", 1),
        ("T(0) - 1[K]", 1),
        ("80[K] - T(0)", 0),
        ("q*L^2/k", 0),
        ("T_inf + q*L/h", 1),
        ("(h*T_inf + k/L*T(0))/(h + k/L)", 1),
        ("T_inf + (T(0) - T_inf)*exp(-h*L/k)", 1),
        ("(T(0) - T(L))/ln(T(0)/T(L))", 0),
        ("abs(T(L) - T(0))", 0),
        ("(q*L/sigma)^0.25", 1),
        ("(T_inf^4 + q*L/sigma)^(1/4) - T_inf", 0),
        ("sqrt(T(0)*T_inf)", 1),
        ("sqrt((T(0) - T_inf)^2 + (T(L) - T_inf)^2)", 0),
        ("T(0)*exp(h*L/k)", None),
    ],
)
def test_weight(formula, weight):
    problem = read_problem(WALL + 'E = "sigma*T_inf^4"')
    weigher = Weigher(problem, problem.givens, problem.dimensions, dict.fromkeys(problem.temperatures, True))
    assert weigher.weight(parse_value(formula)) == weight


@pytest.mark.parametrize(
    ("given", "use", "point"),
    [
        ('a = "77 K"', 'b = "a - T(0)"', True),
        ('a = "400 K"', 'b = "T(0) - a"', True),
        ('a = "5 K"', 'b = "T(0) - a"', False),
        ('a = "400 K"', 'b = "T(0) + a"', False),
        ('a = "77 K"', '[solve_for]\nk = "T(0) = a"', True),
        ('a = "400 K"', '[solve_for]\nk = "T(0) - T(L) = a"', False),
        ('a = "77 K"', 'E = "sigma*a^4"', True),
        ('a = "400 K"', "", False),
        ('a = "T_inf + 5[K]"', "", True),
        ('a = "5 Δ°F"', "", False),
        ("", '[solve_for]\na = "a = 20 °C"', True),
        ("", 'a = "T_0 - T_inf"', False),
        ("", '[[part]]\nfind = { a = "T_0 - 5[K]" }', True),
    ],
)
def test_a_name_is_a_point_if_it_is_used_as_one(given, use, point):
    assert ("a" in read_problem(with_given(WALL, given) + use).temperatures) == point


def test_an_unused_name_goes_by_its_spelling():
    temperatures = read_problem(with_given(WALL, 'T_b = "9 K"', 'dT = "9 K"', 'T_rise = "9 K"')).temperatures
    assert temperatures == {"T_b", "T_inf", "T0"}


def test_celsius_is_a_difference_where_it_can_be_nothing_else():
    [unknown] = read_problem(WALL + '[solve_for]\nk = "T(0) - T(L) = 10 °C"').parts[0].unknowns
    assert unknown.such_that.sides[1].si == 10
    wave = 'geometry = "wall"\n[[layer]]\nto = inf\n[[boundary]]\nat = 0\ntype = "periodic"\nperiod = "1 h"\n'
    problem = read_problem(wave + 'mean = "9 °F"\namplitude = "9 °F"')
    assert problem.givens["A_T"].value.si == 5
    assert problem.temperatures == {"T_m"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_given(WALL, 'dT = "100 °C"').replace('"convection"', '"temperature"\nvalue = "T_cold + dT"'), "Δ°C"),
        (with_given(WALL, 'dT = "100 °C"').replace('"convection"', '"temperature"\nvalue = "T_inf - dT"'), "Δ°C"),
        (edited(WALL, "50 °C", "50 Δ°C"), "difference"),
        (edited(WALL, '"50 °C"', "0"), '"0 °C" or "0 K"'),
        (WALL + 'a = "T(0) + 5[°C]"', "Δ°C"),
        (WALL + 'a = "T(0) -> Δ°C"', "point"),
        (WALL + '[solve_for]\nk = "T(0) = T_inf + 10[°C]"', "Δ°C"),
        (WALL + '[solve_for]\nk = "T(0) = 0"', '"0 °C" or "0 K"'),
        (with_given(WALL, 'd = "10 °C"') + '[solve_for]\nk = "T(0) - T(L) = d"', "Δ°C"),
    ],
)
def test_mixing_points_and_differences_is_refused(text, words):
    assert words in str(refusal(text))


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ("k*a/L", True),
        ("a*sin(1)", True),
        ("sigma*a^4", False),
        ("1/a", False),
        ("h*(a - T_inf)", False),
        ("h*a - h*T_inf", False),
        ("0.5*a + 0.5*T_inf", False),
    ],
)
def test_celsius_as_a_bare_factor_is_noticed(formula, warns):
    problem = read_problem(with_given(WALL, 'a = "20 °C"') + f'b = "{formula}"')
    assert codes(problem) == ["celsius"] * warns

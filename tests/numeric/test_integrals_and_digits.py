"""Integrals that are hard to see or do not exist, and zeros that only more digits reveal."""

import math

import pytest

import derive
from derive.errors import DeriveError
from derive.notation.calculus import differentiate
from derive.notation.parser import parse_value
from derive.notation.tree import Call, Integral, Name
from derive.numeric import quadrature
from derive.numeric.values import Values


def area(integrand, lower="0", upper="1"):
    return float(Values({}).of(Integral(parse_value(integrand), "x", parse_value(lower), parse_value(upper))))


@pytest.mark.parametrize(
    ("integrand", "upper", "expected"),
    [
        ("exp(-((x - 0.3)*100)^4)", "1", 2 * math.gamma(1.25) / 100),
        ("1 + 100*exp(-1e6*x^2 + 6e5*x - 9e4)", "1", 1 + math.sqrt(math.pi) / 10),
        ("tanh(5000*(x - 0.3))", "1", 0.4),
        ("1e-30/(1e-4 + (x - 0.3)^2)", "1", 1e-28 * (math.atan(70) + math.atan(30))),
        ("abs(x - 0.3)", "1", 0.29),
        ("x + (x^2 - 0.3*x)/abs(x - 0.3)", "1", 0.91),
        ("1/sqrt(x)", "1", 2),
        ("ln(x)", "1", -1),
        ("exp(-x^2)", "inf", math.sqrt(math.pi) / 2),
    ],
)
def test_a_peak_a_step_a_corner_or_a_weak_pole(integrand, upper, expected):
    assert area(integrand, upper=upper) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("integrand", "upper"), [("1/x", "1"), ("1/x^3", "1"), ("1/(x - 0.3)^4", "1"), ("x", "inf")])
def test_a_divergent_integral_has_no_value(integrand, upper):
    with pytest.raises(quadrature.DivergenceError):
        area(integrand, upper=upper)


def test_the_budget_covers_a_whole_search_and_is_named(monkeypatch):
    monkeypatch.setattr(quadrature, "MOST_EVALUATIONS", 300)
    problem = derive.Problem.build(
        geometry="wall",
        layer=[{"to": "L", "k": "2 W/m-K", "source": "1e4[W/m^3]*exp(sin(x/L))"}],
        boundary=[{"at": 0, "type": "insulated"}, {"at": "L", "type": "temperature", "value": "20 °C"}],
        solve_for={"L": "T(0) = 50 °C"},
    )
    with pytest.raises(DeriveError, match="limit of 300 evaluations"):
        derive.solve(problem)
    assert area("x") == pytest.approx(0.5)


@pytest.mark.parametrize("formula", ["sin(pi)", "I0(2)*K1(2) + I1(2)*K0(2) - 1/2"])  # the Wronskian, DLMF 10.28.2
def test_an_identity_comes_to_zero_and_not_to_its_rounding(formula):
    assert derive.solve(derive.Problem.build(find={"z": formula})).results["z"].si == 0


def test_an_unknown_function_is_not_taken_for_a_constant():
    with pytest.raises(ArithmeticError, match=r"derivative of T\(\)"):
        differentiate(Call("T", (Name("x"), Name("t"))), "x")

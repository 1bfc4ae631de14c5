"""Antiderivatives, limits and roots, against quadrature, known limits and substitution."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy

from derive.algebra.antiderivative import antiderivative
from derive.algebra.bounded import attempt
from derive.algebra.isolate import isolate
from derive.algebra.limits import limit
from derive.algebra.symbols import Symbols
from derive.algebra.textbook import Textbook
from derive.notation.functions import mp
from derive.notation.parser import parse_value
from derive.notation.tree import Name
from derive.numeric.values import Values

SYMBOLS = Symbols(["a", "b", "n", "x"])
X = SYMBOLS.symbol(Name("x"))
VALUES = Values({"a": mp.mpf("1.7"), "b": mp.mpf("0.6"), "n": mp.mpf("2.3")})


def expression(text):
    return SYMBOLS.to_sympy(parse_value(text))


def value(of, x=1):
    tree = parse_value(of) if isinstance(of, str) else Textbook(SYMBOLS, lambda _: False).tree(of)
    return VALUES.where({"x": mp.mpf(x)}).of(tree)


@pytest.mark.parametrize(
    "text",
    [
        "a*x^3 - b/x + 1/x^2",
        "x*(x/a)^n",
        "x^2*exp(-a*x + b)",
        "x*cos(a*x)",
        "x*sinh(a*x)",
        "sin(a*x)^2",
        "x*exp(-a*x)*sin(b*x)",
        "x*I0(a*x)",
        "x^3*J0(a*x)",
        "x*K0(a*x) + I1(a*x)",
        "x^2/(1 + a*x)",
        "1/(x*(a + b*x))",
        "x*sqrt(a + b*x)",
        "x*ln(x/a)",
        "ln(1 + a*x)",
        "x^2*exp(-a*x^2)",
        "erf(a*x)",
    ],
)
def test_antiderivative_agrees_with_quadrature(text):
    primitive = antiderivative(expression(text), X)
    area = mpmath.quad(lambda x: float(value(text, x)), [0.3, 1.1])
    assert float(value(primitive, 1.1) - value(primitive, 0.3)) == pytest.approx(float(area), 1e-11)


@pytest.mark.parametrize("text", ["exp(sin(x))", "exp(x)/x", "I0(x)", "sqrt(1 + x^3)"])
def test_no_antiderivative_is_said_so(text):
    assert antiderivative(expression(text), X) is None


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("sinh(a*x)/x", 0, "a"),
        ("(1 - exp(-a*x))/x", 0, "a"),
        ("(1 - cos(a*x))/x^2", 0, "a^2/2"),
        ("I1(2*a*sqrt(x))/sqrt(x)", 0, "a"),
        ("b + x^2*ln(x)", 0, "b"),
        ("ln(x)", 0, None),
        ("cosh(a*x)/x", 0, None),
        ("b + x^2*exp(-a*x) + 1/x", sympy.oo, "b"),
        ("b*erf(a*x) + K0(x)", sympy.oo, "b"),
        ("ln(x)", sympy.oo, None),
        ("sin(x)", sympy.oo, None),
    ],
)
def test_limit(text, point, expected):
    found = limit(expression(text), X, sympy.S(point), lambda of: int(mp.sign(value(of))))
    assert found == (expected and expression(expected))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("a/x - b", 1),
        ("a*x^2 - b", 2),
        ("x^2 + b*x - a", 2),
        ("exp(-a*x) - b", 1),
        ("1/(a + ln(x/b)) - b", 1),
        ("tanh(a*x) - b", 1),
    ],
)
def test_roots_satisfy_their_equation(text, count):
    roots = [value(root) for root in isolate(expression(text), X).roots]
    assert [float(value(text, root)) for root in roots] == pytest.approx([0] * count, abs=1e-25)


@pytest.mark.parametrize("text", ["x + ln(x) - a", "x^4 + x - a", "tanh(x)/x - b"])
def test_no_closed_form_is_said_so(text):
    assert isolate(expression(text), X) is None


def test_an_endless_attempt_ends_in_any_thread():
    def endless():
        while True:
            sympy.Add(X, 1)

    before = sys.gettrace()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(attempt, endless).result() is None
    assert attempt(lambda: X + 1) == X + 1
    assert sys.gettrace() is before

"""Expressions come out as a textbook writes them, and keep their value on the way."""

from random import Random

import pytest
import sympy

from derive.algebra.symbols import Role, Symbols
from derive.algebra.textbook import Textbook
from derive.notation.dimension import CONDUCTIVITY, FILM_COEFFICIENT, LENGTH, SOURCE
from derive.notation.functions import mp
from derive.notation.parser import parse_value
from derive.notation.printing import to_plain
from derive.numeric.values import Values

NUMBERS = {
    "g": 7,
    "k": 3,
    "h": 11,
    "m": 5,
    "r1": 0.4,
    "r2": 0.9,
    "L": 1.3,
    "r": 0.6,
    "T1": 350,
    "T2": 320,
    "T_inf": 290,
}
VALUES = Values({name: mp.mpf(value) for name, value in NUMBERS.items()})
DIMENSIONS = {
    "g": SOURCE,
    "k": CONDUCTIVITY,
    "h": FILM_COEFFICIENT,
    "m": LENGTH**-1,
    "r1": LENGTH,
    "r2": LENGTH,
    "L": LENGTH,
}


def tidied(text, prepare=sympy.expand_mul):
    symbols = Symbols(NUMBERS, DIMENSIONS, ["T1", "T2", "T_inf"])
    symbols.declare("r", LENGTH, Role.COORDINATE, positive=True)
    textbook = Textbook(symbols, lambda node: (VALUES.real(node) or 0) < 0)
    return textbook.tree(prepare(symbols.to_sympy(parse_value(text))))


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("g*r1^2*(ln(r2) - ln(r))/(4*k) + T_inf", "T_inf + g*r1^2/(4*k)*ln(r2/r)"),
        ("g*r^4/(4*k*r2^2) - g*r^2/(2*k)", "-g/k*(r^2/2 - r^4/(4*r2^2))"),
        ("g*L^2/(2*k) + g*L/h + T_inf", "T_inf + g*L/h + g*L^2/(2*k)"),
        ("T1 + T2*r/L - T1*r/L", "T1 + (T2 - T1)*r/L"),
        ("-k*T2/L + k*T1/L", "k*(T1 - T2)/L"),
        ("(T1 - T2)*k/(ln(r1) - ln(r2))*(-2*pi)", "2*pi*k*(T1 - T2)/ln(r2/r1)"),
        ("1/(4*pi*k*r1) - 1/(4*pi*k*r2)", "1/(4*pi*k)*(1/r1 - 1/r2)"),
        ("sinh(m*L)/(m*L*cosh(m*L))", "tanh(m*L)/(m*L)"),
        ("cosh(m*r - m*L)", "cosh(m*(L - r))"),
        ("sqrt(h)/sqrt(k*L)", "sqrt(h/(k*L))"),
    ],
)
def test_form(text, form):
    assert to_plain(tidied(text)) == form


def test_a_difference_cancels_against_itself():
    assert to_plain(tidied("(L*T1 - L*T2 + g)/(T1 - T2)", lambda expression: expression)) == "g/(T1 - T2) + L"


def test_two_spellings_of_one_argument_are_one_factor():
    text = "g*ln(1 + (r1 + r2)/L) - g*ln(1 + r1/L + r2/L) + g*ln(1 + r1/L) + I0(m*(r1 + r2))*I0(m*r1 + m*r2)"
    assert float(VALUES.of(tidied(text, lambda expression: expression))) == pytest.approx(
        float(VALUES.of(parse_value(text)))
    )


def random_expression(random, depth):
    if not depth:
        return random.choice([*NUMBERS, "2", "3", "pi"])
    first, second = random_expression(random, depth - 1), random_expression(random, random.randrange(depth))
    positive = random.choice(["r", "r1", "r2/r", "L/r1", "m*L", "1 + r/L"])
    return random.choice(
        [
            *(f"({first}) {operator} ({second})" for operator in "++--**/"),
            f"({first})*{random.choice(['ln', 'exp', 'sinh', 'cosh', 'sqrt'])}({positive})",
            f"({first})/{random.choice(['ln', 'cosh', 'sqrt'])}({positive})",
            f"({first})^2",
        ]
    )


@pytest.mark.parametrize("seed", range(150))
def test_value_is_kept(seed):
    random = Random(seed)
    expected = None
    while expected is None:
        text = random_expression(random, 3)
        expected = VALUES.real(parse_value(text))
    assert float(VALUES.of(tidied(text, lambda expression: expression))) == pytest.approx(float(expected), 1e-12), text

import random
import re
from fractions import Fraction

import pytest

from derive.notation.evaluate import evaluate
from derive.notation.functions import mp
from derive.notation.parser import parse_value as read
from derive.notation.printing import latex_lines, plain_lines, text_lines, to_latex, to_plain, to_text
from derive.notation.printing.characters import columns
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    At,
    Call,
    Comparison,
    Derivative,
    Equation,
    Finite,
    Integral,
    Name,
    Negative,
    Number,
    Place,
    Power,
    Product,
    Quantity,
    Ratio,
    Series,
    Sum,
)

T, r, r1, k = map(Name, ["T", "r", "r1", "k"])
slope = Derivative(T, "r")
CELSIUS, METRE = read("1 °C").unit, read("1 m").unit

FORMS = [
    (
        "-g/k*(r^2/2 - r^4/(4*r1^2)) + C1",
        "−(g/k)(r²/2 − r⁴/(4r₁²)) + C₁",
        r"-\frac{g}{k}\left(\frac{r^2}{2} - \frac{r^4}{4r_1^2}\right) + C_1",
    ),
    ("g*r1^2/(4*h*r2)", "g r₁²/(4h r₂)", r"\frac{g r_1^2}{4h r_2}"),
    ("C1*ln(r)", "C₁ ln r", r"C_1 \ln r"),
    ("ln(r)*C1", "ln(r) C₁", r"\ln(r)\,C_1"),
    ("ln(r)/k", "ln(r)/k", r"\frac{\ln r}{k}"),
    ("ln(r)^2", "(ln r)²", r"(\ln r)^2"),
    ("ln(r2/r)", "ln(r₂/r)", r"\ln\frac{r_2}{r}"),
    ("2*pi*k*L", "2π k L", r"2\pi k L"),
    ("2*3*x*4", "2 × 3x × 4", r"2 \times 3x \times 4"),
    ("sqrt(h*P/(k*A))", "√(h P/(k A))", r"\sqrt{\frac{h P}{k A}}"),
    ("exp(-x/L)", "exp(−x/L)", "e^{-x/L}"),
    ("cosh(m*L)", "cosh(m L)", r"\cosh(m L)"),
    ("I0(kappa*r)", "I₀(κ r)", r"I_0(\kappa r)"),
    ("I0*(1 - x)", "I₀ × (1 − x)", r"I_0 \times (1 - x)"),
    ("T*(1 - x)^2", "T × (1 − x)²", r"T \times (1 - x)^2"),
    ("(r/r1)^2.5", "(r/r₁)^2.5", r"\left(\frac{r}{r_1}\right)^{2.5}"),
    ("x^(-2)*y^(n + 1)", "x⁻² y^(n + 1)", "x^{-2} y^{n + 1}"),
    ("a*(b - c*(d - e))", "a[b − c(d − e)]", "a[b - c(d - e)]"),
    ("a*(b - c*(d - e*(f - g)))", "a{b − c[d − e(f − g)]}", r"a\{b - c[d - e(f - g)]\}"),
    ("sqrt(L)*k", "√L k", r"\sqrt{L}\,k"),
    ("sin(x)^2", "sin²(x)", r"\sin^2(x)"),
    ("(a + (b - c)/d)/e", "[a + (b − c)/d]/e", r"\frac{a + (b - c)/d}{e}"),
    ("39 1/m", "39 m⁻¹", r"39\,\mathrm{m^{-1}}"),
    ("a/(b/c)", "a/(b/c)", r"\frac{a}{b/c}"),
    ("abs(a - b)", "|a − b|", "|a - b|"),
    ("pi*(0.5[m])^2*7[m]", "π (0.5 m)² (7 m)", r"\pi (0.5\,\mathrm{m})^2(7\,\mathrm{m})"),
    ("5e5 W/m^3", "5×10⁵ W/m³", r"5\times10^{5}\,\mathrm{W/m^3}"),
    ("-2 °C", "−2 °C", r"-2\,{}^\circ\mathrm{C}"),
    ("25[°C] + 3[K]", "25 °C + 3 K", r"25\,{}^\circ\mathrm{C} + 3\,\mathrm{K}"),
    ("T_inf", "T∞", r"T_\infty"),
    ("T_inf1", "T∞₁", r"T_{\infty,1}"),
    ("k_lead", "k_lead", r"k_{\mathrm{lead}}"),
    ("T_clad_in", "T_clad_in", r"T_{\mathrm{clad,in}}"),
    ("q_dot_fuel + q_dot1", "q̇_fuel + q̇₁", r"\dot{q}_{\mathrm{fuel}} + \dot{q}_1"),
    ("q''", "q″", "q''"),
    ("DeltaT*zeta_n*Bi", "ΔT ζₙ Bi", r"\Delta T \zeta_n \mathrm{Bi}"),
]


@pytest.mark.parametrize(("plain", "text", "latex"), FORMS)
def test_a_formula_keeps_its_shape_in_every_form(plain, text, latex):
    tree = read(plain)
    assert (to_plain(tree), to_text(tree), to_latex(tree)) == (plain, text, latex)


@pytest.mark.parametrize(
    ("tree", "plain", "text", "latex"),
    [
        (
            ONE / r * Derivative(r * slope, "r"),
            "(1/r)*d/dr(r*dT/dr)",
            "(1/r) d/dr(r dT/dr)",
            r"\frac{1}{r} \frac{d}{dr}\left(r \frac{dT}{dr}\right)",
        ),
        (Derivative(T, "x", 2), "d^2T/dx^2", "d²T/dx²", r"\frac{d^2T}{dx^2}"),
        (Derivative(T, "t", partial=True), "dT/dt", "∂T/∂t", r"\frac{\partial T}{\partial t}"),
        (slope * r, "(dT/dr)*r", "(dT/dr) r", r"\frac{dT}{dr} r"),
        (slope**2, "(dT/dr)^2", "(dT/dr)²", r"\left(\frac{dT}{dr}\right)^2"),
        (At(T, "r", r1), "T(r1)", "T(r₁)", "T(r_1)"),
        (At(slope, "r", r1), "(dT/dr)|_{r=r1}", "dT/dr|r₁", r"\left.\frac{dT}{dr}\right|_{r=r_1}"),
        (
            At(Negative(k * slope), "r", ZERO),
            "(-k*dT/dr)|_{r=0}",
            "−k dT/dr|(r=0)",
            r"\left.-k \frac{dT}{dr}\right|_{r=0}",
        ),
        (
            r * At(r * slope, "r", r1),
            "r*(r*dT/dr)|_{r=r1}",
            "r (r dT/dr|r₁)",
            r"r\left(\left.r \frac{dT}{dr}\right|_{r=r_1}\right)",
        ),
        (Integral(T * r, "r", ZERO, r1), "integral(T*r, r, 0, r1)", "∫₀^r₁ T r dr", r"\int_{0}^{r_1} T r\,dr"),
        (
            Series(k, "n", ONE, INFINITY) * r,
            "sum(k, n, 1, inf)*r",
            "(Σ_{n=1}^∞ k) r",
            r"\left(\sum_{n=1}^{\infty} k\right) r",
        ),
        (
            Equation((T, ZERO), (Place("r", r1),)),
            "T = 0 at r = r1",
            "T = 0 at r = r₁",
            r"T = 0 \quad\text{at } r = r_1",
        ),
        (
            Equation((T, ZERO), (Place("r", INFINITY),)),
            "T = 0 at r = inf",
            "T = 0 as r → ∞",
            r"T = 0 \quad\text{as } r \to \infty",
        ),
        (
            Finite(T, (Place("r", ZERO),)),
            "T finite at r = 0",
            "T is finite at r = 0",
            r"T \text{ is finite} \quad\text{at } r = 0",
        ),
        (Comparison(r, "<=", r1), "r <= r1", "r ≤ r₁", r"r \le r_1"),
        (Negative(read("2 °C")), "-(2[°C])", "−(2 °C)", r"-(2\,{}^\circ\mathrm{C})"),
        (T - read("-2 °C"), "T - (-2[°C])", "T − (−2 °C)", r"T - (-2\,{}^\circ\mathrm{C})"),
        (Product((Number(Fraction(2)), Number(Fraction(1, 3)))), "2*(1/3)", "2(1/3)", r"2 \times \frac{1}{3}"),
        (r / read("5e5"), "r/5e5", "r/(5×10⁵)", r"\frac{r}{5\times10^{5}}"),
    ],
)
def test_calculus_statements_and_signs(tree, plain, text, latex):
    assert (to_plain(tree), to_text(tree), to_latex(tree)) == (plain, text, latex)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        ("0", 4, "0"),
        ("23677", None, "23677"),
        ("23680", 4, "23680"),
        ("123456", None, "123456"),
        ("500000", None, "5×10⁵"),
        ("1374000", 4, "1.374×10⁶"),
        ("2.5", 4, "2.500"),
        ("100", 4, "100.0"),
        ("0.001", None, "0.001"),
        ("0.00025", 3, "2.50×10⁻⁴"),
        ("0.1234567890123456789012345678901", None, "0.1234567890123456789012345678901"),
        ("1e-300", None, "1×10⁻³⁰⁰"),
        ("2/3", None, "2/3"),
    ],
)
def test_numbers(value, digits, text):
    assert to_text(Number(Fraction(value), digits)) == text


def random_tree(draw, depth):
    if depth == 0 or draw.random() < 0.15:
        number = Number(Fraction(draw.choice(["2", "0.5", "5e5", "2.5e-5", "1/3", "17"])))
        signed = Number(number.value * draw.choice([1, -1]))
        return draw.choice([r, k, r1, number, Quantity(signed, CELSIUS), Quantity(signed, METRE)])
    a, b, c = (random_tree(draw, depth - 1) for _ in range(3))
    exponent = draw.choice([Number(Fraction(2)), Negative(ONE), Ratio(k, r), Power(k, Negative(r)), k])
    shapes = [Sum((a, b, c)), Sum((a, Negative(b))), Negative(a), Product((a, b)), Product((a, b, c)), Ratio(a, b)]
    return draw.choice([*shapes, Power(a, exponent), Call(draw.choice(["ln", "sqrt", "abs"]), (a,))])


def test_plain_reads_back_with_the_same_value():
    draw, values, compared = random.Random(1), {"r": mp.mpf("1.3"), "k": mp.mpf("0.7"), "r1": mp.mpf("2.9")}, 0
    for _ in range(500):
        tree = random_tree(draw, 3)
        try:
            want = evaluate(tree, values.get)
        except ArithmeticError:
            continue
        if mp.isfinite(want):
            assert abs(evaluate(read(to_plain(tree)), values.get) - want) <= 1e-20 * (1 + abs(want)), to_plain(tree)
            compared += 1
    assert compared > 450


def test_breaking_loses_nothing_and_keeps_to_the_width():
    draw = random.Random(2)
    for _ in range(100):
        statement = Equation((T, random_tree(draw, 4), random_tree(draw, 3)))
        lines = text_lines([statement], 60)
        assert max(map(columns, lines)) <= 60
        assert re.sub(r"[\s×]", "", "".join(lines)) == re.sub(r"[\s×]", "", to_text(statement))
        assert "".join(plain_lines([statement], 60)).replace(" ", "") == to_plain(statement).replace(" ", "")
        for line in latex_lines([statement], 25):
            groups = re.sub(r"\\[{}]", "", line)
            assert (line.count(r"\left"), groups.count("{")) == (line.count(r"\right"), groups.count("}"))


def test_lines_break_at_equals_then_at_terms_then_in_brackets():
    statement = Equation((T, read("aaa + bbb*(ccc + ddd)"), read("eee + fff")))
    assert text_lines([statement], 30) == ["T = aaa + bbb(ccc + ddd)", "  = eee + fff"]
    assert text_lines([statement], 22) == ["T = aaa", "    + bbb(ccc + ddd)", "  = eee + fff"]
    assert text_lines([statement], 16) == ["T = aaa", "    + bbb(ccc", "      + ddd)", "  = eee + fff"]
    assert latex_lines([Equation((T, r + k, r1 + k))], 7) == ["T &= r + k", "&= r_1 + k"]

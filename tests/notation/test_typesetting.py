"""MathML and Typst, which are written from our LaTeX."""

import random
import re
from xml.etree import ElementTree

import pytest
from notation.test_printing import random_tree

from derive.notation.parser import parse_value as read
from derive.notation.printing import latex_lines, to_latex
from derive.notation.printing.mathml import mathml
from derive.notation.printing.typst import typst_math
from derive.notation.tree import Name


def outline(element):
    if element.tag in ("math", "mrow"):
        return " ".join(filter(None, map(outline, element)))
    return f"{element.tag[1:]}<{'; '.join(map(outline, element))}>" if len(element) else element.text


@pytest.mark.parametrize(
    ("formula", "shape"),
    [
        (read("g*r1^2/(4*k_lead)"), "frac<g subsup<r; 1; 2>; 4 sub<k; lead>>"),
        (read("sqrt(T_inf) - 2.5"), "sqrt<sub<T; ∞>> − 2.5"),
        (read("5e5 W/m^3"), "5 × sup<10; 5> W / sup<m; 3>"),
        (read("25 °C"), "25 ° C"),
        (read("q_dot1*q''"), "sub<over<q; ˙>; 1> sup<q; ″>"),
        (read("(a/b)^2*ln(x)"), "sup<( frac<a; b> ); 2> ln x"),
        (Name("k_béton"), "sub<k; béton>"),
        (Name("T_a<b&{ß"), "sub<T; a<b&{ß>"),
    ],
)
def test_mathml_has_the_shape_of_the_formula(formula, shape):
    assert outline(ElementTree.fromstring(mathml(to_latex(formula)))) == shape


def test_no_digit_or_sign_is_lost():
    draw = random.Random(3)
    for _ in range(200):
        for line in latex_lines([random_tree(draw, 4)], 25):
            latex = line.replace("&", "")
            text = "".join(ElementTree.fromstring(mathml(latex)).itertext()).replace("−", "-")
            assert re.findall(r"[-+\d()\[\]]", text) == re.findall(r"[-+\d()\[\]]", latex)
            assert typst_math(latex).count("frac(") == latex.count(r"\frac")

from fractions import Fraction

import pytest
from problem.problem_files import WALL, codes, edited, refusal, with_given

from derive.errors import Origin
from derive.notation.tree import INFINITY, Negative, Number
from derive.problem.reader import read_problem


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + WALL,
        f"```toml\n{WALL}```\n",
        edited(WALL, "wall", "ｗａｌｌ"),
        WALL.replace("\n", "\r\n"),
        WALL.replace("\n", "\r"),
        WALL.replace(" ", "\u00a0"),
        WALL.replace('= "', "= “").replace('"\n', "”\n"),
        WALL.replace('= "', "= ‘").replace('"\n', "’\n"),
        WALL.replace('= "', "= „").replace('"\n', "“\n"),
        WALL.replace('"\n', "” # it’s “so”\n"),
        WALL.replace("[[", "[").replace("]]", "]"),
        edited(WALL, "[given]", "[[Given]]", "[[layer]]", "[[ LAYER ]]", "[[boundary]]", "[[Boundary]]"),
        edited(WALL, "geometry", "Geometry", '"wall"', '"Wall"', "source", "SOURCE", "convection", " Convection"),
        edited(WALL, "T_inf =", "T_∞ ="),
        edited(WALL, "0.2 m", "0,2 m"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(text):
    assert read_problem(text) == read_problem(WALL)


@pytest.mark.parametrize("spelling", ["heat rate", "Heat-Rate", "heat_rate"])
def test_a_type_of_two_words(spelling):
    problem = read_problem(edited(WALL, '"insulated"', f'"{spelling}"\nvalue = "5 W/m^2"'))
    assert problem.system.surfaces[0][0].type == "heat_rate"


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("0.1", Number(Fraction(1, 10))),
        ("0,25 # comma", Number(Fraction(1, 4))),
        (".5", Number(Fraction(1, 2))),
        ("−3", Negative(Number(Fraction(3)))),
        ("1_000", Number(Fraction(1000))),
        ("inf", INFINITY),
    ],
)
def test_bare_numbers_are_exact(written, value):
    assert read_problem(with_given(WALL, f"ρ = {written}")).givens["rho"].value == value


def test_text_keeps_its_quotes_and_its_latex():
    text = 'title = "The “hot” wall # 1"\nstatement = """\nFind $\\theta$, $\\alpha$\\nfor {h}."""\n' + WALL
    problem = read_problem(text)
    assert problem.title == "The “hot” wall # 1"
    assert problem.statement == "Find $\\theta$, $\\alpha$\nfor {h}."
    assert problem.givens["L"].origin == Origin("[given] L", 8)


def test_lines_are_found_inside_parts():
    parts = '[[part]]\nfind = { a = "L" }\n[[Part]]\n[part.Given]\nh = "2*h"\n[part.find]\nb = "L"\n'
    _, first, second = read_problem(WALL + parts).parts
    assert (first.name, first.questions[0].origin.line) == ("a", 25)
    assert (second.givens["h"].origin.line, second.questions[0].origin.line) == (28, 30)


def test_a_doubtful_comma_warns_or_is_refused():
    text = edited(WALL, "1000 W", "50,000 W")
    assert codes(read_problem(text)) == ["comma"]
    assert read_problem(text).givens["q"].value.si == 50000
    error = refusal(edited(text, "0.2 m", "0,2 m"))
    assert "50,000" in error.cause
    assert error.origin == Origin("[given] q", 4)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('"0.2 m"', "0.2 m", 5, 'L = "0.2 m"'),
        ('"0.2 m"', '"0.2 m', 5, "closing quote"),
        ('"0.2 m"', '"0.2" m', 5, "one pair of quotes"),
        ('"0.2 m"', "", 5, "no value"),
        ('L = "0.2 m"', "L: 0.2", 5, "has no ="),
        ('k = "4', 'L = "4', 6, "twice"),
        ('k = "4', 'T_∞ = "4', 8, "one name"),
        ("[[layer]]", "[[layer]", 10, "heading"),
        ('"0.2 m"', '"""0.2 m', 5, "never closed"),
        ('"0.2 m"', "nan", 5, "nan"),
        ('"0.2 m"', "true", 5, "true or false"),
        ('"0.2 m"', "2024-01-01", 5, "date"),
        ('"0.2 m"', "1e999999", 5, "out of range"),
        ("source", "sorce", 12, "Did you mean source?"),
        ("source", "Conductivity", 12, "Did you mean k?"),
        ("[[layer]]", "[[layers]]", 10, "Did you mean layer?"),
        ("convection", "convecton", 20, "Did you mean convection?"),
        ('source = "q"', 'area = "1 m^2"', 12, "top-level key"),
        ("[given]", '[given]\nmethod = "circuit"', 4, "top-level key"),
        ("[given]\n", "", 3, "below a line [given]"),
        ('geometry = "wall"\n\n[given]', '\n[given]\ngeometry = "wall"', 3, "top-level key"),
        ("\n\n[given]", '\nlength = "1 m"\n[given]', 2, "does not apply to a wall"),
        ("\n\n[given]", '\nmethod = "lumped"\n[given]', 2, "steady"),
        ('source = "q"', 'rho = "1 kg/m^3"', 12, "initial"),
        ('"insulated"', '"insulated"\nh = "h"', 17, "does not apply"),
        ('"insulated"', '"flux"', 14, "value is missing"),
    ],
)
def test_a_refusal_gives_the_line_and_the_cause(old, new, line, words):
    error = refusal(edited(WALL, old, new))
    assert words in str(error)
    assert (error.file, error.origin.line) == ("p.toml", line)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "nothing to solve"),
        (WALL + '[[layer]]\nthickness = "L"\n' * 100, "limit of 50"),
        (WALL + "#" * 200_000, "limit"),
        ("a = " + "[" * 5000, "nested"),
        ("a = " + "9" * 5000, "too large"),
    ],
    ids=["empty", "layers", "long", "deep", "digits"],
)
def test_limits_are_named(text, words):
    assert words in str(refusal(text))

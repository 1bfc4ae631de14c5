import random
from fractions import Fraction
from pathlib import Path

import pytest
from problem.problem_files import BALL, NETWORK, PIPE, WALL, edited, refusal, with_given

from derive.errors import DeriveError
from derive.notation.dimension import AREA, CURRENT, FILM_COEFFICIENT, FLUX, LENGTH, POWER, RESISTANCE, TEMPERATURE
from derive.notation.printing import to_plain
from derive.problem.reader import read_problem

PROBLEMS = sorted(Path(__file__).parents[2].glob("problems/*.toml"))


def boundary(at, kind, more=""):
    return f'[[boundary]]\nat = "{at}"\ntype = "{kind}"\n{more}\n'


REFUSED = [
    # dimensions
    (edited(WALL, '"0.2 m"', "0.2"), "[given] L", 'needs a unit, such as "0.2 m"'),
    (edited(WALL, "4 W/m-K", "4 W/m^2-K"), "[given] k", "W/m·K"),
    (edited(PIPE, '"80 W/m-K"', "80"), "[[layer]] k", '"80 W/m-K"'),
    (edited(with_given(WALL, "b = 3"), '"q"', '"q*exp(-b*x)"'), "[given] b", '"3 1/m"'),
    (edited(WALL, '"q"', '"q*exp(-2*x)"'), "[[layer]] source", "argument of exp"),
    (edited(WALL, '"q"', '"q*(1 - x)"'), "[[layer]] source", "1[m]"),
    (edited(WALL, '"q"', '"a"', 'to = "L"', 'to = "a"', 'at = "L"', 'at = "a"'), "[[layer]] source", "two names"),
    (edited(WALL, "T(0)", "T(0) -> W"), "[find] T_0", "cannot be shown in W"),
    (edited(WALL, "T(0)", "T(0.1)"), "[find] T_0", "needs a unit"),
    (edited(WALL, "T(0)", "heat_rate(0) -> kW"), "[find] T_0", "per unit area"),
    (PIPE + boundary("inner", "heat_rate", 'value = "5 W"'), "[[boundary]] value", "top-level length"),
    (WALL + '[solve_for]\nk = "T(0) = 70"', "[solve_for] k", "needs a unit"),
    (WALL + '[solve_for]\nk = { such_that = "T(0) = 70 °C", between = ["1 m", "2 m"] }', "[solve_for] k", "compared"),
    (WALL + '[[part]]\ngiven = { h = "5 W/m-K" }', "[[part]] given h", "W/m²·K"),
    (edited(PIPE, "80 W/m-K", "sigma"), "[[layer]] k", "Stefan-Boltzmann"),
    # names and formulas
    (edited(WALL, '"0.2 m"', '"2*a"\na = "L/2"'), "[given] L", "L is defined in terms of itself: L → a → L"),
    (with_given(WALL, 'x = "1 m"'), "[given] x", "coordinate"),
    (with_given(BALL, 't = "1 s"'), "[given] t", "time"),
    (edited(WALL, '"q"', '"q*r/L"'), "[[layer]] source", "Write x"),
    (edited(WALL, '"q"', '"q(1 - x/L)"'), "[[layer]] source", "q*(…)"),
    (edited(WALL, '"q"', '"q/(1 - 1)*(2/0)"'), "[[layer]] source", "zero"),
    (edited(WALL, '"q"', '"flux(0)/L"'), "[[layer]] source", "[find]"),
    (edited(WALL, '"20 W/m^2-K"', '"a*T"'), "[[boundary]] h", "cannot depend on T"),
    (edited(WALL, "T(0)", "heatrate(0)"), "[find] T_0", "Did you mean heat_rate?"),
    (edited(WALL, "T(0)", "T(0, 5 s)"), "[find] T_0", "T(position)"),
    (edited(WALL, "T(0)", "efficiency()"), "[find] T_0", "steady"),
    (edited(WALL, "T(0)", "T - T_inf"), "[find] T_0", "T(…)"),
    (PIPE + '[find]\na = "T(irn.outer)"', "[find] a", "Did you mean iron?"),
    (WALL + 'k = "2*k"', "[find] k", "already a given"),
    (WALL + 'a = "2*b"\nb = "L"', "[find] a", "before it is defined"),
    (WALL + '[[part]]\nfind = { T0 = "L" }', "[[part]] find T0", "unique"),
    (WALL + '[solve_for]\nkk = "T(0) = 70 °C"', "[solve_for] kk", "nothing fixes it"),
    (WALL + '[solve_for]\nk = "T(x) = 70 °C"', "[solve_for] k", "coordinate"),
    # surfaces
    (edited(WALL, 'at = "L"', 'at = "L/2"'), "[[boundary]] at", "neither an end"),
    (edited(WALL, 'at = "L"', "at = 0.2"), "[[boundary]] at", "needs a unit"),
    (PIPE + boundary("side", "convection"), "[[boundary]] at", "no side"),
    (PIPE + boundary("outer", "contact", 'value = "R"'), "[[boundary]] type", "interface"),
    (PIPE + boundary("iron.outer", "contact", 'value = "R"') * 2, "[[boundary]] type", "already"),
    (PIPE + boundary("outer", "insulated"), "[[boundary]] type", "too many"),
    (PIPE + boundary("outer", "insulated"), "[[boundary]] type", "both"),
    (PIPE + boundary("inner", "finite"), "[[boundary]] type", "r = 0"),
    (BALL + boundary("inner", "convection"), "[[boundary]] type", "no surface"),
    (edited(PIPE, 'thickness = "3 cm"', 'from = "3 cm"'), "[[layer]] from", "first"),
    (edited(PIPE, "glass wool", "iron"), "[[layer]] name", "two layers"),
    # networks
    (edited(NETWORK, '["face", "out', '["fase", "out'), "[[element]] between", "same node as fase"),
    (NETWORK + '[[node]]\nname = "attic"\nheat = "1 W"', "[[node]] name", "connected to nothing"),
    (NETWORK.replace('T = "', 'heat = "').replace("°C", "W"), "[[node]] name", "set temperature"),
    (edited(NETWORK, '"room", "face"', '"room", "room"'), "[[element]] between", "itself"),
    (NETWORK + 'area = "1 m^2"', "[[element]]", "area is missing"),
    (NETWORK + 'h = "h"', "[[element]] h", "does not apply"),
    (NETWORK + '[find]\nq = "heat_rate(fom)"', "[find] q", "Did you mean foam?"),
    (NETWORK + '[[element]]\nbetween = ["a", "b"]\ntype = "convection"\n' * 2, "[[element]] between", "a and b"),
]


@pytest.mark.parametrize(("text", "key", "words"), REFUSED, ids=[f"{key} {words}" for _, key, words in REFUSED])
def test_nonsense_is_refused_where_it_was_written(text, key, words):
    error = refusal(text)
    assert words in str(error)
    assert error.origin.key == key
    assert error.origin.line


@pytest.mark.parametrize(
    "text",
    [
        WALL + 'L = "L -> mm"\nprofile = "T(x)"',
        WALL + '[solve_for]\nk = "T(0) = 70 °C"',
        BALL + boundary("0", "symmetry") + boundary("0", "finite"),
        PIPE + boundary("iron.outer", "temperature", 'value = "T_mid"'),
        '[given]\nT = "300 K"\nx = "1 m"\n[find]\na = "T/x"',
    ],
)
def test_sense_is_accepted(text):
    assert not read_problem(text).notices


@pytest.mark.parametrize(
    ("text", "name", "dimension"),
    [
        (BALL + 'h = "xi*(T - T_inf)^0.25"', "xi", FILM_COEFFICIENT / TEMPERATURE ** Fraction(1, 4)),
        (with_given(BALL, "n = 2") + 'h = "xi*(T - T_inf)^n"', "xi", FILM_COEFFICIENT / TEMPERATURE**2),
        (edited(with_given(WALL, 'R = "1 ohm/m^3"'), '"q"', '"I^2*R"'), "I", CURRENT),
        (edited(WALL, '"q"', '"a*b"') + 'c = "a*b*b -> W/m^2"', "b", LENGTH),
        (edited(WALL, '"1000 W/m^3"', "0"), "q", FLUX / LENGTH),
        (WALL + 'Q = "heat_rate(0)"', "Q", FLUX),
        (WALL + 'R = "resistance()"', "R", RESISTANCE * AREA),
        (PIPE + '[find]\nQ = "heat_rate(outer)"', "Q", POWER / LENGTH),
        (NETWORK + '[find]\nR = "resistance()"', "R", RESISTANCE),
    ],
)
def test_dimensions_follow_from_use(text, name, dimension):
    assert read_problem(text).dimensions[name] == dimension


def test_requirements():
    def rules(text):
        found = read_problem(text).requirements
        return {f"{to_plain(r.holds.left)} {r.holds.operator} {to_plain(r.holds.right)}": r for r in found}

    wall = rules(WALL)
    assert set(wall) == {"k > 0", "h >= 0", "T_inf >= 0", "L > 0"}
    assert (wall["k > 0"].origin.key, wall["k > 0"].reason) == (
        "[given] k",
        "k is a conductivity, which must be positive",
    )
    assert "absolute zero" in wall["T_inf >= 0"].reason
    assert {"r1 >= 0", "r2 > r1", "r3 > r2", "t > 0"} <= set(rules(PIPE))
    assert {"epsilon >= 0", "epsilon <= 1"} <= set(rules(edited(WALL, "convection", "radiation")))
    assert "t1 >= 0" in rules(BALL + '[solve_for]\nt1 = "T(t1) = 300 °C"')
    assert not any("x" in rule for rule in rules(edited(WALL, 'source = "q"', 'k = "k*(1 + x/L)"')))


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    chance = random.Random(1)
    texts = [WALL, PIPE, BALL, NETWORK, *(path.read_text("utf-8") for path in PROBLEMS)]
    lines = [line for text in texts for line in text.splitlines() if line and not line.startswith("#")]
    values = [line.partition("=")[2] for line in lines if "=" in line] + ["0", "inf", "-inf", '""', "[]", "{}", '"T"']
    outcomes = set()
    for _ in range(400):
        damaged = chance.choice(texts).splitlines()
        index = chance.randrange(len(damaged))
        line = damaged[index]
        changes = [
            "",
            chance.choice(lines),
            line[: len(line) // 2],
            f"{line.partition('=')[0]}= {chance.choice(values)}",
        ]
        damaged[index] = chance.choice(changes)
        try:
            outcomes.add(type(read_problem("\n".join(damaged))).__name__)
        except DeriveError:
            outcomes.add("refused")
    assert outcomes == {"Problem", "refused"}

"""A solved problem built by hand, so that the writers are tested apart from the engine."""

import struct
import zlib
from dataclasses import replace
from functools import cache
from pathlib import Path

from derive.answers.solution import Answer, Worked
from derive.api.source import Source, work_through
from derive.notation.parser import parse_value as read
from derive.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    Comparison,
    Derivative,
    Equation,
    Finite,
    Name,
    Place,
    Series,
    rewrite,
)
from derive.problem.model import Given, Notice, Part, Problem
from derive.render import formats
from derive.render.compose import compose
from derive.render.document import Display, Document, Figure, Formula
from derive.steps.step import Cite, Rule, Step, say

HOSTILE = (
    r'100% & #1 $x_1^2$ \input{x} <script> @a #panic("x") // [bold]~ `q` *b* ΔT ρ é ß ą «þ» € Стена 壁' + "\x1b[2J\x07"
)
LONG_TERMS = " + ".join(f"g*r{i}^2/(4*k_layer{i})*ln(r{i + 1}/r{i})" for i in range(1, 9))

_SLOPES = {
    "slope_waste": Derivative(Name("T_waste"), "r"),
    "slope_lead": Derivative(Name("T_lead"), "r"),
    "spread": Derivative(Name("r") * Derivative(Name("T_waste"), "r"), "r"),
}


def line(text, at=None):
    sides = (rewrite(read(side), lambda node: _SLOPES.get(getattr(node, "name", ""))) for side in text.split(" = "))
    return Equation(tuple(sides), (Place("r", read(at)),) if at else ())


def jacket():
    given = {"g": "5e5 W/m^3", "r1": "0.5 m", "L": "7 m", "k_lead": "35 W/m-K", "h": "1000 W/m^2-K", "T_inf": "25 °C"}
    profile = "T_inf + g*r1^2/(4*h*r2) + g*r1^2/(4*k_lead)*ln(r2/r)"
    heat = "Q = pi*r1^2*L*g/2 = pi*(0.5[m])^2*7[m]*5e5[W/m^3]/2 = 1374 kW"
    problem = Problem(
        title="Waste rod in a lead jacket",
        statement="A rod is cooled by water at {T_∞} with a coefficient of {h}. Find {nothing}.",
        givens={name: Given(name, read(value)) for name, value in given.items()},
        parts=(Part(), Part("b", "The coefficient falls to {h}.", {"h": Given("h", read("20 W/m^2-K"))})),
    )
    steps = (
        Step(Rule.ASSUME, "Assumptions", ("steady",)),
        Step(Rule.ASSUME, "Assumptions", say("constant {} in each layer", Name("k"))),
        Step(Rule.EQUATION, "Equation", (), (line("(1/r)*spread = -g/k_waste*(1 - r^2/r1^2)"),), 1, "waste"),
        Step(
            Rule.CONDITION,
            "Conditions",
            ("On the axis and at the surface:",),
            (Finite(Name("T_waste"), (Place("r", ZERO),)),),
            2,
        ),
        Step(Rule.CONDITION, "Conditions", (), (line("-k_lead*slope_lead = h*(T_lead - T_inf)", "r2"),), 3),
        Step(
            Rule.INTEGRATE,
            "Solution",
            ("Multiply ", Cite(1), " by ", Name("r"), " and integrate."),
            (line("r*slope_waste = -g/k_waste*(r^2/2 - r^4/(4*r1^2)) + C1"),),
            4,
        ),
        Step(
            Rule.SOLVE,
            "Solution",
            ("Use ", Cite(3), "."),
            (line("g*r1/4 = -k_lead*C3/r1"), line("C3 = -g*r1^2/(4*k_lead)")),
            5,
        ),
        Step(Rule.PROFILE, "Solution", (), (line(f"T_lead = {profile}"),), 6, "lead"),
        Step(Rule.ANSWER, "Heat", ("It all leaves.",), (line(heat),), 7),
        Step(
            Rule.ANSWER,
            "Centre",
            ("Add the rises.",),
            (line(f"T_c = T_inf + {LONG_TERMS} = q*({LONG_TERMS})/(h*A)"),),
            8,
            part="b",
        ),
        Step(Rule.CHECK, "Checks", ("equation ", Cite(1), ".")),
        Step(Rule.CHECK, "Checks", ("energy",), (line("Q = 1374 kW"),)),
    )
    answers = {
        "Q": Answer(Name("Q"), read("pi*r1^2*L*g/2"), read("1 kW").unit, 1374446.786, 1374.446786, read("1374 kW")),
        "T_c": Answer(Name("T_c"), read(LONG_TERMS), None, None, None, None, "b"),
    }
    givens = {"": tuple(line(f"{name} = {value}") for name, value in given.items()), "b": (line("h = 20 W/m^2-K"),)}
    notices = (Notice("unused", "Nothing uses the given rho."),)
    return Worked(problem, givens, steps, {"lead": read(profile)}, {"r2": read("r1 + t")}, answers, notices, True)


def hostile():
    """Every place that holds a user's text holds the worst of it."""
    worked = jacket()
    problem = replace(worked.problem, title=HOSTILE, statement=HOSTILE, parts=(Part(HOSTILE, HOSTILE),))
    steps = tuple(
        replace(step, label=HOSTILE if step.number == 1 else "a_%$<b>", prose=(HOSTILE, *step.prose), part=HOSTILE)
        for step in worked.steps
    )
    foreign = Step(Rule.DEFINE, HOSTILE, (), (Equation((Name("T_стена"), Name("k_béton"))),), 9)
    return replace(worked, problem=problem, steps=(*steps, foreign), notices=(Notice("unused", HOSTILE),))


def render(worked, format, **form):
    return formats.render(worked, formats.Form(format, **form), formats.Recipe())


def write(document, format, **form):
    return formats.write(document, formats.Form(format, **form), formats.Recipe())


@cache
def bundled():
    """Every bundled problem, solved once for all the writers."""
    paths = sorted((Path(__file__).parents[2] / "problems").glob("*.toml"))
    options = {"overrides": {}, "method": None, "detail": "normal", "digits": 4}
    return {path.stem: work_through(Source.read(path), **options) for path in paths}


def draw(kind):
    """A red rectangle, twice as wide as it is high."""
    if kind == "svg":
        size = b'width="80" height="40"'
        return b'<svg xmlns="http://www.w3.org/2000/svg" %b><rect %b fill="red"/></svg>' % (size, size)
    if kind == "png":
        header, pixels = struct.pack(">IIBBBBB", 2, 1, 8, 2, 0, 0, 0), zlib.compress(b"\0" + b"\xff\0\0" * 2)
        chunks = (b"IHDR" + header, b"IDAT" + pixels, b"IEND")
        framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
        return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
    paint = b"1 0 0 rg 0 0 80 40 re f"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 80 40]/Resources<<>>/Contents 4 0 R>>",
        b"<</Length %d>>\nstream\n%b\nendstream" % (len(paint), paint),
    ]
    body, table = b"%PDF-1.4\n", b"xref\n0 5\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    return body + table + b"trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(body)


FIGURES = (
    Figure("sketch", ("The rod, of radius ", Name("r1"), ". ", HOSTILE), f'A "rod" {HOSTILE}', draw, reveals=False),
    Figure("profile", ("The temperature, from ", Cite(6), "."), "A falling curve", draw, width=0.4),
)


def illustrated(**view):
    return compose(jacket(), figures=FIGURES, **view)


def notation():
    """Every kind of mathematics, whether or not a bundled problem has it."""
    series = Series(read("C_n*exp(-zeta_n^2*Fo)*J0(zeta_n*r/R)"), "n", ONE, INFINITY)
    statements = (
        Equation((Name("theta_bar"), series)),
        Equation((Derivative(Name("T"), "t", partial=True), Name("alpha") * Derivative(Name("T"), "x", 2, True))),
        line("q'' = q_dot1*abs(a/b - 1) + q'''^2*erfc(x/(2*sqrt(alpha*t))) + log10(x)*erfinv(y)*atan(z)"),
        line("DeltaT = 5[µm]*3[Ω]*2[J/m^2-K-s^0.5]*cosh(m*L)^2/(T_inf + k_béton)"),
        Equation((Name("T"), Name("T_i")), (Place("x", INFINITY),)),
        Comparison(Name("zeta_n"), "<=", read("n*pi")),
        Comparison(Name("Bi"), "<", read("0.1")),
    )
    return Document("Notation", (Display(tuple(Formula((each,), i) for i, each in enumerate(statements, 1))),))

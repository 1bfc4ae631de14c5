"""Problems that read well but have no answer are refused, in words that name the cause."""

import re
from math import log, sqrt

import pytest
from scipy.special import sici
from steady.drafting import toml

import derive

GIVEN = {"k": "2 W/m-K", "L": "10 cm", "h": "20 W/m^2-K", "T_inf": "20 °C", "g": "1e4 W/m^3"}


def at(position, kind, value=None, **keys):
    return {"at": position, "type": kind, **({} if value is None else {"value": value}), **keys}


HOT, COOLED = at(0, "temperature", "100 °C"), at("outer", "convection")


def body(*boundaries, geometry="wall", layers=({"to": "L"},), find="T(outer)", **tables):
    return {
        "geometry": geometry,
        "given": GIVEN,
        "layer": list(layers),
        "boundary": list(boundaries),
        "find": {"answer": find},
        **tables,
    }


def with_layer(*boundaries, find="T(outer)", geometry="wall", **keys):
    return body(*boundaries, geometry=geometry, layers=[{"to": "L", **keys}], find=find)


def lopsided(source):
    """Its coldest point lies between those of an even grid."""
    return with_layer(at(0, "temperature", "400 K"), at("L", "temperature", "3000 K"), source=source, find="min(T)")


def network(nodes, *links, value="2 K/W"):
    elements = [
        {"name": f"e{n}", "between": link.split(), "type": "resistance", "value": value} for n, link in enumerate(links)
    ]
    return {"geometry": "network", "node": nodes, "element": elements, "find": {"answer": "heat_rate(e0)"}}


def unknown(name, equation):
    given = {key: value for key, value in GIVEN.items() if key != name}
    return body(HOT, COOLED, given=given, solve_for={name: equation})


GENERATING = [{"to": "L", "source": "g"}]
TWO_LAYERS = [{"name": "a", "to": "L"}, {"name": "b", "thickness": "L"}]
HELD = [{"name": "a", "T": "80 °C"}, {"name": "b", "T": "20 °C"}]
ENDLESS = {"name": "e0", "between": ["a", "b"], "type": "cylinder", "from": "L", "to": "inf", "k": "k", "length": "L"}
SEALED_AND_HELD = at(0, "insulated"), at("L", "temperature", "300 K")
PIN = {"geometry": "fin", "area": "1 cm^2", "perimeter": "4 cm"}

# Each problem, then patterns that its message must all match.
REFUSALS = {
    "a condition too few": (body(HOT), "condition"),
    "no condition at a bore": (body(COOLED, geometry="cylinder", layers=[{"from": "1 cm", "to": "L"}]), "condition"),
    "two temperatures at one face": (body(HOT, at(0, "temperature", "50 °C"), COOLED), "already has"),
    "insulated and cooled at once": (body(HOT, COOLED, at("outer", "insulated")), "too many"),
    "a temperature on the axis": (body(HOT, COOLED, geometry="cylinder"), "r = 0|axis|cent"),
    "a condition inside a layer": (body(HOT, COOLED, at("L/2", "flux", "5 W/m^2")), "interface"),
    "contact at a free surface": (body(HOT, at("outer", "contact", "1e-3 m^2-K/W")), "contact", "interface"),
    "a source with no way out": (body(at(0, "insulated"), at("L", "insulated"), layers=GENERATING), "steady"),
    "fluxes that do not balance": (body(at(0, "flux", "50 W/m^2"), at("L", "flux", "-20 W/m^2")), "steady"),
    "fluxes that balance": (body(at(0, "flux", "50 W/m^2"), at("L", "flux", "-50 W/m^2")), "unique"),
    "insulated all round": (body(at(0, "insulated"), at("L", "insulated")), "unique"),
    "a heated pipe in an unbounded solid": (
        body(
            at("inner", "flux", "50 W/m^2"),
            at("inf", "temperature", "20 °C"),
            geometry="cylinder",
            layers=[{"from": "L", "to": "inf"}],
            find="T(inner)",
        ),
        "steady",
    ),
    "a uniform source out to infinity": (
        body(
            at("inner", "insulated"),
            at("inf", "temperature", "20 °C"),
            geometry="sphere",
            layers=[{"from": "L", "to": "inf", "source": "g"}],
            find="T(inner)",
        ),
        "steady",
    ),
    "runaway behind a poor film": (
        body(at(0, "insulated"), COOLED, layers=[{"to": "L", "source": "g*(1 + 0.02[1/K]*(T - T_inf))"}]),
        "steady",
    ),
    "a position beyond the body": (body(HOT, COOLED, find="T(2*L)"), "outside"),
    "a position in the bore": (
        body(
            at("inner", "temperature", "90 °C"),
            COOLED,
            geometry="sphere",
            layers=[{"from": "L/2", "to": "L"}],
            find="T(0)",
        ),
        "outside",
    ),
    "a bare position at a jump": (
        body(HOT, COOLED, at("L", "contact", "1e-2 m^2-K/W"), layers=TWO_LAYERS, find="T(L)"),
        r"a\.outer",
        r"b\.inner",
    ),
    "a layer that ends before it starts": (body(HOT, COOLED, layers=[{"to": "L"}, {"to": "L/2"}]), "layer"),
    "a given below absolute zero": (body(at(0, "temperature", "-300 °C"), COOLED), "absolute zero"),
    "a surface drawn below absolute zero": (body(HOT, at("L", "flux", "-1e5 W/m^2")), "absolute zero"),
    "a middle drawn below absolute zero": (
        body(HOT, at("L", "temperature", "100 °C"), layers=[{"to": "L", "source": "-1e6 W/m^3"}]),
        "absolute zero",
    ),
    "more drawn off than radiation can bring": (
        body(at(0, "flux", "-5000 W/m^2"), at("L", "radiation", emissivity=0.9, T_sur="300 K")),
        "absolute zero|steady|physical",
    ),
    "a negative conductivity": (body(HOT, COOLED, layers=[{"to": "L", "k": "-2 W/m-K"}]), r"\bk\b", "positive"),
    "a negative film coefficient": (body(HOT, at("L", "convection", h="-5 W/m^2-K")), r"\bh\b", "positive|negative"),
    "a negative contact resistance": (
        body(HOT, COOLED, at("L", "contact", "-1e-3 m^2-K/W"), layers=TWO_LAYERS),
        "positive|negative",
    ),
    "an emissivity above 1": (body(HOT, at("L", "radiation", emissivity=1.2, T_sur="300 K")), "emissivity", r"\b1\b"),
    "k(x) that turns negative": (
        body(HOT, COOLED, layers=[{"to": "L", "k": "k*(1 - 2*x/L)"}]),
        r"\bk\b|conductivity",
        "positive|negative",
    ),
    "k(T) negative at a held face": (
        body(HOT, at("L", "temperature", "0 °C"), layers=[{"to": "L", "k": "k*(1 - 0.015[1/K]*(T - 0[°C]))"}]),
        r"\bk\b|conductivity",
        "positive|negative",
    ),
    "k(T) that a source drives to zero": (
        body(
            at(0, "insulated"),
            at("L", "temperature", "0 °C"),
            layers=[{"to": "L", "k": "k*(1 - 0.03[1/K]*(T - 0[°C]))", "source": "g"}],
        ),
        r"\bk\b|conductivity",
        "positive|negative|zero",
    ),
    "k(T) that is zero throughout": (body(HOT, COOLED, layers=[{"to": "L", "k": "0[W/m-K^2]*T"}]), "zero throughout"),
    "a symbol times zero for k": (body(HOT, COOLED, layers=[{"to": "L", "k": "0*k_a"}]), "zero throughout"),
    "k(T) negative in a narrow band": (
        with_layer(HOT, at("L", "temperature", "300 K"), k="k*(((T - 331[K])/10[K])^2 - 0.001)"),
        "zero or turn negative",
    ),
    "k(T) that falls faster than any heat can leave": (
        with_layer(*SEALED_AND_HELD, k="k*(300[K]/T)^2", source="20*g"),
        "no steady state: k falls",
    ),
    "a pole in k": (with_layer(HOT, COOLED, k="k*L^2/(x - 0.3*L)^2"), "k is infinite", "x = (3 cm|0.03 m)"),
    "a pole in the source": (with_layer(HOT, COOLED, source="g*L/(x - 0.3*L)"), "source is infinite inside"),
    "a source without limit at a face": (with_layer(HOT, COOLED, source="g*L/x"), "without limit"),
    "a source too strong on the axis": (
        with_layer(COOLED, geometry="cylinder", source="g*L^2/r^2"),
        "source g L²/r²",
        "finite temperature at r = 0",
    ),
    "a dip just below absolute zero": (lopsided("-2.2385e6 W/m^3"), "would fall to .* below absolute zero"),
    "a fin with nothing at its side": (body(HOT, at("L", "insulated"), **PIN), "side"),
    "a surface hotter than its supply": (unknown("k", "T(outer) = 150 °C"), r"\bk\b"),
    "a surface colder than its coolant": (unknown("h", "T(outer) = 10 °C"), r"\bh\b"),
    "more heat than a bare wall passes": (unknown("L", "flux(0) = 5000 W/m^2"), r"\bL\b"),
    "a node connected to nothing": (network([*HELD, {"name": "stray", "heat": "5 W"}], "a b"), "stray", "connect"),
    "an island with no set temperature": (network(HELD, "a b", "left right"), "left|right", "temperature"),
    "a network with no set temperature": (network([{"name": "a", "heat": "5 W"}], "a b"), "temperature"),
    "a cylinder with no end": (network(HELD) | {"element": [ENDLESS]}, "no end", "infinite"),
    "a negative resistance": (network(HELD, "a b", value="-2 K/W"), "positive|negative"),
    "a node drawn below absolute zero": (
        network([*HELD, {"name": "c", "heat": "-1 kW"}], "a c", "c b"),
        "absolute zero",
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refused(case):
    tables, *patterns = REFUSALS[case]
    print(toml(tables))
    with pytest.raises(derive.DeriveError) as refusal:
        derive.solve(derive.loads(toml(tables)))
    assert [pattern for pattern in patterns if not re.search(pattern, str(refusal.value))] == [], refusal.value


STEP = "(1 + (x - L/2)/abs(x - L/2))/2"
# With HOT and COOLED, a source raises the outer face from 333.15 K by ∫x q dx/(k + h L).
SOUND = {
    "body": (body(HOT, COOLED), 333.15),
    "unknown": (unknown("k", "T(outer) = 40 °C"), 313.15),
    "network": (network(HELD, "a b"), 30),
    "a pole just outside": (with_layer(HOT, COOLED, source="g*L/(1.01*L - x)"), 333.15 + 25 * (1.01 * log(101) - 1)),
    "a weak pole at a face": (with_layer(HOT, COOLED, source="g*sqrt(L/x)"), 333.15 + 25 * 2 / 3),
    "a pole that cancels": (
        with_layer(HOT, COOLED, source="g*sin(x/L - 0.5)/(x/L - 0.5)"),
        333.15 + 25 * sici(0.5)[0],
    ),
    "a step in the source": (with_layer(HOT, COOLED, source=f"g*{STEP}"), 333.15 + 25 * 3 / 8),
    "a step in k": (with_layer(HOT, COOLED, k=f"k*(1 + {STEP})"), 293.15 + 80 * 0.05 / (0.025 + 0.0125 + 0.05)),
    "1/r on the axis": (with_layer(COOLED, geometry="cylinder", source="g*L/r", find="T(0)"), 293.15 + 50 + 50),
    "k(T) that falls fast": (  # 1/T(0) = 1/(300 K) − q L²/[2k (300 K)²]
        with_layer(*SEALED_AND_HELD, k="k*(300[K]/T)^2", source="10*g", find="T(0)"),
        1800,
    ),
    "a dip just above absolute zero": (lopsided("-2.2e6 W/m^3"), 400 - (5500 - 2600) ** 2 / (4 * 5500)),
    "an endless fin with a source": (  # √(h P k A)·(θ_b − g A/(h P))
        body(HOT, at("side", "convection"), layers=[{"to": "inf", "source": "g"}], find="heat_rate(0)", **PIN),
        sqrt(1.6e-4) * (80 - 1.25),
    ),
}


@pytest.mark.parametrize("case", SOUND)
def test_the_problems_are_sound_until_spoilt(case):
    tables, answer = SOUND[case]
    assert derive.solve(derive.loads(toml(tables))).results["answer"].si == pytest.approx(answer)

"""The oracle solves a body forward; derive is given what it found, and must recover what was taken away."""

import pytest
from oracles.answers import answers
from oracles.values import Scope
from steady.bodies import fin
from steady.comparing import draw, solved
from steady.drafting import seeded

pytestmark = seeded
# Each reading changes one way with its unknown, so the root is the only one.
READINGS = {
    "conductivity": {"k2": "T(inner)"},
    "film": {"h": "T(outer)"},
    "thickness": {"L2": "T(outer)"},
    "source": {"g": "max(T)"},
    "fluid": {"T_inf": "T(inner)"},
    "position": {"p": "T(p)"},
    "conductivity and film": {"k2": "T(core.outer)", "h": "T(outer)"},
    "source and conductivity": {"g": "T(outer)", "k1": "T(inner)"},
}


def covered_core(draft, geometry):
    draft.tables["geometry"] = geometry
    core, cover = draft.number(10, 40), draft.number(5, 30)
    draft.add(
        "layer",
        name="core",
        to=draft.name("L1", core, "mm"),
        k=draft.named("k1", 1, 20, "W/m-K"),
        source=draft.named("g", 5e4, 1e6, "W/m^3"),
    )
    draft.add("layer", name="cover", thickness=draft.name("L2", cover, "mm"), k=draft.named("k2", 0.3, 5, "W/m-K"))
    draft.boundary(0, "symmetry")
    draft.boundary(
        "outer", "convection", h=draft.named("h", 20, 500, "W/m^2-K"), T_inf=draft.named("T_inf", 5, 40, "°C")
    )
    draft.name("p", draft.number(0.2, 0.9) * core if draft.chance() else core + draft.number(0.2, 0.9) * cover, "mm")


def assert_recovered(tables, readings):
    read = answers(tables | {"find": {f"at_{unknown}": reading for unknown, reading in readings.items()}})
    equations = {unknown: f"{reading} = {read[f'at_{unknown}']!r} K" for unknown, reading in readings.items()}
    given = {name: value for name, value in tables["given"].items() if name not in readings}
    results = solved(tables | {"given": given, "solve_for": equations}).results
    original = Scope(tables["given"])
    assert {name: results[name].si for name in readings} == {n: pytest.approx(original[n], rel=1e-6) for n in readings}


@pytest.mark.parametrize("unknown", READINGS)
def test_layered_body(unknown, seed):
    # A wall's surface is as hot however thick its cover.
    geometry = ["cylinder", "sphere", "wall"][seed % (2 if unknown == "thickness" else 3)]
    assert_recovered(draw(seed, covered_core, geometry), READINGS[unknown])


@pytest.mark.parametrize("unknown", ["k", "h", "L"])
def test_fin(unknown, seed):
    assert_recovered(draw(seed, fin, "pin", "insulated", in_place=0), {unknown: "T(outer)"})

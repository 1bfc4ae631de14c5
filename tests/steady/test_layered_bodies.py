"""Random layered bodies of constant conductivity, against the oracle."""

import pytest
from steady import bodies
from steady.comparing import assert_agrees, assert_formulas_agree, draw
from steady.drafting import seeded

pytestmark = seeded
GEOMETRIES = ["wall", "cylinder", "sphere"]
shapes = pytest.mark.parametrize(
    ("geometry", "solid"),
    [("wall", False), ("cylinder", True), ("cylinder", False), ("sphere", True), ("sphere", False)],
    ids=["wall", "solid cylinder", "hollow cylinder", "solid sphere", "hollow sphere"],
)


@shapes
def test_layers(geometry, solid, seed):
    assert_agrees(draw(seed, bodies.layered, geometry, solid))


@shapes
def test_layers_in_symbols(geometry, solid, seed):
    assert_formulas_agree(draw(seed, bodies.layered, geometry, solid, in_place=0))


def test_unbounded_sphere(seed):
    assert_agrees(draw(seed, bodies.unbounded_sphere))


@pytest.mark.parametrize(
    ("kind", "geometry"),
    [(kind, each) for kind, (_, where) in bodies.SOURCES.items() if kind != "uniform" for each in where.split()],
)
def test_sources(kind, geometry, seed):
    assert_agrees(draw(seed, bodies.with_source, geometry, bodies.SOURCES[kind][0]))


@pytest.mark.parametrize("kind", bodies.ENDS)
def test_end_conditions(kind, seed):
    assert_agrees(draw(seed, bodies.with_end, kind))


@pytest.mark.parametrize("kind", [kind for kind in bodies.INTERFACES if kind])
def test_interfaces(kind, seed):
    assert_agrees(draw(seed, bodies.with_interface, kind))


@pytest.mark.parametrize("method", ["integrate", "circuit"])
@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_resistances_in_series(geometry, method, seed):
    tables = draw(seed, bodies.resistances_in_series, geometry)
    assert_agrees(tables, {"whole": "resistance()", "first": "resistance(layer_a)"}, method=method)


@shapes
def test_circuit_agrees_with_integration(geometry, solid, seed):
    """The bodies of `test_layers`, sources and heaters included, are held to the same values."""
    assert_agrees(draw(seed, bodies.layered, geometry, solid), method="circuit")

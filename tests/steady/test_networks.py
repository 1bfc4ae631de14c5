"""Random thermal networks, against a balance on every node."""

from itertools import combinations, pairwise

import pytest
from oracles.answers import answers
from steady.comparing import assert_close, solved
from steady.drafting import Draft, seeded

pytestmark = seeded
AREA, K, H = (0.05, 1, "m^2"), (0.5, 20, "W/m-K"), (10, 200, "W/m^2-K")
SHELL = {"from": (10, 30, "mm"), "to": (35, 80, "mm"), "k": K}
ELEMENTS = {
    "wall": {"thickness": (10, 200, "mm"), "k": K, "area": AREA},
    "cylinder": SHELL | {"length": (0.2, 2, "m")},
    "sphere": SHELL,
    "convection": {"h": H, "area": AREA},
    "contact": {"value": (1e-3, 1e-2, "m^2-K/W"), "area": AREA},
    "resistance": {"value": (0.05, 2, "K/W")},
    "radiation": {"emissivity": (0.2, 1), "area": AREA},
    "fins": {
        "length": (10, 60, "mm"),
        "cross_section": (10, 40, "mm^2"),
        "perimeter": (25, 80, "mm"),
        "k": (50, 400, "W/m-K"),
        "h": H,
        "base_area": (20, 200, "cm^2"),
    },
}
LINEAR = [kind for kind in ELEMENTS if kind != "radiation"]
CHAIN = list(pairwise(["hot", "n1", "n2", "n3", "cold"]))
LINKS = {
    "series": CHAIN,
    "parallel": [("hot", "cold")] * 3,
    "series and parallel": [*CHAIN, ("n1", "n2"), ("n1", "n3"), ("n3", "cold")],
    "bridge": [("hot", "n1"), ("hot", "n2"), ("n1", "n2"), ("n1", "cold"), ("n2", "cold")],
    "dead end": [("hot", "n1"), ("n1", "cold"), ("n1", "n2")],
}


def add_element(draft, link, kind):
    n = len(draft.tables.get("element", [])) + 1
    keys = {key: draft.value(f"{key}_{n}", *span) for key, span in ELEMENTS[kind].items()}
    if kind == "fins":
        keys |= {"count": draft.random.randint(2, 30), "tip": draft.pick("insulated", "convection", "corrected")}
    draft.add("element", name=f"e{n}", between=draft.random.sample(link, 2), type=kind, **keys)


def assert_network_agrees(draft, heated):
    nodes = sorted({node for element in draft.tables["element"] for node in element["between"]})
    draft.add("node", name="hot", T=draft.value("T_h", 100, 400, "°C"))
    draft.add("node", name="cold", T=draft.value("T_c", 5, 40, "°C"))
    for node in nodes:
        if heated and node not in ("hot", "cold"):
            draft.add("node", name=node, heat=draft.value(f"P_{node}", 5, 200, "W"))
        elif node not in ("hot", "cold"):
            draft.add("node", name=node)  # a dead end with no entry would be refused as a slip

    find = {f"T_{node}": f"T({node})" for node in nodes}
    for element in draft.tables["element"]:
        name = element["name"]
        find[f"rate_{name}"] = f"heat_rate({name})"
        if element["type"] != "radiation":
            find[f"resistance_{name}"] = f"resistance({name})"
        if element["type"] == "fins":
            find |= {f"eta_{name}": f"efficiency({name})", f"eta_all_{name}": f"overall_efficiency({name})"}
    tables = {"geometry": "network", **draft.tables, "find": find}
    results = solved(tables).results
    assert_close({name: results[name].si for name in find}, answers(tables))


@pytest.mark.parametrize("heated", [False, True], ids=["passive", "heated"])
@pytest.mark.parametrize("layout", LINKS)
def test_layout(layout, heated, seed):
    draft = Draft(f"{layout} {heated} {seed}")
    for link in LINKS[layout]:
        add_element(draft, link, draft.pick(*LINEAR))
    assert_network_agrees(draft, heated)


@pytest.mark.parametrize("kinds", [LINEAR, ["radiation", "convection", "wall"]], ids=["linear", "radiating"])
def test_random_mesh(kinds, seed):
    draft = Draft(f"{kinds} {seed}")
    add_element(draft, ("n3", "cold"), kinds[0])
    for link in CHAIN + draft.random.sample(list(combinations(["hot", "n1", "n2", "n3", "cold"], 2)), 3):
        add_element(draft, link, draft.pick(*kinds))
    assert_network_agrees(draft, draft.chance())


@pytest.mark.parametrize("kinds", [["wall", "resistance"], ["radiation", "convection"]], ids=["linear", "radiating"])
def test_grid_too_large_to_eliminate_by_hand(kinds, seed):
    draft = Draft(f"grid {kinds} {seed}")
    rows = [["hot", *(f"n{row}{column}" for column in range(3)), "cold"] for row in range(3)]
    for line in (*rows, *list(zip(*rows, strict=True))[1:-1]):
        for link in pairwise(line):
            add_element(draft, link, draft.pick(*kinds))
    assert_network_agrees(draft, heated=True)

"""Ask derive and the oracle the same questions about a random body."""

import re

import numpy as np
import pytest
from oracles.answers import answers
from oracles.body import Body
from oracles.newton import NoSolutionError
from oracles.values import Scope
from steady.drafting import Draft, toml

import derive

TOLERANCE = 1e-6


def oracle_body(tables):
    return Body(tables, Scope(tables["given"]))


def draw(seed, build, *arguments, in_place=0.4, **keywords):
    """The first draft of this seed that a textbook might set: neither frozen, nor molten, nor at one temperature."""
    for attempt in range(100):
        draft = Draft(f"{build.__name__} {arguments} {keywords} {seed} {attempt}", in_place)
        build(draft, *arguments, **keywords)
        try:
            body = oracle_body(draft.tables)
        except (NoSolutionError, np.linalg.LinAlgError):
            continue
        lowest, highest = -max(body.peaks(-1))[0], max(body.peaks(1))[0]
        if lowest > 200 and lowest + 0.5 < highest < 1500:
            return draft.tables
    raise AssertionError("no sensible problem was drawn")


def questions(tables):
    """T, flux and heat rate on each side of each layer and within it, then what concerns the whole body."""
    body, find = oracle_body(tables), {}
    for n, layer in enumerate(body.layers, 1):
        within = float(f"{layer.s_and_slope(-0.3)[0]:.4g}")
        places = {"in": f"{layer.table['name']}.inner", "mid": f"{within} m", "out": f"{layer.table['name']}.outer"}
        for label, place in list(places.items())[: 2 if np.isinf(layer.end) else 3]:
            find[f"T_{label}{n}"] = f"T({place})"
            if body.area(body.scope.value(place, **body.places)) > 1e-14:
                find[f"flux_{label}{n}"] = f"flux({place})"
                find[f"rate_{label}{n}"] = f"heat_rate({place})"
    find |= {"T_highest": "max(T)", "T_lowest": "min(T)"}
    if np.isfinite(body.layers[-1].end):
        find["T_average"] = "mean(T)"
        top, where = max(body.peaks(1))
        if all(abs(s - where) < 1e-9 for T, s in body.peaks(1) if top - 1e-3 < T):
            find["hottest_at"] = "argmax(T)"
    if any("source" in layer for layer in tables["layer"]):
        find["rate_made"] = "generated()"
    return find


def solved(tables, **options):
    text = toml(tables)
    print(text)  # pytest shows it with a failure
    solution = derive.solve(derive.loads(text), **options)
    assert solution.verified
    return solution


def assert_close(found, expected):
    """Answers whose names begin alike are of one kind, and the largest of a kind says what counts as zero."""

    def slack(name):
        kind = name.partition("_")[0]
        size = max(abs(value) for other, value in expected.items() if other.partition("_")[0] == kind)
        return {"T": 1e-7 * size, "hottest": 1e-6}.get(kind, TOLERANCE * size + 1e-9)

    assert found == {name: pytest.approx(value, abs=slack(name)) for name, value in expected.items()}


def assert_agrees(tables, also=None, closed_form=True, mean=True, **options):
    tables = tables | {"find": questions(tables) | (also or {})}
    if not mean:
        del tables["find"]["T_average"]
    solution = solved(tables, **options)
    assert_close({name: solution.results[name].si for name in tables["find"]}, answers(tables))
    if closed_form:
        assert None not in solution.profiles.values()
    return solution


def assert_formulas_agree(tables):
    """Solve with no numbers at all, then put them into the printed formulas."""
    find = {name: text for name, text in questions(tables).items() if re.search(r"_(in|out)\d|average|made", name)}
    solution = solved(tables | {"given": {}, "find": find})
    formulas = {name: solution.results[name].formula for name in find}
    scope = Scope.of_printed(formulas | dict(solution.definitions) | tables["given"])
    found = {name: scope.printed(formula) for name, formula in formulas.items()}
    expected, body = answers(tables | {"find": find}), oracle_body(tables)
    for layer in body.layers:
        name, s = layer.table["name"], layer.s_and_slope(0.2)[0]
        found[f"T_profile_{name}"] = scope.printed(solution.profiles[name], **{body.coordinate: s})
        expected[f"T_profile_{name}"] = body.state(s)[0]
    assert_close(found, expected)

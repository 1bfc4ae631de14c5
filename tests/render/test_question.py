import json

import pytest

import derive

PIPE = """
title = "Pipe"
statement = "A pipe of radius {r1} is lagged."
geometry = "cylinder"
given = { D = "20 mm", r1 = "D/2", r2 = "r1 + t", k = "0.1 W/m-K" }
layer = [{ name = "lagging", from = "r1", to = "r2" }]
boundary = [{ at = "r1", type = "temperature", value = "120 °C" }, { at = "r2", type = "temperature", value = "20 °C" }]

[[part]]
name = "a"
solve_for = { t = "heat_rate(outer) = 50 W/m -> mm" }
find = { R = "resistance(lagging)", drop = "T(r1) - mean(T)" }

[[part]]
name = "b"
text = "The lagging, of outer radius {r2}, gets wet."
given = { k = "0.4 W/m-K" }
find = { q = "heat_rate(r1) -> W/m" }
"""
ANSWERS = ["25.14", "35.14", "0.03514", "200.0"]  # r₂ = r₁ exp(2π k ΔT/q′), and four times k gives four times q′


@pytest.fixture(scope="module")
def pipe():
    return derive.solve(derive.loads(PIPE))


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html", "ipynb", "json"])
def test_no_answer_is_given_away(pipe, format):
    assert "25.14" in pipe.render(format)
    question = pipe.render(format, question=True)
    assert "gets wet" in question
    assert [answer for answer in ANSWERS if answer in question] == []
    assert "heat_rate" not in question


def test_what_to_find_is_in_words(pipe):
    question = json.loads(pipe.render("json", question=True))
    assert question["given"][:2] == ["D = 20 mm", "r1 = D/2"]
    assert [part["find"] for part in question["parts"]] == [
        [
            "t, in mm, such that the heat rate at the outer surface is 50 W/m",
            "R, the thermal resistance of layer “lagging”",
            "drop = X − Y, where X is the temperature at r = r₁ and Y is the mean temperature",
        ],
        ["q, the heat rate at r = r₁, in W/m"],
    ]


def test_with_no_statement_the_body_and_its_conditions_are_described(pipe):
    bare = derive.solve(derive.loads(PIPE.replace('statement = "A pipe of radius {r1} is lagged."', "")))
    text = " ".join(bare.render(question=True).split())
    assert "steady conduction in a long cylinder" in text
    assert "“lagging” reaches from r = r₁ to r = r₂; it has conductivity k" in text
    assert "At r = r₂: the temperature is held at" in text
    assert "Consider" not in pipe.render(question=True)

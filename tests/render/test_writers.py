import json
import re
from dataclasses import replace

import pytest
from render.sheets import hostile, jacket, line, render

from derive.notation.printing.characters import columns
from derive.render.compose import compose
from derive.render.document import Data, Document
from derive.render.text import write_text


@pytest.mark.parametrize("sheet", [jacket, hostile])
@pytest.mark.parametrize("width", [50, 80, 100])
@pytest.mark.parametrize("unicode", [True, False])
def test_text_keeps_to_its_width_and_is_clean(sheet, width, unicode):
    text = write_text(compose(sheet()), width, unicode=unicode)
    assert max(map(columns, text.splitlines())) == width
    assert not re.search(r" $|[\x00-\x09\x0b-\x1f]", text, re.M)
    assert text.isascii() != unicode


def test_text_sets_out_a_step():
    assert (
        "  Multiply (1) by r and integrate.\n"
        "    r dT_waste/dr = −(g/k_waste)(r²/2 − r⁴/(4r₁²)) + C₁                      (4)\n"
    ) in render(jacket(), "text")


def test_text_fills_in_givens_and_sums_up():
    text = " ".join(render(jacket(), "text").split())
    assert "water at 25 °C with a coefficient of 1000 W/m²·K. Find {nothing}." in text
    assert "Part (b) ──────── The coefficient falls to 20 W/m²·K. h = 20 W/m²·K" in text
    assert "equation (1) ✓ energy: Q = 1374 kW ✓" in text
    assert text.endswith("Q = 1374 kW (b) T_c is given by (8). Warning: Nothing uses the given rho.")


@pytest.mark.parametrize("width", range(50, 70))
def test_short_mathematics_stays_on_one_line(width):
    assert "1000 W/m²·K." in write_text(compose(jacket()), width)


def test_markdown_keeps_text_as_text():
    markdown = render(hostile(), "markdown")
    assert markdown.startswith(r"# 100% &amp; \#1 \$x\_1\^2\$ \\input\{x\} &lt;script&gt; \@a")
    assert not re.search("<script|<b>|\x1b", markdown)
    assert "$$\nT_{\\mathrm{waste}} \\text{ is finite} \\quad\\text{at } r = 0 \\tag{2}\n$$" in markdown


def test_json_is_as_promised():
    got = json.loads(render(jacket(), "json"))
    assert list(got) == ["schema", "title", "steps", "profiles", "definitions", "results", "warnings", "verified"]
    assert got["steps"][6] == {
        "number": 5,
        "rule": "solve",
        "text": "Use (3).",
        "uses": [3],
        "plain": "g*r1/4 = -k_lead*C3/r1 => C3 = -g*r1^2/(4*k_lead)",
        "latex": r"\frac{g r_1}{4} = -\frac{k_{\mathrm{lead}} C_3}{r_1} \quad\Rightarrow\quad "
        r"C_3 = -\frac{g r_1^2}{4k_{\mathrm{lead}}}",
        "section": "Solution",
        "part": "",
    }
    assert got["steps"][7]["text"] == "Use (3)."
    assert [got["steps"][0][key] for key in ("number", "plain", "latex")] == [None, None, None]
    assert got["results"]["Q"] == {"formula": "pi*r1^2*L*g/2", "value": 1374.446786, "unit": "kW", "si": 1374446.786}
    assert got["results"]["T_c"]["unit"] == ""
    assert got["definitions"] == {"r2": "r1 + t"}
    assert got["warnings"] == [{"code": "unused", "text": "Nothing uses the given rho."}]


def test_json_has_no_infinity():
    worked = jacket()
    endless = replace(worked.answers["Q"], si=float("inf"), value=float("nan"))
    result = json.loads(render(replace(worked, answers={"Q": endless}), "json"))["results"]["Q"]
    assert (result["si"], result["value"]) == (None, None)


def test_assumptions_run_on_and_labels_share_a_column():
    worked = jacket()
    profile = worked.steps[7]
    longer = replace(profile, prose=("And inside.",), label="cladding", number=9)
    text = render(replace(worked, steps=(*worked.steps[:8], longer)), "text")
    assert "  Steady; constant k in each layer.\n" in text
    assert "    lead       T_lead =" in text
    assert "    cladding   T_lead =" in text


def test_one_long_given_does_not_stretch_the_rest():
    values = [line(text) for text in ("a = 1 m", f"b = {'+'.join('cdefghijklmn')}", "c = 2 m", "d = 3 m")]
    text = write_text(Document("", (Data(tuple(values)),)))
    assert text.splitlines()[0] == "    a = 1 m    c = 2 m    d = 3 m"
    assert text.splitlines()[1].startswith("    b = c + d")

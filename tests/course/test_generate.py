"""Variants: which are drawn, what their files hold, and what becomes of the folder."""

import csv
import hashlib
import math
import re
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

import derive
from derive.cli.main import main
from derive.course.shuffling import shuffled
from derive.course.toml_text import toml_text
from derive.course.variants import Family
from derive.problem.loading import load_table

HERE = Path(__file__).parent
PROBLEMS = HERE.parents[1] / "problems"
WALL = (HERE / "wall.toml").read_text("utf-8")
SUM = 'given = { a = 1, b = 1 }\nfind = { y = "a + b" }\n[vary]\na = { from = 1, to = 10, step = 1 }\n'


def key_of(folder):
    with (folder / "key.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_order_of_drawing_never_changes():
    def by_the_manual(size, seed, student):
        deck = list(range(size))
        for place in range(size):
            text = f"derive variants 1\n{seed}\n{student}\n{place}".encode()
            other = place + int(hashlib.shake_256(text).hexdigest(size.bit_length() // 8 + 16), 16) % (size - place)
            deck[place], deck[other] = deck[other], deck[place]
        return deck

    assert list(shuffled(300, -4, "zoë")) == by_the_manual(300, -4, "zoë")
    assert list(shuffled(10, 1)) == [6, 4, 5, 8, 2, 0, 9, 7, 3, 1]


@pytest.mark.parametrize(("stored", "wanted"), [("counted", {"count": 3}), ("class", {"roster": HERE / "roster.csv"})])
def test_stored_variants_and_keys_come_out_byte_for_byte(stored, wanted, tmp_path):
    derive.generate(HERE / "wall.toml", tmp_path, seed=7, formats=[], **wanted)
    assert contents(tmp_path) == contents(HERE / "stored" / stored)


def test_a_screening_that_lets_too_much_through_changes_nothing(tmp_path, monkeypatch):
    derive.generate(derive.loads(text := f'{SUM}keep = "y > 7"'), tmp_path / "a", count=3)
    monkeypatch.setattr(Family, "screen", lambda *_: None)
    derive.generate(derive.loads(text), tmp_path / "b", count=3)
    assert contents(tmp_path / "b") == contents(tmp_path / "a")


def test_the_key_is_right_and_every_rule_is_met(tmp_path):
    derive.generate(HERE / "wall.toml", tmp_path, count=12, seed=3, formats=[])
    rows = [[float(cell) for cell in list(row.values())[1:-1]] for row in key_of(tmp_path)]
    assert len({tuple(row[:3]) for row in rows}) == 12
    for thickness, h, hot, flux, surface in rows:
        assert flux == pytest.approx((hot - 20) / (thickness / 1000 / 0.8 + 1 / h) / 1000, rel=1e-9)
        assert surface == pytest.approx(20 + 1000 * flux / h, rel=1e-9)
        assert surface < 90


@pytest.mark.parametrize(
    ("name", "vary"),
    [
        ("steam-pipe", 'k_wool = ["0.04 W/m-K", "0.06 W/m-K"]\nkeep = "drop_wool > 250 °C"'),
        ("plastic-tube", 'k = ["0.2 W/m-K", "0.3 W/m-K"]\nkeep = ["0.5 < ratio_d < 1"]'),
        ("chip-heat-sink", 'h = ["60 W/m^2-K", "70 W/m^2-K"]'),
        ("roasting-bean", 'h = ["60 W/m^2-K", "70 W/m^2-K"]'),
        ("block-under-flux", 'q_s = ["1e5 W/m^2", "2e5 W/m^2"]'),
        ("cooled-shaft", ""),
    ],
)
def test_a_variant_is_what_solve_gives(name, vary, tmp_path):
    problem = derive.loads((PROBLEMS / f"{name}.toml").read_text("utf-8") + (vary and f"\n[vary]\n{vary}"))
    derive.generate(problem, tmp_path, count=1)
    (row,) = key_of(tmp_path)
    varied = tomllib.loads(problem.toml)["vary"]
    headings = (re.fullmatch(r"(\w+) \[(.*)\]", heading) for heading in row)
    solved = derive.solve(problem, set={h[1]: f"{row[h[0]]} {h[2]}" for h in headings if h and h[1] in varied})
    sheet = (tmp_path / "solutions/variant-001.md").read_text("utf-8")
    assert sheet == solved.render("markdown").replace(problem.title, f"{problem.title} (variant 1)", 1)
    again = derive.solve(tmp_path / "variant-001.toml")
    assert again.results == solved.results
    assert (tmp_path / "questions/variant-001.md").read_text("utf-8") == again.render("markdown", question=True)


def test_too_few_says_how_many_exist_and_why(tmp_path):
    text = SUM.replace("a + b", "1/(a - 5)") + 'keep = ["a > 2", "y < 0.4"]'  # a = 3, 4, 8, 9, 10
    with pytest.raises(derive.DeriveError) as refusal:
        derive.generate(derive.loads(text), tmp_path / "out", count=6)
    for words in (
        "only 5 variants exist among the 10",
        '"a > 2" rejects 2',
        '"y < 0.4" rejects 2',
        "1 has no physical",
    ):
        assert words in str(refusal.value)
    assert not (tmp_path / "out").exists()
    derive.generate(derive.loads(text), tmp_path, count=5, formats=[])
    assert sorted(int(row["a"]) for row in key_of(tmp_path)) == [3, 4, 8, 9, 10]


@pytest.mark.parametrize(("rule", "exist"), [("y <= 4", 3), ("y < 4", 2), ("4 >= y >= 3", 2)])
def test_a_rule_at_its_very_edge(rule, exist, tmp_path):
    with pytest.raises(derive.DeriveError, match=f"only {exist} variants exist"):
        derive.generate(derive.loads(f'{SUM}keep = ["{rule}"]'), tmp_path, count=11)


def test_one_value_in_two_spellings_is_one_variant(tmp_path):
    with pytest.raises(derive.DeriveError, match="only 1 variant exists"):
        derive.generate(
            derive.loads(WALL.partition("[vary]")[0] + '[vary]\nL = ["0.1 m", "100 mm"]'), tmp_path, count=2
        )


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("", "nothing varies"),
        ('LL = ["1 m"]', "Did you mean L"),
        ('L = ["1 s"]', r"\[vary\] L"),
        ("L = []", "a list of values or a range"),
        ('L = { from = "1 m", to = "2 m" }', "step is missing"),
        ('L = { from = "1 m", to = "2 m", step = "0 m" }', "above zero"),
        ('L = { from = "2 m", to = "1 m", step = "1 m" }', "Swap"),
        ('L = { from = "1 m", to = "2 m", step = 1 }', "same thing"),
        ('q = ["1 W/m^2"]', "answer"),
        ('L = ["1 m"]\nkeep = ["T_s = 3 K"]', "not a comparison"),
        ('L = ["1 m"]\nkeep = ["T_s < 300"]', "unit"),
        ('L = ["1 m"]\nkeep = ["T_ss < 300 K"]', "neither a given nor an answer"),
    ],
)
def test_a_bad_table_is_refused(vary, words, tmp_path):
    with pytest.raises(derive.DeriveError, match=words):
        derive.generate(derive.loads(f"{WALL.partition('[vary]')[0]}[vary]\n{vary}"), tmp_path, count=1)


def test_any_text_survives_in_a_variant_file():
    entries = {
        "title": 'a "b" \\nu \\ \t\x7f',
        "statement": 'x\nu """\n',
        "given": {"T_∞": 1},
        "part": [{"f": {"a": "b"}}],
    }
    assert load_table(toml_text(entries)).entries == tomllib.loads(toml_text(entries)) == entries


def test_a_statement_that_spells_out_a_varied_value_is_remarked_on(tmp_path):
    notes = derive.generate(derive.loads(WALL.replace("{L}", "100 mm")), tmp_path, count=1, formats=[])
    assert "Write {L} there" in notes[1]


def test_nothing_is_overwritten_unless_asked(tmp_path, capsys):
    (tmp_path / "solutions").mkdir()
    (mine := tmp_path / "solutions/variant-002.md").write_text("mine")
    command = ["generate", str(HERE / "wall.toml"), "--count", "2", "-o", str(tmp_path)]
    assert main(command) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert contents(tmp_path) == {"solutions/variant-002.md": b"mine"}
    assert main([*command, "--overwrite"]) == 0
    assert mine.read_text("utf-8").startswith("# Oven wall (variant 2)")


def test_an_interruption_leaves_nothing(tmp_path):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        derive.generate(derive.loads(SUM), tmp_path / "a/b", count=5, progress=interrupt)
    assert list(tmp_path.iterdir()) == []


def test_moodle_grades_a_right_answer_as_right(tmp_path):
    """Read as Moodle's import_numerical reads it, and graded as its numerical question does."""
    problem = derive.loads(WALL.replace("Oven wall", "A/B <i>").replace("An oven", r"<script> \\(x\\) ]]> An oven"))
    derive.generate(problem, tmp_path, count=2, formats=["moodle"], tolerance=2)
    quiz = ElementTree.parse(tmp_path / "moodle.xml").getroot()
    assert [question.get("type") for question in quiz] == ["category", "numerical", "numerical"] * 2
    assert quiz[0].findtext("category/text") == "$course$/top/A//B &lt;i&gt;/q"

    def is_right(question, number, unit):
        multipliers = {each.findtext("unit_name"): float(each.findtext("multiplier")) for each in question.iter("unit")}
        answer = question.find("answer[@fraction='100']")
        return abs(number / multipliers[unit] - float(answer.findtext("text"))) <= float(answer.findtext("tolerance"))

    for row, flux, surface in zip(key_of(tmp_path), quiz[1:3], quiz[4:], strict=True):
        h, hot = float(row["h [W/m^2-K]"]), float(row["T_hot [°C]"])
        q = (hot - 20) / (float(row["L [mm]"]) / 800 + 1 / h)
        assert is_right(flux, 1.019 * q / 1000, "kW/m^2")
        assert is_right(flux, 0.981 * q, "W/m²")
        assert not is_right(flux, 1.021 * q, "W/m^2")
        widest = max(q / h, hot - 20 - q / h)
        assert is_right(surface, 20 + q / h + 0.019 * widest, "°C")
        assert not is_right(surface, 20 + q / h + 0.021 * widest, "°C")
        assert flux.findtext("units/unit/multiplier") == "1"
        question, feedback = flux.findtext("questiontext/text"), flux.findtext("generalfeedback/text")
        assert "<script>" not in question
        assert r"\(x\)" not in question
        result = f"{q / 1000:.{3 - math.floor(math.log10(q / 1000))}f}".rstrip("0")
        assert result in feedback
        assert result not in question


def test_no_moodle_unit_runs_into_its_number(tmp_path):
    """Moodle deletes the spaces of a response before it splits the number from the unit."""
    text = 'given = { L = "1 m" }\nfind = { y = "7/L" }\n[vary]\nL = ["0.5 m"]'
    derive.generate(derive.loads(text), tmp_path, count=1, formats=["moodle"])
    question = ElementTree.parse(tmp_path / "moodle.xml").getroot()[1]
    assert question.findtext("answer/text") + question.findtext("units/unit/unit_name") == "14/m"
    assert "as a number alone" in question.findtext("questiontext/text")

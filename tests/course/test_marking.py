"""Marking a class."""

import csv
import io
import time
from pathlib import Path, PurePath

import pytest

import derive
from derive.checking.checker import Checker
from derive.cli.main import main
from derive.course.key import Key, Owner

HERE = Path(__file__).parent
WALL, CLASS = HERE / "wall.toml", HERE / "stored/class"
RIGHT = "q = (T_hot - T_inf)/(L/k + 1/h)\n"
WRONG = "q = (T_hot - T_inf)/(L/k - 1/h)\n"


def rows_of(text):
    return {Path(row["path"]).name: row for row in csv.DictReader(io.StringIO(text))}


def test_each_is_marked_against_their_own_variant_and_nothing_stops_the_rest(tmp_path, capsys):
    with (CLASS / "key.csv").open(encoding="utf-8-sig") as key:
        zoe = next(csv.DictReader(key))
    flux = (float(zoe["T_hot [°C]"]) - 20) / (float(zoe["L [mm]"]) / 800 + 1 / float(zoe["h [W/m^2-K]"]))
    (tmp_path / "123.txt").write_text(f"{RIGHT}q = {flux:.4g} W/m^2\n")
    (tmp_path / "Lee_Ann.txt").write_text(f"{RIGHT}q = {flux:.4g} W/m^2\n")  # copied
    (tmp_path / "20417 scan.pdf").write_bytes(b"%PDF-1.7")
    (tmp_path / "=cmd<b>.txt").write_text(RIGHT)
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    outputs = ["-o", str(tmp_path / "marks.csv"), "-o", str(tmp_path / "marks.html")]

    for _ in range(2):  # the second time, the reports are in the folder too
        assert main(["check", str(WALL), str(tmp_path), "--variants", str(CLASS), *outputs]) == 1
        rows = rows_of((tmp_path / "marks.csv").read_text("utf-8-sig"))
        assert {name: (row["name"], row["status"], row["first_wrong"]) for name, row in rows.items()} == {
            "123.txt": ("Zoë Müller", "correct", ""),
            "Lee_Ann.txt": ("Ann Lee", "wrong", "2"),
            "20417 scan.pdf": ("Ann Lee", "not marked", ""),
            "=cmd<b>.txt": ("", "not marked", ""),
        }
    assert "PDF" in rows["20417 scan.pdf"]["error"]
    assert rows["123.txt"]["id"] == "'00123"
    page = (tmp_path / "marks.html").read_text("utf-8")
    assert "<b>" not in page
    assert "Mary Ann Lee" in page.partition("No script was found for")[2]
    assert "2 not marked" in capsys.readouterr().err


def test_the_commonest_mistake_comes_first():
    page = derive.check(WALL, "q = 2*(T_hot - T_inf)/(L/k + 1/h)\n", WRONG, WRONG, RIGHT).render("html")
    assert page.index("A sign: 2 of 4 scripts") < page.index("A factor: 1 of 4 scripts")


def test_a_script_that_takes_too_long_is_reported(monkeypatch):
    check = Checker.check

    def slow(self, text):
        while "for ever" in text:
            time.sleep(0.01)
        return check(self, text)

    monkeypatch.setattr(Checker, "check", slow)
    report = derive.check(WALL, f"for ever\n{RIGHT}", WRONG, timeout=1.5)
    assert "took more than 1.5 s" in report.files[0].error
    assert report.files[1].first_wrong == 1


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("s/00123-zoe-muller.txt", "Zoë Müller"),
        ("s/MÜLLER, Zoe (late).md", "Zoë Müller"),
        ("s/Ann Lee.txt", "Ann Lee"),
        ("s/mary-ann-lee.txt", "Mary Ann Lee"),
        ("31002/work.txt", "Mary Ann Lee"),
        ("s/Ann Lee_123_assignsubmission_file_/31002.txt", "Ann Lee"),
        ("s/Ann Lee_123_assignsubmission_file_/hw/31002.txt", "Ann Lee"),
        ("ME-123/Ann Lee_9_assignsubmission_file_work.txt", "Ann Lee"),
        ("s/20417 and 31002.txt", None),
        ("s/204171.txt", None),
    ],
)
def test_whose_script_it_is(path, name):
    if name:
        assert Key(CLASS).owner_of(PurePath(path)).name == name
    else:
        with pytest.raises(derive.DeriveError):
            Key(CLASS).owner_of(PurePath(path))


def test_a_key_that_has_been_through_a_spreadsheet(tmp_path):
    (tmp_path / "key.csv").write_bytes('Week 3;;\r\n"name";"variant";"id"\r\nZoë;7-zoe;7\r\n;;\r\n'.encode("cp1252"))
    assert Key(tmp_path).owners == [Owner("7-zoe", "7", "Zoë")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not a key"),
        ("variant\n", "not a key"),
        ("variant\na\n../b\n", "line 3"),
        ('variant,L\na,"1\nb,2', "closed"),
    ],
)
def test_a_bad_key_is_refused(text, words, tmp_path):
    (tmp_path / "key.csv").write_text(text)
    with pytest.raises(derive.DeriveError, match=words):
        Key(tmp_path)


def test_a_key_without_a_roster(tmp_path):
    (tmp_path / "ann variant-2.txt").write_text(RIGHT)
    report = derive.check(WALL, tmp_path, variants=HERE / "stored/counted")
    assert report.passed
    assert rows_of(report.render("csv"))["ann variant-2.txt"]["variant"] == "variant-002"

"""Rosters as people save them, and who gets which variant."""

import csv
import os
import threading

import pytest

import derive
from derive.course.roster import read_roster
from derive.render.spreadsheet import csv_text

CLEAN = "ID,Name\n7,Zoë Müller\n12,Ann Lee\n"
SUM = derive.loads(
    'given = { a = 1 }\nfind = { y = "2*a" }\n[vary]\na = { from = 1, to = 9, step = 1 }\nkeep = "y > 8"'
)


def students(tmp_path, data, encoding=None):
    (path := tmp_path / "roster.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    return [(student.identity, student.name) for student in read_roster(path, encoding)[0]]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ("sep=;\n" + CLEAN.replace(",", ";")).encode("cp1252"),
        "Heat transfer, autumn;;\n;;\n\n;Student ID;Name\n;007; Zoë  Müller \n;;\n;12.0;Ann Lee\n;Total;2\n",
        'Surname,First name,Email address,ID number\nMüller,Zoe\u0308,z@example.org,="007"\nLee,Ann,a@example.org,12\n',
        "Matrikelnummer;Vorname;Nachname\n7;Zoë;Müller\n12;Ann;Lee\n7;Zoë;Müller\n",
        'id,name,address\n7,"Zoë\nMüller","1 High St,\nLeeds,\nUK"\n12,"Ann" Lee\n',
        "7,Zoë Müller\n12,Ann Lee",
    ],
)
def test_it_reads_like_a_clean_one(saved, tmp_path):
    assert students(tmp_path, saved) == [("7", "Zoë Müller"), ("12", "Ann Lee")]


def test_a_list_of_names(tmp_path):
    assert students(tmp_path, "Students\nName\nLee, Ann\nSum Yee\n") == [
        ("lee, ann", "Lee, Ann"),
        ("sum yee", "Sum Yee"),
    ]


def test_another_code_page_is_remarked_on_and_can_be_named(tmp_path):
    assert students(tmp_path, "id;name\n1;Dvořák".encode("cp1250"), "cp1250") == [("1", "Dvořák")]
    assert "--encoding" in read_roster(tmp_path / "roster.csv")[1][0]


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        ("", "empty"),
        ("id,name\n", "no students"),
        ("name\nAnn Lee\nann  lee\n", "line 3: ann lee is also on line 2"),
        ("id,name\n1,Ann\n01,Bob\n", "also on line 2"),
        ("id,name\n2.02E+11,Ann\n", "rounded an ID"),
        ('id,name\n1,"Ann\n2,Bob\n3,Cy\n', "never closed"),
        ('id,name\n1,"Ann\n2,Bob\n', "line 2: a quotation mark is never closed"),
        ('id,name,note\n1,Ann,"late\n2,Bob,\n3,Cy,"ill"\n', "line 2: a quotation mark is never closed"),
        ("id,name\n2E+11,Ann\n", "rounded an ID"),
        pytest.param("id,name\n1," + "A" * 600, "limit of 500", id="long"),
        pytest.param("id,name\n1," + "A" * 200_000, "line 2: a cell is over the limit", id="huge"),
        ("Ann,Lee\nBob,Ray\n", "which column"),
        (b"PK\x03\x04....xl/workbook.xml", "Save it as CSV"),
    ],
)
def test_refusals(saved, words, tmp_path):
    with pytest.raises(derive.DeriveError, match=words):
        students(tmp_path, saved)


@pytest.mark.parametrize(
    ("saved", "words"),
    [("name,id\nLee, Ann,12\n", "Line 2 of the roster has more cells"), ('id,name,set\n1,A,"\n2,B,"\n', "on line 2")],
)
def test_a_doubtful_row_is_remarked_on(saved, words, tmp_path):
    students(tmp_path, saved)
    assert words in read_roster(tmp_path / "roster.csv")[1][0]


def test_a_named_encoding_gives_way_to_a_mark_and_is_held_to_the_same_limits(tmp_path):
    assert students(tmp_path, CLEAN.encode("utf-8-sig"), "cp1251") == [("7", "Zoë Müller"), ("12", "Ann Lee")]
    for data, words in ((b"PK\x03\x04 xl/", "Excel workbook"), (b"id\n" + b"7\n" * 500_000, "1 MB")):
        with pytest.raises(derive.DeriveError, match=words):
            students(tmp_path, data, "latin-1")


def generated(folder, names):
    folder.mkdir()
    with (roster := folder / "roster.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([name] for name in ["name", *names])
    notes = derive.generate(SUM, folder / "out", roster=roster, seed=5)
    with (folder / "out/key.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["name"]: row["a"] for row in csv.DictReader(file)}, notes


def test_a_variant_stays_when_others_join_or_leave(tmp_path):
    before, notes = generated(tmp_path / "a", "ABCDEFGH")
    after, _ = generated(tmp_path / "b", "ZHGYFDXB")
    assert {name: before[name] for name in "BDFGH"} == {name: after[name] for name in "BDFGH"}
    assert 1 < len(set(before.values())) <= 5
    assert min(map(int, before.values())) >= 5
    assert "share their numbers" in notes[1]


def test_no_name_leads_out_of_the_folder_or_runs_in_a_spreadsheet(tmp_path):
    names = ["../../up", f"{tmp_path}/abs", "..\\..\\up", "CON", "=1+1", "李雷", "韩梅", "x" * 400, "Zoë", "Zoe"]
    key, _ = generated(tmp_path / "a", names)
    written = {path.relative_to(tmp_path).parts[:2] for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {("a", "roster.csv"), ("a", "out")}
    stems = [path.stem for path in (tmp_path / "a/out").glob("*.toml")]
    assert len(stems) == len(names)
    assert "con" not in stems
    assert "'=1+1" in key


def test_text_stays_text_and_numbers_stay_numbers():
    row = ["=A1", " @x", "-2+3", "007", "3-4", "a;=B2", "Ann", -2.5, 12]
    assert csv_text([row]) == "'=A1,' @x,'-2+3,'007,'3-4,a;'=B2,Ann,-2.5,12\n"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_piped_roster_is_told_its_encoding_too(tmp_path):
    os.mkfifo(pipe := tmp_path / "roster.csv")
    threading.Thread(target=pipe.write_bytes, args=[CLEAN.encode("cp1252")], daemon=True).start()
    found, notes = read_roster(pipe)
    assert [student.name for student in found] == ["Zoë Müller", "Ann Lee"]
    assert "Windows-1252" in notes[0]

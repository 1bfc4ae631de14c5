"""Rosters and folders of variants, saved in any way and damaged at random."""

import csv
import io
import os
import re
import shutil
from pathlib import Path, PurePath
from random import Random

import pytest

import derive
from derive.course.key import Key
from derive.course.roster import read_roster
from derive.render.spreadsheet import csv_text

HERE = Path(__file__).parent
SEEDS = range(int(os.environ.get("DERIVE_TEST_SEEDS", "1")))
IDS = ["{}", "00{}", "s{}", "ab-{}", "{}-7", "{}E3", "u{}@example.org", "-{}", "2027000000000{}"]
NAMES = ["Zoë Müller", "Lee, Ann", "O'Neil", 'Al "Bo" Cy', "=1+1", "@sum(A1)", "a;=b", "x|y", "../up", "CON", "李雷"]
NOTES = ["", "", "late", "a, b; c", '5" tall', "first\nsecond", "-3"]
MARKS = [*(bytes([byte]) for byte in b'"",;\t|\n\r\0\'=\xff\xe9 \x1a\x85'), b"\xef\xbb\xbf", b"id", b"9" * 5000]


def a_class(random):
    numbers = random.sample(range(100, 999), random.randint(1, 6))
    return [(random.choice(IDS).format(number), random.choice(NAMES)) for number in numbers]


def saved(students, random):
    order = random.sample(range(3), 3)
    header = (random.choice(["ID", "Student number", "id"]), random.choice(["Name", "Full name"]), "Remarks")
    rows = [[row[column] for column in order] for row in (header, *((*s, random.choice(NOTES)) for s in students))]
    rows.insert(random.randint(0, len(rows)), random.choice([[], ["", "", ""]]))
    quoting, ending = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), random.choice(["\n", "\r\n"])
    writer = csv.writer(text := io.StringIO(), delimiter=random.choice(",;\t"), quoting=quoting, lineterminator=ending)
    writer.writerows([["Heat transfer, 2027"]] * random.randint(0, 1) + rows)
    return text.getvalue().encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))


def damaged(data, random):
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(data))
        end = random.choice([start, start, start + 1, start + random.randint(0, 30), len(data)])
        data = data[:start] + random.choice([b"", data[end : end + 40], *MARKS]) + data[end:]
    return data


@pytest.mark.parametrize("seed", SEEDS)
def test_a_roster_reads_back_however_it_is_saved(seed, tmp_path):
    random, path = Random(seed), tmp_path / "roster.csv"
    for _ in range(100):
        path.write_bytes(data := saved(students := a_class(random), random))
        assert [(each.id, each.name) for each in read_roster(path)[0]] == students, data


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stray_quotation_mark_hides_nobody(seed, tmp_path):
    random, path = Random(seed), tmp_path / "roster.csv"
    body = '1,Ann,late\n2,"Lee, Bob",\n3,Cy,"ill"\n4,Di,\n'
    for place in random.sample(range(len(body)), 25):
        path.write_text(f'id,name,note\n{body[:place]}"{body[place:]}')
        try:
            students, _ = read_roster(path)
        except derive.DeriveError:
            continue
        assert len(students) == 4, place


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_roster_is_refused_or_gives_a_key_that_reads_back(seed, tmp_path):
    random, path, outcomes = Random(seed), tmp_path / "roster.csv", set()
    for _ in range(200):
        path.write_bytes(data := damaged(saved(a_class(random), random), random))
        try:
            students, _ = read_roster(path, random.choice([None] * 8 + ["latin-1", "utf-7", "utf-16", "hex", "?"]))
        except derive.DeriveError as error:
            outcomes.add("refused" if error.fix and error.file else str(error))
            continue
        outcomes.add("read")
        stems = [each.stem for each in students]
        assert len(set(stems)) == len(stems), data
        assert all(re.fullmatch("[a-z0-9-]{1,80}", stem) for stem in stems), data
        rows = [("variant", "id", "name"), *((each.stem, each.id, each.name) for each in students)]
        (tmp_path / "key.csv").write_text(csv_text(rows), "utf-8")
        assert [owner.variant for owner in Key(tmp_path).owners] == stems, data
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_key_is_refused_or_leads_nowhere_else(seed, tmp_path):
    random, good, found = Random(seed), (HERE / "stored/class/key.csv").read_bytes(), 0
    for _ in range(200):
        (tmp_path / "key.csv").write_bytes(data := damaged(good, random))
        try:
            key = Key(tmp_path)
            assert key.path_of(key.owner_of(PurePath("20417.txt"))).parent == tmp_path, data
        except derive.DeriveError:
            continue
        found += 1
    assert 20 < found < 200


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_variant_stops_nobody_else(seed, tmp_path):
    random, folder = Random(seed), shutil.copytree(HERE / "stored/class", tmp_path / "class")
    works = [tmp_path / "123.txt", tmp_path / "20417.txt"]
    for work in works:
        work.write_text("q = (T_hot - T_inf)/(L/k + 1/h)\n")
    good = (variant := folder / "00123-zoe-muller.toml").read_bytes()
    for _ in range(6):
        variant.write_bytes(data := damaged(good, random))
        zoe, ann = derive.check(HERE / "wall.toml", *works, variants=folder).files
        assert zoe.lines or "its variant" in zoe.error, data
        assert [line.verdict for line in ann.lines] == ["correct"]

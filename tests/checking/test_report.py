import csv
import io
import json

import pytest
from checking.marking import PROBLEMS

import derive
from derive.cli.main import main

SPHERE = PROBLEMS / "waste-sphere-symbolic.toml"
WORK = "Steady, so\n-K dT/dr = h(T − T∞) at r = r₀\nT_s = T_inf + 2 Q0 r0/(5 h)\n"


def run(capsys, tmp_path, data, *flags):
    (path := tmp_path / "work.txt").write_bytes(data)
    return main(["check", str(SPHERE), str(path), *flags]), *capsys.readouterr()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_has_an_entry_for_each_equation(capsys, tmp_path, encoding):
    status, output, _ = run(capsys, tmp_path, WORK.replace("\n", "\r\n").encode(encoding), "--format", "json")
    (file,) = json.loads(output)["files"]
    assert (status, file["first_wrong"]) == (1, 3)
    assert [(line["line"], line["verdict"]) for line in file["lines"]] == [(2, "correct"), (3, "wrong")]


def test_true_work_ends_with_status_zero(capsys, tmp_path):
    status, output, _ = run(capsys, tmp_path, b"q_out = 8 pi Q0 r0^3/15", "--show-reading")
    assert status == 0
    assert "read as  q_out = 8*pi*Q0*r0^3/15" in output


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"I ran out of time.", "no equation"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "not plain text"),
    ],
)
def test_a_file_with_nothing_to_judge_is_refused(capsys, tmp_path, data, cause):
    status, output, error = run(capsys, tmp_path, data)
    assert (status, output) == (2, "")
    assert cause in error
    assert "work.txt" in error


@pytest.mark.parametrize("format", ["text", "json", "html", "csv"])
def test_hints_hold_the_mended_line_back(format):
    assert "should be 15" in derive.check(SPHERE, WORK).render(format)
    assert "should be" not in derive.check(SPHERE, WORK, hints=True).render(format)


def test_work_stays_text_in_pages_and_has_one_row_in_a_spreadsheet():
    report = derive.check(SPHERE, WORK + "T = <script>(\n")
    assert "<script" not in report.render("html") + report._repr_markdown_().replace("\\<", "")
    assert len(list(csv.DictReader(io.StringIO(report.render("csv"))))) == 1

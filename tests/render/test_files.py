import os
from pathlib import Path

import pytest

from derive.errors import DeriveError
from derive.render.files import write_file


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    sheet = tmp_path / "sheet.txt"
    sheet.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(DeriveError, match="No space left"):
        write_file(sheet, "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"sheet.txt": "old"}


def test_a_link_and_its_permissions_survive(tmp_path):
    sheet, link = tmp_path / "sheet.txt", tmp_path / "link.txt"
    sheet.write_text("old")
    sheet.chmod(0o640)
    link.symlink_to(sheet)
    write_file(link, "T∞")
    assert (link.is_symlink(), sheet.read_text("utf-8"), sheet.stat().st_mode & 0o777) == (True, "T∞", 0o640)


@pytest.mark.parametrize(
    ("name", "words"), [(".", "folder"), ("absent/sheet.txt", "no folder"), ("./wall.toml", "overwrite")]
)
def test_bad_destinations(name, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wall.toml").write_text("kept")
    with pytest.raises(DeriveError, match=words):
        write_file(Path(name), "new", [tmp_path / "wall.toml"])
    assert (tmp_path / "wall.toml").read_text() == "kept"

"""The manual's examples run, its sample output is real, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import derive

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted((ROOT / "docs").glob("*.md")))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


@pytest.fixture
def desk(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "problems", tmp_path / "problems")
    shutil.copy(ROOT / "problems" / "lagged-tube.toml", tmp_path / "tube.toml")
    (tmp_path / "roster.csv").write_text("ID,Name\n1001,Student A\n")
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts" / "1001.txt").write_text("r dT/dr = C1\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.usefixtures("desk")
@pytest.mark.parametrize("page", pages_with("sh"))
def test_commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if not line.startswith("make ")]
    if any(".pdf" in line.partition("#")[0] for line in lines) and not find_spec("typst"):
        pytest.skip("the extra `documents` is not installed")
    done = subprocess.run(["sh", "-ec", "\n".join(lines)], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.usefixtures("desk")
@pytest.mark.parametrize("page", pages_with("python"))
def test_python(page):
    Path("example.py").write_text("\n".join(["import derive", *blocks(page, "python")]), "utf-8")
    done = subprocess.run([sys.executable, "example.py"], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("text", [block for page in PAGES for block in blocks(page, "toml") if "geometry" in block])
def test_whole_problem_files(text):
    assert derive.solve(derive.loads(text)).verified


def test_the_readme_shows_real_output():
    (sample,) = blocks("README.md", "console")
    command, *excerpts = sample.split("…\n")
    sheet = derive.solve(ROOT / "problems" / f"{command.split()[-1]}.toml").render()
    assert [excerpt for excerpt in excerpts if excerpt not in sheet] == []


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", (ROOT / page).read_text("utf-8")):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

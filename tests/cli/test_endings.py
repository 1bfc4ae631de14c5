"""A closed stream, Ctrl-C, a folder that cannot be written and an output with no Unicode, in the long commands."""

import io
import json
import os
import signal
import sys
import time
from pathlib import Path

import pytest

from derive.cli import workers
from derive.cli.main import main
from derive.cli.processes import processes

WALL = str(Path(__file__).parents[1] / "course/wall.toml")


@pytest.fixture(autouse=True)
def script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("zoë.txt").write_text("q = (T_hot - T_inf)/(L/k + 1/h)\n")


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as stream:
        yield stream


def test_marks_are_saved_though_nobody_reads_the_progress(closed_pipe, monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_BEFORE_A_BAR", -1)
    monkeypatch.setattr(sys, "stderr", closed_pipe)
    assert main(["check", WALL, "zoë.txt", "zoë.txt", "-o", "marks.csv"]) == 0
    assert Path("marks.csv").read_text("utf-8").count("zoë.txt") == 2


def test_help_into_a_closed_pipe(closed_pipe, monkeypatch):
    monkeypatch.setattr(sys, "stdout", closed_pipe)
    assert main(["sweep", "--help"]) == 141


def test_an_unbuffered_output_gets_everything(monkeypatch):
    class Grudging(io.BytesIO):
        def write(self, data):
            return super().write(data[:100])

    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(Grudging(), "utf-8"))
    assert main(["new", "cone"]) == 0
    assert output.buffer.getvalue().decode() == (Path(WALL).parents[2] / "problems/cone.toml").read_text("utf-8")


@pytest.mark.parametrize(
    "arguments",
    [
        "check zoë.txt -o solutions/marks.csv",
        "sweep L=1..2m -o solutions/table.csv --plot plot.svg",
        "solve -o solutions/sheet.txt --plot plot.svg",
        "generate --count 1 -o .",
    ],
)
def test_a_folder_that_cannot_be_written_is_met_before_anything_else_is(arguments, monkeypatch, capsys):
    os.mkdir("solutions")
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != "solutions")  # root may write anywhere
    command, *rest = arguments.split()
    assert main([command, WALL, *rest]) == 2
    assert "its folder is read-only" in capsys.readouterr().err
    assert sorted(path.name for path in Path().rglob("*")) == ["solutions", "zoë.txt"]


def test_json_keeps_to_ascii_where_it_must(monkeypatch):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["check", WALL, "zoë.txt", "--format", "json"]) == 0
    assert json.loads(output.buffer.getvalue().decode("ascii"))["files"][0]["path"] == "zoë.txt"


@pytest.mark.skipif(os.name == "nt", reason="signals cannot be sent there")
def test_a_worker_that_is_interrupted_as_it_starts_drops_its_work_in_silence(capfd):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    try:
        with processes(1) as pool:
            future = pool.submit(time.sleep, 20)
            os.kill(next(iter(pool._processes)), signal.SIGINT)
            assert isinstance(future.exception(), KeyboardInterrupt)
    finally:
        signal.signal(signal.SIGINT, before)
    assert capfd.readouterr().err == ""

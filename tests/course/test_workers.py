"""Wherever the work runs, the output is the same."""

import os
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import derive
from derive.cli import cluster
from derive.cli.main import main

HERE = Path(__file__).parent
WALL = str(HERE / "wall.toml")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    scripts = tmp_path_factory.mktemp("scripts")
    for number in (1, 2, 3):
        (scripts / f"variant-{number}.txt").write_text(f"q = {number}*(T_hot - T_inf)/(L/k + 1/h)\n")

    def run(*where):
        out = tmp_path_factory.mktemp("out")
        assert main(["generate", WALL, "--count=3", "--format=markdown,moodle", "-o", str(out), *where]) == 0
        assert main(["sweep", WALL, "L=0..90 mm", "--points=10", "-o", str(out / "sweep.csv"), *where]) == 0
        assert main(["check", WALL, str(scripts), "--variants", str(out), "-o", str(out / "marks.html"), *where]) == 1
        return contents(out)

    return run


@pytest.fixture(scope="module")
def alone(run):
    return run()


def test_local_processes(alone, tmp_path):
    assert main(["generate", WALL, "--count=3", "--format=markdown,moodle", "-o", str(tmp_path), "--jobs=2"]) == 0
    assert contents(tmp_path) == {path: data for path, data in alone.items() if path.stem not in ("sweep", "marks")}


def test_any_executor(tmp_path):
    with ThreadPoolExecutor(3) as threads:
        derive.generate(WALL, tmp_path, roster=HERE / "roster.csv", seed=7, formats=[], executor=threads)
    assert contents(tmp_path) == contents(HERE / "stored/class")


def test_a_real_dask_cluster(run, alone, monkeypatch, capsys):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as local:
        assert run("--scheduler", local.scheduler_address) == alone
        assert local.scheduler.n_tasks >= 9
        here = os.getpid()
        monkeypatch.setattr(cluster, "version", lambda name: "1" if os.getpid() == here else "2")
        assert main(["sweep", WALL, "L=1..2 m", "--scheduler", local.scheduler_address]) == 2
    assert "has derive 2" in capsys.readouterr().err


def test_a_scheduler_that_does_not_answer(monkeypatch, capsys):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        assert main(["sweep", WALL, "L=1..2 m", "--scheduler", f"tcp://127.0.0.1:{own.getsockname()[1]}"]) == 2
    assert "no Dask scheduler answers" in capsys.readouterr().err

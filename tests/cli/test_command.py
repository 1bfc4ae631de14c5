"""The command itself. The engine is replaced by a sheet built by hand; test_api.py runs the two together."""

import io
import json
import os
import re
import subprocess
import sys

import pytest
from render.programs import need_module
from render.sheets import hostile, jacket

from derive.cli import solve
from derive.cli.main import main


@pytest.fixture
def asked(monkeypatch, tmp_path):
    """What the engine was asked."""
    request = {}

    def work_through(source, **options):
        request.update(options, text=source.text)
        return jacket()

    monkeypatch.chdir(tmp_path)
    (tmp_path / "wall.toml").write_text('title = "Wall"')
    monkeypatch.setattr(solve, "work_through", work_through)
    return request


def test_options_reach_the_engine(asked, capsys):
    options = ["--set", "h = 5 W/m^2-K", "--set", "L=2 m", "--method", "circuit", "--detail", "full", "--digits", "6"]
    assert main(["solve", "wall.toml", "--format", "json", *options]) == 0
    overrides = {"h": "5 W/m^2-K", "L": "2 m"}
    assert asked == {
        "text": 'title = "Wall"',
        "overrides": overrides,
        "method": "circuit",
        "detail": "full",
        "digits": 6,
    }
    assert json.loads(capsys.readouterr().out)["schema"] == 1


@pytest.mark.parametrize(
    ("name", "start"), [("a.tex", r"\documentclass"), ("a.MD", "# Waste"), ("a.json", "{"), ("a.txt", "Waste")]
)
def test_the_extension_picks_the_format(asked, name, start, tmp_path, capsys):
    assert main(["solve", "wall.toml", "-o", name]) == 0
    assert (tmp_path / name).read_text("utf-8").startswith(start)
    assert capsys.readouterr().out == ""


def test_a_problem_may_be_piped_in_or_bundled(asked, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO('title = "Piped"'.encode("utf-16"))))
    assert (main(["solve", "-"]), asked["text"]) == (0, 'title = "Piped"')
    assert main(["solve", "lead-jacket"]) == 0
    assert "k_lead" in asked["text"]
    (tmp_path / "lead-jacket").write_text("# mine")
    assert (main(["solve", "lead-jacket"]), asked["text"]) == (0, "# mine")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve", "PROBLEM"),
        ("slove", "invalid choice"),
        ("solve wall", "Did you mean wall.toml?"),
        ("solve led-jacket", "Did you mean lead-jacket?"),
        ("solve absent.toml", "no such file"),
        ("solve wall.toml -o wall.toml", "overwrite"),
        ("solve wall.toml -o sheet.xyz", ".xyz"),
        ("solve wall.toml -o absent/sheet.txt", "no folder"),
        ("solve wall.toml --format rtf", "markdown"),
        ("solve wall.toml --fragment", "latex"),
        ("solve wall.toml --set h", "NAME=VALUE"),
        ("solve wall.toml --steps a-b", "8-12"),
        ("solve wall.toml --steps 5-2", "smaller first"),
        ("solve wall.toml --steps 0-2", "from 1"),
        ("solve wall.toml --steps 1-2 --question", "no steps"),
        ("solve wall.toml --format html --fragment", "latex"),
        ("new led-jacket", "Did you mean lead-jacket?"),
    ],
)
def test_refusals(asked, arguments, words, capsys, tmp_path):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err[:8], asked, os.listdir(tmp_path)) == ("", "derive: ", {}, ["wall.toml"])
    assert words in err


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(KeyError("x"), 2, "fault in the program"), (KeyboardInterrupt(), 130, "interrupted")],
)
def test_the_unexpected_ends_cleanly(asked, error, status, words, monkeypatch, capsys):
    def fail(*arguments, **options):
        raise error

    monkeypatch.delenv("DERIVE_DEBUG", raising=False)
    monkeypatch.setattr(solve, "work_through", fail)
    assert main(["solve", "wall.toml"]) == status
    assert words in capsys.readouterr().err


def test_debugging_shows_the_fault(asked, monkeypatch):
    monkeypatch.setenv("DERIVE_DEBUG", "1")
    monkeypatch.setattr(solve, "work_through", lambda *arguments, **options: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        main(["solve", "wall.toml"])


def test_a_terminal_gets_colour_but_no_markup_or_codes_from_the_user(asked, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(solve, "work_through", lambda *arguments, **options: hostile())
    monkeypatch.setattr(os, "environ", {"TERM": "xterm", "COLUMNS": "200"})
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    assert main(["solve", "wall.toml"]) == 0
    text, colours = re.subn(r"\x1b\[[\d;]*m", "", terminal.getvalue())
    assert colours
    assert "[bold]" in text
    assert "\x1b" not in text
    assert max(map(len, text.splitlines())) == 100


def test_an_output_without_unicode_gets_ascii(asked, monkeypatch):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["solve", "wall.toml"]) == 0
    assert "T_inf = 25 degC" in output.buffer.getvalue().decode("ascii")


def test_new_lists_and_prints(capsys):
    assert main(["new"]) == 0
    assert re.search("^lead-jacket +Waste rod in a lead jacket$", capsys.readouterr().out, re.M)
    assert main(["new", "lead-jacket"]) == 0
    assert "[[layer]]" in capsys.readouterr().out


def test_version(capsys):
    assert main(["--version"]) == 0
    assert re.fullmatch(r"derive \d+\.\d+\S*\n", capsys.readouterr().out)


@pytest.mark.parametrize("arguments", ["--help", "new"])
def test_light_commands_load_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "derive", arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "argparse" in done.stderr
    assert not re.search(r"\b(sympy|pint|numpy|rich|importlib\.metadata)\b", done.stderr)


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "derive", "new"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_plain_solve_loads_no_other_writer():
    command = [sys.executable, "-X", "importtime", "-m", "derive", "solve", "lead-jacket"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "derive.render.text" in done.stderr
    writers = r"derive\.render\.(html|pdf|word|notebook|latex|images|extra)"
    assert not re.search(rf" (typst|pypandoc|matplotlib|\S*printing\.boxes|{writers})\b", done.stderr)


@pytest.mark.parametrize(("name", "module"), [("a.pdf", "typst"), ("a.docx", "pypandoc")])
def test_a_missing_extra_gives_its_command(asked, name, module, monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / name).write_text("old")
    assert main(["solve", "wall.toml", "-o", name]) == 2
    assert re.search(r"extra `documents`.*pip install .*(\[documents\]|typst)", capsys.readouterr().err, re.S)
    assert ((tmp_path / name).read_text(), asked) == ("old", {})


def test_a_pdf_goes_down_a_pipe_but_not_to_a_terminal(asked, monkeypatch, capsysbinary):
    need_module("typst")
    assert main(["solve", "wall.toml", "--format", "pdf"]) == 0
    assert capsysbinary.readouterr().out.startswith(b"%PDF")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["solve", "wall.toml", "--format", "pdf"]) == 2
    assert b"-o sheet.pdf" in capsysbinary.readouterr().err


def test_a_range_of_steps(asked, capsys):
    assert main(["solve", "wall.toml", "--steps", "4-6", "--format", "json"]) == 0
    assert [step["number"] for step in json.loads(capsys.readouterr().out)["steps"]] == [4, 5, 6]
    assert main(["solve", "wall.toml", "--steps", "5"]) == 0
    assert re.findall(r"\((\d)\)$", capsys.readouterr().out, re.M) == ["5"]
    assert main(["solve", "wall.toml", "--steps", "4-60"]) == 2
    assert "from 1 to 8" in capsys.readouterr().err

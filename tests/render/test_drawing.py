"""The real figures: legible, repeatable, and in every format that can show them."""

import json
import os
import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import matplotlib
import pytest
from PIL import Image
from render.programs import need_module, pdf_text, pdflatex, run
from render.sheets import bundled

import derive
from derive.cli.main import main
from derive.problem.reader import read_problem
from derive.render.drawing.blocks import sketch_drafts, solved_drafts
from derive.render.drawing.canvas import Canvas
from derive.render.drawing.style import clashes, labels_of, styled
from derive.render.small_plot import profile_lines

pytestmark = pytest.mark.xdist_group("exports")

UNLIKE = {
    "composite-wall": "sketch circuit profile",
    "coil-on-glass-tube": "sketch circuit profile",
    "skin-in-air-and-water": "sketch circuit profile",
    "bridge-network": "circuit",
    "brick-and-plaster": "circuit",
    "triangular-fin": "sketch profile",
    "implant": "sketch profile",
    "waste-sphere-symbolic": "sketch profile",
    "roasting-bean": "sketch history",
    "foot-on-wood": "sketch history",
    "cooled-shaft": "sketch history",
    "peclet-and-penetration": "",
}
NAMES = [r"$\frac{a$ 5% _^", "$x^2$ <b>", "Стена"]


def wall(names=("brick", "foam")):
    return derive.Problem.build(
        geometry="wall",
        layer=[{"name": name, "thickness": "0.1 m", "k": "1 W/m-K"} for name in names],
        boundary=[{"at": at, "type": "temperature", "value": T} for at, T in ((0, "90 °C"), ("outer", "10 °C"))],
    )


def drawn(worked):
    with styled():
        return {name: draw() for name, _, draw in (*sketch_drafts(worked.problem), *solved_drafts(worked))}


@pytest.fixture(scope="module")
def solution():
    return derive.solve(wall())


@pytest.mark.parametrize("name", UNLIKE)
def test_no_two_labels_overlap(name):
    figures = drawn(bundled()[name])
    assert list(figures) == UNLIKE[name].split()
    with styled():
        for figure in figures.values():
            assert clashes(figure) == []
            assert len(labels_of(figure)) >= 5
            assert not [text for text, _ in labels_of(figure) if "_" in text and "$" not in text]


def test_labels_that_do_overlap_are_noticed():
    with styled():
        canvas = Canvas()
        for text, x in (("first", 0), ("second", 15), ("third", 60)):
            canvas.write(((text,),), x, 0)
        assert clashes(canvas.finished()) == [("first", "second")]


def test_many_layers_get_a_key():
    problem = read_problem(wall([f"course {n}" for n in range(12)]).toml)
    with styled():
        figure = next(sketch_drafts(problem))[2]()
        assert clashes(figure) == []
    assert figure.get_figwidth() < 160 / 25.4


def test_names_stay_text_whatever_matplotlib_is_set_to():
    with matplotlib.rc_context({"text.usetex": True}):
        figures = drawn(derive.solve(wall(NAMES))._worked)
        assert matplotlib.rcParams["text.usetex"]
    assert len(figures) == 3
    for figure in figures.values():
        texts = [text for text in figure.axes[0].texts if text.get_text() in NAMES]
        assert [text.get_text() for text in texts] == NAMES
        assert not any(text.get_parse_math() or text.get_usetex() for text in texts)


def test_formats_that_hold_their_figures(solution):
    assert solution.render("html").count("<img") == 3
    assert solution.render("html", question=True).count("<img") == wall()._repr_markdown_().count("data:image") == 1
    assert sum(len(cell.get("attachments", ())) for cell in json.loads(solution.render("ipynb"))["cells"]) == 3
    assert "<img" not in solution.render("html", figures=False)


def test_a_circuit_opens_the_section_that_solves_it():
    html = derive.solve(wall(), method="circuit").render("html")
    assert re.search(r'Thermal circuit</h\d>\s*<figure><img alt="The thermal circuit', html)


def test_figures_in_latex(solution, tmp_path):
    solution.save(tmp_path / "a.tex")
    assert "Overfull" not in pdflatex(tmp_path / "a.tex")
    assert re.search("foam.*Figure 1: The wall.*Figure 2: The thermal circuit.*Figure 3", pdf_text(tmp_path / "a.pdf"))


def test_figures_in_pdf_and_word(solution, tmp_path):
    need_module("typst"), need_module("pypandoc")
    solution.save(tmp_path / "a.pdf")
    assert "Figure 3: Temperature across the wall" in pdf_text(tmp_path / "a.pdf")
    solution.save(tmp_path / "a.docx")
    assert sum(name.endswith(".png") for name in zipfile.ZipFile(tmp_path / "a.docx").namelist()) == 3


def test_one_file_of_figures_is_the_same_in_another_run(solution, tmp_path):
    (tmp_path / "wall.toml").write_text(wall().toml, "utf-8")
    script = "import derive; s = derive.solve('wall.toml'); [s.plot(f'b.{kind}') for kind in ('svg', 'pdf')]"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    for kind in ("svg", "pdf"):
        solution.plot(tmp_path / f"a.{kind}")
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes(), kind
    ids = [each.get("id") for each in ElementTree.parse(tmp_path / "a.svg").iter() if each.get("id")]
    assert len(ids) == len(set(ids)) > 50
    assert re.search(rb"Pages: +3\n", run("pdfinfo", tmp_path / "a.pdf"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("cone --plot a.gif", ".png, .svg, .pdf"),
        ("cone --plot nowhere/a.png", "no folder"),
        ("cone --plot a.pdf -o ./a.pdf --format text", "same file"),
        ("peclet-and-penetration --plot a.png -o a.txt", "no figure"),
    ],
)
def test_plots_that_are_refused(arguments, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["solve", *arguments.split()]) == 2
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_the_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["solve", "cone", "-o", "a.md", "--no-figures", "--plot", "b.png", "--question"]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"a.md", "b.png"}
    assert Image.open("b.png").convert("L").getextrema()[0] < 50


def test_a_small_profile_falls_from_corner_to_corner(solution):
    lines = ["".join(span.text for span in line) for line in profile_lines(solution._worked, 50, unicode=False)]
    assert lines[1] == "T (degC) against x (m)"
    assert lines[2].startswith("  90 +*")
    assert re.fullmatch(r"  10 \+ +: +\*+", lines[9])
    assert lines[11].split() == ["0", "0.2"]
    assert max(map(len, lines)) <= 50


@pytest.mark.parametrize("terminal", [False, True])
def test_only_a_terminal_gets_a_profile_and_neither_loads_a_plotting_library(terminal):
    script = f"import sys; from derive.cli.main import main; sys.stdout.isatty = lambda: {terminal}; "
    script += "main(['solve', 'cone']); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.decode()
    assert ("against x" in output) == ("derive.figures" in output) == terminal
    assert {"numpy", "matplotlib", "schemdraw", "PIL"}.isdisjoint(output.split())

import base64
import io
import json
from dataclasses import replace

import pytest
from PIL import Image
from render.programs import pages_with_red, pdf_text, pdflatex
from render.sheets import FIGURES, draw, illustrated, jacket, write

from derive.errors import DeriveError
from derive.render import formats
from derive.render.compose import compose
from derive.render.files import write_files


@pytest.fixture
def save(monkeypatch):
    def save(path, document=None):
        monkeypatch.setattr(formats, "document_of", lambda *arguments: document or illustrated())
        form = formats.Form(formats.choose_format(None, path))
        write_files(formats.render_files(jacket(), form, formats.Recipe(), path))

    return save


def test_the_question_has_only_the_figures_that_give_nothing_away():
    assert [figure.name for figure in illustrated().figures] == ["sketch", "profile"]
    assert [figure.name for figure in illustrated(question=True).figures] == ["sketch"]


@pytest.mark.parametrize("format", ["text", "latex", "markdown"])
def test_with_nowhere_to_put_them_figures_are_not_even_drawn(format):
    undrawable = [replace(figure, draw=None) for figure in FIGURES]
    assert write(compose(jacket(), figures=undrawable), format) == write(compose(jacket()), format)


def test_a_notebook_holds_its_figures():
    (cell,) = [
        cell for cell in json.loads(write(illustrated(question=True), "ipynb"))["cells"] if "attachments" in cell
    ]
    assert "(attachment:sketch.png)" in "".join(cell["source"])
    held = Image.open(io.BytesIO(base64.b64decode(cell["attachments"]["sketch.png"]["image/png"])))
    assert (held.width, held.getpixel((0, 0))) == (Image.open(io.BytesIO(draw("png"))).width // 2, (255, 0, 0))


def test_latex_finds_its_figures_whatever_the_sheet_is_called(save, tmp_path):
    save(tmp_path / "50% of #1.tex")
    pdflatex((tmp_path / "50% of #1.tex").rename(tmp_path / "sheet.tex"))
    assert pages_with_red(tmp_path / "sheet.pdf")
    assert "Figure 2: The temperature, from (6)." in pdf_text(tmp_path / "sheet.pdf")


def test_only_our_own_untouched_figures_are_replaced(save, tmp_path):
    sketch, profile = tmp_path / "a-sketch.svg", tmp_path / "a-profile.svg"
    sketch.write_text("mine")
    for _ in range(2):
        save(tmp_path / "a.md")
    assert {path.name for path in tmp_path.iterdir()} == {"a.md", "a-sketch.svg", "a-sketch-2.svg", "a-profile.svg"}
    profile.write_text(retouched := profile.read_text().replace("red", "tan"))
    save(tmp_path / "a.md")
    assert (sketch.read_text(), profile.read_text()) == ("mine", retouched)
    assert "![A falling curve](a-profile-2.svg)" in (tmp_path / "a.md").read_text("utf-8")


@pytest.mark.parametrize("name", ["a.tex", "a.md", "a.html", "a.ipynb"])
def test_a_failed_export_changes_nothing(save, name, tmp_path):
    def fail(kind):
        raise DeriveError("cannot be drawn")

    (tmp_path / name).write_text("old")
    with pytest.raises(DeriveError, match="cannot be drawn"):
        save(tmp_path / name, compose(jacket(), figures=[FIGURES[0], replace(FIGURES[1], draw=fail)]))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "old"}

"""Each format, read by the program that its users would open it in.

Every bundled problem goes through in one test, so that they are solved once.
"""

import html
import io
import json
import re
import zipfile
from collections import Counter

import pytest
from render.programs import chromium, need_module, need_program, pages_with_red, pdf_text, pdflatex, right_edge, run
from render.sheets import bundled, hostile, illustrated, jacket, notation, render, write

import derive
from derive.render.compose import compose
from derive.render.document import Display, Document

A4_RIGHT_MARGIN = (210 - 25) / 25.4 * 72
pytestmark = pytest.mark.xdist_group("exports")


def sheets():
    """Each with its question before it, which holds no numbered equation."""
    yield "notation", notation()
    for name, worked in bundled().items():
        whole = compose(worked)
        yield name, Document(whole.title, compose(worked, question=True).blocks + whole.blocks)


def assert_inside_margins(log):
    assert not re.search("undefined|multiply", log)
    assert [excess for excess in re.findall(r"Overfull \\hbox \(([\d.]+)pt.*", log) if float(excess) > 10] == []


def in_article(fragments):
    return "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n" + fragments + "\\end{document}"


def test_latex_of_every_problem_compiles_inside_its_margins(tmp_path):
    need_program("pdflatex")
    declared, bodies = set(), []
    for name, document in sheets():
        preamble, body = write(document, "latex").removesuffix("\\end{document}\n").split("\\begin{document}")
        declared |= set(re.findall(r"\\DeclareUnicodeCharacter\{.*", preamble))
        bodies.append("\\clearpage\\setcounter{equation}{0}" + body.replace("{eq:", f"{{eq:{name}:"))
    assert declared == set(), "a bundled problem has a letter that pdflatex cannot print"
    (tmp_path / "all.tex").write_text(f"{preamble}\\begin{{document}}{''.join(bodies)}\\end{{document}}", "utf-8")
    assert_inside_margins(pdflatex(tmp_path / "all.tex"))


def test_fragments_of_every_problem_join_one_article(tmp_path):
    need_program("pdflatex")
    fragments = "".join(render(worked, "latex", fragment=True) for worked in bundled().values())
    (tmp_path / "all.tex").write_text(in_article(fragments), "utf-8")
    assert_inside_margins(pdflatex(tmp_path / "all.tex"))


@pytest.mark.parametrize("fragment", [False, True])
def test_latex_keeps_text_as_text(fragment, tmp_path):
    source = render(hostile(), "latex", fragment=fragment)
    (tmp_path / "sheet.tex").write_text(in_article(source) if fragment else source, "utf-8")
    assert_inside_margins(pdflatex(tmp_path / "sheet.tex"))
    assert r"\input{x} <script> @a" in pdf_text(tmp_path / "sheet.pdf")


@pytest.mark.parametrize("fragment", [False, True])
def test_a_range_of_steps_in_latex_keeps_its_numbers(fragment, tmp_path):
    source = render(jacket(), "latex", fragment=fragment, steps=(4, 6))
    (tmp_path / "sheet.tex").write_text(in_article(source) if fragment else source, "utf-8")
    assert_inside_margins(pdflatex(tmp_path / "sheet.tex"))
    assert re.findall(r"\((\d)\)", pdf_text(tmp_path / "sheet.pdf")) == ["1", "4", "3", "5", "6"]


def test_pdf_of_every_problem_has_its_numbers_and_keeps_its_margin(tmp_path):
    need_module("typst")
    for name, document in sheets():
        (path := tmp_path / f"{name}.pdf").write_bytes(write(document, "pdf"))
        assert set(document.numbers) <= set(map(int, re.findall(r"\((\d+)\)", pdf_text(path)))), name
        assert right_edge(path) <= A4_RIGHT_MARGIN + 3, name


def test_pdf_keeps_text_as_text_and_shows_figures(tmp_path):
    need_module("typst")
    (path := tmp_path / "sheet.pdf").write_bytes(render(hostile(), "pdf"))
    assert r'100% & #1 $x_1^2$ \input{x} <script> @a #panic("x") // [bold]~ `q` *b*' in pdf_text(path)
    assert "Стена" in pdf_text(path)
    assert not pages_with_red(path)
    path.write_bytes(write(illustrated(), "pdf"))
    assert pages_with_red(path)
    assert "Figure 2: The temperature, from (6)." in pdf_text(path)


def test_pdf_and_word_hold_no_date_and_nothing_of_the_users_own_pandoc(tmp_path, monkeypatch):
    need_module("typst"), need_module("pypandoc")
    assert not re.search(rb"CreationDate|ModDate|CreateDate", render(jacket(), "pdf"))
    (tmp_path / "pandoc").mkdir()
    need_module("docx").Document().save(tmp_path / "pandoc/reference.docx")  # its paper is US Letter
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    archive = zipfile.ZipFile(io.BytesIO(data := render(jacket(), "docx")))
    assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
    assert b"<dcterms:" not in archive.read("docProps/core.xml")
    assert round(need_module("docx").Document(io.BytesIO(data)).sections[0].page_width.mm) == 210


def word_xml(data):
    return zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml").decode()


def test_word_of_every_problem_has_native_equations():
    need_module("pypandoc")
    blocks = tuple(block for _, document in sheets() for block in document.blocks)
    xml = word_xml(write(Document("All", blocks), "docx"))
    formulas = [formula for block in blocks if isinstance(block, Display) for formula in block.formulas]
    assert xml.count("<m:oMathPara>") >= len(formulas)
    assert xml.count("SEQ Equation") == sum(bool(formula.number) for formula in formulas)
    assert not [text for text in re.findall(r"<[mw]:t[ >][^<]*", xml) if "\\" in text or "$" in text]


def test_word_reads_back():
    pandoc, docx = need_module("pypandoc").get_pandoc_path(), need_module("docx")
    data = write(illustrated(), "docx")
    latex = run(pandoc, "--from=docx", "--to=latex", "--wrap=none", input=data).decode()
    assert r"C_{3} = - \frac{gr_{1}^{2}}{4k_{\text{lead}}}" in latex
    xml = word_xml(data)
    assert set(re.findall(r"REF (\w+)", xml)) == {"equation_1", "equation_3", "equation_6", "equation_8"}
    assert re.findall(r'w:name="equation_(\d)"', xml) == list("12345678")
    assert [round(shape.width.mm) for shape in docx.Document(io.BytesIO(data)).inline_shapes] == [112, 64]
    assert r"\r 4" in word_xml(render(jacket(), "docx", steps=(4, 6)))

    title = docx.Document(io.BytesIO(render(hostile(), "docx"))).paragraphs[0]
    assert title.style.name == "Title"
    assert title.text.startswith(r'100% & #1 $x_1^2$ \input{x} <script> @a #panic("x") // [bold]~ `q` *b* ΔT')


MEASURE = """<pre id="report"></pre><script>
const measure = (frame, width) => {
  frame.width = width;
  const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
  const spills = box => box.scrollWidth > box.clientWidth + 1;
  const shown = formula => [...formula.querySelectorAll(".lines")].filter(lines => lines.clientWidth > 100).length;
  return {
    name: frame.title, width: frame.contentWindow.innerWidth, text: page.body.innerText.slice(0, 60),
    spills: spills(page.documentElement),
    scrolling: all(".lines").filter(spills).length,
    formulas: all(".formula").length,
    unseen: all(".formula").filter(formula => shown(formula) != 1).length,
    malformed: all("mfrac, msub, msup, mover").filter(box => box.children.length != 2).length,
    dangling: all("a").filter(link => !page.getElementById(link.getAttribute("href").slice(1))).length,
    foreign: all("script, link, iframe, b, [src]:not([src^='data:'])").length,
    pictures: all("img").map(image => image.naturalWidth),
  };
};
onload = () => report.textContent = JSON.stringify([...document.querySelectorAll("iframe")].flatMap(frame => {
  const reports = [375, 900].map(width => measure(frame, width));
  frame.remove();
  return reports;
}));
</script>"""


def test_html_of_every_problem_fits_a_phone_and_a_desk(tmp_path):
    need_program("chromium")
    documents = dict(sheets()) | {"hostile": compose(hostile()), "illustrated": illustrated()}
    pages = {name: html.escape(write(document, "html")) for name, document in documents.items()}
    frames = (
        f'<iframe title="{name}" width="375" height="700" srcdoc="{page}"></iframe>' for name, page in pages.items()
    )
    (tmp_path / "all.html").write_text(f'<meta charset="utf-8">{"".join(frames)}{MEASURE}', "utf-8")
    dom = chromium(tmp_path / "all.html", "--hide-scrollbars", "--dump-dom")
    reports = json.loads(html.unescape(re.search('<pre id="report">(.*?)</pre>', dom, re.S)[1]))

    assert [each["width"] for each in reports] == [375, 900] * len(pages)
    faults = ("spills", "unseen", "malformed", "dangling", "foreign")
    assert [(each["name"], each["width"], fault) for each in reports for fault in faults if each[fault]] == []
    scrolling = Counter()
    for each in reports:
        scrolling[each["width"]] += each["scrolling"]
    assert scrolling[900] == 0
    assert scrolling[375] <= 0.01 * sum(each["formulas"] for each in reports if each["width"] == 375)
    last = {each["name"]: each for each in reports}
    assert last["hostile"]["text"].startswith(r"100% & #1 $x_1^2$ \input{x} <script> @a")
    assert last["illustrated"]["pictures"] == [80, 80]


def test_notebook_and_markdown_of_every_problem():
    nbformat = need_module("nbformat")
    for name, document in sheets():
        notebook = nbformat.reads(write(document, "ipynb"), as_version=4)
        nbformat.validate(notebook)
        for text in (write(document, "markdown"), "".join(cell.source for cell in notebook.cells)):
            assert list(map(int, re.findall(r"\\tag\{(\d+)\}", text))) == document.numbers, name


WALL = """
title = %s
geometry = "wall"
given = { L = "0.2 m", k = "2 W/m-K" }
layer = [{ to = "L" }]
boundary = [{ at = 0, type = "temperature", value = "100 °C" }, { at = "L", type = "temperature", value = "20 °C" }]
find = { q = "flux(0) -> W/m^2" }
"""


def test_a_notebook_runs_whatever_its_text_holds():
    nbformat, nbclient = need_module("nbformat"), need_module("nbclient")
    titles = [r"""'\n "a" $x$ {b}'""", r""""\"\"\" """ + "''' ; 1/0 # " + r'''\\"''']
    solutions = [derive.solve(derive.loads(WALL % title), set={"L": "0.1 m"}) for title in titles]
    notebook = nbformat.v4.new_notebook()
    for solution in solutions:
        for question in (True, False):
            notebook.cells += nbformat.reads(solution.render("ipynb", question=question), as_version=4).cells
        notebook.cells.append(nbformat.v4.new_code_cell("print(solution.title)"))
    nbclient.NotebookClient(notebook, timeout=120, kernel_name="python3").execute()
    printed = "".join(output.text for cell in notebook.cells for output in cell.get("outputs", []))
    assert printed == "".join(f"q = {2 * 80 / 0.1:g} W/m^2\n{solution.title}\n" for solution in solutions)
    assert r"<span>\$</span>x<span>\$</span>" in notebook.cells[0].source


def test_no_question_holds_its_working():
    for name, worked in bundled().items():
        question = compose(worked, question=True)
        assert question.numbers == [], name
        text = write(question, "text")
        assert "Find" in text, name
        assert not re.search(r"\b(heat_rate|flux|resistance|argmax|mean|efficiency)\(", text), name

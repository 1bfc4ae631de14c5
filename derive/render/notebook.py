"""A document as a Jupyter notebook, or as the output of a cell."""

from __future__ import annotations

import base64
import io
import json
import re
from collections.abc import Iterator
from typing import Any

from derive.render.document import Block, Document, Figure, Heading
from derive.render.formats import Recipe
from derive.render.markdown import write_markdown

Cell = dict[str, Any]
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_RESULTS = """for name, result in solution.results.items():
    if result.value is None:
        print(name, "=", result.formula)
    else:
        print(name, "=", f"{{result.value:.{digits}g}}", result.unit)"""


def write_output(document: Document) -> str:
    images = {figure.name: "data:image/png;base64," + _for_a_screen(figure) for figure in document.figures}
    return write_markdown(document, images=images, jupyter=True)


def write_notebook(document: Document, recipe: Recipe | None) -> str:
    """The sheet, a cell to a section, and then the code that solves it again; with no recipe, a cell to work in."""
    cells = list(map(_markdown, _sections(document)))
    cells += _rerun(recipe) if recipe else [_code("# Your working")]
    numbered = [{**cell, "id": f"cell-{index}"} for index, cell in enumerate(cells, 1)]
    notebook = {"cells": numbered, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def _sections(document: Document) -> Iterator[Document]:
    title = document.title
    blocks: list[Block] = []
    for block in document.blocks:
        if isinstance(block, Heading) and (title or blocks):
            yield Document(title, tuple(blocks))
            title, blocks = "", []
        blocks.append(block)
    yield Document(title, tuple(blocks))


def _rerun(recipe: Recipe) -> list[Cell]:
    keywords = "".join(f", {name}={value!r}" for name, value in recipe.options.items())
    advice = "Change a value below and run the cells again. A cell that ends with `solution` shows the new sheet."
    return [
        _cell("markdown", f"## Solve it again\n\n{advice}"),
        _code(f"import derive\n\nproblem = derive.loads({_literal(recipe.text)})"),
        _code(
            f"solution = derive.solve(problem{keywords})\n" + _RESULTS.format(digits=recipe.options.get("digits", 4))
        ),
    ]


def _literal(text: str) -> str:
    """A Python string that reads like the file, where the file allows it."""
    text = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
    if "'''" not in text and re.sub("[\n\t]", "", text).isprintable():
        return f"r'''\n{text}'''"
    return "\n" + "".join(f"    {line!r}\n" for line in text.splitlines(keepends=True))


def _markdown(section: Document) -> Cell:
    images = {figure.name: f"attachment:{figure.name}.png" for figure in section.figures}
    cell = _cell("markdown", write_markdown(section, images=images, jupyter=True).rstrip())
    drawn = {f"{each.name}.png": {"image/png": _for_a_screen(each)} for each in section.figures}
    return {**cell, "attachments": drawn} if drawn else cell


def _for_a_screen(figure: Figure) -> str:
    """In base 64. A notebook shows an image pixel for pixel, and one made for print would dwarf the text."""
    from PIL import Image

    Image.open(io.BytesIO(figure.draw("png"))).convert("RGB").reduce(2).save(stream := io.BytesIO(), "png")
    return base64.b64encode(stream.getvalue()).decode()


def _code(source: str) -> Cell:
    return {**_cell("code", source), "execution_count": None, "outputs": []}


def _cell(kind: str, source: str) -> Cell:
    return {"cell_type": kind, "metadata": {}, "source": source.splitlines(keepends=True)}

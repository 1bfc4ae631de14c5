"""Numerical questions in Moodle's XML format. Their mathematics is TeX, for Moodle's MathJax filter."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from derive.answers.solution import Answer, Worked
from derive.notation.dimension import Unit
from derive.notation.printing import to_latex
from derive.notation.printing.characters import printable
from derive.notation.tree import Name
from derive.notation.units import coherent_unit, unit_plain, unit_text
from derive.render.compose import compose
from derive.render.document import Block, Caution, Data, Display, Formula, Heading, Items, Paragraph
from derive.render.layout import remembered_lines
from derive.steps.step import Cite, Prose

_WIDTH = 34
_UNIT_IN_THE_BOX, _NO_UNIT = "0", "3"
_TEXT = str.maketrans({"\\": "<span>\\</span>", "$": "<span>$</span>", "\ufffe": None, "\uffff": None})
"""MathJax finds no delimiter across an element."""


def questions_of(worked: Worked, variant: str, tolerance: float) -> dict[str, str]:
    """One for each answer that is a number, by its name. `tolerance` is a fraction."""
    question, solution = ("\n".join(map(_block, compose(worked, question=only).blocks)) for only in (True, False))
    return {
        name: _question(f"{name}, {variant}", answer, question, solution, tolerance * _size(answer, worked))
        for name, answer in worked.answers.items()
        if answer.value is not None
    }


def quiz(title: str, variants: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """The pieces of the file. Each answer has a category, from which a quiz can draw a variant at random."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n'
    folder = printable(title).strip("/ ").replace("/", "//")[:200].strip("/ ") or "Heat conduction"
    for name in dict.fromkeys(name for questions in variants for name in questions):
        category = Element("question", type="category")
        _text(category, "category", f"$course$/top/{html.escape(folder, quote=False)}/{name}")
        yield _written(category)
        yield from (questions[name] for questions in variants if name in questions)
    yield "</quiz>\n"


def _size(answer: Answer, worked: Worked) -> float:
    """What the tolerance is a fraction of. For a temperature, whose zero is arbitrary, its widest gap to a given."""
    if answer.unit is None or answer.si is None or answer.value is None:
        return 0.0
    problem, scene = worked.problem, next(each for each in worked.scenes if each.part.name == answer.part)
    is_point = isinstance(answer.name, Name) and answer.name.name in problem.temperatures
    if is_point or answer.unit.offset:
        names = problem.temperatures & {*problem.givens, *scene.part.givens}
        gaps = (abs(float(value) - answer.si) for name in names if (value := scene.values.real(Name(name))) is not None)
        if (widest := max(gaps, default=0.0)) > 1e-9:
            return widest / float(answer.unit.scale)
    return abs(answer.value)


def _question(name: str, answer: Answer, question: str, solution: str, tolerance: float) -> str:
    unit = answer.unit if answer.unit and answer.unit.factors else None
    request = _prose(("Enter ", answer.name, _in_unit(unit)))
    element = Element("question", type="numerical")
    _text(element, "name", name)
    _text(element, "questiontext", f"{question}\n<p><strong>{request}</strong></p>", format="html")
    _text(element, "generalfeedback", solution, format="html")
    _values(element, defaultgrade="1", penalty="0.3333333", hidden="0")
    right = _text(element, "answer", f"{answer.value:.10g}", fraction="100", format="moodle_auto_format")
    _text(right, "feedback", "", format="html")
    _values(right, tolerance=f"{tolerance:.3g}")
    if unit:
        units = SubElement(element, "units")
        for spelling, multiplier in _spellings(unit).items():
            _values(SubElement(units, "unit"), multiplier=f"{multiplier:.12g}", unit_name=spelling)
    _values(
        element, unitgradingtype="0", unitpenalty="0", showunits=_UNIT_IN_THE_BOX if unit else _NO_UNIT, unitsleft="0"
    )
    return _written(element)


def _in_unit(unit: Unit | None) -> str:
    """Moodle takes the spaces out of a response, so it would read 14 1/m as 141."""
    if unit is None:
        return "."
    return f", in {unit_text(unit)}" + (", as a number alone." if unit_text(unit)[0].isdigit() else ".")


def _spellings(unit: Unit) -> dict[str, float]:
    """Moodle divides a response by its unit's multiplier, so it cannot go from one temperature scale to another."""
    others = [] if unit.offset or unit_plain(unit) in ("K", "R") else [coherent_unit(unit.dimension)]
    units = [replace(unit, written=""), *(each for each in others if each.factors)]
    spellings = ((spell(each), each) for each in units for spell in (unit_plain, unit_text))
    return {text.removeprefix("1"): float(unit.scale / each.scale) for text, each in spellings}


def _text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    SubElement(element := SubElement(parent, tag, attributes), "text").text = text
    return element


def _values(parent: Element, **values: str) -> None:
    for tag, value in values.items():
        SubElement(parent, tag).text = value


def _written(element: Element) -> str:
    indent(element)
    return tostring(element, "unicode", short_empty_elements=False) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level + 3}>{_prose((text,))}</h{level + 3}>"
        case Paragraph(prose):
            return f"<p>{_prose(prose)}</p>"
        case Display(formulas):
            return "\n".join(map(_formula, formulas))
        case Items(items, ticked):
            return "<ul>" + "".join(f"<li>{_prose(item)}{' ✓' * ticked}</li>" for item in items) + "</ul>"
        case Data(values):
            return _block(Items(tuple((value,) for value in values)))
        case Caution(text):
            return f"<p><strong>Warning.</strong> {_prose((text,))}</p>"
    raise TypeError(f"a quiz cannot show {block!r}")


def _formula(formula: Formula) -> str:
    """Its number is no \\tag, which MathJax would refuse when a second question on the page used it too."""
    lines = remembered_lines(formula.statements, _WIDTH)
    body = lines[0] if len(lines) == 1 else r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"
    number = rf" \qquad ({formula.number})" if formula.number else ""
    label = _prose((formula.label, ": ")) if formula.label else ""
    return rf"<p>{label}\[{html.escape(body + number, quote=False)}\]</p>"


def _prose(prose: Prose) -> str:
    return "".join(
        html.escape(printable(piece)).translate(_TEXT)
        if isinstance(piece, str)
        else f"({piece.number})"
        if isinstance(piece, Cite)
        else rf"\({html.escape(to_latex(piece, inline=True), quote=False)}\)"
        for piece in prose
    )

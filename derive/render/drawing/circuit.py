"""Drawing a thermal circuit: what belongs to a resistance stands above it, and what belongs to a node below."""

from __future__ import annotations

from itertools import accumulate

import schemdraw
from matplotlib.figure import Figure
from schemdraw import elements

from derive.figures.data import Diagram, Label, Link
from derive.render.drawing.canvas import Canvas
from derive.render.drawing.style import HOT, INK

_RESISTOR = 24.0
_CLEAR = 9.0
"""Between a wire and its labels."""
_ARROW = 13.0


def draw_circuit(diagram: Diagram) -> Figure:
    canvas, joints, links = Canvas(), diagram.joints, diagram.links
    rows = [[link.row for link in links if index in (link.left, link.right)] for index in range(len(joints))]
    xs = list(accumulate((_gap(canvas, diagram, index) for index in range(len(joints) - 1)), initial=0.0))
    above = [
        _CLEAR
        + max((canvas.size(link.label + _flow(diagram, link))[1] for link in links if link.row == row), default=0)
        for row in range(max(map(max, rows)) + 1)
    ]
    ys = [0.0]
    for row in range(1, len(above)):
        hanging = (canvas.size(joint.label)[1] for joint, own in zip(joints, rows, strict=True) if max(own) == row - 1)
        passed = any(link.row >= row and link.right - link.left > 1 for link in links)
        ys.append(ys[-1] - above[row] - _CLEAR - (max(hanging, default=0) if passed else 0))

    drawing = schemdraw.Drawing(canvas=canvas.axes, show=False, lw=0.9, color=INK)
    for link in links:
        y, middle = ys[link.row], _middle(link, xs)
        canvas.line([(xs[link.left], y), (middle - _RESISTOR / 2, y)], width=0.9)
        canvas.line([(middle + _RESISTOR / 2, y), (xs[link.right], y)], width=0.9)
        element = elements.RBox if link.is_box else elements.Resistor
        drawing.add(element(extend=False).right().at((middle - _RESISTOR / 2, y)).scale(_RESISTOR))
        flow = _flow(diagram, link)
        width, height = canvas.size(flow)
        canvas.write(link.label, middle, y + _CLEAR + height, up=0)
        if flow:
            start = middle - (width + _ARROW + 3) / 2
            _arrow(canvas, start, start + _ARROW, y + _CLEAR + height / 2, link.leftward)
            canvas.write(flow, start + _ARROW + 3, y + _CLEAR, across=0, up=0, colour=HOT)
    drawing.draw(show=False)

    for index, (joint, own, x) in enumerate(zip(joints, rows, xs, strict=True)):
        top, bottom = ys[min(own)], ys[max(own)]
        canvas.line([(x, top), (x, bottom)], width=0.9)
        canvas.dot((x, bottom), 4)
        for row in own:
            if len(own) > 2 and (row != min(own) or own.count(row) > 1):
                canvas.dot((x, ys[row]), 2.5)
        canvas.write(joint.label, x, bottom - _CLEAR + 2, up=1)
        if joint.heat and index in (0, len(joints) - 1):
            side = 1 if index else -1
            canvas.arrow([(x + side * 26, top), (x + side * 3, top)], HOT, 1.2)
            canvas.write(joint.heat, x + side * 8, top + 4, across=(1 - side) / 2, up=0, colour=HOT)
        elif joint.heat:
            canvas.arrow([(x, top + above[min(own)]), (x, top + 3)], HOT, 1.2)
            canvas.write(joint.heat, x, top + above[min(own)] + 2, up=0, colour=HOT)
    if diagram.in_series and (shown := next((link for link in links if link.flow), None)):
        middle, y = xs[-1] / 2, above[0] + 8
        _arrow(canvas, middle - 30, middle + 30, y, shown.leftward)
        canvas.write((shown.flow,), middle, y + 3, up=0, colour=HOT)
    return canvas.finished()


def _flow(diagram: Diagram, link: Link) -> Label:
    return (link.flow,) if link.flow and not diagram.in_series else ()


def _arrow(canvas: Canvas, start: float, end: float, y: float, leftward: bool) -> None:
    canvas.arrow([(end, y), (start, y)] if leftward else [(start, y), (end, y)], HOT, 1)


def _middle(link: Link, xs: list[float]) -> float:
    return (xs[link.left] + xs[link.right]) / 2


def _gap(canvas: Canvas, diagram: Diagram, index: int) -> float:
    """From one joint to the next."""
    needs = [2 * _RESISTOR, sum(canvas.size(joint.label)[0] for joint in diagram.joints[index : index + 2]) / 2]
    for link in diagram.links:
        if link.left <= index < link.right:
            flow = canvas.size(_flow(diagram, link))[0] + _ARROW + 3
            needs.append(max(canvas.size(link.label)[0], flow) / (link.right - link.left))
    return max(needs) + 12

"""A thermal circuit, with its labels and its layout."""

from __future__ import annotations

import contextlib
import re
from dataclasses import replace

from derive.answers.solution import ONE_AT_A_TIME, Worked
from derive.figures.data import Diagram, Joint, Label, Link
from derive.figures.stage import Stage
from derive.figures.wiring import wire
from derive.models.model import Branch, Circuit
from derive.notation.dimension import POWER, TEMPERATURE, Dimension
from derive.notation.tree import ZERO, At, Name, Node, size, walk
from derive.problem.model import Body
from derive.problem.signatures import missing_extent
from derive.steps.step import Prose, say

_MOST_BRANCHES = 24
_LONGEST_FORMULA = 10


def diagram_of(worked: Worked) -> Diagram | None:
    """Of the first part that has one."""
    stages = [] if worked.problem.transient else Stage.all_of(worked)
    for stage in stages:
        assert stage.scene.model
        with ONE_AT_A_TIME, contextlib.suppress(ArithmeticError):
            circuit = stage.scene.model.circuit()
            if circuit and 0 < len(circuit.branches) <= _MOST_BRANCHES and (diagram := _diagram(stage, circuit)):
                part = say(" of part {}", stage.label) if stage.scene.part.name and len(stages) > 1 else ()
                return replace(diagram, caption=say("The thermal circuit{}{}.", part, diagram.caption))
    return None


def _diagram(stage: Stage, circuit: Circuit) -> Diagram | None:
    pairs = [branch.between for branch in circuit.branches]
    nodes = sorted({node for pair in pairs for node in pair})
    hottest_first = sorted(nodes, key=lambda node: -stage.values.of(circuit.terminals[node].temperature))
    is_body = isinstance(stage.scene.system, Body)
    if not (wired := wire(pairs, nodes if is_body else hottest_first, hottest_first)):
        return None
    order, rows = wired
    extent = missing_extent(stage.problem)
    joints = []
    for terminal in (circuit.terminals[node] for node in order):
        named = terminal.label and (not is_body or terminal.label in ("fluid", "surroundings"))
        name = _name(terminal.label, terminal.temperature) if named else ()
        label = (*_described(stage, terminal.temperature, TEMPERATURE), *name)
        joints.append(Joint(label, () if terminal.heat == ZERO else _described(stage, terminal.heat, POWER / extent)))
    links = [_link(stage, branch, order, row) for branch, row in zip(circuit.branches, rows, strict=True)]
    passive = [(link, branch) for link, branch in zip(links, circuit.branches, strict=True) if not link.is_box]
    rates = [
        float(stage.values.of(branch.heat_rate)) * (1 if _runs_right(branch, order) else -1) for _, branch in passive
    ]
    in_series = not any(rows) and len(passive) == len(links) and max(rates) - min(rates) <= 1e-9 * abs(rates[0])
    basis = {2: ", for unit area", 1: ", for unit length"}.get(int(extent.exponents[1]), "")
    return Diagram("circuit", say(basis), tuple(joints), tuple(sorted(links, key=lambda link: link.left)), in_series)


def _runs_right(branch: Branch, order: list[int]) -> bool:
    return order.index(branch.between[0]) < order.index(branch.between[1])


def _link(stage: Stage, branch: Branch, order: list[int], row: int) -> Link:
    left, right = sorted(map(order.index, branch.between))
    if branch.resistance is None:
        return Link(left, right, row, ((branch.label,), _why_no_resistance(stage, branch)), is_box=True)
    rate = POWER / missing_extent(stage.problem)
    label = (*_name(branch.label, branch.resistance), *_described(stage, branch.resistance, TEMPERATURE / rate))
    heat, leftward = branch.heat_rate, not _runs_right(branch, order)
    flow: Prose = (heat,) if _is_short(heat) and size(heat) <= 3 else ()
    if stage.has_number(heat):
        value = float(stage.values.of(heat))
        drop = abs(value * float(stage.values.of(branch.resistance)))
        shown = stage.shown(abs(value) if drop > 1e-12 or not value else 0, rate)
        flow = (shown,)
        leftward ^= value < 0
    return Link(left, right, row, label, flow, leftward)


def _why_no_resistance(stage: Stage, branch: Branch) -> Prose:
    if branch.generates:
        return ("generates heat",)
    return () if stage.values.of(branch.heat_rate) else ("carries no heat",)


def _name(label: str, symbol: Node) -> Label:
    """Unless the symbol already says it."""
    is_said = isinstance(symbol, Name) and re.sub(r"[\W_]", "", symbol.name[1:]) == re.sub(r"[\W_]", "", label)
    return () if is_said and label.isascii() else ((label,),)


def _described(stage: Stage, node: Node, dimension: Dimension) -> Label:
    """Its symbol or a short formula, and then its value."""
    value: Label = ()
    if stage.has_number(node):
        value = ((stage.scene.display.shown(stage.values.of(node), dimension, dimension == TEMPERATURE),),)
    if isinstance(node, At):
        return value or ((node,),)
    is_worth_showing = _is_short(node) and any(isinstance(part, Name) for part in walk(node))
    return ((node,), *value) if is_worth_showing and (dimension != TEMPERATURE or size(node) < 4) else value


def _is_short(node: Node) -> bool:
    return size(node) <= _LONGEST_FORMULA and not any(isinstance(part, At) for part in walk(node))

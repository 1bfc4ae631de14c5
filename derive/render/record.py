"""A solved problem as the plain data of `--format json`."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from typing import Any

from derive.answers.solution import Answer, Worked
from derive.notation.printing import latex_lines, plain_lines, to_plain
from derive.notation.tree import Node
from derive.notation.units import unit_plain
from derive.render.question import as_written, common_givens, filled
from derive.render.requests import requests
from derive.render.wrapping import prose_text
from derive.steps.step import Step

SCHEMA = 1


def write_json(data: dict[str, Any], *, unicode: bool = True) -> str:
    return json.dumps(data, indent=2, ensure_ascii=not unicode, allow_nan=False) + "\n"


def record(worked: Worked) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "title": worked.problem.title,
        "steps": list(_steps(worked.steps)),
        "profiles": {layer: _formula(profile) for layer, profile in worked.profiles.items()},
        "definitions": {name: _formula(meaning) for name, meaning in worked.definitions.items()},
        "results": {name: _result(answer) for name, answer in worked.answers.items()},
        "warnings": [{"code": notice.code, "text": notice.text} for notice in worked.notices],
        "verified": worked.verified,
    }


def question_record(worked: Worked) -> dict[str, Any]:
    problem, listed = worked.problem, worked.givens.get("", ())

    def words(text: str, part: str) -> str:
        return "\n\n".join(prose_text(paragraph.prose) for paragraph in filled(text, problem, part, listed))

    parts = [
        {
            "name": part.name,
            "text": words(part.text, part.name),
            "given": list(map(to_plain, as_written(part.givens.values()))),
            "find": list(map(prose_text, requests(part, problem))),
        }
        for part in problem.parts
    ]
    return {
        "schema": SCHEMA,
        "title": problem.title,
        "statement": words(problem.statement, ""),
        "given": list(map(to_plain, common_givens(problem))),
        "parts": parts,
    }


def _steps(steps: tuple[Step, ...]) -> Iterator[dict[str, Any]]:
    spoken = None
    for step in steps:
        if spoken is None or step.prose or (step.section, step.part) != (spoken.section, spoken.part):
            spoken = step
        yield {
            "number": step.number,
            "rule": step.rule.value,
            "text": prose_text(spoken.prose) or step.section,
            "uses": list(spoken.uses),
            "plain": plain_lines(step.statements)[0] if step.statements else None,
            "latex": latex_lines(step.statements)[0] if step.statements else None,
            "section": step.section,
            "part": step.part,
        }


def _result(answer: Answer) -> dict[str, Any]:
    unit = answer.unit
    return {
        "formula": _formula(answer.formula),
        "value": _finite(answer.value),
        "unit": (unit.written or unit_plain(unit)) if unit and unit.factors else "",
        "si": _finite(answer.si),
    }


def _formula(node: Node | None) -> str | None:
    return None if node is None else to_plain(node)


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None

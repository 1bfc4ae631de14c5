"""`--set NAME=VALUE`, which replaces or adds a top-level given."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from derive.errors import DeriveError, Origin
from derive.problem.givens import check_free
from derive.problem.hints import did_you_mean
from derive.problem.model import Given, Problem
from derive.problem.values import ValueReader


def read_overrides(
    overrides: Mapping[str, object], reader: ValueReader, reserved: Mapping[str, str]
) -> dict[str, Given]:
    before = set(reader.written)
    givens = {}
    for written, raw in overrides.items():
        origin = Origin(f"--set {written}")
        name = reader.name(written.strip(), origin)
        check_free(name, reserved, origin)
        givens[name] = Given(name, reader.node(raw, origin), origin)
    reader.written &= before  # an override must not change the names that are made up, for it may set one of them
    return givens


def check_override(given: Given, problem: Problem, names: Collection[str], file_givens: Collection[str]) -> None:
    """Refuse one that could have no effect. `names` are those that the problem uses or gives."""
    name, origin = given.name, given.origin
    for part in problem.parts:
        if any(unknown.name == name for unknown in part.unknowns) and (
            part is problem.parts[0] or name not in file_givens
        ):
            raise DeriveError(
                f"{name} is an unknown of [solve_for], so it cannot be set", "Take it out of there first.", origin
            )
        if any(question.name == name for question in part.questions) and name not in file_givens:
            raise DeriveError(f"{name} is an answer of [find], so it cannot be set", "Set a given instead.", origin)
    if name not in names:
        raise DeriveError(f"the problem has no {name}", did_you_mean(name, sorted(names)), origin)

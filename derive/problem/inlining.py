"""Givens that are not constants, such as q = "q0*x/L": they are written out wherever they are used."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from derive.errors import DeriveError, Origin
from derive.notation.tree import Call, Equation, Name, Node, names_in, rewrite
from derive.problem.givens import in_order, written_out
from derive.problem.model import Given, Part
from derive.problem.scope import answers_of
from derive.problem.signatures import LABELS, Kind, signature_of
from derive.problem.values import is_infinite, is_zero


def varying_givens(givens: Mapping[str, Given], variables: Collection[str]) -> dict[str, Node]:
    """Each given that depends on one of `variables`, with its formula in full."""
    varying: dict[str, Node] = {}
    for given in in_order(givens):
        if any(name in variables or name in varying for name in names_in(given.value)):
            varying[given.name] = written_out(given.value, varying, given.origin)
    return varying


def limiting_givens(givens: Mapping[str, Given], parts: Sequence[Part]) -> dict[str, Node]:
    """The givens that are 0 or infinite in every part."""
    changed = {name for part in parts for name in (*part.givens, *(unknown.name for unknown in part.unknowns))}
    fixed = (given for given in givens.values() if given.name not in changed)
    return {given.name: given.value for given in fixed if is_zero(given.value) or is_infinite(given.value)}


def inlined(
    part: Part, varying: Mapping[str, Node], places: Mapping[str, Node], variables: Collection[str], kind: Kind
) -> Part:
    """`places` holds the position that `outer` or `lead.inner` stands for."""
    fix = "Write its formula once at the top level, and let parts change the constants in it."
    for given in part.givens.values():
        if given.name in varying or any(name in variables or name in varying for name in names_in(given.value)):
            raise DeriveError(f"{given.name} varies within the problem, so a part cannot set it", fix, given.origin)
    for answer in answers_of(part):
        if answer.name in varying:
            cause = f"{answer.name} is a given that varies within the problem, so it cannot be an answer"
            raise DeriveError(cause, "Use another name, or solve for a constant in its formula.", answer.origin)

    def expand(node: Node, origin: Origin) -> Node:
        def change(each: Node) -> Node | None:
            signature = signature_of(each, kind) if isinstance(each, Call) else None
            if signature and any(role in LABELS for role in signature.arguments):
                return each
            return varying.get(each.name) if isinstance(each, Name) else None

        return written_out(_with_positions(rewrite(node, change), places, kind), {}, origin)

    unknowns = (
        replace(
            unknown,
            such_that=Equation(tuple(expand(side, unknown.origin) for side in unknown.such_that.sides)),
            between=unknown.between
            and (expand(unknown.between[0], unknown.origin), expand(unknown.between[1], unknown.origin)),
        )
        for unknown in part.unknowns
    )
    questions = (replace(each, expression=expand(each.expression, each.origin)) for each in part.questions)
    return replace(part, unknowns=tuple(unknowns), questions=tuple(questions))


def _with_positions(node: Node, places: Mapping[str, Node], kind: Kind) -> Node:
    """The `outer` of T(outer/2) is a mere length. That of T(lead.outer) is kept, since it also says which face."""

    def change(each: Node) -> Node | None:
        if isinstance(each, Call) and signature_of(each, kind):
            arguments = (part if isinstance(part, Name) else rewrite(part, change) for part in each.arguments)
            return Call(each.function, tuple(arguments))
        return places.get(each.name) if isinstance(each, Name) else None

    return rewrite(node, change)

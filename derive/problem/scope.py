"""Which names are known where: reserved names, the order of answers, and givens that nothing uses."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

from derive.errors import DeriveError, Origin
from derive.notation.printing import to_plain
from derive.notation.tree import Name, Node, walk
from derive.problem.givens import in_order, reached
from derive.problem.hints import nearest
from derive.problem.labels import names_a_surface
from derive.problem.model import Body, Given, Notice, Part, Problem, Question, Unknown
from derive.problem.signatures import Kind, kind_of, operands
from derive.problem.tables import MOVE_UP, SIZE_KEYS
from derive.problem.values import is_query


def givens_of(problem: Problem, part: Part) -> dict[str, Given]:
    """The givens that hold in a part. Its unknowns win over them, as do the answers of the parts before it."""
    before = problem.parts[: next((n for n, other in enumerate(problem.parts) if other is part), 0)]
    answered = {unknown.name for other in before for unknown in other.unknowns}
    givens = {name: given for name, given in problem.givens.items() if name not in answered} | dict(part.givens)
    unknown = {unknown.name for unknown in part.unknowns}
    return {name: given for name, given in givens.items() if name not in unknown}


def symbols_in(node: Node, kind: Kind) -> Iterator[str]:
    """The names of values in a question, leaving out those of layers, nodes and elements."""
    if isinstance(node, Name) and node.name not in ("pi", "inf"):
        yield node.name
    for operand in operands(node, kind):
        yield from symbols_in(operand, kind)


def formulas_of(answer: Question | Unknown) -> tuple[Node, ...]:
    if isinstance(answer, Question):
        return (answer.expression,)
    return (*answer.such_that.sides, *(answer.between or ()))


def answers_of(part: Part) -> tuple[Question | Unknown, ...]:
    return (*part.unknowns, *part.questions)


def is_place(name: str, problem: Problem) -> bool:
    return isinstance(problem.system, Body) and names_a_surface(name)


def check_answers(problem: Problem, system_names: Collection[str], variables: Mapping[str, str]) -> None:
    """`system_names` are those that the body or the network uses."""
    kind = kind_of(problem)
    first: dict[str, Question | Unknown] = {}
    for answer in (answer for part in problem.parts for answer in answers_of(part)):
        if first.setdefault(answer.name, answer) is not answer:
            cause = f"{answer.written} is already the name of an answer, in line {first[answer.name].origin.line}"
            raise DeriveError(cause, "Answer names are unique in a file: give this one another.", answer.origin)
    waiting = {name: answer for name, answer in first.items() if isinstance(answer, Question)}
    for part in problem.parts:
        givens = givens_of(problem, part)
        in_order(givens)
        _check_shadows(part, givens, problem)
        in_equations: set[str] = set()
        for answer in answers_of(part):
            direct = [name for formula in formulas_of(answer) for name in symbols_in(formula, kind)]
            _check_variables(answer, direct, variables)
            asks = any(is_query(node) for formula in formulas_of(answer) for node in walk(formula))
            needs = reached([*direct, *(system_names if asks else ())], givens)
            for name in sorted(needs & waiting.keys() - givens.keys()):
                raise _too_early(waiting[name], answer, name in direct)
            waiting.pop(answer.name, None)
            in_equations |= needs if isinstance(answer, Unknown) else set()
        for unknown in part.unknowns:
            if unknown.name not in in_equations:
                others = (
                    name for name in in_equations - givens.keys() - variables.keys() if not is_place(name, problem)
                )
                close = nearest(unknown.name, sorted(others))
                fix = f"Did you mean {close}?" if close else ""
                cause = f"neither the equation nor the problem uses {unknown.written}, so nothing fixes it"
                raise DeriveError(
                    cause,
                    f"Write its name where its value belongs, in place of any number. {fix}".strip(),
                    unknown.origin,
                )


def _check_shadows(part: Part, givens: Mapping[str, Given], problem: Problem) -> None:
    for unknown in part.unknowns:
        if unknown.name in part.givens:
            raise DeriveError(f"this part both gives {unknown.written} and solves for it", "Keep one.", unknown.origin)
    for question in part.questions:
        if question.name in {*givens, *problem.givens} and question.expression != Name(question.name):
            cause = f"{question.written} is already a given, so it cannot name a different answer"
            raise DeriveError(cause, "Give the answer another name.", question.origin)


def _check_variables(answer: Question | Unknown, names: Collection[str], variables: Mapping[str, str]) -> None:
    if "T" in names and "T" in variables:
        raise DeriveError(
            "T needs to be told where it is taken", "Write it with brackets, such as T(…).", answer.origin
        )
    for name in names if isinstance(answer, Unknown) else ():
        if name in variables:
            cause = f"the equation must hold at one place and time, but {name} is {variables[name]}"
            raise DeriveError(cause, f"Put a value or the unknown's name in place of {name}.", answer.origin)


def _too_early(needed: Question, user: Question | Unknown, directly: bool) -> DeriveError:
    name = needed.written
    if needed is user:
        cause = f"{name} is defined in terms of itself" + ("" if directly else f": the problem uses {name} already")
        fix = "Give the answer another name, or make it an unknown in [solve_for]."
    elif directly:
        cause = f"{name} is used before it is defined, in line {needed.origin.line}"
        fix = f"Write {to_plain(needed.expression)} in its place" + (
            ": unknowns are solved before [find]." if isinstance(user, Unknown) else f", or move {name} up."
        )
    else:
        cause = f"this needs {name}, which is an answer that is not defined until line {needed.origin.line}"
        fix = f"Move {name} to [given] or to an earlier part, or give that answer another name."
    return DeriveError(cause, fix, user.origin)


def used_names(problem: Problem, part: Part, roots: Iterable[str]) -> set[str]:
    """Every name that a part rests on, given those that the body or the network uses."""
    kind = kind_of(problem)
    asked = [name for answer in answers_of(part) for node in formulas_of(answer) for name in symbols_in(node, kind)]
    return reached([*roots, *asked], {**problem.givens, **part.givens})


def unused_notices(problem: Problem, roots: Collection[str], variables: Collection[str]) -> list[Notice]:
    by_part = [(part, used_names(problem, part, roots)) for part in problem.parts]
    used = reached(set().union(*(names for _, names in by_part)), problem.givens)
    answers = {answer.name for part in problem.parts for answer in answers_of(part)}
    free = sorted(
        used - {*problem.givens, *answers, *variables, *(name for part in problem.parts for name in part.givens)}
    )
    idle = [(given, "") for given in problem.givens.values() if given.name not in used and not given.implied]
    for part, names in by_part:
        idle += [(given, f" in part {part.name}") for given in part.givens.values() if given.name not in names]
    return [
        Notice("unused", f"{given.name} is given{where}, but nothing uses it.{_hint(given, free)}")
        for given, where in idle
    ]


def _hint(given: Given, free: Collection[str]) -> str:
    if given.name in SIZE_KEYS:
        return f" Is it the top-level key? {MOVE_UP}"
    close = nearest(given.name, free)
    return f" Did you mean {close}, which has no value?" if close else ""


def check_coordinate(name: str, origin: Origin, problem: Problem, valued: Collection[str]) -> None:
    """An r with no value in a wall's source is a slip for x far more often than it is a constant."""
    body = problem.system
    if isinstance(body, Body) and body.geometry != "body" and name in {"x", "r"} - {body.coordinate, *valued}:
        cause = f"{name} has no value, and the coordinate of this {body.geometry} is {body.coordinate}"
        raise DeriveError(cause, f"Write {body.coordinate}, or give the constant another name.", origin)

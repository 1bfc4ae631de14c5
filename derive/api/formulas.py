"""A solution's temperature and answers, for use in other programs: finding one by its name, and its form in sympy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sympy

from derive.answers.solution import ONE_AT_A_TIME, Scene, Worked
from derive.errors import DeriveError
from derive.notation import tree
from derive.notation.tree import Name, Node
from derive.numeric.values import Values
from derive.problem.model import Body, Problem

_BESSEL = {"I": sympy.besseli, "J": sympy.besselj, "K": sympy.besselk, "Y": sympy.bessely}
_RENAMED = {
    "erfcx": lambda argument: sympy.exp(argument**2) * sympy.erfc(argument),
    "ln": sympy.log,
    "abs": sympy.Abs,
    "log10": lambda argument: sympy.log(argument, 10),
}


@dataclass(frozen=True)
class Subject:
    """An answer, or a field with one tree for each of some layers."""

    name: str
    problem: Problem
    scene: Scene
    values: Values
    """In which an unknown that has a formula means that formula, and not its number."""
    trees: tuple[Node, ...]
    formulas: tuple[Node | None, ...]
    """The same, as the sheet writes them."""
    edges: tuple[Node, ...] = ()
    has_number: bool = False
    """An answer has one if its symbols all cancel."""

    @property
    def coordinate(self) -> str:
        return self.scene.system.coordinate if isinstance(self.scene.system, Body) else ""


def subject_of(worked: Worked, name: str, part: str | None) -> Subject:
    answer = worked.answers.get(name)
    wanted = answer.part if answer and part is None else part
    scenes = [scene for scene in worked.scenes if wanted in (None, scene.part.name)]
    if not scenes or (answer and answer.part != wanted):
        owner = f"{name} is not an answer of" if scenes else "there is no"
        raise DeriveError(f"{owner} part {part!r}", _choices("The parts are", (s.part.name for s in worked.scenes)))
    scene = scenes[0]
    unknowns = {Name(unknown.name): unknown.name for unknown in scene.part.unknowns}
    values = scene.values.where(
        {
            unknowns[each.name]: each.formula
            for each in worked.answers.values()
            if each.formula and each.name in unknowns
        }
    )
    if answer:
        meaning = values.meaning(answer.name.name) if isinstance(answer.name, Name) else None
        formula = answer.formula or (meaning if isinstance(meaning, Node) and not isinstance(meaning, Name) else None)
        return Subject(
            name, worked.problem, scene, values, (answer.name,), (formula,), has_number=answer.si is not None
        )
    offered = _fields(scene)
    if name not in offered:
        raise DeriveError(
            f"there is no answer or profile {name!r}", _choices("Choose from", [*worked.answers, *offered])
        )
    return Subject(name, worked.problem, scene, scene.values, *offered[name])


def _fields(scene: Scene) -> dict[str, tuple[tuple[Node, ...], tuple[Node | None, ...], tuple[Node, ...]]]:
    """By name: the trees, the formulas and the edges."""
    body, model = scene.system, scene.model
    if not (isinstance(body, Body) and model):
        return {}
    fields = [model.fields[layer.name] for layer in body.layers]
    temperatures = tuple(field.temperature for field in fields)
    profiles = tuple(model.profiles[layer.name] for layer in body.layers)
    if fields[0].flux is None:
        return {"T": (temperatures[:1], profiles[:1], ())}
    fluxes = tuple(
        profile and -(tree.substitute(layer.k, {"T": profile}) * tree.Derivative(profile, body.coordinate))
        for layer, profile in zip(body.layers, profiles, strict=True)
    )
    return {
        **{
            layer.name: (temperatures[n : n + 1], profiles[n : n + 1], body.positions[n : n + 2])
            for n, layer in enumerate(body.layers)
        },
        "T": (temperatures, profiles, body.positions),
        "flux": (tuple(field.flux or tree.ZERO for field in fields), fluxes, body.positions),
    }


def expression_of(subject: Subject, *, numbers: bool) -> Any:
    if None in subject.formulas:
        raise _no_closed_form(subject)
    convert = _Converter(subject, numbers)
    with ONE_AT_A_TIME:
        pieces = [convert(formula) for formula in subject.formulas if formula]
    if len(pieces) == 1:
        return pieces[0]
    inside = [sympy.Symbol(subject.coordinate) <= convert(edge) for edge in subject.edges[1:-1]]
    return sympy.Piecewise(*zip(pieces, [*inside, True], strict=True))


class _Converter:
    """To sympy's own functions and plain symbols, with each abbreviation replaced by what it stands for."""

    def __init__(self, subject: Subject, numbers: bool) -> None:
        self._subject, self._numbers = subject, numbers
        self._variables = {subject.coordinate, "t" * subject.problem.transient}
        self._bound = set(self._variables)

    def __call__(self, node: Node) -> Any:
        match node:
            case Name(name):
                return {"pi": sympy.pi, "inf": sympy.oo}.get(name) or self._name(name)
            case tree.Number(value) | tree.Quantity(si=value):
                return sympy.Rational(value.numerator, value.denominator)
            case tree.Sum(terms):
                return sympy.Add(*map(self, terms))
            case tree.Product(factors):
                return sympy.Mul(*map(self, factors))
            case tree.Negative(of):
                return -self(of)
            case tree.Ratio(top, bottom):
                return self(top) / self(bottom)
            case tree.Power(base, exponent):
                return self(base) ** self(exponent)
            case tree.Call(function, (argument,)) if function[0] in _BESSEL and function[1:] in ("0", "1"):
                return _BESSEL[function[0]](int(function[1]), self(argument))
            case tree.Call(function, (argument,)):
                return (_RENAMED.get(function) or getattr(sympy, function))(self(argument))
            case tree.Derivative(of, variable, order):
                return sympy.diff(self(of), sympy.Symbol(variable), order)
            case tree.At(of, variable, position):
                return self(of).subs(sympy.Symbol(variable), self(position))
            case tree.Integral(of, variable, lower, upper) | tree.Series(of, variable, lower, upper):
                self._bound.add(variable)
                total = sympy.Integral if isinstance(node, tree.Integral) else sympy.Sum
                return total(self(of), (sympy.Symbol(variable), self(lower), self(upper)))
        raise TypeError(f"{node} has no form in sympy")

    def _name(self, name: str) -> Any:
        subject = self._subject
        meaning = subject.values.meaning(name)
        if name in self._bound or name in subject.scene.symbolic or meaning is None:
            return sympy.Symbol(name)
        if isinstance(meaning, Node):
            is_given = name in subject.problem.givens or name in subject.scene.part.givens
            return sympy.Symbol(name) if is_given and not (self._numbers or tree.names_in(meaning)) else self(meaning)
        # What is left was found numerically: a root, or the eigenvalue of each term of a series.
        needs = subject.values.needs(Name(name))
        if needs & self._variables or not name.isidentifier():
            raise _no_closed_form(subject)
        if indices := sorted(needs & self._bound):
            return sympy.Function(name.removesuffix(f"_{indices[0]}"))(*map(sympy.Symbol, indices))
        has_number = self._numbers and needs.isdisjoint(subject.scene.symbolic)
        return sympy.Float(float(subject.values[name])) if has_number else sympy.Symbol(name)


def _no_closed_form(subject: Subject) -> DeriveError:
    return DeriveError(f"{subject.name} has no closed form", f"For its values, use function({subject.name!r}).")


def _choices(opening: str, names: Iterable[str]) -> str:
    return f"{opening} {', '.join(map(repr, names))}."

"""A layer's general solution, with its two constants still free."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from derive.algebra.symbols import Expr, Role
from derive.models.steady.kirchhoff import Kirchhoff
from derive.models.steady.slab import Axis, Slab
from derive.notation.tree import Name, Node, Number
from derive.steps.proof import World
from derive.steps.step import Step


class NoClosedFormError(Exception):
    """A layer's equation has no solution in the functions that a sheet prints."""


@dataclass(eq=False)
class General:
    slab: Slab
    axis: Axis
    potential: Expr
    """The temperature, or under Kirchhoff's transform the potential U."""
    flux: Expr
    constants: tuple[Expr, Expr]
    step: Step
    flux_step: Step
    """The line to cite for the gradient."""
    basis: tuple[Expr, Expr]
    """What each constant multiplies."""
    conducts_only: bool
    """Whether the heat rate is fixed by the source alone: the first constant sets it, and the second is a level."""
    kirchhoff: Kirchhoff | None = None


def new_constants(slab: Slab) -> tuple[Expr, Expr]:
    symbols = slab.sheet.symbols
    first, second = (symbols.symbol(symbols.declare(symbols.numbered("C"), None, Role.CONSTANT)) for _ in range(2))
    return first, second


def worlds_of(slab: Slab, field: Name, solution: Node, constants: tuple[Expr, Expr]) -> tuple[World, ...]:
    """A general line must hold for the constants that will be found, and for any others."""
    arbitrary = (Number(Fraction(137, 100)), Number(Fraction(2911, 10)))
    free = {constant.name: value for constant, value in zip(constants, arbitrary, strict=True)}
    return slab.inside, {**slab.worlds[1], field.name: solution, **free}

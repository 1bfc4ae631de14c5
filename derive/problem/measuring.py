"""The dimension of a formula. Measuring one also checks it, and learns the dimensions of its free names."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from derive.errors import DeriveError
from derive.notation.dimension import DIMENSIONLESS, LENGTH, TEMPERATURE, TIME, Dimension
from derive.notation.functions import mp
from derive.notation.limits import LARGEST_EXPONENT
from derive.notation.printing import to_plain
from derive.notation.tree import (
    INFINITY,
    PI,
    ZERO,
    Call,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quantity,
    Ratio,
    Sum,
    names_in,
)
from derive.problem.givens import Samples
from derive.problem.hints import measured_in, typed_unit
from derive.problem.inference import Form, Inference
from derive.problem.model import Body, Given, Problem
from derive.problem.scope import is_place
from derive.problem.signatures import kind_of, missing_extent, signature_of
from derive.problem.values import is_constant

_ARGUMENTS = {"position": LENGTH, "time": TIME}


def dimension_of(node: Node, problem: Problem) -> Dimension | None:
    """The dimension of a formula in the problem's names, or None where it does not follow from theirs."""
    measurer = Measurer(problem, problem.givens, problem.dimensions)
    return measurer.inference.settled(measurer.form(node))


def variable_dimensions(problem: Problem) -> dict[str, Dimension]:
    dimensions = {"T": TEMPERATURE} if problem.system else {}
    if isinstance(problem.system, Body):
        dimensions[problem.system.coordinate] = LENGTH
    return dimensions | ({"t": TIME} if problem.transient else {})


class Measurer:
    def __init__(self, problem: Problem, givens: Mapping[str, Given], known: Mapping[str, Dimension]) -> None:
        self.problem = problem
        self.givens = givens
        self.inference = Inference({**known, **variable_dimensions(problem)})

    def form(self, node: Node) -> Form:
        match node:
            case Name(name):
                if node in (PI, INFINITY):
                    return Form() if node == PI else Form.blank()
                return Form(LENGTH) if is_place(name, self.problem) else self.inference.of_name(name)
            case Number():
                return Form.blank() if node == ZERO else Form()
            case Quantity(_, unit):
                return Form(unit.dimension)
            case Negative(of) | Call("abs", (of,)):
                return self.form(of)
            case Sum(terms):
                return self._sum(terms)
            case Product(factors):
                result = Form()
                for factor in factors:
                    result *= self.form(factor)
                return result
            case Ratio(top, bottom):
                return self.form(top) / self.form(bottom)
            case Power(base, exponent):
                return self._power(base, exponent)
            case Call("sqrt", (of,)):
                return self.form(of) ** Fraction(1, 2)
            case Call():
                return self._call(node)
        return Form.blank()

    def require(self, node: Node, dimension: Dimension, what: str, fix: str = "") -> None:
        """`what` names the thing that the node stands for: "a conductivity"."""
        form = self.form(node)
        if not self.inference.equate(form, Form(dimension)):
            raise self.mismatch(node, form, dimension, what, fix)

    def agree(self, left: Node, right: Node, how: str) -> Form:
        """`how` says why they must: "added"."""
        forms = self.form(left), self.form(right)
        if not self.inference.equate(*forms):
            raise self._disagreement((left, right), forms, how)
        return forms[0]

    def mismatch(self, node: Node, form: Form, needed: Dimension, what: str, fix: str = "") -> DeriveError:
        given = self._given(node)
        found = self.inference.reduced(form).known
        value = given.value if given else node
        origin = given.origin if given else None
        subject = to_plain(value) if given is None or given.implied else f"{given.name} = {to_plain(value)}"
        if found == DIMENSIONLESS and is_constant(value):
            cause = f'{subject} needs a unit, such as "{to_plain(value)} {typed_unit(needed)}"'
            scale = " Say °C or K." if needed == TEMPERATURE else ""
            return DeriveError(cause, f"It stands for {what}, and a bare number is never taken as SI.{scale}", origin)
        if given and given.implied and given.name == "sigma":
            return DeriveError(
                f"sigma is the Stefan-Boltzmann constant, not {what}", "Give it a value, or use another name."
            )
        if isinstance(node, Name) and given is None:
            cause = f"{node.name} is {measured_in(found)} elsewhere, but here it is {what}, {measured_in(needed)}"
            return DeriveError(cause, "Two different things need two names.")
        cause = f"{subject} is {measured_in(found)}, but {what} is {measured_in(needed)}"
        return DeriveError(
            cause,
            fix or ("Check its unit." if is_constant(value) else "Check the formula and the units of its names."),
            origin,
        )

    def _given(self, node: Node) -> Given | None:
        """The given at which the value was written, where the node is just a name."""
        given = None
        while isinstance(node, Name) and node.name in self.givens:
            given = self.givens[node.name]
            node = given.value
        return given

    def _sum(self, terms: tuple[Node, ...]) -> Form:
        first = self.form(terms[0])
        for term in terms[1:]:
            if not self.inference.equate(first, form := self.form(term)):
                unsigned = term.of if isinstance(term, Negative) else term
                raise self._disagreement(
                    (terms[0], unsigned), (first, form), "added" if unsigned is term else "subtracted"
                )
        return first

    def _disagreement(self, nodes: tuple[Node, Node], forms: tuple[Form, Form], how: str) -> DeriveError:
        left, right = (self.inference.reduced(form).known for form in forms)
        if self.inference.settled(forms[0]) is None:
            cause = f"{to_plain(nodes[0])} and {to_plain(nodes[1])} differ in dimension, so they cannot be {how}"
            return DeriveError(cause, "Check the formula.")
        first, second = map(to_plain, nodes)
        cause = f"{first} is {measured_in(left)} and {second} is {measured_in(right)}, so they cannot be {how}"
        for node, own, other in ((nodes[0], left, right), (nodes[1], right, left)):
            if own == DIMENSIONLESS and is_constant(node):
                return DeriveError(cause, f"The number needs a unit, such as {to_plain(node)}[{typed_unit(other)}].")
        return DeriveError(cause, "Check the formula and the units of its names.")

    def _power(self, base: Node, exponent: Node) -> Form:
        self.require(exponent, DIMENSIONLESS, "an exponent")
        form = self.form(base)
        value = self._samples.of(exponent) if self._samples.certain.issuperset(names_in(exponent)) else mp.nan
        if mp.im(value) or not mp.isfinite(value):
            return Form() if self.inference.settled(form) == DIMENSIONLESS else Form.blank()
        if abs(value) > LARGEST_EXPONENT and not is_constant(base):
            raise DeriveError(
                f"the exponent {to_plain(exponent)} is over the limit of {LARGEST_EXPONENT}", "Check its value."
            )
        return form ** Fraction(float(max(-1e9, min(value, 1e9)))).limit_denominator(10**6)

    def _call(self, call: Call) -> Form:
        signature = signature_of(call, kind_of(self.problem))
        if signature is None:
            for argument in call.arguments:
                self.require(
                    argument,
                    DIMENSIONLESS,
                    f"the argument of {call.function}",
                    "Divide it by a scale, or write a number with its unit, as in 2.5[1/m]*x.",
                )
            return Form()
        for argument, role in zip(call.arguments, signature.arguments, strict=True):
            if role in _ARGUMENTS:
                self.require(argument, _ARGUMENTS[role], f"a {role}", f"The form is {signature}.")
        return Form(signature.dimension / missing_extent(self.problem) ** signature.extent)

    @cached_property
    def _samples(self) -> Samples:
        return Samples(self.givens)

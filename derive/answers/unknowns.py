"""`[solve_for]`: solving for each unknown in symbols where a lecturer would, and otherwise numerically."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from derive.answers.isolating import ClosedForms, closed_forms
from derive.answers.resolving import Resolved, related, resolve, resolve_for_all
from derive.answers.scenario import Scenario
from derive.answers.searching import Search
from derive.errors import DeriveError
from derive.models.model import Model
from derive.notation.dimension import LENGTH
from derive.notation.functions import Real, is_real, mp
from derive.notation.printing import to_plain, to_text
from derive.notation.tree import ZERO, Equation, Node, size
from derive.numeric.values import Values
from derive.problem.model import Unknown

_LONGEST_FORMULA = 70
MANY_ROOTS = 8
"""More than this are taken for a train that goes on, of which a search finds only some."""


@dataclass
class Root:
    value: Real
    """None while it depends on names that have no value."""
    formula: Node | None = None
    objection: str | None = None


@dataclass
class Solved:
    """How one unknown was found."""

    unknown: Unknown
    equation: Unknown
    """The entry whose equation fixed it, which need not be its own."""
    sides: tuple[Resolved, ...]
    root: Root
    others: list[Root] = field(default_factory=list)
    gathered: Equation | None = None
    """The equation collected in the unknown, where that is a step worth showing."""
    quadratic: bool = False
    together: Sequence[Unknown] = ()
    proviso: str = ""


class UnknownSolver:
    def __init__(self, scenario: Scenario, model: Model | None, describe: Callable[[Unknown, Real], str]) -> None:
        self._scenario, self._sheet, self._model, self._describe = scenario, scenario.sheet, model, describe
        self._search = Search(scenario, model)
        self._pending: list[Unknown] = []
        self._eliminated: list[Unknown] = []

    def solve(self, unknowns: Sequence[Unknown]) -> list[Solved]:
        """In the order in which they were solved. The scenario learns each of them."""
        try:
            return self._solve(unknowns)
        except DeriveError:
            if self._model:  # a body that is unsound whatever the unknowns are is the cause of any failure
                self._scenario.require(self._model.inspect)
            raise

    def _solve(self, unknowns: Sequence[Unknown]) -> list[Solved]:
        self._pending, equations, solved = list(unknowns), list(unknowns), list[Solved]()
        while self._pending:
            involved = [self._unknowns_in(equation) for equation in equations]
            index = min(range(len(equations)), key=lambda each: len(involved[each]))
            try:
                if len(involved[index]) == 1:
                    found = [self._alone(involved[index][0], equations[index])]
                else:
                    found = self._eliminate_one(equations, involved) or self._jointly(equations)
            except DeriveError as error:
                raise error.locate(equations[index].origin) from None
            for each in found:
                self._pending.remove(each.unknown)
                equations.remove(each.equation)
                self._scenario.learn(
                    each.unknown.name, each.root.formula if each.root.value is None else each.root.value
                )
            solved += found
        return solved

    def _unknowns_in(self, equation: Unknown) -> list[Unknown]:
        if involved := [each for each in self._pending if self._search.depends(equation, each.name, each.between)]:
            return involved
        names = ", ".join(unknown.written for unknown in self._pending)
        try:
            self._resolved(equation, self._scenario.typical)
        except DeriveError as error:
            raise error.locate(equation.origin) from None
        cause = f"{to_plain(equation.such_that)} does not depend on {names}, so there is no unique solution"
        raise DeriveError(cause, "Each unknown needs an equation of its own in which it matters.", equation.origin)

    def _resolved(self, equation: Unknown, values: Values) -> tuple[Resolved, ...]:
        return related([resolve(side, self._model, values) for side in equation.such_that.sides])

    def _alone(self, unknown: Unknown, equation: Unknown) -> Solved:
        scenario, search, name = self._scenario, self._search, unknown.name
        scenario.prefer(lambda values: search.residual(equation, values) is not None)
        sides = self._resolved(equation, scenario.typical)
        local = any(side.local for side in sides)
        closed = None if local else closed_forms(name, sides, self._scenario)
        roots = self._closed_roots(name, closed.formulas) if closed else []
        if not closed:
            costly = not all(scenario.typical.is_closed(side.formula) for side in sides)
            values = search.roots(unknown, equation, scenario.typical, costly)
            if self._rests_on_symbols(name, equation, sides, values):
                return self._in_symbols(unknown, equation)
            roots = [Root(value) for value in values]
        elif any(root.value is None for root in roots):
            return self._in_symbols(unknown, equation)
        elif all(root.value for root in roots) and search.holds(
            equation, name, scenario.typical.where({name: mp.zero})
        ):
            roots.append(Root(mp.zero, ZERO))
        chosen = self._chosen(unknown, equation, roots)
        if local:
            sides = self._resolved(equation, scenario.typical.where({name: chosen.value}))
            if closed := closed_forms(name, sides, self._scenario):
                twins = (
                    r.formula
                    for r in self._closed_roots(name, closed.formulas)
                    if r.value is not None and mp.almosteq(r.value, chosen.value, 1e-15, 0)
                )
                chosen.formula = next(twins, None)
        if chosen.formula and size(chosen.formula) > _LONGEST_FORMULA and not scenario.has_number(chosen.formula):
            chosen.formula = None
        others = [root for root in roots if root is not chosen]
        return self._with_working(Solved(unknown, equation, sides, chosen, others), closed)

    def _with_working(self, solved: Solved, closed: ClosedForms | None) -> Solved:
        if closed and solved.root.formula:
            solved.gathered, solved.quadratic = closed.gathered(self._sheet), closed.isolated.quadratic
        return solved

    def _closed_roots(self, name: str, formulas: Sequence[Node]) -> list[Root]:
        roots: list[Root] = []
        for formula in dict.fromkeys(formulas):
            try:
                value = self._scenario.number(formula)
            except ArithmeticError:
                continue
            if value is None:
                roots.append(Root(None, formula))
            elif is_real(value) and not any(mp.re(value) == root.value for root in roots):
                roots.append(Root(mp.re(value), formula))
        return roots

    def _rests_on_symbols(self, name: str, equation: Unknown, sides: Sequence[Resolved], roots: Sequence[Real]) -> bool:
        """Whether the roots that were found with typical values would be others with other values."""
        scenario = self._scenario
        needed = frozenset().union(*(scenario.typical.needs(side.formula) for side in sides))
        free = scenario.free - {name} if any(side.local for side in sides) else needed & scenario.free - {name}
        if not roots:
            return any(self._search.depends(equation, each) for each in free)
        samples = list(scenario.samples())[1:4] if free else []
        trials = [values.where({name: root}) for values in samples for root in roots]
        return any(
            self._search.residual(equation, t) is not None and not self._search.holds(equation, name, t) for t in trials
        )

    def _chosen(self, unknown: Unknown, equation: Unknown, roots: list[Root]) -> Root:
        """The smallest physical root. Each of the others is left with the reason against it, if there is one."""
        scenario, search, name = self._scenario, self._search, unknown.name
        open_names = scenario.free - {name}
        last, is_length = len(self._pending) == 1, self._sheet.symbols.dimensions.get(name) == LENGTH

        def objection(root: Root, values: Values) -> str | None:
            there = values.where({name: root.value})
            found = search.objection([unknown, *(self._eliminated if last else ())], there, open_names)
            found = found or search.fault([equation], there, inspect=last)
            return found or (
                None if search.holds(equation, name, there) else "it does not satisfy the equation as it was set"
            )

        for root in roots:
            objections = (objection(root, values) for values in scenario.samples())
            root.objection = next(objections)
            if root.objection and open_names and None in objections:
                root.objection = None
        for root in roots:
            mirrored = any(not other.objection and mp.almosteq(other.value, -root.value, 1e-15, 0) for other in roots)
            if root.value < 0 and mirrored and not root.objection and not is_length:
                root.objection = "it is the same value with the opposite sign"
        are_many = len(roots) > MANY_ROOTS  # then the most negative is only the last that the search came upon
        roots.sort(key=lambda root: (root.value < 0, abs(root.value)) if are_many else root.value)
        if chosen := next((root for root in roots if not root.objection), None):
            return chosen
        raise self._out_of_reach(unknown, equation, roots)

    def _out_of_reach(self, unknown: Unknown, equation: Unknown, rejected: Sequence[Root]) -> DeriveError:
        span = self._model.span(self._scenario.typical) if self._model else ""
        tried = "; ".join(
            f"{self._describe(unknown, root.value)} is rejected, because {root.objection}" for root in rejected
        )
        return DeriveError(
            f"no physical value of {unknown.written} gives {to_text(equation.such_that)}"
            + (f": {tried}" if tried else ""),
            f"{span} The target cannot be reached with the other givens as they are. Check it, and them.".lstrip(),
        )

    def _in_symbols(self, unknown: Unknown, equation: Unknown) -> Solved:
        """The root is a formula in names that have no value."""
        scenario, search, name = self._scenario, self._search, unknown.name
        resolved = [resolve_for_all(side, self._model, scenario) for side in equation.such_that.sides]
        sides = related([side for side, _ in resolved])
        if (closed := closed_forms(name, sides, self._scenario)) is None:
            needed = frozenset().union(*(scenario.typical.needs(side.formula) for side in sides))
            missing = ", ".join(sorted(needed & scenario.free - {name}))
            cause = f"{to_plain(equation.such_that)} has no closed-form solution for {unknown.written}"
            raise DeriveError(cause, f"It can be solved numerically once there are values for {missing}.")

        def is_root(formula: Node, values: Values) -> bool:
            value = values.real(formula)
            return value is not None and search.holds(equation, name, values.where({name: value}))

        def is_physical(formula: Node, values: Values) -> bool:
            value = values.real(formula)
            is_allowed = value is not None and not search.objection([unknown], values.where({name: value}), ())
            return is_allowed and is_root(formula, values)

        possible = [f for f in closed.formulas if any(is_physical(f, values) for values in scenario.samples())]
        if not possible and not any(is_root(closed.formulas[0], values) for values in scenario.samples()):
            raise self._out_of_reach(unknown, equation, [])
        possible = possible or closed.formulas[:1]
        positive = [f for f in possible if any((values.real(f) or 0) > 0 for values in scenario.samples())] or possible
        formula = min(positive, key=lambda each: scenario.typical.real(each) or mp.inf)
        scenario.prefer(lambda values: is_physical(formula, values), thorough=True)
        others = [
            Root(None, each, None if each in positive else "it is never physical")
            for each in closed.formulas
            if each != formula
        ]
        proviso = next((proviso for _, proviso in resolved if proviso), "")
        return self._with_working(
            Solved(unknown, equation, sides, Root(None, formula), others, proviso=proviso), closed
        )

    def _eliminate_one(self, equations: Sequence[Unknown], involved: Sequence[Sequence[Unknown]]) -> list[Solved]:
        """Express one unknown in terms of the others, from the equation that does so most simply."""
        options = []
        for equation, unknowns in zip(equations, involved, strict=True):
            sides = self._resolved(equation, self._scenario.typical)
            for unknown in unknowns if not any(side.local for side in sides) else ():
                if (closed := closed_forms(unknown.name, sides, self._scenario)) and len(closed.formulas) == 1:
                    options.append(Solved(unknown, equation, sides, Root(None, closed.formulas[0])))
        if not options:
            return []
        best = min(options, key=lambda option: size(option.root.formula or ZERO))
        best.together = [unknown for unknown in self._pending if unknown is not best.unknown]
        self._eliminated.append(best.unknown)
        return [best]

    def _jointly(self, equations: Sequence[Unknown]) -> list[Solved]:
        scenario, search, unknowns = self._scenario, self._search, list(self._pending)
        names = ", ".join(unknown.written for unknown in unknowns)
        others = scenario.free - {unknown.name for unknown in unknowns}
        if missing := [
            name for name in sorted(others) if any(search.depends(equation, name) for equation in equations)
        ]:
            raise DeriveError(f"{names} can only be found numerically", f"Give values to {', '.join(missing)}.")
        physical = []
        for root in search.joint_roots(unknowns, equations, scenario.typical):
            there = scenario.typical.where(root)
            if not (
                search.objection(unknowns + self._eliminated, there, others)
                or search.fault(equations, there, inspect=not others)
            ):
                physical.append(root)
        if not physical:
            fix = "Check that the equations are independent and can be met, or narrow the search with `between`."
            raise DeriveError(f"no physical values of {names} were found that satisfy these equations together", fix)
        first, *later = physical
        there = scenario.typical.where(first)
        return [
            Solved(
                u, e, self._resolved(e, there), Root(first[u.name]), [Root(r[u.name]) for r in later], together=unknowns
            )
            for u, e in zip(unknowns, equations, strict=True)
        ]

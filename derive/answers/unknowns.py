"""`[solve_for]`: solving for each unknown in symbols where a lecturer would, and otherwise numerically."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import sympy

from derive.algebra.bounded import attempt
from derive.algebra.isolate import Isolated, isolate
from derive.answers.resolving import Resolved, related, resolve, resolve_for_all, simplest
from derive.answers.scenario import Scenario
from derive.answers.searching import Search
from derive.errors import DeriveError
from derive.models.model import Model
from derive.notation.dimension import LENGTH
from derive.notation.functions import Real, mp
from derive.notation.printing import to_plain, to_text
from derive.notation.tree import ZERO, Equation, Name, Node, size
from derive.numeric.series import infinite_series_in
from derive.numeric.values import Values
from derive.problem.model import Unknown

_LONGEST_FORMULA = 70
_OPENING_CALLS = 1_000_000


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
        if involved := [unknown for unknown in self._pending if self._search.depends(equation, unknown.name)]:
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

    def _isolated(self, name: str, sides: Sequence[Resolved]) -> tuple[Isolated, list[Node]] | None:
        sheet = self._sheet
        if any(name in sheet.values.needs(series) for side in sides for series in infinite_series_in(side.formula)):
            return None
        try:
            residual = sheet.sympy(simplest(sides[0], self._scenario) - simplest(sides[1], self._scenario))
            if (opened := attempt(lambda: sheet.opened(residual, [name]), _OPENING_CALLS)) is None:
                return None
            hidden = [
                s for s in opened.free_symbols if s.name != name and name in sheet.values.needs(sheet.symbols.node(s))
            ]
            if hidden or (found := isolate(opened, sheet.sympy(Name(name)))) is None:
                return None
            if found.quadratic and (cancelled := attempt(lambda: sympy.cancel(opened))) is not None:
                # A factor that both parts of a fraction share would bring in a root of its own.
                simpler = isolate(sympy.numer(cancelled), sheet.sympy(Name(name)))
                found = simpler if simpler and not simpler.quadratic else found
            return found, [sheet.shortened(root) for root in found.roots]
        except (ArithmeticError, DeriveError):
            return None

    def _alone(self, unknown: Unknown, equation: Unknown) -> Solved:
        scenario, search, name = self._scenario, self._search, unknown.name
        scenario.prefer(lambda values: search.residual(equation, values) is not None)
        sides = self._resolved(equation, scenario.typical)
        local = any(side.local for side in sides)
        closed = None if local else self._isolated(name, sides)
        roots = self._closed_roots(name, closed[1]) if closed else []
        if not closed:
            costly = not all(scenario.typical.is_closed(side.formula) for side in sides)
            values = search.roots(unknown, equation, scenario.typical, costly)
            if self._rests_on_symbols(name, equation, sides, values):
                return self._in_symbols(unknown, equation)
            roots = [Root(value) for value in values]
        elif any(root.value is None for root in roots):
            return self._in_symbols(unknown, equation)
        elif search.holds(equation, name, scenario.typical.where({name: mp.zero})) and all(
            root.value for root in roots
        ):
            roots.append(Root(mp.zero, ZERO))
        chosen = self._chosen(unknown, equation, roots)
        if local:
            sides = self._resolved(equation, scenario.typical.where({name: chosen.value}))
            if closed := self._isolated(name, sides):
                twins = (
                    r.formula
                    for r in self._closed_roots(name, closed[1])
                    if r.value is not None and mp.almosteq(r.value, chosen.value, 1e-15, 0)
                )
                chosen.formula = next(twins, None)
        if chosen.formula and size(chosen.formula) > _LONGEST_FORMULA and not scenario.has_number(chosen.formula):
            chosen.formula = None
        others = [root for root in roots if root is not chosen]
        return self._solved(unknown, equation, sides, chosen, others, closed[0] if closed and chosen.formula else None)

    def _solved(
        self,
        unknown: Unknown,
        equation: Unknown,
        sides: tuple[Resolved, ...],
        root: Root,
        others: list[Root],
        closed: Isolated | None,
    ) -> Solved:
        gathered = None
        if closed and closed.collected[0] != self._sheet.sympy(Name(unknown.name)):
            gathered = Equation(tuple(map(self._sheet.tidy, closed.collected)))
        return Solved(unknown, equation, sides, root, others, gathered, bool(closed and closed.quadratic))

    def _closed_roots(self, name: str, formulas: Sequence[Node]) -> list[Root]:
        roots: list[Root] = []
        for formula in dict.fromkeys(formulas):
            try:
                value = self._scenario.number(formula)
            except ArithmeticError:
                continue
            if value is None:
                roots.append(Root(None, formula))
            elif abs(mp.im(value)) <= 1e-18 * abs(value) and not any(mp.re(value) == root.value for root in roots):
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
        last = len(self._pending) == 1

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
            if (
                root.value < 0
                and mirrored
                and not root.objection
                and self._sheet.symbols.dimensions.get(name) != LENGTH
            ):
                root.objection = "it is the same value with the opposite sign"
        roots.sort(key=lambda root: root.value)
        if chosen := next((root for root in roots if not root.objection), None):
            return chosen
        span = self._model.span(scenario.typical) if self._model else ""
        tried = "; ".join(
            f"{self._describe(unknown, root.value)} is rejected, because {root.objection}" for root in roots
        )
        raise DeriveError(
            f"no physical value of {unknown.written} gives {to_text(equation.such_that)}"
            + (f": {tried}" if tried else ""),
            f"{span} The target cannot be reached with the other givens as they are. Check it, and them.".lstrip(),
        )

    def _in_symbols(self, unknown: Unknown, equation: Unknown) -> Solved:
        """The root is a formula in names that have no value."""
        scenario, search, name = self._scenario, self._search, unknown.name
        resolved = [resolve_for_all(side, self._model, scenario) for side in equation.such_that.sides]
        sides = related([side for side, _ in resolved])
        if (closed := self._isolated(name, sides)) is None:
            needed = frozenset().union(*(scenario.typical.needs(side.formula) for side in sides))
            missing = ", ".join(sorted(needed & scenario.free - {name}))
            cause = f"{to_plain(equation.such_that)} has no closed-form solution for {unknown.written}"
            raise DeriveError(cause, f"It can be solved numerically once there are values for {missing}.")

        def is_physical(formula: Node, values: Values) -> bool:
            if (value := values.real(formula)) is None:
                return False
            there = values.where({name: value})
            return not search.objection([unknown], there, ()) and search.holds(equation, name, there)

        possible = [f for f in closed[1] if any(is_physical(f, values) for values in scenario.samples())] or closed[1][
            :1
        ]
        positive = [f for f in possible if any((values.real(f) or 0) > 0 for values in scenario.samples())] or possible
        formula = min(positive, key=lambda each: scenario.typical.real(each) or mp.inf)
        scenario.prefer(lambda values: is_physical(formula, values), thorough=True)
        others = [
            Root(None, each, None if each in positive else "it is never physical")
            for each in closed[1]
            if each != formula
        ]
        solved = self._solved(unknown, equation, sides, Root(None, formula), others, closed[0])
        solved.proviso = next((proviso for _, proviso in resolved if proviso), "")
        return solved

    def _eliminate_one(self, equations: Sequence[Unknown], involved: Sequence[Sequence[Unknown]]) -> list[Solved]:
        """Express one unknown in terms of the others, from the equation that does so most simply."""
        options = []
        for equation, unknowns in zip(equations, involved, strict=True):
            sides = self._resolved(equation, self._scenario.typical)
            for unknown in unknowns if not any(side.local for side in sides) else ():
                if (closed := self._isolated(unknown.name, sides)) and len(closed[1]) == 1:
                    options.append(Solved(unknown, equation, sides, Root(None, closed[1][0])))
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
        there = scenario.typical.where(physical[0])
        return [
            Solved(
                u,
                e,
                self._resolved(e, there),
                Root(physical[0][u.name]),
                [Root(r[u.name]) for r in physical[1:]],
                together=unknowns,
            )
            for u, e in zip(unknowns, equations, strict=True)
        ]

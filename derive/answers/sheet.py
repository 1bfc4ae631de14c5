"""Working a problem through, part by part: derive, solve for the unknowns, verify, and only then answer."""

from __future__ import annotations

from collections.abc import Sequence

from derive.answers.data import check_givens, list_givens
from derive.answers.finding import Finder
from derive.answers.inverse import InverseWriter
from derive.answers.presenting import Presenter
from derive.answers.scenario import Scenario
from derive.answers.setup import asked_in, display_of, symbols_of, trees_of, variables_of
from derive.answers.solution import ONE_AT_A_TIME, Answer, Scene, Worked
from derive.answers.unknowns import UnknownSolver
from derive.errors import DeriveError
from derive.models.choose import System, derive_model, system_for
from derive.models.model import Model
from derive.notation.functions import Real
from derive.notation.printing import to_text
from derive.notation.tree import Call, Equation, Name, Node, Series, equation, names_in, rewrite, walk
from derive.numeric.values import Meaning, Values
from derive.problem.model import Body, Given, Notice, Part, Problem, Question, Unknown
from derive.problem.signatures import kind_of, signature_of
from derive.problem.values import is_query
from derive.steps.derivation import Derivation, sign_of
from derive.steps.display import rounded
from derive.steps.proof import EXACT, Claim, prove
from derive.steps.step import Detail, Rule, say


def work_out(problem: Problem, *, detail: Detail = Detail.NORMAL, digits: int = 4) -> Worked:
    with ONE_AT_A_TIME:
        try:
            return _Sheet(problem, detail, digits).worked()
        except RecursionError:
            fix = "Split it into smaller problems, or give values to its symbols."
            raise DeriveError("the formulas of this problem are nested too deeply to work with", fix) from None
        except ArithmeticError as error:
            cause = "a division by zero" if isinstance(error, ZeroDivisionError) else "a value that is not finite"
            fix = "Look for a given that is zero, or a source or property that is infinite somewhere in the body."
            raise DeriveError(f"the solution comes to {cause}", fix) from error


class _Sheet:
    def __init__(self, problem: Problem, detail: Detail, digits: int) -> None:
        self._problem = problem
        self._sheet = Derivation(symbols_of(problem), display_of(problem, digits), detail)
        self._model: Model | None = None
        self._system: System | None = None
        self._derived: list[Claim] = []
        self._carried: dict[str, Meaning] = {}
        self._givens: dict[str, tuple[Equation, ...]] = {}
        self._profiles: dict[str, Node | None] = {}
        self._definitions: dict[str, Node] = {}
        self._answers: dict[str, Answer] = {}
        self._notices = list(problem.notices)
        self._scenes: list[Scene] = []

    def worked(self) -> Worked:
        scenario = self._scenario(Part())
        self._givens[""], _ = list_givens(scenario, self._problem.givens.values())
        for part in self._problem.parts:
            self._work(part)
        steps, notices = tuple(self._sheet.steps), tuple(dict.fromkeys(self._notices))
        verified = self._model is not None
        return Worked(
            self._problem,
            self._givens,
            steps,
            self._profiles,
            self._definitions,
            self._answers,
            notices,
            verified,
            tuple(self._scenes),
        )

    def _givens_of(self, part: Part) -> dict[str, Given]:
        unknowns = {unknown.name for unknown in part.unknowns}
        givens = {name: given for name, given in self._problem.givens.items() if name not in self._carried}
        return {name: given for name, given in (givens | dict(part.givens)).items() if name not in unknowns}

    def _scenario(self, part: Part) -> Scenario:
        problem, unknowns = self._problem, frozenset(unknown.name for unknown in part.unknowns)
        known = {name: meaning for name, meaning in self._carried.items() if name not in unknowns}
        known |= {name: given.value for name, given in self._givens_of(part).items()}
        answers = {question.name for each in problem.parts for question in each.questions}
        places, kind = [], kind_of(problem)
        for query in (node for tree in asked_in(part) for node in walk(tree) if isinstance(node, Call)):
            if (signature := signature_of(query, kind)) and signature.arguments[:1] == ("position",):
                places += [query.arguments[0]] * _is_number(query.arguments[0])
        variables = variables_of(problem) - (set(names_in(*asked_in(part))) - {"T"})
        names = {name for name in names_in(*trees_of(problem)) if _is_number(Name(name))} - answers - variables
        if problem.transient and not answers:
            names.add("t")  # a report may give formulas in time
        self._sheet.unknowns = unknowns
        return Scenario(self._sheet, problem, known, names, places)

    def _work(self, part: Part) -> None:
        sheet, scenario = self._sheet, self._scenario(part)
        givens = self._givens_of(part)
        check_givens(scenario, givens.values())
        listed = self._list(part, scenario, givens)
        is_new = self._derive(part, scenario)
        model, sheet.part = self._model, part.name

        finder = Finder(scenario, model, listed | self._carried.keys())
        presenter = finder.presenter
        solutions = UnknownSolver(scenario, model, lambda unknown, value: _described(presenter, unknown, value)).solve(
            part.unknowns
        )
        if model:
            scenario.require(model.inspect)
            prove(self._derived, scenario.typical)
        inverse = InverseWriter(scenario, presenter)
        inverse.write(solutions)
        asks = any(each.questions for each in self._problem.parts)
        finder.answer_all(part.questions if asks or not model else model.report(self._suffix(part)), optional=not asks)
        self._require_properties(scenario, inverse.answers | (finder.answers if asks else {}))
        self._notices += [*inverse.notices, *finder.notices]
        if model:
            self._notices += model.comment(scenario.typical, scenario.has_number)
            sheet.section = "Checks"
            written = len(sheet.steps)
            model.conclude(scenario.typical, scenario.has_number)
            if not is_new:  # they are all made again, but need not be listed again
                sheet.take_back(written)
                sheet.remark(say("the same checks, with this part's values"), Rule.CHECK)
        prove(sheet.claims, scenario.typical)
        claims, sheet.claims = (*self._derived, *sheet.claims), []
        self._scenes.append(Scene(part, self._system, model, scenario.typical, scenario.free, sheet.display, claims))
        self._keep(part, scenario, inverse.answers | finder.answers, is_new)

    def _require_properties(self, scenario: Scenario, answers: dict[str, Answer]) -> None:
        """Only a finished answer shows whether a property that was left out has cancelled."""
        if self._problem.transient and isinstance(body := self._problem.system, Body):
            from derive.models.transient.material import require_properties

            for written, answer in answers.items():
                if answer.si is None:
                    require_properties(body, written, scenario.typical.needs(answer.name) & scenario.free)

    def _lent(self, part: Part) -> Sequence[Question] | None:
        """The questions whose names the derivation may use.

        An answer keeps the value that it had in its own part. So among several parts only a Biot number that no other
        question refers to can lend its name, which then follows each part's values.
        """
        parts = self._problem.parts
        if len(parts) == 1:
            return part.questions or None
        trees = (tree for each in parts for tree in (*asked_in(each), *(g.value for g in each.givens.values())))
        used = names_in(*trees)
        return [q for each in parts for q in each.questions if q.expression == Call("biot") and q.name not in used]

    def _suffix(self, part: Part) -> str:
        return f"_{self._problem.parts.index(part) + 1}" if len(self._problem.parts) > 1 else ""

    def _list(self, part: Part, scenario: Scenario, givens: dict[str, Given]) -> set[str]:
        """Record what this part changes. Returns the names whose values the reader has been given."""
        changed = {*part.givens, *(unknown.name for unknown in part.unknowns), *self._carried}
        follows = [g for g in givens.values() if not scenario.typical.needs(Name(g.name)).isdisjoint(changed)]
        own = [g for g in follows if g.name in part.givens or (part.givens and scenario.has_number(g.value))]
        lines, valued = list_givens(scenario, sorted(own, key=lambda given: given.name not in part.givens))
        if part.name:
            self._givens[part.name] = lines
        return valued | (givens.keys() - {given.name for given in follows})

    def _derive(self, part: Part, scenario: Scenario) -> bool:
        """Write a derivation, unless the one before serves this part too."""
        sheet, problem = self._sheet, self._problem
        if problem.system is None:
            return False
        system = system_for(problem.system, scenario.typical)
        if self._model and system == self._system and _still_hold(sheet, scenario):
            return False
        sheet.part = part.name if self._model or (part.givens and system != problem.system) else ""
        sheet.assumed, sheet.tolerance = [], EXACT
        sheet.meanings = {
            name: meaning for name, meaning in sheet.meanings.items() if name not in sheet.fields.values()
        }
        scenario.refresh()
        self._model, self._system = derive_model(sheet, problem, system, self._lent(part)), system
        self._derived, sheet.claims = sheet.claims, []
        scenario.refresh()
        return True

    def _keep(self, part: Part, scenario: Scenario, answers: dict[str, Answer], is_new: bool) -> None:
        values = scenario.typical
        self._answers |= answers
        formulas = [answer.formula for answer in answers.values()]
        if self._model and is_new and not self._profiles:
            self._profiles = {n: f if f and values.is_closed(f) else None for n, f in self._model.profiles.items()}
            formulas += self._profiles.values()
        if self._model and not all(f and values.is_exact(f) for f in self._model.profiles.values()):
            self._notices.append(Notice("numeric", "The temperature has no closed form, so it was found numerically."))
        for written, answer in answers.items():
            if answer.formula is None and answer.si is None and not self._is_series(answer.name, values):
                missing = ", ".join(sorted(values.needs(answer.name) & scenario.free))
                self._notices.append(
                    Notice("numeric", f"{written} has no closed form. Its value needs numbers for {missing}.")
                )
        own = {answer.name: answer.formula for answer in self._answers.values()}
        pending = names_in(*filter(None, formulas))
        while pending:
            name = pending.pop()
            meaning, given = own.get(Name(name)) or values.meaning(name), self._problem.givens.get(name)
            is_data = name in part.givens or (
                given and not given.implied and not names_in(given.value) and Name(name) not in own
            )
            if isinstance(meaning, Node) and not is_data and name not in self._definitions and meaning != Name(name):
                self._definitions[name] = meaning
                pending += names_in(meaning)
        for answer in answers.values():
            assert isinstance(answer.name, Name)
            if Call("biot") in (
                q.expression for q in self._lent(part) or () if q.name == answer.name.name in self._sheet.meanings
            ):
                continue
            value = scenario.number(answer.name) if answer.si is not None else None
            self._carried[answer.name.name] = self._frozen(answer.name, scenario) if value is None else value.real

    def _is_series(self, node: Node, values: Values) -> bool:
        return values.has_series(node) or (values.is_exact(node) and not values.is_closed(node))

    def _frozen(self, name: Name, scenario: Scenario) -> Node:
        """A symbolic answer, with every given that a later part may change replaced by what it is now."""
        values = scenario.typical
        changing = {each for part in self._problem.parts for each in (*part.givens, *(u.name for u in part.unknowns))}

        def change(part: Node) -> Node | None:
            if isinstance(part, Series):
                return _exactly(values.of(part)) if scenario.has_number(part) else part
            if not isinstance(part, Name) or (part != name and values.needs(part).isdisjoint(changing)):
                return None
            meaning = values.meaning(part.name)
            if isinstance(meaning, Node):
                return rewrite(meaning, change)
            return None if part.name in scenario.free or not scenario.has_number(part) else _exactly(values[part.name])

        return rewrite(name, change)


def _exactly(value: Real) -> Node:
    number = rounded(abs(value), 18)
    return number if value >= 0 else -number


def _is_number(position: Node) -> bool:
    """Not a position in words, nor one that a question finds."""
    words = any(name in ("inner", "outer") or "." in name for name in names_in(position))
    return not words and not any(map(is_query, walk(position)))


def _still_hold(sheet: Derivation, scenario: Scenario) -> bool:
    try:
        return all(sign_of(node, scenario.typical) == sign for node, sign in sheet.assumed)
    except ArithmeticError:
        return False


def _described(presenter: Presenter, unknown: Unknown, value: Real) -> str:
    unit = presenter.unit_of(unknown.name, unknown.unit)
    return to_text(equation(Name(unknown.name), presenter.quantity(value, unit)))

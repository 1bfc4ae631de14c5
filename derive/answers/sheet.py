"""Working a problem through, part by part: derive, solve for the unknowns, verify, and only then answer."""

from __future__ import annotations

from functools import partial

from derive.answers.carrying import carried, lent_questions, refuse_circles
from derive.answers.data import check_givens, list_givens
from derive.answers.finding import Finder
from derive.answers.guessing import WrongGuessError, check_guess, guess_again
from derive.answers.inverse import InverseWriter
from derive.answers.ledger import Ledger
from derive.answers.presenting import Presenter
from derive.answers.scenario import Scenario
from derive.answers.setup import display_of, places_in, symbols_of, valued_names
from derive.answers.solution import ONE_AT_A_TIME, Answer, Scene, Worked
from derive.answers.unknowns import Solved, UnknownSolver
from derive.errors import DeriveError
from derive.models.choose import System, derive_model, system_for
from derive.models.model import Model
from derive.notation.functions import Real
from derive.notation.printing import to_text
from derive.notation.tree import Equation, Name, equation
from derive.numeric.quadrature import DivergenceError, one_budget
from derive.numeric.values import Meaning
from derive.problem.model import Body, Given, Part, Problem, Unknown
from derive.problem.scope import givens_of
from derive.steps.derivation import Derivation, sign_of
from derive.steps.proof import EXACT, Claim, prove
from derive.steps.step import Detail, Rule, say


def work_out(problem: Problem, *, detail: Detail = Detail.NORMAL, digits: int = 4) -> Worked:
    with ONE_AT_A_TIME:
        try:
            return _with_guesses(problem, detail, digits)
        except RecursionError:
            fix = "Split it into smaller problems, or give values to its symbols."
            raise DeriveError("the formulas of this problem are nested too deeply to work with", fix) from None
        except ArithmeticError as error:
            cause = "a division by zero" if isinstance(error, ZeroDivisionError) else "a value that is not finite"
            cause += f": {error}" if type(error) in (ArithmeticError, DivergenceError) else ""
            fix = "Look for a given that is zero, or a source or property that is infinite somewhere in the body."
            raise DeriveError(f"the solution comes to {cause}", fix) from error


def _with_guesses(problem: Problem, detail: Detail, digits: int) -> Worked:
    """Each part may start the sheet again, once."""
    guesses: dict[str, WrongGuessError] = {}
    while True:
        sheet = _Sheet(problem, detail, digits, {part: each.guesses for part, each in guesses.items()})
        try:
            return sheet.worked()
        except WrongGuessError as wrong:
            guesses[sheet.unsolved or ""] = wrong
        except (DeriveError, ArithmeticError):
            if sheet.unsolved in guesses and (refusal := guesses[sheet.unsolved].refusal):
                raise refusal from None
            raise


class _Sheet:
    def __init__(self, problem: Problem, detail: Detail, digits: int, guesses: dict[str, dict[str, Real]]) -> None:
        """`guesses` are for the unknowns of some parts, by the name of the part."""
        self._problem, self._guesses = problem, guesses
        self.unsolved: str | None = None
        """The part in hand, until its unknowns are found."""
        self._sheet = Derivation(symbols_of(problem), display_of(problem, digits), detail)
        self._model: Model | None = None
        self._system: System | None = None
        self._derived: list[Claim] = []
        self._carried: dict[str, Meaning] = {}
        self._givens: dict[str, tuple[Equation, ...]] = {}
        self._ledger = Ledger(list(problem.notices))
        self._scenes: list[Scene] = []

    def worked(self) -> Worked:
        scenario = self._scenario(Part())
        self._givens[""], _ = list_givens(scenario, self._problem.givens.values())
        for part in self._problem.parts:
            with one_budget():
                self._work(part)
        ledger = self._ledger
        return Worked(
            self._problem,
            self._givens,
            tuple(self._sheet.steps),
            ledger.profiles,
            ledger.definitions,
            ledger.answers,
            tuple(dict.fromkeys(ledger.notices)),
            verified=self._model is not None,
            scenes=tuple(self._scenes),
        )

    def _givens_of(self, part: Part) -> dict[str, Given]:
        return {
            name: given
            for name, given in givens_of(self._problem, part).items()
            if name in part.givens or name not in self._carried
        }

    def _scenario(self, part: Part) -> Scenario:
        self._sheet.unknowns = frozenset(unknown.name for unknown in part.unknowns)
        known = {name: meaning for name, meaning in self._carried.items() if name not in self._sheet.unknowns}
        refuse_circles(part, self._sheet.meanings | known)
        known |= {name: given.value for name, given in self._givens_of(part).items()}
        names, places = valued_names(self._problem, part), places_in(self._problem, part)
        return Scenario(self._sheet, self._problem, known, names, places, self._guesses.get(part.name))

    def _work(self, part: Part) -> None:
        self.unsolved = part.name
        sheet, scenario, givens = self._sheet, self._scenario(part), self._givens_of(part)
        check_givens(scenario, givens.values())
        listed = self._list(part, scenario, givens)
        is_new = self._derive(part, scenario)
        sheet.part = part.name
        answers, roots = self._answer(part, scenario, listed)
        if self._model:
            self._conclude(self._model, scenario, is_new)
        prove(sheet.claims, scenario.typical)
        claims, sheet.claims = (*self._derived, *sheet.claims), []
        assumed = tuple(dict.fromkeys(sheet.assumed))
        self._scenes.append(
            Scene(
                part, self._system, self._model, scenario.typical, scenario.free, sheet.display, assumed, claims, roots
            )
        )
        self._ledger.enter(part, scenario, self._model, answers)
        if part is not self._problem.parts[-1]:
            names = (answer.name for answer in answers.values() if isinstance(answer.name, Name))
            self._carried |= {name.name: carried(name, scenario) for name in names if name.name not in sheet.meanings}

    def _answer(
        self, part: Part, scenario: Scenario, listed: set[str]
    ) -> tuple[dict[str, Answer], tuple[dict[str, Real], ...]]:
        """The answers, and the physical roots that were not taken."""
        model, asks = self._model, any(each.questions for each in self._problem.parts)
        finder = Finder(scenario, model, listed | self._carried.keys(), part.questions)
        solutions = self._solve(part, scenario, finder.presenter)
        if model:
            scenario.require(model.inspect)
            prove(self._derived, scenario.typical)
        inverse = InverseWriter(scenario, finder.presenter)
        inverse.write(solutions)
        finder.answer_all(part.questions if asks or not model else model.report(self._suffix(part)), optional=not asks)
        self._require_properties(scenario, inverse.answers | (finder.answers if asks else {}))
        self._ledger.notices += [*inverse.notices, *finder.notices]
        others = ((each.unknown.name, root) for each in solutions for root in each.others)
        roots = tuple({name: root.value} for name, root in others if root.value is not None and not root.objection)
        return inverse.answers | finder.answers, roots

    def _solve(self, part: Part, scenario: Scenario, presenter: Presenter) -> list[Solved]:
        may_guess = part.name not in self._guesses
        try:
            solutions = UnknownSolver(scenario, self._model, partial(_described, presenter)).solve(part.unknowns)
        except DeriveError as refusal:
            if may_guess:
                guess_again(scenario, part.unknowns, refusal)
            raise
        if may_guess:
            check_guess(scenario, part.unknowns)
        self.unsolved = None
        return solutions

    def _conclude(self, model: Model, scenario: Scenario, is_new: bool) -> None:
        sheet = self._sheet
        self._ledger.notices += model.comment(scenario.typical, scenario.has_number)
        sheet.section, written = "Checks", len(sheet.steps)
        model.conclude(scenario.typical, scenario.has_number)
        if not is_new:  # they are all made again, but need not be listed again
            sheet.take_back(written)
            sheet.remark(say("the same checks, with this part's values"), Rule.CHECK)

    def _require_properties(self, scenario: Scenario, answers: dict[str, Answer]) -> None:
        """Only a finished answer shows whether a property that was left out has cancelled."""
        if self._problem.transient and isinstance(body := self._problem.system, Body):
            from derive.models.transient.material import require_properties

            for written, answer in answers.items():
                if answer.si is None:
                    require_properties(body, written, scenario.typical.needs(answer.name) & scenario.free)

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
        self._model, self._system = derive_model(sheet, problem, system, lent_questions(problem, part)), system
        self._derived, sheet.claims = sheet.claims, []
        scenario.refresh()
        return True


def _still_hold(sheet: Derivation, scenario: Scenario) -> bool:
    try:
        return all(sign_of(node, scenario.typical) == sign for node, sign in sheet.assumed)
    except ArithmeticError:
        return False


def _described(presenter: Presenter, unknown: Unknown, value: Real) -> str:
    unit = presenter.unit_of(unknown.name, unknown.unit)
    return to_text(equation(Name(unknown.name), presenter.quantity(value, unit)))

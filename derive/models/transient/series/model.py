"""A wall, cylinder or sphere in time: its derivation from start to finish, and the model that answers about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from derive.models.abbreviate import abbreviated
from derive.models.model import Model, Reading
from derive.models.steady.shape import SHAPES
from derive.models.transient.series.checks import check_above_absolute_zero, check_start, write_checks
from derive.models.transient.series.coefficients import expand
from derive.models.transient.series.decaying import state_decaying
from derive.models.transient.series.ends import refuse_unsupported
from derive.models.transient.series.frame import TOLERANCE, Frame, decimal
from derive.models.transient.series.lasting import find_lasting
from derive.models.transient.series.opening import state_assumptions, state_problem, state_variables
from derive.models.transient.series.readings import Readings
from derive.models.transient.series.remarks import ONE_TERM_FROM, Remarks, span_of
from derive.models.transient.series.report import default_questions
from derive.models.transient.series.separation import separate
from derive.models.transient.series.solution import Solution
from derive.notation.tree import INFINITY, ONE, ZERO, Call, Node
from derive.numeric.values import Values
from derive.problem.model import Body, Notice, Question
from derive.steps.derivation import Derivation


class SeriesModel(Model):
    def __init__(self, sheet: Derivation, body: Body, method: str | None, questions: Sequence[Question] | None) -> None:
        """`questions` may lend their names to the Biot and Fourier numbers."""
        refuse_unsupported(body)
        state_assumptions(sheet, body)
        body = abbreviated(sheet, body, SHAPES[body.geometry](body).heat_rate)
        self._frame = frame = Frame(sheet, body, questions or ())
        if sheet.symbolic.isdisjoint(sheet.values.needs(frame.initial + frame.layer.source + frame.thickness)):
            check_start(frame, sheet.values)
        sheet.tolerance = TOLERANCE
        self._opening = state_problem(frame)
        variables = state_variables(frame)
        lasting = find_lasting(frame, self._opening)
        decaying = state_decaying(frame, self._opening, lasting, variables)
        expansion = expand(frame, decaying, separate(frame, decaying))
        self._solution = solution = Solution(frame, lasting, decaying, expansion, method == "one-term")
        self._field = solution.write()
        self.fields = {frame.layer.name: self._field}
        self.profiles = {frame.layer.name: solution.temperature(frame.xi, frame.fourier)}
        self.highlights = [*frame.biots.values()]
        if solution.one_term and expansion.few is None:
            self.highlights += [expansion.zeta(1), expansion.named(expansion.coefficient, 1)]
        if solution.one_term:
            self.holds_from = decimal(str(ONE_TERM_FROM)) * frame.length**2 / frame.material.alpha
        self._readings = Readings(solution)
        self._reports: dict[str, Sequence[Question]] = {}

    def report(self, suffix: str) -> Sequence[Question]:
        if suffix not in self._reports:
            self._reports[suffix] = default_questions(self._solution, suffix)
        return self._reports[suffix]

    def read(self, query: Call, values: Values) -> Reading:
        return self._readings.read(query, values)

    def inspect(self, values: Values) -> None:
        check_start(self._frame, values)

    def span(self, values: Values) -> str:
        return span_of(self._solution, values)

    def comment(self, values: Values, known: Callable[[Node], bool]) -> Sequence[Notice]:
        asked, self._readings.asked = self._readings.asked, []
        times = [each.time for each in asked if known(each.formula(None))]
        if self._readings.asked_at_rest and all(known(self._solution.level(xi, ZERO)) for xi in (ZERO, ONE)):
            times.append(INFINITY)
        self._readings.asked_at_rest = False
        check_above_absolute_zero(self._solution, times, values)
        return Remarks(self._solution, values).write(asked, known)

    def conclude(self, values: Values, known: Callable[[Node], bool]) -> None:
        write_checks(self._solution, self._opening, self._field.flux or ZERO, values)

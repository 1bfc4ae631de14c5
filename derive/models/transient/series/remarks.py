"""What the numbers mean: how far one term is from the whole series, and which simpler model would have served."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from derive.models.transient.series.readings import Asked
from derive.models.transient.series.solution import Solution
from derive.notation.dimension import DIMENSIONLESS, FLUX, TEMPERATURE, TIME
from derive.notation.functions import Real
from derive.notation.printing import to_text
from derive.notation.tree import ONE, ZERO, Node, call, equation, integer
from derive.numeric.values import Values
from derive.problem.model import Notice
from derive.steps.step import Prose, say

ONE_TERM_FROM = 0.2
"""The Fourier number below which the first term is not the solution."""
_LUMPED_UP_TO = 0.1
_FLAT_UP_TO = (0.05, 1e-3, 1e-3)
"""The Fourier number at which a wall begins to feel its other face, and a cylinder or a sphere its curvature."""


class Remarks:
    def __init__(self, solution: Solution, values: Values) -> None:
        self._solution, self._frame, self._sheet, self._values = solution, solution.frame, solution.frame.sheet, values

    def write(self, questions: Sequence[Asked], known: Callable[[Node], bool]) -> list[Notice]:
        sheet, solution = self._sheet, self._solution
        numbered = [asked for asked in questions if known(asked.formula(None))]
        if solution.one_term:
            sheet.section = "How good is one term?"
            gaps = [prose for asked in numbered if (prose := self._against_exact(asked))]
            if len(gaps) < len(numbered):
                least = min(self._values.of(asked.fourier) for asked in numbered)
                why = (
                    ()
                    if gaps
                    else say(
                        "{} is {}{}, and ", self._frame.fourier, self._number(least), " or more" * (len(numbered) > 1)
                    )
                )
                gaps.append(
                    say(
                        "{}{} whole series gives the same, to the digits shown.",
                        why,
                        "Otherwise the" if gaps else "the",
                    )
                )
            for prose in gaps:
                sheet.remark(prose)
        if solution.expansion.few is None:
            sheet.section = "Simpler models"
            for prose in self._simpler(numbered):
                if not any(step.prose == prose for step in sheet.steps):  # an earlier part may have said it
                    sheet.remark(prose)
        times = {asked.time: asked.fourier for asked in questions if solution.one_term and known(asked.fourier)}
        return [self._too_early(time, fourier) for time, fourier in times.items() if self._is_early(fourier)]

    def _is_early(self, fourier: Node) -> bool:
        return bool(self._values.of(fourier) < ONE_TERM_FROM * (1 - 1e-12))

    def _too_early(self, time: Node, fourier: Node) -> Notice:
        basis = "" if self._frame.is_centred else ", on the whole thickness,"
        text = f"At {to_text(time)}, Fo = {to_text(self._number(self._values.of(fourier)))}{basis} is below 0.2"
        return Notice("fourier", f'{text}: one term is not enough there. Use method = "exact".')

    def _number(self, value: Real, digits: int = 3) -> Node:
        return self._sheet.display.quantity(value, self._sheet.display.unit(DIMENSIONLESS), digits)

    def _shown(self, asked: Asked, value: Real) -> Node:
        heat_rate = self._frame.shape.heat_rate
        dimension = {"flux": FLUX, "heat_rate": heat_rate, "energy": heat_rate * TIME}.get(asked.function, TEMPERATURE)
        return self._sheet.display.shown(value, dimension, dimension == TEMPERATURE)

    def _gap(self, asked: Asked, rough: Real, exact: Real) -> Prose:
        display, gap = self._sheet.display, abs(rough - exact)
        if self._shown(asked, rough) == self._shown(asked, exact):
            return say("the same to the digits shown")
        way = "high" if rough > exact else "low"
        if asked.function in ("T", "mean"):
            return say("{} too {}", display.quantity(gap, display.absolute, 2), way)
        if gap >= abs(exact):
            return say("which is far out")
        return say(
            "{}% too {}", self._number(100 * gap / abs(exact), 2), "large" if abs(rough) > abs(exact) else "small"
        )

    def _subject(self, asked: Asked) -> Prose:
        return say("{} at {}", asked.words, equation(self._frame.fourier, self._number(self._values.of(asked.fourier))))

    def _against_exact(self, asked: Asked) -> Prose:
        rough, exact = (
            self._values.of(asked.formula(None)),
            self._values.real(asked.formula(self._solution.expansion.summed)),
        )
        if exact is None:
            return say("For {} it is too early even to sum the whole series.", self._subject(asked))
        shown = (self._shown(asked, exact), self._shown(asked, rough), self._gap(asked, rough, exact))
        if shown[0] == shown[1]:
            return ()
        return say("For {}, the whole series gives {}. One term gives {}, {}.", self._subject(asked), *shown)

    def _simpler(self, questions: Sequence[Asked]) -> Iterator[Prose]:
        """Each model is tried on the first question that it suits."""
        frame, solution, values = self._frame, self._solution, self._values
        is_plain = frame.is_centred and solution.decaying.scale != ONE
        temperatures = [asked for asked in questions if asked.function == "T"] if is_plain else []
        offers: list[tuple[Prose, Asked, Node]] = []
        biot = frame.biots.get(frame.far)
        lumped = values.of(biot) / (frame.power + 1) if biot and temperatures else None
        if biot and lumped is not None and lumped <= _LUMPED_UP_TO:
            theta = call("exp", -(integer(frame.power + 1) * biot * temperatures[0].fourier))
            why = say(
                "On V/A the Biot number is {}, below 0.1, so the body could have been lumped", self._number(lumped)
            )
            offers.append((why, temperatures[0], solution.decaying.level + solution.decaying.scale * theta))
        for asked in [each for each in temperatures if values.of(each.fourier) <= _FLAT_UP_TO[frame.power]][:1]:
            why = say("Early on, the heat has not gone far, so a semi-infinite solid would have served")
            offers.append((why, asked, solution.decaying.level + solution.decaying.scale * self._semi_infinite(asked)))
        for asked in [each for each in questions if not solution.one_term and not self._is_early(each.fourier)][:1]:
            why = say("Once {} is above 0.2, one term would have served", frame.fourier)
            offers.append((why, asked, asked.formula(solution.expansion.first)))
        for why, asked, formula in offers:
            if (rough := values.real(formula)) is not None and (
                exact := values.real(asked.formula(solution.expansion.summed))
            ) is not None:
                gap = self._gap(asked, rough, exact)
                yield say("{}. For {} it gives {}, {}.", why, self._subject(asked), self._shown(asked, rough), gap)
        if lumped is not None and lumped > _LUMPED_UP_TO:
            yield say(
                "On V/A the Biot number is {}, above 0.1, so the body could not have been lumped.", self._number(lumped)
            )
        if questions and not offers and not solution.one_term:
            yield say("{} is below 0.2, so one term would not have been enough.", frame.fourier)

    def _semi_infinite(self, asked: Asked) -> Node:
        depth, reach = ONE - call("abs", asked.xi), call("sqrt", asked.fourier)
        eta, biot = depth / (integer(2) * reach), self._frame.biots.get(self._frame.far)
        film = call("exp", biot * depth + (biot * reach) ** 2) * call("erfc", eta + biot * reach) if biot else ZERO
        return call("erf", eta) + film


def span_of(solution: Solution, values: Values) -> str:
    frame, sheet = solution.frame, solution.frame.sheet
    ends = [solution.level(xi, ZERO) for xi in (ZERO, ONE)]
    trees = [frame.initial, *ends]
    if (
        frame.varies(frame.initial)
        or solution.lasting.rate != ZERO
        or any(values.needs(t) & sheet.symbolic for t in trees)
    ):
        return ""
    start, near, far = (to_text(sheet.display.shown(values.of(tree), TEMPERATURE, True)) for tree in trees)
    goal = (
        near
        if near == far and not solution.lasting.step
        else f"{near} at {frame.near.words} and {far} at {frame.far.words}"
    )
    early = ' One term is no guide to early times: try method = "exact".' * solution.one_term
    return f"T starts at {start} and only tends to {goal}.{early}"

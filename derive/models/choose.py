"""Which model a problem needs."""

from __future__ import annotations

from collections.abc import Sequence

from derive.models.model import Model
from derive.models.specialise import specialised
from derive.numeric.values import Values
from derive.problem.model import Body, Network, Problem, Question
from derive.steps.derivation import Derivation

System = Body | Network


def system_for(system: System, values: Values) -> System:
    """The system as one part's values leave it. Parts with equal systems can share a derivation."""
    return specialised(system, values) if isinstance(system, Body) and system.geometry != "body" else system


def derive_model(sheet: Derivation, problem: Problem, system: System, questions: Sequence[Question] | None) -> Model:
    """Write the derivation. `questions` may lend it their names; None stands for the model's own report."""
    # Each kind is imported on first use, to keep start-up short.
    if isinstance(system, Network):
        from derive.models.network.model import NetworkModel

        return NetworkModel(sheet, system, questions)
    if problem.transient:
        from derive.models.transient.choose import transient_model

        return transient_model(sheet, system, problem.method, questions)
    from derive.models.steady.model import SteadyModel

    return SteadyModel(sheet, system, problem.method, questions)

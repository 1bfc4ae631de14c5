"""Which model a problem needs."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError
from derive.models.model import Model
from derive.models.specialise import specialised
from derive.notation.functions import mp
from derive.notation.printing import to_text
from derive.numeric.values import Values
from derive.problem.conditions import Bounded, Contact, Exchange, Periodic, Temperature
from derive.problem.model import Body, Network, Problem, Question
from derive.steps.derivation import Derivation

System = Body | Network


def system_for(system: System, values: Values) -> System:
    """The system as one part's values leave it. Parts with equal systems can share a derivation."""
    if isinstance(system, Network):
        return system
    _check_conducts(system, values)
    return system if system.geometry == "body" else specialised(system, values)


def derive_model(sheet: Derivation, problem: Problem, system: System, questions: Sequence[Question] | None) -> Model:
    """Write the derivation. `questions` may lend it their names; None stands for the model's own report."""
    # Each kind is imported on first use, to keep start-up short.
    if isinstance(system, Network):
        from derive.models.network.model import NetworkModel

        return NetworkModel(sheet, system, questions)
    _check_conditions(system)
    if problem.transient:
        from derive.models.transient.choose import transient_model

        return transient_model(sheet, system, problem.method, questions)
    from derive.models.steady.model import SteadyModel

    return SteadyModel(sheet, system, problem.method, questions)


def _check_conducts(body: Body, values: Values) -> None:
    """The reader cannot tell that k is zero throughout where it has T or a symbol in it."""
    for layer in body.layers:
        inside = (values.real(layer.inner + (layer.outer - layer.inner) * n / 100) or mp.one for n in (37, 83))
        states = ({body.coordinate: x, "T": mp.mpf(kelvin)} for x, kelvin in zip(inside, (317.3, 811.9), strict=True))
        if all(values.where(state).real(layer.k) == 0 for state in states):
            cause = f"the conductivity k = {to_text(layer.k)} is zero throughout; it must be positive"
            raise DeriveError(cause, "Look for a factor that is zero, or terms that cancel.", layer.origin)


def _check_conditions(body: Body) -> None:
    """A model would pass over a kind of condition that it does not know."""
    for condition in (each for surface in (*body.surfaces, body.side) for each in surface):
        if not isinstance(condition, Exchange | Temperature | Bounded | Contact | Periodic):
            cause = f'no model can use type = "{condition.type}", which sets neither a temperature nor a loss of heat'
            raise DeriveError(cause, "Its class should derive from Exchange.", condition.origin)

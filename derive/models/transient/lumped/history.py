"""A formula for T(t) goes on past the moment at which its problem stops making sense. This finds such a moment."""

from __future__ import annotations

from derive.errors import DeriveError
from derive.models.transient.asking import TIME
from derive.models.transient.lumped.lump import Lump
from derive.notation import dimension as dimensions
from derive.notation.functions import Real, mp
from derive.notation.printing import to_text
from derive.notation.tree import Node, names_in
from derive.numeric.roots import with_low_points
from derive.numeric.values import Values
from derive.problem.conditions import Convection

_INTERVALS = 24
_DECADES = 6
_ROUNDING = 1e-6


def check_history(lump: Lump, until: Real, values: Values) -> None:
    """From the start up to a time, which may be infinite."""
    scale = abs(values.of(lump.scale))
    is_driven = TIME.name in names_in(lump.gain)
    driving = lump.driving(values, mp.zero, until if mp.isfinite(until) else scale * 10**_DECADES)
    if (pole := driving.pole()) is not None:
        raise _refusal(lump, "the heat that the body gains or loses becomes infinite", pole, "Check its formulas in t.")
    times = [driving.upper]  # left to itself, a body only warms or only cools
    if is_driven:
        times += (scale * mp.mpf(10) ** (n / 3) for n in range(-6, 3 * _DECADES))
        times += [*driving.grid(_INTERVALS), *driving.breaks()] if mp.isfinite(until) else ()
    for node, cause, fix in _never_negative(lump):
        for time, value in with_low_points(driving.along(node), (t for t in times if 0 < t <= driving.upper)):
            if value is not None and value < -_ROUNDING:
                raise _refusal(lump, cause, time, fix)


def _never_negative(lump: Lump) -> list[tuple[Node, str, str]]:
    """Each that changes with time, with the cause and the fix of a refusal."""
    found = []
    for path in lump.paths:
        if path.fluid:
            found.append((path.fluid, "the surroundings would be below absolute zero", "Check their formula in t."))
        if isinstance(path.condition, Convection):
            found.append((path.condition.values["h"], "h would be negative", "Check its formula."))
    fix = "Check the signs and sizes of the sources and fluxes; heat put in is positive."
    found.append((lump.field, "the temperature would have fallen below absolute zero", fix))
    return [each for each in found if not {TIME.name, lump.field.name}.isdisjoint(names_in(each[0]))]


def _refusal(lump: Lump, cause: str, time: Real, fix: str) -> DeriveError:
    when = to_text(lump.sheet.display.shown(time, dimensions.TIME))
    return DeriveError(f"by t = {when} {cause}", f"{fix} Or ask about an earlier time.")

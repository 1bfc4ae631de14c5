"""Two semi-infinite solids, brought into contact at t = 0."""

from __future__ import annotations

from fractions import Fraction

from derive.models.transient.semi_infinite.posing import state_rest
from derive.models.transient.semi_infinite.solid import Solid, Solution
from derive.models.transient.semi_infinite.surfaces import Posed, held
from derive.notation import dimension as dimensions
from derive.notation.tree import Name, Node, call, equation
from derive.steps.step import Rule, Step, listed, say

_EFFUSIVITY = dimensions.FILM_COEFFICIENT * dimensions.TIME ** Fraction(1, 2)


def touching(left: Solid, right: Solid) -> tuple[list[Solution], list[Step], Name]:
    """The solutions, the lines of the conditions, and the temperature of the interface."""
    sheet = left.sheet
    sheet.section = "Conditions"
    prose = say("The temperature and the flux are continuous at the interface:")
    same = [
        sheet.add(Rule.CONDITION, prose, right.at_face(*sides), worlds=right.worlds)
        for sides in ((left.field, right.field), (left.flux, right.flux))
    ]
    rests = [state_rest(solid) for solid in (left, right)]
    contact = right.names.new("T_s", "T_c", dimension=dimensions.TEMPERATURE)
    prose = say(
        "Suppose that the interface jumps to one temperature and stays there. That meets {}, and will be right if it "
        "can meet {} at every time.",
        *same,
    )
    supposed = sheet.add(Rule.CONDITION, prose, right.at_face(left.field, right.field, contact), worlds=right.worlds)
    second = held(right, contact, Posed(supposed, *rests[1]))
    sheet.section = "The other solid"
    first = held(left, contact, Posed(supposed, *rests[0]), like=second.temperature.step)

    sheet.section = "Temperature of the interface"
    effusivities = [_effusivity(solid) for solid in (left, right)]
    (e1, e2), (t1, t2) = (name for name, _ in effusivities), (left.initial, right.initial)
    cited = listed([second.surface_flux.step, first.surface_flux.step, *(step for _, step in effusivities)])
    prose = say("Put {} into {}. The time cancels, as was supposed.", cited, same[1])
    balance = sheet.add(Rule.APPLY_CONDITION, prose, equation(e1 * (t1 - contact), e2 * (contact - t2)))
    prose = say("Solve {} for {}. The solid with the greater effusivity has the greater say.", balance, contact)
    sheet.define(contact, (e1 * t1 + e2 * t2) / (e1 + e2), Rule.SOLVE, prose)
    return [first, second], [*same, *rests[0], *rests[1]], contact


def _effusivity(solid: Solid) -> tuple[Name, Step]:
    material = solid.material
    name = solid.names.new(solid.subscripted("e"), solid.subscripted("b"), dimension=_EFFUSIVITY)
    forms: list[Node] = [material.k / call("sqrt", material.alpha)]
    if material.step:
        forms.append(call("sqrt", material.k * material.capacity))
    prose = say("The properties of each solid enter its flux only as its effusivity,")
    return name, solid.sheet.define(name, forms[-1], Rule.DEFINE, prose, *forms[:-1])

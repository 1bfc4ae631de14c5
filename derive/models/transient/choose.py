"""Which model a transient body needs, and the nearest problem that can be solved where there is none."""

from __future__ import annotations

from collections.abc import Sequence

from derive.errors import DeriveError
from derive.models.model import Model
from derive.models.transient.material import has_uniform_properties
from derive.problem.model import Body, Question
from derive.problem.signatures import FINS
from derive.problem.values import is_infinite
from derive.steps.derivation import Derivation

_LUMP_IT = 'If the Biot number is small, method = "lumped" can solve it'


def transient_model(sheet: Derivation, body: Body, method: str | None, questions: Sequence[Question] | None) -> Model:
    origin, unbounded = body.layers[0].origin, any(map(is_infinite, body.positions))
    if body.geometry in FINS:
        fix = 'Delete `initial` for the steady fin, or treat it as one lump with geometry = "body".'
        raise DeriveError("the transient in a fin is not supported", fix, origin)
    if method == "lumped":
        if unbounded:
            fix = "Leave the method out, for the semi-infinite solution; or give the body an end."
            raise DeriveError("a body with no end cannot be lumped", fix, origin)
        from derive.models.transient.lumped.model import LumpedModel

        return LumpedModel(sheet, body, questions)
    if not has_uniform_properties(body):
        raise DeriveError("a transient in which k varies is not supported", "Use a mean value of k.", origin)
    if body.coordinate in sheet.values.needs(body.sizes.get("area", body.positions[0])):
        fix = f'Use a mean area. {_LUMP_IT}, with geometry = "body".'
        raise DeriveError("a transient in a wall whose area varies is not supported", fix, origin)
    if unbounded:
        if method == "one-term":
            fix = "Leave the method out: a semi-infinite solid has an exact solution in closed form."
            raise DeriveError("a body with no end has no series to take one term of", fix, origin)
        from derive.models.transient.semi_infinite.model import SemiInfiniteModel

        return SemiInfiniteModel(sheet, body, questions)
    if len(body.layers) > 1:
        fix = f'{_LUMP_IT}. At early times, two layers act as semi-infinite solids: from = "-inf" and to = "inf".'
        raise DeriveError("a transient in several finite layers is not supported", fix, body.layers[1].origin)
    from derive.models.transient.series.model import SeriesModel

    return SeriesModel(sheet, body, method, questions)

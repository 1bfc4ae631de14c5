"""Dimensions that are not all known yet: a linear system over their exponents, solved as each fact arrives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from derive.notation.dimension import DIMENSIONLESS, Dimension

_BLANKS = count()


@dataclass(frozen=True, slots=True)
class Form:
    """A known dimension, times powers of the dimensions of some names."""

    known: Dimension = DIMENSIONLESS
    powers: Mapping[str, Fraction] = field(default_factory=dict)

    @staticmethod
    def blank() -> Form:
        """Whatever is needed, as for 0 and infinity."""
        return Form(powers={f"?{next(_BLANKS)}": Fraction(1)})

    def __mul__(self, other: Form) -> Form:
        powers = {
            name: self.powers.get(name, 0) + other.powers.get(name, Fraction(0))
            for name in {**self.powers, **other.powers}
        }
        known = self.known if other.known is DIMENSIONLESS else self.known * other.known
        return Form(known, {name: power for name, power in powers.items() if power})

    def __truediv__(self, other: Form) -> Form:
        return self * other**-1

    def __pow__(self, power: Fraction | int) -> Form:
        if power == 1:
            return self
        known = self.known if self.known is DIMENSIONLESS else self.known**power
        return Form(known, {name: old * power for name, old in self.powers.items() if power})


class Inference:
    def __init__(self, known: Mapping[str, Dimension]) -> None:
        self._solved = {name: Form(dimension) for name, dimension in known.items()}

    def of_name(self, name: str) -> Form:
        return self._solved.get(name) or Form(powers={name: Fraction(1)})

    def reduced(self, form: Form) -> Form:
        """The same, with all that has been learnt since it was made."""
        result = Form(form.known)
        for name, power in form.powers.items():
            result *= self.of_name(name) ** power
        return result

    def settled(self, form: Form) -> Dimension | None:
        form = self.reduced(form)
        return None if form.powers else form.known

    def equate(self, left: Form, right: Form) -> bool:
        """Learn that two dimensions are equal. False if they cannot be."""
        if left == right:
            return True
        ratio = self.reduced(left / right)
        if not ratio.powers:
            return ratio.known == DIMENSIONLESS
        name, power = next(iter(ratio.powers.items()))
        self._solved[name] = (ratio / Form(powers={name: power})) ** (-1 / power)
        for other, form in self._solved.items():
            if name in form.powers:
                self._solved[other] = self.reduced(form)
        return True

    def known(self) -> dict[str, Dimension]:
        return {name: form.known for name, form in self._solved.items() if not form.powers and name[0] != "?"}

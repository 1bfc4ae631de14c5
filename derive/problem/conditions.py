"""The boundary conditions. Each class declares its keys, and supplies its own equation and words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from derive.errors import Origin
from derive.notation.calculus import differentiate
from derive.notation.dimension import DIMENSIONLESS, FILM_COEFFICIENT, FLUX, POWER, TEMPERATURE, TIME
from derive.notation.tree import ONE, ZERO, Name, Node, graft, names_in, total
from derive.problem.slots import Slot

CONDITIONS: dict[str, type[Condition]] = {}
"""Every condition, by its `type` in the problem file."""


@dataclass(frozen=True)
class Condition:
    type: ClassVar[str]
    words: ClassVar[str]
    """How a sentence names it: "… at the outer surface"."""
    slots: ClassVar[Mapping[str, Slot]] = {}

    values: Mapping[str, Node] = field(default_factory=dict)
    """One for each of `slots`."""
    area: Node | None = None
    """Lumped problems only: the part of the surface that it acts on."""
    origin: Origin = field(default=Origin(), compare=False)
    layer: int | None = None
    """Only beside a contact resistance, where the temperature jumps: the index of the layer whose face it acts on."""

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls):
            CONDITIONS[cls.type] = cls


class Exchange(Condition):
    """Heat that crosses a surface. Those at one place add up to one energy balance.

    A new one needs only its `loss`. `ambient` and `coefficient` let sheets and figures treat it as a film.
    """

    def loss(self, temperature: Node, area: Node) -> Node:
        """The flux out of the solid, where the surface has this temperature and area."""
        raise NotImplementedError

    @property
    def ambient(self) -> Node | None:
        """Of a film, whose loss is `coefficient` times the excess of the surface over this temperature."""
        return None

    def coefficient(self, temperature: Node, area: Node) -> Node:
        """The loss for each kelvin. Unless it is a film, that is the slope of the loss."""
        return graft(differentiate(self.loss(Name("T"), area), "T"), {"T": temperature})


class Insulated(Exchange):
    type = "insulated"
    words = "no heat flow"

    def loss(self, temperature: Node, area: Node) -> Node:
        return ZERO


class Symmetry(Insulated):
    type = "symmetry"
    words = "symmetry"


class Flux(Exchange):
    type = "flux"
    words = "a set heat flux"
    slots: ClassVar = {"value": Slot("a heat flux", FLUX, "q_s")}

    def loss(self, temperature: Node, area: Node) -> Node:
        return -self.values["value"]


class HeatRate(Exchange):
    type = "heat_rate"
    words = "a set heat rate"
    slots: ClassVar = {"value": Slot("a heat rate", POWER, "Q_s", extensive=True)}

    def loss(self, temperature: Node, area: Node) -> Node:
        return -self.values["value"] / area


class Convection(Exchange):
    type = "convection"
    words = "convection"
    slots: ClassVar = {
        "h": Slot("a heat transfer coefficient", FILM_COEFFICIENT, "h", "not negative", optional=True, endless=True),
        "T_inf": Slot("a fluid temperature", TEMPERATURE, "T_inf", "temperature", optional=True),
    }

    def loss(self, temperature: Node, area: Node) -> Node:
        return self.values["h"] * (temperature - self.values["T_inf"])

    @property
    def ambient(self) -> Node:
        return self.values["T_inf"]

    def coefficient(self, temperature: Node, area: Node) -> Node:
        return graft(self.values["h"], {"T": temperature})


class Radiation(Exchange):
    type = "radiation"
    words = "radiation"
    slots: ClassVar = {
        "emissivity": Slot("an emissivity", DIMENSIONLESS, "epsilon", "fraction", optional=True),
        "T_sur": Slot("the temperature of the surroundings", TEMPERATURE, "T_sur", "temperature", optional=True),
    }

    def loss(self, temperature: Node, area: Node) -> Node:
        return self.values["emissivity"] * Name("sigma") * (temperature**4 - self.ambient**4)

    @property
    def ambient(self) -> Node:
        return self.values["T_sur"]

    def coefficient(self, temperature: Node, area: Node) -> Node:
        around = self.ambient
        return self.values["emissivity"] * Name("sigma") * (temperature + around) * (temperature**2 + around**2)


class Temperature(Condition):
    type = "temperature"
    words = "a set temperature"
    slots: ClassVar = {"value": Slot("a temperature", TEMPERATURE, "T_s", "temperature")}


class Bounded(Condition):
    type = "finite"
    words = "a finite temperature"


class Contact(Condition):
    type = "contact"
    words = "contact resistance"
    slots: ClassVar = {"value": Slot("a contact resistance", FILM_COEFFICIENT**-1, "R_tc", "not negative")}


class Periodic(Condition):
    type = "periodic"
    words = "a periodic temperature"
    slots: ClassVar = {
        "mean": Slot("a mean temperature", TEMPERATURE, "T_m", "temperature"),
        "amplitude": Slot("an amplitude", TEMPERATURE, "A_T"),
        "period": Slot("a period", TIME, "t_p", "positive"),
    }


def losses(conditions: Iterable[Condition], temperature: Node, area: Node) -> Node:
    """The flux that leaves through a surface, by every way at once."""
    ways = (each.loss(Name("T"), Name("surface area")) for each in conditions if isinstance(each, Exchange))
    return graft(total(ways), {"T": temperature, "surface area": area})


def follows_temperature(condition: Condition) -> bool:
    """Whether the heat that it carries depends on the temperature of its surface."""
    return "T" in names_in(losses((condition,), Name("T"), ONE))

"""A new boundary condition is one small class: the reader, the models and the figures need nothing else."""

import json
import subprocess
import sys
from math import erfc, exp, sqrt

import pytest

# In a process of its own, so that the conditions do not outlive the test.
SCRIPT = """
import json
from derive.notation.dimension import DIMENSIONLESS, FILM_COEFFICIENT, FLUX, POWER, TEMPERATURE
from derive.problem.conditions import Condition, Exchange
from derive.problem.slots import Slot

class Sunlight(Exchange):
    type = "sunlight"
    words = "sunlight"
    slots = {
        "absorptivity": Slot("an absorptivity", DIMENSIONLESS, "alpha_s", "fraction"),
        "irradiation": Slot("an irradiation", FLUX, "G_s", "not negative"),
    }

    def loss(self, temperature, area):
        return -self.values["absorptivity"] * self.values["irradiation"]

class Lamp(Exchange):
    type = words = "lamp"
    slots = {"power": Slot("a power", POWER, "P", extensive=True)}

    def loss(self, temperature, area):
        return -self.values["power"] / area

class Lining(Exchange):
    type = words = "lining"
    slots = {
        "U": Slot("a conductance", FILM_COEFFICIENT, "U", "positive"),
        "T_room": Slot("a temperature", TEMPERATURE, "T_room", "temperature"),
    }

    def loss(self, temperature, area):
        return self.values["U"] * (temperature - self.values["T_room"])

class Boiling(Exchange):
    type = words = "boiling"
    slots = {
        "C": Slot("a constant", FLUX / TEMPERATURE**3, "C_b", "positive"),
        "T_sat": Slot("a temperature", TEMPERATURE, "T_sat", "temperature"),
    }

    def loss(self, temperature, area):
        return self.values["C"] * (temperature - self.values["T_sat"]) ** 3

class Lawless(Condition):
    type = words = "lawless"

import derive
from derive.figures.circuits import diagram_of

SUN = {"at": "inner", "type": "sunlight", "absorptivity": 0.6, "irradiation": "800 W/m^2"}
LAMP = {"at": "inner", "type": "lamp", "power": "960 W"}
AIR = {"at": "outer", "type": "convection", "h": "20 W/m^2-K", "T_inf": "300 K"}
LINING = {"at": "outer", "type": "lining", "U": "20 W/m^2-K", "T_room": "300 K"}
BOILING = {"at": "outer", "type": "boiling", "C": "0.06 W/m^2-K^3", "T_sat": "300 K"}
SEALED = {"at": "inner", "type": "insulated"}

def roof(method, find, *boundaries, to="10 cm", initial=None):
    start = {"rho": "1000 kg/m^3", "c": "1000 J/kg-K", "initial": initial} if initial else {}
    layer = {"to": to, "k": "2 W/m-K", **start}
    keys = {"area": "2 m^2", "layer": [layer], "boundary": list(boundaries), "find": {"answer": find}}
    return derive.solve(derive.Problem.build(geometry="wall", method=method, **keys))

def answer(*arguments, **keys):
    try:
        return roof(*arguments, **keys).results["answer"].si
    except derive.DeriveError as error:
        return str(error)

def deep(condition):
    return answer("exact", "T(0, 10000 s)", {**condition, "at": 0}, to="inf", initial="400 K")

print(json.dumps({
    "steady": answer("integrate", "T(0)", SUN, AIR),
    "steady, lined": answer("integrate", "T(0)", LAMP, LINING),
    "circuit": answer("circuit", "T(0)", SUN, LINING),
    "circuit, boiling": answer("circuit", "T(0)", SUN, BOILING),
    "series": answer("exact", "T(0, 1000 h)", SUN, LINING, initial="300 K"),
    "series, boiling": answer("exact", "T(0, 1 h)", SUN, BOILING, initial="300 K"),
    "lumped": answer("lumped", "T(5000 s)", LAMP, LINING, initial="300 K"),
    "lumped, Bi": answer("lumped", "biot()", SUN, LINING, initial="300 K"),
    "lumped, boiling": answer("lumped", "T(5000 s)", SEALED, BOILING, initial="320 K"),
    "semi-infinite": deep(LINING),
    "semi-infinite, boiling": deep(BOILING),
    "lawless": answer("exact", "T(0, 1 h)", SUN, {"at": "outer", "type": "lawless"}, initial="300 K"),
    "drawn": [str(joint.heat[-1][0].si) for joint in diagram_of(roof("circuit", "T(0)", SUN, LINING)._worked).joints
              if joint.heat],
    "figures": "<img" in roof("integrate", "T(0)", SUN, AIR).render("html"),
}))
"""


@pytest.fixture(scope="module")
def found():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=False)
    assert done.stderr == ""
    return json.loads(done.stdout)


def test_a_new_condition_works_in_every_model_that_can_solve_it(found):
    steady = 300 + 480 * (1 / 20 + 0.1 / 2)
    beta = 20 * sqrt(2e-6 * 10000) / 2
    expected = {
        **dict.fromkeys(["steady", "steady, lined", "circuit", "series"], steady),
        "circuit, boiling": 300 + (480 / 0.06) ** (1 / 3) + 480 * 0.1 / 2,
        "lumped": 300 + 480 / 20 * (1 - exp(-1)),
        "lumped, Bi": 20 * 0.1 / 2,
        "lumped, boiling": 300 + (20**-2 + 2 * 0.06 * 5000 / 1e5) ** -0.5,
        "semi-infinite": 300 + 100 * exp(beta**2) * erfc(beta),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_the_other_models_refuse_it_by_name(found):
    assert "no series solves a transient with boiling" in found["series, boiling"]
    assert "boiling at the surface of a semi-infinite solid is not supported" in found["semi-infinite, boiling"]
    assert 'no model can use type = "lawless"' in found["lawless"]


def test_the_figures_show_it(found):
    assert list(map(float, found["drawn"])) == [960, -960]
    assert found["figures"]

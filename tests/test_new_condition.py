"""A new boundary condition is one small class: the reader, the models and the figures need nothing else."""

import subprocess
import sys
from math import exp

import pytest

# In a process of its own, so that the condition does not outlive the test.
SCRIPT = """
import sys
from derive.notation.dimension import DIMENSIONLESS, FLUX
from derive.problem.conditions import Exchange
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

import derive

def roof(method, find, **layer):
    return derive.solve(derive.Problem.build(
        geometry="wall",
        method=method,
        layer=[{"to": "10 cm", "k": "2 W/m-K", **layer}],
        boundary=[
            {"at": "inner", "type": "sunlight", "absorptivity": 0.6, "irradiation": "800 W/m^2"},
            {"at": "outer", "type": "convection", "h": "20 W/m^2-K", "T_inf": "300 K"},
        ],
        find={"answer": find},
    ))

cold = {"rho": "1000 kg/m^3", "c": "1000 J/kg-K", "initial": "300 K"}
solutions = [roof("integrate", "T(0)"), roof("circuit", "T(0)")]
solutions += [roof("exact", "T(0, 1000 h)", **cold), roof("lumped", "T(5000 s)", **cold)]
print(*(solution.results["answer"].si for solution in solutions), int("<img" in solutions[0].render("html")))
"""


def test_a_new_condition_works_everywhere():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=False)
    assert done.stderr == ""
    steady, lumped = 300 + 480 * (1 / 20 + 0.1 / 2), 300 + 480 / 20 * (1 - exp(-1))
    assert list(map(float, done.stdout.split())) == pytest.approx([steady, steady, steady, lumped, 1])

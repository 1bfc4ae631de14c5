"""The script that a user would write without derive: dsolve, solve and simplify, for the profiles alone.

usage: baseline.py waste-sphere-symbolic | lead-jacket | reactor-vessel
"""

import sys
from itertools import pairwise

from sympy import Function, Rational, dsolve, expand, simplify, solve, symbols

r, g, h, T_inf = symbols("r g h T_inf", positive=True)
radii = symbols("r1:4", positive=True)
conductivities = symbols("k1:4", positive=True)
parabola = g * (1 - (r / radii[0]) ** 2)

area, sources = {
    "waste-sphere-symbolic": (r**2, [parabola]),
    "lead-jacket": (r, [parabola, 0]),
    "reactor-vessel": (r**2, [g * (Rational(5, 2) * r - (r / radii[0]) ** Rational(5, 2)), 0, 0]),
}[sys.argv[1]]

T = Function("T")(r)
constants, layers = [], []
for number, (source, k) in enumerate(zip(sources, conductivities, strict=False)):
    own = symbols(f"a{number} b{number}")
    general = dsolve(k * (area * T.diff(r)).diff(r) / area + source, T).rhs
    profile = general.subs(dict(zip(symbols("C1 C2"), own, strict=True)))
    constants += own
    layers.append((profile, -k * profile.diff(r)))

surface_temperature, surface_flux = layers[-1]
conditions = [
    expand(area * layers[0][1]).subs(r, 0),
    (surface_flux - h * (surface_temperature - T_inf)).subs(r, radii[len(layers) - 1]),
]
for radius, (inside, outside) in zip(radii, pairwise(layers), strict=False):
    conditions += [(left - right).subs(r, radius) for left, right in zip(inside, outside, strict=True)]

values = solve(conditions, constants)
for profile, _ in layers:
    print(simplify(profile.subs(values)))

"""Seeded random walls, cylinders and spheres, against a numerical inverse Laplace transform."""

from random import Random

import pytest
from oracles.laplace import Face, Slab

import derive

GEOMETRIES = ("wall", "cylinder", "sphere")
KINDS = ("convection", "temperature", "flux", "insulated")


def boundary(random, kind, at, k, size, biot):
    level, flux, h = random.uniform(280, 500), random.uniform(0, 40) * k / size, biot * k / size
    keys, face = {
        "convection": (f'h = "{h!r} W/m^2-K"\nT_inf = "{level!r} K"', Face(h, -1, h * level)),
        "temperature": (f'value = "{level!r} K"', Face(1, 0, level)),
        "flux": (f'value = "{flux!r} W/m^2"', Face(0, -1, flux)),
        "insulated": ("", Face(0, 1, 0)),
    }[kind]
    return f'[[boundary]]\nat = "{at}"\ntype = "{kind}"\n{keys}\n', face


def polynomial(coefficients, unit, coordinate):
    terms = [f"{coefficients[0]!r}[{unit}]"]
    terms += [f"({c!r}[{unit}])*({coordinate}/1[m])^{n}" for n, c in enumerate(coefficients) if n and c]
    return " + ".join(terms)


def draw(seed, power, kinds, biot=None, plain=False):
    """A problem file up to its questions, and the same body for the oracle."""
    random = Random(seed)
    size, k, alpha = 10 ** random.uniform(-2, 0), 10 ** random.uniform(-1, 2), 10 ** random.uniform(-7, -4)
    start = 0 if power else random.choice([0, 0, -size, size / 2])
    initial, source = [random.uniform(280, 500), 0, 0], [0, 0, 0]
    for coefficients, scale in () if plain else ((initial, 20), (source, 60 * k / size**2)):
        for n in (0, 2) if power else (0, 1, 2):
            coefficients[n] += random.choice([0, scale * random.random() / size**n])
    ends, coordinate = (start, size if start < 0 else start + size), "r" if power else "x"
    text = f'geometry = "{GEOMETRIES[power]}"\n[[layer]]\nfrom = "{start!r} m"\nto = "{ends[1]!r} m"\n'
    text += f'k = "{k!r} W/m-K"\nalpha = "{alpha!r} m^2/s"\ninitial = "{polynomial(initial, "K", coordinate)}"\n'
    text += f'source = "{polynomial(source, "W/m^3", coordinate)}"\n' * any(source)
    faces = [None, None]
    for side in (1,) if power else (0, 1):
        own = biot or 10 ** random.uniform(-4, 4)
        entry, faces[side] = boundary(random, kinds[side], ("inner", "outer")[side], k, size, own)
        text += entry
    return text, Slab(power, ends, tuple(faces), k, alpha, tuple(initial), tuple(source))


def compare(text, slab, moments):
    """`moments` are pairs of a fraction of the way across and a Fourier number."""
    (start, end), expected, text = slab.ends, {}, text + "[find]\n"
    for n, (fraction, fourier) in enumerate(moments):
        x, t = end if fraction == 1 else start + fraction * (end - start), fourier * (end - start) ** 2 / slab.alpha
        text += f'T_{n}a = "T({x!r} m, {t!r} s)"\nq_{n}a = "flux({x!r} m, {t!r} s)"\nE_{n}a = "energy({t!r} s)"\n'
        temperature, flux, energy = slab.at(x, t)
        expected[f"T_{n}a"] = pytest.approx(temperature, rel=1e-10)
        expected[f"q_{n}a"] = pytest.approx(flux, rel=1e-7, abs=1e-7 * slab.k / (end - start))
        expected[f"E_{n}a"] = pytest.approx(energy, rel=1e-7, abs=1e-11 * slab.k / slab.alpha * end**slab.power)
    solution = derive.solve(derive.loads(text))
    assert solution.verified
    assert {name: result.si for name, result in solution.results.items()} == expected


CASES = [(0, (left, right)) for n, left in enumerate(KINDS) for right in KINDS[n:]]
CASES = [(power, kinds[::-1] if n % 2 else kinds) for n, (power, kinds) in enumerate(CASES)]
CASES += [(power, (None, kind)) for power in (1, 2) for kind in KINDS[:3]]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)), ids=str)
def test_any_conditions_source_and_start(seed, case):
    random = Random(-seed)
    moments = [(random.random(), 10 ** random.uniform(-2, 0.5)), (random.choice([0, 1]), 10 ** random.uniform(-6, -2))]
    compare(*draw(seed, *case), moments)


@pytest.mark.parametrize(("power", "biot"), [(0, 1e-4), (0, 1e9), (1, 1e-4), (1, None), (2, 1e-4), (2, None)])
def test_earliest_times_and_extreme_biot_numbers(power, biot):
    kinds = ("insulated", "convection" if biot else "temperature")
    compare(*draw(power, power, kinds, biot, plain=True), [(1, 1e-6), (0.999, 1e-6)])


@pytest.mark.parametrize(("power", "fourier"), [(0, 2e-6), (1, 0.04), (2, 1.5)])
def test_time_is_recovered_from_a_temperature(power, fourier):
    text, slab = draw(7, power, ("insulated", "convection"), 3.0, plain=True)
    start, end = slab.ends
    time = fourier * (end - start) ** 2 / slab.alpha
    text += f'[solve_for]\nt1 = "T(outer, t1) = {slab.at(end, time)[0]!r} K"\n[find]\nB = "biot()"'
    assert derive.solve(derive.loads(text)).results["t1"].si == pytest.approx(time, rel=1e-7)

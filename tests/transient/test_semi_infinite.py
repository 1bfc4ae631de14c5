"""Semi-infinite solids, against a numerical inverse of their Laplace transforms."""

import cmath
import math

import mpmath
import pytest
from scipy.special import erfcx
from steady.drafting import Draft, seeded, toml

import derive
from derive.errors import DeriveError
from derive.notation.functions import FUNCTIONS, mp


def solve(tables, **options):
    return derive.solve(derive.loads(toml(tables)), **options)


def found(solution, names):
    return {name: solution.results[name].si for name in names}


def inverted(transform, time):
    return float(mpmath.invertlaplace(transform, time, method="talbot"))


class Solid:
    """In the transform, the rise in temperature is A(s) exp(−depth √(s/α)), and the flux is that times k √(s/α)."""

    def __init__(self, draft, tag, **ends):
        self.k, rho, c = draft.number(0.2, 200), draft.number(500, 8000), draft.number(300, 4000)
        self.alpha, self.initial = self.k / (rho * c), draft.number(280, 400)
        layer = draft.add("layer", **ends, k=draft.write(f"k{tag}", self.k, "W/m-K"), initial=f"{self.initial} K")
        if draft.chance():
            layer |= {"rho": f"{rho} kg/m^3", "c": f"{c} J/kg-K"}
        else:
            layer["alpha"] = f"{self.alpha} m^2/s"

    def admittance(self, s):
        return self.k * mpmath.sqrt(s / self.alpha)

    def temperature(self, surface, depth, time):
        return self.initial + inverted(lambda s: surface(s) * mpmath.exp(-depth * mpmath.sqrt(s / self.alpha)), time)

    def inflow(self, surface, depth, time):
        return self.temperature(lambda s: surface(s) * self.admittance(s), depth, time) - self.initial


@seeded
@pytest.mark.parametrize("kind", ["temperature", "flux", "convection", "convection and flux"])
def test_random_surface(kind, seed):
    draft = Draft(f"{kind} {seed}")
    draft.tables["geometry"] = "wall"
    face, side = draft.pick(0, 0, 0.25), draft.pick(1, 1, -1)
    ends = {"from": f"{face} m", "to": "inf"} if side > 0 else {"from": "-inf", "to": f"{face} m"}
    solid, time, at = Solid(draft, "", **ends), draft.number(1, 1e5), "inner" if side > 0 else "outer"
    spread, outside = math.sqrt(solid.alpha * time), draft.number(450, 900)
    h = float(f"{draft.number(0.01, 1000) * solid.k / spread:.3g}") * ("convection" in kind)
    flux = float(f"{draft.number(10, 100) * solid.k / spread:.3g}") * ("flux" in kind)
    if kind == "temperature":
        draft.boundary(at, kind, value=f"{outside} K")
    if h:
        draft.boundary(at, "convection", h=f"{h} W/m^2-K", T_inf=f"{outside} K")
    if flux:
        draft.boundary(at, "flux", value=f"{flux} W/m^2")

    def surface(s):
        jump = outside - solid.initial
        return jump / s if kind == "temperature" else (h * jump + flux) / (s * (h + solid.admittance(s)))

    depth = draft.number(0.2, 2) * spread
    draft.name("p", face + side * depth, "m")
    draft.name("t_a", time, "s")
    expected = {
        "T_p": solid.temperature(surface, depth, time),
        "T_face": solid.temperature(surface, 0, time),
        "q_p": side * solid.inflow(surface, depth, time),
        "q_face": side * solid.inflow(surface, 0, time),
        "Q": solid.inflow(lambda s: surface(s) / s, 0, time),
    }
    questions = ["T(p, t_a)", f"T({at}, t_a)", "flux(p, t_a)", f"flux({at}, t_a)", "energy(t_a)"]
    draft.tables["find"] = dict(zip(expected, questions, strict=True))
    equation, expected["u"] = draft.pick(("T(p, u)", time), ("T(u, t_a)", face + side * depth))
    draft.tables["solve_for"] = {"u": f"{equation} = {expected['T_p']} K"}

    solution = solve(draft.tables, detail=draft.pick("brief", "normal", "full"))

    assert found(solution, expected) == pytest.approx(expected, rel=1e-6)
    assert solution.verified
    assert ("erfinv" in (solution.results["u"].formula or "")) == (kind == "temperature")


@seeded
def test_random_contact(seed):
    draft = Draft(seed)
    draft.tables["geometry"] = "wall"
    left, right = Solid(draft, "_a", **{"from": "-inf", "to": 0}), Solid(draft, "_b", to="inf")
    time, expected, draft.tables["find"] = draft.number(1, 1000), {}, {}
    for name, own, other, side in (("a", left, right, -1), ("b", right, left, 1)):

        def surface(s, own=own, other=other):
            return (other.initial - own.initial) / s * other.admittance(s) / (own.admittance(s) + other.admittance(s))

        depth = math.sqrt(own.alpha * time)
        expected |= {f"T_{name}": own.temperature(surface, depth, time)}
        expected |= {f"q_{name}": side * own.inflow(surface, depth, time)}
        where = f"({side * depth} m, {time} s)"
        draft.tables["find"] |= {f"T_{name}": f"T{where}", f"q_{name}": f"flux{where}"}
    assert found(solve(draft.tables), expected) == pytest.approx(expected, rel=1e-6)


def ground(*boundaries, layer=(), **tables):
    properties = {"to": "inf", "k": "0.5 W/m-K", "alpha": "1e-7 m^2/s", "initial": "20 °C"}
    layer = {key: value for key, value in (properties | dict(layer)).items() if value}
    return {"geometry": "wall", "layer": [layer], "boundary": [{"at": 0} | each for each in boundaries]} | tables


FROZEN = {"type": "temperature", "value": "-15 °C"}
DAILY = {"type": "periodic", "mean": "5 °C", "amplitude": "10 K", "period": "24 h"}


@seeded
def test_random_wave(seed):
    """The transform on the imaginary axis is the complex amplitude."""
    draft, omega = Draft(seed), 2 * math.pi / 86400
    depth, time, number = draft.number(0.005, 0.2), draft.number(1e3, 1e6), cmath.sqrt(1j * omega / 1e-7)
    swing = 10 * cmath.exp(1j * omega * time - number * depth)
    gained = 0.5 * number * 10 * (cmath.exp(1j * omega * time) - 1) / (1j * omega)
    expected = {"T1": 278.15 + swing.real, "q": (0.5 * number * swing).real, "Q": gained.real}
    find = {"T1": f"T({depth} m, {time} s)", "q": f"flux({depth} m, {time} s)", "Q": f"energy({time} s)"}
    assert found(solve(ground(DAILY, layer={"initial": None}, find=find)), expected) == pytest.approx(expected)


def test_time_in_a_wave_is_sought_in_the_first_period():
    solution = solve(ground(DAILY, layer={"initial": None}, solve_for={"t1": "T(0, t1) = 0 °C -> h"}))
    assert solution.results["t1"].si == pytest.approx(8 * 3600)
    assert any("2 physical values" in warning.text for warning in solution.warnings)


@pytest.mark.parametrize("h", [1e3, 1e7, 1e12])
def test_large_h_does_not_overflow(h):
    film = {"type": "convection", "h": f"{h} W/m^2-K", "T_inf": "100 °C"}
    answer = solve(ground(film, find={"q": "flux(0, 1 h)"})).results["q"]
    assert answer.si == pytest.approx(80 * h * erfcx(h * math.sqrt(3.6e-4) / 0.5))
    assert "exp" not in answer.formula


@pytest.mark.parametrize("x", [-2, 0, 0.3, 5, 11.6, 11.8, 1e3, 1e20])
def test_erfcx(x):
    assert float(FUNCTIONS["erfcx"](mp.mpf(x))) == pytest.approx(erfcx(x), rel=1e-14)


def test_start_and_end():
    find = {"T_start": "T(1 cm, 0)", "T_end": "T(1 m, inf)", "T_far": "T(inf, 1 h)", "Q": "energy(0)"}
    expected = {"T_start": 293.15, "T_end": 258.15, "T_far": 293.15, "Q": 0}
    assert found(solve(ground(FROZEN, find=find)), find) == pytest.approx(expected)


def test_conductivity_is_needed_only_for_the_flux():
    assert solve(ground(FROZEN, layer={"k": None}, find={"T1": "T(2 cm, 1000 s)"})).results["T1"].si == pytest.approx(
        258.15 + 35 * math.erf(1)
    )
    with pytest.raises(DeriveError, match="needs k"):
        solve(ground(FROZEN, layer={"k": None}, find={"q": "flux(0, 1000 s)"}))
    assert "k" in solve(ground(FROZEN, layer={"k": "k"}, find={"q": "flux(0, 1000 s)"})).results["q"].formula


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (ground(FROZEN, find={"T1": "T(1 cm, -1 s)"}), "cannot be negative"),
        (ground(FROZEN, find={"T1": "T(-1 cm, 1 s)"}), "outside the body"),
        (ground(FROZEN, find={"q": "flux(0, 0)"}), "is infinite"),
        (ground(FROZEN, find={"Bi": "biot()"}), "needs a size"),
        (ground(FROZEN, solve_for={"t1": "T(1 cm, t1) = 30 °C"}), "stays between"),
        (ground(FROZEN, solve_for={"t1": "T(1 cm, t1) = -20 °C"}), "stays between"),
        (ground(FROZEN, layer={"source": "1 W/m^3"}), "give the layer an end"),
        (ground(FROZEN, method="lumped"), "cannot be lumped"),
        (ground(FROZEN, method="one-term"), "no series"),
        (ground(FROZEN, {"at": "inf", "type": "temperature", "value": "0 °C"}), "stays at its initial"),
        (ground({"type": "radiation", "emissivity": 1, "T_sur": "0 K"}), "Use convection"),
        (ground({"type": "flux", "value": "1[W/m^2-s]*t"}), "cannot depend on t"),
        (ground({"type": "flux", "value": "-1 MW/m^2"}, find={"T1": "T(0, 1 h)"}), "below absolute zero"),
        (ground({"type": "flux", "value": "-1 MW/m^2"}, find={"T1": "T(1 m, 1 h)"}), "surface would have fallen"),
        (ground({"type": "insulated"}), "never changes"),
        (ground(FROZEN | {"at": "inner"}, layer={"from": "1 m"}, geometry="sphere"), "acts as a plane"),
    ],
)
def test_refusal(tables, words):
    with pytest.raises(DeriveError, match=words):
        solve(tables)

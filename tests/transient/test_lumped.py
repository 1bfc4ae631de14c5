"""Lumped bodies, against scipy's integration of an energy balance that is written out here."""

import math

import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from steady.drafting import Draft, seeded, toml

import derive
from derive.errors import DeriveError

SIGMA = 5.670374419e-8


def solve(tables, **options):
    return derive.solve(derive.loads(toml(tables)), **options)


class Lump(Draft):
    """`gains` holds each heat rate into the body as a function of t and T."""

    def __init__(self, seed):
        super().__init__(seed)
        self.gains, self.initial = [], self.number(420, 700)
        size, rho, c = self.number(0.002, 0.02), self.number(900, 9000), self.number(300, 3000)
        geometry = self.pick("wall", "cylinder", "sphere", "body")
        self.volume, self.area = {
            "wall": (size, 1),
            "cylinder": (math.pi * size**2, 2 * math.pi * size),
            "sphere": (4 * math.pi * size**3 / 3, 4 * math.pi * size**2),
            "body": (size**3, 6 * size**2),
        }[geometry]
        self.capacity = rho * c * self.volume
        self.tables |= {"geometry": geometry, "method": "lumped"}
        self.layer = self.add("layer", k="200 W/m-K", initial=self.write("T_i", self.initial, "K"))
        if self.chance(0.7):
            self.layer |= {"rho": self.write("rho", rho, "kg/m^3"), "c": self.write("c", c, "J/kg-K")}
        else:
            self.layer["alpha"] = self.write("alpha", 200 / (rho * c), "m^2/s")
        if geometry == "body":
            self.tables |= {"volume": f"{self.volume} m^3", "area": f"{self.area} m^2"}
        else:
            self.layer["to"] = self.write("R", size, "m")
        if geometry == "wall":
            self.boundary(0, "symmetry")
        self.h, self.fluid = self.number(10, 200), self.pick(self.number(270, 380), self.number(760, 900))
        self.name("T_f", self.fluid, "K")
        self.tau = self.capacity / (self.h * self.area)

    def film(self, h="h0", fluid="T_f", h_of=lambda t, T: 1, fluid_of=lambda t: 0):
        self.name("h0", self.h, "W/m^2-K")
        self.boundary("outer", "convection", h=h, T_inf=fluid)
        self.gains.append(lambda t, T: self.h * h_of(t, T) * self.area * (self.fluid + fluid_of(t) - T))

    def radiation(self, around):
        emissivity = self.number(0.2, 0.95)
        self.boundary("outer", "radiation", emissivity=emissivity, T_sur=f"{around} K")
        self.gains.append(lambda t, T: emissivity * SIGMA * self.area * (around**4 - T**4))

    def source(self, shape="", of=lambda t, T: 1):
        strength = self.number(1e4, 1e5)
        self.layer["source"] = self.name("g", strength, "W/m^3") + shape
        self.gains.append(lambda t, T: strength * of(t, T) * self.volume)

    def flux(self):
        flux = self.number(50, 500)
        self.boundary("outer", "flux", value=f"{flux} W/m^2")
        self.gains.append(lambda t, T: flux * self.area)

    def time(self, name):
        time = float(f"{self.tau * self.number(0.3, 2):.3g}")
        self.name(name, time, "s")
        return time

    def temperature(self, time):
        def rate(t, state):
            return [sum(gain(t, state[0]) for gain in self.gains) / self.capacity]

        return solve_ivp(rate, (0, time), [self.initial], method="DOP853", rtol=1e-12, atol=1e-11).y[0, -1]


def heated(lump):
    lump.film()
    lump.source()
    lump.flux()


def ramp(lump):
    slope = 20 / lump.time("P")
    lump.film(fluid="T_f + 20[K]*t/P", fluid_of=lambda t: slope * t)


def wave(lump):
    period = lump.time("P")
    lump.film(fluid="T_f + 15[K]*sin(2*pi*t/P + 1)", fluid_of=lambda t: 15 * math.sin(2 * math.pi * t / period + 1))


def fading_source(lump):
    life = lump.time("P")
    lump.film()
    lump.source("*exp(-t/P)", lambda t, T: math.exp(-t / life))


def pulse(lump):
    width = lump.time("P")
    lump.film()
    lump.source("/(1 + (t/P - 1)^2)", lambda t, T: 1 / (1 + (t / width - 1) ** 2))


def no_film(lump):
    period = lump.time("P")
    lump.flux()
    lump.source("*(1 + t/P)", lambda t, T: 1 + t / period)


def rising_film(lump):
    time = lump.time("P")
    lump.film("h0*(1 + t/P)", h_of=lambda t, T: 1 + t / time)


def free_convection(lump):
    n = lump.pick(0.25, 0.33, 1)
    lump.film(f"h0*(abs(T - T_f)/200[K])^{n}", h_of=lambda t, T: (abs(T - lump.fluid) / 200) ** n)


def linear_film(lump):
    lump.film("h0*(1 + (T - T_f)/900[K])", h_of=lambda t, T: 1 + (T - lump.fluid) / 900)


def to_space(lump):
    lump.radiation(0)


def radiating(lump):
    lump.radiation(lump.pick(3, lump.fluid, lump.fluid))
    if lump.chance():
        lump.flux()


def both(lump):
    lump.film()
    lump.radiation(lump.fluid + 20)


MONOTONIC = [heated, no_film, rising_film, free_convection, linear_film, to_space, radiating, both]
NUMERICAL = [pulse, radiating, both]


@seeded
@pytest.mark.parametrize("kind", [*MONOTONIC, ramp, wave, fading_source, pulse])
def test_random_lump(kind, seed):
    lump = Lump(f"{kind.__name__} {seed}")
    kind(lump)
    time = lump.time("t_a")
    expected = {"T_a": lump.temperature(time)}
    expected["Q_a"] = lump.capacity * (expected["T_a"] - lump.initial)
    lump.tables["find"] = {"T_a": "T(t_a)", "Q_a": "energy(t_a)"}
    if kind in MONOTONIC:
        expected["t_b"] = time / 3
        lump.tables["solve_for"] = {"t_b": f"T(t_b) = {lump.temperature(time / 3)} K"}

    solution = solve(lump.tables, detail=lump.pick("brief", "normal", "full"))

    assert {name: solution.results[name].si for name in expected} == pytest.approx(expected, rel=1e-6)
    assert solution.verified
    assert ("numeric" in {warning.code for warning in solution.warnings}) == (kind in NUMERICAL)


def ball(*boundaries, layer=(), **tables):
    """τ is 81 s under `film()`."""
    properties = {"to": "5 mm", "k": "200 W/m-K", "rho": "2700 kg/m^3", "c": "900 J/kg-K", "initial": "400 °C"}
    layer = {key: value for key, value in (properties | dict(layer)).items() if value}
    boundaries = [{"at": "outer"} | boundary for boundary in boundaries]
    return {"geometry": "sphere", "method": "lumped", "layer": [layer], "boundary": boundaries} | tables


def film(h="50 W/m^2-K", fluid="20 °C"):
    return {"type": "convection", "h": h, "T_inf": fluid}


def glow(emissivity=0.8):
    return {"type": "radiation", "emissivity": emissivity, "T_sur": "20 °C"}


@pytest.mark.parametrize(("k", "warned"), [(0.84, False), (0.83, True)])
def test_biot_number_is_judged_on_volume_over_area(k, warned):
    solution = solve(ball(film(), layer={"k": f"{k} W/m-K"}, find={"Bi": "biot()"}))
    assert solution.results["Bi"].si == pytest.approx(50 * 0.005 / 3 / k)
    assert ("biot" in {warning.code for warning in solution.warnings}) == warned


def test_biot_number_is_judged_at_its_largest():
    furnace = glow() | {"T_sur": "1200 °C"}
    solution = solve(ball(furnace, layer={"k": "6 W/m-K", "initial": "20 °C"}, find={"Bi": "biot()"}))
    assert solution.results["Bi"].si < 0.1
    assert "biot" in {warning.code for warning in solution.warnings}


@pytest.mark.parametrize(("source", "offered"), [("1 W/m^3", True), ("1[W/m^3-s]*t", False)])
def test_the_series_is_offered_only_where_it_can_be_had(source, offered):
    (warning,) = solve(ball(film(), layer={"k": "0.1 W/m-K", "source": source}, find={"Bi": "biot()"})).warnings
    assert ("exact" in warning.text) == offered


def test_default_report():
    results = solve(ball(film())).results
    capacity = 2700 * 900 * 4 * math.pi * 0.005**3 / 3
    expected = {"Bi": 50 * 0.005 / 600, "tau": 81, "T_ss": 293.15, "Q_max": -380 * capacity}
    assert {name: result.si for name, result in results.items()} == pytest.approx(expected)


def test_fluid_varies_when_nothing_is_asked():
    tables = ball(film(fluid="T0 + 1[K/s]*t"), given={"T0": "400 °C"}, solve_for={"t1": "T(t1) = 2000 °C"})
    assert solve(tables).results["t1"].si == pytest.approx(1600 + 81)


def test_symbols_give_the_textbook_time():
    tables = {"geometry": "body", "layer": [{"initial": "T_i"}], "boundary": [{"type": "convection"}]}
    solution = solve(tables | {"solve_for": {"t1": "T(t1) = T1"}})
    assert solution.results["t1"].formula == "tau*ln((T_i - T_inf)/(T1 - T_inf))"
    assert solution.definitions["tau"] == "rho*c*V/(h*A_s)"


def test_property_is_found_from_a_measurement():
    measured = 20 + 380 * math.exp(-1)
    solution = solve(ball(film("h"), solve_for={"h": f"T(81 s) = {measured} °C"}))
    assert solution.results["h"].si == pytest.approx(50)
    assert "ln" in solution.results["h"].formula


def test_emissivity_is_found_through_the_implicit_solution():
    measured = solve(ball(glow(0.6), find={"T1": "T(10 min)"})).results["T1"].si
    solution = solve(ball(glow("e"), solve_for={"e": f"T(10 min) = {measured} K"}))
    assert solution.results["e"].si == pytest.approx(0.6)
    assert "atan" in solution.results["e"].formula


def test_film_that_strengthens_as_the_excess_falls_ends_the_cooling():
    condensing = film("100[W/m^2-K^0.75]*(T - 20[°C])^(-0.25)")
    assert solve(ball(condensing, find={"T1": "T(1 h)"})).results["T1"].si == pytest.approx(293.15)


def self_heating(source, *others, **find):
    boundaries = (film(fluid="T_f"), *others)
    return ball(*boundaries, layer={"source": source}, given={"T_f": "20 °C"}, find=find)


def test_a_source_may_hold_the_body_short_of_its_fluid():
    """The gain is zero at the fluid's temperature too, but the body never gets there."""

    def gain(T):
        return (4e4 * 0.005 / 3 - 50) * (T - 293.15) - 0.8 * SIGMA * (T**4 - 293.15**4)

    tables = self_heating("4e4[W/m^3-K]*(T - T_f)", glow() | {"T_sur": "T_f"}, T_end="T(inf)")
    assert solve(tables).results["T_end"].si == pytest.approx(brentq(gain, 300, 673))


def test_a_source_that_outruns_the_film_is_followed_only_until_it_runs_away():
    """θ′ = (B θ² − θ)/τ, with B = 2 at the start, reaches infinity at τ ln 2 = 56 s."""
    source = f"{2 * 3e4 / 380}[W/m^3-K^2]*(T - T_f)^2"
    early = solve(self_heating(source, T1="T(30 s)")).results["T1"].si
    assert early == pytest.approx(293.15 + 380 / (2 - math.exp(30 / 81)))
    for question, words in (("T(100 s)", "run away"), ("T(inf)", "never settles")):
        with pytest.raises(DeriveError, match=words):
            solve(self_heating(source, T1=question))


def test_a_steady_state_below_absolute_zero_is_not_reported():
    assert list(solve(ball(film(), layer={"source": "-1e8 W/m^3"})).results) == ["Bi", "tau"]


def test_earlier_crossing_is_pointed_out():
    unknown = {"such_that": "T(t1) = 400.5 °C", "between": ["600 s", "700 s"]}
    solution = solve(ball(film(fluid="400[°C] + 50[K]*sin(2*pi*t/60[s])"), solve_for={"t1": unknown}))
    assert any("same value before t1" in warning.text for warning in solution.warnings)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (ball(film(), find={"T1": "T(-5 s)"}), "cannot be negative"),
        (ball(film(), solve_for={"t1": "T(t1) = 5 °C"}), "only tends to 20 °C"),
        (ball(film(), solve_for={"t1": "T(t1) = 20 °C"}), "only tends to 20 °C"),
        (ball(film(), solve_for={"t1": "T(t1) = 500 °C"}), "starts at 400 °C"),
        (ball(glow(), solve_for={"t1": "T(t1) = 5 °C"}), "only tends to 20 °C"),
        (ball(film(), layer={"rho": None}, find={"T1": "T(5 s)"}), "needs rho"),
        (ball(film(), find={"T1": "T(6 mm, 5 s)"}), "outside the body"),
        (ball(glow(), find={"tau": "time_constant()"}), "no time constant"),
        (ball({"type": "flux", "value": "1 kW/m^2"}, find={"T1": "T(inf)"}), "never settles"),
        (ball({"type": "flux", "value": "-1 kW/m^2"}, find={"Q": "energy(1 h)"}), "below absolute zero"),
        (ball(film(), layer={"source": "-1e8 W/m^3"}, find={"Q": "energy(inf)"}), "in the end .* below absolute zero"),
        (ball(film(), layer={"k": "1[W/m-K^2]*T", "alpha": "1 m^2/s", "rho": None, "c": None}), "heat capacity"),
        (ball(film(), layer={"k": "0[W/m-K^2]*T"}), "zero throughout"),
        (ball({"type": "temperature", "value": "20 °C"}), "cannot have a set temperature"),
        (ball({"type": "insulated"}), "never changes"),
        (ball(film(), geometry="wall"), "inner surface has no condition"),
        (ball(film("1[W/m^2-K^1.25]*(T - 600[°C])^0.25", "600 °C")), "abs"),
        (ball(film(), layer={"initial": "300[K] + r*1000[K/m]"}), "cannot start with several"),
    ],
)
def test_refusal(tables, words):
    with pytest.raises(DeriveError, match=words):
        solve(tables)

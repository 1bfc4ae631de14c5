"""What happens between the start and the time that is asked about: poles, pulses, and a fall below absolute zero."""

import math

import pytest
from scipy.integrate import solve_ivp

import derive

SOLID = {"rho": "1000 kg/m^3", "c": "1000 J/kg-K", "initial": "300 K"}
SEALED = {"at": "inner", "type": "insulated"}
HELD = {"at": "outer", "type": "temperature", "value": "1000 K"}


def answer(question, **keys):
    return derive.solve(derive.Problem.build(**keys, find={"answer": question})).results["answer"].si


def lump(*boundaries, **layer):
    """1000 J/K. With h = 100 W/m²·K its time constant is 100 s."""
    sizes = {"volume": "1e-3 m^3", "area": "0.1 m^2"}
    return {
        "geometry": "body",
        **sizes,
        "layer": [SOLID | layer],
        "boundary": list(boundaries or [{"type": "insulated"}]),
    }


def film(h="100 W/m^2-K", fluid="300 K"):
    return {"type": "convection", "h": h, "T_inf": fluid}


def wall(*boundaries, **layer):
    return {
        "geometry": "wall",
        "layer": [SOLID | {"to": "10 cm", "k": "2 W/m-K"} | layer],
        "boundary": list(boundaries),
    }


def flux(at, value):
    return {"at": at, "type": "flux", "value": value}


@pytest.mark.parametrize(
    ("body", "cause", "earlier", "temperature"),
    [
        (lump(source="1e8[W*s^2/m^3]/(50[s] - t)^2"), "by t = 50 s .* infinite", 40, 300 + 100 * (1 / 10 - 1 / 50)),
        (lump(film("100[W/m^2-K]*(1 - t/50[s])", "400 K")), "h would be negative", 50, 400 - 100 * math.exp(-0.25)),
        (lump(film(fluid="300[K] - 4[K/s]*t")), "surroundings would be below", 75, 400 * (1 - math.exp(-0.75))),
        (lump(source="-1e7[W/m^3]*sin(2*pi*t/100[s])"), "fallen below absolute zero", 25, 300 - 500 / math.pi),
    ],
    ids=["a pole", "a film that turns negative", "a ramp past 0 K", "a dip that recovers"],
)
def test_a_lumped_body_is_answered_only_until_it_stops_making_sense(body, cause, earlier, temperature):
    assert answer(f"T({earlier} s)", **body) == pytest.approx(temperature)
    with pytest.raises(derive.DeriveError, match=cause):
        answer("T(100 s)", **body)


@pytest.mark.parametrize(
    ("shape", "in_floats", "edges"),
    [
        ("100*exp(-((t - 80[s])/0.05[s])^2)", lambda t: 100 * math.exp(-(((t - 80) / 0.05) ** 2)), (79.7, 80, 80.3)),
        ("1e4*exp(-abs(t - 80[s])/1[ms])", lambda t: 1e4 * math.exp(-abs(t - 80) * 1e3), (79.97, 80, 80.03)),
        ("(1 + (50[s] - t)/abs(50[s] - t))/2", lambda t: float(t < 50), (50,)),
    ],
    ids=["a flash", "a spike", "a switch"],
)
def test_marching_misses_no_pulse(shape, in_floats, edges):
    def rate(t, T):
        return in_floats(t) - (T - 300) / 100 - 0.8e-4 * 5.670374419e-8 * (T**4 - 300**4)

    expected = 300
    for span in zip((0, *edges), (*edges, 100), strict=True):
        expected = solve_ivp(rate, span, [expected], "DOP853", rtol=1e-12, atol=1e-12).y[0, -1]
    body = lump(film(), {"type": "radiation", "emissivity": 0.8, "T_sur": "300 K"}, source=f"1e6[W/m^3]*{shape}")
    assert answer("T(100 s)", **body) == pytest.approx(expected, abs=1e-6)


def test_a_face_that_is_drained_before_heat_reaches_it():
    drained = flux("inner", "-5000 W/m^2")  # by Fo = 0.04 it has fallen by 2q√(αt/π)/k = 56 K
    assert answer("T(0, inf)", **wall(drained, HELD)) == pytest.approx(1000 - 5000 * 0.1 / 2)
    with pytest.raises(derive.DeriveError, match=r"on the way .* below absolute zero"):
        answer("T(0, inf)", **wall(drained, HELD, initial="30 K"))


def test_one_term_is_not_blamed_for_what_it_gives_at_early_times():
    cold = wall(SEALED, HELD, initial="20 K", source="-1e-6 W/m^3")
    first_term = 4 / math.pi * math.exp(-(math.pi**2) / 4 * 0.6)
    assert answer("T(0, 3000 s)", **cold, method="one-term") == pytest.approx(1000 - 980 * first_term)


def test_a_sink_that_varies_with_position_is_judged_everywhere():
    with pytest.raises(derive.DeriveError, match=r"in the end .* below absolute zero"):
        answer("T(10 cm, inf)", **wall(SEALED, HELD, source="-1e8[W/m^4]*x"))


def test_a_flux_that_makes_up_for_a_sink_has_a_steady_state():
    balanced = wall(SEALED, flux("outer", "1000 W/m^2"), source="-1e4 W/m^3")
    assert answer("T(0, inf)", **balanced) == pytest.approx(300 - 1e4 * 0.1**2 / (6 * 2))  # its mean stays at 300 K


def test_two_solids_take_their_common_temperature_as_they_touch():
    left = SOLID | {"from": "-inf", "to": 0, "k": "1 W/m-K"}
    right = SOLID | {"to": "inf", "k": "9 W/m-K", "initial": "400 K"}
    assert answer("T(0, 0 s)", geometry="wall", layer=[left, right]) == pytest.approx((300 + 3 * 400) / 4)

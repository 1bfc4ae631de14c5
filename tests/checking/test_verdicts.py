"""Each verdict here was worked out from the physics, not taken from the checker."""

import pytest
from checking.marking import checker, marks, verdicts

from derive.notation.printing import to_plain

SPHERE, FIN, JACKET = "waste-sphere-symbolic", "pin-fin-symbolic", "lead-jacket"
SLAB, MODES = "meat-slab", "xi = x/L\ntheta = (T - T_oven)/(T_i - T_oven)\ntheta = X*G"
FIRST_INTEGRAL = "r^2 T' = -(Q0/K)(r^3/3 - r^5/(5 r0^2)) + C1"

TRUE = [
    (SPHERE, "1. So d/dr(r²dT/dr) = −Q₀r²(1 − r²/r₀²)/K    (3)"),
    (SPHERE, r"$\left.\frac{\partial T}{\partial r}\right|_{r=r_0} = -\frac{2Q_0r_0}{15K}$"),
    (SPHERE, "BC1: at r = 0, T' = 0 (symmetry)"),
    (SPHERE, "At r = r0:\n-K dT/dr = h(Ts - Too)"),
    (SPHERE, "T(0) is finite"),
    (SPHERE, r"$q_{out} = \int_0^{r_0} Q_0 (1 - r^2/r_0^2) 4\pi r^2 \, dr$"),
    (SPHERE, "A = 4πr²\nq = -K A dT/dr\nq(r0) = 8πQ0r0³/15"),
    (SPHERE, "∫ d(r^2 T') = -∫ (Q0/K)(r^2 - r^4/r0^2) dr"),
    (SPHERE, "T1 = Q0 r0^2/K\nm = 7/60\nT_center = T_s + m T1"),
    (FIN, "θ'' = m²θ\nwhere m² = hP/kA"),
    (FIN, "θ = C cosh mx + D sinh mx\nC = T_b - T_inf\nD = -C tanh mL"),
    (FIN, "m = hP/(kA)\nT'' = m(T - T_inf)"),
    (JACKET, "k_waste dT/dr = k_lead dT/dr at r = r1"),
    (JACKET, "T_lead = -892.9 ln(r/0.6) + 77.08"),
    (JACKET, "Q = 1.37 MW\n= 1374 kW"),
    (JACKET, "T_interface = 240 °C = 513 K"),
    ("steam-pipe", "R_tot = R1 + R2\nR1 = 0.106 + 0.0002\nR2 = 2.35 + 0.154\nq = 315/R_tot = 121 W/m"),
    ("roasting-bean", "dT/(T - T_inf) = -dt/τ\nθ/θ_i = e^(-t/τ)\n50/225 = exp(-t/83.3)\nt = 125 s"),
    ("quenched-plate", "(T - T_w)/(T_i - T_w) = erf(x/(2√(αt)))\nerf η = 0.5\nη = 0.477\nt1 = 209 s"),
    ("cooled-shaft", "Bi = 0.514\nλ1 = 0.952, A1 = 1.117\nθ = A1 exp(-λ1² Fo) J0(λ1 r/r_o)\nFo = 1.14"),
    (FIN, "y = T - T_inf\ny(0) = T_b - T_inf\ny'(L) = 0"),
    ("cone", "dx = 0.25 - 0.05 = 0.2 m\ndT/dx = -q/(k pi (0.25 x)^2/4)"),
    (SLAB, "ζ tan ζ = Bi\nζ = 0.4801\nC = 4 sin ζ/(2ζ + sin 2ζ) = 1.038"),
    (SLAB, f"{MODES}\nX = B cos(ζ ξ) - 2 A sin(ζ ξ)"),
    (SLAB, f"{MODES}\nG = exp(-λ^2 α t)\nλ L tan(λ L) = Bi"),
]


@pytest.mark.parametrize(("problem", "work"), TRUE)
def test_true_work_is_correct(problem, work):
    assert set(verdicts(problem, work)) == {"correct"}


@pytest.mark.parametrize(
    ("problem", "line", "mistake", "mended"),
    [
        (SPHERE, "T_s = T_inf - 2 Q0 r0/(15 h)", "sign", "T_s = T_inf + 2*Q0*r0/(15*h)"),
        (SPHERE, "T_s = T_inf + 2 Q0 r0/(5 h)", "factor", "T_s = T_inf + 2*Q0*r0/(15*h)"),
        (SPHERE, "q_out = 8 pi Q0 r0^2/15", "power", "q_out = 8*pi*Q0*r0^3/15"),
        (SPHERE, "-K dT/dr = h T at r = r0", "term", "-K*dT/dr = h*(T - T_inf) at r = r0"),
        (FIN, "eta = sinh(mL)/(mL)", "symbol", "eta = tanh(m*L)/(m*L)"),
        (JACKET, "Q = 1374 W", "units", "Q = 1.374e6 W"),
        (JACKET, "T_interface = 250 °C", "arithmetic", "T_interface = 240 °C"),
    ],
)
def test_a_mistake_is_named_and_mended(problem, line, mistake, mended):
    (mark,) = marks(problem, line)
    assert (mark.verdict, mark.mistake, to_plain(mark.expected)) == ("wrong", mistake, mended)


def test_a_line_in_symbols_must_hold_for_any_givens():
    """k_waste happens to be 1."""
    assert verdicts(JACKET, "T_center = T_interface + 3 g r1^2/16") == ["wrong:factor"]


def test_a_slip_is_found_though_its_constant_turns_out_zero():
    slip, carried = "T' = -(Q0/K)(r/3 - r^3/(5 r0^2)) + C1/r", "T = -(Q0/K)(r^2/6 - r^4/(20 r0^2)) + C1 ln r + C2"
    assert verdicts(SPHERE, FIRST_INTEGRAL, slip, carried, "C1 = 0") == ["correct", "wrong:power", "follows", "correct"]


@pytest.mark.parametrize(
    ("work", "mended"),
    [
        ("dT/dx = -q x/k", "dT/dx = -q*x/k + C1"),
        ("dT/dx = -q x/k + C1\nT = -q x^2/(2k) + C1 x", "T = -q*x^2/(2*k) + C1*x + C2"),
        ("dT/dx = -q x/k + C1\nT = -q x^2/(2k) + C1 + C2", "T = -q*x^2/(2*k) + C1*x + C2"),
    ],
)
def test_a_constant_of_integration_that_is_lost_is_named(work, mended):
    mark = marks("plate-with-unequal-faces", work)[-1]
    assert (mark.verdict, mark.mistake, to_plain(mark.expected)) == ("wrong", "constant", mended)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (SLAB, f"{MODES}\nX = B sin(ζ ξ)"),
        ("linear-conductivity", "U = k0 (T + beta T^2/2)\nU = -q x^3/2 + C1 x + C2"),
        ("skin-in-air-and-water", "-k dT/dx = h (T - T_inf) + eps sigma T^4 at x = L"),
    ],
)
def test_a_line_that_holds_only_where_its_slip_vanishes_is_wrong(problem, work):
    assert [mark.verdict for mark in marks(problem, work)][-1] == "wrong"


def test_the_wrong_geometry_is_counted_once_however_many_steps_are_left_out():
    work = "(1/r) d/dr(r dT/dr) = -(Q0/K)(1 - r^2/r0^2)", "T_s = T_inf + Q0 r0/(4 h)", "T_s = T_inf + Q0 r0/(7 h)"
    assert verdicts(SPHERE, *work) == ["wrong:geometry", "follows", "wrong:factor"]


def test_a_slip_in_a_definition_is_blamed_where_it_is_made():
    assert verdicts(FIN, "m^2 = hP/k", "θ'' - m^2 θ = 0") == ["wrong:factor", "correct"]


def test_an_unknown_name_is_unread_and_not_wrong():
    (mark,) = marks(SPHERE, "T_s = T_inf + w_0/h")
    assert mark.verdict == "unread"
    assert "w₀" in mark.why


def test_what_is_missing_is_listed():
    missing = checker(SPHERE).check(f"{FIRST_INTEGRAL}\nC1 = 0\nT = -(Q0/K)(r^2/6 - r^4/(20 r0^2)) + C2").missing
    assert missing[:2] == ("The condition of convection at r = r₀ is never used.", "The constant C₂ is never found.")
    assert "No answer is given for q_out." in missing


@pytest.mark.parametrize(
    "line",
    [
        "T = " + "(" * 500 + "r" + ")" * 500,
        "T = " + "r + " * 5000 + "r",
        "T = " + r"\frac{1}{" * 150 + "r" + "}" * 150,
        "T_s = 9^9^9^9",
        "T_s = __import__('os').getcwd()",
    ],
)
def test_what_cannot_be_read_is_unread(line):
    assert verdicts(SPHERE, line) == ["unread"]


def test_a_constant_named_like_a_bessel_function():
    below = "(I0(m r1) K1(m r2) + I1(m r2) K0(m r1))"
    efficiency = f"2 r1 (I1(m r2) K1(m r1) - I1(m r1) K1(m r2))/(m (r2^2 - r1^2) {below})"
    numbers = efficiency.replace("r1", "(0.0127)").replace("r2", "(0.028575)").replace("m ", "39.07 ")
    lines = [
        "m^2 = 2 h/(k t)",
        "T - T_inf = K1 I0(m r) + K2 K0(m r)",
        f"K1 = (T_b - T_inf) K1(m r2)/{below}",
        f"eta = {efficiency} = {numbers} = 0.8413",
    ]
    assert verdicts("annular-fin", *lines) == ["correct"] * 4

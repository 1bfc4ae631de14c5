"""The habits of people who do not write for a program. Each verdict was worked out from the physics."""

import pytest
from checking.marking import marks, verdicts

from derive.answers.sheet import work_out
from derive.checking.checker import Checker
from derive.notation.printing import to_plain
from derive.problem.reader import read_problem

TRUE = [
    ("lead-jacket", "Q = pi g r1^2 L/2\nTint - Tout = Q ln(r2/r1)/(2pi kpb L) = 162.8"),
    ("lead-jacket", "Q = -kw*2pi r1 L*dT/dr at r1 = pi g r1^2 L/2"),
    ("fuel-pin", "q' = q''' pi rf^2 = 21124 W/m\nfilm: dT = q'/(2 pi rco h) = 23.6"),
    ("coated-bead", "R(conv) = 1/(h*4π r2^2) = 65.50 K/W"),
    ("steam-pipe", "R3 = LN(0.0575/0.0275)/(2*PI()*0.05) = 2.3479"),
    ("composite-wall", "gas film = 1/(60*6)\nair film = 1/(12*6)"),
    ("guarded-wall", "R inwards = L/k + 1/hi = 0.1\nqh = ho (T(0) - To) = 200 W/m2"),
    ("guarded-wall", "T(x) = 65 - 0.0125 x^2   (x in cm)"),
    ("roasting-bean", "T = 250 - 225 exp(-0.72 t), t in minutes"),
    ("roasting-bean", "τ = ρ.c.V/(h.A) = 83.3 s"),
    ("plate-with-unequal-faces", "T = -q x^2/(2k) + ax + b\na = dT/dx(0)\nx_peak = ka/q"),
    ("cone", "λ = 3,46 W/(m·K)\nQ = π·0,0625·3,46·(-200)/(4·16) W = -2,12 W"),
    ("annular-fin", r"$m^2 = 2h/(kt)$, $\theta = c_1I_0(mr)+c_2K_0(mr)$"),
    ("graded-wall", r"$\dv{x}\left(k\dv{T}{x}\right)+q=0$"),
    ("pin-fin-symbolic", r"$\theta = \theta_b \operatorname{ch}(m(L-x))/\operatorname{ch}(mL)$"),
    ("pin-fin-symbolic", "q(x) = q(x + dx) + h P dx (T - T_inf)"),
    ("thermometer-lag", "T_f = T0 + b t\nτ = 5.667 s\n$\\tau \\dot T = T_f - T$\ne = T_f - T\ne = bτ(1 - exp(-t/τ))"),
    ("implant", "q = 1 W\nS = 2 pi D = 0.2513\nq = S k dT = 0.2513*0.5*7.96"),
    ("annular-fin", r"$m^2 = {2h \over k\delta} = 1526$"),
    ("bridge-network", "u = T_chip - 30, v = T_lid - 30\nu = 46.452  v = 38.877"),
    ("brick-and-plaster", "RI = 1/(10 X 0.25) = 0.4 C/W"),
    ("roasting-bean", "rho c V dT/dt = -h As (T - Tinf)"),
    ("cryoprobe", "4πk(0 - T_probe)/(1/r1 - 1/r2) = h 4π r2^2 (T_inf - 0)"),
    ("roasting-bean", "T(t) = 250 - 225 exp(-t/83.3) in °C"),
    ("lagged-tube", "T = C11 ln r + C12\nT_s = C11 ln r1 + C12"),
    ("wire-switched-on", "Φ = I²R = 144 W/m"),
    ("heated-sphere", "Fo = 1.459\nafter 5 s, Fo = 0.0304"),
    ("guarded-wall", "T_0 = 65 °C\n(b)\n200 = (T_0 - 25)/0.2 + (T_0 - 50)/0.1"),
    ("slab-between-two-temperatures", "T_ss = T1 + (T2 - T1) x/L\nT = T_ss + v(x, t)\nv(0, t) = 0"),
    (
        "plate-with-unequal-faces",
        "ξ = x/L\nΘ = k T/(q L^2)\nd²Θ/dξ² = -1\nT'' = -q/k",
    ),
    ("implant", "q_surface = 1/(4 pi R^2)"),
    ("cooled-shaft", "θ_a = 0.662\nθ_b = 0.392\nQ_lost = 6099 kJ/m × 0.8907 (θ_a - θ_b)"),
    ("foot-on-wood", "T_contact = 28.9 °C\n32 − T_contact = 3.1 K"),
    ("waste-sphere-symbolic", "∫₀^r0 Q0 (1 − r²/r0²) 4πr² dr = 8π Q0 r0³/15"),
    ("cooled-shaft", r"$C_1 = \frac{2}{\zeta_1} \frac{J_1(\zeta_1)}{J_0^2(\zeta_1) + J_1^{2}(\zeta_1)}$"),
    ("cooled-shaft", "Bi = 0.514, and from the table λ1 = 0.94"),
]


@pytest.mark.parametrize(("problem", "work"), TRUE)
def test_true_work_is_correct(problem, work):
    assert set(verdicts(problem, work)) == {"correct"}


def test_a_formula_in_centimetres_can_still_be_wrong():
    assert [mark.verdict for mark in marks("guarded-wall", "T(x) = 65 - 0.125 x^2   (x in cm)")] == ["wrong"]


def test_an_answer_of_a_later_part_is_judged_in_that_part():
    """Incropera's Example 5.3 has 423 s in the oven and 986 s in all."""
    (mark,) = marks("cured-panel", "t_cool = 161 s")
    assert (mark.verdict, to_plain(mark.expected)) == ("wrong", "t_cool = 563 s")


def test_conductances_that_are_added_and_called_a_resistance_are_blamed_there():
    work = (
        "R_brick = 1.010 K/W\nR_joints = 24.24 K/W\nR_mid = 1/R_brick + 1/R_joints = 1.031 K/W",
        "R_total = 0.4 + 4.615 + 2*0.364 + 1.031 + 0.16 = 6.934 K/W",
    )
    assert [mark.verdict for mark in marks("brick-and-plaster", *work)] == ["correct", "correct", "wrong", "follows"]


def test_a_unit_that_is_converted_wrongly_is_counted_once():
    work = "alpha_crust = 1 mm2/s = 1e-3 m2/s", "depth = sqrt(alpha_crust x period) = 9.30 m"
    assert verdicts("peclet-and-penetration", *work) == ["wrong:units", "follows"]


def test_the_peak_of_a_false_profile_follows():
    """With the sign of the convection turned, the slope is negative throughout, so the left face is the hottest."""
    work = "k0 (1 + a) T'(L) = h (T(L) - T_inf)", "T_peak = 90 °C"
    assert verdicts("graded-wall", *work) == ["wrong:sign", "follows"]


def test_a_slip_is_not_excused_by_a_place_where_both_sides_vanish():
    work = "alpha = 17/(7817*460) = 4.728e-6 m^2/s", "(T - T_s)/(T_i - T_s) = erf(z)", "where z = x/sqrt(alpha t)"
    *_, mark = marks("quenched-plate", *work)
    assert (mark.verdict, mark.why) == ("wrong", "x/√(α t) should be divided by 2.")


def test_a_line_that_rests_on_an_unread_one_is_not_wrong():
    assert verdicts("lead-jacket", "T_s = w_0 + 25 = 99.5", "T_interface = 99.5 + 162.8") == ["unread", "unread"]


def test_a_constant_that_comes_in_after_a_mistake_can_still_be_right():
    work = "dT/dx = q x/k + c1", "T = q x^2/(2k) + c1 x + c2", "c2 = T(0)"
    assert verdicts("plate-with-unequal-faces", *work) == ["wrong:sign", "follows", "correct"]


def test_each_piece_of_a_profile_in_cases_is_judged():
    """In the gap the drop is q′ ln(r₂/r)/(2πk) from 622.45 K, and 21124/(2π × 0.5) is 6724."""
    work = (
        r"\[ T(r) = \begin{cases}",
        r"622.45 + 6724 \ln(0.0042/r), & r_1 \le r < r_2 \\",
        r"596.6 - 210.1 \ln(0.00475/r), & r > r_2",
        r"\end{cases} \]",
    )
    assert [(mark.line, mark.verdict) for mark in marks("fuel-pin", *work)] == [(2, "correct"), (3, "wrong")]


def test_a_slip_at_the_end_of_a_chain_is_carried_on():
    work = (
        "T = -(Q0/K)(r^2/6 - r^4/(20 r0^2)) + C2",
        "C2 = T_s + (Q0 r0^2/K)(1/6 - 1/20) = T_s + 13 Q0 r0^2/(60 K)",
        "T(0) = T_inf + 2 Q0 r0/(15 h) + 13 Q0 r0^2/(60 K)",
    )
    found = marks("waste-sphere-symbolic", *work)
    assert [mark.verdict for mark in found] == ["correct", "wrong", "follows"]
    assert to_plain(found[1].expected) == "C2 = T_s + 7*Q0*r0^2/(60*K)"


def test_the_centre_clears_a_constant_of_any_name_in_the_wrong_geometry():
    work = "(1/r) d/dr(r dT/dr) = -(Q0/K)(1 - r^2/r0^2)", "r dT/dr = -(Q0/K)(r^2/2 - r^4/(4r0^2)) + a", "a = 0"
    assert verdicts("waste-sphere-symbolic", *work) == ["wrong:geometry", "follows", "correct"]


def test_a_diameter_is_not_taken_for_a_constant_of_integration():
    """For a sphere the factor is 6."""
    assert verdicts("sphere-in-space", "-1/(3T^3) = -2 sigma t/(rho c D) + C") == ["wrong:factor"]


def test_a_slip_in_the_arithmetic_of_a_multiple_is_carried_on():
    work = "T = -2e5 x^2 + C1 x + C2", "0.02 C1 = 120 - 160 + 80 = 120", "C1 = 6000 K/m"
    assert [mark.verdict for mark in marks("plate-with-unequal-faces", *work)] == ["correct", "wrong", "follows"]


def test_a_false_side_of_a_balance_is_carried_on():
    work = "Q0 r0 (1/3 - 1/5) = Q0 r0/15 = h (T_s - T_inf)", "T_s = T_inf + Q0 r0/(15 h)"
    assert [mark.verdict for mark in marks("waste-sphere-symbolic", *work)] == ["wrong", "follows"]


@pytest.mark.parametrize(("start", "verdict"), [("22 °C", "correct"), ("23 °C", "wrong"), ("22.2 °C", "wrong")])
def test_zero_may_be_a_result_in_the_problems_numbers(start, verdict):
    problem = f"""
        geometry = "wall"
        method = "lumped"
        layer = [{{ to = "L", initial = "T_i" }}]
        boundary = [{{ at = 0, type = "flux", value = "q_s" }}, {{ at = "L", type = "convection" }}]
        [given]
        L = "5 mm"
        rho = "2700 kg/m^3"
        c = "900 J/kg-K"
        k = "200 W/m-K"
        h = "20 W/m^2-K"
        q_s = "8000 W/m^2"
        T_inf = "22 °C"
        T_i = "{start}"
    """
    found = Checker(work_out(read_problem(problem))).check("θ = T − T∞\nθ(0) = 0").marks
    assert [mark.verdict for mark in found] == ["correct", verdict]


@pytest.mark.parametrize("line", ["dT/dx = 0 at x = L", "T'(L) = 0", "T(L) = 0", "k dT/dx = h_i (T - T_i) at x = 0"])
def test_a_false_condition_is_not_mended_by_making_it_say_nothing(line):
    assert verdicts("guarded-wall", line) == ["wrong:condition"]

import pytest
from problem.problem_files import BALL, NETWORK, PIPE, WALL, codes, edited, implied, refusal, with_given

from derive.notation.printing import to_plain
from derive.notation.tree import INFINITY, ZERO, Call, Name
from derive.problem.reader import read_problem


def test_values_in_place_get_textbook_symbols():
    assert implied(read_problem(PIPE)) == {
        "r1": "2.5 cm",
        "r2": "2.75 cm",
        "t": "3 cm",
        "r3": "r2 + t",
        "k_iron": "80 W/m-K",
        "k_glass_wool": "0.05 W/m-K",
        "h_i": "60 W/m^2-K",
        "h_o": "18 W/m^2-K",
        "T_inf1": "320 °C",
        "T_inf2": "5 °C",
    }
    assert implied(read_problem(BALL)) == {"r_o": "D/2", "T_i": "1000 °C"}
    assert set(implied(read_problem(NETWORK))) == {"T_room", "T_out_doors", "L", "k"}


def test_a_wall_is_measured_in_sums_of_thicknesses():
    text = edited(PIPE, "cylinder", "wall", 'from = "2.5 cm"\nto', "thickness")
    assert list(map(to_plain, read_problem(text).system.positions)) == ["0", "L_iron", "L_iron + L_glass_wool"]


def test_zero_and_infinity_stay_but_zero_degrees_is_named():
    text = edited(
        WALL, 'to = "L"', 'from = "0 mm"\nto = inf', 'source = "q"', 'source = "0 W/m^3"', 'at = "L"', 'at = "inf"'
    )
    problem = read_problem(edited(text, '"convection"', '"temperature"\nvalue = "0 K"'))
    assert (*problem.system.positions, problem.system.layers[0].source) == (ZERO, INFINITY, ZERO)
    assert list(implied(problem).values()) == ["0 K"]


@pytest.mark.parametrize(
    "use",
    [
        '[given]\nh_i = "1 m"',
        '[find]\nh_i = "T(inner)"',
        '[find]\na = "2*h_i"',
        '[notation]\nh_i = "k_iron"',
    ],
)
def test_a_made_up_name_avoids_the_users(use):
    names = implied(read_problem(PIPE + use))
    assert "h_i" not in names
    assert (names["h1"], names["k_iron"]) == ("60 W/m^2-K", "80 W/m-K")


def test_a_made_up_name_avoids_a_default_symbol_and_a_profile():
    text = edited(WALL, '"insulated"', '"convection"\nh = "5 W/m^2-K"', 'h = "20 W/m^2-K"\n', "")
    assert implied(read_problem(text)) == {"h1": "5 W/m^2-K"}
    text = edited(WALL, 'to = "L"', 'name = "s"\nto = "L"', '"insulated"', '"temperature"\nvalue = "9 °C"')
    assert implied(read_problem(text)) == {"T1": "9 °C"}


def test_a_formula_that_expects_a_made_up_name_is_told():
    assert codes(read_problem(PIPE + '[find]\nBi = "h_o*1[cm]/k"')) == ["symbol"]


def test_a_given_that_varies_is_written_out():
    text = edited(with_given(WALL, 'q0 = "5 W/m^3"', 's = "x/outer"'), '"1000 W/m^3"', '"q0*s"')
    problem = read_problem(text)
    assert to_plain(problem.system.layers[0].source) in ("q0*x/L", "q0*(x/L)")
    assert not {"q", "s"} & problem.givens.keys()
    assert not problem.notices
    assert "a part cannot set it" in str(refusal(text + "[[part]]\ngiven = { q = 0 }"))


def test_a_replaced_given_may_use_its_old_value():
    problem = read_problem(WALL + '[[part]]\ngiven = { h = "2*h" }')
    assert to_plain(problem.parts[1].givens["h"].value) == "2*20[W/m^2-K]"


@pytest.mark.parametrize(
    ("given", "expected"), [("", ("rho", "c", None)), ('alpha = "1 mm^2/s"', (None, None, "alpha"))]
)
def test_default_capacity(given, expected):
    layer = read_problem(with_given(BALL, given)).system.layers[0]
    assert (layer.rho, layer.c, layer.alpha) == tuple(name and Name(name) for name in expected)


def test_sigma_is_added_only_where_it_is_used():
    assert "sigma" not in read_problem(WALL).givens
    for text in (edited(WALL, "convection", "radiation"), '[find]\nE = "sigma*(300[K])^4"'):
        assert float(read_problem(text).givens["sigma"].value.si) == 5.670374419e-8


@pytest.mark.parametrize(
    ("at", "surface"),
    [
        ("iron.outer", 1),
        ("glass wool.inner", 1),
        ("glass_wool.inner", 1),
        ("27.5 mm", 1),
        ("r = 5.75 cm", 2),
        ("Outer", 2),
    ],
)
def test_at_finds_its_surface(at, surface):
    body = read_problem(PIPE + f'[[boundary]]\nat = "{at}"\ntype = "flux"\nvalue = "q"').system
    assert body.surfaces[surface][-1].type == "flux"


def test_at_finds_its_surface_in_symbols():
    text = edited(PIPE, '"2.5 cm"', '"D/2"', 'to = "2.75 cm"', 'thickness = "w"')
    body = read_problem(text + '[[boundary]]\nat = "(2*w + D)/2"\ntype = "contact"\nvalue = "R"').system
    assert [condition.type for condition in body.surfaces[1]] == ["contact"]


def test_a_heater_beside_a_contact_keeps_its_side():
    text = (
        PIPE + '[[boundary]]\nat = "2.75 cm"\ntype = "contact"\nvalue = "R"\n[[boundary]]\ntype = "flux"\nvalue = "q"\n'
    )
    assert read_problem(text + 'at = "glass wool.inner"').system.surfaces[1][1].layer == 1
    assert "ambiguous" in str(refusal(text + 'at = "2.75 cm"'))


def test_questions_spell_labels_as_their_names_are():
    [part] = read_problem(PIPE + '[find]\na = "resistance(glass wool)"\nb = "T(glass_wool.outer)"').parts
    assert [question.expression for question in part.questions] == [
        Call("resistance", (Name("glass wool"),)),
        Call("T", (Name("glass wool.outer"),)),
    ]
    [part] = read_problem(edited(WALL, "T(0)", "resistance(1)*flux(1.outer)")).parts
    assert part.questions[0].expression == Call("resistance", (Name("1"),)) * Call("flux", (Name("1.outer"),))


def test_set_replaces_a_given_a_made_up_name_or_a_free_symbol():
    problem = read_problem(PIPE, overrides={"k_iron": "50 W/m-K", "t": "2*t"})
    assert (implied(problem)["k_iron"], implied(problem)["t"]) == ("50 W/m-K", "2*3[cm]")
    assert problem.givens["k_iron"].origin.key == "--set k_iron"
    assert read_problem(BALL, overrides={"h": "5 W/m^2-K"}).givens["h"].value.si == 5


def test_a_boundary_follows_a_surface_that_is_set():
    problem = read_problem(edited(WALL, 'at = "L"', 'at = "20 cm"'), overrides={"L": "1 m"})
    assert problem.system.surfaces[1][0].type == "convection"


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"T_in": "5 °C"}, "Did you mean T_inf?"),
        ({"k": "5 W/m-K"}, "unknown"),
        ({"T_0": "5 °C"}, "answer"),
        ({"L": 0.3}, "needs a unit"),
        ({"L": "3 kg"}, "position"),
        ({"x": "3 m"}, "coordinate"),
    ],
)
def test_a_bad_setting_is_refused(overrides, words):
    error = refusal(WALL + '[solve_for]\nk = "T(0) = 70 °C"', overrides=overrides)
    assert words in str(error)
    assert error.origin.key == f"--set {next(iter(overrides))}"


def test_unused_givens_are_noticed():
    [notice] = read_problem(edited(WALL, "T_inf =", "Tinf =")).notices
    assert notice.code == "unused"
    assert "Did you mean T_inf" in notice.text
    assert not read_problem(with_given(WALL, "n = 2") + '[[part]]\ngiven = { h = "n*h" }').notices

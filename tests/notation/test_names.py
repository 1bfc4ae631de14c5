import pytest

from derive.notation.names import GREEK, is_name, standard_name

SPELLINGS = {
    "r0": "r0 r_0 r₀ r_₀ 𝑟0",
    "T_inf": "T_inf T∞ T_∞ T_infty T_infinity",
    "T_inf1": "T∞1 T_inf_1 T_infty_1",
    "T_info": "T_info",
    "T_s": "T_s Tₛ",
    "inf": "inf ∞ infinity",
    "rho": "ρ ϱ",
    "pi": "π",
    "mu": "\N{MICRO SIGN} \N{GREEK SMALL LETTER MU}",
    "DeltaT": "ΔT \N{INCREMENT}T",
    "q''": "q'' q″ q′′ q”",
    "q'''": "q‴",
    "k_Blei": "k_Blei",
    "толщина": "толщина",
    "q̇": "q̇",
}


@pytest.mark.parametrize(("name", "spellings"), SPELLINGS.items())
def test_each_spelling_gives_the_standard_name(name, spellings):
    for spelling in [name, *spellings.split()]:
        assert is_name(spelling)
        assert standard_name(spelling) == name


@pytest.mark.parametrize("text", ["", "2a", "a b", "a-b", "r²", "_a", "a.b", "q'a", "½", "₀", "T(0)"])
def test_what_is_not_a_name(text):
    assert not is_name(text)


def test_greek_has_both_cases():
    assert (GREEK["lambda"], GREEK["Omega"], GREEK["sigma"], len(GREEK)) == ("λ", "Ω", "σ", 48)

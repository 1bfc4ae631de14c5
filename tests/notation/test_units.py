# ruff: noqa: SIM905
import random
import subprocess
import sys
from fractions import Fraction

import pint
import pytest

from derive.errors import DeriveError
from derive.notation.dimension import Dimension
from derive.notation.units import as_difference, coherent_unit, is_english, read_unit, unit_plain, unit_text
from derive.notation.units.table import ATOMS

SPELLINGS = {
    "W/m·K": "W/mK|W/m K|W/m.K|W/m-K|W/(m*K)|W/m/K|W / m K|Wm-1K-1|W m⁻¹ K⁻¹|w/m-k|w/mk|W/MK|W/M-K|W/(m.K)"
    "|watts per meter kelvin|watt per metre per kelvin|W/m°K|W/m–K",
    "W/K·m": "W/Km|W/K-m",
    "W/m·°C": "W/m°C|W/m C|W/mC|W/m-°C|W/m degC|W/m deg C|W/m oC|W/moC|W/m℃|W/m-Δ°C|W/m ° C",
    "W/m²·K": "W/m2K|W/m^2K|W/m2.K|W/m**2/K|W m-2 K-1|W m^-2 K^-1|Wm-2K-1|m^-2 W K^-1|W/M2K|W/m^{2}K|W·m⁻²·K⁻¹"
    "|watts per square metre per kelvin|W/m2 - K",
    "W/m²·K⁴": "W/m2K4|W/m^2-K^4|W/m²K⁴",
    "W/m²·K^1.25": "W/m^2-K^1.25|W/m2K1.25|W/m^2-K^(5/4)",
    "W/m²·K^(4/3)": "W/m^2-K^(4/3)",
    "W/mm·K": "W/mmK",
    "W/cm·K": "W/cmK",
    "mW/m·K": "mW/mK",
    "MW/m³": "MW/m3|megawatts per cubic meter",
    "kW": "kW|KW|kw|kilowatts",
    "kW/m²": "KW/m2",
    "kJ/kg·K": "kJ/kgK|kJ/kg K|KJ/KgK|kj/kgk|kJkg-1K-1|KJ/KG-K",
    "kg/m³": "Kg/m3|kgm-3|KG/M3",
    "kg/s": "kgs-1|kg/sec",
    "m·K/W": "mK/W|mKW-1",
    "K·m/W": "Km/W|KmW-1",
    "m²·K/W": "m2K/W|m2KW-1",
    "cm²·K/W": "cm2K/W",
    "°C/W": "C/W|°C/W|°CW-1",
    "Btu/h·ft²·°F": "Btu/hr-ft2-F|BTU/HR-FT2-F|Btu/hft2F|Btu/(h ft^2 degF)|Btu/hr.sq ft.F|btu/h-ft2-f",
    "Btu·in/h·ft²·°F": "Btu-in/hr-ft2-F|Btu in./h ft² °F",
    "h·ft²·°F/Btu": "h·ft²·°F/Btu|hr-ft2-F/Btu",
    "Btu/lbm·°F": "Btu/lbF|Btu/lbmF|Btu/lb_m-F",
    "kcal/h·m·°C": "kcal/h-m-°C|kcal/hm°C|Kcal/hr m C",
    "cal/cm·s·°C": "cal/cms°C",
    "1/m": "1/m|/m|m^-1|m-1|m⁻¹|per metre",
    "1/°C": "1/°C|/C",
    "K/ms": "K/ms",
    "Ω·m": "Ω·m|ohm-m|Ωm|ohm m|\N{OHM SIGN}m|Ohm.m",
    "µΩ·cm": "µΩcm|uohm-cm|microohm cm",
    "Ω/km": "ohm/km|ohms/Km",
    "S/m": "S/m",
    "N·m": "Nm",
    "Pa·s": "Pas|Pa s",
    "km": "km|Km|KM|kms",
    "µm": "um|\N{GREEK SMALL LETTER MU}m|microns|micrometre",
    "mm": "mm|MM|millimeters",
    "in": 'in|in.|inch|Inches|"|″',
    "h": "h|hr|hrs|hours",
    "min": "min|mins|Min|minutes",
    "ms": "ms|msec|milliseconds",
    "mA": "mA",
    "kWh": "kWh|KWH|kwh",
    "°C": "C|°c|ºC|degC|deg. C|degrees Celsius|celsius|oC|⁰C|℃|deg_C",
    "°F": "F|degF|degrees Fahrenheit|℉",
    "K": "K|°K|kelvin|degK|\N{KELVIN SIGN}",
    "R": "R|°R|degR|rankine",
    "Δ°C": "Δ°C|delta_degC|ΔC|\N{INCREMENT}°C|delta degC|Δ °C",
    "ΔK": "ΔK|delta_K",
    "%": "%|percent|per cent",
}
CASES = [(spelling, shown) for shown, spellings in SPELLINGS.items() for spelling in spellings.split("|")]


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize(("spelling", "shown"), CASES)
def test_a_spelling_is_read_and_written_back(spelling, shown):
    unit = read_unit(spelling)
    assert (unit_text(unit), unit.written) == (shown, spelling)
    assert read_unit(shown) == unit == read_unit(unit_plain(unit))


@pytest.mark.parametrize(
    "spelling",
    "mK|mw|Mw|Mm|mpa|Mj|mw/mk|ms-1|kg/ms|J/msK|m2/S|MBtu|Btuh|Cal|tons|gallons|k|c|M|T|mC|mF|hA|L1|h2|°|deg|lambda"
    "|elephant|coulomb|millikelvin|W/m^2 K^-1|W/|/|W//m|W/(m K|W/m K)"
    "|m^|m^0|m^999|(((m^9)^9)^9)|W/m^2-K^5/4|m 2".split("|"),
)  # fmt: skip
def test_a_doubtful_spelling_is_refused(spelling):
    with pytest.raises(DeriveError) as caught:
        read_unit(spelling)
    assert spelling in caught.value.cause
    assert caught.value.fix


@pytest.mark.parametrize(
    ("spelling", "size"),
    [  # NIST Special Publication 811, appendix B
        ("Btu/h-ft-F", 1.730735),
        ("Btu/h-ft2-F", 5.678263),
        ("Btu-in/h-ft2-F", 0.1442279),
        ("Btu/lb-F", 4186.8),
        ("lb/ft3", 16.01846),
        ("ft2/h", 2.58064e-5),
        ("kcal/h", 1.163),
        ("angstroms", 1e-10),
        ("ergs", 1e-7),
        ("tonnes", 1000),
        ("slug", 14.59390),
        ("decametres", 10),
    ],
)
def test_sizes_are_the_published_ones(spelling, size):
    unit = read_unit(spelling)
    assert (float(unit.scale), unit.offset) == (pytest.approx(size, rel=1e-6), 0)
    assert read_unit(unit_text(unit)) == unit


def test_the_table_agrees_with_pint(registry):
    in_pint = {"°C": "delta_degC", "°F": "delta_degF", "R": "degR", "lbm": "lb", "mil": "thou", "lbmol": "mol*lb/g"}
    in_pint |= {"cal": "cal_it", "kcal": "kcal_it", "Btu": "Btu_it", "kBtu": "kBtu_it", "MMBtu": "MBtu_it"}
    in_pint |= {"therm": "hectoBtu_it*kBtu_it/Btu_it", "cfm": "ft^3/min"}
    bases = ("[mass]", "[length]", "[time]", "[temperature]", "[current]", "[substance]")
    for symbol, atom in ATOMS.items():
        name = symbol.removeprefix("Δ")
        theirs = registry.Quantity(1, in_pint.get(name, name)).to_base_units()
        assert float(atom.scale) == pytest.approx(theirs.magnitude, rel=1e-12, abs=0), symbol
        assert atom.dimension.exponents == tuple(theirs.dimensionality.get(base, 0) for base in bases), symbol


def test_only_a_temperature_alone_has_a_zero_point():
    celsius, fahrenheit = read_unit("°C"), read_unit("°F")
    assert 100 * celsius.scale + celsius.offset == 212 * fahrenheit.scale + fahrenheit.offset == Fraction("373.15")
    assert not any(read_unit(text).offset for text in ("°C/m", "1/°F", "°C^2", "Δ°C", "K", "R"))
    assert (as_difference(celsius), as_difference(fahrenheit)) == (read_unit("Δ°C"), read_unit("delta_degF"))
    assert as_difference(read_unit("K")) == read_unit("K")
    assert [read_unit(text).difference for text in ("Δ°F", "ΔK", "K", "Δ°C/m")] == [True, True, False, False]


@pytest.mark.parametrize(
    "shown",
    "W/m·K W/m²·K W/m³ K/W m²·K/W m·K/W W/m W/m² J/kg·K J J/m J/m² J/m³·K m²/s kg/m³ K/m 1/m 1/K 1/s Ω Ω/m Ω·m V A "
    "A/m² W/m²·K⁴ W/m²·K^1.25 W·s^0.5/m²·K kg/s W/m⁴ K W W/K J/K W/kg J/kg m/s kg/m·s kg/m³·s V/m W/m·K² K/s "
    "Btu/h·ft·°F Btu/h ft²/h Btu/lbm·°F h·°F/Btu h·ft²·°F/Btu Btu/h·ft²·R⁴ lbm/ft³ Δ°F Btu/h·ft³ 1/°F".split(),
)  # fmt: skip
def test_the_chosen_unit_is_the_textbook_one(shown):
    unit = read_unit(shown)
    assert coherent_unit(unit.dimension, is_english(unit)) == unit


def test_any_dimension_has_a_unit_that_reads_back():
    chance = random.Random(1)
    powers = [Fraction(power) for power in "0 0 0 0 1 -1 2 -2 -3 1/2 -5/4 1/3".split()]
    for _ in range(400):
        dimension = Dimension(tuple(chance.choices(powers, k=6)))
        assert coherent_unit(dimension).scale == 1
        for unit in (coherent_unit(dimension), coherent_unit(dimension, english=True)):
            assert (unit.dimension, unit.offset, unit.written) == (dimension, 0, "")
            if all(abs(power) <= 12 for _, power in unit.factors):
                assert read_unit(unit_text(unit)) == read_unit(unit_plain(unit)) == unit


def test_common_units_do_not_load_pint():
    read = f"from derive.notation.units import read_unit; [*map(read_unit, {[text for text, _ in CASES]!a})]"
    code = f"{read}; import sys; print('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"

import random
from fractions import Fraction

import pytest

from derive.errors import DeriveError
from derive.notation.evaluate import evaluate
from derive.notation.numbers import NumberStyle
from derive.notation.parser import parse_equation, parse_value, split_unit
from derive.notation.tree import Call, Name, Node, Number, Quantity, children
from derive.notation.units import read_unit, unit_plain


def shape(node):
    match node:
        case Name(name):
            return name
        case Number(value):
            return f"{float(value):g}"
        case Quantity(number, unit):
            return f"{shape(number)}[{unit_plain(unit)}]"
    head = node.function if isinstance(node, Call) else type(node).__name__
    return f"{head}({' '.join(map(shape, children(node)))})"


@pytest.mark.parametrize(
    ("text", "value", "digits"),
    [
        ("5e5 W", "500000", 1),
        ("2.50 m", "2.5", 3),
        ("0.0050m", "0.005", 2),
        (".5 m", "0.5", 1),
        ("5. m", "5", 1),
        ("+5 m", "5", 1),
        ("−30 °C", "-30", 2),
        ("1.5 x 10^6 W/m3", "1.5e6", 2),
        ("1.5*10**6 W/m3", "1.5e6", 2),
        ("1,5·10⁶ W/m³", "1.5e6", 2),
        ("6 × 10⁻⁷ m²/s", "6e-7", 1),
        ("6x10^(-7) m2/s", "6e-7", 1),
        ("10^6 W/m^3", "1e6", 1),
        ("0,500 m", "0.5", 3),
        ("1,500,000 W", "1500000", 7),
        ("1,234.5 W", "1234.5", 5),
        ("1.234,5 W", "1234.5", 5),
        ("50 000 W", "50000", 5),
        ("50\u202f000,5\u00a0W", "50000.5", 6),
        ("1/3 in", "1/3", None),
        ("1 1/2 in", "1.5", None),
        ("1-1/2 in", "1.5", None),
        ("-1½ in", "-1.5", None),
        ("2.5 1/m", "2.5", 2),
        ("2 1/m", "2", 1),
        ("2 /m", "2", 1),
        ("0.004/°C", "0.004", 1),
        ("80%", "80", 2),
        ("20 (W/m2K)", "20", 2),
        ("5 [mm]", "5", 1),
    ],
)
def test_numbers_are_exact(text, value, digits):
    number = parse_value(text).number
    assert (number.value, number.digits) == (Fraction(value), digits)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("g*(1 - r²/r_1**2)", "Product(g Sum(1 Negative(Ratio(Power(r 2) Power(r1 2)))))"),
        ("a*b/c*d", "Product(Ratio(Product(a b) c) d)"),
        ("a/b/c", "Ratio(a Product(b c))"),
        ("a/b × c/d", "Product(Ratio(a b) Ratio(c d))"),
        ("a^b^c", "Power(a Power(b c))"),
        ("-a^2", "Negative(Power(a 2))"),
        ("-a*b + c", "Sum(Negative(Product(a b)) c)"),
        ("a^-b*c", "Product(Power(a Negative(b)) c)"),
        ("a - (b - c)", "Sum(a Negative(Sum(b Negative(c))))"),
        ("-2", "Negative(2)"),
        ("-2[°C]", "-2[°C]"),
        ("a - 2[°C]", "Sum(a Negative(2[°C]))"),
        ("a + -2[°C]", "Sum(a -2[°C])"),
        ("-(2[°C])", "Negative(2[°C])"),
        ("-2[m]^2", "Negative(Power(2[m] 2))"),
        ("2.5[1/m]*r", "Product(2.5[1/m] r)"),
        ("10^3[W]*x", "Product(1000[W] x)"),
        ("x*1.5×10³[W]", "Product(x 1500[W])"),
        ("a/2*10^3", "Product(Ratio(a 2) Power(10 3))"),
        ("2*10^x", "Product(2 Power(10 x))"),
        ("1/2", "Ratio(1 2)"),
        ("2/L", "Ratio(2 L)"),
        ("2 / h", "Ratio(2 h)"),
        ("2*L", "Product(2 L)"),
        ("2 L", "2[L]"),
        ("log(r)·√2", "Product(ln(r) sqrt(2))"),
        ("I0*I_0(m*r)", "Product(I0 I0(Product(m r)))"),
        ("lambda*E*ρ*π", "Product(lambda E rho pi)"),
        ("-∞", "Negative(inf)"),
        ("generated( )", "generated()"),
        ("T(layer_1.inner) - T(1.outer)", "Sum(T(layer_1.inner) Negative(T(1.outer)))"),
        ("T(5 mm)", "T(5[mm])"),
        ("T(0,5 m)", "T(0.5[m])"),
        ("T(0, 5 s)", "T(0 5[s])"),
        ("T(0,t1)", "T(0 t1)"),
        ("T(r0,5 s)", "T(r0 5[s])"),
        ("T(0,0.5 s)", "T(0 0.5[s])"),
        ("T(0,5 m; 2 h)", "T(0.5[m] 2[h])"),
        ("T(5 mm,30 s)", "T(5[mm] 30[s])"),
        ("exp(-0,5*x)", "exp(Negative(Product(0.5 x)))"),
    ],
)
def test_the_tree_keeps_what_was_written(text, expected):
    assert shape(parse_value(text)) == expected


@pytest.mark.parametrize(
    ("text", "count", "expected"),
    [("T(0,30 s)", 2, "T(0 30[s])"), ("T(0,30 m)", 1, "T(0.3[m])"), ("T(0,5 m,30 s)", 2, "T(0.5[m] 30[s])")],
)
def test_the_number_of_arguments_settles_a_comma(text, count, expected):
    style = NumberStyle()
    assert shape(parse_value(text, style, arity=lambda _: [count])) == expected
    assert style.decimal_comma == ("." in expected)


@pytest.mark.parametrize(("text", "counts"), [("T(0,30 s)", [1, 2]), ("T(0,5,30 s)", [2])])
def test_a_comma_that_stays_doubtful_is_refused(text, counts):
    with pytest.raises(DeriveError, match="space after a comma"):
        parse_value(text, arity=lambda _: counts)


def test_the_style_remembers_commas():
    style = NumberStyle()
    for text in ("1,500,000 W", "1,234.5 W", "50,000 W", "2*50,000"):
        parse_value(text, style)
    assert (style.ambiguous, style.decimal_comma) == (["50,000"], False)
    parse_value("0,500 m", style)
    assert (style.ambiguous, style.decimal_comma) == (["50,000"], True)


def test_a_unit_keeps_its_spelling():
    assert parse_value("20 W/m²·K").unit.written == "W/m²·K"
    assert parse_value("x*20[W/m**2]").factors[1].unit.written == "W/m**2"


def test_equations_and_arrows():
    assert [shape(side) for side in parse_equation("T(r_f) = −5 °C").sides] == ["T(r_f)", "-5[°C]"]
    assert split_unit("Q(r2) -> kW") == split_unit("Q(r2)→kW") == ("Q(r2)", read_unit("kW"))
    assert split_unit("a - b") == ("a - b", None)


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (parse_value, "2 pi r", "2*pi*r"),
        (parse_value, "2 r0", "2*r0"),
        (parse_value, "2 L1", "2*L1"),
        (parse_value, "2 T_inf", "2*T_inf"),
        (parse_value, "1.5x10-6 m", "1.5e-6"),
        (parse_value, "a - 1/2 in", "a - (1/2)*1[in]"),
        (parse_value, "2x", "2*x"),
        (parse_value, "2(a + b)", "2*(a + b)"),
        (parse_value, "2*5 mm", "2*5[mm]"),
        (parse_value, "x*5 W/m^2-K", "x*5[W/m^2-K]"),
        (parse_value, "5 W/m²·Kx", "W/m²·Kx"),
        (parse_value, "3 furlongs per elephant", "elephant"),
        (parse_value, "1,5,0 m", "1,5,0"),
        (parse_value, "1.2.3", "1.2.3"),
        (parse_value, "1/0 in", "zero"),
        (parse_value, "q/2×10^3", "brackets"),
        (parse_value, "ln r", "ln(x)"),
        (parse_value, "sin^2(x)", "sin(x)^2"),
        (parse_value, "log(x, 10)", "one argument"),
        (parse_value, "(a + b", "never closed"),
        (parse_value, "T(0", "never closed"),
        (parse_value, "a + b)", "never opened"),
        (parse_value, "a*", "unfinished"),
        (parse_value, " ", "empty"),
        (parse_value, "T(0,)", "missing"),
        (parse_value, "2*[a + b]", "round brackets"),
        (parse_value, "5[]", "needs a unit"),
        (parse_value, "math.pi", "lead.inner"),
        (parse_value, "__import__('math').pi", "out of place"),
        (parse_value, "q*9^9^9^9", "limit"),
        (parse_value, "x^100000", "limit"),
        (parse_value, "((x^99)^99)^99", "limit"),
        (parse_value, "2^exp(exp(1000))", "limit"),
        (parse_value, "1e999999999", "limit"),
        (parse_value, "10^999999999 m", "limit"),
        pytest.param(parse_value, "9" * 500, "limit", id="digits"),
        pytest.param(parse_value, "(" * 500 + "x" + ")" * 500, "limit", id="brackets"),
        pytest.param(parse_value, "f(" * 500 + "x" + ")" * 500, "limit", id="calls"),
        pytest.param(parse_value, "-" * 1500 + "x", "limit", id="signs"),
        pytest.param(parse_value, "x+" * 5000 + "x", "limit", id="length"),
        (parse_equation, "T(0)", "not an equation"),
        (parse_equation, "a = b = c", "one ="),
        (parse_equation, "a =", "missing"),
        (split_unit, "Q ->", "one unit"),
    ],
)
def test_a_refusal_says_what_to_do(read, text, message):
    with pytest.raises(DeriveError) as caught:
        read(text)
    assert message in str(caught.value)
    assert caught.value.fix


def test_precedence_is_that_of_python():
    chance = random.Random(2)

    def formula(depth):
        if depth == 0:
            return chance.choice(["2", "3", "1.5", "-7", "10**2", "2**-1", "-2**2", "2**2**-1"])
        parts = [formula(chance.randrange(depth)) for _ in range(chance.randint(2, 5))]
        return chance.choice(["({})", "-({})", "{}"]).format("".join(chance.choice("+-*/") + p for p in parts)[1:])

    for _ in range(500):
        text = formula(3)
        try:
            expected = eval(text)
        except ZeroDivisionError:
            continue
        assert float(evaluate(parse_value(text), {}.get)) == pytest.approx(expected, rel=1e-8, abs=1e-8), text


def test_any_text_gives_a_tree_or_a_refusal():
    chance = random.Random(3)
    pieces = [*"0012359.,,;+-*/^()()[]{}   eExTmKWCh°²⁻½√∞'\"_%Δπ\\\x00٣①", "10^", "T(", "ln(", "[m]", " mm", ".inner"]
    read = 0
    for _ in range(10_000):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 9)))
        try:
            assert isinstance(parse_value(text, arity=lambda _: [2]), Node)
            read += 1
        except DeriveError as error:
            assert error.cause, text  # noqa: PT017
    assert read > 300

"""Damaging a good problem file, mostly in ways that still parse, and reading back what a solution prints."""

import re
import tomllib
from copy import deepcopy

import tomli_w

from derive.notation.evaluate import evaluate
from derive.notation.parser import parse_value
from derive.notation.printing import to_plain
from derive.problem.givens import sample

QUANTITY = re.compile(r"([-+]?[0-9][0-9.]*(?:e[-+]?[0-9]+)?) +(\S.*)")
SIZES = ["0", "0", "-{}", "1e30", "1e-30", "1e16", "1e-16", "1e9", "1e-9", "1e4", "1e-4", "1e200"]
GEOMETRIES = ["wall", "cylinder", "sphere", "fin", "annular fin", "body", "network"]
METHODS = ["integrate", "circuit", "exact", "one-term", "lumped"]
CONDITIONS = [
    {"type": "insulated"},
    {"type": "finite"},
    {"type": "temperature", "value": "350 K"},
    {"type": "temperature", "value": "0 K"},
    {"type": "flux", "value": "-2 kW/m^2"},
    {"type": "flux", "value": "q_new"},
    {"type": "heat_rate", "value": "40 W"},
    {"type": "convection", "h": "30 W/m^2-K", "T_inf": "10 °C"},
    {"type": "convection", "h": 0, "T_inf": "10 °C"},
    {"type": "radiation", "emissivity": 0.7, "T_sur": "0 K"},
    {"type": "radiation"},
    {"type": "contact", "value": "1e-3 m^2-K/W"},
    {"type": "periodic", "mean": "10 °C", "amplitude": "5 K", "period": "24 h"},
]
SHAPES = [  # of a length in metres
    *("1/S", "1/S^2", "1/S^3", "ln(S)", "sqrt(S)", "1/sqrt(S)", "exp(-S)", "exp(1e4*S)", "exp(-S^2)", "exp(1/S)"),
    *("sin(1e3*S)", "tan(200*S)", "sin(S)/S", "abs(S - 0.002)", "1/(S - 0.002)", "sqrt(0.002 - S)", "1 - 500*S"),
    *("(1 + S)^60", "S^S", "J0(S)", "K0(S)", "erfc(S)", "tanh(S)", "S^n_new", "(S - S)", "T/300[K]", "-T/3[K]"),
    *("(T/300[K])^2", "exp(T/300[K])", "(2 - T/150[K])", "t/1[s]"),
]
READINGS = [
    *("T(inner)", "T(outer)", "T(inf)", "T(0)", "T(-1 m)", "T(p_new)", "T(x)", "T(r)", "max(T)", "min(T)", "argmax(T)"),
    *("argmin(T)", "mean(T)", "flux(inner)", "flux(inf)", "heat_rate(outer)", "generated()", "resistance()"),
    *("critical_radius()", "efficiency()", "effectiveness()", "T(argmax(T))", "1/flux(inner)", "T(outer/2)"),
]
TIMED_READINGS = [
    *(f"{name}({place}, {time})" for name in ("T", "flux") for place in ("inner", "outer") for time in ("0", "inf")),
    *("T(inner, 1e-9 s)", "T(outer, 1e12 s)", "T(0, t_new)", "mean(T, 0)", "mean(T, 5 s)", "energy(inf)", "energy(0)"),
    *("energy(9 s)", "biot()", "fourier(1 s)", "time_constant()", "T(inf)", "T(0)", "heat_rate(outer, 1 s)"),
]
WRAPPINGS = ["1/({0} - {0})", "sqrt(-({0})^2)", "ln(0*({0})/({0}))", "({0})^40", "exp(1e6*({0})/({0}))", "({0})/0"]
MARKS = [*"\"'[]{}()=,.#^*/-\\ \n0e°", "\x00", "∞", "²", "9" * 60, "(" * 40]


def places(tables):
    """Each table or list in a file, with each of its keys."""
    for key in list(tables) if isinstance(tables, dict) else range(len(tables)):
        yield tables, key
        if isinstance(tables[key], dict | list):
            yield from places(tables[key])


def quantities(tables):
    return [(home, key, found) for home, key in places(tables) if (found := QUANTITY.fullmatch(str(home[key])))]


def resize(tables, random):
    home, key, found = random.choice(quantities(tables))
    home[key] = "inf" if random.random() < 0.15 else f"{random.choice(SIZES).format(found[1].lstrip('-'))} {found[2]}"


def mix_up(tables, random):
    home, key, found = random.choice(quantities(tables))
    alike = [each for each in quantities(tables) if each[2][2] == found[2] and each[2][0] != found[0]]
    other, its_key, its = random.choice(alike if alike and random.random() < 0.85 else quantities(tables))
    home[key], other[its_key] = its[0], random.choice([found[0], its[0]])


def delete(tables, random):
    home, key = random.choice(list(places(tables)))
    del home[key]


def rearrange(tables, random):
    entries = random.choice([each for each in tables.values() if isinstance(each, list) and each])
    if random.random() < 0.4:
        entries.append({key: value for key, value in deepcopy(random.choice(entries)).items() if key != "name"})
    first, second = random.choice(entries), random.choice(entries)
    for key in first.keys() & second.keys() & {"at", "to", "between"}:
        first[key], second[key] = second[key], first[key]
    random.shuffle(entries)


def reshape(tables, random):
    if random.random() < 0.3:
        tables["method"] = random.choice(METHODS)
    elif random.random() < 0.3:
        random.choice(tables["layer"])[random.choice(["from", "to"])] = random.choice([0, "inf", "-inf", "1 mm"])
    else:
        tables["geometry"] = random.choice(GEOMETRIES)
        for size in ("area", "length", "perimeter", "thickness", "volume"):
            tables.pop(size, None)


def change_condition(tables, random):
    boundary = random.choice(tables["boundary"])
    if random.random() < 0.75:
        tables["boundary"].remove(boundary)
    tables["boundary"].append({"at": boundary.get("at", "outer")} | random.choice(CONDITIONS))


def change_property(tables, random):
    coordinate = "r" if tables["geometry"] in ("cylinder", "sphere", "annular fin") else "x"
    shape = random.choice(SHAPES).replace("S", f"({coordinate}/1[m])")
    layer = random.choice(tables["layer"])
    sizes = {"source": "1e4[W/m^3]", "k": "9[W/m-K]"} | ({"initial": "400[K]"} if "initial" in layer else {})
    key = random.choice(list(sizes))
    layer[key] = f"{sizes[key]}*({shape})"


def ask(tables, random):
    is_timed = any("initial" in layer for layer in tables.get("layer", ()))
    asked = [question.split("->")[0] for question in tables.get("find", {}).values()]
    reading = random.choice(asked if tables.get("geometry") == "network" else TIMED_READINGS if is_timed else READINGS)
    if random.random() < 0.6:
        tables["find"] = {"asked": random.choice(WRAPPINGS).format(reading) if random.random() < 0.15 else reading}
    else:
        target = random.choice(["0 K", "320 K", "1e6 K"] if reading.startswith(("T", "m")) else ["0", "inf"])
        tables["solve_for"] = {random.choice(list(tables["given"])): f"{reading} = {target}"}


CHANGES = [resize, resize, resize, mix_up, delete, rearrange, reshape, change_condition, change_property, ask, ask]


def damaged(text, random):
    if random.random() < 0.06:
        start = random.randrange(text.find("geometry") + 1, len(text))
        return text[:start] + random.choice(MARKS) + text[start + random.choice([0, 1, 1, 8]) :]
    tables = {key: value for key, value in tomllib.loads(text).items() if key not in ("statement", "vary")}
    for _ in range(random.choice([1, 1, 2, 3])):
        for change in random.sample(CHANGES, len(CHANGES)):
            try:
                change(tables, random)
                break
            except (KeyError, IndexError):  # this file has nothing of the kind
                continue
    return tomli_w.dumps(tables)


def assert_reads_back(solution):
    """Each formula that a solution prints is read as one of the same value, which prints and reads as itself."""
    worked = solution._worked
    pairs = [(solution.results[name].formula, answer.formula) for name, answer in worked.answers.items()]
    pairs += [(solution.profiles[name], profile) for name, profile in worked.profiles.items()]
    pairs += [(solution.definitions[name], meaning) for name, meaning in worked.definitions.items()]
    for printed, tree in pairs:
        if printed is not None:
            read = parse_value(printed)
            assert parse_value(to_plain(read)) == read, printed
            found, expected = _sampled(read), _sampled(tree)
            assert found == expected or abs(found - expected) <= 1e-25 * abs(expected), printed


def _sampled(tree):
    try:
        return evaluate(tree, sample, lambda other: sample(to_plain(other)))
    except ArithmeticError:
        return 0

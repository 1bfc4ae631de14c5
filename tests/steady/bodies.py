"""Random walls, cylinders, spheres and fins. Each builder fills in a Draft, all but its `[find]`."""

import math
from itertools import pairwise

# In s, a size d and a strength q. Each has a closed form in the geometries beside it.
SOURCES = {
    "uniform": (["{q}"], "wall cylinder sphere"),
    "polynomial": (["{q}*(1 - ({s}/{d})^2)", "{q}*{s}/{d}", "{q}*(1 + {s}/{d})^3"], "wall cylinder sphere"),
    "exponential": (["{q}*exp(-{s}/{d})", "{q}*cosh({s}/{d})", "{q}*(1 - exp(-2*{s}/{d}))"], "wall sphere"),
    "trigonometric": (["{q}*cos(pi*{s}/(2*{d}))", "{q}*sin(pi*{s}/{d})"], "wall sphere"),
    "bessel": (["{q}*I0({s}/{d})", "{q}*J0(2.405*{s}/{d})"], "cylinder"),
}
ENDS_THAT_FIX_T = ["temperature", "convection", "convection+flux", "convection+heat_rate", "convection+convection"]
ENDS = [*ENDS_THAT_FIX_T, "insulated", "symmetry", "flux", "heat_rate", "flux+heat_rate"]
INTERFACES = ["", "contact", "flux", "heat_rate", "contact+flux"]


def coordinate(draft):
    return "x" if draft.tables["geometry"] in ("wall", "fin") else "r"


def layers(draft, geometry, count, solid=False, unbounded=False):
    draft.tables["geometry"] = geometry
    if geometry == "wall" and draft.chance():
        draft.tables["area"] = draft.value("A", 0.1, 3, "m^2")
    if geometry == "cylinder" and draft.chance():
        draft.tables["length"] = draft.value("H", 0.3, 3, "m")
    from_zero = solid or (geometry == "wall" and draft.chance(0.7))
    end = 0 if from_zero else draft.random.randint(5, 40)
    for n in range(1, count + 1):
        layer = draft.add("layer", name=f"layer_{'abcde'[n - 1]}", k=draft.value(f"k{n}", 0.5, 50, "W/m-K"))
        if n == 1 and not from_zero:
            layer["from"] = draft.write(f"{coordinate(draft)}0", end, "mm")
        thickness = draft.random.randint(4, 30)
        end += thickness
        if unbounded and n == count:
            layer["to"] = "inf"
        elif draft.chance():
            layer["to"] = draft.write(f"{coordinate(draft)}{n}", end, "mm")
        else:
            layer["thickness"] = draft.write(f"L{n}", thickness, "mm")
    return draft.tables["layer"]


def source(draft, n, forms):
    names = {"q": draft.named(f"g{n}", 1e4, 5e5, "W/m^3"), "s": coordinate(draft), "d": f"d{n}"}
    form = draft.pick(*forms)
    if "{d}" in form:
        draft.named(f"d{n}", 30, 150, "mm")
    draft.tables["layer"][n - 1]["source"] = form.format(**names)


def some_sources(draft):
    for n, layer in enumerate(draft.tables["layer"], 1):
        if layer.get("to") != "inf" and draft.chance():
            source(draft, n, SOURCES[draft.pick("uniform", "polynomial")][0])


def heat_rate_unit(draft):
    geometry = draft.tables["geometry"]
    if geometry == "wall" and "area" not in draft.tables:
        return None
    return "W/m" if geometry == "cylinder" and "length" not in draft.tables else "W"


def conditions(draft, at, kinds):
    for kind in filter(None, kinds.split("+")):
        n = len(draft.tables.get("boundary", [])) + 1
        match kind:
            case "temperature":
                draft.boundary(at, kind, value=draft.value(f"T_w{n}", 20, 300, "°C"))
            case "convection":
                h, fluid = draft.value(f"h{n}", 20, 2000, "W/m^2-K"), draft.value(f"T_f{n}", 5, 200, "°C")
                draft.boundary(at, kind, h=h, T_inf=fluid)
            case "radiation":
                emissivity, walls = draft.value(f"eps{n}", 0.2, 1), draft.value(f"T_sur{n}", 250, 1100, "K")
                draft.boundary(at, kind, emissivity=emissivity, T_sur=walls)
            case "heat_rate" if heat_rate_unit(draft):
                draft.boundary(at, kind, value=draft.value(f"P{n}", 1, 30, heat_rate_unit(draft)))
            case "flux" | "heat_rate":
                flux = draft.pick(1, 1, -1) * draft.number(200, 5000)
                draft.boundary(at, "flux", value=draft.write(f"q_s{n}", flux, "W/m^2"))
            case "contact":
                draft.boundary(at, kind, value=draft.value(f"R_c{n}", 1e-4, 1e-2, "m^2-K/W"))
            case _:
                draft.boundary(at, kind)


def ends(draft, solid=False):
    if solid:
        conditions(draft, "inner", draft.pick("", "finite", "symmetry"))
        conditions(draft, "outer", draft.pick(*ENDS_THAT_FIX_T))
        return
    kinds = draft.random.sample([draft.pick(*ENDS), draft.pick(*ENDS_THAT_FIX_T)], 2)
    for at, kind in zip(("inner", "outer"), kinds, strict=True):
        conditions(draft, at, kind)


def interfaces(draft, kinds=INTERFACES):
    for before, after in pairwise(draft.tables["layer"]):
        conditions(draft, draft.pick(f"{before['name']}.outer", f"{after['name']}.inner"), draft.pick(*kinds))


def maybe_solid(draft, geometry):
    return geometry != "wall" and draft.chance()


def layered(draft, geometry, solid):
    layers(draft, geometry, draft.random.randint(1, 5), solid)
    some_sources(draft)
    ends(draft, solid)
    interfaces(draft)


def with_source(draft, geometry, forms):
    solid = maybe_solid(draft, geometry)
    count = len(layers(draft, geometry, draft.pick(1, 2), solid))
    source(draft, draft.random.randint(1, count), forms)
    ends(draft, solid)


def with_end(draft, kind):
    layers(draft, draft.pick("wall", "cylinder", "sphere"), draft.pick(1, 2))
    source(draft, 1, ["{q}"])
    here, there = draft.random.sample(["inner", "outer"], 2)
    conditions(draft, here, kind)
    conditions(draft, there, draft.pick("temperature", "convection"))


def with_interface(draft, kind):
    geometry = draft.pick("wall", "cylinder", "sphere")
    solid = maybe_solid(draft, geometry)
    layers(draft, geometry, draft.pick(2, 3), solid)
    some_sources(draft)
    ends(draft, solid)
    interfaces(draft, [kind])


def unbounded_sphere(draft):
    count = draft.pick(1, 2, 3)
    solid = count > 1 and draft.chance()
    layers(draft, "sphere", count, solid, unbounded=True)
    if solid:
        source(draft, 1, SOURCES["polynomial"][0])
    else:
        conditions(draft, "inner", draft.pick("temperature", "convection", "flux", "heat_rate"))
    if draft.chance(0.3):
        source(draft, count, ["{q}*({d}/r)^4/1000"])
    conditions(draft, "inf", "temperature")
    interfaces(draft)


def resistances_in_series(draft, geometry):
    layers(draft, geometry, draft.random.randint(1, 4))
    for at in ("inner", "outer"):
        conditions(draft, at, draft.pick("temperature", "convection"))
    interfaces(draft, ["", "contact"])


def source_linear_in_T(draft, geometry, sign):
    solid = maybe_solid(draft, geometry)
    first, *_ = layers(draft, geometry, draft.pick(1, 2), solid)
    q, reference = draft.named("g", 1e3, 1e5, "W/m^3"), draft.named("T_a", 20, 40, "°C")
    if sign > 0:
        # Feeble enough never to run away: g beta L (L/k + 1/h) < 1 for the sizes drawn here.
        first["source"] = f"{q}*(1 + {draft.named('beta', 1e-4, 1e-3, '1/K')}*(T - {reference}))"
    else:
        first["source"] = f"{q} + {draft.named('w', 1e3, 1e5, 'W/m^3-K')}*({reference} - T)"
    ends(draft, solid)


def variable_k(draft, geometry, form, count):
    """`form` is in k0, a number n, a size d, a coefficient beta and a temperature T_r."""
    solid = maybe_solid(draft, geometry) and "{s}" not in form
    every_layer = layers(draft, geometry, count, solid)
    ranges = {"k0": (1, 30, "W/m-K"), "d": (30, 150, "mm"), "beta": (2e-4, 3e-3, "1/K"), "T_r": (280, 400, "K")}
    for n in draft.random.sample(range(1, count + 1), draft.random.randint(1, count)):
        draft.tables["given"].pop(f"k{n}", None)
        names = {key: draft.named(f"{key}_{'abc'[n - 1]}", *ranges[key]) for key in ranges if f"{{{key}}}" in form}
        every_layer[n - 1]["k"] = form.format(s=coordinate(draft), n=draft.pick(2, 0.5, -1, 1.5), **names)
    if solid or draft.chance():
        source(draft, 1, ["{q}"])
    ends(draft, solid)


def variable_area(draft, form):
    layers(draft, "wall", draft.pick(1, 2))
    draft.tables["given"].pop("A", None)
    draft.tables["area"] = form.format(A=draft.named("A0", 0.01, 0.5, "m^2"), d=draft.named("d", 30, 150, "mm"))
    if draft.chance():
        source(draft, 1, ["{q}"])
    ends(draft)


def radiating(draft, geometry, inner, outer):
    layers(draft, geometry, draft.pick(1, 2))
    some_sources(draft)
    conditions(draft, "inner", inner or draft.pick("temperature", "convection", "flux"))
    conditions(draft, "outer", outer)


def fin(draft, shape, tip, count=1, generating=False, mL=None):
    """`tip` is a condition, or "infinite", or "" where the fin comes to a point."""
    k, h, size = draft.number(15, 400), draft.number(10, 200), draft.number(2, 12)
    thickness = draft.name("D" if shape in ("pin", "conical") else "b", size, "mm")
    m = math.sqrt((4 if thickness == "D" else 2) * h / (k * size * 1e-3))
    length = float(f"{(mL or draft.number(0.3, 4)) / m:.3g}")
    draft.name("L", length, "m")
    draft.tables["geometry"] = "annular fin" if shape == "annular" else "fin"
    if shape in ("straight", "triangular"):
        draft.named("w", 0.1, 1, "m")
    draft.tables |= {
        "pin": {"area": "pi*D^2/4", "perimeter": "pi*D"},
        "straight": {"area": "w*b", "perimeter": "2*(w + b)"},
        "triangular": {"area": "w*b*(1 - x/L)", "perimeter": "2*w"},
        "conical": {"area": "pi*D^2*(1 - x/L)^2/4", "perimeter": "pi*D*(1 - x/L)"},
        "annular": {"thickness": "b"},
    }[shape]

    root = draft.add("layer", name="root", k=draft.write("k", k, "W/m-K"))
    if shape == "annular":
        root |= {"from": draft.value("r1", 10, 40, "mm"), "thickness": "L"}
    else:
        root["to"] = "L"
    if generating:
        root["source"] = draft.value("g", 1e5, 5e6, "W/m^3")
    if count == 2:
        draft.add("layer", name="end", thickness=draft.value("L2", 10, 80, "mm"), k=draft.value("k2", 15, 400, "W/m-K"))
    if tip == "infinite":
        draft.tables["layer"][-1].pop("thickness", None)
        draft.tables["layer"][-1]["to"] = "inf"

    draft.name("h", h, "W/m^2-K")
    draft.named("T_inf", 5, 40, "°C")
    draft.boundary("inner", "temperature", value=draft.value("T_b", 80, 300, "°C"))
    draft.boundary("side", "convection")
    if tip == "convection":
        draft.boundary("outer", tip)
    elif tip != "infinite":
        conditions(draft, "outer", tip)

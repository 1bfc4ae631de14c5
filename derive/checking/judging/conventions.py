"""What the names of textbooks may mean in this problem. Each has its possible meanings, the likeliest first."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping

from derive.checking.judging.physics import TIME, area_of, exact, exposed, fin_ends, volume_of
from derive.checking.judging.stage import Stage
from derive.checking.judging.terms import ANY_REGION, Asked, slope, temperature
from derive.checking.reading.vocabulary import key_of
from derive.notation.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    At,
    Call,
    Integral,
    Name,
    Node,
    call,
    graft,
    integer,
    names_in,
    total,
)
from derive.problem.conditions import Contact, Convection, Exchange, Radiation, Temperature
from derive.problem.model import Body, Network
from derive.problem.values import is_infinite

TWO = integer(2)
_ANY_DENSITY = integer(1237)
_NUMERALS = ("I", "II", "III", "IV", "V")
_KINDS = {
    "q": "heat",
    "Q": "heat",
    "E": "heat",
    "T": "T",
    "R": "R position",
    "A": "A",
    "theta": "theta",
    "DeltaT": "DeltaT",
}
_KINDS |= {"r": "position", "x": "position", "D": "D", "d": "D", "L": "L", "t": "time", "k": "k", "h": "h"}


class Conventions:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self.names: dict[str, list[Node]] = defaultdict(list)
        self.kinds: dict[str, list[Node]] = defaultdict(list)
        """Every quantity of a kind, for a name such as R_glass, of which only the first letter is usual."""
        self._spellings: dict[str, str] = {}
        if stage.body:
            self._body(stage.body)
        if isinstance(stage.scene.system, Network):
            self._network(stage.scene.system)

    def meanings(self, name: str) -> list[Node]:
        return self.names.get(self._spellings.get(key_of(name), name), [])

    def of_its_kind(self, name: str) -> list[Node]:
        stem = re.match(r"theta|DeltaT|[A-Z](?!elta|HS)|[a-z](?![a-z])|[rkhq](?!ho)(?=[a-z]{1,2}$)", name)
        kinds = _KINDS.get(stem[0], "").split() if stem else []
        return [meaning for kind in kinds for meaning in self.kinds.get(kind, [])]

    def _add(self, names: str, *meanings: Node, kind: str = "") -> None:
        for name in names.split():
            self.names[self._spellings.setdefault(key_of(name), name)] += meanings
        self.kinds[kind] += meanings if kind else ()

    def _body(self, body: Body) -> None:
        stage, conditions = self._stage, [each for group in (*body.surfaces, body.side) for each in group]
        fluids = [exact(each.values["T_inf"]) for each in conditions if isinstance(each, Convection)]
        films = [exact(each.values["h"], 0) for each in conditions if isinstance(each, Convection)]
        far = [exact(each.values["T_sur"]) for each in conditions if isinstance(each, Radiation)]
        held = [exact(each.values["value"]) for each in conditions if isinstance(each, Temperature)]
        self._add("T_inf T_f T_a T_air T_amb T_fluid T_e", *fluids, *far, kind="T")
        self._add("T_sur T_surr", *far)
        self._add("h", *films, kind="h")
        self._add("k lambda" if stage.kind != "transient" else "k", *(region.k for region in stage.regions), kind="k")
        for each in conditions:
            if isinstance(each, Radiation):
                self._add("epsilon eps e", exact(each.values["emissivity"]))
            if each.type in ("flux", "heat_rate"):
                self._add("q_s q_s'' q0 q0'' q_o''", exact(each.values["value"]), kind="heat")
        sources = [region.source for region in stage.regions]
        self._add("q_dot q''' q_gen q_g q_v g g_dot e_gen e_dot e_dot_gen q_dot_gen S_gen Q_gen q_G", *sources)
        self._add("S", *(source for source in sources if source != ZERO))
        self.kinds["heat"] += [source for source in sources if source != ZERO]
        self._sizes(body)
        if stage.transient:
            self._transient(body, films, [*fluids, *held, *far])
        if not stage.lumped:
            self._fields(body, [*fluids, *held, *far])
            self._resistances(body)
        if stage.kind == "fin":
            self._fin(body, films, fluids)
        for event in stage.events:
            asked: Node = temperature()
            for variable, value in event.items():
                asked = At(asked, variable, exact(value))
            self._add("T_f T_final T_end", asked, kind="T")
        self._add("Q q", *(source for source in sources if source != ZERO))
        points = list(dict.fromkeys(self.kinds["T"]))[:8]
        self._add("DeltaT", *(a - b for a in points for b in points if a != b), kind="DeltaT")

    def _sizes(self, body: Body) -> None:
        s, area, ends = body.coordinate, exact(area_of(body)), [exact(p) for p in body.positions if not is_infinite(p)]
        width = exact(body.positions[-1] - body.positions[0])
        if body.geometry != "body":
            self.kinds["position"] += ends
            self._add("D d", *(TWO * end for end in reversed(ends) if end != ZERO), kind="D")
            self._add("R r0 r_o r_s" if s == "r" else "L", *ends[-1:], kind="L")
            self._add("r_i", *ends[:1])
            self._add("r", *ends[-1:] * (self._stage.lumped and s == "r"))
            self._add("D d", *[call("sqrt", integer(4) * area / PI)] * (s == "x" and s in names_in(area)))
            self._add(f"Delta{s}", width)
            self.kinds["L"] += [exact(layer.outer - layer.inner) for layer in body.layers] + [width]
            for number, end in enumerate([end for end in ends if end != ZERO], 1):
                self._add(f"{s}{number} R{number}" if s == "r" else f"{s}{number}", end)
            for number, layer in enumerate(body.layers):
                for tag in self._tags(number):
                    self._add(f"L_{tag} t_{tag} Deltax_{tag}", exact(layer.outer - layer.inner))
            self._add("L Deltax", *([exact(body.sizes.get("length", ONE))] if body.geometry == "cylinder" else [width]))
        surfaces = [graft(area, {s: end}) for end in reversed(ends)]
        if self._stage.lumped:
            surfaces = [self._stage.regions[0].area, *(exact(each) for _, each in exposed(body))]
        self._add("A A_c A_r A_x", *([] if self._stage.lumped else [area]), kind="A")
        self._add("A A_s", *(each for each in surfaces if each != ZERO and self._stage.kind != "fin"), kind="A")
        self._add("S", *self.meanings("A_s") * self._stage.lumped)
        self._add("V Vol volume", exact(volume_of(body)))

    def _tags(self, index: int) -> list[str]:
        name = re.sub(r"\W+", "_", self._stage.regions[index].name)
        tags = [name, str(index + 1), chr(ord("A") + index % 26), *_NUMERALS[index : index + 1], name[:1], name[:3]]
        return list(dict.fromkeys(tags))

    def _fields(self, body: Body, references: list[Node]) -> None:
        stage, s, count = self._stage, body.coordinate, len(body.layers)
        faces = [(i, exact(end)) for i, each in enumerate(stage.regions) for end in (each.inner, each.outer)]
        fluxes = [-(region.k * temperature(index, s)) for index, region in enumerate(stage.regions)]
        rates = [flux * region.area for flux, region in zip(fluxes, stage.regions, strict=True)]
        temperatures = [At(temperature(index), s, position) for index, position in faces]
        numbered = [(each, face[1]) for each, face in zip(temperatures, faces, strict=True)]
        numbered = [numbered[0], *numbered[1::2]]
        for start in dict.fromkeys([int(numbered[0][1] != ZERO or s == "x"), 1, 0]):
            for number, (each, _) in enumerate(numbered, start):
                self._add(f"T{number} T_s{number}", each)
        self._add("T_s T_w T_surf T_surface T_wall", temperatures[-1], *temperatures[:-1], kind="T")
        self._add("T_L T_R T_o T_out T_outer T_tip", temperatures[-1])
        self._add("T_c T_contact", *temperatures[1:2] * (count == 2 and stage.transient))
        self._add("T0 T_o T_c T_center T_centre T_b T_base T_in T_inner", temperatures[0])
        self._add("T_i T_int T_interface", *temperatures[1:-1], *temperatures[:1] * (not stage.transient))
        self.kinds["T"] += references
        for index, region in enumerate(stage.regions):
            for tag in self._tags(index):
                self._add(f"T_{tag}", *[temperature(index)] * (count > 1))
                self._add(f"k_{tag}", region.k)
                self._add(f"q_{tag} Q_{tag}", rates[index], fluxes[index])
        may_be_half = s == "x" and not (stage.transient and any(map(is_infinite, body.positions)))
        may_be_half |= stage.kind == "fin"
        for names, fields in (("q Q q_x q_r Q_dot q' Phi", rates), ("q'' q_x'' q_r'' q q_x q_r", fluxes)):
            at_faces = [At(fields[index], s, position) for index, position in faces if not is_infinite(position)]
            ends = [at_faces[-1], at_faces[0]] if stage.kind != "fin" else [at_faces[0], at_faces[-1]]
            whole = [graft(fields[0], _any_region(s))] if len({region.k for region in stage.regions}) == 1 else fields
            self._add(names, *ends, *whole, *(-each for each in ends), kind="heat")
            self.kinds["heat"] += [*at_faces, *(-each for each in at_faces), *[TWO * ends[0]] * may_be_half]
        if body.geometry == "cylinder" and "length" in body.sizes:
            self._add("q'", At(rates[-1], s, faces[-1][1]) / exact(body.sizes["length"]), kind="heat")
        if not stage.transient:
            self._add("E_gen E_dot_gen E_g E_dot_g Q_gen q_gen Q_dot_gen", Asked(call("generated")), kind="heat")
            self._add("E_st E_dot_st", ZERO)
            self._add("T_max T_m", Asked(call("max", Name("T"))), kind="T")
            self._add("T_min", Asked(call("min", Name("T"))), kind="T")
            self._add("T_mean T_avg T_bar T_m", Asked(call("mean", Name("T"))), kind="T")
            self._add(f"{s}_max {s}_m", Asked(call("argmax", Name("T"))), kind="position")
            self._add(f"{s}_min", Asked(call("argmin", Name("T"))), kind="position")
            self._add("r_cr r_c r_crit", Asked(call("critical_radius")), kind="position")
            excesses = [temperature() - each for each in references]
            scaled = [each / At(each, s, faces[0][1]) for each in excesses]
            self._add("theta Theta", *excesses, *scaled, kind="theta")
            self._add("theta_b theta0", *(At(each, s, faces[0][1]) for each in excesses), kind="theta")
            self._add("theta_L", *(At(each, s, faces[-1][1]) for each in excesses), kind="theta")

    def _resistances(self, body: Body) -> None:
        stage, s = self._stage, body.coordinate
        series: list[tuple[str, Node]] = []
        for surface, (position, conditions) in enumerate(zip(body.positions, body.surfaces, strict=True)):
            region = stage.regions[min(surface, len(stage.regions) - 1)]
            area = graft(region.area, {s: exact(position)})
            for each in conditions:
                if isinstance(each, Convection):
                    h, side = exact(each.values["h"]), "o" if surface else "i"
                    series.append((f"R_conv R_conv_{side} R_{side} R_conv{1 + bool(surface)}", ONE / (h * area)))
                    self._add(f"h_{side} h{1 + bool(surface)}", h)
                    self._add(f"T_inf_{side} T_inf{1 + bool(surface)}", exact(each.values["T_inf"]))
                    if not stage.transient:
                        self._add("Bi", *(h * size / region.k for size in self.kinds["L"] if size != ZERO))
                elif isinstance(each, Contact):
                    series.append(("R_c R_tc R_contact", exact(each.values["value"]) / area))
                elif isinstance(each, Radiation):
                    hot, cold = At(temperature(), s, exact(position)), exact(each.values["T_sur"])
                    h = exact(each.values["emissivity"]) * Name("sigma") * (hot + cold) * (hot**2 + cold**2)
                    self._add("h_r h_rad", h, kind="h")
                    self._add("R_rad", ONE / (h * area), kind="R")
                if isinstance(each, Exchange) and each.values:
                    name = f"q_{each.type[:4] if each.type != 'radiation' else 'rad'}"
                    loss = At(exact(each.loss(temperature(), area)), s, exact(position))
                    self._add(f"{name} {name.title()} {name}''", loss * area, loss, kind="heat")
            if surface < len(stage.regions) and not (region.inner == ZERO and s == "r"):
                names = " ".join(f"R_{tag}" for tag in ("cond", *self._tags(surface)))
                series.append((names, _conduction(body, surface, region.k, region.area)))
        for number, (names, resistance) in enumerate(series, 1):
            self._add(f"{names} R{number}", resistance, kind="R")
        if series:
            whole = total(resistance for _, resistance in series)
            self._add("R R_tot R_total R_th R_t R_eq R_tot' R_tot''", whole, kind="R")
            self._add("UA", ONE / whole)
            self._add("U", *(ONE / (whole * area) for area in self.meanings("A_s")))
            if size := body.sizes.get("area") or body.sizes.get("length"):
                self.kinds["R"] += [each * exact(size) for each in self.kinds["R"]]

    def _fin(self, body: Body, films: list[Node], fluids: list[Node]) -> None:
        region, s = self._stage.regions[0], body.coordinate
        perimeter = exact(body.sizes.get("perimeter", integer(4) * PI * Name(s)))
        self._add("eta eta_f eta_fin", Asked(call("efficiency")))
        self._add("epsilon epsilon_f epsilon_fin", Asked(call("effectiveness")))
        self._add("q_f q_fin Q_f Q_fin q_b Q_dot_fin", self.meanings("q")[0])
        self._add("P p", perimeter)
        self._add("A_f A_s A_fin", Integral(perimeter, s, exact(region.inner), exact(region.outer)), kind="A")
        self._add("L_c", exact(region.outer - region.inner) + At(region.area / perimeter, s, exact(region.outer)))
        for h, fluid in zip(films[::-1], fluids[::-1], strict=True):
            root = call("sqrt", h * perimeter * region.k * region.area)
            self._add("m", At(call("sqrt", h * perimeter / (region.k * region.area)), s, exact(region.inner)))
            self._add("M q_inf Q_inf", At(root * (temperature(0) - fluid), s, exact(region.inner)))

    def _transient(self, body: Body, films: list[Node], references: list[Node]) -> None:
        stage, t = self._stage, Name(TIME)
        region, field = stage.regions[0], temperature()
        alpha = region.k / (region.capacity or ONE)
        self._add("alpha a", *(each.k / (each.capacity or ONE) for each in stage.regions))
        for index, (each, layer) in enumerate(zip(stage.regions, body.layers, strict=False)):
            own = {"alpha": each.k / (each.capacity or ONE), "rho": layer.rho, "c": layer.c, "T": each.initial}
            for tag in self._tags(index) if len(stage.regions) > 1 else ():
                for stem, meaning in own.items():
                    if meaning and not (stem == "c" and tag.isdigit()):  # c₁ is a constant of integration
                        self._add(f"{stem}_{tag}", meaning)
        self._add("T_ss T_steady", At(field, TIME, INFINITY), kind="T" * stage.lumped)
        self._add("T_dot theta_dot", slope(field, TIME))
        self._add("rho", *filter(None, (layer.rho for layer in body.layers)))
        self._add("c c_p C_p", *filter(None, (layer.c for layer in body.layers)))
        if region.capacity and not any(layer.rho or layer.c for layer in body.layers):  # only ρc = k/α is known
            self._add("rho", _ANY_DENSITY)
            self._add("c c_p C_p", region.capacity / _ANY_DENSITY)
        self._add("T_i T0 T_init", *filter(None, (each.initial for each in stage.regions)), kind="T")
        self.kinds["time"] += [exact(event[TIME]) for event in stage.events if TIME in event]
        volume = exact(volume_of(body))
        surface = region.area if stage.lumped else graft(region.area, {body.coordinate: exact(body.positions[-1])})
        sizes = [] if body.geometry == "body" else [exact(body.positions[-1] - body.positions[0])]
        sizes += [sizes[0] / 2] if body.geometry == "wall" else []
        sizes = [volume / surface, *sizes] if stage.lumped else [*sizes, volume / surface]
        if any(map(is_infinite, body.positions)):
            depth = call("sqrt", alpha * t)
            self._add("eta xi zeta w z", Name(body.coordinate) / (TWO * depth))
            self._add("beta", *(h * depth / region.k for h in films))
        else:
            self._add("L_c", *sizes, kind="L")
            self._add("Bi", *(h * size / region.k for h in films for size in sizes))
            self._add("Fo", *(alpha * t / size**2 for size in sizes))
            constants = [(region.capacity or ONE) * volume / (h * surface) for h in films]
            self._add("tau tau_t", *constants, *self.meanings("Fo"), kind="time")
            self._add("b a", *(ONE / each for each in constants))
            self._add("m M mass", *(each * volume for each in self.meanings("rho")))
            self._add(f"{body.coordinate}_star X xi", *(Name(body.coordinate) / size for size in sizes[:2]))
        self._add("tau", t)
        start = region.initial or ZERO
        excesses = [field - each for each in references] + [field - start]
        ratios = [(field - each) / (start - each) for each in references]
        ratios += [(field - start) / (each - start) for each in references]
        self._add("theta Theta", *excesses, *ratios, kind="theta")
        self._add("theta_star", *ratios)
        self._add("theta_i theta0", *(start - each for each in references), kind="theta")
        if not stage.lumped:
            centre = [At(each, body.coordinate, ZERO) for each in (*ratios[:1], *excesses[:1])]
            self._add("theta0 theta_o theta0_star theta_o_star", *centre, kind="theta")
        energy = (region.capacity or ONE) * volume
        most = [energy * (start - each) for each in references]
        self._add("Q0 Q_o Q_max", *most, *(-each for each in most), kind="heat")
        if stage.lumped:
            self._add("Q", energy * (start - field), energy * (field - start), kind="heat")
            self._add("E_st E_dot_st", energy * slope(field, TIME), kind="heat")
            lost = exact(total(each.loss(Name("T"), area) * area for each, area in exposed(body)), 0)
            self._add("q q_conv E_out E_dot_out Q_dot", lost, -lost, kind="heat")
            self.kinds["T"] += references

    def _network(self, network: Network) -> None:
        for number, node in enumerate(network.nodes, 1):
            self._add(f"T_{_tag(node.name)} T{number}", Asked(Call("T", (Name(node.name),))), kind="T")
        for element in network.elements:
            tag, label = _tag(element.name), (Name(element.name),)
            rate = Asked(Call("heat_rate", label))
            self._add(f"R_{tag}", Asked(Call("resistance", label)), kind="R")
            self._add(f"q_{tag} Q_{tag} q Q Q_dot", rate, -rate, kind="heat")
            for key, names in (("k", "k"), ("h", "h"), ("area", "A"), ("thickness", "L"), ("length", "L")):
                if key in element.values:
                    self._add(f"{names} {names}_{tag}", exact(element.values[key]), kind=names)
            if element.type == "fins":
                self._array(element.values, label, fin_ends(element, self._stage.scene))
        self._add("R R_tot R_total R_th R_eq", Asked(call("resistance")), kind="R")
        branches: dict[frozenset[str], list[Node]] = defaultdict(list)
        for element in network.elements:
            branches[frozenset(element.between)].append(ONE / Asked(call("resistance", Name(element.name))))
        for group in (group for group in branches.values() if len(group) > 1):
            self._add("R_par R_parallel R_p R_eq", ONE / total(group), kind="R")
        held = [exact(node.temperature) for node in network.nodes if node.temperature is not None][:6]
        self._add("DeltaT", *(a - b for a in held for b in held if a != b), kind="DeltaT")

    def _array(self, values: Mapping[str, Node], label: tuple[Node, ...], ends: tuple[Node, Node]) -> None:
        h, k, area, perimeter = (exact(values[key]) for key in ("h", "k", "cross_section", "perimeter"))
        index = next(i for i, region in enumerate(self._stage.regions) if Name(region.name) == label[0])
        self._add("m", call("sqrt", h * perimeter / (k * area)))
        self._add("P", perimeter)
        self._add("A_c", area, kind="A")
        self._add("theta", temperature(index) - ends[1], kind="theta")
        self._add("theta_b", ends[0] - ends[1], kind="theta")
        self._add("q_f q_fin", At(-(k * area * temperature(index, "x")), "x", ZERO), kind="heat")
        self._add("eta_f eta", Asked(Call("efficiency", label)))
        self._add("eta_o", Asked(Call("overall_efficiency", label)))


def _tag(name: str) -> str:
    return re.sub(r"\W+", "_", name)


def _any_region(coordinate: str) -> dict[str, Node]:
    return {temperature(0, by).name: temperature(ANY_REGION, by) for by in ("", coordinate)}


def _conduction(body: Body, index: int, k: Node, area: Node) -> Node:
    inner, outer, s = exact(body.layers[index].inner), exact(body.layers[index].outer), body.coordinate
    if s in names_in(k) or (body.geometry not in ("cylinder", "sphere") and s in names_in(area)):
        return Integral(ONE / (k * area), s, inner, outer)
    unit = k * graft(area, {s: ONE})
    if body.geometry == "cylinder":
        return call("ln", outer / inner) / unit
    return (ONE / inner - ONE / outer if body.geometry == "sphere" else outer - inner) / unit

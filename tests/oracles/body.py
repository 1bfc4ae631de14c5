"""A steady one-dimensional body, by collocation of Chebyshev series at Gauss points.

In each layer the temperature T and the heat rate Q are series, which obey
    k A dT/ds = -Q        dQ/ds = A source + P (flux in at the side).
No point lies on an end, so a centre, a sharp tip and infinity need no special treatment.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy.optimize import minimize_scalar

from oracles.newton import NoSolutionError, newton

TERMS = 40
POINTS, WEIGHTS = legendre.leggauss(TERMS - 1)
AT_POINTS = chebyshev.chebvander(POINTS, TERMS - 1)
SLOPE_AT_POINTS = chebyshev.chebvander(POINTS, TERMS - 2) @ chebyshev.chebder(np.eye(TERMS))
AT_END = dict(zip((-1, 1), chebyshev.chebvander([-1, 1], TERMS - 1), strict=True))


class Position(float):
    """A position that knows in which layer it is meant."""

    layer = None


@dataclass(eq=False)
class Layer:
    """Its own coordinate u runs from -1 to 1, evenly in s or in ln s, or like 1/s if it reaches infinity."""

    table: dict
    start: float
    end: float
    logarithmic: bool
    reach: float = 0
    """In an unbounded layer, half of the points lie within this distance of its start."""

    @property
    def inner(self):
        return self.position(self.start)

    @property
    def outer(self):
        return self.position(self.end)

    def position(self, s):
        position = Position(s)
        position.layer = self
        return position

    def s_and_slope(self, u):
        if np.isinf(self.end):
            with np.errstate(divide="ignore"):
                return self.start + self.reach * (1 + u) / (1 - u), 2 * self.reach / (1 - u) ** 2
        if self.logarithmic:
            s = self.start * (self.end / self.start) ** ((1 + u) / 2)
            return s, s * np.log(self.end / self.start) / 2
        half = (self.end - self.start) / 2
        return self.start + half * (1 + u), half + 0 * u

    def u(self, s):
        if np.isinf(self.end):
            return 1 - 2 * self.reach / (s - self.start + self.reach)
        if self.logarithmic:
            return 2 * np.log(s / self.start) / np.log(self.end / self.start) - 1
        return 2 * (s - self.start) / (self.end - self.start) - 1


class Body:
    def __init__(self, problem, scope):
        self.problem, self.scope = problem, scope
        self.geometry = problem["geometry"]
        self.coordinate = "x" if self.geometry in ("wall", "fin") else "r"
        self.layers = []
        end = scope.value(problem["layer"][0].get("from", 0))
        for table in problem["layer"]:
            start, end = end, scope.value(table["to"]) if "to" in table else end + scope.value(table["thickness"])
            self.layers.append(Layer(table, start, end, logarithmic=self.coordinate == "r" and start > 0))
        self.places = {layer.table["name"]: layer for layer in self.layers if "name" in layer.table}
        self.places |= {"inner": self.layers[0].inner, "outer": self.layers[-1].outer}
        self.side = [entry for entry in problem["boundary"] if entry["at"] == "side"]
        self.layers[-1].reach = self.reach(self.layers[-1])

        start = np.zeros((len(self.layers), 2, TERMS))
        start[:, 0, 0] = 400
        series = newton(self.residual, start.ravel()).reshape(start.shape)
        self.series = dict(zip(self.layers, series, strict=True))
        if np.abs(series[:, 0, -4:]).max() > 1e-6:
            raise NoSolutionError("the series for T has not converged")

    def reach(self, layer):
        """A few times the distance over which T changes: 1/m in a fin, and otherwise the radius or a hand's breadth."""
        if not (self.side and np.isinf(layer.end)):
            return 2 * layer.start or 0.1
        k, h = self.setting(layer.table, "k"), self.setting(self.side[0], "h")
        return 4 * np.sqrt(k * self.area(layer.start) / (h * self.perimeter(layer.start)))

    def field(self, written, s, **names):
        return self.scope.value(written, **{self.coordinate: s}, **names) + 0 * s

    def area(self, s):
        match self.geometry:
            case "cylinder":
                return 2 * np.pi * s * self.scope.value(self.problem.get("length", 1))
            case "sphere":
                return 4 * np.pi * s**2
            case "annular fin":
                return 2 * np.pi * s * self.scope.value(self.problem["thickness"])
        return self.field(self.problem.get("area", 1), s)

    def perimeter(self, s):
        return 4 * np.pi * s if self.geometry == "annular fin" else self.field(self.problem.get("perimeter", 0), s)

    def entries_at(self, s):
        placed = (entry for entry in self.problem["boundary"] if entry["at"] != "side")
        return [entry for entry in placed if np.isclose(self.scope.value(entry["at"], **self.places), s, 1e-10, 1e-14)]

    def setting(self, entry, key):
        return self.scope.value(entry.get(key, key))

    def heat_in(self, entries, area, T):
        total = 0 * T
        for entry in entries:
            match entry["type"]:
                case "flux":
                    total = total + area * self.setting(entry, "value")
                case "heat_rate":
                    total = total + self.setting(entry, "value")
                case "convection":
                    total = total + area * self.setting(entry, "h") * (self.setting(entry, "T_inf") - T)
                case "radiation":
                    emitted = self.scope["sigma"] * (T**4 - self.setting(entry, "T_sur") ** 4)
                    total = total - area * self.setting(entry, "emissivity") * emitted
        return total

    def contact_resistance(self, s):
        return sum(self.setting(e, "value") for e in self.entries_at(s) if e["type"] == "contact") / self.area(s)

    def residual(self, trials):
        series = trials.reshape(len(self.layers), 2, TERMS, -1)
        rows = []
        for layer, pair in zip(self.layers, series, strict=True):
            s, ds_du = layer.s_and_slope(POINTS[:, None])
            (T, Q), (dT, dQ) = AT_POINTS @ pair, SLOPE_AT_POINTS @ pair / ds_du
            k, source = (self.field(layer.table.get(*key), s, T=T) for key in (("k", "k"), ("source", 0)))
            rows += [
                k * self.area(s) * dT + Q,
                dQ - self.area(s) * source - self.heat_in(self.side, self.perimeter(s), T),
            ]
        for layer, (inside, outside) in zip(self.layers, pairwise(series), strict=False):
            (T_in, Q_in), (T_out, Q_out) = AT_END[1] @ inside, AT_END[-1] @ outside
            heater = self.heat_in(self.entries_at(layer.end), self.area(layer.end), T_in)
            # Beside a contact resistance, a heater is on the face that its `at` names.
            before = [entry for entry in self.entries_at(layer.end) if not str(entry["at"]).endswith(".inner")]
            crossing = Q_in + self.heat_in(before, self.area(layer.end), T_in)
            rows += [Q_in + heater - Q_out, T_in - T_out - self.contact_resistance(layer.end) * crossing]
        rows.append(self.end_condition(self.layers[0].start, -1, *AT_END[-1] @ series[0]))
        rows.append(self.end_condition(self.layers[-1].end, 1, *AT_END[1] @ series[-1]))
        return np.vstack(rows)

    def end_condition(self, s, outward, T, Q):
        entries = self.entries_at(s)
        for entry in entries:
            if entry["type"] == "temperature":
                return T - self.setting(entry, "value")
        return Q if np.isinf(s) else self.heat_in(entries, self.area(s), T) + outward * Q

    def state(self, s):
        layer = getattr(s, "layer", None) or next(each for each in self.layers if s <= each.end + 1e-12)
        return chebyshev.chebval(layer.u(float(s)), self.series[layer].T)

    def integral(self, integrand, layers=None):
        """Of integrand(layer, s, T) ds."""
        total = 0
        for layer in layers or self.layers:
            s, ds_du = layer.s_and_slope(POINTS)
            total += WEIGHTS @ (integrand(layer, s, AT_POINTS @ self.series[layer][0]) * ds_du)
        return total

    def peaks(self, sign):
        """Each layer's highest (sign 1) or lowest (sign -1) point and its two ends, as (sign T, position)."""
        grid = np.linspace(-1, 1, 401)
        for layer, (temperature, _) in self.series.items():
            signed = chebyshev.Chebyshev(sign * temperature)
            best = grid[signed(grid).argmax()]
            bounds = max(best - 0.005, -1), min(best + 0.005, 1)
            # Far from zero, T is too flat at its peak to place it well.
            rise = signed(best) - signed
            top = minimize_scalar(rise, bounds=bounds, options={"xatol": 1e-12}).x
            inside = [top] if -rise(top) > max(-rise(-1), -rise(1)) + 1e-11 else []
            yield from ((signed(u), layer.s_and_slope(np.float64(u))[0]) for u in (-1, 1, *inside))

    def films(self, s):
        """hA of each film at an end."""
        return [self.setting(e, "h") * self.area(s) for e in self.entries_at(s) if e["type"] == "convection"]

    def resistance(self, layer=None):
        def per_length(layer, s, T):
            return 1 / (self.field(layer.table.get("k", "k"), s, T=T) * self.area(s))

        if layer:
            return self.integral(per_length, [layer])
        if self.side:
            return self.base_excess() / self.state(self.places["inner"])[1]
        films = sum(1 / sum(self.films(self.places[end])) for end in ("inner", "outer") if self.films(self.places[end]))
        return self.integral(per_length) + films + sum(self.contact_resistance(each.end) for each in self.layers[:-1])

    def critical_radius(self):
        [film] = self.films(self.places["outer"])
        k = self.scope.value(self.layers[-1].table.get("k", "k"))
        return {"cylinder": 1, "sphere": 2}[self.geometry] * k * self.area(self.places["outer"]) / film

    def base_excess(self):
        return self.state(self.places["inner"])[0] - self.setting(self.side[0], "T_inf")

    def efficiency(self):
        side = self.setting(self.side[0], "h") * self.integral(lambda layer, s, T: self.perimeter(s))
        return 1 / (self.resistance() * (side + sum(self.films(self.places["outer"]))))

    def effectiveness(self):
        return 1 / (self.resistance() * self.setting(self.side[0], "h") * self.area(self.places["inner"]))

    def mean(self):
        return self.integral(lambda layer, s, T: T * self.area(s)) / self.integral(lambda layer, s, T: self.area(s))

    def generated(self):
        return self.integral(lambda layer, s, T: self.field(layer.table.get("source", 0), s, T=T) * self.area(s))

    def vocabulary(self):
        """What `[find]` may use."""
        plain = ("resistance", "critical_radius", "efficiency", "effectiveness", "generated")
        return {
            **self.places,
            **{name: getattr(self, name) for name in plain},
            "T": lambda s: self.state(s)[0],
            "heat_rate": lambda s: self.state(s)[1],
            "flux": lambda s: self.state(s)[1] / self.area(s),
            "max": lambda _: max(self.peaks(1))[0],
            "min": lambda _: -max(self.peaks(-1))[0],
            "argmax": lambda _: max(self.peaks(1))[1],
            "mean": lambda _: self.mean(),
        }

"""A thermal network, by an energy balance on every node at once."""

import numpy as np

from oracles.body import Body
from oracles.newton import newton
from oracles.values import Scope


class Network:
    def __init__(self, problem, scope):
        self.scope = scope
        self.elements = {element["name"]: element for element in problem["element"]}
        self.nodes = {name: {} for element in problem["element"] for name in element["between"]}
        self.nodes |= {node["name"]: node for node in problem["node"]}
        self.coefficients = {name: self.coefficient(element) for name, element in self.elements.items()}
        self.T = dict(zip(self.nodes, newton(self.residual, np.full(len(self.nodes), 400)), strict=True))

    def settings(self, element, keys):
        return (self.scope.value(element.get(key, key)) for key in keys.split())

    def coefficient(self, element):
        """The heat rate for a unit difference in T or, with radiation, in T^4."""
        match element["type"]:
            case "wall":
                k, area, thickness = self.settings(element, "k area thickness")
                return k * area / thickness
            case "cylinder":
                k, length, inner, outer = self.settings(element, "k length from to")
                return 2 * np.pi * k * length / np.log(outer / inner)
            case "sphere":
                k, inner, outer = self.settings(element, "k from to")
                return 4 * np.pi * k * inner * outer / (outer - inner)
            case "convection":
                h, area = self.settings(element, "h area")
                return h * area
            case "radiation":
                emissivity, area = self.settings(element, "emissivity area")
                return emissivity * self.scope["sigma"] * area
            case "contact":
                value, area = self.settings(element, "value area")
                return area / value
            case "resistance":
                [value] = self.settings(element, "value")
                return 1 / value
        return self.fin_array(element)["conductance"]

    def fin_array(self, element):
        keys = "count length cross_section perimeter k h base_area"
        count, length, section, perimeter, k, h, base = self.settings(element, keys)
        tip = element.get("tip", "insulated")
        fin = {
            "geometry": "fin",
            "area": section,
            "perimeter": perimeter,
            "layer": [{"to": length + (section / perimeter if tip == "corrected" else 0)}],
            "boundary": [
                {"at": "inner", "type": "temperature", "value": 301},
                {"at": "side", "type": "convection"},
                {"at": "outer", "type": "convection" if tip == "convection" else "insulated"},
            ],
        }
        body = Body(fin, Scope({"k": k, "h": h, "T_inf": 300}))
        fins, bare = count / body.resistance(), h * (base - count * section)
        overall = (fins + bare) / (fins / body.efficiency() + bare)
        return {"conductance": fins + bare, "efficiency": body.efficiency(), "overall": overall}

    def heat_rate(self, name, T):
        element = self.elements[name]
        first, second = (T[node] ** (4 if element["type"] == "radiation" else 1) for node in element["between"])
        return self.coefficients[name] * (first - second)

    def residual(self, trials):
        T = dict(zip(self.nodes, trials, strict=True))
        gain = {name: self.scope.value(node.get("heat", 0)) for name, node in self.nodes.items()}
        for name, element in self.elements.items():
            for node, sign in zip(element["between"], (-1, 1), strict=True):
                gain[node] = gain[node] + sign * self.heat_rate(name, T)
        return np.array(
            [T[n] - self.scope.value(node["T"]) if "T" in node else gain[n] for n, node in self.nodes.items()]
        )

    def resistance(self, name):
        element = self.elements[name]
        first, second = (self.T[node] for node in element["between"])
        factor = (first + second) * (first**2 + second**2) if element["type"] == "radiation" else 1
        return 1 / (self.coefficients[name] * factor)

    def vocabulary(self):
        """What `[find]` may use."""
        return {
            **{name: name for name in (*self.nodes, *self.elements)},
            "T": self.T.__getitem__,
            "heat_rate": lambda name: self.heat_rate(name, self.T),
            "resistance": self.resistance,
            "efficiency": lambda name: self.fin_array(self.elements[name])["efficiency"],
            "overall_efficiency": lambda name: self.fin_array(self.elements[name])["overall"],
        }

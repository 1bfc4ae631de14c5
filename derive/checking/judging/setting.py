"""A problem made ready for judging. Nothing here depends on a script, so a whole class can share it."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property

from derive.answers.sheet import work_out
from derive.answers.solution import Worked
from derive.checking.judging.conventions import Conventions
from derive.checking.judging.literals import Data
from derive.checking.judging.physics import TIME, exact
from derive.checking.judging.stage import Stage
from derive.checking.judging.terms import ANY_REGION, INDEX, Asked, temperature
from derive.checking.judging.world import CELSIUS, FAHRENHEIT, KELVIN, RANKINE, Gauge
from derive.checking.reading.vocabulary import Vocabulary, key_of
from derive.errors import DeriveError
from derive.notation.dimension import Dimension, Unit
from derive.notation.names import standard_name
from derive.notation.tree import (
    ONE,
    At,
    Call,
    Derivative,
    Equation,
    Integral,
    Name,
    Node,
    Quantity,
    Series,
    graft,
    integer,
    names_in,
    rewrite,
    walk,
)
from derive.problem.measuring import variable_dimensions
from derive.problem.model import Question, Unknown
from derive.problem.values import is_query

_EIGENVALUES = ("zeta1", "lambda1", "mu1", "beta1", "z1", "zeta", "lambda")
_PLAIN = ("k", "h", "T_inf", "rho", "c", "c_p", "alpha", "q_dot", "P")
_SYNONYMS = dict.fromkeys(_EIGENVALUES, "zeta1") | dict.fromkeys(("A1", "C1"), "C1")


class Setting:
    def __init__(self, worked: Worked) -> None:
        self.worked, self.problem = worked, worked.problem
        self.stages = [Stage(self.problem, scene) for scene in worked.scenes]
        self.first = first = self.stages[0]
        self.variables = first.variables
        self.conventions = Conventions(first)
        parts = self.problem.parts
        every = [*self.problem.givens.values(), *(given for part in parts for given in part.givens.values())]
        self.givens = {given.name for given in every} | {name for scene in worked.scenes for name in scene.symbolic}
        self.givens -= self.variables
        self._made_up = {given.name for given in every if given.implied and given.name != "sigma"}
        asked: list[Question | Unknown] = [each for part in parts for each in part.unknowns]
        asked += [each for part in parts for each in part.questions]
        self.answers = {each.name: each for each in asked}
        self._quantities = [part for given in every for part in walk(given.value) if isinstance(part, Quantity)]
        questions = (each.such_that if isinstance(each, Unknown) else each.expression for each in asked)
        self._stated = [part for each in questions for part in walk(each) if isinstance(part, Quantity)]
        self.fields = {"T": temperature()} if first.body else {}
        for index, region in enumerate(first.regions if first.body else ()):
            if not region.name.isdigit():
                name = standard_name("T_" + re.sub(r"\W+", "_", region.name))
                self.fields[name] = temperature(0 if first.lumped else index)
        self.fields = {name: field for name, field in self.fields.items() if name not in {*self.givens, *self.answers}}
        self.firm = {
            *(self.givens - self._made_up),
            *self.answers,
            *self.fields,
            *self.variables,
            *self.problem.notation,
        }
        self._sheet = {key_of(name): name for name in (*self._made_up, *_sheet_names(worked))}
        functions = {*self.variables, *self.fields, "theta", "Theta"}
        functions |= {
            name
            for name, node in self.problem.notation.items()
            if names_in(node)[:1] and isinstance(node, Name) and node.name in self.fields
        }
        functions |= {name for name in ("Q",) if first.transient and name not in self.firm}
        self.vocabulary = Vocabulary(
            self.firm | self._made_up, [*self.conventions.names, *self._sheet.values(), *_SYNONYMS, "c_p"], functions
        )
        self._candidates: dict[str, list[Node]] = {}

    def meaning(self, name: str) -> Node:
        """Of a name that the problem defines."""
        if name in self.problem.notation:
            return self._closed(self.problem.notation[name], name)
        if name in self.fields:
            return self.fields[name]
        expression = getattr(self.answers.get(name), "expression", None)
        return self._closed(expression, name) if expression and len(self.stages) == 1 else Name(name)

    def later_uses(self, name: str) -> list[Node]:
        """What the name of an answer may go on to mean: Fo at another time, or T(0) in another part."""
        if name == "Fo":
            return self.conventions.meanings(name)[:1]
        expression = getattr(self.answers[name], "expression", None)
        return [self._closed(expression, name)] if expression and len(self.stages) > 1 else []

    def _closed(self, node: Node, own: str) -> Node:
        stage = self.first

        def change(part: Node) -> Node | None:
            if isinstance(part, Name) and part.name != own:
                return (
                    self.meaning(part.name) if part.name in self.firm else next(iter(self.candidates(part.name)), None)
                )
            if not (isinstance(part, Call) and is_query(part)):
                return None
            if part.function == "T" and stage.lumped:
                return At(temperature(0), TIME, rewrite(part.arguments[-1], change))
            if part.function not in ("T", "flux", "heat_rate") or not stage.body or stage.lumped:
                return Asked(part)
            (position, region), time = stage.position(part.arguments[0]), part.arguments[1:]
            if region is None and (part.function != "T" and len(stage.regions) > 1):
                return Asked(part)
            each, field = stage.regions[region or 0], ANY_REGION if region is None else region
            flux = -(each.k * temperature(field, stage.coordinate))
            inside = {"T": temperature(field), "flux": flux, "heat_rate": flux * each.area}[part.function]
            for variable, value in zip((stage.coordinate, TIME), (position, *time), strict=False):
                inside = inside if value == Name(variable) else At(inside, variable, rewrite(value, change))
            return inside

        return exact(rewrite(node, change))

    def candidates(self, name: str) -> list[Node]:
        """What a name that nobody has defined may mean, by convention or on the worked solution."""
        if name not in self._candidates:
            own = self._sheet.get(key_of(name)) or self._sheet.get(_SYNONYMS.get(name, "") * self.first.transient)
            found: list[Node] = [Name(own)] if own in self._made_up else []
            found += self.conventions.meanings(name)
            found += [self._on_the_sheet(own)] if own else []
            found += self._of_a_mode(name)
            found += [Name("c")] * (name in ("cp", "c_p") and "c" in self.givens)
            alike = [other for other in self.firm if _loosely(other) == _loosely(name) and other not in ("T", "t")]
            found += [self.meaning(alike[0])] if len(alike) == 1 and alike != [name] else []
            self._candidates[name] = list(dict.fromkeys(found)) or self._as_product(name)
        return self._candidates[name]

    def _as_product(self, name: str) -> list[Node]:
        """The mL of a writer who never uses m."""
        pieces = [self.vocabulary.name(piece) for piece in self.vocabulary.split(key_of(name))]
        if (
            len(pieces) != 2
            or pieces[0] not in ("m", "h", "k", "rho", "U")
            or pieces[1] not in ("L", "L_c", "A", "A_s", "A_c", "P", "c", "V")
        ):
            return []
        first, second = ([self.meaning(piece)] if piece in self.firm else self.candidates(piece) for piece in pieces)
        return [a * b for a in first[:3] for b in second[:3]]

    def _of_a_mode(self, name: str) -> list[Node]:
        """Eigenvalues may be per unit length, and coefficients may hold the initial excess."""
        if "zeta_n" not in self._sheet.values():
            return []
        if found := re.fullmatch(r"(?:zeta|lambda|beta|mu|z)(_n|1)", name):
            root = Asked(Name("zeta_n")) if found[1] == "_n" else Name("zeta1")
            return [root, *(root / size for size in self.conventions.meanings("L_c")[:2])]
        if re.fullmatch(r"[ABCabc]_n", name):
            return [Asked(Name("C_n")) * scale for scale in (ONE, *self.conventions.meanings("theta_i")[:2])]
        return [Name(INDEX)] * (name == "n")

    def dimension(self, name: str) -> Dimension | None:
        return variable_dimensions(self.problem).get(name) or self.problem.dimensions.get(name)

    def is_plain(self, name: str) -> bool:
        """Whether a name that nobody has defined can hardly mean anything but its first usual meaning."""
        return (
            self.is_labelled(name)
            or (name in self._made_up and name[0] not in "rTtL")
            or (name in _PLAIN and len(self.first.regions) == 1)
        )

    def is_labelled(self, name: str) -> bool:
        """Whether a made-up name says what it is, as T_room and q_s do."""
        if not self.first.body and re.fullmatch(r"R_(?!tot)[a-z]{3,}", name) and self.conventions.meanings(name):
            return True
        return name in self._made_up and re.search(r"_(?!inf|sur)[a-z]{3}|^[qQ]_s$", name) is not None

    @cached_property
    def unnamed(self) -> dict[Node, str]:
        """Small whole numbers that the file gives with no name, as 1 W. They look like coefficients."""
        values = {name: self.problem.givens[name].value for name in self._made_up & self.problem.givens.keys()}
        return {
            integer(int(value.si)): name
            for name, value in sorted(values.items())
            if isinstance(value, Quantity) and value.si in (1, 2, 3, 4)
        }

    def results(self) -> list[Node]:
        """What a number under an unknown name might be."""
        numbers = [name for name in self._sheet.values() if self._on_the_sheet(name) == Name(name)]
        return [
            *map(self.meaning, self.answers),
            *map(Name, [*sorted(self.givens), *numbers]),
            *map(exact, self._stated),
        ]

    def is_asked_for(self, dimension: Dimension) -> bool:
        return any(answer.unit and answer.unit.dimension == dimension for answer in self.worked.answers.values())

    def respelling(self, name: str, meaning: Node) -> str | None:
        """The problem's own name, if a name was taken for another spelling of it."""
        alike = (other for other in sorted(self.firm) if _loosely(other) == _loosely(name) and other != name)
        return next((other for other in alike if self.meaning(other) == meaning), None)

    def _on_the_sheet(self, name: str) -> Node:
        for stage in self.stages:
            for index, region in enumerate(stage.regions):
                if region.field == Name(name):
                    return temperature(index)
            if transform := self._transform(name, stage):
                return transform
            meaning = stage.scene.values.meaning(name)
            if name.endswith("_n") and stage.transient:
                return Asked(Name(name))
            if not stage.scene.values.needs(Name(name)).isdisjoint(self.variables):
                fields = {
                    r.field.name: temperature(i) for i, r in enumerate(stage.regions) if isinstance(r.field, Name)
                }
                if (
                    isinstance(meaning, Node)
                    and all(
                        each in (*self.variables, *fields)
                        or stage.scene.values.needs(Name(each)).isdisjoint(self.variables)
                        for each in names_in(meaning)
                    )
                    and all(not isinstance(part, Derivative | Series) for part in walk(meaning))
                ):
                    return exact(graft(meaning, fields))
                return temperature(name)
        return Name(name)

    def _transform(self, name: str, stage: Stage) -> Node | None:
        """Kirchhoff's U as a formula in the temperature, so that a line about it is a profile like any other."""
        fields = {r.field.name: temperature(i) for i, r in enumerate(stage.regions) if isinstance(r.field, Name)}
        statements = (each for step in self.worked.steps for each in step.statements)
        match next((each for each in statements if name in names_in(each)), None):
            case Equation((Name(own), formula)) if own == name and stage.kind == "steady":
                is_plain = not any(isinstance(part, Derivative | Integral | At | Call) for part in walk(formula))
                if is_plain and not fields.keys().isdisjoint(names_in(formula)):
                    return exact(graft(formula, fields))
        return None

    @cached_property
    def data(self) -> Data:
        quantities = [*self._quantities, *self._stated]
        values = [float(value) for each in quantities for value in (each.number.value, each.si)]
        temperatures = [float(each.si) for each in self._stated if each.unit.offset]
        for scene in self.worked.scenes:
            for name in sorted(self.givens - scene.symbolic):
                if (value := scene.values.real(Name(name))) is not None and name not in self.answers:
                    values.append(float(value))
                    temperatures += [float(value)] * (name in self.problem.temperatures)
        return Data.of(values, temperatures)

    @cached_property
    def gauges(self) -> list[Gauge]:
        english = any(scene.display.english for scene in self.worked.scenes)
        return [KELVIN, CELSIUS, *([FAHRENHEIT, RANKINE] if english else [])]

    @cached_property
    def scales(self) -> list[Gauge]:
        """For a line in symbols. It may be in °C where the problem itself measures from 0 °C."""
        layers = self.first.body.layers if self.first.body else ()
        inside = (part for layer in layers for part in walk(layer.k + layer.source) if isinstance(part, Quantity))
        has_zero = any(each.si == each.unit.offset != 0 for each in (*self._quantities, *inside))
        return [KELVIN, *[CELSIUS] * has_zero]

    @cached_property
    def targets(self) -> dict[Stage, list[Node]]:
        """The equations of `[solve_for]`, each as what must be zero."""
        sides = {stage: [each.such_that.sides for each in stage.scene.part.unknowns] for stage in self.stages}
        return {stage: [self._closed(left - right, "") for left, right in pairs] for stage, pairs in sides.items()}

    @cached_property
    def units(self) -> list[Unit]:
        """Those that a bare result may be in."""
        asked = [answer.unit for answer in self.worked.answers.values() if answer.unit]
        return list(dict.fromkeys(each for each in (*asked, *(q.unit for q in self._quantities)) if each.scale != 1))

    @cached_property
    def other_roots(self) -> list[Stage]:
        """The same parts, where an unknown has a second value that is as good."""
        scenes = (replace(s, values=s.values.where(root)) for s in self.worked.scenes for root in s.other_roots[:3])
        return [Stage(self.problem, scene) for scene in scenes]

    @cached_property
    def other_methods(self) -> list[Stage]:
        """The same transient by another method that is sound for it."""
        if not self.first.transient or self.first.lumped or len(self.first.regions) > 1:
            return []
        try:
            other = replace(self.problem, method="exact" if self.problem.method == "one-term" else "one-term")
            worked = work_out(other)
        except DeriveError:
            return []
        is_sound = all(notice.code != "fourier" for notice in worked.notices)
        return [Stage(other, scene) for scene in worked.scenes if is_sound]


def _sheet_names(worked: Worked) -> list[str]:
    names = names_in(*(statement for step in worked.steps for statement in step.statements))
    names += ["zeta1", "C1"] * (worked.problem.transient and "zeta_n" in names)
    return [
        name
        for name in names
        if name in ("zeta1", "C1") or any(s.values.meaning(name) is not None for s in worked.scenes)
    ]


def _loosely(name: str) -> str:
    return re.sub(r"(?<=.)o$", "0", key_of(name).lower())

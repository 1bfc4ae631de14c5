"""The geometry, the method and whether time passes: what decides the meaning of everything else in a file."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast, get_args

from derive.errors import DeriveError, Origin
from derive.problem.hints import listing
from derive.problem.labels import names_a_surface
from derive.problem.model import RADIAL, Geometry
from derive.problem.scanning import fold
from derive.problem.signatures import Kind, kind_for
from derive.problem.tables import HEADLINE_KEYS, MOVE_UP, SIZE_KEYS, Table, choose

TOP_KEYS = (
    *HEADLINE_KEYS,
    *SIZE_KEYS,
    *("given", "layer", "boundary", "node", "element", "find", "solve_for", "part", "notation", "vary"),
)
STEADY_METHODS = ("integrate", "circuit")
TRANSIENT_METHODS = ("exact", "one-term", "lumped")


@dataclass(frozen=True, slots=True)
class Setting:
    geometry: Geometry | None
    method: str | None = None
    transient: bool = False
    periodic: bool = False

    @property
    def has_layers(self) -> bool:
        return self.geometry not in (None, "network")

    @property
    def radial(self) -> bool:
        return self.geometry in RADIAL

    @property
    def coordinate(self) -> str:
        return "r" if self.radial else "x"

    @property
    def lumped(self) -> bool:
        return self.method == "lumped"

    @property
    def kind(self) -> Kind:
        return kind_for(self.geometry, self.transient, self.method)

    def is_place(self, name: str) -> bool:
        return self.has_layers and names_a_surface(name)

    @property
    def words(self) -> str:
        return {None: "a sheet of formulas", "annular fin": "an annular fin"}.get(self.geometry, f"a {self.geometry}")

    @property
    def variables(self) -> dict[str, str]:
        """What varies within the problem, and what messages call it."""
        variables = {"T": "the temperature"} if self.geometry else {}
        variables |= {self.coordinate: "the coordinate"} if self.has_layers else {}
        return variables | ({"t": "the time"} if self.transient else {})

    @property
    def reserved(self) -> dict[str, str]:
        places = {word: f"the {word} surface" for word in ("inner", "outer") if self.has_layers}
        return {"pi": "the number π", "inf": "infinity"} | self.variables | places


def read_setting(top: Table, method: str | None) -> Setting:
    """`method` is that of the command line, which wins over the file's."""
    geometry = cast(Geometry, top.choice("geometry", get_args(Geometry))) if "geometry" in top else None
    _check_tables(top, Setting(geometry))
    periodic = any(
        fold(key) == "type" and fold(str(value)) == "periodic"
        for table in top.tables("boundary")
        for key, value in table.entries.items()
    )
    starts = any(fold(key) == "initial" for table in top.tables("layer") for key in table.entries)
    transient = periodic or starts or geometry == "body"
    origin = top.origin("method") if method is None else Origin("--method")
    if method is None and "method" not in top:
        return Setting(geometry, "lumped" if geometry == "body" else None, transient, periodic)
    method = choose(
        top.text("method") if method is None else method, STEADY_METHODS + TRANSIENT_METHODS, "method", origin
    )
    setting = Setting(geometry, method, transient, periodic)
    _check_method(setting, origin)
    return setting


def _check_tables(top: Table, setting: Setting) -> None:
    if setting.geometry == "network":
        top.forbid(("layer", "boundary"), "a network", "A network is made of [[node]] and [[element]] tables.")
    elif setting.geometry:
        top.forbid(("node", "element"), setting.words, 'Nodes and elements need geometry = "network".')
    elif present := [key for key in ("layer", "boundary", "node", "element") if key in top]:
        for key in top.entries.keys() - {*HEADLINE_KEYS, *SIZE_KEYS}:
            for table in top.tables(key) if isinstance(top.entries[key], list) else [top.table(key)]:
                if "geometry" in table:
                    raise table.refusal("geometry", f"geometry is a top-level key, not one of {table.heading}", MOVE_UP)
        fix = f'Start the file with geometry = "…": {listing(get_args(Geometry), "or")}.'
        raise top.refusal(present[0], f"there is a [[{present[0]}]] but no geometry", fix)


def _check_method(setting: Setting, origin: Origin) -> None:
    only: dict[str | None, tuple[str, ...]] = {None: (), "network": ("circuit",), "body": ("lumped",)}
    if setting.geometry in only:
        methods, problem = only[setting.geometry], setting.words
    elif setting.periodic:
        methods, problem = ("exact",), "a periodic problem"
    else:
        methods = TRANSIENT_METHODS if setting.transient else STEADY_METHODS
        problem = "a transient problem" if setting.transient else "a steady problem, where no layer has `initial`"
    if setting.method not in methods:
        fix = f"Use {listing(methods, 'or')}." if methods else "Leave it out."
        raise DeriveError(f"the method {setting.method} does not apply to {problem}", fix, origin)

"""Imports run one way: each package may use only those below it."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ENGINE = {"notation", "problem", "numeric", "algebra", "steps", "models", "answers"}
MAY_IMPORT = {
    "errors": set(),
    "notation": set(),
    "problem": {"notation"},
    "numeric": {"notation"},
    "algebra": {"notation"},
    "steps": {"notation", "numeric", "algebra"},
    "models": ENGINE - {"models", "answers"},
    "answers": ENGINE,
    "checking": ENGINE,
    "figures": ENGINE,
    "render": {"notation", "problem", "steps", "answers", "checking", "figures"},
    "course": ENGINE | {"checking", "render"},
    "api": ENGINE | {"checking", "render", "course"},
    "cli": {"api", "__init__"},
    "__init__": {"api"},
    "__main__": {"cli"},
}


def imported_modules(source, package):
    """Every import, those inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imported_parts(source, package):
    names = (module.split(".") for module in imported_modules(source, package))
    return {name[1] if name[1:] and name[1] in MAY_IMPORT else "__init__" for name in names if name[0] == "derive"}


def modules_in(folder):
    return sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / folder).rglob("*.py"))


def parts_used_by(module):
    return imported_parts((ROOT / module).read_text("utf-8"), ".".join(Path(module).parent.parts))


@pytest.mark.parametrize("module", modules_in("derive"))
def test_imports_run_one_way(module):
    part = Path(module).parts[1].removesuffix(".py")
    assert part in MAY_IMPORT, f"give {part} its place in MAY_IMPORT"
    assert parts_used_by(module) - {part, "errors"} - MAY_IMPORT[part] == set()


@pytest.mark.parametrize("module", modules_in("tests/oracles"))
def test_oracles_share_nothing_with_the_product(module):
    assert parts_used_by(module) == set()


@pytest.mark.parametrize(
    ("source", "parts"),
    [
        ("import derive.render.text", {"render"}),
        ("from derive import render, solve", {"render", "__init__"}),
        ("def f():\n    from ..render import text", {"render"}),
        ("from . import tree\nimport sympy", {"notation"}),
    ],
)
def test_every_way_of_importing_is_seen(source, parts):
    assert imported_parts(source, "derive.notation") == parts

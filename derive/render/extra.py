"""The extra `documents`, which PDF and Word need."""

from __future__ import annotations

import json
import os
import sys
from importlib.util import find_spec

from derive.errors import DeriveError

_NEEDS = {"pdf": ("PDF", "typst"), "docx": ("Word", "pypandoc")}
_REQUIREMENTS = ("typst>=0.15", "pypandoc-binary>=1.17")


def require(format: str) -> None:
    name, module = _NEEDS[format]
    if find_spec(module) is None:
        raise missing(name)


def missing(name: str) -> DeriveError:
    return DeriveError(f"writing {name} needs the extra `documents`", f"Install it with: {_install_command()}")


def _install_command() -> str:
    """The project is not on PyPI, so the command names the folder that it came from, or else the extra's packages."""
    import shlex
    import subprocess
    from importlib.metadata import distributions
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    wanted = list(_REQUIREMENTS)
    for distribution in distributions(name="derive-conduction"):
        origin = json.loads(distribution.read_text("direct_url.json") or "{}")
        folder = url2pathname(urlsplit(origin.get("url", "")).path)
        if "dir_info" in origin and os.path.isfile(os.path.join(folder, "pyproject.toml")):
            wanted = ["--editable"] * bool(origin["dir_info"].get("editable")) + [f"{folder}[documents]"]
    if os.name == "nt":
        return " ".join([subprocess.list2cmdline([sys.executable]), "-m pip install", *(f'"{w}"' for w in wanted)])
    return shlex.join([sys.executable, "-m", "pip", "install", *wanted])

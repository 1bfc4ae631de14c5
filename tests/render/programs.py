"""The real programs that read our exports. A test skips without its program, except in CI."""

import os
import re
import shutil
import subprocess
from importlib.util import find_spec

import pytest


def _absent(name):
    (pytest.fail if os.environ.get("DERIVE_TEST_EVERYTHING") else pytest.skip)(f"{name} is not installed")


def need_program(name):
    return shutil.which(name) or _absent(name)


def need_module(name):
    return __import__(name) if find_spec(name) else _absent(name)


def run(program, *arguments, **options):
    command = [need_program(program), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, timeout=300, **options)
    assert done.returncode == 0, (done.stdout + done.stderr).decode("utf-8", "replace")[-1500:]
    return done.stdout


def pdflatex(path):
    """The log of the second run, once the references are known."""
    for _ in range(2):
        log = run(
            "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name, cwd=path.parent
        )
    return log.decode("utf-8", "replace")


def pdf_text(path):
    return " ".join(run("pdftotext", "-layout", path, "-").decode().split())


def right_edge(path):
    """Of the text, in points."""
    return max(map(float, re.findall(rb'xMax="([\d.]+)"', run("pdftotext", "-bbox", path, "-"))))


def pages_with_red(path):
    pages = run("pdftoppm", "-r", "10", path).split(b"P6\n")[1:]
    return sum(b"\xff\0\0" * 10 in page for page in pages)


def chromium(page, *arguments):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    profile = f"--user-data-dir={page.parent / 'profile'}"
    return run("chromium", *flags.split(), profile, *arguments, page.as_uri()).decode()

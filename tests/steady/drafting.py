"""What every random problem is built with. DERIVE_TEST_SEEDS=50 tries 50 problems of each kind."""

import json
import math
import os
import random

import pytest

SEEDS = int(os.environ.get("DERIVE_TEST_SEEDS", "3"))
seeded = pytest.mark.parametrize("seed", range(SEEDS))


class Draft:
    """A problem being written: `tables` is what tomllib would read from its file."""

    def __init__(self, seed, in_place=0.4):
        self.random = random.Random(seed)
        self.in_place = in_place
        self.tables = {"given": {}}

    def chance(self, probability=0.5):
        return self.random.random() < probability

    def pick(self, *choices):
        return self.random.choice(choices)

    def number(self, low, high):
        """To three digits, and as likely to fall in one decade as in another."""
        return float(f"{math.exp(self.random.uniform(math.log(low), math.log(high))):.3g}")

    def name(self, name, number, unit=""):
        self.tables["given"][name] = f"{number:.12g} {unit}" if unit else number
        return name

    def write(self, name, number, unit=""):
        """The value itself, or the name of a new given that holds it."""
        if self.chance(self.in_place):
            return f"{number:.12g} {unit}" if unit else number
        return self.name(name, number, unit)

    def named(self, name, low, high, unit=""):
        return self.name(name, self.number(low, high), unit)

    def value(self, name, low, high, unit=""):
        return self.write(name, self.number(low, high), unit)

    def add(self, table, **keys):
        self.tables.setdefault(table, []).append(keys)
        return keys

    def boundary(self, at, kind, **keys):
        self.add("boundary", at=at, type=kind, **keys)


def toml(tables):
    def inline(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(pairs(value)) + " }"
        return json.dumps(value, ensure_ascii=False)

    def pairs(table):
        return [f"{key} = {inline(value)}" for key, value in table.items()]

    lines = pairs({key: value for key, value in tables.items() if not isinstance(value, dict | list)})
    for key, value in tables.items():
        if isinstance(value, dict) and value:
            lines += ["", f"[{key}]", *pairs(value)]
        elif isinstance(value, list):
            lines += [line for table in value for line in ("", f"[[{key}]]", *pairs(table))]
    return "\n".join(lines) + "\n"

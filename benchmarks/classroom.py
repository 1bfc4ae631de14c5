"""A made-up class for the problem lagged-tube: its variants, and a script from each student, some with a slip."""

import csv
import math
from pathlib import Path

import derive

PROBLEM = Path(__file__).resolve().parent.parent / "problems" / "lagged-tube.toml"
AS_IN_THE_FILE = {"r1": 5, "t": 10, "k": 0.12, "h": 10, "T_s": 90, "T_inf": 20}


def script(number: int, r1: float, t: float, k: float, h: float, T_s: float, T_inf: float) -> str:
    """Every fifth loses a sign, and every seventh slips in the arithmetic."""
    r2 = (r1 + t) / 1000
    q = 2 * math.pi * (T_s - T_inf) / (math.log((r1 + t) / r1) / k + 1 / (h * r2))
    inner, outer = f"A{number}", f"B{number}"
    return f"""\
Steady, radial, no source.
(1/r) d/dr(r dT/dr) = 0
r dT/dr = {inner}
T = {inner} ln(r) + {outer}
T_s = {inner} ln(r1) + {outer}
T = T_s {"+" if number % 5 else "-"} {inner} ln(r/r1)
q = 2 pi (T_s - T_inf)/(ln(r2/r1)/k + 1/(h r2))
q = {q * (1 if number % 7 else 1.3):.4g} W/m
T_outer = T_inf + q/(2 pi r2 h)
r_cr = k/h = {1000 * k / h:.4g} mm
"""


def same_numbers(folder: Path, count: int) -> None:
    folder.mkdir(exist_ok=True)
    for number in range(1, count + 1):
        (folder / f"{number:03d}.txt").write_text(script(number, **AS_IN_THE_FILE), "utf-8")


def own_numbers(folder: Path, variants: Path, count: int) -> None:
    derive.generate(PROBLEM, variants, count=count, formats=[])
    hand_in(folder, variants)


def hand_in(folder: Path, variants: Path) -> None:
    folder.mkdir()
    with (variants / "key.csv").open(encoding="utf-8-sig", newline="") as key:
        for number, row in enumerate(csv.DictReader(key), 1):
            givens = {
                name: float(cell) for heading, cell in row.items() if (name := heading.split()[0]) in AS_IN_THE_FILE
            }
            (folder / f"{row['variant']}.txt").write_text(script(number, **givens), "utf-8")

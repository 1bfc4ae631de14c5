"""Time whole processes against each other. Every figure is a ratio from one interleaved run.

The exit status is 1 if any row misses its limit. To add a measurement, add a row to `rows`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import classroom

HERE = Path(__file__).resolve().parent
PROBLEMS = HERE.parent / "problems"
DERIVE = str(Path(sys.executable).with_name("derive"))
MAXRSS_PER_MB = 1e6 if sys.platform == "darwin" else 1e6 / 1024
LONG = 60
"""Seconds. A command that takes longer is run only once."""

Command = tuple[str, ...]


@dataclass(frozen=True)
class Row:
    name: str
    command: Command
    reference: Command
    ratio_limit: float
    megabyte_limit: float = float("inf")
    prepare: Callable[[], None] = lambda: None


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def rows(scratch: Path) -> list[Row]:
    def bundled(name: str) -> Command:
        return (DERIVE, "solve", str(PROBLEMS / f"{name}.toml"))

    def layers(count: int) -> Command:
        path = scratch / f"{count}-layers.toml"
        path.write_text(layered_cylinder(count), "utf-8")
        return (DERIVE, "solve", str(path))

    def check(name: str) -> Row:
        """The worked solution's own lines, as a script of about 30."""
        path = scratch / f"{name}.txt"

        def write_script() -> None:
            printed = subprocess.run((*bundled(name), "--format", "json"), capture_output=True, check=True).stdout
            path.write_text("\n".join(step["plain"] for step in json.loads(printed)["steps"] if step["plain"]), "utf-8")

        command = (DERIVE, "check", bundled(name)[-1], str(path))
        return Row(f"check {name} / solve", command, bundled(name), 2, prepare=write_script)

    import_sympy = (sys.executable, "-c", "import sympy")
    return [
        *(
            Row(f"{name} / plain sympy", bundled(name), (sys.executable, str(HERE / "baseline.py"), name), 0.8, 200)
            for name in ("waste-sphere-symbolic", "lead-jacket", "reactor-vessel")
        ),
        Row("12 layers / 2 layers", layers(12), layers(2), 3),
        Row("40 layers / 2 layers", layers(40), layers(2), 15),
        Row("derive --help / import sympy", (DERIVE, "--help"), import_sympy, 0.5),
        Row("derive new / import sympy", (DERIVE, "new"), import_sympy, 0.5),
        *map(check, ("steam-pipe", "reactor-vessel")),
        *course_rows(scratch),
        *(
            Row(f"bundled {path.stem} / lead-jacket", bundled(path.stem), bundled("lead-jacket"), 3)
            for path in sorted(PROBLEMS.glob("*.toml"))
            if path.stem != "lead-jacket"
        ),
    ]


def course_rows(scratch: Path) -> list[Row]:
    def solve(name: str) -> Command:
        return (DERIVE, "solve", name, "--format", "markdown")

    def generate(name: str, count: int) -> Command:
        return (DERIVE, "generate", name, f"--count={count}", "--overwrite", "-o", str(scratch / f"{count}-{name}"))

    def check(*arguments: str | Path) -> Command:
        return (DERIVE, "check", "lagged-tube", "--format", "csv", *map(str, arguments))

    same, own, variants = scratch / "same", scratch / "own", scratch / "variants"
    ranges = {"lagged-tube": "t=1..100 mm", "lead-jacket": "h=10..5000 W/m^2-K", "cooled-shaft": "h=200..800 W/m^2-K"}

    def hand_in_own() -> None:
        classroom.same_numbers(same, 1)
        classroom.own_numbers(own, variants, 200)

    one_script = check(same / "001.txt")
    return [
        *(
            Row(f"course: 200 variants of {name} / solve", generate(name, 200), solve(name), 40)
            for name in list(ranges)[:2]
        ),
        *(
            Row(
                f"course: 1,000 points of {name} / solve",
                (DERIVE, "sweep", name, over, "--points=1000"),
                solve(name),
                3,
            )
            for name, over in ranges.items()
        ),
        Row(
            "course: 200 scripts / one", check(same), one_script, 40, prepare=partial(classroom.same_numbers, same, 200)
        ),
        Row(
            "course: 200 scripts, own variants / one",
            check(own, "--variants", variants),
            one_script,
            40,
            prepare=hand_in_own,
        ),
        Row("memory: 2,000 variants / solve", generate("lagged-tube", 2000), solve("lagged-tube"), float("inf"), 500),
    ]


def layered_cylinder(count: int) -> str:
    """A solid cylinder in symbols alone, each layer with a source of its own."""
    layers = "".join(f'[[layer]]\nto = "r{n}"\nk = "k{n}"\nsource = "q{n}"\n' for n in range(1, count + 1))
    return f'geometry = "cylinder"\n{layers}[[boundary]]\nat = "outer"\ntype = "convection"\n'


def run_once(command: Command) -> Cost | None:
    """None if the command failed: a quick failure must not pass for speed."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    failed = process.returncode not in ((0, 1) if command[1] == "check" else (0,))  # 1: it found a wrong line
    return None if failed else Cost(time.perf_counter() - start, usage.ru_maxrss / MAXRSS_PER_MB)


def measure(commands: list[Command], rounds: int) -> dict[Command, Cost]:
    """The least time and the most memory of each command that ran. They take turns, so all meet the same noise."""
    runs: dict[Command, list[Cost]] = {command: [] for command in commands}
    for number in range(1, rounds + 1):
        print(f"round {number} of {rounds}", file=sys.stderr)
        for command in list(runs):
            if runs[command] and runs[command][0].seconds > LONG:
                continue
            if cost := run_once(command):
                runs[command].append(cost)
            else:
                del runs[command]
    return {
        command: Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
        for command, costs in runs.items()
    }


def report(table: list[Row], costs: dict[Command, Cost]) -> bool:
    """Print the table, and say whether every row is within its limits."""
    width = max(len(row.name) for row in table)
    print(f"{'':{width}}  time, s  against, s   ratio  limit  peak, MB")
    all_within = True
    for row in table:
        cost, reference = costs.get(row.command), costs.get(row.reference)
        if cost is None or reference is None:
            print(f"{row.name:{width}}  FAILED")
            all_within = False
            continue
        ratio = cost.seconds / reference.seconds
        within = ratio <= row.ratio_limit and cost.megabytes < row.megabyte_limit
        all_within &= within
        print(
            f"{row.name:{width}}  {cost.seconds:7.2f}  {reference.seconds:10.2f}  {ratio:6.2f}  {row.ratio_limit:5g}"
            f"  {cost.megabytes:8.0f}{'' if within else '  MISSED'}"
        )
    return all_within


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the rows whose name holds one of these")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each command, of which the quickest counts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        table = [row for row in rows(Path(scratch)) if any(word in row.name for word in options.words or [""])]
        if not table or options.rounds < 1:
            parser.error("nothing to run: no row has such a name, or there are no rounds")
        for row in table:
            row.prepare()
        costs = measure([command for row in table for command in (row.command, row.reference)], options.rounds)
    return 0 if report(table, costs) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Time whole processes against each other. Every figure is a ratio from one interleaved run.

The exit status is 1 if any row misses its limit. To add a measurement, add a row to `rows`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROBLEMS = HERE.parent / "problems"
DERIVE = str(Path(sys.executable).with_name("derive"))
MAXRSS_PER_MB = 1e6 if sys.platform == "darwin" else 1e6 / 1024

Command = tuple[str, ...]


@dataclass(frozen=True)
class Row:
    name: str
    command: Command
    reference: Command
    ratio_limit: float
    megabyte_limit: float = float("inf")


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
        *(
            Row(f"bundled {path.stem} / lead-jacket", bundled(path.stem), bundled("lead-jacket"), 3)
            for path in sorted(PROBLEMS.glob("*.toml"))
            if path.stem != "lead-jacket"
        ),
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
    return None if process.returncode else Cost(time.perf_counter() - start, usage.ru_maxrss / MAXRSS_PER_MB)


def measure(commands: list[Command], rounds: int) -> dict[Command, Cost]:
    """The least time and the most memory of each command that ran. They take turns, so all meet the same noise."""
    runs: dict[Command, list[Cost]] = {command: [] for command in commands}
    for number in range(1, rounds + 1):
        print(f"round {number} of {rounds}", file=sys.stderr)
        for command in list(runs):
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
        costs = measure([command for row in table for command in (row.command, row.reference)], options.rounds)
    return 0 if report(table, costs) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Measure the checker: on the bundled problems' own lines, with slips, rewritten, and on students' work.

The exit status is 1 if any row misses its target.
"""

import argparse
import json
import sys
from collections import Counter
from functools import cache
from pathlib import Path
from random import Random

from checker_slips import as_text, lines_of, rewritten, slipped

from derive.answers.sheet import work_out
from derive.answers.solution import Worked
from derive.checking.checker import Checker
from derive.checking.report import Mark
from derive.problem.reader import read_problem

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = sorted((ROOT / "problems").glob("*.toml"))
STUDENTS = ROOT / "tests" / "checking" / "students"
MORE_STUDENTS = sorted((ROOT / "benchmarks" / "students").glob("set-*"))


@cache
def prepared(path: Path) -> tuple[Worked, Checker]:
    worked = work_out(read_problem(path.read_text("utf-8")))
    return worked, Checker(worked)


def complaint(where: str, mark: Mark) -> str:
    return f"{where}:{mark.line} {mark.verdict}: {mark.written[:160]} | {mark.why[:100]}"


def own_lines(problems: list[Path]) -> tuple[int, list[str]]:
    """How many equations there are, and those that are not called correct."""
    count, faults = 0, []
    for path in problems:
        worked, checker = prepared(path)
        marks = checker.check(as_text(lines_of(worked))).marks
        count += len(marks)
        faults += [complaint(path.stem, mark) for mark in marks if mark.verdict != "correct"]
    return count, faults


def slips(problems: list[Path], count: int, seed: int) -> list[str]:
    """The slips that are not found as the first mistake."""
    random, faults = Random(seed), []
    while count:
        path = random.choice(problems)
        worked, checker = prepared(path)
        if drawn := next(filter(None, (slipped(worked, random) for _ in range(5))), None):
            text, line, kind = drawn
            count -= 1
            if (marked := checker.check(text)).first_wrong != line:
                mark = [mark for mark in marked.marks if mark.line == line][-1]
                faults.append(complaint(f"{kind} (first wrong: {marked.first_wrong}) {path.stem}", mark))
    return faults


def rewritings(problems: list[Path], count: int, seed: int) -> tuple[Counter[str], list[str]]:
    """The verdicts on all the lines, and the first line called wrong in each derivation that has one."""
    random, verdicts, faults = Random(seed), Counter[str](), []
    for _ in range(count):
        path = random.choice(problems)
        worked, checker = prepared(path)
        text, kinds = rewritten(worked, random)
        marks = checker.check(text).marks
        verdicts.update(mark.verdict for mark in marks)
        faults += [complaint(f"{'+'.join(kinds)} {path.stem}", mark) for mark in marks if mark.verdict == "wrong"][:1]
    return verdicts, faults


def labelled(folder: Path) -> tuple[Counter[str], list[str]]:
    """Counts of how the verdicts compare with the labels in a folder's expected.json, and each difference."""
    tally, faults = Counter[str](), []
    for name, case in json.loads((folder / "expected.json").read_text("utf-8")).items():
        marks = prepared((folder / case["problem"]).resolve())[1].check((folder / name).read_text("utf-8")).marks
        for line, label in case["lines"].items():
            own = [mark for mark in marks if mark.line == int(line)]
            order = ("wrong", "follows", "unread", "correct")
            mark = min(own, key=lambda each: order.index(each.verdict), default=None)
            verdict, allowed = mark.verdict if mark else "prose", label.split("|")
            verdicts = {each.partition(":")[0] for each in allowed}
            tally["equations"] += verdicts != {"prose"}
            tally["not read"] += verdict in ("unread", "prose") and verdict not in verdicts and "prose" not in verdicts
            tally["true, called wrong"] += verdict == "wrong" and "correct" in verdicts and "wrong" not in verdicts
            tally["mistakes"] += verdicts == {"wrong"}
            tally["mistakes found"] += verdicts == {"wrong"} and verdict == "wrong"
            tally["other verdict"] += verdict not in verdicts
            if verdict not in allowed and f"{verdict}:{mark and mark.mistake}" not in allowed:
                faults.append(f"{complaint(name, mark) if mark else f'{name}:{line} prose'} | labelled {label}")
    return tally, faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    rows = ("own", "slips", "rewritings", "students")
    parser.add_argument("rows", nargs="*", default=rows, metavar="ROW", help=f"any of {', '.join(rows)}")
    parser.add_argument("--count", type=int, default=2000, help="derivations with a slip, and rewritten")
    parser.add_argument("--seed", type=int, default=0)
    options, missed = parser.parse_args(), False

    def report(sentence: str, faults: list[str], is_met: bool) -> None:
        nonlocal missed
        missed |= not is_met
        print(*(f"    {fault}" for fault in faults), f"{sentence}{'' if is_met else '  MISSED'}", sep="\n", flush=True)

    if "own" in options.rows:
        count, faults = own_lines(PROBLEMS)
        report(f"own lines: {count - len(faults)} of {count} correct, in {len(PROBLEMS)} problems", faults, not faults)
    if "slips" in options.rows:
        faults = slips(PROBLEMS, options.count, options.seed)
        found = options.count - len(faults)
        report(f"slips: {found} of {options.count} found first on their line", faults, found >= 0.99 * options.count)
    if "rewritings" in options.rows:
        verdicts, faults = rewritings(PROBLEMS, options.count, options.seed)
        report(
            f"rewritings: {len(faults)} of {options.count} have a line called wrong; {dict(verdicts)}",
            faults,
            not faults,
        )
    for folder in [STUDENTS, *MORE_STUDENTS] * ("students" in options.rows):
        tally, faults = labelled(folder)
        report(
            f"{folder.name}: {dict(tally)}",
            faults,
            not tally["true, called wrong"] and tally["not read"] <= 0.02 * tally["equations"],
        )
    return missed


if __name__ == "__main__":
    sys.exit(main())

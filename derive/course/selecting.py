"""Which combinations become variants, and who gets which."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from derive.course.roster import Student
from derive.course.running import Runner
from derive.course.shuffling import shuffled
from derive.course.variants import Order, Rejection
from derive.errors import DeriveError, Origin

_ALWAYS_SEARCHED = 20_000
_PATIENCE = 2_000
_RAREST = 500
"""In a space that is too large to search through, it gives up when fewer than one combination in so many will do."""


class Selector:
    def __init__(self, size: int, seed: int, screen: Callable[[int], Rejection | None], runner: Runner) -> None:
        self._size, self._seed, self._screen, self._runner = size, seed, screen, runner
        self.verdicts: dict[int, Rejection | None] = {}
        self._passed = 0

    def numbered(self, count: int) -> Iterator[Order]:
        """The first that pass, so a larger count only adds to a smaller one's."""
        found = 0
        untried = (index for index in shuffled(self._size, self._seed) if index not in self.verdicts)
        tried = list(self.verdicts)
        fresh = (self._note(*pair) for pair in self._runner.each(self._screen, untried))
        for index in (index for indices in (tried, fresh) for index in indices):
            if count > self._size:
                self._runner.progress(len(self.verdicts), self._size)
            elif self.verdicts[index] is None:
                found += 1
                yield Order(index, f"variant-{found:03d}", f"variant {found}")
                if found == count:
                    return
        raise self._too_few(f"fewer than the {count} wanted")

    def assigned(self, students: Sequence[Student]) -> Iterator[Order]:
        """Each student has an order of their own and takes the first that passes, so nobody else has a say in it."""
        draws = {student: shuffled(self._size, self._seed, student.identity) for student in students}
        while draws:
            wishes: dict[int, list[Student]] = {}
            for student, draw in draws.items():
                if (index := next((i for i in draw if not self.verdicts.get(i)), None)) is None:
                    raise self._too_few("so nobody can be given one")
                wishes.setdefault(index, []).append(student)
            known, untried = ([i for i in wishes if (i in self.verdicts) == is_known] for is_known in (True, False))
            fresh = (self._note(*pair) for pair in self._runner.each(self._screen, untried))
            for index in (index for indices in (known, fresh) for index in indices):
                for student in wishes[index] if self.verdicts[index] is None else ():
                    del draws[student]
                    yield Order(index, student.stem, student.name or student.id)

    def _note(self, index: int, verdict: Rejection | None) -> int:
        self.verdicts[index] = verdict
        self._passed += verdict is None
        tried = len(self.verdicts)
        if self._size > _ALWAYS_SEARCHED and tried >= _PATIENCE and self._passed * _RAREST < tried:
            raise self._too_few("so the search was given up")
        return index

    def _too_few(self, outcome: str) -> DeriveError:
        rejections = [each for _, each in sorted(self.verdicts.items()) if each]
        passed, tried = len(self.verdicts) - len(rejections), len(self.verdicts)
        among = (
            f"the {tried} combinations" if tried == self._size else f"the first {tried} of {self._size} combinations"
        )
        lines = []
        for rule, count in Counter(each.rule for each in rejections).most_common():
            if rule:
                lines.append(f'keep = "{rule}" rejects {count}.')
            else:
                cause = Counter(each.cause for each in rejections if not each.rule).most_common(1)[0][0]
                lines.append(f"{count} {'has' if count == 1 else 'have'} no physical solution, as when {cause}.")
        exist = {0: "no variant exists", 1: "only 1 variant exists"}.get(passed, f"only {passed} variants exist")
        fix = "Give [vary] more values" + ", or others." * bool(lines) + "." * (not lines)
        return DeriveError(f"{exist} among {among}, {outcome}", "\n  ".join([*lines, fix]), Origin("[vary]"))

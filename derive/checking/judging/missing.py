"""What the work has yet to do: a condition never used, a constant never found, an answer never given."""

from __future__ import annotations

from collections.abc import Sequence

from derive.checking.judging.arithmetic import Value
from derive.checking.judging.edits import named
from derive.checking.judging.forks import Fact
from derive.checking.judging.ledger import looks_constant
from derive.checking.judging.links import spots_of
from derive.checking.judging.script import Marking
from derive.checking.judging.solving import solve
from derive.checking.judging.terms import Rounded, cells, jets, leaves
from derive.checking.judging.trajectory import Departed, order_of
from derive.checking.judging.world import Fit
from derive.notation.tree import Name


def missing(marking: Marking) -> tuple[str, ...]:
    ledger, facts = marking.ledger, marking.judge.verifier.beliefs.facts
    ledger.book.budget.left = float("inf")
    constants = {
        name: binding.meaning.name
        for name, binding in ledger.bindings.items()
        if binding.origin == "constant" and isinstance(binding.meaning, Name)
    }
    stated = [fact.locus.link for fact in facts if not fact.locus.everywhere]
    found = {cell for link in stated for cell in link.cells if _is_alone(link.left, link.right, cell)}
    found |= {fact.locus.link.left.name for fact in facts if isinstance(fact.locus.link.left, Name)}
    finished = {fact.locus.region for fact in facts if _is_profile(fact, set(constants.values()))}
    is_finished = len(finished) >= len(marking.setting.first.regions)
    open_constants = [] if is_finished else [name for name, cell in constants.items() if cell not in found]
    open_constants = [name for name in open_constants if looks_constant(name)]
    answers = [each.written for name, each in marking.setting.answers.items() if not _is_given(name, marking)]
    sentences = [
        f"The condition of {words} is never used."
        for words in _unused(marking)
        if open_constants or not (is_finished or constants or not answers)
    ]
    sentences += [f"The constant {named(Name(name))} is never found." for name in open_constants]
    return (*sentences, *(f"No answer is given for {written}." for written in answers))


def _is_alone(left: object, right: object, cell: str) -> bool:
    return Name(cell) in (left, right)


def _is_profile(fact: Fact, constants: set[str]) -> bool:
    """The temperature of a region, with no constant left in it."""
    link = fact.locus.link
    is_explicit = fact.locus.everywhere and link.jets and not order_of(link.residual) and not fact.locus.place
    return bool(is_explicit) and constants.isdisjoint(link.cells) and not _is_idle(fact)


def _is_idle(fact: Fact) -> bool:
    """Such as θ = T − T∞, which says nothing about T."""
    return bool(jets(fact.locus.link.left)) and bool(jets(fact.locus.link.right))


def _unused(marking: Marking) -> list[str]:
    """The conditions that no line rests on: the solution could depart from each, and every line would hold."""
    stage, book = marking.judge.verifier.stage, marking.ledger.book
    facts = marking.judge.verifier.beliefs.facts
    if not any(fact.is_law for fact in facts) or not all(region.equation for region in stage.regions):
        return []

    sizes = [order_of(region.equation) for region in stage.regions if region.equation]
    says = [fact for fact in facts if fact.verdict == "correct" and (fact.locus.link.cells or fact.locus.link.jets)]
    says = [fact for fact in says if not fact.locus.everywhere]

    def world(point: list[float]) -> Departed:
        amounts = {index: point[sum(sizes[:index]) : sum(sizes[: index + 1])] for index in range(len(sizes))}
        return Departed(book, stage.base, amounts)

    unused = []
    for index, broken in enumerate(stage.constraints):

        def residuals(point: list[float], indices: Sequence[int], index: int = index) -> list[Value | None]:
            there = world(point)
            values = [there.tried(each.residual, {}) for each in stage.constraints]
            return [v and (v[0] - 1e-3 * (i == index), v[1], v[2]) for i, v in enumerate(values) if i in indices]

        try:
            point = [value[0] for value in solve(residuals, len(stage.constraints), [0.0] * sum(sizes))[0]]
            size = max(map(abs, point))
            moved, still = (
                world([0.01 * each / size * (abs(each) > 1e-6 * size) for each in point]),
                world([0.0] * len(point)),
            )
        except ArithmeticError:
            continue
        if not any(_is_disturbed(fact, moved, still) for fact in says) and not _was_tried(marking, broken.position):
            unused.append(broken.words)
    return unused


def _is_disturbed(fact: Fact, moved: Departed, still: Departed) -> bool:
    spot = spots_of(fact.locus, still)[0]
    after, before = (world.tried(fact.locus.link.residual, spot) for world in (moved, still))
    return not (after and before) or abs(after[0] - before[0]) > 30 * (after[1] + abs(after[2] - before[2]))


def _was_tried(marking: Marking, position: object) -> bool:
    """A false line at a place, or a statement that T is finite there, is a use of its condition."""
    return any(
        mark.verdict != "unread" and position in [place.position for place in getattr(mark.read, "at", ())]
        for mark in marking.marks
    )


def _is_given(name: str, marking: Marking) -> bool:
    """Whether some line gives an answer, under its own name or as the thing that it is."""
    ledger, verifier = marking.ledger, marking.judge.verifier
    own = ledger.meaning(name)
    for fact in verifier.beliefs.facts:
        link = fact.locus.link
        if (
            jets(link.right)
            or fact.locus.everywhere
            or any(isinstance(ledger.book.cells.get(c), Fit) for c in cells(link.right))
        ):
            continue
        if link.left == own or (link.right == own and leaves(link.left)):
            return True
        for stage in marking.setting.stages if not isinstance(link.left, Rounded) else ():
            world = ledger.book.world(stage.base)
            subject, wanted = world.tried(link.left, spots_of(fact.locus, world)[0]), world.tried(own, {})
            if subject and wanted and abs(abs(subject[0]) - abs(wanted[0])) <= 1e-7 * abs(wanted[0]):
                return True
    return False

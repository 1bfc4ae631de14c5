"""Seeded slips and true rewritings of a worked solution's own lines.

Whether a slip makes its line false is decided by the proofs of the worked solution, which share nothing with the
checker's judging: a slip counts if the changed line fails where the original was proved.
"""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from derive.answers.solution import Worked
from derive.notation import tree
from derive.notation.printing import latex_lines, plain_lines
from derive.notation.tree import Equation, Name, Node, Number, Power, Statement, Sum, integer, names_in
from derive.steps.proof import Claim

Lines = list[tuple[Statement, ...]]
SLIPS = ("sign", "factor", "power", "term", "symbol")
REWRITINGS = ("rearranged", "renamed", "rescaled", "latex", "shortened")


def lines_of(worked: Worked) -> Lines:
    return [step.statements for step in worked.steps if step.statements]


def as_text(lines: Lines, latex: bool = False) -> str:
    if latex:
        return "\n".join("$$" + " ".join(latex_lines(line, float("inf"))) + "$$" for line in lines)
    return "\n".join(plain_lines(line)[0] for line in lines)


def _changed(side: Node, target: Node, new: Node) -> Node:
    done = []

    def change(part: Node) -> Node | None:
        if part is target and not done:
            done.append(part)
            return new
        return None

    return tree.rewrite(side, change)


def _slips(side: Node, kind: str, worked: Worked) -> Iterator[Node]:
    sums = [part for part in tree.walk(side) if isinstance(part, Sum)]
    terms = [term for each in sums for term in each.terms] or [side]
    dimensions = worked.problem.dimensions
    written = [name for name, given in worked.problem.givens.items() if not given.implied]
    if kind in ("sign", "factor"):
        yield from (_changed(side, term, -term if kind == "sign" else integer(2) * term) for term in terms)
    for part in tree.walk(side):
        if kind == "power" and isinstance(part, Power) and isinstance(part.exponent, Number):
            yield _changed(side, part, Power(part.base, Number(part.exponent.value + 1)))
        if kind == "term" and isinstance(part, Sum):
            yield from (_changed(side, part, tree.total(t for t in part.terms if t is not term)) for term in part.terms)
        if kind == "symbol" and isinstance(part, Name) and part.name in written:
            alike = (n for n in written if n != part.name and dimensions.get(n) == dimensions.get(part.name))
            yield from (_changed(side, part, Name(name)) for name in alike)


def slipped(worked: Worked, random: Random) -> tuple[str, int, str] | None:
    """A derivation with one slip, its line and its kind. None if the draw gave no line that is surely false."""
    lines, kind = lines_of(worked), random.choice(SLIPS)
    index = random.randrange(len(lines))
    which = random.randrange(len(lines[index]))
    statement = lines[index][which]
    proved = [(scene, claim) for scene in worked.scenes for claim in scene.claims if claim.statement == statement]
    if not isinstance(statement, Equation) or not proved or _defines(statement, lines[:index], worked):
        return None
    side = random.randrange(len(statement.sides))
    if not (options := list(_slips(statement.sides[side], kind, worked))):
        return None
    false = replace(statement, sides=(*statement.sides[:side], random.choice(options), *statement.sides[side + 1 :]))
    if _absorbed(statement, false, lines[:index], kind in ("sign", "factor")) or _same_in_celsius(statement, false):
        return None
    if not all(_fails(false, claim, scene.values) for scene, claim in proved):
        return None
    lines[index] = (*lines[index][:which], false, *lines[index][which + 1 :])
    return as_text(lines), index + 1, kind


def _defines(statement: Equation, before: Lines, worked: Worked) -> bool:
    """A line that brings in a name of the sheet's own only says what that name is, so no slip makes it false."""
    problem = worked.problem
    known = {*problem.givens, *names_in(*(each for line in before for each in line)), "x", "r", "t"}
    if "theta" not in names_in(*(each for line in before[1:] for each in line)):
        known.discard("theta")  # in the general equation it was an angle
    known |= {each.name for part in problem.parts for each in (*part.questions, *part.unknowns)}
    known |= {name for scene in worked.scenes for name in scene.symbolic}
    return any(name[0] != "C" and name not in known for name in names_in(statement)) and (
        isinstance(statement.sides[0], Name | Power)
        and not known.issuperset(names_in(statement.sides[0]))
        and statement.sides[0] != Name("T")
    )


def _absorbed(true: Equation, false: Equation, before: Lines, is_scaled: bool) -> bool:
    """A new constant takes up any sign or factor of its own term, and any constant term."""
    seen = names_in(*(each for line in before for each in line))
    is_mode = "zeta" in names_in(true) and true.sides[0] in (Name("X"), Name("R"))
    fresh = {name for name in names_in(true) if (name[0] == "C" or (is_mode and name in "AB")) and name not in seen}
    if is_scaled and "G" in names_in(true) and "G" not in seen:  # θ = 2 X G only says what X and G are
        return True
    if is_mode and fresh:
        return is_scaled and _arguments(true) == _arguments(false)

    def rest(statement: Equation) -> list[list[Node]]:
        kept = [[t for t in tree.terms_of(side) if fresh.isdisjoint(names_in(t))] for side in statement.sides]
        return [[term for term in side if not {"x", "r", "t"}.isdisjoint(names_in(term))] for side in kept]

    stands_alone = any(isinstance(side, Name) and side.name in fresh for side in true.sides)
    return bool(fresh) and (rest(true) == rest(false) or (stands_alone and is_scaled))


def _arguments(statement: Equation) -> list[Node]:
    return [each for part in tree.walk(statement) if isinstance(part, tree.Call) for each in part.arguments]


def _same_in_celsius(true: Equation, false: Equation) -> bool:
    """To double, negate or drop 0 °C changes nothing on that scale."""

    def zeroed(part: Node) -> Node | None:
        return tree.ZERO if isinstance(part, tree.Quantity) and part.unit.offset and not part.number.value else None

    one, other = ([tree.graft(tree.rewrite(side, zeroed), {}) for side in each.sides] for each in (true, false))
    return one == other


def _fails(statement: Equation, claim: Claim, values) -> bool:
    """By more than rounding could explain."""
    has_numbers = any(
        isinstance(part, tree.Quantity) or (isinstance(part, Number) and part.value.denominator > 1)
        for part in tree.walk(statement)
    )
    tolerance = 0.03 if has_numbers else 1e-5

    def differs(there) -> bool:
        there = there.where({place.variable: there.of(place.position) for place in statement.at})
        sides = [there.real(side) for side in statement.sides]
        scale = max(map(there.magnitude, statement.sides)) if 0 in sides else max(map(abs, sides))
        return max(sides) - min(sides) > tolerance * scale + 1e-12

    try:
        return all(differs(values.where(world)) for world in claim.worlds[:2])
    except (TypeError, ValueError, ArithmeticError):
        return False


def rewritten(worked: Worked, random: Random) -> tuple[str, list[str]]:
    """The same derivation in other words, and how it was changed."""
    lines, kinds = lines_of(worked), random.sample(REWRITINGS, random.randint(1, 3))
    everything = [each for line in lines for each in line]
    constants = [name for name in names_in(*everything) if name[0] == "C" and name[1:].isdigit()]
    constants = constants if not any(isinstance(p, tree.Series) for each in everything for p in tree.walk(each)) else []
    names = {name: Name(name) for name in constants}
    if "renamed" in kinds:
        stem = random.choice([each for each in "cKAB" if f"{each}1" not in worked.problem.dimensions])
        names = {name: Name(stem + name[1:]) for name in constants}
    changes: dict[str, Node] = dict(names)
    if "rescaled" in kinds:
        changes = {old: random.choice([-new, integer(2) * new, new / 3]) for old, new in names.items()}
    lines = [tuple(_substituted(each, changes) for each in line) for line in lines]
    if "rearranged" in kinds:
        lines = [tuple(_rearranged(each, random) for each in line) for line in lines]
    if "shortened" in kinds:
        lines = [line for index, line in enumerate(lines) if random.random() < 0.7 or _introduces(line, lines[:index])]
    return as_text(lines, "latex" in kinds), kinds


def _introduces(line: tuple[Statement, ...], before: Lines) -> bool:
    return not set(names_in(*line)) <= set(names_in(*(each for earlier in before for each in earlier)))


def _substituted(statement: Statement, changes: dict[str, Node]) -> Statement:
    if not isinstance(statement, Equation):
        return statement
    return replace(statement, sides=tuple(tree.substitute(side, changes) for side in statement.sides))


def _rearranged(statement: Statement, random: Random) -> Statement:
    if not isinstance(statement, Equation) or len(statement.sides) > 2 or random.random() < 0.4:
        return statement
    left, right = statement.sides
    has_units = any(isinstance(part, tree.Quantity) for part in tree.walk(statement))
    terms = list(tree.terms_of(right))
    random.shuffle(terms)
    ways = [(right, left), (left, tree.total(terms))]
    if not has_units and not isinstance(left, Name | Power):
        ways += [(left - terms[0], tree.total(terms[1:])), (integer(2) * left, integer(2) * right), (-left, -right)]
    return replace(statement, sides=random.choice(ways))

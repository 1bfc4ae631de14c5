"""The answers of a whole problem file: its parts, its unknowns and its `[find]`."""

import numpy as np
from scipy.optimize import root

from oracles.body import Body
from oracles.network import Network
from oracles.newton import NoSolutionError
from oracles.values import Scope


def evaluator(problem, givens):
    """Solve, and return the scope with a function that evaluates an expression of `[find]` in it."""
    scope = Scope(givens)
    model = {None: None, "network": Network}.get(problem.get("geometry"), Body)
    vocabulary = model(problem, scope).vocabulary() if model else {}
    return scope, lambda text: float(scope.value(text.partition("->")[0], **vocabulary))


def solve_unknowns(problem, givens, equations, guesses):
    start = np.array([guesses[name] for name in equations])
    texts = [each if isinstance(each, str) else each["such_that"] for each in equations.values()]

    def misfits(factors):
        _, evaluate = evaluator(problem, givens | dict(zip(equations, factors * start, strict=True)))
        return [evaluate(left) - evaluate(right) for left, right in (text.split("=") for text in texts)]

    found = root(misfits, np.ones(start.size), tol=1e-9, options={"eps": 1e-12, "factor": 0.3})
    if np.abs(found.fun).max() > 1e-6 * np.abs(misfits(found.x * 1.1)).max():
        raise NoSolutionError(found.message)
    return dict(zip(equations, map(float, found.x * start), strict=True))


def answers(problem, values=None):
    """Every answer in SI. `values` holds a number for each symbol, and a first guess at each unknown."""
    values, found = values or {}, {}
    for part in [problem, *problem.get("part", [])]:
        givens = values | problem.get("given", {}) | found | part.get("given", {})
        if "solve_for" in part:
            unknowns = solve_unknowns(problem, givens, part["solve_for"], values)
            found |= unknowns
            givens |= unknowns
        if "find" in part:
            scope, evaluate = evaluator(problem, givens)
            for name, text in part["find"].items():
                found[name] = scope[name] = evaluate(text)
    return found

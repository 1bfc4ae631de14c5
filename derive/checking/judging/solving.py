"""Solving a list of equations that may say too much: each counts only if those before it leave something open."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from derive.checking.judging.arithmetic import NoValueError, Value

Residuals = Callable[[list[float], Sequence[int]], list[Value | None]]
"""Of the equations with these indices, at a point. None for one that has no value there."""

_Row = list[tuple[float, float]]
"""Each slope, and how far it can be trusted."""


def solve(residuals: Residuals, count: int, start: Sequence[float]) -> tuple[list[Value], list[int]]:
    """The unknowns, and the equations that fixed them. An unknown that none fixes keeps its starting value."""
    point = list(start)
    here = residuals(point, range(count))
    rows = _slopes(residuals, point, range(count), here)
    chosen, columns = _independent(rows)
    matrix, values = [rows[index] for index in chosen], [here[index] for index in chosen]
    last = before = float("inf")
    for _ in range(40):
        inverse = _inverse([[row[column][0] for column in columns] for row in matrix])
        known = [value for value in values if value]
        changes = [_combined(row, known) for row in inverse]
        excess = max((abs(change) / (noise or 1e-300) for change, noise, _ in changes), default=0)
        size = _size(changes, point, columns)
        if excess <= 4 or (size < 1e-9 and size > before / 10):
            solved = [(x, 0.0, 0.0) for x in point]
            for column, (change, noise, slack) in zip(columns, changes, strict=True):
                solved[column] = (point[column] - change, noise + abs(change), slack)
            return solved, chosen
        before = size
        for halving in range(12):
            trial = list(point)
            for column, (change, _, _) in zip(columns, changes, strict=True):
                trial[column] -= change / 3**halving
            values = residuals(trial, chosen)
            known = [value for value in values if value]
            if len(known) == len(values):
                last = _size([_combined(row, known) for row in inverse], point, columns)
                if last < size or excess < 1e3 or size < 1e-9:
                    break
        else:
            break
        point = trial
        if last > 1e-3 * size:
            matrix = _slopes(residuals, point, chosen, values)
    raise NoValueError


def root(function: Callable[[float], Value], start: float) -> Value:
    """By the secant method, which needs two values where the function is linear."""
    a, b = start, start + (abs(start) * 1e-3 or 1.0)
    first, second = function(a), function(b)
    for _ in range(4):
        if abs(second[0] - first[0]) > 1e5 * first[1]:
            break
        b = a + (b - a) * 1e4
        second = function(b)
    rate = (second[0] - first[0]) / (b - a)
    for _ in range(40):
        change = second[0] / rate
        if abs(second[0]) <= 4 * second[1] or abs(change) <= 1e-14 * abs(b):
            return b - change, second[1] / abs(rate) + abs(change), second[2] / abs(rate)
        a, first, b = b, second, b - change
        second = function(b)
        if abs(second[0] - first[0]) > 1e3 * second[1]:
            rate = (second[0] - first[0]) / (b - a)
    raise NoValueError


def _size(changes: list[Value], point: list[float], columns: list[int]) -> float:
    pairs = zip(changes, columns, strict=True)
    return sum(abs(change) / (abs(point[column]) + 1e9 * noise or 1) for (change, noise, _), column in pairs)


def _combined(weights: list[float], values: list[Value]) -> Value:
    pairs = list(zip(weights, values, strict=True))
    return (
        sum(weight * value[0] for weight, value in pairs),
        sum(abs(weight) * value[1] for weight, value in pairs),
        sum(abs(weight) * value[2] for weight, value in pairs),
    )


def _slopes(residuals: Residuals, point: list[float], indices: Sequence[int], here: list[Value | None]) -> list[_Row]:
    rows: list[_Row] = [[] for _ in indices]
    for column, x in enumerate(point):
        step = abs(x) * 1e-6 or 1e-6
        for attempt in range(7):
            there = residuals([*point[:column], x + step, *point[column + 1 :]], indices)
            pairs = [(a, b) for a, b in zip(here, there, strict=True) if a and b]
            clarity = max((abs(b[0] - a[0]) / (a[1] + b[1] or 1e-300) for a, b in pairs), default=0)
            if clarity > 1e6 or not pairs or attempt == 6 or (not clarity and attempt > 2):
                break
            step *= min(1e7 / clarity, 1e6) if clarity else 1e6
        for row, a, b in zip(rows, here, there, strict=True):
            rate = (b[0] - a[0]) / step if a and b else 0.0
            row.append((rate, (a[1] + b[1]) / step + 1e-5 * abs(rate) if a and b and rate else 0.0))
    return rows


def _independent(rows: list[_Row]) -> tuple[list[int], list[int]]:
    """The rows that raise the rank, in order, and the column that each one fixes."""
    pivots: dict[int, _Row] = {}
    chosen = []
    for index, row in enumerate(rows):
        for column, pivot in pivots.items():
            if row[column][0]:
                weight = row[column][0] / pivot[column][0]
                doubt = (row[column][1] + abs(weight) * pivot[column][1]) / abs(pivot[column][0])
                row = [
                    (a - weight * b, m + abs(weight) * n + doubt * abs(b))
                    for (a, m), (b, n) in zip(row, pivot, strict=True)
                ]
                row[column] = (0.0, 0.0)
        clarity, column = max((abs(a) / (m or 1e-300), -column) for column, (a, m) in enumerate(row))
        if clarity > 3:
            pivots[-column] = row
            chosen.append(index)
        if len(pivots) == len(row):
            break
    return chosen, list(pivots)


def _inverse(matrix: list[list[float]]) -> list[list[float]]:
    """The order in which `_independent` found them makes the diagonal safe to pivot on."""
    size = len(matrix)
    rows = [[*row, *(float(index == other) for other in range(size))] for index, row in enumerate(matrix)]
    for index in range(size):
        pivot = rows[index] = [entry / rows[index][index] for entry in rows[index]]
        for other, row in enumerate(rows):
            if other != index and (weight := row[index]):
                rows[other] = [entry - weight * each for entry, each in zip(row, pivot, strict=True)]
    return [row[size:] for row in rows]

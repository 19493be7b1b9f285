"""Sums over a decision diagram: probabilities, exact counts and the importance of each variable."""

import decimal
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats, Indices
from faultcast.maths.logic.diagram import FALSE, TRUE, Diagram

MAX_JOINT_CASES = 25_000_000
_CELLS_AT_ONCE = 4_000_000
_DIGITS = 120
_NOISE = decimal.Decimal(10) ** (12 - _DIGITS)
_EITHER = np.array([[False], [True]])


@dataclass(frozen=True)
class Factor:
    """Variables on adjacent levels that are independent of all others, and the values they take together."""

    variables: Sequence[int]
    patterns: NDArray[np.bool_]

    @classmethod
    def single(cls, variable: int) -> "Factor":
        """Its patterns are false, then true."""
        return cls((variable,), _EITHER)


class ImportanceMeasures(NamedTuple):
    birnbaum: float
    criticality: float
    achievement: float
    reduction: float


class _FactorStep(NamedTuple):
    factor: int
    first_level: int
    entries: Indices
    exits: Indices
    """Where each pattern (rows) leads from each entry (columns)."""


class Sums:
    """Weights come in the order of `factors`, with a row for each pattern."""

    def __init__(self, diagram: Diagram, factors: Sequence[Factor]) -> None:
        self._diagram, self._factors = diagram, factors
        highest_parent = np.full(len(diagram.level), len(diagram.order))
        for children in (diagram.low, diagram.high):
            np.minimum.at(highest_parent, children, diagram.level)
        highest_parent[diagram.root] = -1
        self._steps = []
        for number, factor in enumerate(factors):
            first = diagram.level_of[factor.variables[0]]
            nodes = diagram.nodes_at(first, len(factor.variables))
            entries = nodes[highest_parent[nodes] < first]
            if (cases := len(entries) * factor.patterns.size) > MAX_JOINT_CASES:
                raise LimitError(
                    f"{len(factor.variables)} blocks that depend on each other make {cases:,} cases, past "
                    f"the limit of {MAX_JOINT_CASES:,}. Give each subsystem its own crew."
                )
            if len(entries):
                exits = diagram.follow(entries, first, factor.patterns[:, None])
                self._steps.append(_FactorStep(number, first, entries, exits))
        self._steps.sort(key=lambda step: -step.first_level)

    def chances(self, weights: Sequence[Floats]) -> Floats:
        """Of false and of true (rows), for each column of weights. Neither is taken from 1."""
        columns, size = weights[0].shape[1], len(self._diagram.level)
        width = max(1, _CELLS_AT_ONCE // max([size, *(step.exits.size for step in self._steps)]))
        result = np.empty((2, columns))
        for start in range(0, columns, width):
            part = slice(start, start + width)
            values = np.zeros((size, 2, min(width, columns - start)))
            values[FALSE, 0] = values[TRUE, 1] = 1
            for factor, _, entries, exits in self._steps:
                values[entries] = np.einsum("pebt,pt->ebt", values[exits], weights[factor][:, part])
            result[:, part] = values[self._diagram.root]
        result /= result.sum(axis=0)
        return result

    def slopes(self, weights: Sequence[Floats]) -> dict[int, Floats]:
        """By factor, each of one variable: Birnbaum's importance for each column, to a float's digits."""
        columns, size = weights[0].shape[1], len(self._diagram.level)
        slopes = {step.factor: np.empty(columns) for step in self._steps}
        width = max(1, _CELLS_AT_ONCE // size)
        for start in range(0, columns, width):
            part = slice(start, start + width)
            false, reach = np.zeros((2, size, min(width, columns - start)))
            false[FALSE] = reach[self._diagram.root] = 1
            for factor, _, entries, exits in self._steps:
                false[entries] = np.einsum("pet,pt->et", false[exits], weights[factor][:, part])
            for factor, _, entries, exits in reversed(self._steps):
                slopes[factor][part] = (reach[entries] * (false[exits[0]] - false[exits[1]])).sum(axis=0)
                np.add.at(reach, exits, weights[factor][:, None, part] * reach[entries])
        return slopes

    def count_false(self, weights: Sequence[Sequence[int]]) -> int:
        """The number of cases in which the function is false, if a pattern stands for `weights` cases."""
        values = np.zeros(len(self._diagram.level), dtype=object)
        # Each value counts over all factors, so one that a path skips needs no correction.
        values[FALSE] = math.prod(map(sum, weights))
        for factor, _, entries, exits in self._steps:
            values[entries] = np.array(weights[factor], dtype=object) @ values[exits] // sum(weights[factor])
        return int(values[self._diagram.root])

    def importance(self, weights: Sequence[Floats]) -> list[ImportanceMeasures]:
        """For each variable, from the chance of true when it is forced to true and when to false.

        These chances differ in their late digits, so they are computed with many.
        """
        with decimal.localcontext(decimal.Context(prec=_DIGITS)):
            total, shifts = self._shifts([_precise(row) for row in weights])
            return [_measures(total, *shift) for shift in shifts]

    def _shifts(self, weights: list[NDArray[Any]]) -> tuple[decimal.Decimal, list[list[decimal.Decimal]]]:
        diagram, zero = self._diagram, decimal.Decimal(0)
        values, reach = np.full((2, len(diagram.level)), zero, dtype=object)
        values[TRUE] = reach[diagram.root] = decimal.Decimal(1)
        for factor, _, entries, exits in self._steps:
            values[entries] = weights[factor] @ values[exits]
        shifts = [[zero, zero] for _ in diagram.order]
        for factor, first, entries, exits in reversed(self._steps):
            flow = np.outer(weights[factor], reach[entries])
            np.add.at(reach, exits, flow)
            for column, variable in enumerate(self._factors[factor].variables):
                flipped = self._factors[factor].patterns.copy()
                flipped[:, column] ^= True
                others = diagram.follow(entries, first, flipped[:, None])
                for forced in (False, True):
                    moved = (others != exits) & (flipped[:, column] == forced)[:, None]
                    changes = flow[moved] * (values[others[moved]] - values[exits[moved]])
                    shifts[variable][forced] = sum(changes, zero)
        return values[diagram.root], shifts


def _precise(chances: Floats) -> NDArray[Any]:
    exact = np.array([+decimal.Decimal(chance) for chance in chances.tolist()], dtype=object)
    scaled: NDArray[Any] = exact / exact.sum()
    return scaled


def _measures(
    total: decimal.Decimal, if_false: decimal.Decimal, if_true: decimal.Decimal
) -> ImportanceMeasures:
    def clean(value: decimal.Decimal) -> decimal.Decimal:
        return value if abs(value) > total * _NOISE else decimal.Decimal(0)

    birnbaum = float(clean(if_true - if_false))
    if not total:
        return ImportanceMeasures(birnbaum, 0.0, math.inf if if_true else 1.0, 1.0)
    without = clean(total + if_false)
    return ImportanceMeasures(
        birnbaum,
        float(clean(-if_false) / total),
        float(clean(total + if_true) / total),
        float(total / without) if without else math.inf,
    )

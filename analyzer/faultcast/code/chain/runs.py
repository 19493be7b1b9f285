"""Runs through a discrete chain in which each visit may fail.

With P the chances of moving on (a row's shortfall ends the run) and q the chance that a visit
fails, the chance f of failing from each state solves f = q + (1 − q)·P f.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from faultcast.maths.arrays import Floats, Indices


@dataclass(frozen=True)
class Runs:
    """Where runs start and how they move. From every state, a run must be able to end."""

    start: Floats
    sources: Indices
    targets: Indices
    chances: Floats

    def failure_from(self, hazards: Floats) -> Floats:
        """The chance that a run fails, from each state on. A visit passes with chance e^−hazard."""
        passing = np.exp(-hazards)[self.sources] * self.chances
        return _solve(self.sources, self.targets, passing, -np.expm1(-hazards))

    def failure(self, hazards: Floats) -> float:
        return min(1.0, float((self.start * self.failure_from(hazards)).sum()))

    def arrivals(self, hazards: Floats) -> Floats:
        """How often a run arrives in each state before it has failed, on average."""
        passing = np.exp(-hazards)[self.sources] * self.chances
        return _solve(self.targets, self.sources, passing, self.start)


def _solve(rows: Indices, columns: Indices, values: Floats, constant: Floats) -> Floats:
    """Solve x = constant + A x."""
    size = len(constant)
    moves = scipy.sparse.csc_matrix((values, (rows, columns)), shape=(size, size))
    factors = scipy.sparse.linalg.splu(scipy.sparse.identity(size, format="csc") - moves)
    solution: Floats = np.maximum(factors.solve(constant), 0.0)
    return solution

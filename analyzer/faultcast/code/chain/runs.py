"""Runs through a discrete chain in which each visit may fail.

With P the chances of moving on (a row's shortfall ends the run) and q the chance that a visit
fails, the chance f of failing from each state solves f = q + (1 − q)·P f.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faultcast.maths.arrays import Floats, Indices

_MOST_SWEEPS = 800
_SETTLED = 1e-15
_FEW_MOVES = 150_000


@dataclass(frozen=True)
class Runs:
    """Where runs start and how they move. From every state, a run must be able to end."""

    start: Floats
    sources: Indices
    targets: Indices
    chances: Floats
    long: bool = False
    """Runs take thousands of steps, so sweeping is not worth a try."""

    def failure_from(self, hazards: Floats) -> Floats:
        """The chance that a run fails, from each state on. A visit passes with chance e^−hazard."""
        passing = np.exp(-hazards)[self.sources] * self.chances
        return self._solve(self.sources, self.targets, passing, -np.expm1(-hazards))

    def failure(self, hazards: Floats) -> float:
        return min(1.0, float((self.start * self.failure_from(hazards)).sum()))

    def arrivals(self, hazards: Floats) -> Floats:
        """How often a run arrives in each state before it has failed, on average."""
        passing = np.exp(-hazards)[self.sources] * self.chances
        return self._solve(self.targets, self.sources, passing, self.start)

    def _solve(self, rows: Indices, columns: Indices, values: Floats, constant: Floats) -> Floats:
        """Solve x = constant + A x."""
        size = len(constant)
        if not self.long:
            estimate, multiply = constant, _multiplier(rows, columns, values, size)
            for _ in range(_MOST_SWEEPS):
                better = constant + multiply(estimate)
                if (better - estimate <= _SETTLED * better).all():
                    return better
                estimate = better

        import scipy.sparse
        import scipy.sparse.linalg

        moves = scipy.sparse.csc_matrix((values, (rows, columns)), shape=(size, size))
        factors = scipy.sparse.linalg.splu(scipy.sparse.identity(size, format="csc") - moves)
        solution: Floats = np.maximum(factors.solve(constant), 0.0)
        return solution


def _multiplier(rows: Indices, columns: Indices, values: Floats, size: int) -> Callable[[Floats], Floats]:
    """SciPy multiplies several times faster, but on a small chain loading it costs more than it saves."""
    if len(values) <= _FEW_MOVES:
        return lambda vector: np.asarray(np.bincount(rows, values * vector[columns], size), dtype=float)
    import scipy.sparse

    multiply: Callable[[Floats], Floats] = scipy.sparse.csr_matrix(
        (values, (rows, columns)), (size, size)
    ).dot
    return multiply

"""A chain and the functions' risks to the chance of a clean run."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from faultcast.code.chain.exposure import PER_CALL, Exposure
from faultcast.code.chain.model import Chain
from faultcast.code.chain.product import hazard, rounded
from faultcast.code.chain.shares import ratio
from faultcast.maths.arrays import Floats, Indices

_MOST_STEPS = 30
_CLOSE = 1e-9
_SMALLEST_PER_RUN = 1e-9
"""Below this, a chain is not pushed further: its failure rates would swamp all others."""


class Solution(Protocol):
    """Answers for any risks, which are parallel to `CallGraph.nodes`."""

    exposure: Exposure

    def passes(self, size: int) -> Floats: ...
    def per_run(self, risks: Floats, gamma: float) -> float: ...
    def failure(self, risks: Floats, gamma: float) -> float: ...
    def gains(self, risks: Floats, gamma: float) -> Floats: ...


@dataclass(frozen=True)
class Runs:
    """Where runs start and how they move. From every state, a run must be able to end.

    With P the chances of moving on and q the chance that a visit fails, the chance f of failing from each
    state solves f = q + (1 − q)·P f.
    """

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


class ChainEvaluator:
    def __init__(self, chain: Chain, exposure: Exposure = PER_CALL) -> None:
        self.chain, self.exposure = chain, exposure
        passes = self.passes(0)
        self._counted = chain.passes * ratio(exposure.of(passes), passes)[chain.functions]
        """The passes of a visit that count."""
        self.runs = Runs(chain.start, chain.sources, chain.targets, chain.chances)

    def passes(self, size: int) -> Floats:
        """How often each function runs in a mean run."""
        chain = self.chain
        return np.bincount(chain.functions, chain.passes * chain.visits[chain.owners], size).astype(float)

    def per_run(self, risks: Floats, gamma: float) -> float:
        return rounded(1 - self.failure(risks, gamma))

    def failure(self, risks: Floats, gamma: float) -> float:
        return self._failure(self.hazards(risks, gamma))

    def hazards(self, risks: Floats, gamma: float) -> Floats:
        """For each state, −log of the chance that a visit does not fail."""
        return np.bincount(self.chain.owners, self._own_hazards(risks, gamma), len(self.chain.start)).astype(
            float
        )

    def gains(self, risks: Floats, gamma: float) -> Floats:
        """For each function, how much `per_run` would rise without its risk, to first order."""
        chain, hazards = self.chain, self.hazards(risks, gamma)
        failing = self.runs.failure_from(hazards)
        leverage = self.runs.arrivals(hazards) * np.maximum(1 - failing, 0)
        leverage *= chain.stretches / (1 + (chain.stretches - 1) * (chain.start @ failing)) ** 2
        gains = leverage[chain.owners] * self._own_hazards(risks, gamma)
        return np.bincount(chain.functions, gains, len(risks)).astype(float)

    def _failure(self, hazards: Floats) -> float:
        once, stretches = self.runs.failure(hazards), self.chain.stretches
        # The number of stretches in a run is geometric, as everything else in a Markov chain.
        return stretches * once / (1 + (stretches - 1) * once)

    def _own_hazards(self, risks: Floats, gamma: float) -> Floats:
        """Of 2.5 passes in a mean visit, two are certain and the third comes every other time."""
        chances = gamma * risks[self.chain.functions]
        part, whole = np.modf(self._counted)
        hazards: Floats = whole * hazard(chances) + hazard(part * chances)
        return hazards


class Estimated(ChainEvaluator):
    """A chain of estimated counts, in which the passes of a visit are geometric like everything else.

    Every call has its return, so at order 1 it is an electrical network whose conductances are the counts,
    with each module's hazard as a leak. By Rayleigh's law, one more call cannot lessen what leaks away.
    """

    def hazards(self, risks: Floats, gamma: float) -> Floats:
        return np.log1p(super().hazards(risks, gamma))

    def hazards_for(self, risks: Floats, gamma: float, failure: float) -> Floats:
        """With all the visits' odds of failing multiplied by the one factor at which runs fail so often."""
        odds = super().hazards(risks, gamma)

        def miss(scale: float) -> float:
            """In logarithms, a run's odds of failing are nearly a straight line over the factor."""
            return _log_odds(self._failure(np.log1p(odds * math.exp(scale)))) - _log_odds(failure)

        scale, missed, slope = 0.0, miss(0.0), 1.0
        for _ in range(_MOST_STEPS):
            if abs(missed) < _CLOSE:
                break
            step = max(-2.0, min(2.0, -missed / slope))
            scale, before, missed = scale + step, missed, miss(scale + step)
            slope = max((missed - before) / step, 0.1)
        return np.log1p(odds * math.exp(scale))

    def _own_hazards(self, risks: Floats, gamma: float) -> Floats:
        return self._counted * hazard(gamma * risks[self.chain.functions])


def _log_odds(failure: float) -> float:
    failure = min(max(failure, 1e-300), 1 - _SMALLEST_PER_RUN)
    return math.log(failure) - math.log1p(-failure)

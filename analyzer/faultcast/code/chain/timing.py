"""A chain of visits to a chain in time, in which runs follow each other without a pause."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from faultcast.code.chain.model import START, Chain
from faultcast.maths.arrays import Floats
from faultcast.systems.markov.maths.model import RateChain
from faultcast.systems.markov.result import VirtualState

BETWEEN_RUNS = "(start)"
_SHARE_BETWEEN_RUNS = 0.01
_SHORTEST_VISIT = 1e-3
"""As a part of the mean visit. A clock may show no time at all."""


@dataclass(frozen=True)
class TimedChain:
    """The states of `chain`, and a last one that stands between runs."""

    chain: Chain
    timed: RateChain
    visits: Floats

    def names(self) -> list[str]:
        modules = dict(enumerate(name.replace("<-", "‹-").replace("←", "‹-") for name in self.chain.modules))
        modules[START] = BETWEEN_RUNS
        return [
            *("<-".join(modules[module] for module in history) for history in self.chain.histories),
            BETWEEN_RUNS,
        ]

    def start(self) -> dict[str, float]:
        return {
            name: chance
            for name, chance in zip(self.names(), self.timed.start.tolist(), strict=True)
            if chance
        }

    def failures_per_run(self) -> float:
        """If runs went on after a failure."""
        leaving = np.asarray(self.timed.rates.sum(axis=1)).ravel()
        return float(self.visits @ (self.timed.failure_rates / leaving)) * self.chain.stretches

    def states(self) -> list[VirtualState]:
        """The most visited first."""
        names, states = self.names(), []
        rates = self.timed.rates
        for state in np.argsort(-self.visits, kind="stable").tolist():
            row = slice(rates.indptr[state], rates.indptr[state + 1])
            moves = {
                names[to]: rate for to, rate in zip(rates.indices[row], rates.data[row].tolist(), strict=True)
            }
            states.append(VirtualState(names[state], float(self.timed.failure_rates[state]), [], moves))
        return states


def measured_run_seconds(chain: Chain) -> float | None:
    return float(chain.visits @ chain.seconds) or None


def steady(failure_rate: float) -> RateChain:
    return RateChain(scipy.sparse.csr_matrix((1, 1)), np.ones(1), np.array([failure_rate]))


def in_time(chain: Chain, hazards: Floats, run_seconds: float) -> TimedChain:
    """Visits last as measured, or else equally long, scaled so that a mean run takes `run_seconds`.

    A state left at rate μ gets the failure rate μ·q/(1 − q), so that a visit still fails with chance q.
    """
    size = len(hazards)
    visits = chain.visits / chain.stretches
    lengths = chain.seconds if chain.seconds.any() else np.ones(size)
    lengths = np.maximum(lengths, _SHORTEST_VISIT * (visits @ lengths) / visits.sum())
    stretch = run_seconds / chain.stretches
    pace = (visits @ lengths) / ((1 - _SHARE_BETWEEN_RUNS) * stretch) / lengths

    ending = 1 - np.bincount(chain.sources, chain.chances, size)
    enders, starts = np.flatnonzero(ending > 1e-11), np.flatnonzero(chain.start)
    sources = np.concatenate([chain.sources, enders, np.full(len(starts), size)])
    targets = np.concatenate([chain.targets, np.full(len(enders), size), starts])
    chances = np.concatenate([chain.chances, ending[enders], chain.start[starts]])
    rates = chances * np.append(pace, 1 / (_SHARE_BETWEEN_RUNS * stretch))[sources]
    matrix = scipy.sparse.csr_matrix((rates, (sources, targets)), shape=(size + 1, size + 1))
    failure_rates = np.append(pace * np.expm1(np.minimum(hazards, 50)), 0.0)
    return TimedChain(
        chain, RateChain(matrix, np.append(chain.start, 0.0), failure_rates), np.append(visits, 1.0)
    )

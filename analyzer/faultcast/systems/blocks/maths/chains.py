"""Many Markov chains solved at once. A diagram of a thousand blocks has a thousand tiny ones."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from faultcast.maths.arrays import Floats, Indices

SMALL = 64
_MODEST, _BATCH_STATES, _FEW_STEPS = 5_000, 20_000, 10_000
_CELLS_AT_ONCE = 2_000_000
_SPARE_TERMS = 20
# Products of smaller entries are subnormal, which is slow.
_FLUSHED = 1e-150


@dataclass(frozen=True)
class Chain:
    """It starts in state 0. Moves between the same two states add up."""

    size: int
    sources: Indices
    targets: Indices
    rates: Floats

    @cached_property
    def pace(self) -> float:
        """The fastest rate at which a state is left."""
        return float(np.bincount(self.sources, self.rates, 1).max())

    @cached_property
    def matrix(self) -> Any:
        import scipy.sparse

        return scipy.sparse.csr_matrix((self.rates, (self.sources, self.targets)), shape=(self.size,) * 2)


class ObservedChains:
    """Chains whose states are sorted into outcomes, numbered from 0, or have a row of weights each."""

    def __init__(self, chains: Sequence[Chain], outcomes: Sequence[Indices | Floats]) -> None:
        self._chains, self._outcomes = chains, outcomes
        first: dict[object, int] = {}
        self._same_as = [
            first.setdefault(
                tuple(part.tobytes() for part in (chain.sources, chain.targets, chain.rates, seen))
                if chain.size < 100_000
                else number,
                number,
            )
            for number, (chain, seen) in enumerate(zip(chains, outcomes, strict=True))
        ]
        self._by_size = defaultdict(list)
        for number in first.values():
            self._by_size[chains[number].size].append(number)

    @property
    def all_small(self) -> bool:
        return max(self._by_size, default=0) <= SMALL

    def at(self, times: Floats) -> list[Floats]:
        """For each chain, the chance of each outcome (rows) at each time (columns)."""
        solved: dict[int, Floats] = {}
        for numbers in self._batches(float(times.max())):
            solved |= self._large(numbers, times)
        for size, numbers in self._by_size.items():
            if size > SMALL:
                continue
            batch = max(1, _CELLS_AT_ONCE // (size * (size + _SPARE_TERMS + len(times))))
            for start in range(0, len(numbers), batch):
                chosen = numbers[start : start + batch]
                together = _solve_small([self._chains[number] for number in chosen], times)
                for number, states in zip(chosen, together, strict=True):
                    seen = self._outcomes[number]
                    weights = seen.T if seen.ndim == 2 else np.arange(seen.max() + 1)[:, None] == seen
                    solved[number] = weights @ states.T
        return [solved[number] for number in self._same_as]

    def _batches(self, last_time: float) -> Iterator[list[int]]:
        """Medium chains are solved together to share the overhead; large or stiff ones alone."""
        batch, states = list[int](), 0
        for number in (number for size, same in self._by_size.items() if size > SMALL for number in same):
            chain = self._chains[number]
            if chain.size > _MODEST or chain.pace * last_time > _FEW_STEPS:
                yield [number]
                continue
            if states + chain.size > _BATCH_STATES:
                yield batch
                batch, states = [], 0
            batch.append(number)
            states += chain.size
        if batch:
            yield batch

    def _large(self, numbers: list[int], times: Floats) -> dict[int, Floats]:
        import scipy.sparse

        from faultcast.maths.transient import transient

        chains = [self._chains[number] for number in numbers]
        states = np.cumsum([0, *(chain.size for chain in chains)])
        observers = [
            scipy.sparse.csr_matrix(
                seen if seen.ndim == 2 else (np.ones(len(seen)), seen, np.arange(len(seen) + 1))
            )
            for seen in map(self._outcomes.__getitem__, numbers)
        ]
        outcomes = np.cumsum([0, *(observer.shape[1] for observer in observers)])
        observe = observers[0] if len(chains) == 1 else scipy.sparse.block_diag(observers, format="csr")
        rates = chains[0].matrix if len(chains) == 1 else scipy.sparse.block_diag([c.matrix for c in chains])
        start = np.zeros(states[-1])
        start[states[:-1]] = 1 / len(chains)
        chances = np.maximum(transient(rates, start, times.tolist(), observe=observe).T, 0) * len(chains)
        return dict(zip(numbers, np.split(chances, outcomes[1:-1]), strict=True))


def _solve_small(chains: list[Chain], times: Floats) -> Floats:
    """By chain, time and state: a Poisson series for one short step, then its repeated squares.

    Nothing is subtracted, so a tiny probability keeps its digits.
    """
    size = chains[0].size
    step = np.zeros((len(chains), size, size))
    for rates, chain in zip(step, chains, strict=True):
        np.add.at(rates, (chain.sources, chain.targets), chain.rates)
    leaving = step.sum(axis=2)
    pace = 2.0 ** math.ceil(math.log2(leaving.max() or 1))
    step[:, range(size), range(size)] = pace - leaving
    step /= pace
    rests, counts = np.modf(times * pace)

    term = np.broadcast_to(np.eye(size), step.shape)
    power, first_rows = term.copy(), [term[:, 0]]
    for order in range(1, size + _SPARE_TERMS):
        term = term @ step / order
        power += term
        first_rows.append(term[:, 0].copy())
    series = np.vander(rests, len(first_rows), increasing=True)
    states: Floats = series @ np.stack(first_rows, axis=1)
    while counts.any():
        power[power < _FLUSHED] = 0
        power /= power.sum(axis=2, keepdims=True)
        counts, odd = np.divmod(counts, 2)
        states[:, odd > 0] = states[:, odd > 0] @ power
        power = power @ power
    states /= states.sum(axis=2, keepdims=True)
    return states

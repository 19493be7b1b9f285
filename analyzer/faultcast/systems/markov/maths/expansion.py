"""Every reachable virtual state of a higher-order chain, a whole frontier at a time.

A history is coded as one integer whose digits are modules, counted from 1, the newest last.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from faultcast.maths.arrays import Indices
from faultcast.systems.markov.maths.model import History, MarkovModel, MergedChain, RateChain

_BATCH_MOVES = 500_000

Codes = NDArray[Any]
"""64-bit integers, or Python's own where those are too short."""


@dataclass(frozen=True)
class VirtualStates:
    model: MarkovModel
    merged: MergedChain
    codes: Codes
    merged_states: Indices
    """For each virtual state, the merged one that it behaves as."""

    def __len__(self) -> int:
        return len(self.codes)

    def histories(self) -> Iterator[History]:
        for code in self.codes.tolist():
            history = []
            while code:
                code, digit = divmod(code, len(self.model.orders) + 1)
                history.append(digit - 1)
            yield tuple(history)

    def chain(self) -> RateChain:
        """The first-order chain over all virtual states, unmerged. The start states come first."""
        following, moves = _Stepper(self.model, self.merged).step(self.codes, self.merged_states)
        order = np.argsort(self.codes)
        targets = order[np.searchsorted(self.codes[order], following)]
        first = np.append(0, np.cumsum(np.diff(self.merged.first_moves)[self.merged_states]))
        rates = scipy.sparse.csr_matrix(
            (self.merged.move_rates[moves], targets, first), shape=(len(self),) * 2
        )
        start = np.zeros(len(self))
        start[: len(self.merged.starts)] = [chance for _, chance in self.merged.starts.values()]
        return RateChain(rates, start, self.merged.chain.failure_rates[self.merged_states])


def _longest_short_code(model: MarkovModel) -> int:
    return int(62 / np.log2(len(model.orders) + 1)) - 1


class _Stepper:
    def __init__(self, model: MarkovModel, merged: MergedChain) -> None:
        self.kind = np.int64 if max(model.orders) <= _longest_short_code(model) else object
        self.base = len(model.orders) + 1
        self._first_moves = merged.first_moves
        modules = np.array([history[0] for history in merged.histories])[merged.targets]
        self._digits = (modules + 1).astype(self.kind)
        self._limits = np.array([self.base**order for order in model.orders], dtype=self.kind)[modules]

    def step(self, codes: Codes, states: Indices) -> tuple[Codes, Indices]:
        """Where each move of each state leads, and which move of the merged chain it is."""
        first = self._first_moves[states]
        counts = self._first_moves[states + 1] - first
        moves = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        return (np.repeat(codes * self.base, counts) + self._digits[moves]) % self._limits[moves], moves


def expand(model: MarkovModel, merged: MergedChain) -> VirtualStates:
    """It takes memory for every state, so ask `counting.checked_size` first."""
    stepper = _Stepper(model, merged)
    first = [
        sum((module + 1) * stepper.base**age for age, module in enumerate(history))
        for history in merged.starts
    ]
    found = [(np.array(first, dtype=stepper.kind), np.array([state for state, _ in merged.starts.values()]))]
    # Sorted runs of doubling length: looking up and adding both stay cheap, however deep the search.
    seen = [np.sort(found[0][0])]
    batch = max(1, _BATCH_MOVES // max(1, int(np.diff(merged.first_moves).max())))
    for codes, states in found:  # The list grows as states are found.
        for offset in range(0, len(codes), batch):
            following, moves = stepper.step(codes[offset : offset + batch], states[offset : offset + batch])
            following, where = np.unique(following, return_index=True)
            for run in seen:
                fresh = run[np.minimum(np.searchsorted(run, following), len(run) - 1)] != following
                following, where = following[fresh], where[fresh]
            if not len(following):
                continue
            found.append((following, merged.targets[moves[where]]))
            seen.append(following)
            while len(seen) > 1 and len(seen[-2]) <= 2 * len(seen[-1]):
                seen.append(np.sort(np.concatenate([seen.pop(), seen.pop()]), kind="stable"))
    all_codes, all_states = zip(*found, strict=True)
    return VirtualStates(model, merged, np.concatenate(all_codes), np.concatenate(all_states))

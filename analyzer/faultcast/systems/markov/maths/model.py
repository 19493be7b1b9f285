"""Higher-order Markov chains with failure rates.

A chain of order N is a first-order chain over virtual states, the last N modules visited. With
generator Q and state failure rates λ, the failure rate is Σ pᵢλᵢ where p′ = pQ, and the reliability
is Σ p̃ᵢ where p̃′ = p̃(Q − diag λ).
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from faultcast.maths.arrays import Floats, Indices
from faultcast.maths.transient import exit_shares, mean_time_to_absorption, transient
from faultcast.maths.transient.elimination import Sparse

History = tuple[int, ...]
"""Modules by number: the one that has control, then those before it."""


@dataclass(frozen=True)
class MarkovModel:
    """For `moves` and `failure_rates` alike, the longest history that matches a state wins."""

    orders: Sequence[int]
    """One for each module."""
    start: dict[History, float]
    moves: dict[History, dict[int, float]]
    failure_rates: dict[History, float]


@dataclass(frozen=True)
class RateChain:
    """A first-order chain."""

    rates: Sparse
    start: Floats
    failure_rates: Floats

    def failure_rate(self, times: Sequence[float]) -> Floats:
        return transient(self.rates, self.start, times, observe=self.failure_rates)

    def survival(self, times: Sequence[float]) -> tuple[Floats, Floats]:
        """The chances of no failure and of a failure by each time, each to its own precision."""
        rates, start, failed = self._with_failed_state()
        both = transient(rates, start, times, observe=np.column_stack([~failed, failed]))
        # The smaller of the two is the more precise, so the larger is 1 minus it.
        working, broken = np.clip(both, 0, 1).T
        return np.where(broken < 0.5, 1 - broken, working), np.where(broken < 0.5, broken, 1 - working)

    def mean_time_to_failure(self) -> float:
        return mean_time_to_absorption(*self._with_failed_state())

    def _with_failed_state(self) -> tuple[Sparse, Floats, NDArray[np.bool_]]:
        size = len(self.start)
        failing = scipy.sparse.csr_matrix(self.failure_rates[:, None])
        rates = scipy.sparse.hstack([self.rates, failing], format="csr")
        rates.resize(size + 1, size + 1)
        return rates, np.append(self.start, 0.0), np.arange(size + 1) == size


@dataclass(frozen=True)
class MergedChain:
    """The virtual states, merged wherever the model cannot tell them apart. The answers are exactly equal."""

    chain: RateChain
    histories: list[History]
    first_moves: Indices
    """State i's moves are at `first_moves[i]:first_moves[i + 1]` in `targets` and `move_rates`."""
    targets: Indices
    move_rates: Floats
    starts: dict[History, tuple[int, float]]
    """For each virtual start state, its merged state and its probability."""
    is_whole: bool
    """Nothing could be merged: these are the virtual states themselves."""

    def failure_shares(self, modules: int) -> Floats | None:
        """Of the runs that fail, the share that does so in each module."""
        chain, size = self.chain, len(self.histories)
        where = (np.arange(size), [history[0] for history in self.histories])
        exits = scipy.sparse.csr_matrix((chain.failure_rates, where), shape=(size, modules))
        return exit_shares(chain.rates, chain.start, exits)


def longest_match(history: History, named: Container[History]) -> History:
    while history and history not in named:
        history = history[:-1]
    return history


def merge_states(model: MarkovModel) -> MergedChain:
    """Remember only as much history as can still grow into one that the model names.

    The chain's size is therefore bounded by the model's own, whatever the order.
    """
    remembered: set[History] = {(module,) for module in range(len(model.orders))}
    for history in (*model.moves, *model.failure_rates):
        while history and history not in remembered:
            remembered.add(history)
            history = history[1:]
    histories: list[History] = []
    states: dict[History, int] = {}
    is_whole = True

    def state_of(history: History) -> int:
        nonlocal is_whole
        if history not in states:
            is_whole = is_whole and history in remembered
            history = longest_match(history, remembered)
            if history not in states:
                states[history] = len(histories)
                histories.append(history)
        return states[history]

    starts: dict[History, tuple[int, float]] = {}
    for history, chance in model.start.items():
        cut = history[: model.orders[history[0]]]
        starts[cut] = state_of(cut), chance + starts.get(cut, (0, 0.0))[1]
    first_moves, targets = [0], []
    rates: list[float] = []
    for history in histories:  # The list grows as states are found.
        moves = model.moves.get(longest_match(history, model.moves), {})
        targets += [state_of((module, *history)[: model.orders[module]]) for module in moves]
        rates += moves.values()
        first_moves.append(len(targets))

    size = len(histories)
    first, to, move_rates = (
        np.array(first_moves),
        np.array(targets, dtype=np.intp),
        np.array(rates, dtype=float),
    )
    start = np.zeros(size)
    for state, chance in starts.values():
        start[state] += chance
    failing = [
        model.failure_rates.get(longest_match(history, model.failure_rates), 0.0) for history in histories
    ]
    matrix = scipy.sparse.csr_matrix((move_rates, to, first), shape=(size, size), copy=True)
    chain = RateChain(matrix, start, np.array(failing))
    return MergedChain(chain, histories, first, to, move_rates, starts, is_whole)


def round_times(horizon: float, steps: int = 10) -> list[float]:
    """From 0 to about `horizon`, in steps of 1, 2 or 5 times a power of ten."""
    digit, exponent = f"{min(max(horizon, 1e-90), 1e90) / steps:.0e}".split("e")
    step = 1 if digit == "1" else 2 if digit in "23" else 5 if digit in "4567" else 10
    return [float(f"{step * count}e{exponent}") for count in range(steps + 1)]

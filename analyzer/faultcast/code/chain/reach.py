"""How runs get to some functions, such as those that a change touches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from faultcast.code.chain.passes import Calls, Passes, path_to

_ROUNDS = 64


class Way(NamedTuple):
    chance: float
    path: list[int]
    """From an entry point to one of the functions."""


def ways_to(passes: Passes, functions: Sequence[int]) -> list[Way]:
    """For each entry point that leads to any of `functions`, its likeliest call path. Likeliest first."""
    calls, goals = passes.calls, np.zeros(passes.calls.size)
    goals[list(functions)] = 1
    chances, callees = Calls(calls.size, calls.callees, calls.callers, calls.weights).likeliest(goals)
    entries = np.flatnonzero((passes.starts > 0) & (chances > 0)).tolist()
    ways = [Way(float(chances[entry]), path_to(entry, callees)[::-1]) for entry in entries]
    return sorted(ways, key=lambda way: (-way.chance, len(way.path)))


def share_through(passes: Passes, functions: Sequence[int]) -> float:
    """Of a mean run's passes, those in one of `functions` or on its behalf."""
    arrivals = np.maximum(passes.starts + passes.calls.received(passes.mean), np.finfo(float).tiny)
    shares = np.zeros(passes.calls.size)
    for _ in range(_ROUNDS):
        shares = passes.calls.received(passes.mean * shares) / arrivals
        shares[list(functions)] = 1
    return float(passes.mean @ shares / passes.mean.sum())

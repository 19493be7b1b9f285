"""The states of a class of interchangeable blocks: how many of them are in each phase."""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from faultcast.maths.arrays import Indices
from faultcast.systems.blocks.maths.model import Counts


@dataclass(frozen=True)
class ClassStates:
    """State 0 has all members new. Moves are sorted by the state they leave, and `starts` finds them."""

    members: Counts
    """For each state, the members in each phase."""
    down: Counts
    dead: Counts
    starts: Indices
    targets: Indices
    movers: Counts
    """How many members could make this move."""
    mends: Counts
    """1 for a repair, 0 for a failure."""

    def multiplicities(self) -> list[int]:
        """How many states of distinguishable blocks each state stands for."""
        orders = math.factorial(int(self.members[0, 0]))
        return [orders // math.prod(map(math.factorial, row)) for row in self.members.tolist()]


def count_states(size: int, phases: int) -> int:
    return math.comb(size + phases - 1, size)


def class_states(size: int, phases: int, cyclic: bool) -> ClassStates:
    return (_cached_states if count_states(size, phases) * phases < 10_000 else _list_states)(
        size, phases, cyclic
    )


def _list_states(size: int, phases: int, cyclic: bool) -> ClassStates:
    count, slots = count_states(size, phases), size + phases - 1
    # Stars and bars: each way to place the bars among the slots is one state, in sorted order.
    placings = itertools.chain.from_iterable(itertools.combinations(range(slots), phases - 1))
    bars = np.fromiter(placings, np.int16, count * (phases - 1)).reshape(count, phases - 1)
    ascending = np.diff(bars, axis=1, prepend=np.int16(-1), append=np.int16(slots)) - 1
    members = ascending[::-1]

    def keys(rows: Counts) -> Counts:
        return np.ascontiguousarray(rows, dtype=">u2").view(f"S{2 * phases}")[:, 0]

    sources, leaving = np.nonzero(members if cyclic else members[:, :-1])
    known, targets = keys(ascending), np.empty(len(sources), dtype=np.intp)
    for phase in range(phases):
        moved = members[sources[leaving == phase]]
        moved[:, phase] -= 1
        moved[:, (phase + 1) % phases] += 1
        targets[leaving == phase] = count - 1 - np.searchsorted(known, keys(moved))
    down = members[:, 1::2].sum(axis=1, dtype=np.int16)
    dead = np.zeros_like(down) if cyclic or phases == 1 else members[:, -1]
    starts = np.searchsorted(sources, np.arange(count + 1))
    return ClassStates(members, down, dead, starts, targets, members[sources, leaving], leaving % 2)


_cached_states = functools.lru_cache(maxsize=256)(_list_states)

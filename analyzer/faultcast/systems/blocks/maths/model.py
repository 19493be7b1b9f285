"""A system of blocks, and the rules by which they fail and are repaired."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from faultcast.maths.arrays import Floats
from faultcast.maths.logic.formula import Formula

Counts = NDArray[np.integer]


class Life(NamedTuple):
    """A block passes through phases: up in the even ones, down in the odd ones."""

    failure_rate: float
    repair_rate: float
    repairs: int | None
    """None is unlimited: phase 1 then leads back to 0. Otherwise the last phase is never left."""

    @property
    def phases(self) -> int:
        return 2 * (self.repairs or 0) + 2 if self.failure_rate else 1

    @property
    def repairable(self) -> bool:
        return self.failure_rate > 0 and self.repairs != 0

    @property
    def wears_out(self) -> bool:
        return self.failure_rate > 0 and self.repairs is not None


@dataclass(frozen=True)
class Crew:
    blocks: list[int]
    size: int
    by_priority: bool
    """Whether the first blocks listed take the whole crew. If not, all that wait share it equally."""


@dataclass(frozen=True)
class Standby:
    """Of these blocks, the first `running` that are up do the work; the others fail at their idle rates."""

    blocks: list[int]
    running: int
    idle_rates: list[float]


@dataclass(frozen=True)
class System:
    names: list[str]
    lives: list[Life]
    works: Formula
    crews: list[Crew] = field(default_factory=list)
    standbys: list[Standby] = field(default_factory=list)

    def dependencies(self) -> list[list[int]]:
        return [*(crew.blocks for crew in self.crews), *(standby.blocks for standby in self.standbys)]

    def rates(
        self, up: Mapping[int, Counts], waiting: Mapping[int, Counts]
    ) -> tuple[dict[int, Floats], dict[int, Floats]]:
        """Failure and repair rates in each of many states, for the blocks whose rates depend on others.

        `up` and `waiting` (for repair) count blocks in each state. One block may count for all its class.
        """
        failing: dict[int, Floats] = {}
        mending: dict[int, Floats] = {}
        for standby in self.standbys:
            if standby.blocks[0] in up:
                ahead = np.zeros(len(up[standby.blocks[0]]))
                for block, idle in zip(standby.blocks, standby.idle_rates, strict=True):
                    failing[block] = np.where(ahead < standby.running, self.lives[block].failure_rate, idle)
                    ahead += up[block]
        for crew in self.crews:
            if members := [block for block in crew.blocks if block in waiting]:
                queue = np.zeros(len(waiting[members[0]]))
                for block in members:
                    if crew.by_priority:
                        mending[block] = self.lives[block].repair_rate * (queue < crew.size).astype(float)
                    queue += waiting[block]
                if not crew.by_priority:
                    share = crew.size / np.maximum(queue, crew.size)
                    mending |= {block: self.lives[block].repair_rate * share for block in members}
        return failing, mending


def connected(count: int, bundles: Iterable[Iterable[int]]) -> list[int]:
    """For each of `count` items, a label that it shares with all that a chain of bundles ties it to."""
    leader = list(range(count))

    def find(item: int) -> int:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for first, *others in bundles:
        for item in others:
            leader[find(item)] = find(first)
    return [find(item) for item in range(count)]

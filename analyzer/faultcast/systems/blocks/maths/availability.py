"""The chance of working at a time: the system's logic over each block's own chance of being down."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.maths.logic.probability import Factor, ImportanceMeasures, Sums
from faultcast.systems.blocks.maths.chains import Chain, ObservedChains
from faultcast.systems.blocks.maths.groups import BlockGroup
from faultcast.systems.blocks.maths.integrals import areas
from faultcast.systems.blocks.maths.model import Life
from faultcast.systems.blocks.maths.state_space import SpaceBuilder
from faultcast.systems.blocks.maths.structure import Structure

_CELLS_AT_ONCE = 20_000_000


class StatesByKind(NamedTuple):
    working: int
    down: int
    critical: int


class Availability:
    """Only blocks that depend on each other share a state graph."""

    def __init__(self, structure: Structure, max_states: int) -> None:
        self._system = system = structure.system
        builder = SpaceBuilder(structure, max_states)
        spared = {standby.blocks[0] for standby in system.standbys}
        self._groups = [
            BlockGroup(classes, builder, any(members[0] in spared for members in classes))
            for classes in structure.groups()
        ]
        self._alone = [block for block in range(len(system.lives)) if block not in structure.dependent]
        factors = [*map(Factor.single, self._alone), *(group.factor for group in self._groups)]
        self._factor_of = {
            block: number for number, factor in enumerate(factors) for block in factor.variables
        }
        self._patterns = sum(len(factor.patterns) for factor in factors)
        self._sums = Sums(structure.failure, factors)
        lives = dict.fromkeys(system.lives[block] for block in self._alone)
        self._staged = [life for life in lives if life.phases > 2]
        self._plain = [life for life in lives if life.phases <= 2]
        self._observed = ObservedChains(
            [*map(_own_chain, self._staged), *(group.chain for group in self._groups)],
            [
                *(np.arange(life.phases) % 2 for life in self._staged),
                *(group.outcomes for group in self._groups),
            ],
        )
        self.solved_states = sum(group.chain.size for group in self._groups)

    def weights(self, times: Floats) -> list[Floats]:
        """What the other methods work from: the chances of each block's or group's outcomes, by time."""
        solved = self._observed.at(times)
        own = dict(zip(self._staged, solved, strict=False))
        own |= {life: two_phases(life, times) for life in self._plain}
        return [*(own[self._system.lives[block]] for block in self._alone), *solved[len(self._staged) :]]

    def chances(self, weights: Sequence[Floats]) -> Floats:
        """Availability and unavailability (rows)."""
        return self._sums.chances(weights)

    def at(self, times: Floats) -> Floats:
        pieces = np.array_split(times, 1 + len(times) * self._patterns // _CELLS_AT_ONCE)
        return np.hstack([self.chances(self.weights(piece)) for piece in pieces if len(piece)])

    def downtime(self, times: Floats) -> Floats:
        """The expected time spent down, from 0 to each time."""
        pace = sum(life.failure_rate + life.repair_rate * life.repairable for life in self._system.lives)
        return areas(lambda points: self.at(points)[1], times, 1 / pace) if pace else np.zeros(len(times))

    def long_run(self) -> tuple[float, float] | None:
        """Availability and unavailability once they have settled; None if blocks run out of repairs."""
        lives = self._system.lives
        if any(life.wears_out for life in lives):
            return None
        time = 50 * sum(1 / life.repair_rate for life in lives if life.failure_rate)
        for _ in range(8):
            earlier, later = self.at(np.array([time, 2 * time])).T
            if np.allclose(earlier, later, rtol=1e-8, atol=0):
                return float(later[0]), float(later[1])
            time *= 8
        return None

    def all_down(self, blocks: Sequence[int], weights: Sequence[Floats]) -> Floats:
        by_factor = defaultdict(list)
        for block in blocks:
            by_factor[self._factor_of[block]].append(block)
        chance = np.ones(weights[0].shape[1])
        for factor, members in by_factor.items():
            group = factor - len(self._alone)
            chance *= (
                weights[factor][1] if group < 0 else self._groups[group].all_down(members, weights[factor])
            )
        return chance

    def importance(self, weights: Sequence[Floats], column: int) -> list[ImportanceMeasures]:
        measures = self._sums.importance([chances[:, column] for chances in weights])
        # A group's patterns always fail the first of a class, so its members share the results evenly.
        for members in (members for group in self._groups for members in group.classes if len(members) > 1):
            own = np.array([measures[block] for block in members])
            birnbaum, criticality, achievement = own[:, :3].mean(axis=0).tolist()
            left = float(np.mean(1 / own[:, 3]))
            shared = ImportanceMeasures(birnbaum, criticality, achievement, 1 / left if left else math.inf)
            for block in members:
                measures[block] = shared
        return measures

    def state_counts(self) -> StatesByKind:
        """Counted from the logic. A state is critical if the blocks past repair stop the system alone."""
        lives = [self._system.lives[block] for block in self._alone]
        by_down = [[life.phases - life.phases // 2, life.phases // 2] for life in lives]
        by_dead = [[life.phases - life.wears_out, int(life.wears_out)] for life in lives]
        by_down += [group.states_by_down for group in self._groups]
        by_dead += [group.states_by_dead for group in self._groups]
        working, alive = self._sums.count_false(by_down), self._sums.count_false(by_dead)
        return StatesByKind(working, alive - working, int(alive < math.prod(map(sum, by_down))))


def two_phases(life: Life, times: Floats) -> Floats:
    """The chances of up and of down (rows), for a block that is repaired always or never."""
    mending = life.repair_rate if life.repairs is None else 0.0
    pace = life.failure_rate + mending
    failing, mended = (life.failure_rate / pace, mending / pace) if pace else (0.0, 1.0)
    return np.array([mended + failing * np.exp(-pace * times), failing * -np.expm1(-pace * times)])


def _own_chain(life: Life) -> Chain:
    phases = np.arange(life.phases - 1)
    return Chain(life.phases, phases, phases + 1, np.where(phases % 2, life.repair_rate, life.failure_rate))

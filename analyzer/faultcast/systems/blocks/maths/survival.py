"""The chance of never having stopped, the mean time to the first stop, and what causes it."""

from functools import cached_property

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.maths.logic.probability import Factor, Sums
from faultcast.systems.blocks.maths.availability import two_phases
from faultcast.systems.blocks.maths.causes import Stops, beside_singles, stops_of
from faultcast.systems.blocks.maths.chains import SMALL, Chain, Watch
from faultcast.systems.blocks.maths.integrals import Rule, fitted_rule
from faultcast.systems.blocks.maths.model import Life
from faultcast.systems.blocks.maths.state_space import Builder
from faultcast.systems.blocks.maths.structure import Structure

LONGEST_LIFE = 1e120
"""In units of the mean time to the first failure of any block."""
_GONE = 1e-12
_CELLS_AT_ONCE = 10_000_000


class Survival:
    """Each subsystem in series is solved alone, and needs a chain only if a repair or a spare can save it."""

    def __init__(self, structure: Structure, max_states: int) -> None:
        lives = structure.system.lives
        builder = Builder(structure, max_states)
        self._chains: list[Chain] = []
        self._stops: list[Stops | None] = []
        self._unaided: dict[int, float] = {}
        """The failure rate of each block that is in no chain."""
        self._only_singles = True
        for classes, start in structure.parts():
            blocks = [block for members in classes for block in members]
            if structure.dependent.isdisjoint(blocks) and (
                len(blocks) == 1 or not any(lives[block].repairable for block in blocks)
            ):
                self._unaided |= {block: lives[block].failure_rate for block in blocks}
                self._only_singles &= len(blocks) == 1
            else:
                space = builder.working(classes, start)
                self._chains.append(space.chain)
                self._stops.append(stops_of(classes, space))
        stopped = [np.arange(chain.size) // (chain.size - 1) for chain in self._chains]
        self._watch = Watch(self._chains, stopped)
        self._sums = Sums(structure.failure, [Factor.single(block) for block in range(len(lives))])
        self._lives = lives
        self.solved_states = sum(chain.size for chain in self._chains)

    def at(self, times: Floats) -> Floats:
        """Reliability and unreliability (rows)."""
        pieces = np.array_split(times, 1 + len(times) * len(self._lives) // _CELLS_AT_ONCE)
        return np.hstack([self._at(piece) for piece in pieces])

    def _unaided_weights(self, times: Floats) -> list[Floats]:
        own = {rate: two_phases(Life(rate, 0, 0), times) for rate in {0.0, *self._unaided.values()}}
        return [own[self._unaided.get(block, 0.0)] for block in range(len(self._lives))]

    def _at(self, times: Floats) -> Floats:
        lasting, stopped = self._sums.chances(self._unaided_weights(times))
        for going, gone in self._watch.at(times):
            lasting, stopped = lasting * going, stopped + lasting * gone
        return np.asarray(np.array([lasting, stopped]) / (lasting + stopped))

    @property
    def _is_one_large_chain(self) -> bool:
        return len(self._chains) == 1 and self._only_singles and self._chains[0].size > SMALL

    @cached_property
    def _quickest(self) -> float:
        return 1 / sum(life.failure_rate for life in self._lives)

    @cached_property
    def _lifetime(self) -> Rule | None:
        """Covers the reliability until it is gone. None if that is past `LONGEST_LIFE`."""
        # Looking further ahead costs a small chain nothing, and a large one its whole time again.
        steps = 1.5 ** np.arange(1, 41 if self._watch.all_small else 4)
        horizon = 10 * self._quickest
        while horizon < self._quickest * LONGEST_LIFE:
            ahead = horizon * steps
            if (over := self.at(ahead)[0] < _GONE).any():
                return fitted_rule(lambda times: self.at(times)[0], ahead[over][:1], self._quickest)
            horizon = float(ahead[-1])
        return None

    def mean_life(self) -> float | None:
        """Of a system that can fail. None if it is past `LONGEST_LIFE`."""
        if self._is_one_large_chain:
            mean = _mean_life(self._chains[0], sum(self._unaided.values()))
            return mean if mean < self._quickest * LONGEST_LIFE else None
        return self._lifetime and float(self._lifetime.weights @ self._lifetime.values)

    def failure_shares(self) -> Floats | None:
        """Each block's chance of being the one whose failure first stops the system. None if too costly."""
        stops = [found for found in self._stops if found]
        if len(stops) < len(self._chains):
            return None
        if self._is_one_large_chain:
            return beside_singles(self._chains[0], stops[0], self._unaided, len(self._lives))
        if not self._lifetime:
            return None
        # A part stops the system at its own rate of stopping, for as long as the system has lasted.
        times, weights, lasting = self._lifetime
        shares = np.zeros(len(self._lives))
        working = [np.column_stack([np.arange(len(rates)) < len(rates) - 1, rates]) for _, rates in stops]
        for found, seen in zip(stops, Watch(self._chains, working).at(times), strict=True):
            found.spread(seen[1:] @ (weights * _ratio(lasting, seen[0])), shares)
        if self._unaided:
            own = self._unaided_weights(times)
            others = weights * _ratio(lasting, self._sums.chances(own)[0])
            for block, slope in self._sums.slopes(own).items():
                shares[block] += self._unaided.get(block, 0) * (own[block][0] * slope) @ others
        return np.asarray(shares / shares.sum())


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0))


def _mean_life(chain: Chain, other_rate: float) -> float:
    """With blocks in series that stop the system at `other_rate` in every state."""
    from faultcast.maths.transient import mean_time_to_absorption

    live = np.arange(chain.size - 1)
    stops = Chain(chain.size, live, np.full_like(live, chain.size - 1), np.full(len(live), other_rate))
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        return mean_time_to_absorption(chain.matrix + stops.matrix, 0, np.arange(chain.size) == len(live))

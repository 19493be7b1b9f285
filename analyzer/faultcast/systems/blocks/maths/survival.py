"""The chance of never having stopped, and the mean time to the first stop."""

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.maths.logic.probability import Factor, Sums
from faultcast.systems.blocks.maths.availability import two_phases
from faultcast.systems.blocks.maths.chains import SMALL, Chain, Watch
from faultcast.systems.blocks.maths.integrals import areas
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
                self._chains.append(builder.working(classes, start))
        stopped = [np.arange(chain.size) // (chain.size - 1) for chain in self._chains]
        self._watch = Watch(self._chains, stopped)
        self._sums = Sums(structure.failure, [Factor.single(block) for block in range(len(lives))])
        self._lives = lives
        self.solved_states = sum(chain.size for chain in self._chains)

    def at(self, times: Floats) -> Floats:
        """Reliability and unreliability (rows)."""
        pieces = np.array_split(times, 1 + len(times) * len(self._lives) // _CELLS_AT_ONCE)
        return np.hstack([self._at(piece) for piece in pieces])

    def _at(self, times: Floats) -> Floats:
        own = {rate: two_phases(Life(rate, 0, 0), times) for rate in {0.0, *self._unaided.values()}}
        lasting, stopped = self._sums.chances(
            [own[self._unaided.get(block, 0.0)] for block in range(len(self._lives))]
        )
        for going, gone in self._watch.at(times):
            lasting, stopped = lasting * going, stopped + lasting * gone
        return np.asarray(np.array([lasting, stopped]) / (lasting + stopped))

    def mean_life(self) -> float | None:
        """Of a system that can fail. None if it is past `LONGEST_LIFE`."""
        quickest = 1 / sum(life.failure_rate for life in self._lives)
        if len(self._chains) == 1 and self._only_singles and self._chains[0].size > SMALL:
            mean = _mean_life(self._chains[0], sum(self._unaided.values()))
            return mean if mean < quickest * LONGEST_LIFE else None
        # Looking further ahead costs a small chain nothing, and a large one its whole time again.
        steps = 1.5 ** np.arange(1, 41 if self._watch.all_small else 4)
        horizon = 10 * quickest
        while horizon < quickest * LONGEST_LIFE:
            ahead = horizon * steps
            if (over := self.at(ahead)[0] < _GONE).any():
                return float(areas(lambda times: self.at(times)[0], ahead[over][:1], quickest)[0])
            horizon = float(ahead[-1])
        return None


def _mean_life(chain: Chain, other_rate: float) -> float:
    """With blocks in series that stop the system at `other_rate` in every state."""
    from faultcast.maths.transient import mean_time_to_absorption

    live = np.arange(chain.size - 1)
    stops = Chain(chain.size, live, np.full_like(live, chain.size - 1), np.full(len(live), other_rate))
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        return mean_time_to_absorption(chain.matrix + stops.matrix, 0, np.arange(chain.size) == len(live))

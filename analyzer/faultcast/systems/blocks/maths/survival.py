"""The chance of never having stopped, the mean time to the first stop, and what causes it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.maths.logic.probability import Factor, Sums
from faultcast.systems.blocks.maths.availability import two_phases
from faultcast.systems.blocks.maths.chains import SMALL, Chain, ObservedChains
from faultcast.systems.blocks.maths.integrals import Rule, fitted_rule
from faultcast.systems.blocks.maths.model import Life
from faultcast.systems.blocks.maths.state_space import SpaceBuilder, StateSpace
from faultcast.systems.blocks.maths.structure import Classes, Structure

LONGEST_LIFE = 1e120
"""In units of the mean time to the first failure of any block."""
_GONE = 1e-12
_CELLS_AT_ONCE = 10_000_000
_MOST_STATES_FOR_SHARES = 100_000


class Stops(NamedTuple):
    """The rate at which each class (columns) stops a chain, in each of its states (rows)."""

    classes: Classes
    rates: Floats

    def spread(self, by_class: Floats, shares: Floats) -> None:
        """The members of a class are interchangeable, so they take equal parts."""
        for members, share in zip(self.classes, by_class, strict=True):
            shares[members] = share / len(members)


def _stops_of(classes: Classes, space: StateSpace) -> Stops | None:
    chain = space.chain
    if chain.size > _MOST_STATES_FOR_SHARES:
        return None
    movers = np.repeat(np.arange(len(classes)), space.move_counts)
    stopping = chain.targets == chain.size - 1
    rates = np.zeros((chain.size, len(classes)))
    np.add.at(rates, (chain.sources[stopping], movers[stopping]), chain.rates[stopping])
    return Stops(classes, rates)


def _beside_singles(chain: Chain, stops: Stops, singles: dict[int, float], count: int) -> Floats | None:
    """For one chain in series with single blocks, whose failure rates `singles` has. It needs no curve."""
    from faultcast.maths.transient import exit_shares

    in_series = sum(singles.values())
    exits = np.column_stack([stops.rates, np.full(chain.size, in_series)])[:-1]
    found = exit_shares(chain.matrix[:-1, :-1], 0, exits)
    if found is None:
        return None
    shares = np.zeros(count)
    stops.spread(found[:-1], shares)
    shares[list(singles)] = found[-1] * np.array(list(singles.values())) / (in_series or 1)
    return shares


class Survival:
    """Each subsystem in series is solved alone, and needs a chain only if a repair or a spare can save it."""

    def __init__(self, structure: Structure, max_states: int) -> None:
        lives = structure.system.lives
        builder = SpaceBuilder(structure, max_states)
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
                self._stops.append(_stops_of(classes, space))
        stopped = [np.arange(chain.size) // (chain.size - 1) for chain in self._chains]
        self._observed = ObservedChains(self._chains, stopped)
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
        for going, gone in self._observed.at(times):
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
        steps = 1.5 ** np.arange(1, 41 if self._observed.all_small else 4)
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
        """Each block's chance of causing the first stop (Barlow-Proschan importance). None if too costly."""
        stops = [found for found in self._stops if found]
        if len(stops) < len(self._chains):
            return None
        if self._is_one_large_chain:
            return _beside_singles(self._chains[0], stops[0], self._unaided, len(self._lives))
        if not self._lifetime:
            return None
        # A part stops the system at its own rate of stopping, for as long as the system has lasted.
        times, weights, lasting = self._lifetime
        shares = np.zeros(len(self._lives))
        working = [np.column_stack([np.arange(len(rates)) < len(rates) - 1, rates]) for _, rates in stops]
        for found, seen in zip(stops, ObservedChains(self._chains, working).at(times), strict=True):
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

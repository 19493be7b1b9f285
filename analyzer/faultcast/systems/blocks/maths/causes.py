"""Which block's failure is the one that first stops the system: Barlow and Proschan's importance."""

from typing import NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.systems.blocks.maths.chains import Chain
from faultcast.systems.blocks.maths.state_space import Space
from faultcast.systems.blocks.maths.structure import Classes

MAX_STATES = 100_000


class Stops(NamedTuple):
    """The rate at which each class (columns) stops a chain, in each of its states (rows)."""

    classes: Classes
    rates: Floats

    def spread(self, by_class: Floats, shares: Floats) -> None:
        """The members of a class are interchangeable, so they take equal parts."""
        for members, share in zip(self.classes, by_class, strict=True):
            shares[members] = share / len(members)


def stops_of(classes: Classes, space: Space) -> Stops | None:
    chain = space.chain
    if chain.size > MAX_STATES:
        return None
    movers = np.repeat(np.arange(len(classes)), space.move_counts)
    stopping = chain.targets == chain.size - 1
    rates = np.zeros((chain.size, len(classes)))
    np.add.at(rates, (chain.sources[stopping], movers[stopping]), chain.rates[stopping])
    return Stops(classes, rates)


def beside_singles(chain: Chain, stops: Stops, singles: dict[int, float], count: int) -> Floats | None:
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

"""Blocks that share a crew or stand by for each other: one chain gives their joint chances."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.logic.probability import Factor
from faultcast.systems.blocks.maths.chains import Chain
from faultcast.systems.blocks.maths.state_space import SpaceBuilder, StateSpace
from faultcast.systems.blocks.maths.structure import Classes

MAX_GROUP = 200


class BlockGroup:
    """Its outcomes say how many blocks of each class are down."""

    def __init__(self, classes: Classes, builder: SpaceBuilder, has_standby: bool) -> None:
        self.classes = classes
        blocks = [block for members in classes for block in members]
        if len(blocks) > MAX_GROUP:
            raise LimitError(
                f"{len(blocks):,} blocks depend on each other, past the limit of {MAX_GROUP}. "
                "Give each subsystem its own crew."
            )
        space = builder.whole(classes)
        if has_standby:
            space = _reachable(space)
        self.chain = space.chain
        self._class_of = {block: number for number, members in enumerate(classes) for block in members}

        down, dead = np.zeros((2, self.chain.size), dtype=np.int64)
        cases = np.ones(self.chain.size, dtype=object)
        for own, digit in zip(space.by_class, space.digits, strict=True):
            base = int(own.down.max()) + 1
            down, dead = down * base + own.down[digit], dead * base + own.dead[digit]
            if own.members[0, 0] > 1:
                cases *= np.array(own.multiplicities(), dtype=object)[digit]
        codes, examples, self.outcomes = np.unique(down, return_index=True, return_inverse=True)
        self._down = [
            own.down[digit[examples]] for own, digit in zip(space.by_class, space.digits, strict=True)
        ]
        # The blocks of a class are interchangeable, so the first ones stand for those that are down.
        patterns = [
            count[:, None] > np.arange(len(members))
            for count, members in zip(self._down, classes, strict=True)
        ]
        self.factor = Factor(blocks, np.hstack(patterns))

        self.states_by_down, self.states_by_dead = [0] * len(codes), [0] * len(codes)
        for now, lasting, count in zip(self.outcomes, np.searchsorted(codes, dead), cases, strict=True):
            self.states_by_down[now] += count
            self.states_by_dead[lasting] += count

    def all_down(self, blocks: Iterable[int], chances: Floats) -> Floats:
        """The chance that these blocks are down together, from the chances of the outcomes."""
        share = np.ones(len(chances))
        for number, wanted in Counter(self._class_of[block] for block in blocks).items():
            size = len(self.classes[number])
            ways = [math.comb(down, wanted) / math.comb(size, wanted) for down in range(size + 1)]
            share *= np.array(ways)[self._down[number]]
        return share @ chances


def _reachable(space: StateSpace) -> StateSpace:
    """A cold spare cannot fail before the block that it stands in for has."""
    chain = space.chain
    found = np.zeros(chain.size, dtype=bool)
    found[0] = True
    if chain.size > 200:
        from scipy.sparse.csgraph import breadth_first_order

        found[breadth_first_order(chain.matrix, 0, return_predecessors=False)] = True
    while not found[onward := chain.targets[found[chain.sources]]].all():
        found[onward] = True
    number, kept = np.cumsum(found) - 1, found[chain.sources]
    smaller = Chain(
        int(found.sum()), number[chain.sources[kept]], number[chain.targets[kept]], chain.rates[kept]
    )
    return replace(space, digits=[digit[found] for digit in space.digits], chain=smaller)

"""The state graph in full, with every block told apart, for people to read."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.maths.logic.diagram import TRUE
from faultcast.systems.blocks.maths.chains import Chain, ObservedChains
from faultcast.systems.blocks.maths.model import Counts
from faultcast.systems.blocks.maths.structure import Structure

Condition = Literal["working", "down", "critical"]


class Move(NamedTuple):
    source: int
    target: int
    block: int
    repair: bool
    rate: float


@dataclass(frozen=True)
class StateListing:
    """States in the order of how few moves reach them."""

    phases: list[tuple[int, ...]]
    """Empty for the critical state, which stands for many."""
    conditions: list[Condition]
    moves: list[Move]

    def probabilities(self, times: Floats) -> Floats:
        """By state and time. Only right if the listing is complete."""
        size = len(self.phases)
        sources, targets = (np.array([move[end] for move in self.moves], dtype=np.intp) for end in (0, 1))
        chain = Chain(size, sources, targets, np.array([move.rate for move in self.moves]))
        return ObservedChains([chain], [np.arange(size)]).at(times)[0]


def list_states(structure: Structure, most: int) -> StateListing:
    """The first `most` states, and the moves between them."""
    lives = structure.system.lives
    sizes = np.array([life.phases for life in lives])
    last = np.array([life.phases - 1 if life.wears_out else -1 for life in lives])
    numbers = {(0,) * len(lives): 0}
    conditions: list[Condition] = ["working"]
    moves, frontier = [], list(numbers)

    def stopped(down: Counts) -> list[bool]:
        diagram = structure.failure
        levels, lows, highs = diagram.lists
        answers = []
        for row in down[:, diagram.order].tolist():
            node = diagram.root
            while node > TRUE:
                node = highs[node] if row[levels[node]] else lows[node]
            answers.append(node == TRUE)
        return answers

    while frontier:
        table = np.array(frontier)
        rates = _rates(structure, table, table == last)
        found = []
        for state, row in zip(frontier, rates, strict=True):
            for block in np.flatnonzero(row).tolist():
                phase = (state[block] + 1) % int(sizes[block])
                after = (*state[:block], phase, *state[block + 1 :])
                if after not in numbers:
                    phases = np.array(after)
                    down, critical = stopped(np.array([phases % 2, phases == last]))
                    after = () if critical else after
                    if after not in numbers:
                        if len(numbers) == most:
                            continue
                        numbers[after] = len(numbers)
                        conditions.append("critical" if critical else "down" if down else "working")
                        found += [after] if after else []
                moves.append(Move(numbers[state], numbers[after], block, phase % 2 == 0, float(row[block])))
        frontier = found
    return StateListing(list(numbers), conditions, moves)


def _rates(structure: Structure, phases: Counts, dead: Counts) -> Floats:
    """Of each block's next move (columns) in each state (rows)."""
    up = phases % 2 == 0
    waiting = ~up & ~dead
    failing, mending = structure.system.rates(
        {block: up[:, block] for block in structure.dependent},
        {block: waiting[:, block] for block in structure.dependent},
    )
    columns = [
        up[:, block] * failing.get(block, life.failure_rate)
        + waiting[:, block] * mending.get(block, life.repair_rate)
        for block, life in enumerate(structure.system.lives)
    ]
    return np.column_stack(columns)

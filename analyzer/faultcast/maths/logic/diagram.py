"""A finished decision diagram as plain arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from faultcast.maths.arrays import Indices

FALSE, TRUE = 0, 1


@dataclass(frozen=True)
class Diagram:
    """Nodes run from the two terminals upwards, level by level, so children come before parents."""

    order: list[int]
    """The variable at each level, from the top. Terminals lie one level below the last."""
    level: Indices
    low: Indices
    high: Indices
    root: int

    @classmethod
    def from_any_order(
        cls, order: list[int], level: Indices, low: Indices, high: Indices, root: int
    ) -> "Diagram":
        """From nodes of which only the terminals, the first two, are in their places."""
        sequence = np.argsort(-level, kind="stable")
        position = np.argsort(sequence)
        return cls(
            order, level[sequence], position[low[sequence]], position[high[sequence]], int(position[root])
        )

    @cached_property
    def level_of(self) -> list[int]:
        return list(np.argsort(self.order).tolist())

    @cached_property
    def lists(self) -> tuple[list[int], list[int], list[int]]:
        """Level, low and high, for loops that visit one node at a time."""
        return self.level.tolist(), self.low.tolist(), self.high.tolist()

    @cached_property
    def _ends(self) -> list[int]:
        return list(np.searchsorted(-self.level, -np.arange(len(self.order) + 1), side="right").tolist())

    def nodes_at(self, first: int, count: int = 1) -> Indices:
        return np.arange(self._ends[first + count], self._ends[first])

    def inner_nodes(self) -> Iterator[tuple[int, int, int]]:
        """Level, low and high of each node above the terminals."""
        level, low, high = self.lists
        return zip(level[2:], low[2:], high[2:], strict=True)

    def follow(self, nodes: Indices, first: int, values: NDArray[np.bool_]) -> Indices:
        """Where `nodes` lead when the levels from `first` on take `values`, whose last axis they are."""
        for offset in range(values.shape[-1]):
            onward = np.where(values[..., offset], self.high[nodes], self.low[nodes])
            nodes = np.where(self.level[nodes] == first + offset, onward, nodes)
        return nodes

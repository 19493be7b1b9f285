"""Networks and their pairwise chances. Nodes are numbered from 0."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faultcast.maths.arrays import Floats, Indices

Side = NDArray[np.bool_]

# Rounding must not fail a pair that meets its target exactly.
_SLACK = 1e-10


class Chance(NamedTuple):
    """A probability and its complement. Each is kept, as 1 − p would lose a tiny one's digits."""

    works: float
    fails: float


class Link(NamedTuple):
    a: int
    b: int
    works: float
    fails: float


class Network(NamedTuple):
    """Connected, with no link from a node to itself. Two nodes may have several links."""

    size: int
    links: tuple[Link, ...]

    def ends(self) -> Indices:
        """Two rows: each link's first node, and its second."""
        return np.array([link[:2] for link in self.links], dtype=np.intp).T

    def adjacency(self) -> NDArray[np.bool_]:
        linked = np.zeros((self.size, self.size), bool)
        first, second = self.ends()
        linked[first, second] = linked[second, first] = True
        return linked

    def with_link(self, link: Link) -> "Network":
        return Network(self.size, (*self.links, link))


class Pairs(NamedTuple):
    """Symmetric matrices that sum to 1. Neither is found by subtracting the other."""

    together: Floats
    apart: Floats

    @staticmethod
    def blank(size: int) -> "Pairs":
        return Pairs(np.eye(size), np.zeros((size, size)))

    def put(self, first: int | Indices, second: int | Indices, together: ArrayLike, apart: ArrayLike) -> None:
        self.together[first, second] = self.together[second, first] = together
        self.apart[first, second] = self.apart[second, first] = apart

    def weakest(self) -> tuple[int, int]:
        """The first of the pairs that are least likely to be connected."""
        weakness = self.apart if self.apart.max() < 0.5 else 1 / np.maximum(self.together, 1e-300)
        tied = np.triu(weakness >= weakness.max() * (1 - _SLACK), 1)
        first, second = divmod(int(tied.argmax()), len(tied))
        return first, second

    def mean_apart(self) -> float:
        size = len(self.apart)
        return float(self.apart.sum()) / (size * (size - 1))

    def below(self, target: Chance) -> NDArray[np.bool_]:
        if target.works > 0.5:
            return self.apart > target.fails * (1 + _SLACK)
        return self.together < target.works * (1 - _SLACK)

"""Solving a network part by part.

Every path between two parts passes through the same nodes (articulation points), and the parts fail
independently, so chances multiply.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats, Indices
from faultcast.systems.network.maths.frontier import Sweep
from faultcast.systems.network.maths.model import Link, Network, Pairs
from faultcast.systems.network.maths.partitions import MAX_STATES
from faultcast.systems.network.maths.topology import biconnected_pieces, hops_from, neighbours_of

_STEP_WORK = 250
"""A step's fixed cost, in states."""


class NetworkPart(NamedTuple):
    nodes: Indices
    """The first is the cut node that it shares with the parts before it."""
    links: list[int]
    network: Network


def split(network: Network) -> list[NetworkPart]:
    """The biconnected parts, each after the part that it hangs from."""
    neighbours = neighbours_of(network)
    hops = hops_from(0, neighbours)
    members = [sorted(nodes, key=lambda node: (hops[node], node)) for nodes in biconnected_pieces(neighbours)]
    members.sort(key=lambda nodes: (hops[nodes[0]], nodes))
    # Each node but the root is a later node of just one part, and a link lies in its farther end's.
    home = {node: number for number, nodes in enumerate(members) for node in nodes[1:]}
    inside: list[list[int]] = [[] for _ in members]
    for number, link in enumerate(network.links):
        inside[home[max(link.a, link.b, key=hops.__getitem__)]].append(number)
    parts = []
    for nodes, numbers in zip(members, inside, strict=True):
        local = {node: place for place, node in enumerate(nodes)}
        links = (network.links[number] for number in numbers)
        renamed = tuple(Link(local[a], local[b], works, fails) for a, b, works, fails in links)
        parts.append(NetworkPart(np.array(nodes, np.intp), numbers, Network(len(nodes), renamed)))
    return parts


def combine(size: int, parts: Sequence[NetworkPart], solve: Callable[[Network], Pairs]) -> Pairs:
    # Numbered in the order the parts add them, the nodes done so far are a slice.
    order = np.concatenate([[0], *(part.nodes[1:] for part in parts)])
    place = np.argsort(order)
    together, apart = Pairs.blank(size)
    done = 1
    for part in parts:
        inner, joint = solve(part.network), place[part.nodes[0]]
        old, new = slice(done), slice(done, done + len(part.nodes) - 1)
        reach = together[old, joint, None]
        together[old, new] = reach * inner.together[0, 1:]
        apart[old, new] = apart[old, joint, None] + reach * inner.apart[0, 1:]
        together[new, old], apart[new, old] = together[old, new].T, apart[old, new].T
        together[new, new], apart[new, new] = inner.together[1:, 1:], inner.apart[1:, 1:]
        done = new.stop
    # A sum of millions of terms may stray past 1, so the larger of the two follows the smaller.
    likely = apart < 0.5
    together, apart = np.where(likely, 1 - apart, together), np.where(likely, apart, 1 - together)
    return Pairs(together[np.ix_(place, place)], apart[np.ix_(place, place)])


class ExactSolver:
    """Remembers the parts it has solved, so a network with one more link costs only the part it changes."""

    def __init__(self) -> None:
        self.work = 0
        """The states solved so far. Unlike seconds, this is the same on every machine."""
        self._sweeps: dict[Network, Sweep] = {}
        self._solved: dict[Network, Pairs] = {}

    def pairs(self, size: int, parts: Sequence[NetworkPart]) -> Pairs:
        self._plan([part for part in parts if part.network not in self._solved])
        self.work += size * size // 20 + 20 * len(parts)
        return combine(size, parts, self._solve)

    def link_gains(self, network: Network, parts: Sequence[NetworkPart], pairs: Pairs) -> Floats:
        """How much the expected number of separated pairs would fall if each link never failed."""
        self._plan(parts)
        gains = np.zeros(len(network.links))
        # The expected number of nodes that reach a node from the parts that hang from it.
        below = np.ones(network.size)
        for part in reversed(parts):
            below[part.nodes[0]] += pairs.together[part.nodes[0], part.nodes[1:]] @ below[part.nodes[1:]]
        for part in parts:
            weights = below[part.nodes]
            reach = pairs.together[part.nodes[0]]
            weights[0] = max(1, reach.sum() - reach[part.nodes[1:]] @ weights[1:])
            gains[part.links] = self._sweeps[part.network].link_gains(weights)
        return gains

    def _plan(self, parts: Sequence[NetworkPart]) -> None:
        """The parts share one limit, and none is solved before all are known to fit."""
        left = MAX_STATES
        known, self._sweeps = self._sweeps, {}
        for network in dict.fromkeys(part.network for part in parts):
            self._sweeps[network] = known.get(network) or Sweep(network, left)
            left -= self._sweeps[network].plan.states()

    def _solve(self, network: Network) -> Pairs:
        if network not in self._solved:
            sweep = self._sweeps[network]
            self.work += sweep.plan.states() + _STEP_WORK * len(sweep.plan.steps)
            self._solved[network] = sweep.pairs()
        return self._solved[network]

"""Minimum cuts by maximum flow: the fewest links, the fewest nodes and the likeliest links.

SciPy's flows are several times as fast as NetworkX's.
"""

import itertools

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from faultcast.maths.arrays import Indices
from faultcast.systems.network.maths.model import Network, Side


def _capacities(size: int, tails: Indices, heads: Indices, amounts: Indices) -> csr_array:
    places = (tails.astype(np.int32), heads.astype(np.int32))
    return csr_array((amounts.astype(np.int32), places), shape=(size, size))


def _both_ways(network: Network, amounts: Indices) -> csr_array:
    ends = network.ends()
    return _capacities(network.size, ends.ravel(), ends[::-1].ravel(), np.tile(amounts, 2))


def _source_side(capacities: csr_array, source: int, sink: int) -> Side:
    """Of a minimum cut."""
    spare = (capacities - maximum_flow(capacities, source, sink).flow) > 0
    side = np.zeros(capacities.shape[0], bool)
    side[breadth_first_order(spare, source, return_predecessors=False)] = True
    return side


def fewest_links(network: Network) -> list[int]:
    capacities = _both_ways(network, np.ones(len(network.links), np.intp))
    sink = min(range(1, network.size), key=lambda sink: maximum_flow(capacities, 0, sink).flow_value)
    first, second = _source_side(capacities, 0, sink)[network.ends()]
    return list(map(int, np.flatnonzero(first != second)))


def fewest_nodes(network: Network) -> list[int]:
    """Some two nodes must have no link."""
    size = network.size
    linked = network.adjacency()
    # A least connected node either lies outside a smallest cut, or has neighbours on both of its sides.
    least = int(linked.sum(axis=1).argmin())
    around = map(int, np.flatnonzero(linked[least]))
    tried = [*((least, other) for other in range(size) if other != least), *itertools.combinations(around, 2)]
    tried = [pair for pair in tried if not linked[pair]]
    # Each node becomes an entrance and an exit, with room for one path between them.
    tails, heads = np.nonzero(linked)
    nodes = np.arange(size)
    amounts = np.concatenate([np.ones(size, np.intp), np.full(len(tails), size)])
    capacities = _capacities(
        2 * size, np.append(nodes, tails + size), np.append(nodes + size, heads), amounts
    )
    source, sink = min(tried, key=lambda pair: maximum_flow(capacities, pair[0] + size, pair[1]).flow_value)
    side = _source_side(capacities, source + size, sink)
    return list(map(int, np.flatnonzero(side[:size] & ~side[size:])))


def likeliest_cuts(network: Network) -> Side:
    """Rows that each mark one side of a cut. Every pair's likeliest cut is among them (Gusfield's method)."""
    cost = -np.log(np.maximum([link.fails for link in network.links], 1e-300))
    # Flows are whole numbers of 32 bits.
    capacities = _both_ways(network, 1 + (cost * (2**29 / (cost.sum() + 1))).astype(np.intp))
    parent = np.zeros(network.size, np.intp)
    sides = []
    for node in range(1, network.size):
        sides.append(_source_side(capacities, node, int(parent[node])))
        parent[sides[-1] & (parent == parent[node]) & (np.arange(network.size) > node)] = node
    return np.array(sides)

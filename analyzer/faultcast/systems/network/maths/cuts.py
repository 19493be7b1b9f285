"""The fewest links and the fewest nodes whose loss splits a network.

A cut of one or two mostly shows in the parts and the nodes' degrees. Only the others need flows, and SciPy.
"""

from collections.abc import Sequence

import numpy as np

from faultcast.maths.arrays import Indices
from faultcast.systems.network.maths.model import Network
from faultcast.systems.network.maths.parts import NetworkPart
from faultcast.systems.network.maths.topology import neighbours_of


def single_points(parts: Sequence[NetworkPart]) -> tuple[list[int], list[int]]:
    """All the nodes, and all the links, whose loss alone splits the network."""
    nodes = np.flatnonzero(_parts_at_node(parts) > 1).tolist()
    return nodes, sorted(part.links[0] for part in parts if len(part.links) == 1)


def links_needed(parts: Sequence[NetworkPart]) -> int:
    """The fewest new links that leave no single point of failure (Eswaran and Tarjan, 1976)."""
    shared = _parts_at_node(parts)
    ends = sum(np.count_nonzero(shared[part.nodes] > 1) == 1 for part in parts)
    return max(int(shared.max()) - 1, (int(ends) + 1) // 2, int(len(parts[0].links) == 1))


def _parts_at_node(parts: Sequence[NetworkPart]) -> Indices:
    return np.bincount(np.concatenate([part.nodes for part in parts]))


def smallest_link_cut(network: Network, parts: Sequence[NetworkPart]) -> list[int]:
    """Its size is the edge connectivity."""
    for part in parts:
        if len(part.links) == 1:
            return part.links
    degrees = np.bincount(network.ends().ravel())
    if degrees.min() == 2:
        node = int(degrees.argmin())
        return [number for number, link in enumerate(network.links) if node in link[:2]]
    from faultcast.systems.network.maths.flows import fewest_links

    return fewest_links(network)


def smallest_node_cut(network: Network, parts: Sequence[NetworkPart]) -> list[int] | None:
    """Its size is the vertex connectivity. None if every two nodes are linked, when no loss splits them."""
    if len(parts) > 1:
        return [int(_parts_at_node(parts).argmax())]
    around = min(neighbours_of(network), key=len)
    if len(around) == network.size - 1:
        return None
    if len(around) == 2:
        return sorted(around)
    from faultcast.systems.network.maths.flows import fewest_nodes

    return fewest_nodes(network)

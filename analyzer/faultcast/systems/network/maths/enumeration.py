"""Every pair's chance by listing all the states of the links."""

from collections.abc import Iterator, Sequence

import numpy as np

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.systems.network.maths.model import Link, Network, Pairs
from faultcast.systems.network.maths.partitions import Small

MAX_LINKS = 24
_BATCH = 2**16


def check_size(parts: Sequence[Network]) -> None:
    if sum(2 ** len(part.links) for part in set(parts)) > 2**MAX_LINKS + _BATCH:
        largest = max(len(part.links) for part in parts)
        raise LimitError(
            f"Enumeration lists at most 2^{MAX_LINKS} link states, and this network has more: its largest "
            f"part has {largest:,} links. Use the default method."
        )


def enumerate_pairs(network: Network) -> Pairs:
    together, apart = np.zeros((2, network.size, network.size))
    unjoined = np.arange(network.size, dtype=np.int8)[:, None]
    for labels, chance in _states(unjoined, np.ones(1), network.links):
        for node in range(1, network.size):
            same = labels[:node] == labels[node]
            together[node, :node] += same @ chance
            apart[node, :node] += ~same @ chance
    return Pairs(together + together.T + np.eye(network.size), apart + apart.T)


def _states(labels: Small, chance: Floats, links: Sequence[Link]) -> Iterator[tuple[Small, Floats]]:
    """Batches of states: a column of component labels for each, and its probability."""
    if not links:
        yield labels, chance
        return
    link, rest = links[0], links[1:]
    joined = np.where(labels == labels[link.b], labels[link.a], labels)
    failed, worked = link.fails * chance, link.works * chance
    if len(chance) < _BATCH:
        yield from _states(np.hstack([labels, joined]), np.concatenate([failed, worked]), rest)
    else:
        yield from _states(labels, failed, rest)
        yield from _states(joined, worked, rest)

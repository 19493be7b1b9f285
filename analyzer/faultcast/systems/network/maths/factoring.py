"""Every pair's chance by factoring: P = p·P(link contracted) + (1 − p)·P(link removed).

Links in series and in parallel are merged before each split, and dead ends are dropped.
"""

import itertools
from collections.abc import Sequence

from faultcast.errors import LimitError
from faultcast.systems.network.maths.model import Chance, Network, Pairs

MAX_LINKS = 60
MAX_SPLITS = 500_000

_Graph = dict[int, dict[int, Chance]]


def check_size(parts: Sequence[Network]) -> None:
    largest = max(len(part.links) for part in parts)
    if largest > MAX_LINKS:
        raise LimitError(
            f"Factoring takes parts of at most {MAX_LINKS} links, and this network has one of {largest:,}. "
            "Use the default method."
        )


class Factoring:
    """All the parts that one instance solves share the limit of splits."""

    def __init__(self) -> None:
        self._splits = 0

    def pairs(self, network: Network) -> Pairs:
        whole: _Graph = {node: {} for node in range(network.size)}
        for link in network.links:
            _add(whole, link.a, link.b, Chance(link.works, link.fails))
        pairs = Pairs.blank(network.size)
        count = network.size * (network.size - 1) // 2
        # A pair that takes many times its share shows early that the whole will not fit.
        share = 5 * MAX_SPLITS // count
        for source, target in itertools.combinations(range(network.size), 2):
            try:
                chance = self._connected(_copy(whole), source, target, min(MAX_SPLITS, self._splits + share))
            except _TooManySplits:
                raise LimitError(
                    f"Factoring a part of {network.size} nodes and {len(network.links)} links would pass "
                    f"the limit of {MAX_SPLITS:,} splits. Use the default method."
                ) from None
            pairs.put(source, target, *chance)
        return pairs

    def _connected(self, graph: _Graph, source: int, target: int, limit: int) -> Chance:
        _reduce(graph, (source, target))
        if not graph[source] or not graph[target]:
            return Chance(0.0, 1.0)
        self._splits += 1
        if self._splits > limit:
            raise _TooManySplits
        other = target if target in graph[source] else next(iter(graph[source]))
        link = graph[source].pop(other)
        del graph[other][source]
        contracted = Chance(1.0, 0.0)
        if other != target:
            merged = _copy(graph)
            for neighbour, chance in _remove(merged, other).items():
                _add(merged, source, neighbour, chance)
            contracted = self._connected(merged, source, target, limit)
        removed = self._connected(graph, source, target, limit)
        return Chance(
            link.works * contracted.works + link.fails * removed.works,
            link.works * contracted.fails + link.fails * removed.fails,
        )


class _TooManySplits(Exception):
    pass


def _copy(graph: _Graph) -> _Graph:
    return {node: dict(links) for node, links in graph.items()}


def _add(graph: _Graph, a: int, b: int, new: Chance) -> None:
    if old := graph[a].get(b):
        new = Chance(old.works + old.fails * new.works, old.fails * new.fails)
    graph[a][b] = graph[b][a] = new


def _remove(graph: _Graph, node: int) -> dict[int, Chance]:
    for neighbour in graph[node]:
        del graph[neighbour][node]
    return graph.pop(node)


def _reduce(graph: _Graph, ends: tuple[int, int]) -> None:
    waiting = list(graph)
    while waiting:
        node = waiting.pop()
        if node in ends or node not in graph or len(graph[node]) > 2:
            continue
        links = _remove(graph, node)
        waiting += links
        if len(links) == 2:
            (a, first), (b, second) = links.items()
            _add(graph, a, b, Chance(first.works * second.works, first.fails + first.works * second.fails))

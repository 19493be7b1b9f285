"""An order of nodes that keeps the frontier narrow.

The frontier holds the nodes already met that still have links to nodes not yet met.
"""

from faultcast.systems.network.maths.model import Network
from faultcast.systems.network.maths.topology import neighbours_of

_STATES_PER_NODE = 3.0
"""Roughly how the states multiply with each node on the frontier."""
_MOST_STARTS = 40
_HOPELESS_WIDTH = 40


def narrow_order(network: Network) -> list[int]:
    """The best of several greedy sweeps. More are tried when the best so far is costly to solve."""
    neighbours = neighbours_of(network)
    starts = sorted(range(network.size), key=lambda node: len(neighbours[node]))
    best = _sweep(neighbours, starts[0])
    for tried, start in enumerate(starts[1:_MOST_STARTS], 1):
        if best[0] < 1000 * tried * network.size:
            break
        best = min(best, _sweep(neighbours, start))
    return best[1]


def _sweep(neighbours: list[set[int]], start: int) -> tuple[float, list[int]]:
    unmet = [len(around) for around in neighbours]
    order: dict[int, None] = {}
    # In the order of discovery, which breaks ties and keeps the front straight.
    waiting = {start: None}
    width, cost = 0, 0.0

    def widening(node: int) -> int:
        finished = sum(unmet[other] == 1 and other in order for other in neighbours[node])
        return (unmet[node] > 0) - finished

    while waiting:
        if width > _HOPELESS_WIDTH:
            return float("inf"), [*order, *(node for node in range(len(unmet)) if node not in order)]
        node = min(waiting, key=lambda node: (widening(node), unmet[node] - len(neighbours[node])))
        width += widening(node)
        cost += _STATES_PER_NODE**width
        del waiting[node]
        order[node] = None
        for other in sorted(neighbours[node]):
            unmet[other] -= 1
            if other not in order:
                waiting[other] = None
    return cost, list(order)

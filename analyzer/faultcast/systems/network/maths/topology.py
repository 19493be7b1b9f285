"""Connected and biconnected pieces. NetworkX takes longer to import than most networks take to solve."""

from faultcast.systems.network.maths.model import Network


def neighbours_of(network: Network) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(network.size)]
    for link in network.links:
        neighbours[link.a].add(link.b)
        neighbours[link.b].add(link.a)
    return neighbours


def hops_from(start: int, neighbours: list[set[int]]) -> dict[int, int]:
    """Of every node that can be reached."""
    hops, queue = {start: 0}, [start]
    for node in queue:
        for other in neighbours[node]:
            if other not in hops:
                hops[other] = hops[node] + 1
                queue.append(other)
    return hops


def connected_pieces(neighbours: list[set[int]]) -> list[list[int]]:
    pieces: list[list[int]] = []
    unmet = set(range(len(neighbours)))
    while unmet:
        pieces.append(sorted(hops_from(min(unmet), neighbours)))
        unmet.difference_update(pieces[-1])
    return pieces


def biconnected_pieces(neighbours: list[set[int]]) -> list[list[int]]:
    """Of a connected network, by Hopcroft and Tarjan's depth-first search."""
    pieces = []
    # A node's place on the stack, and the lowest place that the links of its subtree reach.
    stack, place, lowest = [0], {0: 0}, {0: 0}
    path = [(0, iter(neighbours[0]))]
    while path:
        node, untried = path[-1]
        other = next(untried, None)
        if other in place:
            lowest[node] = min(lowest[node], place[other])
        elif other is not None:
            place[other] = lowest[other] = len(stack)
            stack.append(other)
            path.append((other, iter(neighbours[other])))
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                lowest[parent] = min(lowest[parent], lowest[node])
                if lowest[node] >= place[parent]:
                    pieces.append([parent, *stack[place[node] :]])
                    del stack[place[node] :]
    return pieces

"""From blocks between nodes to the formula that says when the source reaches the sink.

Nodes are removed one by one, each way in being joined to each way out. For a node with two neighbours
that is the merging of series and parallel segments; for a bridge it is the same rule, with a term repeated.
"""

import graphlib
import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from faultcast.documents.model_error import ModelError, quoted
from faultcast.errors import LimitError
from faultcast.maths.logic.formula import Builder, Formula

MAX_JOINS = 1_000_000
Node = Hashable


class DirectedBlock(NamedTuple):
    """One direction of a block."""

    block: int
    start: Node
    end: Node


def reachable(links: Iterable[DirectedBlock], start: Node, *, backwards: bool = False) -> dict[Node, Node]:
    """Each node that can be reached, with the one before it on a shortest way there."""
    onward = defaultdict(list)
    for _, tail, head in links:
        onward[head if backwards else tail].append(tail if backwards else head)
    before, found = {start: start}, [start]
    for node in found:
        for other in onward[node]:
            if other not in before:
                before[other] = node
                found.append(other)
    return before


def connection(
    blocks: int, links: Sequence[DirectedBlock], source: Node, sink: Node, votes: Mapping[str, int]
) -> Formula:
    """A node in `votes` is reached only if that many of the blocks that lead to it deliver."""
    links = [link for link in links if link.start not in (sink, link.end) and link.end != source]
    ahead, behind = reachable(links, source), reachable(links, sink, backwards=True)
    links = [link for link in links if link.start in ahead and link.end in behind]
    gates, stage = _stages(links, source, sink)
    graph = _Graph(Builder(blocks))
    ballots: dict[Node, list[Node]] = defaultdict(list)
    for number, (block, start, end) in enumerate(links):
        if stage[end] == stage[start] + (end in gates):
            if end in votes:
                ballots[end].append((number,))
            graph.join(start, (number,) if end in votes else end, block)
    graph.remove_all_but({*gates, *ballots, *(ballot for cast in ballots.values() for ballot in cast)})
    reached, builder = _when_reached(graph, gates, ballots, votes), graph.builder
    return builder.finish(builder.add("and", [reached[gate] for gate in gates if gate != source]), sort=True)


def _when_reached(
    graph: "_Graph", gates: Mapping[Node, None], ballots: dict[Node, list[Node]], votes: Mapping[str, int]
) -> dict[Node, int]:
    """For each node that is left, the term that says when it is reached from the start of its stage."""
    builder = graph.builder
    needs = {
        node: [other for other in ballots.get(node) or graph.into[node] if other not in gates]
        for node in (*graph.into, *ballots)
    }
    reached: dict[Node, int] = {}
    try:
        for node in graphlib.TopologicalSorter(needs).static_order():
            if isinstance(node, str) and node in votes:
                if len(ballots[node]) < votes[node]:
                    raise ModelError(
                        f"{votes[node]} blocks must deliver to this node, and only {len(ballots[node])} can.",
                        f"at_least.{node}",
                    )
                terms = [reached[ballot] for ballot in ballots[node] if graph.into[ballot]]
                reached[node] = builder.add("atleast", terms, votes[node])
            else:
                ways = [
                    term if other in gates else builder.add("and", (reached[other], term))
                    for other, term in graph.into[node].items()
                ]
                reached[node] = builder.add("or", ways)
    except graphlib.CycleError as error:
        name = next(node for node in error.args[1] if node in votes)
        raise ModelError(
            f"node {quoted(name)} feeds its own inputs. Make the blocks around it one-way.",
            f"at_least.{name}",
        ) from None
    return reached


def _stages(
    links: Sequence[DirectedBlock], source: Node, sink: Node
) -> tuple[dict[Node, None], dict[Node, int]]:
    """The nodes that every path passes, in order, and how many of them lie up to each node."""
    before, path = reachable(links, source), [sink]
    while path[-1] != source:
        path.append(before[path[-1]])
    position = {node: index for index, node in enumerate(reversed(path))}
    onward = defaultdict(list)
    for _, start, end in links:
        onward[start].append(end)
    gates: dict[Node, None] = {}
    stage: dict[Node, int] = {}
    furthest = 0
    for node, index in position.items():
        if index == furthest:
            gates[node] = None
        stage[node], found = len(gates), [node]
        for current in found:
            for other in onward[current]:
                if other in position:
                    furthest = max(furthest, position[other])
                elif other not in stage:
                    stage[other] = len(gates)
                    found.append(other)
    return gates, stage


class _Graph:
    """Each edge carries the term that says when it can be passed."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.into: dict[Node, dict[Node, int]] = defaultdict(dict)
        self._out: dict[Node, dict[Node, None]] = defaultdict(dict)

    def join(self, start: Node, end: Node, term: int) -> None:
        self.into[end][start] = self.builder.add("or", (self.into[end].get(start, term), term))
        self._out[start][end] = None

    def _cost(self, node: Node) -> tuple[int, int]:
        into, out = self.into[node], self._out[node]
        return len(into.keys() | out.keys()), len(into) * len(out)

    def remove_all_but(self, kept: set[Node]) -> None:
        rank = {node: number for number, node in enumerate(self.into) if node not in kept}
        nodes = list(self.into)
        queue = sorted((self._cost(node), number) for node, number in rank.items())
        joins = 0
        while queue:
            cost, number = heapq.heappop(queue)
            node = nodes[number]
            if node not in rank or cost != self._cost(node):
                continue
            if (joins := joins + cost[1]) > MAX_JOINS:
                raise LimitError(
                    f"The diagram's {len(nodes) + 1:,} nodes are linked too closely: its formula is past "
                    f"the limit of {MAX_JOINS:,} terms. Solve its subsystems one by one."
                )
            del rank[node]
            for neighbour in self._remove(node):
                if neighbour in rank:
                    heapq.heappush(queue, (self._cost(neighbour), rank[neighbour]))

    def _remove(self, node: Node) -> list[Node]:
        into = self.into.pop(node)
        out = {end: self.into[end].pop(node) for end in self._out.pop(node)}
        for start, first in into.items():
            del self._out[start][node]
            for end, second in out.items():
                if start != end:
                    self.join(start, end, self.builder.add("and", (first, second)))
        return list({**into, **out})

"""Questions to a family of sets, held as a zero-suppressed decision diagram."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from faultcast.maths.logic.diagram import FALSE, TRUE, Diagram

MAX_LISTED_MEMBERS = 5_000_000
_MEMBERS_PER_SET, _MEMBERS_ANYWAY = 20, 200_000
_MOST_WAITING = 2_000_000
_IMPOSSIBLE = 800.0
"""Stands for −ln 0: more than any number that a float can hold gives."""

_Path: TypeAlias = "tuple[int, _Path] | None"


def count_by_size(family: Diagram) -> list[int]:
    """How many sets have 0, 1, 2... members."""
    totals = [0, 1]
    for _, low, high in family.inner_nodes():
        totals.append(totals[low] + totals[high])
    # A node's counts, from its smallest size up, are the digits of one integer in a base they cannot reach.
    bits = totals[family.root].bit_length() + 1
    smallest, counts = [len(family.order) + 1, 0], [0, 1]
    for _, low, high in family.inner_nodes():
        size = min(smallest[low], smallest[high] + 1)
        smallest.append(size)
        counts.append(
            (counts[low] << bits * (smallest[low] - size))
            + (counts[high] << bits * (smallest[high] + 1 - size))
        )
    packed = counts[family.root]
    digits = [(packed >> shift) & (2**bits - 1) for shift in range(0, packed.bit_length(), bits)]
    return [0] * smallest[family.root] + digits if packed else []


def likeliest(family: Diagram, chances: Sequence[float], most: int) -> list[list[int]]:
    """Up to `most` sets with the largest product of chances, and fewer if they are very long."""
    room = min(MAX_LISTED_MEMBERS, max(_MEMBERS_ANYWAY, _MEMBERS_PER_SET * most))
    costs = [-math.log(chances[variable]) if chances[variable] else _IMPOSSIBLE for variable in family.order]
    listed, members = [], 0
    for found in itertools.islice(_cheapest_first(family, costs), most):
        listed.append(found)
        members += len(found)
        if members > room:
            break
    return listed


def _cheapest_first(family: Diagram, costs: list[float]) -> Iterator[list[int]]:
    best = [math.inf, 0.0]
    for level, low, high in family.inner_nodes():
        best.append(min(best[low], costs[level] + best[high]))
    levels, lows, highs = family.lists
    ticket = itertools.count(0, -1)
    waiting: list[tuple[float, int, int, float, _Path]] = []

    def put_off(node: int, spent: float, path: _Path) -> None:
        if node != FALSE:
            heapq.heappush(waiting, (spent + best[node], next(ticket), node, spent, path))

    put_off(family.root, 0.0, None)
    while 0 < len(waiting) < _MOST_WAITING:
        _, _, node, spent, path = heapq.heappop(waiting)
        while node != TRUE:
            level, low, high = levels[node], lows[node], highs[node]
            if best[low] < costs[level] + best[high]:
                put_off(high, spent + costs[level], (level, path))
                node = low
            else:
                put_off(low, spent, path)
                node, spent, path = high, spent + costs[level], (level, path)
        found = []
        while path:
            level, path = path
            found.append(family.order[level])
        yield found


def links(family: Diagram) -> set[tuple[int, int]]:
    """Pairs of variables, enough to connect all that share a set. Each one in any set is in a pair."""
    levels = family.lists[0]
    inside = bytearray(len(levels))
    pairs = set()
    for node in range(len(levels) - 1, TRUE, -1):
        level, low, high = levels[node], family.lists[1][node], family.lists[2][node]
        inside[high] = True
        pairs.add((level, levels[high] if high > TRUE else level))
        # Below a chosen variable, every alternative shares a set with that variable.
        if inside[node] and low > TRUE:
            inside[low] = True
            pairs.add((level, levels[low]))
    return {(family.order[first], family.order[second]) for first, second in pairs}

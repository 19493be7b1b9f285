"""The minimal sets of a function with `not` or `xor`, or only its small ones, by Rauzy's recursion.

It needs the sets of one family that contain no set of another, an operation that OxiDD lacks.
"""

import numpy as np

from faultcast.maths.logic.diagram import FALSE, TRUE, Diagram

_BITS = 32


def minimal_sets(function: Diagram, most_steps: int) -> Diagram:
    """The smallest sets of true variables, zero-suppressed. Raises MemoryError past the limit."""
    families = _Families(len(function.order), most_steps)
    sets = [FALSE, TRUE]
    for level, low, high in function.inner_nodes():
        sets.append(families.node(level, sets[low], families.without(sets[high], sets[low])))
    return families.diagram(function.order, sets[function.root])


def small_minimal_sets(function: Diagram, max_size: int, most_steps: int) -> Diagram:
    """As `minimal_sets`, up to a size. Most of a large diagram leads to no such set, and is not visited."""
    families = _Families(len(function.order), most_steps)
    fewest = np.array([len(function.order) + 1, *[0] * (len(function.level) - 1)])
    for level in reversed(range(len(function.order))):
        nodes = function.nodes_at(level)
        fewest[nodes] = np.minimum(fewest[function.low[nodes]], fewest[function.high[nodes]] + 1)
    level_of, low_of, high_of, needs = function.level.item, function.low.item, function.high.item, fewest.item
    sets: dict[tuple[int, int], int] = {}

    def known(node: int, size: int) -> int | None:
        if needs(node) > size:
            return FALSE
        return TRUE if needs(node) == 0 else sets.get((node, size))

    start = function.root, min(max_size, len(function.order))
    waiting = [start] if known(*start) is None else []
    while waiting:
        node, size = waiting[-1]
        if (low := known(low_of(node), size)) is None:
            waiting.append((low_of(node), size))
        elif (high := known(high_of(node), size - 1)) is None:
            waiting.append((high_of(node), size - 1))
        elif len(sets) > most_steps:
            raise MemoryError
        else:
            sets[waiting.pop()] = families.node(level_of(node), low, families.without(high, low))
    return families.diagram(function.order, known(*start) or FALSE)


class _Families:
    """No set of a family contains another. FALSE is the family with no set, TRUE that of the empty set."""

    def __init__(self, bottom: int, most_steps: int) -> None:
        self._nodes = [(bottom, FALSE, FALSE), (bottom, TRUE, TRUE)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._done: dict[int, int] = {}
        self._most_steps = most_steps

    def node(self, level: int, low: int, high: int) -> int:
        if high == FALSE:
            return low
        key = (level, low, high)
        number = self._numbers.setdefault(key, len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(key)
        return number

    def without(self, family: int, smaller: int) -> int:
        """The sets of `family` that contain no set of `smaller`."""
        waiting: list[tuple[int, int]] = []
        while (result := self._known(family, smaller, waiting)) is None:
            while waiting:
                self._step(waiting)
        return result

    def _known(self, family: int, smaller: int, waiting: list[tuple[int, int]]) -> int | None:
        """The answer if it is at hand. If not, the question joins `waiting`."""
        if family == FALSE:
            return FALSE
        nodes = self._nodes
        level = nodes[family][0]
        while nodes[smaller][0] < level:
            smaller = nodes[smaller][1]
        if smaller == FALSE:
            return family
        if smaller in (TRUE, family):
            return FALSE
        result = self._done.get(family << _BITS | smaller)
        if result is None:
            waiting.append((family, smaller))
        return result

    def _step(self, waiting: list[tuple[int, int]]) -> None:
        family, smaller = waiting[-1]
        level, low, high = self._nodes[family]
        other_level, other_low, other_high = self._nodes[smaller]
        rest = other_low if other_level == level else smaller
        absent, present = self._known(low, rest, waiting), self._known(high, rest, waiting)
        if present is not None and other_level == level:
            present = self._known(present, other_high, waiting)
        if absent is not None and present is not None:
            self._done[family << _BITS | smaller] = self.node(level, absent, present)
            waiting.pop()
            if len(self._done) > self._most_steps:
                raise MemoryError

    def diagram(self, order: list[int], root: int) -> Diagram:
        used = bytearray(len(self._nodes))
        used[FALSE] = used[TRUE] = used[root] = True
        for number in range(root, TRUE, -1):
            if used[number]:
                _, low, high = self._nodes[number]
                used[low] = used[high] = True
        kept = np.flatnonzero(used)
        level, lows, highs = np.array([self._nodes[number] for number in kept.tolist()], dtype=np.intp).T
        renumbered = np.cumsum(used) - 1
        return Diagram.from_any_order(
            order, level, renumbered[lows], renumbered[highs], int(renumbered[root])
        )

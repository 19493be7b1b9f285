"""What a system's logic lets us merge or take apart, with no loss of exactness."""

import itertools
from collections import defaultdict
from functools import cached_property

from faultcast.maths.logic import cut_sets
from faultcast.maths.logic.compiling import compile_formula
from faultcast.maths.logic.diagram import TRUE
from faultcast.systems.blocks.maths.model import System, connected

Classes = list[list[int]]
"""Sets of interchangeable blocks, in the order of the decision diagram. A state only counts their members."""


class Structure:
    def __init__(self, system: System, max_nodes: int) -> None:
        self.system = system
        dependencies = system.dependencies()
        self.dependent = {block for blocks in dependencies for block in blocks}
        self._group = connected(len(system.lives), dependencies)

        crew_of = {block: number for number, crew in enumerate(system.crews) for block in crew.blocks}
        ranked = {block for standby in system.standbys for block in standby.blocks}
        ranked.update(block for crew in system.crews if crew.by_priority for block in crew.blocks)
        users = system.works.users()
        labels: dict[object, int] = {}
        self._class = [
            labels.setdefault(
                block
                if block in ranked or block == system.works.top
                else (life, users[block], crew_of.get(block)),
                block,
            )
            for block, life in enumerate(system.lives)
        ]
        ties = [
            (self._group[block] if block in self.dependent else label, label)
            for block, label in enumerate(self._class)
        ]
        self.failure, self.cut_sets = compile_formula(system.works.dual(), ties, max_nodes)
        """The first is true when the system is down; its variables are true for blocks that are down."""

    def _classes(self, blocks: list[int]) -> Classes:
        return [list(members) for _, members in itertools.groupby(blocks, self._class.__getitem__)]

    def groups(self) -> list[Classes]:
        """Blocks that depend on each other through crews and standby."""
        blocks = [block for block in self.failure.order if block in self.dependent]
        return [self._classes(list(group)) for _, group in itertools.groupby(blocks, self._group.__getitem__)]

    @cached_property
    def _links(self) -> set[tuple[int, int]]:
        return cut_sets.links(self.cut_sets)

    @cached_property
    def relevant(self) -> set[int]:
        """The blocks that are in some minimal cut set."""
        return {block for pair in self._links for block in pair}

    def parts(self) -> list[tuple[Classes, int]]:
        """Independent subsystems in series, each with the node at which its logic starts.

        They share no cut set, crew or standby, so the system's reliability is the product of theirs.
        """
        label = connected(len(self._class), [*self._links, *self.system.dependencies()])
        levels, lows, _ = self.failure.lists
        starts: dict[int, int] = {}
        node = self.failure.root
        while node > TRUE:
            starts.setdefault(label[self.failure.order[levels[node]]], node)
            node = lows[node]
        members = defaultdict(list)
        for block in self.failure.order:
            members[label[block]].append(block)
        return [(self._classes(members[part]), node) for part, node in starts.items()]

    def after(self, node: int, members: list[int]) -> list[int]:
        """Where `node` leads with 0, 1, 2... of a class down, and all blocks between them up."""
        levels, lows, highs = self.failure.lists
        first = self.failure.level_of[members[0]]
        while levels[node] < first:
            node = lows[node]
        ends = []
        for failed in range(len(members) + 1):
            end = node
            while levels[end] < first + len(members):
                end = lows[end]
            ends.append(end)
            if levels[node] == first + failed and node > TRUE:
                node = highs[node]
        return ends

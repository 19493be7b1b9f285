"""Every pair's exact chance from one backward and one forward pass over a sweep's states.

The backward pass finds, for two groups of a state, the chance that the links still to come join them.
The forward pass finds, for a group of a state, the chance that each earlier node belongs to it. When a
node arrives, their product gives its chance with all the earlier nodes at once. Only sums of products
occur, so tiny probabilities keep their digits.
"""

from functools import cached_property

import numpy as np

from faultcast.maths.arrays import Floats, Indices
from faultcast.systems.network.maths.model import Link, Network, Pairs
from faultcast.systems.network.maths.partitions import (
    MAX_STATES,
    MAX_WIDTH,
    Arrival,
    Crossing,
    Small,
    plan_sweep,
)

_HIGHER, _LOWER = np.tril_indices(MAX_WIDTH + 1, -1)
_FEW_CELLS = 150_000


class _Rows:
    """Numbers the groups of all the states of one step, and likewise the couples of groups."""

    def __init__(self, groups: Small) -> None:
        self.groups = groups.astype(np.intp)
        self.couples = self.groups * (self.groups - 1) // 2
        self.first_group = np.cumsum(self.groups) - self.groups
        self.first_couple = np.cumsum(self.couples) - self.couples
        self.group_count, self.couple_count = int(self.groups.sum()), int(self.couples.sum())

    @cached_property
    def each_group(self) -> tuple[Indices, Indices]:
        """Its state, and its number there."""
        return _spread(self.groups, self.first_group)

    @cached_property
    def each_couple(self) -> tuple[Indices, Indices]:
        return _spread(self.couples, self.first_couple)

    def groups_after(self, step: Crossing, after: "_Rows") -> Indices:
        """For the link failing and working. One past the last row stands for a group that has left."""
        state, number = self.each_group
        group = step.group[:, state, number]
        return np.where(group < 0, after.group_count, after.first_group[step.state][:, state] + group)

    def couples_after(self, step: Crossing, after: "_Rows") -> Indices:
        """Two rows past the last stand for a couple that is apart for good, and for one that has merged."""
        state, number = self.each_couple
        flat = step.group.reshape(2, -1)
        start = state * step.group.shape[2]
        one, other = flat.take(start + _LOWER[number], axis=1), flat.take(start + _HIGHER[number], axis=1)
        low, high = np.minimum(one, other), np.maximum(one, other).astype(np.int16)
        rows: Indices = after.first_couple[step.state].take(state, axis=1) + (high * (high - 1) // 2 + low)
        rows[low < 0] = after.couple_count
        rows[one == other] = after.couple_count + 1
        return rows

    def groups_kept(self, after: "_Rows") -> Indices:
        """Where each group stands once a node has arrived."""
        state, number = self.each_group
        return after.first_group[state] + number

    def couples_kept(self, after: "_Rows") -> Indices:
        state, number = self.each_couple
        return np.asarray(after.first_couple[state] + number)

    def newcomer(self, after: "_Rows") -> Indices:
        """In each state, the group of the node that has arrived."""
        return after.first_group + self.groups

    def with_newcomer(self, after: "_Rows") -> Indices:
        """For each group, its couple with the node that has arrived."""
        state, number = self.each_group
        return np.asarray((after.first_couple + self.couples)[state] + number)


def _spread(counts: Indices, firsts: Indices) -> tuple[Indices, Indices]:
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - firsts[owner]


def _pull(values: Floats, rows: Indices, link: Link) -> Floats:
    """The value before a link is decided, from the values after."""
    failed: Floats = values.take(rows[0], axis=-1)
    worked: Floats = values.take(rows[1], axis=-1)
    return link.fails * failed + link.works * worked


def _push(mass: Floats, rows: Indices, link: Link, size: int) -> Floats:
    """The probability after a link is decided. What lands past `size` is dropped."""
    shares = np.concatenate([link.fails * mass, link.works * mass])
    return np.bincount(rows.ravel(), shares, size)[:size].astype(np.float64, copy=False)


def _push_table(table: Floats, rows: Indices, link: Link, size: int) -> Floats:
    """As `_push`, for each column. SciPy is quicker, but worth importing only for large tables."""
    count, width = table.shape
    if table.size <= _FEW_CELLS:
        cells = rows[:, :, None] * width + np.arange(width)
        return _push(table.ravel(), cells, link, size * width).reshape(size, width)
    from scipy.sparse import csc_array

    shares = np.tile([link.fails, link.works], count)
    moved: Floats = csc_array((shares, rows.T.ravel(), np.arange(0, 2 * count + 1, 2)), (size, count)) @ table
    return moved


class Sweep:
    def __init__(self, network: Network, max_states: int = MAX_STATES) -> None:
        self.network = network
        self.plan = plan_sweep(network, max_states)

    def pairs(self) -> Pairs:
        prospects = self._prospects()
        pairs = Pairs.blank(self.network.size)
        met: list[int] = []
        chance = np.ones(1)
        member = np.zeros((0, 0))  # By group and earlier node.
        stranded = np.zeros(0)  # The chance that an earlier node's group has left the frontier.
        before = _Rows(self.plan.groups[0])
        for step, after in zip(self.plan.steps, map(_Rows, self.plan.groups[1:]), strict=True):
            if isinstance(step, Arrival):
                together, apart = prospects.pop() @ member
                pairs.put(step.node, np.array(met, np.intp), together, apart + stranded)
                met.append(step.node)
                grown = np.zeros((after.group_count, len(met)))
                grown[before.groups_kept(after), :-1] = member
                grown[before.newcomer(after), -1] = chance
                member, stranded = grown, np.append(stranded, 0)
            else:
                link = self.network.links[step.link]
                moved = _push_table(member, before.groups_after(step, after), link, after.group_count + 1)
                member, stranded = moved[:-1], stranded + moved[-1]
                chance = _push(chance, step.state.astype(np.intp), link, len(after.groups))
            before = after
        return pairs

    def _prospects(self) -> list[Floats]:
        """For each arrival, last first: each group's chance to be joined to the newcomer, and not to be."""
        prospects = []
        outcome = np.zeros((2, 0))
        settled = np.array([[0.0, 1.0], [1.0, 0.0]])
        after = _Rows(self.plan.groups[-1])
        for step, before in zip(self.plan.steps[::-1], map(_Rows, self.plan.groups[-2::-1]), strict=True):
            if isinstance(step, Arrival):
                prospects.append(outcome.take(before.with_newcomer(after), axis=1))
                outcome = outcome.take(before.couples_kept(after), axis=1)
            else:
                rows = before.couples_after(step, after)
                outcome = _pull(np.hstack([outcome, settled]), rows, self.network.links[step.link])
            after = before
        return prospects

    def link_gains(self, weights: Floats) -> Floats:
        """How much Σ weight(u)·weight(v)·P(u and v apart) would fall if each link never failed."""
        reached = self._weights_reached(weights)
        gains = np.zeros(len(self.network.links))
        # The weight of pairs that will end up apart: of two nodes to come, of one to come and a unit
        # in a group, and of a unit in each group of a couple.
        loss = [np.zeros(1), np.zeros(0), np.zeros(0)]
        to_come = 0.0
        after = _Rows(self.plan.groups[-1])
        for step, before in zip(self.plan.steps[::-1], map(_Rows, self.plan.groups[-2::-1]), strict=True):
            if isinstance(step, Arrival):
                weight = weights[step.node]
                to_come += weight
                loss = [
                    loss[0] + weight * loss[1][before.newcomer(after)],
                    loss[1][before.groups_kept(after)] + weight * loss[2][before.with_newcomer(after)],
                    loss[2][before.couples_kept(after)],
                ]
            else:
                link = self.network.links[step.link]
                outcomes = (
                    loss[0][step.state],
                    np.append(loss[1], to_come)[before.groups_after(step, after)],
                    np.append(loss[2], [1, 0])[before.couples_after(step, after)],
                )
                for mass, (failed, worked) in zip(reached.pop(), outcomes, strict=True):
                    gains[step.link] += link.fails * (mass @ (failed - worked))
                loss = [link.fails * failed + link.works * worked for failed, worked in outcomes]
            after = before
        return np.maximum(gains, 0)

    def _weights_reached(self, weights: Floats) -> list[tuple[Floats, Floats, Floats]]:
        """Before each link: each state's chance, and the expected weight of each group and couple."""
        reached = []
        chance, single, couple = np.ones(1), np.zeros(0), np.zeros(0)
        before = _Rows(self.plan.groups[0])
        for step, after in zip(self.plan.steps, map(_Rows, self.plan.groups[1:]), strict=True):
            if isinstance(step, Arrival):
                singles, couples = np.zeros(after.group_count), np.zeros(after.couple_count)
                singles[before.groups_kept(after)] = single
                singles[before.newcomer(after)] = weights[step.node] * chance
                couples[before.couples_kept(after)] = couple
                couples[before.with_newcomer(after)] = weights[step.node] * single
                single, couple = singles, couples
            else:
                reached.append((chance, single, couple))
                link = self.network.links[step.link]
                chance = _push(chance, step.state.astype(np.intp), link, len(after.groups))
                single = _push(single, before.groups_after(step, after), link, after.group_count)
                couple = _push(couple, before.couples_after(step, after), link, after.couple_count)
            before = after
        return reached

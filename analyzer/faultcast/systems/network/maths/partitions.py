"""The states of a sweep over a network, and the steps between them.

A state says which nodes of the frontier the links swept so far have joined. It is a row of group
numbers, one for each node of the frontier, with groups numbered in order of first appearance.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from faultcast.errors import LimitError
from faultcast.systems.network.maths.model import Link, Network
from faultcast.systems.network.maths.ordering import narrow_order

MAX_STATES = 3_000_000
"""Summed over the steps."""
MAX_WIDTH = 20
"""A wider state has no 64-bit key."""
MAX_STATE_NODES = 12_000_000
"""The states of one step times the nodes met by then, which the forward pass holds in memory."""

Small = NDArray[np.int8]

_PLACE_VALUES = np.array([math.factorial(place) for place in range(MAX_WIDTH)], dtype=np.int64)


class Arrival(NamedTuple):
    """A node joins the frontier as the last group of every state."""

    node: int


class Crossing(NamedTuple):
    """A link is decided, and the nodes that have no links left leave the frontier.

    The arrays have two halves: for the link failing, and for it working.
    """

    link: int
    state: NDArray[np.int32]
    """What each state becomes."""
    group: Small
    """What each of its groups becomes; negative once it is off the frontier. Merged groups are equal."""


class PartitionPlan(NamedTuple):
    steps: list[Arrival | Crossing]
    groups: list[Small]
    """The number of groups in each state, before each step and after the last."""

    def states(self) -> int:
        return sum(map(len, self.groups))


class _Turn(NamedTuple):
    link: int
    ends: tuple[int, int]
    staying: list[int]


def plan_sweep(network: Network, max_states: int = MAX_STATES) -> PartitionPlan:
    """Every reachable state. Raises LimitError as soon as there are too many."""
    schedule = list(_schedule(network))
    width = max(len(turn.staying) for turn in schedule if isinstance(turn, _Turn)) + 1
    if width > MAX_WIDTH:
        raise _too_dense(network, f"its frontier holds {width} nodes, and the limit is {MAX_WIDTH}")
    labels: Small = np.zeros((1, 0), np.int8)
    plan = PartitionPlan([], [np.zeros(1, np.int8)])
    states = met = 0
    for turn in schedule:
        if isinstance(turn, Arrival):
            met += 1
            labels = np.column_stack([labels, plan.groups[-1]])
            plan.steps.append(turn)
        else:
            crossing, labels = _cross(labels, turn, network.links[turn.link])
            plan.steps.append(crossing)
        plan.groups.append(labels.max(axis=1, initial=-1) + np.int8(1))
        states += len(labels)
        if states > max_states or len(labels) * met > MAX_STATE_NODES:
            reached = f"{states:,} states with {network.size - met:,} nodes to go"
            raise _too_dense(network, f"the sweep outgrew its limits at {reached}")
    return plan


def _too_dense(network: Network, reason: str) -> LimitError:
    return LimitError(
        f"A part of {network.size:,} nodes and {len(network.links):,} links is too dense to solve exactly: "
        f"{reason}. The method 'sampling' gives an estimate."
    )


def _schedule(network: Network) -> Iterator[Arrival | _Turn]:
    order = narrow_order(network)
    rank = {node: place for place, node in enumerate(order)}
    earlier: dict[int, list[tuple[int, int]]] = {node: [] for node in order}
    for number, link in enumerate(network.links):
        first, last = sorted((link.a, link.b), key=rank.__getitem__)
        earlier[last].append((first, number))
    left = Counter(node for link in network.links for node in (link.a, link.b))
    frontier: list[int] = []
    for node in order:
        yield Arrival(node)
        frontier.append(node)
        # Links that let a node leave come first.
        for other, number in sorted(earlier[node], key=lambda entry: left[entry[0]]):
            left.subtract((node, other))
            staying = [place for place, member in enumerate(frontier) if left[member]]
            yield _Turn(number, (frontier.index(other), frontier.index(node)), staying)
            frontier = [frontier[place] for place in staying]


def _cross(labels: Small, turn: _Turn, link: Link) -> tuple[Crossing, Small]:
    count, width = labels.shape
    staying = len(turn.staying)
    first, second = (labels[:, end, None] for end in turn.ends)
    unmerged = np.broadcast_to(np.arange(width, dtype=np.int8), labels.shape)
    joined = np.where(unmerged == second, first, unmerged)
    # A link that never fails leads to no states of its own.
    merged = np.concatenate([unmerged if link.fails else joined, joined])
    rows = np.arange(2 * count)[:, None]
    kept = merged[rows, np.tile(labels[:, turn.staying], (2, 1))]

    first_place = np.full(merged.shape, staying, np.int8)
    for place in reversed(range(staying)):
        first_place[rows[:, 0], kept[:, place]] = place
    leader = first_place[rows, kept]
    number_at = np.full((2 * count, staying + 1), -1, np.int8)
    number_at[:, :-1] += np.cumsum(leader == np.arange(staying), axis=1, dtype=np.int8)
    renumbered = number_at[rows, leader]
    group = number_at[rows, first_place[rows, merged]]
    group = np.where(group < 0, ~merged, group)

    _, distinct, state = np.unique(renumbered @ _PLACE_VALUES[:staying], True, True)
    crossing = Crossing(turn.link, state.astype(np.int32).reshape(2, count), group.reshape(2, count, width))
    return crossing, renumbered[distinct]

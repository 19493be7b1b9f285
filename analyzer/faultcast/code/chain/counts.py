"""Counts of visits and transfers, whether estimated or measured, and the chain that they give."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from faultcast.code.chain import model as limits
from faultcast.code.chain.model import Chain, ChainTooLargeError, History
from faultcast.maths.arrays import Floats, Indices


@dataclass(slots=True)
class Visits:
    """All the visits that had one history."""

    count: float = 0.0
    starts: float = 0.0
    seconds: float = 0.0
    next: defaultdict[History, float] = field(default_factory=lambda: defaultdict(float))
    """Calls and returns alike. The other visits left the project."""
    ran: list[tuple[Indices, Floats]] = field(default_factory=list)
    """Functions, and their passes in all these visits. A function may come more than once."""


@dataclass(frozen=True)
class Counts:
    modules: list[str]
    visits: Mapping[History, Visits]
    runs: float


def chain_from(counts: Counts, order: int, module_orders: Mapping[str, int] | None = None) -> Chain:
    """Histories are cut to their module's order, and those that become equal are added up."""
    orders = [(module_orders or {}).get(path, order) for path in counts.modules]
    is_uneven = len(set(orders)) > 1
    merged = _merged(counts, orders, is_uneven)
    starts: dict[History, float] = defaultdict(float)
    for history, visits in counts.visits.items():
        if visits.starts:
            starts[history[: orders[history[0]]]] += visits.starts

    histories = list(starts)
    states = {history: state for state, history in enumerate(histories)}
    sources: list[int] = []
    targets: list[int] = []
    transfers: list[float] = []
    targets_by_length: dict[int, dict[History, int]] = defaultdict(dict)
    for state, history in enumerate(histories):  # The list grows as states are found.
        # A history can grow by one module a step, so a module of low order shortens those that follow it.
        longest = len(history) + 1 if is_uneven else limits.MAX_ORDER
        moves: dict[int, float] = defaultdict(float)
        known = targets_by_length[longest]
        for visits in merged[history]:
            for following, count in visits.next.items():
                if (target := known.get(following)) is None:
                    cut = following[: min(orders[following[0]], longest)]
                    target = known[following] = states.setdefault(cut, len(states))
                    if target == len(histories):
                        histories.append(cut)
                moves[target] += count
        targets += moves
        sources += [state] * len(moves)
        transfers += moves.values()
        if len(histories) > limits.MAX_STATES or len(targets) > limits.MAX_MOVES:
            raise ChainTooLargeError(max(orders))

    groups = [merged[history] for history in histories]
    totals = np.array([sum(visits.count for visits in group) for group in groups])
    seconds = np.array([sum(visits.seconds for visits in group) for group in groups])
    owners, functions, passes = _ran(groups)
    all_starts = sum(starts.values())
    runs = min(counts.runs, all_starts) or 1.0
    return Chain(
        order=max(orders, default=order),
        modules=counts.modules,
        histories=histories,
        start=np.array([starts.get(history, 0.0) / all_starts for history in histories]),
        visits=totals / runs,
        seconds=seconds / totals,
        sources=np.array(sources, dtype=np.intp),
        targets=np.array(targets, dtype=np.intp),
        chances=np.array(transfers) / totals[sources],
        owners=owners,
        functions=functions,
        passes=passes / totals[owners],
        stretches=max(1.0, all_starts / runs),
    )


def _merged(counts: Counts, orders: Sequence[int], with_shorter: bool) -> dict[History, list[Visits]]:
    merged: dict[History, list[Visits]] = defaultdict(list)
    for history, visits in counts.visits.items():
        longest = min(len(history), orders[history[0]])
        for length in range(1 if with_shorter else longest, longest + 1):
            merged[history[:length]].append(visits)
    return merged


def _ran(groups: Sequence[Sequence[Visits]]) -> tuple[Indices, Indices, Floats]:
    """Each state's functions with their passes, one row for each pair."""
    parts = [(state, *ran) for state, group in enumerate(groups) for visits in group for ran in visits.ran]
    if not parts:
        return np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0)
    states, functions, passes = zip(*parts, strict=True)
    owners = np.repeat(np.array(states, dtype=np.int64), [len(part) for part in functions])
    pairs, rows = np.unique(owners << 32 | np.concatenate(functions), return_inverse=True)
    totals = np.bincount(rows, np.concatenate(passes), len(pairs)).astype(float)
    return pairs >> 32, pairs & 0xFFFFFFFF, totals

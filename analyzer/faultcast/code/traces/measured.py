"""A trace's counts for the chain, and how well each order predicts them."""

import math
from collections import Counter, defaultdict

import numpy as np

from faultcast.code.chain.counts import Counts, Visits
from faultcast.code.chain.model import History
from faultcast.code.traces.counts import Trace
from faultcast.code.traces.matching import MatchedTrace

_END = -1


def measured_counts(matched: MatchedTrace) -> Counts:
    trace, found = matched.trace, dict[History, Visits]()
    for state, entered in zip(trace.states, trace.visits(), strict=True):
        # Threads that outlive the recording may leave a state more often than they entered it.
        leaving = sum(count for _, count in state.next)
        visits = Visits(entered if leaving <= entered else leaving + 1, state.starts, state.seconds)
        visits.next.update((trace.states[target].history, count) for target, count in state.next)
        ran = [(node, count) for own, count in state.ran if (node := matched.node_of[own]) is not None]
        if ran:
            nodes, counts = zip(*ran, strict=True)
            visits.ran.append((np.array(nodes, dtype=np.intp), np.array(counts, dtype=float)))
        found[state.history] = visits
    return Counts(trace.modules, found, max(trace.runs, 1))


def information_criterion(trace: Trace, order: int) -> float:
    """BIC of predicting the next module from the last `order`. Lower is better.

    Each history is charged for all that its module was ever seen to do next: charging only for what
    that history did would make a history seen once a free, perfect prediction.
    """
    outcomes: defaultdict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
    for state, visits in zip(trace.states, trace.visits(), strict=True):
        counts = outcomes[state.history[:order]]
        for target, count in state.next:
            counts[trace.states[target].history[0]] += count
        counts[_END] += max(0, visits - sum(count for _, count in state.next))
    seen = {history: +counts for history, counts in outcomes.items() if counts.total()}
    possible: defaultdict[int, set[int]] = defaultdict(set)
    likelihood = 0.0
    for history, counts in seen.items():
        possible[history[0]].update(counts)
        total = counts.total()
        likelihood += sum(count * math.log(count / total) for count in counts.values())
    parameters = sum(len(possible[history[0]]) - 1 for history in seen)
    return parameters * math.log(max(2, sum(counts.total() for counts in seen.values()))) - 2 * likelihood

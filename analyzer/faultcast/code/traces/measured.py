"""Traces to the chain of modules: transitions, times and active sets as they were measured."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from faultcast.code.calls.entries import reach
from faultcast.code.chain.model import Chain
from faultcast.code.traces.counts import Tally, Trace
from faultcast.code.traces.matching import MatchedTrace

_END = -1


def measured_chain(
    matched: MatchedTrace, order: int, module_orders: Mapping[str, int] | None = None
) -> Chain:
    tally = Tally(order, module_orders)
    tally.add(matched.trace)
    trace = tally.finish()
    visits = trace.visits()
    starting = [number for number, state in enumerate(trace.states) if state.starts]
    kept = sorted(reach([[target for target, _ in state.next] for state in trace.states], starting))
    numbers = {old: new for new, old in enumerate(kept)}
    starts = sum(state.starts for state in trace.states)

    highest = max([order, *(module_orders or {}).values()])
    entry_points = len({trace.states[number].history[0] for number in starting})
    chain = Chain(highest, trace.modules, [], [], [], [], [], list(range(len(kept))), [], entry_points)
    chain.passes, chain.seconds = [], []
    chain.stretches = max(1.0, starts / max(trace.runs, 1))
    for old, new in numbers.items():
        state, leaving = trace.states[old], sum(count for _, count in trace.states[old].next)
        count = visits[old] if leaving <= visits[old] else leaving + 1
        chain.histories.append(state.history)
        chain.start.append(state.starts / starts)
        chain.seconds.append(state.seconds / count)
        for target, times in state.next:
            chain.sources.append(new)
            chain.targets.append(numbers[target])
            chain.chances.append(times / count)
        ran: Counter[int] = Counter()
        for function, times in state.ran:
            if (node := matched.node_of[function]) is not None:
                ran[node] += times
        chain.sets.append(sorted(ran))
        chain.passes.append([min(1.0, ran[node] / count) for node in chain.sets[-1]])
    return chain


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

"""Passes to the counts that a trace would give: for each history its visits, its calls and its returns."""

import contextlib
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from faultcast.code.calls.graph import Node
from faultcast.code.chain import model as limits
from faultcast.code.chain.activations import ActivationCounter, Activations, Stack
from faultcast.code.chain.counts import Counts, Visits, chain_from
from faultcast.code.chain.evaluation import Estimated, Solution
from faultcast.code.chain.exposure import Exposure
from faultcast.code.chain.model import START, Chain, ChainTooLargeError, History
from faultcast.code.chain.passes import Passes, modules_of
from faultcast.code.chain.product import Product

_CALLER = -2
"""Stands for the module that began an activation, as the place that control comes from or goes to."""
_TOLERANCE = 1e-9

_Visit = tuple[Stack, int]
"""Part of an activation: its stack, and where control came from."""
_VisitCounts = Iterable[tuple[tuple[History, _Visit], float]]
"""How often each visit comes with each history."""


class ChainBuilder:
    """Builds chains of any order from one estimate of passes."""

    def __init__(self, nodes: Sequence[Node], passes: Passes) -> None:
        self.modules, module_of = modules_of(nodes, passes)
        self._activations = ActivationCounter(passes, module_of)
        self._counts: dict[int, Counts] = {}
        self._chains: dict[int, Chain] = {}
        self._passes = passes

    def solution(self, chain: Chain, exposure: Exposure) -> Solution:
        """From order 2 on, a call returns to its caller, and a run's passes can be multiplied out.

        Solving those chains instead would add a spread to the length of runs that comes only from what
        their states forget, and by which one more call could make a program seem safer.
        """
        return Estimated(chain, exposure) if chain.order == 1 else Product(self._passes, exposure)

    def build(self, order: int, module_orders: Mapping[str, int] | None = None) -> Chain:
        depth = max([2, *((module_orders or {}).get(path, order) for path in self.modules)])
        if depth not in self._counts:
            self._counts[depth] = Counts(
                self.modules, _HistoryCounter(self._activations.count(depth), depth).visits(), 1
            )
        if module_orders:
            return chain_from(self._counts[depth], order, module_orders)
        if order not in self._chains:
            self._chains[order] = chain_from(self._counts[depth], order)
        return self._chains[order]

    def build_fitting(self, order: int, module_orders: Mapping[str, int] | None = None) -> Chain:
        """The chain at `order`, or past the limits at the highest order that fits: see `Chain.order`."""
        with contextlib.suppress(ChainTooLargeError):
            return self.build(order, module_orders)
        own = module_orders or {}
        chain = self.build(1)
        with contextlib.suppress(ChainTooLargeError):
            for most in range(2, max([order, *own.values()])):
                chain = self.build(min(order, most), {path: min(n, most) for path, n in own.items()})
        return chain


class _HistoryCounter:
    """Follows control through the activations, and counts visits by their last `order` modules."""

    def __init__(self, activations: dict[Stack, Activations], order: int) -> None:
        self._activations, self._order = activations, order
        # At order 2 the activations are gone through once, in turn.
        self._moves = lru_cache(None if order > 2 else 1)(lambda stack: _moves_within(activations[stack]))
        self._callers: dict[Stack, list[tuple[Stack, float]]] = defaultdict(list)
        for stack, activation in activations.items() if order > 2 else ():
            for module, count in activation.calls.items():
                called = (module, *stack)[:order]
                self._callers[called].append((stack, count / activations[called].count))

    def visits(self) -> dict[History, Visits]:
        seen: _VisitCounts = self._last_two()
        for _ in range(2, self._order):
            seen = self._one_step_on(seen)
        found: dict[History, Visits] = defaultdict(Visits)
        # Large chains have millions of moves, which should share their few histories.
        following: dict[History, dict[int, History]] = defaultdict(dict)
        for (history, (stack, origin)), count in seen:
            visits, share = found[history], count / self._total(stack, origin)
            visits.count += count
            if origin == _CALLER:
                # All that an activation runs is booked on its first visit.
                functions, passes = self._activations[stack].ran
                visits.ran.append((functions, passes * share))
                visits.starts += count if stack[1] == START else 0
            known = following[kept := history[: self._order - 1]]
            for goal, transfers in self._moves(stack)[origin].items():
                if (module := stack[1] if goal == _CALLER else goal) != START:
                    visits.next[known.get(module) or known.setdefault(module, (module, *kept))] += (
                        transfers * share
                    )
        return found

    def _last_two(self) -> _VisitCounts:
        for stack, activations in self._activations.items():
            yield (stack[:2], (stack, _CALLER)), activations.count
            for module, count in activations.calls.items():
                yield ((stack[0], module), (stack, module)), count

    def _total(self, stack: Stack, origin: int) -> float:
        return self._activations[stack].count if origin == _CALLER else self._activations[stack].calls[origin]

    def _one_step_on(self, seen: _VisitCounts) -> _VisitCounts:
        longer: dict[tuple[History, _Visit], float] = defaultdict(float)
        for (history, (stack, origin)), count in seen:
            if origin == _CALLER and stack[1] == START:
                longer[history, (stack, origin)] = count
            share = count / self._total(stack, origin)
            for goal, transfers in self._moves(stack)[origin].items():
                if goal != _CALLER:
                    longer[(goal, *history), ((goal, *stack)[: self._order], _CALLER)] += transfers * share
                    continue
                for caller, part in self._callers.get(stack, ()):
                    longer[(stack[1], *history), (caller, stack[0])] += transfers * share * part
            if len(longer) > limits.MAX_MOVES // 4:
                raise ChainTooLargeError(self._order)
        return longer.items()


def _moves_within(activations: Activations) -> dict[int, dict[int, float]]:
    """How often control comes from one module and goes on to another, if the calls are made in turn.

    Activations wait in a queue. A call that only some of them make takes those at its head, and puts them
    back at its tail. A call that is made more often than there are activations repeats itself.
    """
    moves: dict[int, dict[int, float]] = {_CALLER: {}}
    waiting = deque([(_CALLER, activations.count)])
    for module, calls in activations.calls.items():
        wanted = taken = min(calls, activations.count)
        while waiting and wanted > _TOLERANCE * taken:
            origin, count = waiting.popleft()
            if count > wanted * (1 + _TOLERANCE):
                waiting.appendleft((origin, count - wanted))
                count = wanted
            moves[origin][module] = count
            wanted -= count
        moves[module] = {module: calls - taken} if calls > taken * (1 + _TOLERANCE) else {}
        waiting.append((module, taken))
    for origin, count in waiting:
        moves[origin][_CALLER] = count
    return moves

"""Passes to the counts that a trace would give: for each history its visits, its calls and its returns."""

import contextlib
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from faultcast.code.calls.graph import Node
from faultcast.code.chain import model as limits
from faultcast.code.chain.counts import Counts, Visits, chain_from
from faultcast.code.chain.evaluation import Estimated, Solution
from faultcast.code.chain.model import START, Chain, ChainTooLargeError, History
from faultcast.code.chain.passes import Passes, modules_of
from faultcast.code.chain.product import Product
from faultcast.code.chain.stays import Stack, StayCounter, Stays

_CALLER = -2
"""Stands for the module that began a stay, as the place that control comes from or goes to."""
_SLIVER = 1e-9

_Visit = tuple[Stack, int]
"""Part of a stay: its stack, and where control came from."""
_Seen = Iterable[tuple[tuple[History, _Visit], float]]
"""How often each visit comes with each history."""


class ChainBuilder:
    """Builds chains of any order from one estimate of passes."""

    def __init__(self, nodes: Sequence[Node], passes: Passes) -> None:
        self.modules, module_of = modules_of(nodes, passes)
        self._stays = StayCounter(passes, module_of)
        self._counts: dict[int, Counts] = {}
        self._chains: dict[int, Chain] = {}
        self._product = Product(passes)

    def solution(self, chain: Chain) -> Solution:
        """From order 2 on, a call returns to its caller, and a run's passes can be multiplied out.

        Solving those chains instead would add a spread to the length of runs that comes only from what
        their states forget, and by which one more call could make a program seem safer.
        """
        return Estimated(chain) if chain.order == 1 else self._product

    def build(self, order: int, module_orders: Mapping[str, int] | None = None) -> Chain:
        depth = max([2, *((module_orders or {}).get(path, order) for path in self.modules)])
        if depth not in self._counts:
            self._counts[depth] = Counts(self.modules, _Walk(self._stays.count(depth), depth).visits(), 1)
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


class _Walk:
    """Lets control flow through the stays, and notes the last `order` modules that it has seen."""

    def __init__(self, stays: dict[Stack, Stays], order: int) -> None:
        self._stays, self._order = stays, order
        # At order 2 the stays are gone through once, in turn.
        self._moves = lru_cache(None if order > 2 else 1)(lambda stack: _moves_within(stays[stack]))
        self._callers: dict[Stack, list[tuple[Stack, float]]] = defaultdict(list)
        for stack, stay in stays.items() if order > 2 else ():
            for module, count in stay.calls.items():
                called = (module, *stack)[:order]
                self._callers[called].append((stack, count / stays[called].count))

    def visits(self) -> dict[History, Visits]:
        seen: _Seen = self._last_two()
        for _ in range(2, self._order):
            seen = self._one_step_on(seen)
        found: dict[History, Visits] = defaultdict(Visits)
        # Large chains have millions of moves, which should share their few histories.
        following: dict[History, dict[int, History]] = defaultdict(dict)
        for (history, (stack, origin)), count in seen:
            visits, share = found[history], count / self._total(stack, origin)
            visits.count += count
            if origin == _CALLER:
                # All that a stay runs is booked on its first visit.
                functions, passes = self._stays[stack].ran
                visits.ran.append((functions, passes * share))
                visits.starts += count if stack[1] == START else 0
            known = following[kept := history[: self._order - 1]]
            for goal, transfers in self._moves(stack)[origin].items():
                if (module := stack[1] if goal == _CALLER else goal) != START:
                    visits.next[known.get(module) or known.setdefault(module, (module, *kept))] += (
                        transfers * share
                    )
        return found

    def _last_two(self) -> _Seen:
        for stack, stays in self._stays.items():
            yield (stack[:2], (stack, _CALLER)), stays.count
            for module, count in stays.calls.items():
                yield ((stack[0], module), (stack, module)), count

    def _total(self, stack: Stack, origin: int) -> float:
        return self._stays[stack].count if origin == _CALLER else self._stays[stack].calls[origin]

    def _one_step_on(self, seen: _Seen) -> _Seen:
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


def _moves_within(stays: Stays) -> dict[int, dict[int, float]]:
    """How often control comes from one module and goes on to another, if the calls are made in turn.

    Stays wait in a queue. A call that not all of them make takes those at its head, which come back at its
    tail; one that is made more often than there are stays repeats itself.
    """
    moves: dict[int, dict[int, float]] = {_CALLER: {}}
    waiting = deque([(_CALLER, stays.count)])
    for module, calls in stays.calls.items():
        wanted = taken = min(calls, stays.count)
        while waiting and wanted > _SLIVER * taken:
            origin, count = waiting.popleft()
            if count > wanted * (1 + _SLIVER):
                waiting.appendleft((origin, count - wanted))
                count = wanted
            moves[origin][module] = count
            wanted -= count
        moves[module] = {module: calls - taken} if calls > taken * (1 + _SLIVER) else {}
        waiting.append((module, taken))
    for origin, count in waiting:
        moves[origin][_CALLER] = count
    return moves

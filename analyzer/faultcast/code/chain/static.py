"""A call graph to the chain of modules, without running anything."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from faultcast.code.calls.entries import callees_of, choose_entries, reach
from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain import model as limits
from faultcast.code.chain.model import START, Chain, ChainTooLargeError, History

# With call sites of total weight W, a visit hands over with chance 0.95·W / (W + 0.25). So one plain
# call is mostly followed, and even a tight cycle of modules ends after 20 visits on average.
_MOST_CONTINUING = 0.95
_ENDING_WEIGHT = 0.25


def build_chain(
    graph: CallGraph,
    *,
    order: int = 2,
    entries: Sequence[str] = (),
    module_orders: Mapping[str, int] | None = None,
) -> Chain:
    """The chain at `order`, or past the limits at the highest order that fits: see `Chain.order`."""
    return ChainBuilder(graph, entries).build_fitting(order, module_orders)


class ChainBuilder:
    """Builds chains of any order over one call graph, sharing their active sets."""

    def __init__(self, graph: CallGraph, entries: Sequence[str] = ()) -> None:
        self.entries = choose_entries(graph, entries)
        self.reachable = reach(callees_of(graph), self.entries)
        self.modules = sorted({graph.nodes[node].path for node in self.reachable})
        positions = {path: position for position, path in enumerate(self.modules)}
        self._module_of = [positions.get(node.path, START) for node in graph.nodes]

        self._inner: list[list[int]] = [[] for _ in graph.nodes]
        self._outer: dict[int, list[int]] = defaultdict(list)
        self._weights: dict[int, dict[int, float]] = defaultdict(dict)
        """For each function, the weight of its calls into each other module."""
        for call in graph.calls:
            if call.caller in self.reachable:
                module = self._module_of[call.callee]
                if module == self._module_of[call.caller]:
                    self._inner[call.caller].append(call.callee)
                else:
                    self._outer[call.caller].append(call.callee)
                    weights = self._weights[call.caller]
                    weights[module] = weights.get(module, 0.0) + call.weight

        self._sets: list[list[int]] = []
        self._set_positions: dict[frozenset[int], int] = {}
        self._exits: dict[int, tuple[list[int], list[float]]] = {}
        self._called: dict[int, dict[int, list[int]]] = {}
        self._active: dict[History, int] = {}
        for module, members in self._by_module(self.reachable).items():
            self._active[module,] = self._close(members)
        for module, members in self._by_module(self.entries).items():
            self._active[module, START] = self._close(members)

    def build_fitting(self, order: int, module_orders: Mapping[str, int] | None = None) -> Chain:
        with contextlib.suppress(ChainTooLargeError):
            return self.build(order, module_orders)
        own = module_orders or {}
        chain = self.build(1)
        with contextlib.suppress(ChainTooLargeError):
            for most in range(2, max([order, *own.values()])):
                chain = self.build(min(order, most), {path: min(n, most) for path, n in own.items()})
        return chain

    def build(self, order: int, module_orders: Mapping[str, int] | None = None) -> Chain:
        orders = [(module_orders or {}).get(path, order) for path in self.modules]
        highest = max(orders, default=order)
        starts = Counter(self._module_of[node] for node in self.entries)
        histories: list[History] = [(module, START)[: orders[module]] for module in starts]
        states = {history: state for state, history in enumerate(histories)}
        active: list[int] = []
        sources: list[int] = []
        targets: list[int] = []
        chances: list[float] = []
        used_sets: dict[int, int] = {}
        successors: dict[History, _Successors] = {}

        def state_after(history: History, module: int) -> int:
            following = (module, *history)[: orders[module]]
            if following not in states:
                states[following] = len(histories)
                histories.append(following)
            return states[following]

        for state, history in enumerate(histories):  # The list grows as states are found.
            members = self._active_set(history)
            active.append(used_sets.setdefault(members, len(used_sets)))
            next_modules, next_chances = self._exits_of(members)
            # States that differ only in what is about to be forgotten share their successors.
            kept = history[: highest - 1]
            if kept not in successors:
                successors[kept] = _Successors(kept, state_after)
            targets += map(successors[kept].__getitem__, next_modules)
            sources += [state] * len(next_modules)
            chances += next_chances
            if len(histories) > limits.MAX_STATES or len(targets) > limits.MAX_MOVES:
                raise ChainTooLargeError(highest)

        start = [count / len(self.entries) for count in starts.values()]
        start += [0.0] * (len(histories) - len(start))
        sets = [self._sets[members] for members in used_sets]
        return Chain(
            highest,
            self.modules,
            histories,
            start,
            sources,
            targets,
            chances,
            active,
            sets,
            len(self.entries),
        )

    def _by_module(self, nodes: Iterable[int]) -> dict[int, list[int]]:
        groups: dict[int, list[int]] = {}
        for node in nodes:
            groups.setdefault(self._module_of[node], []).append(node)
        return groups

    def _active_set(self, history: History) -> int:
        """What the caller's active set calls in this module, and what that reaches inside it."""
        members = self._active.get(history)
        if members is None:
            caller = self._active_set(history[1:])
            members = self._active[history] = self._close(self._called_by(caller)[history[0]])
        return members

    def _close(self, called: Iterable[int]) -> int:
        key = frozenset(called)
        position = self._set_positions.get(key)
        if position is None:
            position = self._set_positions[key] = len(self._sets)
            self._sets.append(sorted(reach(self._inner, key)))
        return position

    def _called_by(self, members: int) -> dict[int, list[int]]:
        """The functions of each other module that an active set calls."""
        if members not in self._called:
            callees = set[int]().union(*(self._outer.get(node, ()) for node in self._sets[members]))
            self._called[members] = self._by_module(callees)
        return self._called[members]

    def _exits_of(self, members: int) -> tuple[list[int], list[float]]:
        """The modules to which an active set hands over, and with what chance."""
        exits = self._exits.get(members)
        if exits is None:
            own = sorted(filter(None, map(self._weights.get, self._sets[members])), key=len)
            weights = dict(own.pop()) if own else {}
            for more in own:
                for module, weight in more.items():
                    weights[module] = weights.get(module, 0.0) + weight
            scale = _MOST_CONTINUING / (sum(weights.values()) + _ENDING_WEIGHT)
            exits = self._exits[members] = list(weights), [weight * scale for weight in weights.values()]
        return exits


class _Successors(dict[int, int]):
    """For each module, the state that it leads to after one history. New states are made on demand."""

    def __init__(self, history: History, state_after: Callable[[History, int], int]) -> None:
        self._history, self._state_after = history, state_after

    def __missing__(self, module: int) -> int:
        state = self[module] = self._state_after(self._history, module)
        return state

"""How often each function runs, estimated from the call graph.

A function's passes are its share of the starts, plus its callers' passes times the weights of their calls.
Loops multiply along a call chain and recursion may diverge, so passes past a bound grow only by their
logarithm. Every step rises with every weight, so one more call never takes a pass away.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from faultcast.code.calls.graph import Call, CallGraph, Node
from faultcast.maths.arrays import Floats, Indices

FREE_PASSES = 300.0
"""The bound, for a function that every run reaches. It is lower for one that few runs reach."""
_ROUNDS = 48
"""How deep recursion is followed."""
_SHARE_ROUNDS = 64
_SUMMED_DEPTH = 3
_MOST_KINDS = 8
"""With more entry points than this, one mean run stands for them all."""


@dataclass(frozen=True)
class Calls:
    """The calls of a graph as arrays, in the graph's order."""

    size: int
    callers: Indices
    callees: Indices
    weights: Floats
    most: Floats | float = np.inf
    """How often each function can run. Top-level code runs once, however often it is imported."""

    @classmethod
    def of(cls, graph: CallGraph, entries: Sequence[int] = (), *, only_certain: bool = False) -> "Calls":
        """With `entries`, those of runs that start there: such a run first loads its files."""
        calls, most = graph.calls, np.full(len(graph.nodes), np.inf)
        if entries:
            # One process serves many entry points, and loads its files once for them all.
            loads, scripts = 1 if len(entries) <= _MOST_KINDS else 1 / len(entries), set(entries)
            tops = {node.path: at for at, node in enumerate(graph.nodes) if node.index < 0}
            most[list(tops.values())] = loads
            calls = [*graph.imports, *(c for c in calls if not c.as_script or c.caller in scripts)]
            active = {call.caller for call in calls}
            own = ((entry, tops.get(graph.nodes[entry].path)) for entry in entries)
            loading = [Call(entry, top, loads) for entry, top in own if top in active and top != entry]
            calls = sorted(loading + calls, key=attrgetter("caller"))
        calls = [call for call in calls if call.certain] if only_certain else calls
        columns = (("caller", np.intp), ("callee", np.intp), ("weight", float))
        callers, callees, weights = (
            np.fromiter(map(attrgetter(name), calls), kind, len(calls)) for name, kind in columns
        )
        return cls(len(graph.nodes), callers, callees, weights, most)

    def only(self, kept: Floats) -> "Calls":
        """Those whose caller has a value in `kept` above 0."""
        rows = kept[self.callers] > 0
        return Calls(self.size, self.callers[rows], self.callees[rows], self.weights[rows], self.most)

    def received(self, passes: Floats) -> Floats:
        """How often each function is called, given how often each runs."""
        return np.bincount(self.callees, passes[self.callers] * self.weights, self.size).astype(float)

    def likeliest(self, chances: Floats) -> tuple[Floats, Indices]:
        """Carry the `chances` of running along the likeliest call paths. Also each caller on them, or -1."""
        callers = np.full(self.size, -1)
        steps, improved = np.minimum(self.weights, 1), chances > 0
        while len(rows := np.flatnonzero(improved[self.callers])):
            offers, callees = chances[self.callers[rows]] * steps[rows], self.callees[rows]
            best = chances.copy()
            np.maximum.at(best, callees, offers)
            improved = best > chances
            winners = rows[improved[callees] & (offers == best[callees])]
            called, first = np.unique(self.callees[winners], return_index=True)
            callers[called], chances = self.callers[winners[first]], best
        return chances, callers


@dataclass(frozen=True)
class Passes:
    calls: Calls
    """Only those that a run can make."""
    starts: Floats
    """How often a run starts at each function."""
    by_kind: Floats
    """A row for each kind of run, all equally likely, and a column for each function."""

    @cached_property
    def mean(self) -> Floats:
        mean: Floats = self.by_kind.mean(axis=0)
        return mean

    @cached_property
    def _callers(self) -> Indices:
        return self.calls.likeliest(np.sign(self.starts))[1]

    def path_to(self, function: int) -> list[int]:
        """The likeliest call path, from an entry point to `function`."""
        return path_to(function, self._callers)


def path_to(function: int, callers: Indices) -> list[int]:
    path = [function]
    while callers[path[-1]] >= 0:
        path.append(int(callers[path[-1]]))
    return path[::-1]


def estimate_passes(calls: Calls, entries: Sequence[int]) -> Passes:
    kinds = [[entry] for entry in entries] if 0 < len(entries) <= _MOST_KINDS else [list(entries)]
    by_kind = np.array([bounded_passes(calls, kind) for kind in kinds])
    return Passes(calls.only(by_kind.sum(axis=0)), _starts(calls.size, entries), by_kind)


def bounded_passes(calls: Calls, entries: Sequence[int]) -> Floats:
    starts = _starts(calls.size, entries)
    chances = _chances_of_running(calls, starts)
    calls = calls.only(chances)
    bounds = np.maximum(FREE_PASSES * chances, np.finfo(float).tiny)
    passes, rounds = starts, 0
    while True:
        more = np.minimum(starts + calls.received(passes), calls.most)
        over = np.flatnonzero(more > bounds)
        more[over] = bounds[over] * (1 + np.log(more[over]) - np.log(bounds[over]))
        rounds += 1
        reached_all = rounds >= _ROUNDS and np.count_nonzero(more) == np.count_nonzero(passes)
        if reached_all or np.array_equal(more, passes):
            return more
        passes = more


def _chances_of_running(calls: Calls, starts: Floats) -> Floats:
    """Short paths add up. Of longer ones only the likeliest counts, so that cycles do not add up too."""
    once, chances = replace(calls, weights=np.minimum(calls.weights, 1)), starts
    for _ in range(_SUMMED_DEPTH):
        chances = np.minimum(starts + once.received(chances), 1)
    return calls.likeliest(chances)[0]


def _starts(size: int, entries: Sequence[int]) -> Floats:
    starts = np.zeros(size)
    starts[list(entries)] = 1 / max(len(entries), 1)
    return starts


def modules_of(nodes: Sequence[Node], passes: Passes) -> tuple[list[str], Indices]:
    """The modules that a run can reach, and each function's position among them, or -1."""
    modules = sorted({nodes[node].path for node in np.flatnonzero(passes.mean).tolist()})
    positions = {path: position for position, path in enumerate(modules)}
    return modules, np.array([positions.get(node.path, -1) for node in nodes], dtype=np.intp)


class Way(NamedTuple):
    chance: float
    path: list[int]
    """From an entry point to one of the functions."""


def ways_to(passes: Passes, functions: Sequence[int]) -> list[Way]:
    """For each entry point that leads to any of `functions`, its likeliest call path. Likeliest first."""
    calls, goals = passes.calls, np.zeros(passes.calls.size)
    goals[list(functions)] = 1
    chances, callees = Calls(calls.size, calls.callees, calls.callers, calls.weights).likeliest(goals)
    entries = np.flatnonzero((passes.starts > 0) & (chances > 0)).tolist()
    ways = [Way(float(chances[entry]), path_to(entry, callees)[::-1]) for entry in entries]
    return sorted(ways, key=lambda way: (-way.chance, len(way.path)))


def share_through(passes: Passes, functions: Sequence[int]) -> float:
    """Of a mean run's passes, those in one of `functions` or on its behalf."""
    arrivals = np.maximum(passes.starts + passes.calls.received(passes.mean), np.finfo(float).tiny)
    shares = np.zeros(passes.calls.size)
    for _ in range(_SHARE_ROUNDS):
        shares = passes.calls.received(passes.mean * shares) / arrivals
        shares[list(functions)] = 1
    return float(passes.mean @ shares / passes.mean.sum())

"""An activation is a module's work for one call from another. They are counted by call stack."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from faultcast.code.chain import model as limits
from faultcast.code.chain.model import START, ChainTooLargeError
from faultcast.code.chain.passes import Passes
from faultcast.maths.arrays import Floats, Indices

Stack = tuple[int, ...]
"""A module, the one that called it, and so on."""
_Entering = tuple[Indices, Floats]
"""Functions of one module, and how often each is called from outside it."""


@dataclass(frozen=True, slots=True)
class Activations:
    """All the activations that have one stack."""

    count: float
    ran: tuple[Indices, Floats]
    calls: dict[int, float]
    """Into each other module, in the order of the source."""


class _Module:
    """Follows the calls into a module until they leave it again."""

    def __init__(
        self, passes: Passes, members: Indices, rows: Indices, module_of: Indices, kept: Floats
    ) -> None:
        """`rows` are the module's calls; `kept` is the share of a function's calls that are passes."""
        calls, size = passes.calls, len(members)
        self._members, self._kept = members, kept[members]
        callers, callees = np.searchsorted(members, calls.callers[rows]), calls.callees[rows]
        weights, inside = calls.weights[rows], module_of[callees] == module_of[members[0]]
        inner = scipy.sparse.csc_matrix(
            ((weights * kept[callees])[inside], (np.searchsorted(members, callees[inside]), callers[inside])),
            shape=(size, size),
        )
        # Without pivoting nothing cancels, so a function that is not reached gets exactly 0.
        self._inner = scipy.sparse.linalg.splu(
            scipy.sparse.identity(size, format="csc") - inner,
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        by_module: dict[int, dict[int, None]] = defaultdict(dict)
        for callee, module in zip(
            callees[~inside].tolist(), module_of[callees[~inside]].tolist(), strict=True
        ):
            by_module[module][callee] = None
        row_of = {callee: row for row, callee in enumerate(c for found in by_module.values() for c in found)}
        self._callees = np.array(list(row_of), dtype=np.intp)
        self._called = np.array(list(by_module), dtype=np.intp)
        self._edges = np.cumsum([0, *map(len, by_module.values())])
        self._outer = scipy.sparse.csr_matrix(
            (weights[~inside], ([row_of[callee] for callee in callees[~inside].tolist()], callers[~inside])),
            shape=(len(row_of), size),
        )

    def _passes(self, entering: Sequence[_Entering]) -> Floats:
        given = np.zeros((len(self._members), len(entering)))
        for column, (functions, counts) in enumerate(entering):
            given[np.searchsorted(self._members, functions), column] = counts
        passes: Floats = self._inner.solve(given * self._kept[:, None])
        return passes

    def activations(self, entering: Sequence[_Entering]) -> Iterator[Activations]:
        passes = self._passes(entering)
        calls = np.add.reduceat(self._outer @ passes, self._edges[:-1]) if len(self._called) else passes[:0]
        for (_, counts), own, made in zip(entering, passes.T, calls.T, strict=True):
            ran, called = np.flatnonzero(own > 0), np.flatnonzero(made > 0)
            outward = dict(zip(self._called[called].tolist(), made[called].tolist(), strict=True))
            yield Activations(float(counts.sum()), (self._members[ran], own[ran]), outward)

    def calls_out(self, entering: Sequence[_Entering]) -> Iterator[tuple[int, int, _Entering]]:
        """A position in `entering`, a module that is called from there, and what is called in it."""
        calls = self._outer @ self._passes(entering)
        for module, first, last in zip(self._called.tolist(), self._edges, self._edges[1:], strict=False):
            callees, part = self._callees[first:last], calls[first:last]
            for column in np.flatnonzero(part.max(axis=0) > 0).tolist():
                yield column, module, (callees, part[:, column])


class ActivationCounter:
    def __init__(self, passes: Passes, module_of: Indices) -> None:
        calls, mean = passes.calls, passes.mean
        reached = np.flatnonzero(mean)
        kept = np.zeros(calls.size)
        kept[reached] = mean[reached] / (passes.starts + calls.received(mean))[reached]
        live = np.flatnonzero(mean[calls.callees] > 0)
        own_calls = _grouped(live, module_of[calls.callers[live]])
        members = _grouped(reached, module_of[reached])
        self._modules = {
            module: _Module(passes, inside, own_calls.get(module, live[:0]), module_of, kept)
            for module, inside in members.items()
        }
        entries = np.flatnonzero(passes.starts)
        self._starts: dict[Stack, _Entering] = {
            (module, START): (inside, passes.starts[inside])
            for module, inside in _grouped(entries, module_of[entries]).items()
        }
        crossing = module_of[calls.callers] != module_of[calls.callees]
        flows = mean[calls.callers] * calls.weights * crossing
        entering = passes.starts + np.bincount(calls.callees, flows, calls.size)
        self._entering: dict[Stack, _Entering] = {
            (module,): (inside, entering[inside]) for module, inside in members.items()
        }

    def count(self, depth: int) -> dict[Stack, Activations]:
        """By the top `depth` modules of the stack, of which there are at least two."""
        entering = self._entering
        for length in range(2, depth + 1):
            deeper = dict(self._starts)
            for module, stacks in _by_module(entering).items():
                for row, called, what in self._modules[module].calls_out(
                    [entering[stack] for stack in stacks]
                ):
                    deeper[called, *stacks[row]] = what
                if length > 2 and len(deeper) > limits.MAX_STATES:
                    raise ChainTooLargeError(depth)
            entering = deeper
        activations: dict[Stack, Activations] = {}
        for module, stacks in _by_module(entering).items():
            activations.update(
                zip(stacks, self._modules[module].activations([entering[s] for s in stacks]), strict=True)
            )
        return activations


def _grouped(values: Indices, keys: Indices) -> dict[int, Indices]:
    order = np.argsort(keys, kind="stable")
    found, first = np.unique(keys[order], return_index=True)
    return dict(zip(found.tolist(), np.split(values[order], first[1:]), strict=False))


def _by_module(entering: dict[Stack, _Entering]) -> dict[int, list[Stack]]:
    stacks: dict[int, list[Stack]] = defaultdict(list)
    for stack in entering:
        stacks[stack[0]].append(stack)
    return stacks

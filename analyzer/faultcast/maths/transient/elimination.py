"""The time spent in each state before leaking out, by eliminating states without subtraction.

This is Gaussian elimination in the manner of Grassmann, Taksar and Heyman: each pivot is the sum of
the rates that leave a state, never a difference, so every entry of a solution is accurate.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg
from numpy.typing import NDArray

from faultcast.maths.arrays import Floats

Sparse: TypeAlias = Any
"""A `scipy.sparse.csr_matrix`; SciPy ships no types."""
Solver = Callable[[Floats], Floats]

MAX_DENSE_STATES = 6_000
MAX_FILL = 25_000_000
_SMALL = 200
_DENSE_SHARE = 0.06


class TooDenseError(Exception):
    """Elimination would take too much memory."""


def row_sums(moves: Sparse) -> Floats:
    sums: Floats = moves @ np.ones(moves.shape[1])
    return sums


def has_cycles(moves: Sparse) -> bool:
    return bool(scipy.sparse.csgraph.connected_components(moves, connection="strong")[0] < moves.shape[0])


def factorise(moves: Sparse, leaks: Floats) -> Solver:
    """A function from b to the x for which x (diag(leaks + row sums) − moves) = b."""
    if len(leaks) > _SMALL and (solver := _without_cycles(moves, leaks)) is not None:
        return solver
    rounds = []
    stored = 0
    while len(leaks) > _SMALL and moves.nnz < _DENSE_SHARE * len(leaks) ** 2:
        gone, fill = _cheap_unlinked_states(moves)
        if stored + moves.nnz + fill > MAX_FILL:
            if len(leaks) > MAX_DENSE_STATES:
                raise TooDenseError
            break
        if len(leaks) <= MAX_DENSE_STATES and len(gone) < len(leaks) / 100:
            break
        kept = np.delete(np.arange(len(leaks)), gone)
        holding = 1 / (row_sums(moves) + leaks)[gone]
        onward = scipy.sparse.diags(holding) @ moves[gone][:, kept]
        staying = moves[kept]
        entering = staying[:, gone]
        moves = staying[:, kept] + entering @ onward
        moves = (moves - scipy.sparse.diags(moves.diagonal())).tocsr()
        leaks = leaks[kept] + entering @ (holding * leaks[gone])
        rounds.append((gone, kept, holding, onward.T.tocsr(), entering.T.tocsr()))
        stored += onward.nnz + entering.nnz + len(kept)
    if len(leaks) > MAX_DENSE_STATES:
        raise TooDenseError
    core = moves.toarray()
    _invert(core, leaks)

    def solve(inflow: Floats) -> Floats:
        direct = []
        for gone, kept, _, onward, _ in rounds:
            direct.append(inflow[gone])
            inflow = inflow[kept] + onward @ direct[-1]
        spent: Floats = inflow @ core
        for gone, kept, holding, _, entering in reversed(rounds):
            whole = np.empty(len(gone) + len(kept))
            whole[kept] = spent
            whole[gone] = (direct.pop() + entering @ spent) * holding
            spent = whole
        return spent

    return solve


def _without_cycles(moves: Sparse, leaks: Floats) -> Solver | None:
    """In topological order the system is triangular, and plain substitution subtracts nothing."""
    count, labels = scipy.sparse.csgraph.connected_components(moves, connection="strong")
    if count < len(leaks):
        return None
    order = np.argsort(labels)
    system = (scipy.sparse.diags(row_sums(moves) + leaks) - moves).tocsr()[order][:, order].T
    factors = scipy.sparse.linalg.splu(
        system.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1
    )

    def solve(inflow: Floats) -> Floats:
        spent: Floats = factors.solve(inflow[order])[labels]
        return spent

    return solve


def _cheap_unlinked_states(moves: Sparse) -> tuple[NDArray[np.intp], int]:
    """States with no transition between them whose removal adds few transitions, and at most how many."""
    size = moves.shape[0]
    sources, targets = np.repeat(np.arange(size), np.diff(moves.indptr)), moves.indices
    cost = np.diff(moves.indptr).astype(np.int64) * np.bincount(targets, minlength=size)
    priority = cost + np.random.default_rng(0).permutation(size) / size
    free = cost <= np.median(cost)
    chosen = np.zeros(size, dtype=bool)
    for _ in range(3):
        both = free[sources] & free[targets]
        sources, targets = sources[both], targets[both]
        best = free.copy()
        best[np.where(priority[sources] > priority[targets], sources, targets)] = False
        chosen |= best
        free &= ~best
        free[sources[best[targets]]] = False
        free[targets[best[sources]]] = False
    return np.flatnonzero(chosen), int(cost[chosen].sum())


def _invert(block: Floats, leaks: Floats) -> None:
    """Replace dense rates by the time spent in each state from each state, half by half."""
    if len(leaks) == 1:
        block[0, 0] = 1 / leaks[0]
        return
    half = len(leaks) // 2
    first, across = block[:half, :half], block[:half, half:]
    back, second = block[half:, :half], block[half:, half:]
    _invert(first, leaks[:half] + across.sum(axis=1))
    returning = back @ first
    second += returning @ across
    _invert(second, leaks[half:] + returning @ leaks[:half])
    across[:] = (first @ across) @ second
    first += across @ returning
    back[:] = second @ returning

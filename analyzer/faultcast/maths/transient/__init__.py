"""Continuous-time Markov chains: probabilities over time, and the mean time to absorption.

A chain is given by its rates, `rates[i, j]` from state i to j. The diagonal is ignored, so a
generator will do. No method here subtracts a slow rate from a fast one, which is how 1e-9 beside
1e6 usually gets lost.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
from numpy.typing import ArrayLike, NDArray

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.transient import explicit
from faultcast.maths.transient.elimination import Sparse, TooDenseError, factorise, has_cycles, row_sums
from faultcast.maths.transient.implicit import march

_ALWAYS_DENSE, _MOST_DENSE = 64, 600
_TRIAL_STEPS = 2_000
_FEW_STEPS = 10_000
_QUICK_SECONDS, _MOST_SECONDS = 3, 600
_TOLERANCE = 1e-11

Mask = NDArray[np.bool_]


def transient(
    rates: Any,
    start: int | ArrayLike,
    times: Sequence[float],
    *,
    observe: Any = None,
    absorbing: Mask | None = None,
) -> Floats:
    """The probability of each state (columns) at each time (rows).

    `start` is a state or a distribution. States marked in `absorbing` are never left. With `observe`,
    a vector or a dense or sparse matrix with a row for each state, the result is `probabilities @ observe`
    and the probabilities are not kept. To get a tiny probability's digits, sum its states: never take
    the others from 1.
    """
    if not all(0 <= time < math.inf for time in times):
        raise ValueError("times must be finite and not negative")
    moves = _clean(rates, absorbing)
    initial = _distribution(start, moves.shape[0])
    if observe is not None and not scipy.sparse.issparse(observe):
        observe = np.asarray(observe, dtype=float)
    weights = None if observe is None else observe.T

    def look(probabilities: Floats) -> Floats:
        return probabilities if weights is None else np.asarray(weights @ probabilities)

    later = sorted({float(time) for time in times if time > 0}) if moves.nnz else []
    solved = dict(zip(later, _solve(moves, initial, later, look), strict=True)) if later else {}
    at_start = look(initial)
    return np.array([solved.get(time, at_start) for time in times]).reshape(len(times), *at_start.shape)


def _solve(moves: Sparse, start: Floats, times: list[float], look: explicit.Look) -> list[Floats]:
    size = len(start)
    steps = float(row_sums(moves).max()) * times[-1]
    # Rough costs, only to choose a method: the choice must not depend on the clock.
    stepping_seconds = (steps + 50) * (1e-5 + 2e-9 * (moves.nnz + size))
    squaring_seconds = math.log2(2 + steps) * size**3 * 1e-10
    if size <= _ALWAYS_DENSE or (size <= _MOST_DENSE and squaring_seconds < stepping_seconds):
        return [look(row) for row in explicit.square(moves, start, times)]
    if steps > _FEW_STEPS and stepping_seconds > _QUICK_SECONDS:
        if has_cycles(moves) and (settled := explicit.settle(moves, start, times, look, _TRIAL_STEPS)):
            return settled
        try:
            return march(moves, start, times, look)
        except TooDenseError:
            if stepping_seconds > _MOST_SECONDS:
                raise _too_hard(size, "Ask for earlier times, or merge") from None
    return explicit.uniformise(moves, start, times, look)


def mean_time_to_absorption(rates: Any, start: int | ArrayLike, absorbing: Mask) -> float:
    """The mean time until a state marked in `absorbing` is entered; infinite if that may never happen."""
    absorbing = np.asarray(absorbing, dtype=bool)
    moves = _clean(rates, absorbing)
    initial = _distribution(start, moves.shape[0])
    live = _reachable(moves, initial > 0) & ~absorbing
    if not live.any():
        return 0.0
    if not _reachable(moves.T.tocsr(), absorbing)[live].all():
        return math.inf
    leaks = (moves @ absorbing.astype(float))[live]
    moves, initial = moves[live][:, live], initial[live]
    if len(initial) > _MOST_DENSE and (bounded := _bound_mean_time(moves, leaks, initial)) is not None:
        return bounded
    try:
        with np.errstate(all="ignore"):  # A mean past 1e308 is as good as infinite.
            mean = float(factorise(moves, leaks)(initial).sum())
        return mean if math.isfinite(mean) else math.inf
    except TooDenseError:
        raise _too_hard(len(initial), "Merge") from None


def _bound_mean_time(moves: Sparse, leaks: Floats, start: Floats) -> float | None:
    """Follow jumps until the time still to come is pinned down, or give up.

    If, from every state, the time spent in jump k is between a and b times the chance of absorption
    in jump k, the same holds for all later jumps. The remaining time is then between a and b times
    the chance of having survived.
    """
    staying = 0.125  # Idle jumps break periodic cycles.
    holding = (1 - staying) / (row_sums(moves) + leaks)
    jumps = (scipy.sparse.diags(holding) @ moves + staying * scipy.sparse.identity(len(start))).tocsr()
    columns = np.column_stack([holding, holding * leaks, np.ones(len(start))])
    elapsed = 0.0
    for step in range(_TRIAL_STEPS):
        spent, _, surviving = start @ columns
        if step % 8 == 0:
            counted = columns[:, 0] > 0
            with np.errstate(divide="ignore", over="ignore"):
                ratios = columns[counted, 0] / columns[counted, 1]
            if surviving == 0 or not len(ratios):
                return elapsed
            least, most = surviving * ratios.min(), surviving * ratios.max()
            if math.isfinite(most) and most - least <= _TOLERANCE * (elapsed + least):
                return float(elapsed + (least + most) / 2)
        elapsed += float(spent)
        columns = jumps @ columns
    return None


def _clean(rates: Any, absorbing: Mask | None) -> Sparse:
    moves = scipy.sparse.csr_matrix(rates, dtype=float, copy=True)
    rows = np.repeat(np.arange(moves.shape[0], dtype=moves.indices.dtype), np.diff(moves.indptr))
    moves.data[rows == moves.indices] = 0
    if absorbing is not None:
        moves.data[np.asarray(absorbing, dtype=bool)[rows]] = 0
    moves.eliminate_zeros()
    if not (np.isfinite(moves.data) & (moves.data > 0)).all():
        raise ValueError("rates must be finite and not negative")
    return moves


def _distribution(start: int | ArrayLike, size: int) -> Floats:
    if isinstance(start, int | np.integer):
        distribution = np.zeros(size)
        distribution[start] = 1
        return distribution
    return np.array(start, dtype=float)


def _reachable(moves: Sparse, roots: Mask) -> Mask:
    size, first = len(roots), np.flatnonzero(roots).astype(moves.indices.dtype)
    # One more state, which leads to all the roots, makes it a single search.
    indices = np.concatenate([moves.indices, first])
    graph = scipy.sparse.csr_matrix(
        (np.ones(len(indices)), indices, np.append(moves.indptr, len(indices))), shape=(size + 1, size + 1)
    )
    found = np.zeros(size + 1, dtype=bool)
    found[scipy.sparse.csgraph.breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]


def _too_hard(size: int, advice: str) -> LimitError:
    return LimitError(
        f"A chain of {size:,} closely linked states with rates this far apart is past what can be "
        f"solved accurately. {advice} the states that the fastest transitions join."
    )

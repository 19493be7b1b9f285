"""What every method does with a chain's rates first."""

from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
from numpy.typing import ArrayLike, NDArray

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.transient.elimination import Sparse

MOST_DENSE = 600
TRIAL_STEPS = 2_000

Mask = NDArray[np.bool_]


def clean(rates: Any, absorbing: Mask | None) -> Sparse:
    moves = scipy.sparse.csr_matrix(rates, dtype=float, copy=True)
    rows = np.repeat(np.arange(moves.shape[0], dtype=moves.indices.dtype), np.diff(moves.indptr))
    moves.data[rows == moves.indices] = 0
    if absorbing is not None:
        moves.data[np.asarray(absorbing, dtype=bool)[rows]] = 0
    moves.eliminate_zeros()
    if not (np.isfinite(moves.data) & (moves.data > 0)).all():
        raise ValueError("rates must be finite and not negative")
    return moves


def distribution(start: int | ArrayLike, size: int) -> Floats:
    if isinstance(start, int | np.integer):
        return np.array(np.arange(size) == start, dtype=float)
    return np.array(start, dtype=float)


def reachable(moves: Sparse, roots: Mask) -> Mask:
    size, first = len(roots), np.flatnonzero(roots).astype(moves.indices.dtype)
    # One more state, which leads to all the roots, makes it a single search.
    indices = np.concatenate([moves.indices, first])
    graph = scipy.sparse.csr_matrix(
        (np.ones(len(indices)), indices, np.append(moves.indptr, len(indices))), shape=(size + 1, size + 1)
    )
    found = np.zeros(size + 1, dtype=bool)
    found[scipy.sparse.csgraph.breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:size]


def too_hard(size: int, advice: str) -> LimitError:
    return LimitError(
        f"A chain of {size:,} closely linked states with rates this far apart is past what can be "
        f"solved accurately. {advice} the states that the fastest transitions join."
    )

"""The probability of each state over time, by the method that suits the chain."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
from numpy.typing import ArrayLike

from faultcast.maths.arrays import Floats
from faultcast.maths.transient import explicit
from faultcast.maths.transient.elimination import Sparse, TooDenseError, has_cycles, row_sums
from faultcast.maths.transient.implicit import march
from faultcast.maths.transient.rates import (
    MOST_DENSE,
    TRIAL_STEPS,
    Mask,
    clean,
    distribution,
    too_hard,
)

_ALWAYS_DENSE = 64
_FEW_STEPS = 10_000
_QUICK_SECONDS, _MOST_SECONDS = 3, 600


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
    moves = clean(rates, absorbing)
    initial = distribution(start, moves.shape[0])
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
    if size <= _ALWAYS_DENSE or (size <= MOST_DENSE and squaring_seconds < stepping_seconds):
        return [look(row) for row in explicit.square(moves, start, times)]
    if steps > _FEW_STEPS and stepping_seconds > _QUICK_SECONDS:
        if has_cycles(moves) and (settled := explicit.settle(moves, start, times, look, TRIAL_STEPS)):
            return settled
        try:
            return march(moves, start, times, look)
        except TooDenseError:
            if stepping_seconds > _MOST_SECONDS:
                raise too_hard(size, "Ask for earlier times, or merge") from None
    return explicit.uniformise(moves, start, times, look)

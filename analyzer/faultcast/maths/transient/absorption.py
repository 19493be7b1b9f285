"""How long a chain runs before it is absorbed, and by which way out."""

import math
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
from numpy.typing import ArrayLike

from faultcast.maths.arrays import Floats
from faultcast.maths.transient.elimination import Sparse, TooDenseError, factorise, row_sums
from faultcast.maths.transient.rates import (
    MOST_DENSE,
    TRIAL_STEPS,
    Mask,
    clean,
    distribution,
    reachable,
    too_hard,
)

_TOLERANCE = 1e-11
_STAYING = 0.125
"""The chance of an idle jump, which breaks periodic cycles."""
_MOST_ELIMINATED = 3_000


def mean_time_to_absorption(rates: Any, start: int | ArrayLike, absorbing: Mask) -> float:
    """The mean time until a state marked in `absorbing` is entered; infinite if that may never happen."""
    absorbing = np.asarray(absorbing, dtype=bool)
    moves = clean(rates, absorbing)
    initial = distribution(start, moves.shape[0])
    live = reachable(moves, initial > 0) & ~absorbing
    if not live.any():
        return 0.0
    if not reachable(moves.T.tocsr(), absorbing)[live].all():
        return math.inf
    leaks = (moves @ absorbing.astype(float))[live]
    moves, initial = moves[live][:, live], initial[live]
    if len(initial) > MOST_DENSE and (bounded := _bound_mean_time(moves, leaks, initial)) is not None:
        return bounded
    try:
        with np.errstate(all="ignore"):  # A mean past 1e308 is as good as infinite.
            mean = float(factorise(moves, leaks)(initial).sum())
        return mean if math.isfinite(mean) else math.inf
    except TooDenseError:
        raise too_hard(len(initial), "Merge") from None


def _bound_mean_time(moves: Sparse, leaks: Floats, start: Floats) -> float | None:
    """Follow jumps until the bounds on the remaining time meet, or give up.

    If, from every state, the time spent in jump k is between a and b times the chance of absorption
    in jump k, the same holds for all later jumps. The remaining time is then between a and b times
    the chance of having survived.
    """
    holding, jumps = _jumps(moves, leaks)
    columns = np.column_stack([holding, holding * leaks, np.ones(len(start))])
    elapsed = 0.0
    for step in range(TRIAL_STEPS):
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


def _jumps(moves: Sparse, leaks: Floats) -> tuple[Floats, Sparse]:
    """The time that a jump from each state takes, and where it leads."""
    holding = (1 - _STAYING) / (row_sums(moves) + leaks)
    return holding, (
        scipy.sparse.diags(holding) @ moves + _STAYING * scipy.sparse.identity(len(leaks))
    ).tocsr()


def exit_shares(rates: Any, start: int | ArrayLike, exits: Any) -> Floats | None:
    """Of the runs that end, the share that takes each way out. `exits` has its rate (columns) in each state.

    None if no run ends, or if the chain is both large and slow to settle.
    """
    moves, exits = clean(rates, None), scipy.sparse.csr_matrix(exits)
    initial, leaks = distribution(start, moves.shape[0]), row_sums(exits)
    live = reachable(moves, initial > 0) & reachable(moves.T.tocsr(), leaks > 0)
    if not live.any():
        return None
    leaks = (leaks + moves @ (~live).astype(float))[live]
    moves, initial = moves[live][:, live], initial[live]
    with np.errstate(all="ignore"):
        spent = _time_spent_once_settled(moves, leaks, initial) if len(leaks) > MOST_DENSE else None
        if spent is None and len(leaks) <= _MOST_ELIMINATED:
            spent = factorise(moves, leaks)(initial)
        if spent is None:
            return None
        taken = np.asarray(exits[live].T @ spent)
        return taken / taken.sum() if 0 < taken.sum() < math.inf else None


def _time_spent_once_settled(moves: Sparse, leaks: Floats, start: Floats) -> Floats | None:
    """Follow jumps until nothing is left, or what is left keeps its shape and only shrinks."""
    holding, jumps = _jumps(moves, leaks)
    backwards, visits, here = jumps.T.tocsr(), np.zeros(len(start)), start
    for step in range(TRIAL_STEPS):
        visits += here
        before, here = here, backwards @ here
        if step % 8:
            continue
        if here.sum() < _TOLERANCE:
            return visits * holding
        shrunk = before * (here.sum() / before.sum())
        if np.allclose(here, shrunk, rtol=_TOLERANCE, atol=0):
            return np.asarray((visits + here * here.sum() / (here @ (holding * leaks))) * holding)
    return None

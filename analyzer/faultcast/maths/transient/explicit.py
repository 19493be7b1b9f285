"""Transient solutions that only add and multiply positive numbers, so small ones keep their digits."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from faultcast.maths.arrays import Floats
from faultcast.maths.transient.elimination import Sparse, row_sums

Look = Callable[[Floats], Floats]

_NEGLIGIBLE_WEIGHT = 1e-30
# Products of smaller entries are subnormal, which processors handle a hundred times slower.
_FLUSHED = 1e-150
_SERIES_TERMS = 30


def _stepper(moves: Sparse, slack: float) -> tuple[Sparse, float]:
    """The chain seen at the ticks of a Poisson clock: a stochastic matrix, and the clock's rate."""
    leaving = row_sums(moves)
    pace = float(leaving.max()) * slack
    return (moves / pace + scipy.sparse.diags((pace - leaving) / pace)).tocsr(), pace


def _poisson(mean: float) -> tuple[int, Floats]:
    """The first count that matters, and the probabilities from there on."""
    mode, width = int(mean), int(12 * math.sqrt(mean)) + 40
    below = np.cumprod(np.arange(mode, max(mode - width, 0), -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, mode + width))
    below, above = below[below > _NEGLIGIBLE_WEIGHT], above[above > _NEGLIGIBLE_WEIGHT]
    weights = np.concatenate([below, [1.0], above])
    return mode - len(below), weights / weights.sum()


def uniformise(moves: Sparse, start: Floats, times: list[float], look: Look) -> list[Floats]:
    """Jensen's method: one sparse product for each tick, so the cost is (fastest rate) × (last time)."""
    step, pace = _stepper(moves, 1.0)
    forward = step.T.tocsr()
    del step
    windows = [_poisson(pace * time) for time in times]
    sums = [np.zeros_like(look(start)) for _ in times]
    state, opened, closed = start, 0, 0
    for tick in range(max(first + len(weights) for first, weights in windows)):
        while opened < len(times) and windows[opened][0] <= tick:
            opened += 1
        while closed < opened and windows[closed][0] + len(windows[closed][1]) <= tick:
            closed += 1
        if closed < opened:
            seen = look(state)
            for position in range(closed, opened):
                first, weights = windows[position]
                if 0 <= tick - first < len(weights):
                    sums[position] += weights[tick - first] * seen
        state = forward @ state
        if tick % 32 == 31:
            state[state < _FLUSHED] = 0
    return sums


def square(moves: Sparse, start: Floats, times: list[float]) -> Floats:
    """Square the dense matrix of one short step, applying the powers that each time's binary digits name.

    Rescaling the rows to sum to 1 stops rounding errors from acting as rates of their own.
    """
    step, pace = _stepper(moves, 1.0)
    unit = 2.0 ** math.floor(math.log2(min(1 / pace, max(times[-1] / 64, 1e-300))))
    counts, rests = zip(*(divmod(Fraction(time), Fraction(unit)) for time in times), strict=True)

    def series(columns: Floats, matrix: Sparse, means: Floats | float) -> Floats:
        total, term = columns.copy(), columns
        for order in range(1, _SERIES_TERMS):
            term = (matrix @ term) * (means / order)
            total += term
        scaled: Floats = total * np.exp(-means)
        return scaled

    means = np.array([float(rest) * pace for rest in rests])
    states = series(np.tile(start[:, None], len(times)), step.T.tocsr(), means).T.copy()
    power = series(np.eye(len(start)), step, unit * pace)
    for digit in range(counts[-1].bit_length()):
        if digit:
            power = power @ power
        power[power < _FLUSHED] = 0
        power /= power.sum(axis=1, keepdims=True)
        chosen = [position for position, count in enumerate(counts) if count >> digit & 1]
        states[chosen] = states[chosen] @ power
    return states


def settle(moves: Sparse, start: Floats, times: list[float], look: Look, most: int) -> list[Floats] | None:
    """Solve a chain that forgets its start within `most` ticks; None for any other.

    Once it has, the states that can be left keep their proportions and drain at one steady rate.
    """
    step, pace = _stepper(moves, 1.25)
    forward = step.T.tocsr()
    live = row_sums(moves) > 0
    state = start
    for tick in range(1, most + 1):
        previous, state = state, forward @ state
        if tick % 16 == 0 and _same_shape(previous[live], state[live]):
            break
    else:
        return None
    shape = np.where(live, state, 0.0)
    mass = float(shape.sum())
    # A slow exchange between groups of states is invisible from one tick to the next.
    if mass == 0 or not _forgets(step, live, shape, most):
        return None

    drained = np.where(live, 0.0, moves.T @ shape) / mass
    decay = float(drained.sum())
    early = [time for time in times if pace * time - 12 * math.sqrt(pace * time) <= tick]
    results = uniformise(moves, start, early, look) if early else []
    for time in times[len(early) :]:
        exponent = -decay * time - tick * math.log1p(-decay / pace)
        absorbed = drained * (mass * -math.expm1(exponent) / decay) if decay else 0.0
        results.append(look(np.where(live, shape * math.exp(exponent), state + absorbed)))
    return results


def _same_shape(before: Floats, after: Floats) -> bool:
    counted = after > 1e-40 * after.sum()
    ratios = before[counted] / after[counted]
    return not len(ratios) or bool(np.ptp(ratios) <= 1e-13)


def _forgets(step: Sparse, live: NDArray[np.bool_], shape: Floats, most: int) -> bool:
    """Whether, wherever a run is now, it is soon equally likely to be in the likeliest state."""
    columns = np.zeros((len(shape), 2))
    columns[shape.argmax(), 0] = 1
    columns[:, 1] = live
    occupied = shape > 0
    for tick in range(1, most + 1):
        columns = step @ columns
        if tick % 16 == 0:
            there, alive = columns[occupied].T
            if not alive.all():
                return False
            if np.ptp(there / alive) <= 1e-9 * (there / alive).max():
                return True
    return False

"""Transient solutions whose cost does not grow with the fastest rate.

With R = (I − hQ)⁻¹, the generating function of the Laguerre polynomials gives
exp(τhQ) = R Σ Lₖ(τ) (I − R)ᵏ. Cut short, this is a step of high order that damps fast modes, and one
elimination serves for every step of about the length h.
"""

import math

import numpy as np
import scipy.sparse.csgraph

from faultcast.maths.arrays import Floats
from faultcast.maths.transient.elimination import (
    Solver,
    Sparse,
    TooDenseError,
    factorise,
    has_cycles,
    row_sums,
)
from faultcast.maths.transient.explicit import Look

_TERMS = 14
_LONGEST_STEP = 2.0
"""In units of h."""
_FIRST_STEPS, _MOST_STEPS = 12, 4_000
_STALE = 8
_RELATIVE, _OF_PEAK, _ABSOLUTE = 1e-9, 1e-14, 1e-30
_SHORT_CYCLE = 24


def march(moves: Sparse, start: Floats, times: list[float], look: Look) -> list[Floats]:
    """Step to each time in turn, with shorter steps until the series' last term is negligible."""
    # A long cycle of states oscillates, and long steps would damp that as if it were a fast mode.
    # Starting earlier, and checking every step from there on, notices it.
    cycle = _longest_cycle(moves, start)
    ringing = cycle > _SHORT_CYCLE
    stops = sorted({*times, times[0] / cycle}) if ringing else times
    wanted_times = set(times)
    results: list[Floats] = []
    state, now, steps = start, 0.0, _FIRST_STEPS
    unit, solver = 0.0, None
    for stop in stops:
        while now < stop:
            watchful = ringing and now > 0
            until = min(stop, now * _STALE) if watchful else stop
            longest = (now if watchful else until) / (steps * _LONGEST_STEP)
            if solver is None or longest >= _STALE * unit:
                solver = None  # Free the old factors first.
                unit, solver = longest, factorise(moves, np.full(len(start), 1 / longest))
            reached = _advance(solver, unit, state, until - now, watchful)
            if reached is not None:
                state, now = reached, until
                continue
            steps, solver = steps * 3, None
            if steps > _MOST_STEPS:
                raise TooDenseError
        if stop in wanted_times:
            results.append(look(np.maximum(state, 0)))
    return results


def _advance(solver: Solver, unit: float, state: Floats, duration: float, watchful: bool) -> Floats | None:
    """The state after `duration`, or None if the steps were too long for it."""
    count = max(1, math.ceil(duration / (unit * _LONGEST_STEP) - 1e-9))
    coefficients = np.polynomial.laguerre.lagvander(duration / count / unit, _TERMS - 1)[0]
    peak = np.zeros(len(state))
    for _ in range(count):
        term = solver(state / unit)
        peak = np.maximum(peak, np.abs(term))
        state = term.copy()
        for coefficient in coefficients[1:]:
            term = term - solver(term / unit)
            state += coefficient * term
        if watchful and np.abs(term).sum() > _RELATIVE:
            return None
    allowed = _RELATIVE * np.abs(state) + _OF_PEAK * peak + _ABSOLUTE
    return state if (np.abs(term) <= allowed).all() else None


def _longest_cycle(moves: Sparse, start: Floats) -> int:
    """A guess at the longest cycle that runs follow: the graph's depth, or a loop of likely jumps."""
    if not has_cycles(moves):
        return 0
    depths = scipy.sparse.csgraph.dijkstra(moves, indices=int(start.argmax()), unweighted=True)
    likely = moves.copy()
    likely.data[2 * likely.data <= np.repeat(row_sums(moves), np.diff(moves.indptr))] = 0
    likely.eliminate_zeros()
    loops = np.bincount(scipy.sparse.csgraph.connected_components(likely, connection="strong")[1])
    return int(max(depths[np.isfinite(depths)].max(), loops.max()))

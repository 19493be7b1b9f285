"""The area under a curve that is costly to evaluate, and may change on any scale of time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from faultcast.maths.arrays import Floats

_POINTS = 16
_RATIO = 3
_ROUNDS = 8
_ROUGHNESS = 1e-7
"""The size of the last terms of a panel's series. Gauss's rule errs by about its square."""


class Rule(NamedTuple):
    """Points and weights that integrate a curve, and others that change at its pace."""

    points: Floats
    weights: Floats
    values: Floats


def areas(curve: Callable[[Floats], Floats], ends: Floats, quickest: float) -> Floats:
    """From 0 to each of `ends`, for a curve that is never negative and is smooth within `quickest`."""
    if ends.max() == 0:
        return np.zeros(len(ends))
    points, weights, values = fitted_rule(curve, ends, quickest)
    order = np.argsort(points)
    return np.append(0, np.cumsum((weights * values)[order]))[np.searchsorted(points[order], ends)]


def fitted_rule(curve: Callable[[Floats], Floats], ends: Floats, quickest: float) -> Rule:
    """Gauss's rule on panels that break at each of `ends`, halved where the curve is rough."""
    last = float(ends.max())
    count = max(0, int((np.log(last) - np.log(quickest)) / np.log(_RATIO))) + 2
    edges = np.unique([0, *ends, *(last * float(_RATIO) ** -np.arange(count))])
    nodes, weights = legendre.leggauss(_POINTS)
    last_terms = legendre.legvander(nodes, _POINTS - 1)[:, -2:] * weights[:, None] * _POINTS

    totals, done = np.zeros(len(edges)), []
    panels, starts, halves = np.arange(1, len(edges)), edges[:-1], np.diff(edges) / 2
    for remaining in reversed(range(_ROUNDS)):
        points = starts[:, None] + halves[:, None] * (nodes + 1)
        values = curve(points.ravel()).reshape(-1, _POINTS)
        found = halves * (values @ weights)
        so_far = np.cumsum(totals + np.bincount(panels, found, len(edges)))
        # Each panel must be accurate beside the first area that it is a part of.
        scale = so_far[np.searchsorted(edges, np.sort(ends)[np.searchsorted(np.sort(ends), edges[panels])])]
        rough = (halves * np.abs(values @ last_terms).sum(axis=1) > _ROUGHNESS * scale + 1e-140) & bool(
            remaining
        )
        totals += np.bincount(panels[~rough], found[~rough], len(edges))
        done.append(np.array([points, np.outer(halves, weights), values])[:, ~rough].reshape(3, -1))
        if not rough.any():
            break
        starts = np.concatenate([starts[rough], starts[rough] + halves[rough]])
        panels, halves = np.tile(panels[rough], 2), np.tile(halves[rough] / 2, 2)
    return Rule(*np.hstack(done))

"""A floor under the risk of new, badly tangled code.

The history model leans on vocabulary and on past changes, and a fresh thicket of branches may have
neither. The floor is set by hand; the model card gives its effect.
"""

import math

import numpy as np

from faultcast_models.model import Array, Table, matrix

FLAGGED_FROM, TANGLED = 40, 45
"""Cyclomatic plus cognitive complexity. Past `TANGLED` the floor rises only slowly."""
SETTLED = "settled_months"
"""The column that says how long a function has stood. A `fading` floor sinks with it."""

_SLOPE_BELOW, _SLOPE_ABOVE = 3.0, 0.6
_FADE_PER_YEAR = 1.0
_SHARPNESS = 3.0


def raised(log_odds: Array, table: Table, level: float, *, fading: bool) -> Array:
    """`level` is the floor at `TANGLED`. The maximum is smooth, so history still tells two tangles apart."""
    floor = level + _shape(table, fading)
    smooth: Array = np.logaddexp(_SHARPNESS * log_odds, _SHARPNESS * floor) / _SHARPNESS
    return smooth


def level_for(threshold: float) -> float:
    """The level at which the floor alone flags a new function from `FLAGGED_FROM` on."""
    level = math.log(threshold / (1 - threshold)) - _SLOPE_BELOW * math.log(FLAGGED_FROM / TANGLED)
    return round(level, 2)


def _tangle(table: Table) -> Array:
    total: Array = matrix(table, ("cyclomatic", "cognitive")).sum(axis=1)
    return total


def _shape(table: Table, fading: bool) -> Array:
    excess = np.log(np.maximum(_tangle(table), 1) / TANGLED)
    years = table[SETTLED] / 12 if fading and SETTLED in table else 0
    shape: Array = np.minimum(_SLOPE_BELOW * excess, _SLOPE_ABOVE * excess) - _FADE_PER_YEAR * years
    return shape

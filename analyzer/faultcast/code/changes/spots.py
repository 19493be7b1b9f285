"""Cutting a change's lines into spots: short runs that are about equally risky throughout."""

import numpy as np

from faultcast_models.model import Array

LONGEST = 5
_STEP = 0.5
"""A line whose log-odds differ by more from those of the line that began the spot begins another."""


def spot_starts(runs: Array, log_odds: Array) -> Array:
    """The row at which each spot begins. `runs` numbers the unbroken runs of lines."""
    starts: list[int] = []
    run, first, odds = -1, 0, 0.0
    for row, (own_run, own_odds) in enumerate(zip(runs.tolist(), log_odds.tolist(), strict=True)):
        if own_run != run or row - first >= LONGEST or abs(own_odds - odds) > _STEP:
            starts.append(row)
            run, first, odds = own_run, row, own_odds
    return np.array(starts, dtype=np.int64)

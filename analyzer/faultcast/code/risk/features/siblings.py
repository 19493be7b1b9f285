"""What has happened to the other functions of the same file, and to the nearest of them."""

import numpy as np

from faultcast.code.history.replay.history import Integers
from faultcast.code.risk.features import Columns
from faultcast_models.model import Array

HEATS = ("fixes_lately", "fixes_long_term", "focused_changes_long_term", "churn_lately")
_REACH = (1.0, 0.5, 0.25)
"""The weight of the first, second and third function on either side."""


def siblings(own: Columns, file_of: Integers) -> Columns:
    """`own` holds each function's own activity. The values are per ten functions."""
    file_size = np.bincount(file_of)[file_of]
    columns = {}
    for name in HEATS:
        heat = np.log1p(own[name])
        # Dividing by all the functions, not by the others, keeps a tiny file from looking extreme.
        columns[f"sibling_{name}"] = 10 * (np.bincount(file_of, heat)[file_of] - heat) / file_size
        columns[f"nearby_{name}"] = 10 * _nearby(heat, file_of)
    return columns


def _nearby(heat: Array, file_of: Integers) -> Array:
    total, weights = np.zeros(len(heat)), np.ones(len(heat))
    for distance, weight in enumerate(_REACH, 1):
        same = (file_of[distance:] == file_of[:-distance]) * weight
        total[distance:] += same * heat[:-distance]
        total[:-distance] += same * heat[distance:]
        weights[distance:] += same
        weights[:-distance] += same
    return total / weights

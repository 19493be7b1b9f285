"""A function's latest changes in order, for the recurrent networks."""

import numpy as np

from faultcast.code.risk.features.dated import DatedRows
from faultcast_models.model import Array

STEPS = 6
CHANNELS = (
    "happened",
    "written",
    "fix",
    "correction",
    "upkeep",
    "age",
    "churn",
    "rework",
    "files",
    "new_hand",
)


def change_sequence(dated: DatedRows) -> Array:
    """(functions, STEPS, CHANNELS), oldest first, padded with zeros in front. Values lie near 0 to 1."""
    ends = np.cumsum(np.bincount(dated.owner, minlength=dated.owners))
    step = STEPS + np.arange(len(dated.owner)) - ends[dated.owner]
    values = np.stack(
        [
            np.ones(len(step)),
            dated.first,
            dated.fix,
            dated.made_for("correction"),
            dated.made_for("upkeep"),
            np.log1p(dated.years_ago * 12) / 3,
            np.log1p(dated.churn) / 3,
            np.log1p(dated.rework) / 3,
            np.log(dated.files) / 3,
            ~dated.first & (np.diff(dated.author, prepend=-1) != 0),
        ],
        axis=1,
        dtype=np.float32,
    )
    sequence = np.zeros((dated.owners, STEPS, len(CHANNELS)), dtype=np.float32)
    kept = step >= 0
    sequence[dated.owner[kept], step[kept]] = values[kept]
    return sequence

"""A function's latest changes in order, for the recurrent networks."""

import numpy as np

from faultcast.code.risk.features.events import Events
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


def change_sequence(events: Events) -> Array:
    """(functions, STEPS, CHANNELS), oldest first, padded with zeros in front. Values lie near 0 to 1."""
    ends = np.cumsum(np.bincount(events.owner, minlength=events.owners))
    step = STEPS + np.arange(len(events.owner)) - ends[events.owner]
    values = np.stack(
        [
            np.ones(len(step)),
            events.first,
            events.fix,
            events.made_for("correction"),
            events.made_for("upkeep"),
            np.log1p(events.years_ago * 12) / 3,
            np.log1p(events.churn) / 3,
            np.log1p(events.rework) / 3,
            np.log(events.files) / 3,
            ~events.first & (np.diff(events.author, prepend=-1) != 0),
        ],
        axis=1,
        dtype=np.float32,
    )
    sequence = np.zeros((events.owners, STEPS, len(CHANNELS)), dtype=np.float32)
    kept = step >= 0
    sequence[events.owner[kept], step[kept]] = values[kept]
    return sequence

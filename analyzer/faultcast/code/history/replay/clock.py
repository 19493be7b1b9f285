"""The date of a history. It comes from the commits, and one odd commit date must not move it far."""

import time

import numpy as np
from numpy.typing import NDArray

from faultcast.dates import DAY

_LEAST_STRIDE = 14 * DAY
_RHYTHM_STEPS = 30
_STRIDE_IN_GAPS = 4
_CATCH_UP_STEPS = 12
"""Enough for any pause, since the pause itself lengthens the stride."""


def believable(times: NDArray[np.int64]) -> NDArray[np.int64]:
    """A commit dated in the future takes the date of the one before it."""
    sound = times <= time.time() + DAY
    if sound.all() or not sound.any():
        return times
    return times[np.maximum.accumulate(np.where(sound, np.arange(len(times)), sound.argmax()))]


def steady_now(step_times: NDArray[np.int64]) -> int:
    """The time of the latest step. After a long pause it lags, and catches up over the next few steps.

    Nothing is learnt about the code in a pause, so the first commit after one must not clear its flags.
    """
    times = sorted(step_times[-_RHYTHM_STEPS - _CATCH_UP_STEPS - 1 :].tolist())
    now: int = times[: _RHYTHM_STEPS + 1][-1]
    for step in range(_RHYTHM_STEPS + 1, len(times)):
        usual_gap = (times[step - 1] - times[step - 1 - _RHYTHM_STEPS]) // _RHYTHM_STEPS
        now = min(times[step], now + max(_LEAST_STRIDE, _STRIDE_IN_GAPS * usual_gap))
    return now

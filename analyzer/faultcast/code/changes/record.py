"""A repository's track record: how often its latest changes needed a fix, for their sizes."""

from collections.abc import Iterable

import msgspec
import numpy as np

from faultcast.code.history.replay.clock import believable
from faultcast.code.history.replay.history import History, Integers
from faultcast.code.history.replay.reader import RECENT_STEPS
from faultcast.code.history.views.blame import causes
from faultcast.dates import DAY
from faultcast_models.model import Array, sigmoid

YEAR = 365 * DAY
"""A change brought a bug if a fix rewrote one of its lines within this time."""

# The corpus's curves, rounded. They only scale an input of the model, which is calibrated afterwards.
_ONE_LINE_LOG_ODDS, _SIZE_SLOPE, _DELAY_POWER = -3.0, 0.65, 0.4
_PRIOR_BUGS = 3.0


def maturity(seconds: Array) -> Array:
    """The share of a year's fixes that have come after so long. Half come within two months."""
    share: Array = np.clip(seconds / YEAR, 0, 1) ** _DELAY_POWER
    return share


class TrackRecord(msgspec.Struct, frozen=True):
    """The arrays have one value for each of the latest steps, which even a hook's first run reads whole."""

    history: History
    now: int
    """When product code was last written."""
    arrivals: Integers
    """For every commit, the time of its step."""
    added: Integers
    fixed: Array
    expected: Array

    @classmethod
    def of(cls, history: History) -> "TrackRecord":
        ends = np.array(history.step_ends, dtype=np.int64)
        step_of = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
        times, first = believable(history.column("time")[ends - 1]), max(len(ends) - RECENT_STEPS, 0)
        added = history.column("added")[ends[first:] - 1]
        now = int(times[first:][added > 0][-1] if added.any() else times[-1])
        fix, cause = step_of[causes(history, product_only=True)[:, :2].T]
        fixed = np.zeros(len(added))
        fixed[cause[(cause >= first) & (cause < fix) & (times[fix] - times[cause] <= YEAR)] - first] = 1
        by_size = sigmoid(_ONE_LINE_LOG_ODDS + _SIZE_SLOPE * np.log(added.clip(1))) * (added > 0)
        return cls(history, now, times[step_of], added, fixed, by_size * maturity(now - times[first:]))

    @property
    def level(self) -> float:
        """The logarithm of actual over expected bugs. A short record stays near 0."""
        return self.level_over(1.0)

    def level_over(self, usual: float) -> float:
        """As `level`, if `usual` times as many bugs are expected."""
        return float(np.log((self.fixed.sum() + _PRIOR_BUGS) / (usual * self.expected.sum() + _PRIOR_BUGS)))

    def steps_changing(self, paths: Iterable[str]) -> list[Array]:
        """For each path, which of the latest steps changed it."""
        first = self.history.steps - len(self.added)
        found = (self.history.steps_changing(path) for path in paths)
        return [steps[steps >= first] - first for steps in found]

    def level_of(self, steps: Array) -> float:
        """As `level`, for some steps against all."""
        expected = self.expected[steps].sum() * np.exp(self.level)
        return float(np.log((self.fixed[steps].sum() + _PRIOR_BUGS) / (expected + _PRIOR_BUGS)))

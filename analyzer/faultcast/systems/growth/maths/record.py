"""A record of failures, and the test of whether they are getting rarer."""

import math
from typing import NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats

SIGNIFICANT = 1.96
"""Two one-sided tests at 2.5% each take a constant rate for growth at most 1 time in 20."""


class FailureRecord(NamedTuple):
    """Failures from time 0 to `end`: `counts` of them in each period from `starts` to `ends`.

    Periods follow one another without gaps. Exact failure times are periods of no length.
    """

    starts: Floats
    ends: Floats
    counts: Floats
    end: float
    grouped: bool

    @staticmethod
    def of_times(times: Floats, end: float) -> "FailureRecord":
        return FailureRecord(times, times, np.ones(len(times)), end, grouped=False)

    @staticmethod
    def of_counts(counts: Floats, ends: Floats) -> "FailureRecord":
        return FailureRecord(np.append(0, ends[:-1]), ends, counts, float(ends[-1]), grouped=True)

    @property
    def failures(self) -> int:
        return int(self.counts.sum())

    def scaled(self) -> "FailureRecord":
        """With time in units of the record's length, and without the periods that hold no failure."""
        seen = self.counts > 0
        starts, ends = self.starts[seen] / self.end, self.ends[seen] / self.end
        return FailureRecord(starts, ends, self.counts[seen], 1.0, self.grouped)


def laplace_factor(record: FailureRecord, since: float = 0.0) -> float:
    """Standard normal if the rate is constant, and negative if failures come early more than late."""
    later = record.starts >= since * record.end
    if not record.grouped and record.ends[-1] == record.end:
        later[-1] = False  # A record that stops at a failure has it there by design, not by chance.
    starts, ends, counts = (
        record.starts[later] / record.end,
        record.ends[later] / record.end,
        record.counts[later],
    )
    if not counts.sum() or (record.grouped and len(counts) < 2):
        return 0.0
    first = starts[0] if record.grouped else since
    offsets = (starts + ends) / 2 - (first + 1) / 2
    variance = np.average(offsets**2, weights=ends - starts) if record.grouped else (1 - first) ** 2 / 12
    return float(counts @ offsets) / math.sqrt(counts.sum() * variance) if variance else 0.0

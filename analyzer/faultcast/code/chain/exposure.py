"""How much a function's risk counts in a run, given how often the run calls it.

Risk is the chance of a fix, so it already holds the chance that a defect is met, and a defect that shows
easily in busy code was found long ago. If the chance per pass is gamma-distributed (α, β), a defect that has
survived T runs of n passes is expected to show nα/(β + nT) times in the next. That is n/(n + c) but for a
factor, which is set so that one pass counts as one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from faultcast.maths.arrays import Floats

DEFAULT_GAMMA = 0.005
HALF_WAY = 0.1
"""The passes, in one run of each entry point, at which a function's risk counts half."""


@dataclass(frozen=True)
class Exposure:
    levels_off: bool = True
    entry_points: int = 1
    written: Floats | None = None
    """For each function, the share of its lines that a change has just written."""

    def of(self, passes: Floats) -> Floats:
        """From the functions' passes in a mean run. It rises with each, and with nothing else."""
        if not self.levels_off:
            return passes
        half_way = HALF_WAY / max(self.entry_points, 1)
        level: Floats = passes * (1 + half_way) / (passes + half_way)
        if self.written is None:
            return level
        # New lines have survived nothing, so every pass counts.
        return level + self.written[: len(passes)] * np.maximum(passes - level, 0)


PER_CALL = Exposure(levels_off=False)


class Gamma(NamedTuple):
    """The chance that a defect shows: in a run that reaches it if exposure levels off, else in each call."""

    value: float = DEFAULT_GAMMA
    levels_off: bool = True
    is_given: bool = False

    @classmethod
    def of(cls, gamma: float, levelled_gamma: float | None, per_call: bool) -> "Gamma":
        """From the settings. `gamma` is a chance per call, so setting it chooses that model."""
        if levelled_gamma is not None and not per_call:
            return cls(levelled_gamma, levels_off=True, is_given=True)
        is_given = gamma != DEFAULT_GAMMA
        return cls(gamma, not (per_call or is_given), is_given)


ASSUMED = Gamma()

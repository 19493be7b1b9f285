"""A chain and the functions' risks to the chance of a clean run."""

from collections.abc import Sequence
from itertools import chain as concatenate

import numpy as np

from faultcast.code.chain.model import Chain
from faultcast.code.chain.runs import Runs
from faultcast.maths.arrays import Floats

DEFAULT_GAMMA = 0.005
_ALMOST_CERTAIN = 1 - 1e-16


class Evaluator:
    """Holds one chain as arrays, so that trying other risks takes milliseconds."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.runs = Runs(
            np.array(chain.start, dtype=float),
            np.array(chain.sources, dtype=np.intp),
            np.array(chain.targets, dtype=np.intp),
            np.array(chain.chances, dtype=float),
            long=chain.passes is not None,
        )
        self._active = np.array(chain.active, dtype=np.intp)
        self._members = np.fromiter(concatenate.from_iterable(chain.sets), dtype=np.intp)
        self._owners = np.repeat(np.arange(len(chain.sets)), [len(members) for members in chain.sets])
        self._passes = (
            np.ones(len(self._members))
            if chain.passes is None
            else np.fromiter(concatenate.from_iterable(chain.passes), dtype=float)
        )

    def per_run(self, risks: Sequence[float] | Floats, gamma: float = DEFAULT_GAMMA) -> float | None:
        """The chance of a run with no failure, for risks parallel to `CallGraph.nodes`."""
        if not self.chain.histories:
            return None
        # The last digits depend on the processor's exp and log.
        return round(1 - self.failure(risks, gamma), 13)

    def failure(self, risks: Sequence[float] | Floats, gamma: float) -> float:
        once = self.runs.failure(self.hazards(risks, gamma))
        # The number of stretches in a run is geometric, as everything else in a Markov chain.
        return self.chain.stretches * once / (1 + (self.chain.stretches - 1) * once)

    def hazards(self, risks: Sequence[float] | Floats, gamma: float) -> Floats:
        """For each state, −log of the chance that a visit passes: Π(1 − γ·risk) over its active set."""
        by_set = np.bincount(self._owners, self._member_hazards(risks, gamma), len(self.chain.sets))
        return by_set[self._active].astype(float)

    def gains(self, risks: Sequence[float] | Floats, gamma: float) -> Floats:
        """For each function, how much `per_run` would rise without its risk, to first order."""
        hazards = self.hazards(risks, gamma)
        failing, stretches = self.runs.failure_from(hazards), self.chain.stretches
        leverage = self.runs.arrivals(hazards) * np.maximum(1 - failing, 0)
        leverage *= stretches / (1 + (stretches - 1) * (self.runs.start @ failing)) ** 2
        by_set = np.bincount(self._active, leverage, len(self.chain.sets))
        by_member = by_set[self._owners] * self._member_hazards(risks, gamma)
        return np.bincount(self._members, by_member, len(risks)).astype(float)

    def _member_hazards(self, risks: Sequence[float] | Floats, gamma: float) -> Floats:
        failing = gamma * np.asarray(risks, dtype=float)[self._members] * self._passes
        hazards: Floats = -np.log1p(-np.minimum(failing, _ALMOST_CERTAIN))
        return hazards

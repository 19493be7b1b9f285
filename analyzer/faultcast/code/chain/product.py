"""The chance of a clean run from the functions' passes, when every call returns to its own caller."""

import numpy as np

from faultcast.code.chain.exposure import PER_CALL, Exposure
from faultcast.code.chain.passes import Passes
from faultcast.maths.arrays import Floats

_ALMOST_CERTAIN = 1 - 1e-16


def hazard(chances: Floats) -> Floats:
    """−log of the chance of not failing. Hazards add up where chances would multiply."""
    hazards: Floats = -np.log1p(-np.minimum(chances, _ALMOST_CERTAIN))
    return hazards


def rounded(per_run: float) -> float:
    """The last digits depend on the processor's exp and log."""
    return float(f"{per_run:.13g}")


class Product:
    """A run is clean if each of its passes is.

    Each function's first pass enters as a factor. The further passes come from loops, whose length differs
    from run to run, so their number is taken as geometric, as in any Markov chain.
    """

    def __init__(self, passes: Passes, exposure: Exposure = PER_CALL) -> None:
        self._mean, self.exposure = passes.mean, exposure
        # What has levelled off depends on all kinds of run together, so one mean run stands for them.
        by_kind = exposure.of(passes.mean)[None] if exposure.levels_off else passes.by_kind
        self._first = np.minimum(by_kind, 1)
        self._further = by_kind - self._first

    def passes(self, size: int) -> Floats:
        return self._mean

    def per_run(self, risks: Floats, gamma: float) -> float:
        return rounded(np.exp(-self._hazards(risks, gamma)).mean())

    def failure(self, risks: Floats, gamma: float) -> float:
        return float(-np.expm1(-self._hazards(risks, gamma)).mean())

    def gains(self, risks: Floats, gamma: float) -> Floats:
        """For each function, how much `per_run` would rise without its risk, to first order."""
        first, further = self._parts(risks, gamma)
        slopes = first + further / (1 + further.sum(axis=1, keepdims=True))
        gains: Floats = (np.exp(-self._hazards(risks, gamma))[:, None] * slopes).mean(axis=0)
        return gains

    def _parts(self, risks: Floats, gamma: float) -> tuple[Floats, Floats]:
        return hazard(self._first * gamma * risks), self._further * hazard(gamma * risks)

    def _hazards(self, risks: Floats, gamma: float) -> Floats:
        first, further = self._parts(risks, gamma)
        hazards: Floats = first.sum(axis=1) + np.log1p(further.sum(axis=1))
        return hazards

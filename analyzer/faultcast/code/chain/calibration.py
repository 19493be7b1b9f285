"""Fitting gamma (γ), the chance that a defect shows in one pass, to observed failures."""

import math
from collections.abc import Callable

from scipy.special import betaincinv

from faultcast.code.results.reliability import Calibration
from faultcast.errors import FaultcastError

CONFIDENCE = 0.95
_LEAST_GAMMA = 1e-30


def calibrate(failure_at: Callable[[float], float], failures: int, runs: int) -> Calibration:
    """The γ at which the model fails as often as was seen, with Clopper and Pearson's exact interval.

    The share of failing runs rises with γ, so the ends of its interval map to the ends of γ's.
    """
    if not 0 <= failures <= runs or runs < 1:
        raise FaultcastError(
            f"{failures:,} failures in {runs:,} runs is impossible. Count the runs that failed."
        )
    tail = (1 - CONFIDENCE) / 2
    low = float(betaincinv(failures, runs - failures + 1, tail)) if failures else 0.0
    high = float(betaincinv(failures + 1, runs - failures, 1 - tail)) if failures < runs else 1.0
    # With no failure seen, γ = 0 would claim perfection and rank nothing: take Jeffreys's estimate.
    share = failures / runs if failures else 0.5 / (runs + 1)
    most = failure_at(1.0)
    if most == 0 or most < low:
        raise FaultcastError(
            f"{failures:,} failures in {runs:,} runs cannot be fitted: even if every defect showed in every "
            f"pass, {most:.2%} of runs would fail. Check the counts, or measure the runs with --trace."
        )

    def gamma_for(wanted: float) -> float:
        from scipy.optimize import brentq

        if wanted >= most:
            return 1.0
        if wanted <= failure_at(_LEAST_GAMMA):
            return 0.0
        return math.exp(
            brentq(lambda log: failure_at(math.exp(log)) - wanted, math.log(_LEAST_GAMMA), 0, xtol=1e-11)
        )

    interval = gamma_for(low), gamma_for(high)
    return Calibration(failures, runs, CONFIDENCE, gamma_for(share), interval, (1 - high, 1 - low))

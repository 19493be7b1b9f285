"""Gamma, the chance that a defect shows in one pass, as a probe's seeded faults measured it."""

import os

from faultcast.code.coverage.survivors import read_probe
from faultcast.errors import FaultcastError


def probed_gamma(file: str | os.PathLike[str]) -> float:
    gamma = read_probe(file).gamma
    if gamma is None:
        raise FaultcastError(
            f"{file} does not say how often the tests pass its faults, so it cannot tell how often a defect "
            "shows. Probe again with a --coverage report that counts executions."
        )
    if not 0 < gamma <= 1:
        raise FaultcastError(
            f"{file} gives {gamma:g} as the chance that a defect shows, which must be above 0 and at most 1. "
            "Probe more functions, so that the tests catch some fault."
        )
    return gamma

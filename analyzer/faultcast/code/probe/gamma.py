"""γ, the chance that one pass through a fault ends in a failure, from what the tests caught."""

import math
from collections.abc import Iterable

from faultcast.code.results.probe import Fault


def measure_gamma(faults: Iterable[Fault]) -> float | None:
    """The likeliest γ if a fault that is passed n times is caught with the chance 1 − (1 − γ)ⁿ."""
    counted = [(fault.outcome, fault.passes) for fault in faults if fault.passes]
    caught = [passes for outcome, passes in counted if outcome in ("caught", "timeout")]
    harmless = sum(passes for outcome, passes in counted if outcome == "survived")
    if not caught or not harmless:
        return None  # The likeliest would be 0 or 1, which a few mutants cannot show.
    # With h = −ln(1 − γ), the likelihood peaks where Σ n / (e^(nh) − 1) equals the harmless passes.
    low, high = 1e-15, 50.0
    for _ in range(60):
        hazard = math.sqrt(low * high)
        pull = sum(passes / math.expm1(min(passes * hazard, 700)) for passes in caught)
        low, high = (hazard, high) if pull > harmless else (low, hazard)
    return float(f"{-math.expm1(-low):.4g}")

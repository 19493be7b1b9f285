"""Corcoran's and Shooman's formulas."""

from collections.abc import Iterable
from typing import NamedTuple


class ErrorType(NamedTuple):
    probability: float
    seen: int


def corcoran_unreliability(runs: int, clean_runs: int, types: Iterable[ErrorType]) -> float:
    """1 − R, where R = N₀/N + Σ aᵢ(Nᵢ − 1)/N over the error types seen."""
    credit = sum(kind.probability * (kind.seen - 1) for kind in types if kind.seen)
    return max(0.0, (runs - clean_runs - credit) / runs)


class Stage(NamedTuple):
    rate: float
    corrected: int
    """Errors corrected since testing began."""


class Shooman(NamedTuple):
    errors: float
    """E, at the start."""
    rate_per_error: float
    """C / I: the failure rate is this times the errors not yet corrected."""


def shooman(first: Stage, last: Stage, found: int) -> Shooman | None:
    """None if the rate has not fallen, or if the estimate is below the `found` errors already seen."""
    if last.rate >= first.rate * (1 - 1e-12):
        return None
    ratio = last.rate / first.rate
    errors = (ratio * first.corrected - last.corrected) / (ratio - 1)
    return Shooman(errors, first.rate / (errors - first.corrected)) if errors >= found else None

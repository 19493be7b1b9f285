"""Maximum likelihood for a growth model, with profile-likelihood intervals.

At a given speed the best size is known, so the search is over one number and cannot miss the top.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaln

from faultcast.maths.arrays import Floats
from faultcast.systems.growth.maths.models import GrowthModel, bisect
from faultcast.systems.growth.maths.record import FailureRecord

_DROP = 1.920729
"""Half the 95% point of χ² with one degree of freedom."""
_LOG_SPEEDS = np.linspace(math.log(1e-4), math.log(1e12), 65)
_OUTLINE_POINTS = 120

Figure = Callable[[Floats, Floats], Floats]
"""Anything that follows from a model's size and speed."""


@dataclass(frozen=True)
class Fit:
    model: GrowthModel
    size: float
    speed: float
    log_likelihood: float
    outline: tuple[Floats, Floats]
    """Sizes and speeds around the edge of the 95% likelihood region."""
    open_ended: bool
    """The region reaches speeds near 0, where failures never die out."""

    @property
    def aic(self) -> float:
        return 4 - 2 * self.log_likelihood

    def value(self, figure: Figure) -> float:
        with np.errstate(all="ignore"):
            return float(figure(np.array([self.size]), np.array([self.speed]))[0])

    def interval(self, figure: Figure) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            values = np.append(figure(*self.outline), self.value(figure))
        return float(values.min()), float(values.max())


def fit_model(model: GrowthModel, record: FailureRecord) -> Fit | None:
    """None if the likelihood has no maximum, as when failures are not getting rarer."""
    scaled, failures = record.scaled(), record.failures

    def timings(speeds: Floats) -> Floats:
        return np.array([model.timing(scaled, speed) for speed in speeds])

    def profile(log_speeds: Floats) -> Floats:
        speeds = np.exp(log_speeds)
        return timings(speeds) + model.amount(model.best_size(speeds, failures), speeds, failures)

    def height(log_speed: float) -> float:
        return float(profile(np.array([log_speed]))[0])

    with np.errstate(all="ignore"):
        heights = profile(_LOG_SPEEDS)
        top = int(heights.argmax())
        if not np.isfinite(heights[top]) or heights[top] <= max(heights[0], heights[-1]) + 1e-6:
            return None
        bounds = _LOG_SPEEDS[top - 1], _LOG_SPEEDS[top + 1]
        best = minimize_scalar(lambda x: -height(x), bounds=bounds, options={"xatol": 1e-10}).x
        level = height(best) - _DROP
        slowest, fastest = (
            edge if height(edge) >= level else brentq(lambda x: height(x) - level, best, edge)
            for edge in _LOG_SPEEDS[[0, -1]]
        )
        # Closer together at the two ends, where the outline turns.
        spread = (1 - np.cos(np.linspace(0, np.pi, _OUTLINE_POINTS))) / 2
        speeds = np.exp(np.append(slowest + (fastest - slowest) * spread, best))
        sizes, needed = model.best_size(speeds, failures), level - timings(speeds)
        edges = [
            bisect(lambda size: model.amount(size, speeds, failures) >= needed, sizes, beyond)
            for beyond in (0 * sizes, 20 * (sizes + 1 / speeds))
        ]
    outline = np.concatenate(edges), np.tile(speeds, 2)
    log_likelihood = level + _DROP + _constant(record)
    return Fit(model, float(sizes[-1]), math.exp(best), log_likelihood, outline, slowest == _LOG_SPEEDS[0])


def constant_rate_aic(record: FailureRecord) -> float:
    """The baseline that a growth model has to beat: a Poisson process with one rate."""
    scaled, failures = record.scaled(), record.failures
    timing = float(scaled.counts @ np.log(scaled.ends - scaled.starts)) if record.grouped else 0.0
    return 2 - 2 * (failures * math.log(failures or 1) - failures + timing + _constant(record))


def _constant(record: FailureRecord) -> float:
    """The part of the log-likelihood that no model changes."""
    if record.grouped:
        return -float(gammaln(record.counts + 1).sum())
    return -record.failures * math.log(record.end)


def ks_distance(fit: Fit, record: FailureRecord) -> float:
    """The widest gap between the share of the failures seen and the share that the model expects."""
    shape = fit.model.shape(fit.speed * np.append(record.ends / record.end, 1))
    expected = shape[:-1] / shape[-1]
    seen = np.cumsum(record.counts) / record.failures
    just_before = seen if record.grouped else seen - 1 / record.failures
    return float(max(abs(seen - expected).max(), abs(just_before - expected).max()))

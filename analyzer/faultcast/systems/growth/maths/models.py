"""The four growth models, with time in units of the record's length: it runs from 0 to 1.

Each has a size `a` and a speed `b`. Methods take arrays of them and give arrays.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln, digamma, gammainc, gammaincc, gammaln, lambertw

from faultcast.maths.arrays import Floats
from faultcast.systems.growth.maths.record import FailureRecord


def bisect(holds: Callable[[Floats], NDArray[np.bool_]], inside: Floats, outside: Floats) -> Floats:
    """Between each two values, the last at which a condition holds."""
    inside = np.where(holds(outside), outside, inside)
    for _ in range(64):
        middle = (inside + outside) / 2
        good = holds(middle)
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    return inside


class GrowthModel(ABC):
    """By default a Poisson process with a·shape(b·t) failures expected by time t."""

    name: str
    finite = True
    """Whether the defects ever run out."""

    @abstractmethod
    def shape(self, x: Floats) -> Floats: ...

    @abstractmethod
    def log_slope(self, x: Floats) -> Floats: ...

    @abstractmethod
    def log_rise(self, x: Floats, length: Floats) -> Floats:
        """The logarithm of shape(x + length) − shape(x), without the subtraction."""

    @abstractmethod
    def time_to_rate(self, a: Floats, b: Floats, rate: float) -> Floats:
        """From the record's end until the failure rate stays at or below `rate`."""

    def parameters(self, a: Floats, b: Floats, length: float, failures: int) -> dict[str, Floats]:
        """Under their usual names, in the record's own unit of time."""
        return {"a": a, "b": b / length}

    def timing(self, record: FailureRecord, b: float) -> float:
        """The part of the log-likelihood that depends on when the failures came."""
        if not record.grouped:
            return float((np.log(b) + self.log_slope(b * record.ends)).sum())
        rises = self.log_rise(b * record.starts, b * (record.ends - record.starts))
        return float(record.counts @ rises)

    def amount(self, a: Floats, b: Floats, failures: int) -> Floats:
        """The part of the log-likelihood that depends on how many came."""
        return np.asarray(failures * np.log(a) - a * self.shape(b))

    def best_size(self, b: Floats, failures: int) -> Floats:
        return failures / self.shape(b)

    def expected(self, a: Floats, b: Floats, time: Floats, failures: int) -> Floats:
        return a * self.shape(b * time)

    def fitted_rate(self, a: Floats, b: Floats, time: Floats, failures: int) -> Floats:
        """The slope of `expected`."""
        return a * b * np.exp(self.log_slope(b * time))

    def left(self, a: Floats, b: Floats) -> Floats:
        return a * np.exp(-b)

    def rate(self, a: Floats, b: Floats, later: float = 0.0) -> Floats:
        """Some time after the record's end, if testing and fixing go on."""
        return a * b * np.exp(self.log_slope(b * (1 + later)))

    def more_failures(self, a: Floats, b: Floats, later: float) -> Floats:
        return a * np.exp(self.log_rise(b, b * later))

    def hazard(self, a: Floats, b: Floats, later: float) -> Floats:
        """Minus the logarithm of the chance of no failure for so long after the record's end."""
        return self.more_failures(a, b, later)


class GoelOkumoto(GrowthModel):
    name = "goel-okumoto"

    def shape(self, x: Floats) -> Floats:
        return -np.expm1(-x)

    def log_slope(self, x: Floats) -> Floats:
        return -x

    def log_rise(self, x: Floats, length: Floats) -> Floats:
        return np.log(self.shape(length)) - x

    def time_to_rate(self, a: Floats, b: Floats, rate: float) -> Floats:
        return np.maximum(np.log(self.rate(a, b) / rate) / b, 0)


class JelinskiMoranda(GoelOkumoto):
    """A fixed number of defects, each failing at the rate b until it is fixed. `a` counts those left."""

    name = "jelinski-moranda"

    def parameters(self, a: Floats, b: Floats, length: float, failures: int) -> dict[str, Floats]:
        return {"N": a + failures, "phi": b / length}

    def amount(self, a: Floats, b: Floats, failures: int) -> Floats:
        orderings: Floats = gammaln(failures) - betaln(a + 1, failures)  # ln(N! / (N − failures)!)
        return orderings - a * b

    def best_size(self, b: Floats, failures: int) -> Floats:
        return bisect(lambda a: digamma(a + failures + 1) - digamma(a + 1) > b, 0 * b, failures / b)

    def expected(self, a: Floats, b: Floats, time: Floats, failures: int) -> Floats:
        return super().expected(a + failures, b, time, failures)

    def fitted_rate(self, a: Floats, b: Floats, time: Floats, failures: int) -> Floats:
        return super().fitted_rate(a + failures, b, time, failures)

    def left(self, a: Floats, b: Floats) -> Floats:
        return a

    def rate(self, a: Floats, b: Floats, later: float = 0.0) -> Floats:
        return a * b * np.exp(-b * later)

    def more_failures(self, a: Floats, b: Floats, later: float) -> Floats:
        return a * self.shape(b * later)

    def hazard(self, a: Floats, b: Floats, later: float) -> Floats:
        return a * b * later


class MusaOkumoto(GrowthModel):
    name = "musa-okumoto"
    finite = False

    def parameters(self, a: Floats, b: Floats, length: float, failures: int) -> dict[str, Floats]:
        return {"lambda0": a * b / length, "theta": 1 / a}

    def shape(self, x: Floats) -> Floats:
        return np.log1p(x)

    def log_slope(self, x: Floats) -> Floats:
        return -np.log1p(x)

    def log_rise(self, x: Floats, length: Floats) -> Floats:
        return np.log(np.log1p(length / (1 + x)))

    def left(self, a: Floats, b: Floats) -> Floats:
        return np.full_like(a, np.inf)

    def time_to_rate(self, a: Floats, b: Floats, rate: float) -> Floats:
        return np.maximum(a / rate - 1 / b - 1, 0)


class DelayedSShaped(GrowthModel):
    name = "s-shaped"

    def shape(self, x: Floats) -> Floats:
        return np.asarray(gammainc(2, x))

    def log_slope(self, x: Floats) -> Floats:
        return np.log(x) - x

    def log_rise(self, x: Floats, length: Floats) -> Floats:
        return np.log(self.shape(length) - x * np.expm1(-length)) - x

    def left(self, a: Floats, b: Floats) -> Floats:
        return np.asarray(a * gammaincc(2, b))

    def time_to_rate(self, a: Floats, b: Floats, rate: float) -> Floats:
        # The rate is a·b·x·e^(−x) at x = b·t. It peaks at x = 1, and the root wanted is the later one.
        share = rate / (a * b)
        root = np.where(share < 1 / np.e, -lambertw(-np.minimum(share, 1), -1).real, 0)
        return np.maximum(root / b - 1, 0)


MODELS = {model.name: model for model in (JelinskiMoranda(), GoelOkumoto(), MusaOkumoto(), DelayedSShaped())}

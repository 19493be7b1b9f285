"""Rankings side by side, with intervals."""

from collections.abc import Mapping

import numpy as np

from faultcast.code.results.training import Estimate, Measures, RankingResult
from faultcast.code.training.measures import Ranking, interval, resampled
from faultcast_models.model import Array

CURVE_SHARES = np.linspace(0, 1, 51)


def measures_of(values: Array, resamples: Array) -> Measures:
    lows, highs = interval(resamples)
    rows = np.stack([values, lows, highs], axis=1).round(4) + 0.0  # The sum clears negative zeros.
    return Measures(*(Estimate(*row) for row in rows.tolist()))


class RankingComparison:
    """All rankings are measured on the same resamples, so that their differences have intervals too."""

    def __init__(self, fixed: Array, units: Array, rankings: Mapping[str, Ranking]) -> None:
        """The rows of one unit, such as a file, are resampled together."""
        self._fixed, self._rankings = fixed, rankings
        self._values = {name: ranking.measure(fixed) for name, ranking in rankings.items()}
        self._resamples = resampled(rankings, fixed, units)

    def result(self, name: str, about: str) -> RankingResult:
        curves = self._rankings[name].curves(self._fixed, CURVE_SHARES)
        by_functions, by_lines = (curve.round(4).tolist() for curve in curves)
        measures = measures_of(self._values[name], self._resamples[name])
        return RankingResult(name, about, measures, by_functions, by_lines)

    def gain(self, name: str, over: str) -> Measures:
        return measures_of(
            self._values[name] - self._values[over], self._resamples[name] - self._resamples[over]
        )

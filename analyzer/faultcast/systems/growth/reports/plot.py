"""The failures seen beside the fitted curves."""

import math

from faultcast.output.plots import Curve, ImageFormat, Panel, draw
from faultcast.systems.growth.reports.text import TITLES
from faultcast.systems.growth.result import GrowthResult, Series

_RATE_POINTS = 25
_LEAST_FAILURES = 4


def growth_plot(result: GrowthResult, format_name: ImageFormat, *, title: str = "") -> bytes:
    if result.unreliability is not None:
        return _runs_plot(result, result.unreliability, format_name, title)
    seen, *fitted = result.series
    totals = [Curve("Observed", seen.times, seen.failures, "steps" if result.data == "times" else "points")]
    rates = [_observed_rate(seen, _LEAST_FAILURES if result.data == "times" else 0)]
    for series in fitted:
        label = TITLES[series.model]
        chosen = series.model == result.model
        totals.append(Curve(label, series.times, series.failures, "line" if chosen else "dashed"))
        rates.append(Curve(label, series.times, series.failure_rate, "line" if chosen else "dashed"))
    if result.target_failure_rate:
        longest = result.series[-1].times
        rates.append(Curve("Target", longest, [result.target_failure_rate] * len(longest), "dashed"))
    if not result.growth:
        title = f"{title}: no reliability growth yet".lstrip(": ")
    panels = [Panel("Failures so far", totals), Panel("Failure rate", rates)]
    return draw(panels, format_name, title=title, x_label=f"Time ({result.unit})" if result.unit else "Time")


def _observed_rate(seen: Series, least: int) -> Curve:
    """Over spans of several failures, as the rate between two of them is mostly noise."""
    middles, rates = [], []
    start, last = 0, len(seen.times) - 1
    for end in range(1, last + 1):
        length, failures = seen.times[end] - seen.times[start], seen.failures[end] - seen.failures[start]
        if end == last or (length >= seen.times[-1] / _RATE_POINTS * 0.99 and failures >= least):
            middles.append(seen.times[start] + length / 2)
            rates.append(failures / length)
            start = end
    return Curve("Observed", middles, rates, "points")


def _runs_plot(result: GrowthResult, unreliability: float, format_name: ImageFormat, title: str) -> bytes:
    as_tested = result.parameters["N0"].value / result.parameters["N"].value
    last = max(12, math.ceil(3 / unreliability)) if unreliability else 100
    runs = sorted({round(last * step / 100) for step in range(101)})
    curves = [
        Curve("Corcoran", runs, [(1 - unreliability) ** count for count in runs]),
        Curve("As tested", runs, [as_tested**count for count in runs], "dashed"),
    ]
    return draw([Panel("Chance that all are clean", curves)], format_name, title=title, x_label="Runs")

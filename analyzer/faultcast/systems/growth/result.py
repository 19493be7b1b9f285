"""Reliability from test results. Field names are the JSON keys, and None in a figure means no answer."""

import msgspec


class Figure(msgspec.Struct, gc=False):
    """An estimate with its 95% interval. An end is None if the data set no bound or the model gives none."""

    value: float
    low: float | None = None
    high: float | None = None


class Trend(msgspec.Struct, gc=False):
    laplace: float
    """Below −1.96, failures are getting rarer; above 1.96, more frequent."""
    laplace_second_half: float
    constant_rate: float
    constant_rate_aic: float
    """The baseline beside the fits' AIC."""


class ModelFit(msgspec.Struct, gc=False):
    model: str
    parameters: dict[str, Figure]
    log_likelihood: float
    aic: float
    ks_distance: float
    defects_left: Figure | None
    """None for Musa–Okumoto, whose failures never run out. Except in Jelinski–Moranda, an expected value."""
    failure_rate: Figure
    time_to_target: Figure | None


class Forecast(msgspec.Struct, gc=False):
    time: float
    """After the end of the record."""
    reliability: float
    """The chance of no failure until then."""
    unreliability: float
    failures: float
    failure_rate: float


class Series(msgspec.Struct, gc=False):
    """A curve to plot: the failures so far and the failure rate at each time."""

    model: str
    """Or "observed", whose rate is the mean since the time before."""
    times: list[float]
    failures: list[float]
    failure_rate: list[float]


class GrowthResult(msgspec.Struct, gc=False, kw_only=True):
    schema: int = 1
    data: str
    """`times`, `counts`, `stages` (Shooman) or `runs` (Corcoran)."""
    growth: bool | None
    """None for Corcoran's formula, which has no time in it."""
    verdict: str
    model: str | None
    """The one that the figures below come from."""
    failures: int
    duration: float | None = None
    unit: str | None = None
    defects_left: Figure | None = None
    failure_rate: Figure | None = None
    """At the end of the record."""
    target_failure_rate: float | None = None
    time_to_target: Figure | None = None
    reliability: float | None = None
    """Of one run, by Corcoran's formula."""
    unreliability: float | None = None
    parameters: dict[str, Figure] = {}
    trend: Trend | None = None
    fits: list[ModelFit] = []
    """The lowest AIC first."""
    forecast: list[Forecast] = []
    notices: list[str] = []
    series: list[Series] = []

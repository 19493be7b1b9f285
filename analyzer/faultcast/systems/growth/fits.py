"""The trend test, then the four growth models, compared by AIC."""

import math
from functools import partial

import numpy as np

from faultcast.maths.arrays import Floats
from faultcast.systems.growth.maths import fitting
from faultcast.systems.growth.maths.fitting import Fit
from faultcast.systems.growth.maths.models import MODELS
from faultcast.systems.growth.maths.record import SIGNIFICANT, FailureRecord, laplace_factor
from faultcast.systems.growth.result import Figure, Forecast, GrowthResult, ModelFit, Series, Trend

MIN_FAILURES = 5
MIN_PERIODS = 3
NO_GROWTH = "No reliability growth yet"

_KS_95 = 1.36
_CLOSE_AIC = 2
_CURVE_POINTS = 60
_MOST_OBSERVED = 400
_HORIZON = 1.5


def fit_record(
    record: FailureRecord, later: list[float] | None, target: float | None, wanted: str | None, force: bool
) -> GrowthResult:
    trend = Trend(
        laplace=laplace_factor(record),
        laplace_second_half=laplace_factor(record, since=0.5),
        constant_rate=record.failures / record.end,
        constant_rate_aic=fitting.constant_rate_aic(record),
    )
    too_few = _too_few(record)
    doubt = too_few or _trend_doubt(trend)
    fits: list[Fit] = []
    if not doubt or (force and not too_few):
        attempts = (fitting.fit_model(model, record) for model in MODELS.values())
        fits = sorted(filter(None, attempts), key=lambda fit: fit.aic)
        if not doubt and not fits:
            doubt = "none of the models has a best fit to these failures"
        elif not doubt and fits[0].aic >= trend.constant_rate_aic:
            doubt = "a constant rate explains the failures as well as any growth model"
    fits = fits if force or not doubt else []
    result = GrowthResult(
        data="counts" if record.grouped else "times",
        growth=not doubt,
        verdict=f"{NO_GROWTH}: {doubt}." if doubt else "Reliability is growing.",
        model=None,
        failures=record.failures,
        duration=record.end,
        target_failure_rate=target,
        trend=trend,
        fits=[_describe(fit, record, target) for fit in fits],
        series=[observed(record), *(_curve(fit, record) for fit in fits)],
    )
    chosen = next((at for at, fit in enumerate(fits) if wanted in (None, fit.model.name)), None)
    if chosen is not None:
        lead = result.fits[chosen]
        result.model, result.parameters, result.defects_left = lead.model, lead.parameters, lead.defects_left
        result.failure_rate, result.time_to_target = lead.failure_rate, lead.time_to_target
        times = default_times(lead.failure_rate.value, record.end) if later is None else later
        result.forecast = [_forecast(fits[chosen], time, record.end) for time in times]
        result.notices = _notices(lead, result)
    elif fits:
        result.notices = [f"{wanted} has no best fit to these failures. Choose one of the models listed."]
    if record.grouped and len(record.counts) > MIN_FAILURES and _never_falls(record.counts):
        result.notices.append(
            "The counts never fall. If they are running totals, head the column `cumulative`."
        )
    return result


def _never_falls(counts: Floats) -> bool:
    return bool(counts[0] < counts[-1] and (np.diff(counts) >= 0).all())


def default_times(rate: float, length: float) -> list[float]:
    """Round times around the mean time to the next failure."""
    scale = min(1 / rate, length) if rate else length
    return [float(f"{factor}e{math.floor(math.log10(scale))}") for factor in (0.1, 1, 10)]


def observed(record: FailureRecord) -> Series:
    totals = np.cumsum(record.counts)
    step = max(math.ceil(len(totals) / _MOST_OBSERVED), 1)
    last_at_time = np.flatnonzero(np.diff(record.ends, append=np.inf))
    kept = last_at_time[::-step][::-1]
    times, failures = record.ends[kept], totals[kept]
    if times[0] > 0:
        times, failures = np.append(0, times), np.append(0, failures)
    if times[-1] < record.end:
        times, failures = np.append(times, record.end), np.append(failures, totals[-1])
    rates = np.diff(failures) / np.diff(times)
    return Series("observed", times.tolist(), failures.tolist(), np.append(rates[0], rates).tolist())


def _too_few(record: FailureRecord) -> str:
    if record.failures < MIN_FAILURES:
        return f"a trend needs at least {MIN_FAILURES} failures, and there are {record.failures}"
    if record.grouped and len(record.counts) < MIN_PERIODS:
        return f"the growth models need at least {MIN_PERIODS} periods (Shooman's formula takes two stages)"
    return ""


def _trend_doubt(trend: Trend) -> str:
    if trend.laplace_second_half > SIGNIFICANT >= trend.laplace:
        return "in the second half, failures are getting more frequent"
    if min(trend.laplace, trend.laplace_second_half) < -SIGNIFICANT:
        return ""
    if trend.laplace > SIGNIFICANT:
        return "failures are getting more frequent"
    return "the failures are no rarer than chance explains"


def _figure(fit: Fit, figure: fitting.Figure, scale: float = 1.0, *, unbounded: bool = False) -> Figure:
    low, high = fit.interval(figure)
    return Figure(fit.value(figure) * scale, low * scale, None if unbounded else high * scale)


def _describe(fit: Fit, record: FailureRecord, target: float | None) -> ModelFit:
    model = fit.model

    def parameter(name: str, sizes: Floats, speeds: Floats) -> Floats:
        return model.parameters(sizes, speeds, record.end, record.failures)[name]

    parameters = {
        name: _figure(fit, partial(parameter, name), unbounded=fit.open_ended and name in ("a", "N"))
        for name in model.parameters(*fit.outline, record.end, record.failures)
    }
    if fit.open_ended:
        parameters[list(parameters)[1]].low = 0.0
    rate = _figure(fit, model.rate, 1 / record.end)
    wait = None
    if target is not None:
        never = fit.open_ended and (rate.high or 0) > target
        wait = _figure(
            fit, partial(model.time_to_rate, rate=target * record.end), record.end, unbounded=never
        )
    return ModelFit(
        model=model.name,
        parameters=parameters,
        log_likelihood=fit.log_likelihood,
        aic=fit.aic,
        ks_distance=fitting.ks_distance(fit, record),
        defects_left=_figure(fit, model.left, unbounded=fit.open_ended) if model.finite else None,
        failure_rate=rate,
        time_to_target=wait,
    )


def _forecast(fit: Fit, time: float, length: float) -> Forecast:
    model = fit.model
    hazard, failures, rate = (
        fit.value(partial(figure, later=time / length))
        for figure in (model.hazard, model.more_failures, model.rate)
    )
    return Forecast(time, math.exp(-hazard), -math.expm1(-hazard), failures, rate / length)


def _curve(fit: Fit, record: FailureRecord) -> Series:
    times = np.linspace(0, _HORIZON, _CURVE_POINTS + 1)
    point = np.array([fit.size]), np.array([fit.speed]), times, record.failures
    with np.errstate(divide="ignore"):
        failures, rates = fit.model.expected(*point), fit.model.fitted_rate(*point) / record.end
    return Series(fit.model.name, (times * record.end).tolist(), failures.tolist(), rates.tolist())


def _notices(lead: ModelFit, result: GrowthResult) -> list[str]:
    notices = []
    if not result.growth:
        notices.append(
            "The models were fitted although the data show no growth. Do not plan on these figures."
        )
    if lead.ks_distance > _KS_95 / math.sqrt(result.failures):
        notices.append(
            f"{lead.model} fits poorly (Kolmogorov–Smirnov distance {lead.ks_distance:.2f}), so its "
            "intervals are too narrow. Testing effort or the code may have changed along the way: "
            "try a later start."
        )
    if lead.defects_left and lead.defects_left.value < 1:
        notices.append(
            f"{lead.model} expects less than one defect left. Such estimates tend to be too hopeful: "
            "go by the upper end of the interval."
        )
    rivals = [fit for fit in result.fits if fit.aic < lead.aic + _CLOSE_AIC and fit.defects_left is None]
    if lead.defects_left and rivals:
        notices.append(f"{rivals[0].model} fits about as well, and in it the defects never run out.")
    return notices

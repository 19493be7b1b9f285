"""A solved record of failures for the terminal."""

from faultcast.output.figures import chance, columns
from faultcast.output.terminal import plural, printable
from faultcast.systems.growth.result import Figure, GrowthResult

TITLES = {
    "jelinski-moranda": "Jelinski-Moranda",
    "goel-okumoto": "Goel-Okumoto",
    "musa-okumoto": "Musa-Okumoto",
    "s-shaped": "Delayed S-shaped",
    "shooman": "Shooman",
    "corcoran": "Corcoran",
}


def growth_text(result: GrowthResult) -> str:
    if result.reliability is not None:
        return (
            f"{result.verdict}\nReliability of a run, by Corcoran's formula: {chance(result.reliability)}\n"
            f"Chance that a run fails: {result.unreliability:.6g}\n"
        )
    unit = printable(result.unit or "unit of time")
    units = unit if unit.endswith("s") else f"{unit}s" if result.unit else "units of time"
    lines = [
        f"{plural(result.failures, 'failure')} in {_number(result.duration or 0)} {units}. {result.verdict}"
    ]
    if trend := result.trend:
        lines.append(
            f"Laplace factor {trend.laplace:.2f}, and {trend.laplace_second_half:.2f} in the second half "
            "(below -1.96 shows growth)."
        )
        if not result.fits:
            lines.append(f"Mean failure rate: {trend.constant_rate:.3g} per {unit}")
    if result.model and result.failure_rate:
        fitted = ", ".join(f"{name} = {figure.value:.5g}" for name, figure in result.parameters.items())
        left = _figure(result.defects_left) if result.defects_left else "no limit in this model"
        lines += [
            "",
            f"{TITLES[result.model]} ({fitted}){', with 95% intervals' if result.fits else ''}:",
            f"  Defects left    {left}",
            f"  Failure rate    {_figure(result.failure_rate)} per {unit}",
        ]
        if wait := result.time_to_target:
            target = f"a rate of {result.target_failure_rate:g}"
            reached = (
                f"{_figure(wait)} more {units}, for {target}" if wait.high != 0 else f"{target} is reached"
            )
            lines.append(f"  Time to target  {reached}")
    return "\n".join([*lines, *_forecast(result, units), *_comparison(result)]) + "\n"


def _forecast(result: GrowthResult, units: str) -> list[str]:
    rows = [
        (f"{row.time:.10g}", chance(row.reliability), _number(row.failures), _number(row.failure_rate))
        for row in result.forecast
    ]
    header = (f"Next {units}", "Chance of no failure", "Failures expected", "Rate by then")
    return ["", *columns([header, *rows])] if rows else []


def _comparison(result: GrowthResult) -> list[str]:
    if not result.fits or not result.trend:
        return []
    rows = [("AIC", "Defects left", "Failure rate", "Time to target", "Model")]
    for fit in result.fits:
        left = _figure(fit.defects_left) if fit.defects_left else "no limit"
        wait = _figure(fit.time_to_target) if fit.time_to_target else ""
        rows.append((f"{fit.aic:.1f}", left, _figure(fit.failure_rate), wait, TITLES[fit.model]))
    baseline = f"{result.trend.constant_rate_aic:.1f}", "", _number(result.trend.constant_rate), ""
    rows.append((*baseline, "Constant rate (baseline)"))
    shown = rows if result.target_failure_rate else [(*row[:3], row[4]) for row in rows]
    return ["", *columns(shown, left=1)]


def _number(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.3g}".replace("1e+03", "1,000")


def _figure(figure: Figure) -> str:
    if figure.low is None:
        return _number(figure.value)
    upper = "or more" if figure.high is None else f"to {_number(figure.high)}"
    return f"{_number(figure.value)} ({_number(figure.low)} {upper})"

"""Each format of a solved record of failures."""

from collections.abc import Sequence

from faultcast.output.csv_text import to_csv
from faultcast.output.json_text import to_json
from faultcast.systems.growth.reports.plot import growth_plot
from faultcast.systems.growth.reports.text import growth_text
from faultcast.systems.growth.result import Figure, GrowthResult, ModelFit


def render(result: GrowthResult, format_name: str, *, title: str = "") -> str | bytes:
    if format_name == "text":
        return growth_text(result)
    if format_name == "json":
        return to_json(result)
    if format_name == "csv":
        return growth_csv(result).encode()
    return growth_plot(result, "png" if format_name == "png" else "svg", title=title)


def growth_csv(result: GrowthResult) -> str:
    """One figure a row, so that the columns are the same for every kind of data."""
    rows: list[tuple[object, ...]] = []

    def add(model: str | None, name: str, figure: Figure | float | None, time: float | None = None) -> None:
        if figure is not None:
            ends = (
                (figure.value, figure.low, figure.high)
                if isinstance(figure, Figure)
                else (figure, None, None)
            )
            rows.append((model, name, time, *ends))

    for name in ("growth", "failures", "duration"):
        add(None, name, getattr(result, name))
    for name in (
        ("laplace", "laplace_second_half", "constant_rate", "constant_rate_aic") if result.trend else ()
    ):
        add(None, name, getattr(result.trend, name))
    described: Sequence[ModelFit | GrowthResult] = result.fits or (result,)
    for fit in described:
        for name in ("aic", "defects_left", "failure_rate", "time_to_target", "reliability", "unreliability"):
            add(fit.model, name, getattr(fit, name, None))
        for name, figure in fit.parameters.items():
            add(fit.model, name, figure)
    for row in result.forecast:
        for name in ("reliability", "unreliability", "failures", "failure_rate"):
            add(result.model, name, getattr(row, name), row.time)
    return to_csv(("model", "figure", "time", "value", "low", "high"), rows)

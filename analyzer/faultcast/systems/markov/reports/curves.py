"""Reliability and the failure rate over time, as a plot."""

from collections.abc import Sequence

from faultcast.output.plots import Curve, ImageFormat, Panel, draw

_CURVE_POINTS = 120


def curve_times(times: Sequence[float]) -> list[float]:
    """Enough times for a smooth curve from 0 to the last of `times`."""
    return [max(times) * (point / _CURVE_POINTS) ** 2 for point in range(_CURVE_POINTS + 1)]


def curves_plot(
    times: Sequence[float],
    reliability: Sequence[float],
    failure_rate: Sequence[float],
    format_name: ImageFormat,
    *,
    title: str,
    x_label: str = "Time",
) -> bytes:
    panels = [
        Panel("Reliability", [Curve("Reliability", times, reliability)]),
        Panel("Failure rate", [Curve("Failure rate", times, failure_rate)]),
    ]
    return draw(panels, format_name, title=title, x_label=x_label)

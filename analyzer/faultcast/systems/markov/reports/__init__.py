"""A solved Markov model as text, a table of its curves, or a plot."""

from collections.abc import Sequence

from faultcast.output.csv_text import to_csv
from faultcast.output.figures import chance, columns
from faultcast.output.plots import Curve, ImageFormat, Panel, draw
from faultcast.output.terminal import plural, printable
from faultcast.systems.markov.result import MarkovResult

_CURVE_POINTS = 120


def markov_text(result: MarkovResult) -> str:
    mttf = "infinite (it may never fail)" if result.mttf is None else f"{result.mttf:.7g}"
    rows = [
        (f"{time:.10g}", chance(reliability), f"{unreliability:.6g}", f"{rate:.6g}")
        for time, reliability, unreliability, rate in _curves(result)
    ]
    lines = [
        f"Markov chain of order {result.order}: {plural(result.states, 'state')}, "
        + plural(result.transitions, "transition"),
        f"Mean time to failure (MTTF): {mttf}",
        "",
        *columns([("Time", "Reliability", "Unreliability", "Failure rate"), *rows]),
    ]
    if result.virtual_states is not None:
        header = (*(f"P({time:g})" for time in result.times), "Failure rate", "State")
        listed = [
            (
                *(f"{value:.4g}" for value in state.probability),
                f"{state.failure_rate:g}",
                printable(state.name),
            )
            for state in result.virtual_states
        ]
        lines += ["", *columns([header, *listed], left=1)]
    return "\n".join(lines) + "\n"


def markov_csv(result: MarkovResult) -> str:
    return to_csv(("time", "reliability", "unreliability", "failure_rate"), _curves(result))


def _curves(result: MarkovResult) -> list[tuple[float, float, float, float]]:
    return list(zip(result.times, result.reliability, result.unreliability, result.failure_rate, strict=True))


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

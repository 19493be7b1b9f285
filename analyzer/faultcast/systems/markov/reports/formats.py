"""Each format of a solved Markov model."""

from collections.abc import Mapping
from typing import Any

from faultcast.output.csv_text import to_csv
from faultcast.output.figures import chance, columns
from faultcast.output.json_text import to_json
from faultcast.output.terminal import plural, printable
from faultcast.systems.markov.reports.curves import curve_times, curves_plot
from faultcast.systems.markov.reports.exports import to_dot, to_mermaid
from faultcast.systems.markov.result import MarkovResult
from faultcast.systems.markov.solve import solve_markov
from faultcast.systems.marks import CHOSEN_TIMES, share_lines

NEED_STATES = ("dot", "mermaid")
_MOST_SHARES = 10


def render(
    result: MarkovResult, format_name: str, document: Mapping[str, Any], order: int | None, title: str = ""
) -> str | bytes:
    """A plot solves `document` again, at enough times for a smooth curve."""
    if format_name == "text":
        return markov_text(result)
    if format_name == "json":
        return to_json(result)
    if format_name == "csv":
        return markov_csv(result).encode()
    if format_name in NEED_STATES:
        return (to_dot if format_name == "dot" else to_mermaid)(result.virtual_states or []).encode()
    smooth = solve_markov(document, curve_times(result.times), order=order)
    return curves_plot(
        smooth.times,
        smooth.reliability,
        smooth.failure_rate,
        "png" if format_name == "png" else "svg",
        title=f"{title}, order {result.order}",
    )


def markov_csv(result: MarkovResult) -> str:
    return to_csv(("time", "reliability", "unreliability", "failure_rate"), by_time(result))


def by_time(result: MarkovResult) -> list[tuple[float, float, float, float]]:
    return list(zip(result.times, result.reliability, result.unreliability, result.failure_rate, strict=True))


def markov_text(result: MarkovResult) -> str:
    mttf = "infinite (it may never fail)" if result.mttf is None else f"{result.mttf:.7g}"
    rows = [
        (f"{time:.10g}", chance(reliability), f"{unreliability:.6g}", f"{rate:.6g}")
        for time, reliability, unreliability, rate in by_time(result)
    ]
    lines = [
        f"Markov chain of order {result.order}: {plural(result.states, 'state')}, "
        + plural(result.transitions, "transition"),
        f"Mean time to failure (MTTF): {mttf}",
        "",
        *columns([("Time", "Reliability", "Unreliability", "Failure rate"), *rows]),
        *[CHOSEN_TIMES] * result.automatic_times,
        *share_lines(result.failure_shares, _MOST_SHARES, "State"),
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

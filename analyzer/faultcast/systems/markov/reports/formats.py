"""Each format of a solved Markov model."""

from collections.abc import Mapping
from typing import Any

from faultcast.output.json_text import to_json
from faultcast.systems.markov.reports.curves import curve_times, curves_plot
from faultcast.systems.markov.reports.exports import to_dot, to_mermaid
from faultcast.systems.markov.reports.tables import markov_csv
from faultcast.systems.markov.reports.text import markov_text
from faultcast.systems.markov.result import MarkovResult
from faultcast.systems.markov.solve import solve_markov

NEED_STATES = ("dot", "mermaid")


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

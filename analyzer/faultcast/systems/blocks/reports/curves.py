"""Availability and reliability over time, as a plot."""

from faultcast.errors import FaultcastError
from faultcast.output.plots import Curve, ImageFormat, Panel, draw
from faultcast.systems.blocks.result import BlocksResult


def blocks_plot(result: BlocksResult, format_name: ImageFormat, title: str = "") -> bytes:
    """The lower panel has the complements on a log scale, which shows a reliable system better."""
    curves = result.curves
    if curves is None:
        raise FaultcastError("This result has no curves. Solve the model with curves=True.")
    times = curves.times
    later = len(times) // 10  # The first moments would stretch the log scale over many decades.
    good = [Curve("Availability", times, curves.availability)]
    bad = [Curve("Unavailability", times[later:], curves.unavailability[later:])]
    if curves.reliability and curves.unreliability:
        good.append(Curve("Reliability", times, curves.reliability, "dashed"))
        bad.append(Curve("Unreliability", times[later:], curves.unreliability[later:], "dashed"))
    return draw(
        [Panel("Chance of working", good), Panel("Chance of failure", bad, log_y=True)],
        format_name,
        title=title or result.name,
        x_label=f"Time ({result.time_unit})" if result.time_unit else "Time",
    )

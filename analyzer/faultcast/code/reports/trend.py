"""A trend as text and as a chart."""

import textwrap
from datetime import date
from typing import TYPE_CHECKING

from faultcast.code.results.trend import CleanUp, Mover, Point, Trend
from faultcast.code.trend.tracks import SHOWN
from faultcast.code.trend.wording import amount
from faultcast.output import plots
from faultcast.output.terminal import Pen, percent, plural, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH, _BAR = 100, 20
_ROW = "  {:<10} {:>9} {:>7} {:>8}  {:<20} {:>8} {:>5}"


def to_text(trend: Trend, *, colour: bool = False) -> str:
    pen, shift = Pen(colour), trend.shift
    lines = [
        pen.bold(line) for line in textwrap.wrap(printable(f"{trend.repository}: {trend.summary}"), _WIDTH)
    ]
    parts = {
        "from more or fewer functions": shift.size,
        "from harder or simpler code in the average function": shift.shape,
        "from more or less activity: recent changes and fixes": shift.activity,
    }
    lines += [f"  {value:>+8,.1f}  {label}" for label, value in parts.items()]
    lines += ["", pen.dim(_ROW.format("", "", "", "", "", "", "")[:-19] + "until the next date")]
    lines += [pen.bold(_ROW.format("Date", "Functions", "Flagged", "Expected", "", "Forecast", "Fixed"))]
    most = max(point.expected_fixed for point in trend.points)
    lines += [_row(point, most) for point in trend.points]
    lines += ["", pen.dim(printable(f"Expected adds up each function's chance that {trend.risk_means}."))]
    lines += textwrap.wrap(trend.forecast_summary, _WIDTH)
    for title, movers in (("Rose most", trend.risers), ("Fell most", trend.fallers)):
        if movers:
            lines += ["", pen.bold(title), *(line for mover in movers for line in _mover(mover, pen))]
    if found := len(trend.clean_ups) + trend.clean_ups_undone:
        lines += ["", pen.bold("Clean-ups that held") + pen.dim(f"  ({len(trend.clean_ups)} of {found})")]
        lines += [line for item in trend.clean_ups[:SHOWN] for line in _clean_up(item, pen)]
    return "\n".join(lines) + "\n"


def _row(point: Point, most: float) -> str:
    bar = "#" * round(_BAR * point.expected_fixed / most) if most else ""
    forecast = "" if point.forecast is None else amount(point.forecast)
    actual = "" if point.actual is None else f"{point.actual:,}"
    counts = f"{point.functions:,}", f"{point.flagged:,}", amount(point.expected_fixed)
    return _ROW.format(point.date, *counts, bar, forecast, actual).rstrip()


def _place(item: Mover | CleanUp) -> str:
    return printable(f"{item.path}:{item.start_line}  {item.name}")


def _mover(mover: Mover, pen: Pen) -> list[str]:
    rose = mover.risk > mover.risk_before
    why = {"code": ("simpler code", "harder code"), "activity": ("less activity", "more activity")}
    detail = (
        f"{why[mover.cause][rose]}; since {mover.since}: complexity {mover.cyclomatic_before} to "
        f"{mover.cyclomatic}, {plural(mover.fixes, 'fix', 'fixes')}"
    )
    return [
        f"  {percent(mover.risk_before):>4} to {percent(mover.risk):<4}  {_place(mover)}",
        " " * 16 + pen.dim(detail),
    ]


def _clean_up(item: CleanUp, pen: Pen) -> list[str]:
    detail = f"complexity, simplified by {item.date}; {plural(item.fixes_since, 'fix', 'fixes')} since"
    return [
        f"  {item.cyclomatic_before:>4} to {item.cyclomatic:<4}  {_place(item)}",
        " " * 16 + pen.dim(detail),
    ]


def to_chart(trend: Trend, format_name: plots.ImageFormat) -> bytes:
    from matplotlib import dates

    points = trend.points
    days = [float(dates.date2num(date.fromisoformat(point.date))) for point in points]  # type: ignore[no-untyped-call]

    def paint(figure: "Figure") -> None:
        risk, fixes = figure.subplots(2, sharex=True)
        risk.plot(days, [p.expected_fixed for p in points], "o-", color=plots.COLOURS[0], label="Risk")
        risk.plot(
            days, [p.from_code for p in points], "--", color=plots.COLOURS[2], label="From the code alone"
        )
        risk.set_ylabel("Functions expected\nto need a fix")
        fixes.stairs(
            [p.actual for p in points[:-1]], days, fill=True, color=plots.COLOURS[4], alpha=0.6, label="Fixed"
        )
        if trend.forecast_summary:
            forecast = [p.forecast for p in points[:-1]]
            fixes.stairs(forecast, days, baseline=None, color=plots.COLOURS[0], linewidth=2, label="Forecast")
        fixes.set_ylabel("Functions fixed\nbetween points")
        fixes.xaxis_date()
        fixes.xaxis.set_major_formatter(dates.ConciseDateFormatter(fixes.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
        for axes in (risk, fixes):
            axes.set_ylim(0, axes.get_ylim()[1] * 1.25)
            axes.legend(frameon=False, ncols=2, loc="upper left")
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(axis="y", alpha=0.25)

    title = f"{trend.repository}: {trend.summary.partition(':')[0]}"
    return plots.render(paint, format_name, size=(7.5, 5.6), title=title)

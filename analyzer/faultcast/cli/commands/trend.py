from functools import partial
from typing import get_args

import click

from faultcast.cli import console, options
from faultcast.dates import to_seconds


@click.command("trend")
@click.argument("path", default=".")
@click.option(
    "--since", metavar="DATE", help="The first point (default: three years before the last commit)."
)
@click.option(
    "--points", type=click.IntRange(2, 200), default=12, metavar="N", help="How many points (default: 12)."
)
@click.option("--rev", metavar="REV", help="End at this commit.")
@click.option("--plot", metavar="FILE", help="Also draw the chart, as .svg or .png.")
@options.model
@options.jobs
@options.no_cache
@options.formats("text", "json", "svg", "png")
def command(
    path: str,
    since: str | None,
    points: int,
    rev: str | None,
    plot: str | None,
    model: str | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """Show how risk went over time, and whether code or activity moved it."""
    from faultcast.code.reports.trend import to_chart, to_text
    from faultcast.code.trend.replay import TrendOptions, trend
    from faultcast.output.plots import ImageFormat, image_format

    start = None if since is None else to_seconds(since)
    plot_format = image_format(plot) if plot else None
    with console.progress_bar() as progress:
        result = trend(path, TrendOptions(start, points, rev, model, jobs, not no_cache), progress)
    charts = {name: partial(to_chart, format_name=name) for name in get_args(ImageFormat)}
    console.present(result, format_name, output, text=to_text, **charts)
    if plot_format:
        console.emit(to_chart(result, plot_format), plot)

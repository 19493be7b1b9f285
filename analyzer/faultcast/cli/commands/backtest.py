import click

from faultcast.cli import console, options
from faultcast.dates import to_seconds


@click.command("backtest")
@click.argument("path", default=".")
@click.option(
    "--changes", is_flag=True, help="Replay past changes through `check`, instead of ranking functions."
)
@click.option("--since", metavar="DATE", help="The cut-off (default: two years back, or half the history).")
@click.option(
    "--until", metavar="DATE", help="Count fixes before this date (default: two years after --since)."
)
@click.option("--plot", metavar="FILE", help="Also draw the chart, as .svg or .png.")
@options.model
@options.jobs
@options.no_cache
@options.formats("text", "json", "svg", "png")
def command(
    path: str,
    changes: bool,
    since: str | None,
    until: str | None,
    plot: str | None,
    model: str | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """See how well Faultcast would have predicted this repository's own fixes.

    It rewinds to a cut-off, ranks with only what was known then, and compares with the fixes that followed.
    With --changes it scores each change from --since to --until, by default the latest two years that have
    had a year to be fixed.
    """
    from faultcast.code.reports.training.backtest import backtest_text, changes_text
    from faultcast.code.reports.training.chart import gain_chart
    from faultcast.code.results.training import BacktestResult
    from faultcast.code.training.backtest import BacktestOptions, backtest
    from faultcast.code.training.changes.backtest import backtest_changes
    from faultcast.output import plots
    from faultcast.output.json_text import to_json

    start, end = (None if day is None else to_seconds(day) for day in (since, until))
    plot_format = plots.image_format(plot) if plot else None
    chosen = BacktestOptions(start, end, model, jobs, not no_cache)
    with console.progress_bar() as progress:
        result = backtest_changes(path, chosen, progress) if changes else backtest(path, chosen, progress)

    def draw(kind: plots.ImageFormat, target: str | None) -> None:
        if result.rankings:
            console.emit(gain_chart(result, kind), target)
        else:
            console.warn(f"There is nothing to draw. {result.summary}")

    if format_name in ("svg", "png"):
        draw("svg" if format_name == "svg" else "png", output)
    elif format_name == "json":
        console.emit(to_json(result), output)
    elif isinstance(result, BacktestResult):
        console.emit(backtest_text(result, colour=console.use_colour(output)), output)
    else:
        console.emit(changes_text(result, colour=console.use_colour(output)), output)
    if plot_format:
        draw(plot_format, plot)

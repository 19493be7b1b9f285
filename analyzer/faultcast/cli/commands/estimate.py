"""`faultcast estimate`."""

import os
import re
from collections.abc import Callable

import click

from faultcast.cli import console, options
from faultcast.code.estimate.formula import COEFFICIENTS

_MOST_SKIPPED = 5


@click.command("estimate", short_help="Estimate the defects in code that has no tests or history yet.")
@click.argument("path", required=False)
@click.option(
    "--type",
    "program_type",
    type=click.Choice(tuple(COEFFICIENTS)),
    default="computation",
    show_default=True,
    help="The type of program, which picks the coefficients.",
)
@click.option(
    "--gamma",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="The chance that a defect shows in one run (the setting `gamma`, else 0.005).",
)
@click.option("--run-seconds", type=float, metavar="T", help="A run's length, which gives a failure rate.")
@click.option("--counts", metavar="Z1,...,Z9", help="Use these counts instead of a PATH.")
@click.option("--rev", metavar="REV", help="Count this commit instead of the work tree.")
@click.option(
    "--top", type=click.IntRange(min=1), default=10, metavar="N", help="Files to list (default: 10)."
)
@click.option("--plot", metavar="FILE", help="Also draw the estimate, to an .svg or .png file.")
@options.formats("text", "json", "csv", "svg", "png")
def command(
    path: str | None,
    program_type: str,
    gamma: float | None,
    run_seconds: float | None,
    counts: str | None,
    rev: str | None,
    top: int,
    plot: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Estimate the defects in code that has no tests or history yet.

    PATH is a source file, a folder or a repository (default: the current folder). Nine counts of the
    source, z1 to z9, are weighed with published coefficients.
    """
    from faultcast.code.estimate import estimate, estimate_from_counts
    from faultcast.code.reports import estimate as reports
    from faultcast.output.json_text import to_json
    from faultcast.output.plots import image_format

    plot_format = image_format(plot) if plot else None
    if counts is None:
        with console.progress_bar() as progress:
            result = estimate(
                path or ".",
                program_type=program_type,
                gamma=gamma,
                run_seconds=run_seconds,
                rev=rev,
                progress=progress,
            )
    elif path or rev:
        raise click.UsageError("--counts stands in for the source. Leave out PATH and --rev.")
    else:
        result = estimate_from_counts(
            _numbers(counts), program_type=program_type, gamma=gamma, run_seconds=run_seconds
        )
    for notice in result.notices:
        console.warn(notice)
    for entry in result.skipped[:_MOST_SKIPPED]:
        console.warn(f"skipped {entry.path}: {entry.reason}")
    if len(result.skipped) > _MOST_SKIPPED:
        console.warn(f"skipped {len(result.skipped) - _MOST_SKIPPED:,} more; --format json lists them.")
    title = os.path.basename(os.path.abspath(path or ".")) if counts is None else ""
    render: dict[str, Callable[[], str | bytes]] = {
        "text": lambda: reports.estimate_text(result, top),
        "json": lambda: to_json(result),
        "csv": lambda: reports.estimate_csv(result),
        "svg": lambda: reports.estimate_plot(result, "svg", title=title),
        "png": lambda: reports.estimate_plot(result, "png", title=title),
    }
    console.emit(render[format_name](), output, format_name)
    if plot_format:
        console.emit(render[plot_format](), plot)


def _numbers(counts: str) -> list[float]:
    try:
        return [float(part) for part in re.split(r"[,;\s]+", counts.strip("()[], "))]
    except ValueError:
        raise click.BadParameter(
            "write nine numbers, such as 6.25,2,0,5,26,10,53,9,75.", param_hint="--counts"
        ) from None

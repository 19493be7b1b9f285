import os
from datetime import datetime
from typing import Any, Literal

import click

from faultcast.cli import console, options, solvers

_MODELS = ("jelinski-moranda", "goel-okumoto", "musa-okumoto", "s-shaped", "shooman", "corcoran")


@click.command("growth")
@click.argument("file", required=False)
@options.crashes
@solvers.columns
@click.option("--model", type=click.Choice(_MODELS), help="Use this one, not the one with the lowest AIC.")
@click.option(
    "--target", type=float, metavar="RATE", help="Report the time until the failure rate is this low."
)
@solvers.at
@click.option("--end", type=float, metavar="TIME", help="When testing stopped, if after the last failure.")
@click.option("--force", is_flag=True, help="Fit the models even if the trend test finds no growth.")
@click.option("--runs", type=click.IntRange(min=1), metavar="N", help="Corcoran: the number of runs.")
@click.option("--statements", type=click.IntRange(min=1), metavar="N", help="Shooman: the program's size.")
@click.option("--rev", metavar="REV", help="Repository: end the history at this commit.")
@click.option("--since", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", help="Repository: start here.")
@click.option(
    "--clock", type=click.Choice(("days", "commits")), help="Repository: the unit of time (default: days)."
)
@options.no_cache
@solvers.plot
@options.formats("text", "json", "csv", "svg", "png")
def command(
    file: str | None,
    crashes: tuple[str, ...],
    columns: dict[str, str],
    model: str | None,
    target: float | None,
    times: list[float] | None,
    end: float | None,
    force: bool,
    runs: int | None,
    statements: int | None,
    rev: str | None,
    since: datetime | None,
    clock: Literal["days", "commits"] | None,
    no_cache: bool,
    plot: str | None,
    format_name: str,
    output: str | None,
) -> None:
    """Estimate the defects left from test results or past fixes.

    FILE is a table of failures (CSV, JSON or YAML), or a git repository. The result is the defects left,
    the failure rate and the time to a target. Times given to --at count from the end of the record.
    With --crashes, each dated stack trace is a failure, and FILE narrows them to those of a project.
    """
    from faultcast.code.source.languages import language_of
    from faultcast.systems.growth import read_growth, solve_growth
    from faultcast.systems.growth.reports.formats import render

    outputs = solvers.outputs(format_name, output, plot)
    if crashes and (since or clock or (rev and not file)):
        raise click.UsageError(
            "--crashes goes with neither --since nor --clock, and --rev needs a repository."
        )
    if crashes:
        document, file = _crash_record(file, rev, crashes, cache=not no_cache), crashes[0]
    elif file is None:
        raise click.UsageError("Missing argument 'FILE'.")
    elif os.path.isdir(file) or language_of(file):
        from faultcast.code.trend.fix_record import fix_history

        with console.progress_bar() as progress:
            document = fix_history(
                file, rev=rev, since=since, clock=clock or "days", cache=not no_cache, progress=progress
            )
        console.warn(
            "Each bug fix counts as a failure. Fixes also get rarer when less work is done, "
            "so read this as a trend, not a forecast."
        )
    elif rev or since or clock:
        raise click.UsageError("--rev, --since and --clock need a repository, not a table.")
    else:
        document = read_growth(file, columns)
    document |= solvers.given(target_failure_rate=target, end=end, runs=runs, statements=statements)
    with solvers.solving(file, document):
        result = solve_growth(document, times, model=model, force=force)
    solvers.warn(result.notices)
    title = str(document.get("name") or os.path.basename(os.path.abspath(file)))
    for name, path in outputs:
        console.emit(render(result, name, title=title), path)


def _crash_record(path: str | None, rev: str | None, logs: tuple[str, ...], *, cache: bool) -> dict[str, Any]:
    from faultcast.cache import Cache
    from faultcast.code.crashes.counting import crashes_of_any_project, find_crashes
    from faultcast.code.project.files import Project

    if path is None:
        crashes = crashes_of_any_project(logs)
    else:
        with Project(path, rev) as project:
            crashes = find_crashes(project, logs, Cache.open(cache))
    solvers.warn(crashes.notices)
    if crashes.times.undated:
        console.warn(f"Stack traces with no date were left out ({crashes.times.undated:,}).")
    record = crashes.times.record(crashes.span)
    console.warn("Each crash counts as a failure, so a defect that crashed again counts again.")
    return record

import click

from faultcast.cli import console, options
from faultcast.cli.reporting import Target, report_options, write_reports


@click.command("scan")
@click.argument("path", default=".")
@click.option("--rev", metavar="REV", help="Scan this commit, knowing nothing that came after it.")
@options.coverage
@click.option(
    "--lint", multiple=True, metavar="FILE", help="List this linter report's warnings by risk. Repeatable."
)
@options.owner
@click.option(
    "--limit", type=click.IntRange(min=0), metavar="N", help="In JSON and CSV, only the N riskiest."
)
@click.option("--full", is_flag=True, help="In HTML, add the trend and a backtest. It takes longer.")
@options.crashes
@options.model
@options.jobs
@options.no_cache
@report_options("scan")
def command(
    path: str,
    rev: str | None,
    coverage: tuple[str, ...],
    lint: tuple[str, ...],
    owner: str | None,
    limit: int | None,
    full: bool,
    crashes: tuple[str, ...],
    model: str | None,
    top: int | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
    also: list[Target],
) -> None:
    """Find hotspots: rank functions by their chance of needing a bug fix."""
    from faultcast.code.reports.shortening import shortened
    from faultcast.code.scanning.scan import ScanOptions, scan_repository

    targets = [(format_name, output), *also]
    if limit is not None and any(name not in ("json", "csv") for name, _ in targets):
        raise click.UsageError("--limit is for --format json and csv. For the others, use --top.")
    has_page = any(name == "html" for name, _ in targets)
    if full and not has_page:
        raise click.UsageError("--full is for --format html. For text, run `trend` and `backtest`.")
    has_json = any(name == "json" for name, _ in targets)
    chosen = ScanOptions(rev, model, jobs, not no_cache, coverage, owner, crashes, lint, every_score=has_json)
    with console.progress_bar() as progress:
        if has_page:
            from faultcast.code.reports.html.gathering import scan_with_extras

            result, extras = scan_with_extras(path, chosen, progress, full=full)
        else:
            result, extras = scan_repository(path, chosen, progress), None
    if limit is not None:
        result = shortened(result, limit)
    write_reports("scan", result, path, targets, top, rev, extras)

import click

from faultcast.cli import console, options
from faultcast.cli.reporting import Target, report_options, write_reports


@click.command("scan")
@click.argument("path", default=".")
@click.option("--rev", metavar="REV", help="Scan this commit, knowing nothing that came after it.")
@options.coverage
@options.model
@options.jobs
@options.no_cache
@report_options("scan")
def command(
    path: str,
    rev: str | None,
    coverage: tuple[str, ...],
    model: str | None,
    top: int | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
    also: list[Target],
) -> None:
    """Rank a repository's functions by their chance of needing a bug fix."""
    from faultcast.code.scanning.scan import ScanOptions, scan_repository

    with console.progress_bar() as progress:
        result = scan_repository(path, ScanOptions(rev, model, jobs, not no_cache, coverage), progress)
    write_reports("scan", result, path, [(format_name, output), *also], top, rev)

import click

from faultcast.cli import console, options


@click.command("plan")
@click.argument("path", default=".")
@click.option(
    "--top", type=click.IntRange(1, 500), default=10, metavar="N", help="How many steps (default: 10)."
)
@click.option("--rev", metavar="REV", help="Plan for this commit.")
@options.coverage
@options.owner
@options.crashes
@options.model
@options.jobs
@options.no_cache
@options.formats("text", "json", "markdown")
def command(
    path: str,
    top: int,
    rev: str | None,
    coverage: tuple[str, ...],
    owner: str | None,
    crashes: tuple[str, ...],
    model: str | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """List what to refactor or test first, including duplicates and change coupling."""
    from faultcast.code.plan.planning import make_plan
    from faultcast.code.reports import plan as report
    from faultcast.code.scanning.scan import ScanOptions

    with console.progress_bar() as progress:
        plan = make_plan(
            path, ScanOptions(rev, model, jobs, not no_cache, coverage, owner, crashes=crashes), top, progress
        )
    console.present(plan, format_name, output, text=report.to_text, markdown=report.to_markdown)

from pathlib import Path

import click

from faultcast.cli import console, options
from faultcast.errors import FaultcastError

_READABLE_TOP = 10


@click.command("fleet")
@click.argument("listing", metavar="LIST")
@click.option("--scheduler", metavar="ADDRESS", help="Scan on the Dask cluster of this scheduler.")
@options.owner
@options.model
@click.option("--top", type=click.IntRange(min=0), metavar="N", help="How many functions to list.")
@click.option(
    "--store",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Keep finished results here (default: in the cache).",
)
@options.jobs
@options.no_cache
@options.formats("text", "json", "csv", "markdown", "html")
def command(
    listing: str,
    scheduler: str | None,
    owner: str | None,
    model: str | None,
    top: int | None,
    store: Path | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """Scan many repositories into one ranked report.

    LIST is a file with one path or URL on each line. Each result is kept as it finishes, so a second
    run scans only what is missing or has changed.
    """
    from faultcast.code.fleet.survey import KEPT_FUNCTIONS, scan_fleet
    from faultcast.code.reports.fleet import to_markdown, to_table, to_text
    from faultcast.code.reports.html import fleet_to_html
    from faultcast.code.scanning.inputs import ScanOptions
    from faultcast.output.terminal import plural

    if store and no_cache:
        raise click.UsageError("--no-cache keeps no result, so it cannot be used with --store.")
    if top is None:
        top = KEPT_FUNCTIONS if format_name in ("json", "html") else _READABLE_TOP
    with console.progress_bar() as progress:
        chosen = ScanOptions(model=model, jobs=jobs, cache=not no_cache, owner=owner)
        result = scan_fleet(listing, chosen, top=top, store=store, scheduler=scheduler, progress=progress)
    console.present(
        result, format_name, output, text=to_text, html=fleet_to_html, csv=to_table, markdown=to_markdown
    )
    if not result.repositories:
        raise FaultcastError(f"No repository in {listing} could be scanned. The report gives each reason.")
    if result.failed:
        count = plural(len(result.failed), "repository", "repositories")
        console.warn(f"{count} could not be scanned. The next run tries only those, and any that changed.")

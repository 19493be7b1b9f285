"""`faultcast metrics`."""

import click

from faultcast.cli import console, options
from faultcast.code.source import PARSER_SETUP
from faultcast.code.source.limits import MAX_BYTES
from faultcast.workers.processes import warming_up


@click.command("metrics", short_help="Measure size and complexity, with no git and no model.")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option(
    "--engine",
    type=click.Choice(["native", "lizard", "radon"]),
    default="native",
    show_default=True,
    help="Whose numbers to give. Radon reads only Python.",
)
@click.option("--top", type=click.IntRange(min=1), metavar="N", help="In text, only the N most complex.")
@click.option("--modules", is_flag=True, help="In text and CSV, one row a file instead of a function.")
@click.option(
    "--max-bytes",
    type=click.IntRange(min=1, max=100_000_000),
    default=MAX_BYTES,
    show_default=True,
    metavar="N",
    help="Skip larger files.",
)
@options.jobs
@options.no_cache
@options.formats("text", "json", "csv")
def command(
    paths: tuple[str, ...],
    engine: str,
    top: int | None,
    modules: bool,
    max_bytes: int,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """Measure each function in the files and folders named.

    The table shows cyclomatic complexity v(g), cognitive complexity, deepest nesting, lines of code,
    Halstead's volume and effort, and the maintainability index (MI, 100 is best). JSON and CSV hold more.
    """
    with warming_up(PARSER_SETUP), console.progress_bar() as progress:
        from faultcast.cache import Cache
        from faultcast.code.reports.metrics import metrics_csv, metrics_notes, metrics_text
        from faultcast.code.source.survey import survey
        from faultcast.output.json_text import to_json

        cache = Cache.open(not no_cache)
        result = survey(paths, cache=cache, engine=engine, jobs=jobs, max_bytes=max_bytes, progress=progress)
    cache.prune()
    if format_name == "json":
        console.emit(to_json(result), output)
    elif format_name == "csv":
        console.emit(metrics_csv(result, modules=modules), output, format_name)
        if notes := metrics_notes(result):
            console.warn(*notes)
    else:
        console.emit(metrics_text(result, top=top, modules=modules), output)

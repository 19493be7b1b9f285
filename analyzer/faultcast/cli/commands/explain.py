from functools import partial

import click

from faultcast.cli import console, options


@click.command("explain")
@click.argument("target", metavar="PATH[::FUNCTION]")
@click.option("--rev", metavar="REV", help="Explain it as of this commit.")
@click.option("--details", is_flag=True, help="Also show raw features, and the other models' scores.")
@options.crashes
@options.model
@options.jobs
@options.no_cache
@options.formats("text", "json")
def command(
    target: str,
    rev: str | None,
    details: bool,
    crashes: tuple[str, ...],
    model: str | None,
    jobs: int | None,
    no_cache: bool,
    format_name: str,
    output: str | None,
) -> None:
    """Show why a function is risky, its past fixes, and the commits that they blame (SZZ).

    PATH:LINE names a function too.
    """
    from faultcast.code.explain.explanation import explain
    from faultcast.code.reports.explain import to_text
    from faultcast.code.scanning.scan import ScanOptions

    with console.progress_bar() as progress:
        result = explain(target, ScanOptions(rev, model, jobs, not no_cache, crashes=crashes), progress)
    console.present(result, format_name, output, text=partial(to_text, details=details))

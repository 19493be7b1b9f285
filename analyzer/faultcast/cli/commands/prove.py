from typing import Any

import click

from faultcast.cli import console, options


@click.command("prove", cls=options.WithTestCommand)
@click.argument("claims", required=False, metavar="[DIR]")
@click.option(
    "--base", metavar="REF", help="Tell regressions since the merge base with REF from older defects."
)
@options.sandboxing
@options.formats("text", "json", "markdown")
def command(claims: str | None, format_name: str, output: str | None, **given: Any) -> None:
    """Test claims of defects, and show those that hold. It needs no model.

    DIR holds one folder for each claim. With --base, it also says whether the tests that the change adds
    would fail without it. Everything runs in a confined copy, with no outside network.

    \b
    faultcast prove claims --base main -- pytest -q
    faultcast prove --base main -- go test ./...
    """
    from faultcast.code.reports.review import review_to_markdown, review_to_text
    from faultcast.code.review.prove import ProveOptions, prove

    if claims is None and given["base"] is None:
        raise click.UsageError("Name a folder of claims, or give --base to try the tests that a change adds.")
    with console.progress_bar() as progress:
        result = prove(".", claims, ProveOptions(**given), progress)
    console.present(result, format_name, output, text=review_to_text, markdown=review_to_markdown)

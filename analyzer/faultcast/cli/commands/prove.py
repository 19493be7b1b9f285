from typing import Any

import click

from faultcast.cli import console, options


class _WithTestCommand(click.Command):
    """Keeps what follows `--` apart, so that DIR can be left out."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        rest = super().parse_args(ctx, args[:split])
        ctx.params["command"] = args[split + 1 :]
        return rest

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), "-- TEST_COMMAND..."]


@click.command("prove", cls=_WithTestCommand)
@click.argument("claims", required=False, metavar="[DIR]")
@click.option(
    "--base", metavar="REF", help="Tell regressions since the merge base with REF from older defects."
)
@options.sandboxing
@options.formats("text", "json", "markdown")
def command(claims: str | None, format_name: str, output: str | None, **given: Any) -> None:
    """Test claims of defects, and show those that hold. It needs no model.

    DIR holds one folder for each claim. With --base, it also says whether the tests that the change adds
    would fail without it. All runs in a confined copy, with no outside network.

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

import click

from faultcast.cli import options


@click.command("lsp")
@click.option(
    "--lint",
    multiple=True,
    metavar="FILE",
    help="Show this linter report's warnings on edited lines. Repeatable.",
)
@options.crashes
@options.model
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # Many clients add it unasked.
def command(lint: tuple[str, ...], crashes: tuple[str, ...], model: str | None) -> None:
    """Show risk in an editor: a language server on standard input and output.

    A FILE is relative to the project's root, and is read again when it changes.
    """
    from faultcast.lsp.process import serve
    from faultcast.lsp.reports import ReportNames

    serve(model, ReportNames(lint, crashes))

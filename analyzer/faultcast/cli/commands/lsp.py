import click

from faultcast.cli import options


@click.command("lsp")
@options.model
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # Many clients add it unasked.
def command(model: str | None) -> None:
    """Show risk in an editor: a language server on standard input and output."""
    from faultcast.lsp.process import serve

    serve(model)

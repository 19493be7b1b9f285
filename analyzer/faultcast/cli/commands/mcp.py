import importlib.util

import click

from faultcast.errors import MissingExtraError


@click.command("mcp")
@click.argument("path", default=".", type=click.Path(exists=True, file_okay=False))
def command(path: str) -> None:
    """Answer a coding agent: an MCP server on standard input and output."""
    if importlib.util.find_spec("mcp") is None:
        raise MissingExtraError("The MCP server", "agents")
    from faultcast.mcp.server import serve

    serve(path)
